//! The module as OMNeT++ users meet it: parameters, log, results, fingerprints and the project.

use std::process::Command;

use hmanet::Settings;
use hmanet_omnet_tests::{Bench, FAR_AWAY, Run, SETTLED, inet_root, module_root};
use hmanet_testnet::{all_variants, assert_up_to_date};

fn succeeds(command: &mut Command) -> String {
    let done = command.output().unwrap();
    let output = String::from_utf8_lossy(&[done.stdout, done.stderr].concat()).into_owned();
    assert!(done.status.success(), "{output}");
    output
}

#[test]
fn a_wrong_parameter_stops_the_run_at_its_start() {
    for (name, value, allowed) in [
        ("helloInterval", "1ms", "a time from 0.05s to 60s"),
        ("sightRadius", "9", "a whole number from 1 to 7"),
        ("profile", "\"fast\"", "tuned"),
        ("interfaces", "\"eth*\"", "wlan0"),
    ] {
        let run = Bench::line("Chra", 2).set(&format!("**.routingApp.{name}"), value).attempt(1.0);
        let error = run.output.split_once("Error").expect(name).1;
        assert!(!run.succeeded && error.contains(name) && error.contains(allowed), "{error}");
    }
}

#[test]
fn parameters_reach_the_engine_on_any_clock() {
    for resolution in ["ps", "ns", "100ns"] {
        let run = Bench::line("Backbone", 1)
            .set("simtime-resolution", resolution)
            .set("**.routingApp.helloInterval", "100ms")
            .run(10.0);
        let hellos = run.scalar("routingApp", "controlSent:count");
        assert!((95.0..120.0).contains(&hellos), "{hellos}");
    }
}

#[test]
fn the_engine_logs_to_ev_and_counts_garbage() {
    let run = Bench::line("Chra", 2)
        .flow_to("host[0]", "10.0.0.2", SETTLED, 3, 0.1)
        .set("*.host[0].app[1].destPort", 7269)
        .log("**.routingApp")
        .run(SETTLED + 1.0);
    assert!(run.output.contains("role: Head"));
    assert_eq!(run.scalar("host[1].routingApp", "controlMalformed:count"), 3.0);
}

/// The same seed gives the same run, on any machine, and another seed gives another.
#[test]
fn fingerprints_are_as_recorded() {
    let fingerprint = |protocol: &str, seed: u32| {
        let run = Bench::line(protocol, 6)
            .flow(0, 5, 0.0, 200, 0.25)
            .jump(SETTLED, 2, FAR_AWAY)
            .jump(SETTLED + 5.0, 2, (400.0, 50.0))
            .set("seed-set", seed)
            .set("fingerprint", "0000-0000/tplx")
            .attempt(SETTLED + 20.0);
        let calculated = run.output.split_once("calculated: ").expect(&run.output).1;
        calculated[.."0000-0000/tplx".len()].to_owned()
    };
    let line = |name: String| format!("{name} {}\n", fingerprint(&name, 1));
    let name = |it: Settings| format!("{} {}", it.protocol().type_name(), it.profile.name());
    let lines: String = all_variants().map(name).map(line).collect();
    assert_up_to_date(&module_root().join("tests/fingerprints.txt"), &lines);
    assert!(!lines.contains(&fingerprint("Chra", 2)));
}

#[test]
fn inets_manet_showcase_answers_its_pings() {
    let showcase = inet_root().join("showcases/routing/manet/omnetpp.ini");
    let still = "network = inet.showcases.routing.manet.ManetprotocolsShowcaseA\n**.transmitter.power = 1.25mW";
    // At 25 m/s the moving one's links last a few seconds, and its ends are often cut off.
    for (lines, least) in [(still, 97.0), ("extends = MobileNodesBase", 25.0)] {
        let ini = format!(
            "sim-time-limit = 100s\n[Config Chra]\n{lines}\n*.*.routingApp.typename = \"Chra\"\ninclude {}",
            showcase.display()
        );
        let run = Run::attempt(&ini, |command| _ = command.args(["-c", "Chra"])).checked();
        let answered = run.scalar("source.app[0]", "pingRxSeq:count");
        assert!(answered >= least, "{answered} of 100");
    }
}

#[test]
fn the_simulations_run_and_their_results_open_in_the_tools() {
    let simulations = module_root().join("simulations");
    // The chart tool looks for the projects that this one refers to beside it.
    let workspace = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(inet_root(), workspace.path().join("inet")).unwrap();
    let folder = tempfile::tempdir_in(&workspace).unwrap();
    let results = folder.path().join("results");
    for config in ["Atr", "Chra", "Backbone", "Aodv"] {
        let mut command = Command::new("opp_runall");
        command.current_dir(folder.path()).arg(simulations.join("run"));
        command.args(["-c", config, "-r", "0", "--sim-time-limit=35s"]);
        let output = succeeds(command.arg(format!("--result-dir={}", results.display())));
        assert!(!output.contains("undisposed") || config.starts_with('A'), "{output}");
    }

    let summary = succeeds(Command::new(simulations.join("summary")).arg(&results));
    let chra = summary.lines().find_map(|line| line.strip_prefix("Chra ")).expect(&summary);
    let chra: Vec<f64> = chra.split_whitespace().map(|it| it.parse().unwrap()).collect();
    let [0.0, sent, received, share, delay] = chra[..] else { panic!("{summary}") };
    // Ten flows have each sent two packets a second, for 3 to 5 s.
    assert!((60.0..=100.0).contains(&sent) && received > 0.0 && delay > 0.5, "{summary}");
    assert!((share - 100.0 * received / sent).abs() < 0.1 && summary.lines().count() == 5);

    let query = ["query", "-l", "-f", "name =~ discoveryStarted:count"];
    let listed =
        succeeds(Command::new("opp_scavetool").args(query).arg(results.join("Chra-#0.sca")));
    assert_eq!(listed.matches("routingApp").count(), 50);

    std::fs::copy(simulations.join("comparison.anf"), folder.path().join("comparison.anf"))
        .unwrap();
    std::fs::copy(module_root().join(".project"), folder.path().join(".project")).unwrap();
    let export = ["imageexport", "-f", "png", "-d", ".", "comparison.anf"];
    succeeds(Command::new("opp_charttool").current_dir(folder.path()).args(export));
    let files = std::fs::read_dir(folder.path()).unwrap().map(|file| file.unwrap().path());
    assert_eq!(files.filter(|file| file.extension().is_some_and(|end| end == "png")).count(), 4);
}
