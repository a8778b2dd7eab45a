//! The commands that need no simulator.

use std::path::Path;
use std::process::Command;

/// Whether the command succeeded, and all that it printed.
fn hmanet(arguments: &[&str]) -> (bool, String) {
    let done = Command::new(env!("CARGO_BIN_EXE_hmanet")).args(arguments).output().unwrap();
    (done.status.success(), String::from_utf8([done.stdout, done.stderr].concat()).unwrap())
}

fn check(keys: &str, flags: &[&str]) -> (bool, String) {
    let file = tempfile::NamedTempFile::with_suffix(" s.toml").unwrap();
    std::fs::write(&file, format!("format = 1\n{keys}")).unwrap();
    hmanet(&[&["check", file.path().to_str().unwrap()], flags].concat())
}

#[test]
fn every_scenario_that_comes_with_hmanet_is_valid_in_both_simulators() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/scenarios");
    for file in std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|it| it.is_file())
    {
        for simulator in ["ns3", "omnet"] {
            let (ok, said) = hmanet(&["check", file.to_str().unwrap(), "--simulator", simulator]);
            assert!(ok, "{said}");
        }
    }
}

#[test]
fn the_examples_in_the_docs_are_valid() {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs");
    let page = ["scenarios.md", "radio.md"]
        .map(|it| std::fs::read_to_string(docs.join(it)).unwrap())
        .concat();
    let blocks: Vec<_> = page.split("```").filter_map(|it| it.strip_prefix("toml\n")).collect();
    assert!(!blocks.is_empty());
    for block in blocks {
        let (ok, said) = check(
            block.trim_start_matches("format = 1"),
            if block.contains("protocol") { &[] } else { &["--protocols", "aodv"] },
        );
        assert!(ok, "{said}");
    }
}

#[test]
fn sweeps_and_flags_decide_the_number_of_runs() {
    let keys = "protocols = ['chra', 'aodv']\n[sweep]\nnetwork.nodes = [10, 20]\n'chra.sam_interval' = [1, 2, 3]";
    for (flags, runs) in [
        (&[][..], "36 runs"),
        (&["--seeds", "1", "--protocols", "AODV,olsr,backbone"], "6 runs"),
        (&["--set", "network.nodes=30"], "18 runs"),
    ] {
        let (ok, said) = check(keys, flags);
        assert!(ok && said.contains(runs), "{said}");
    }
}

#[test]
fn what_cannot_run_is_refused_by_name() {
    let many = format!(
        "protocols = ['chra']\n[sweep]\nradio.range = {0:?}\nnetwork.area = {0:?}",
        [9; 1000]
    );
    for (keys, flags, message) in [
        ("protocols = ['olsr']", &["--simulator", "omnet"][..], "omnet has no olsr"),
        ("protocols = ['gpsr']", &[], "ns3 has no gpsr"),
        (
            "protocols = ['chra']\nradio.rate = 'minstrel'",
            &["--simulator", "omnet"],
            "radio.rate: INET",
        ),
        ("", &[], "no protocol is named"),
        ("", &["--protocols", "chra,zrp"], "there is no protocol 'zrp'"),
        ("protocols = ['chra']", &["--seeds", "0"], "seeds cannot be '0'"),
        ("protocols = ['chra']", &["--simulator", "ns2"], "ns3"),
        (
            "protocols = ['chra']\n[sweep]\nnetwork.nodes = [5, 1]",
            &[],
            "s.toml:4: nodes cannot be '1'",
        ),
        (
            "protocols = ['chra']\n[sweep]\nnetwrk.nodes = [5]",
            &[],
            "s.toml:4: 'netwrk.nodes' names no table; did you mean",
        ),
        (&many, &[], "3000000 runs, and the limit is 100000"),
    ] {
        let (ok, said) = check(keys, flags);
        assert!(!ok && said.contains(message), "{said}");
    }
}

#[test]
fn check_says_what_it_understood() {
    let keys = "protocols = ['chra']\nradio = { standard = 'a', rate = 54 }\ntime.traffic = 1e4
        network = { nodes = 5, area = '600 x 1', placement = 'grid' }\ntraffic = { flows = 2, rate = '64 kbps' }
        group = { name = 'mast', positions = [0, 0, 400], mobility.lanes = 3 }";
    let (ok, said) = check(keys, &[]);
    let said = said.split_whitespace().collect::<Vec<_>>().join(" ");
    for words in [
        "nodes 6 (main: 0 to 4, still; mast: 5, still)",
        "extent 600 x 0 m from (0, 0), at heights of 0 to 400 m",
        "m for data frames, which are detected up to 250 m",
        "mean degree 1.3",
        "offered load 128 kbit/s in 31.2 packets/s, from 2 flows",
        "s.toml:7: mobility.lanes has no effect under the model",
    ] {
        assert!(ok && said.contains(words), "{words}: {said}");
    }
    let vehicles =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/scenarios/vehicles.toml");
    let (_, said) = hmanet(&["check", vehicles.to_str().unwrap()]);
    assert!(said.contains("149 s long, from 0 to 149 s; the run takes 60 to 145 s"), "{said}");
}

#[test]
fn protocols_are_listed_with_their_parameters() {
    let (ok, said) = hmanet(&["protocols"]);
    assert!(
        ok && said.contains("sam_interval = 3s") && said.contains("Built into omnet: aodv"),
        "{said}"
    );
    assert!(!hmanet(&["protocols", "backbone"]).1.contains("sam_interval"));
}

#[test]
fn flags_choose_the_files_own_protocols_and_win_over_sweeps() {
    let keys = "seeds = 1\nprotocols = [{ name = 'chra', label = 'a, b' }, { name = 'chra', label = 'c', ban_time = 1 }, 'aodv']
        sweep.chra.hello_interval = [1, 2]";
    for (flags, words) in [
        (&["--protocols", "chra"][..], "(2 protocols x 1 seed x 2 swept"),
        (&["--protocols", "a, b"], "(1 protocol x 1 seed x 2 swept"),
        (&["--protocols", "aodv,a,b"], "(2 protocols x 1 seed x 2 swept"),
        (
            &["--protocols", "aodv"],
            "chra.hello_interval is not swept, since its protocol does not run",
        ),
        (&["--protocols", "c", "--set", "protocol.hello_interval=3"], "(1 protocol x 1 seed)"),
        (
            &["--set", "chra.hello_interval=3"],
            "chra.hello_interval is not swept, since a flag sets it",
        ),
        (&["--set", "seeds=4", "--seeds", "2"], "seeds=4 has no effect, since a later flag"),
        (&["--set", "radio.range=9", "--set", "radio.power=9"], "radio.range=9 has no effect"),
        (&["--set", "c.ban_time=10"], "'a, b' and 'c' have the same settings"),
        (&["--set", "aodv.omnet.jitter=1"], "omnet.jitter has no effect in ns3"),
    ] {
        let (ok, said) = check(keys, flags);
        assert!(ok && said.contains(words), "{flags:?}: {said}");
    }
}

#[test]
fn a_sweep_that_changes_no_run_is_refused() {
    let still = "protocols = ['chra', 'aodv']\nnetwork.positions = [[0, 0], [9, 0]]\n[sweep]\n";
    for (sweep, message) in [
        ("network.area = [100, 200]", "s.toml:5: network.area has no effect on nodes that stay"),
        ("mobility.lanes = [1, 2]", "mobility.lanes has no effect under the model"),
        ("aodv.profile = ['paper', 'tuned']", "aodv.profile has no effect on aodv"),
        ("aodv.omnet.jitter = [1, 2]", "aodv.omnet.jitter has no effect on these runs"),
        (
            "radio.range = [100, 200]\nradio.power = [1, 2]",
            "radio.range has no effect, since a later one",
        ),
    ] {
        let (ok, said) = check(&format!("{still}{sweep}"), &[]);
        assert!(!ok && said.contains(message), "{said}");
    }
    // These have an effect in some runs, or on a protocol that only a flag leaves out.
    let (ok, said) =
        check(&format!("{still}mobility.speed = [0, 5]\nmobility.pause = [1, 2]"), &[]);
    assert!(ok && !said.contains("Warning"), "{said}");
    let (ok, said) =
        check(&format!("{still}protocol.profile = ['paper', 'tuned']"), &["--protocols", "aodv"]);
    assert!(ok && said.contains("Warning"), "{said}");
}

#[test]
fn ten_thousand_swept_values_are_checked() {
    let values: Vec<u32> = (1..=10_000).collect();
    let keys = format!(
        "seeds = 1\nprotocols = ['aodv']\nnetwork.nodes = 2\nsweep.traffic.size = {values:?}"
    );
    let (ok, said) = check(&keys, &[]);
    assert!(ok && said.contains("10000 runs"), "{said}");
}
