//! No result is lost to a rebuild, a failed run or a second command, and no run goes on for ever.

use std::fs;
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::running::with_simulator;
use crate::{Desk, SMALL, in_both_simulators, said};

in_both_simulators! {
    a_run_past_a_limit_fails_with_that_reason,
    no_simulator_outlives_a_killed_hmanet,
}

/// In ns-3 its time never passes 0. In INET it takes days.
const ENDLESS: &str =
    "seeds = 1\nnetwork = { nodes = 2, area = 50 }\ntime.traffic = 1e6\ntraffic.flows = 0
    protocols = [{ name = 'olsr', only = 'ns3', ns3.HelloInterval = '0s' },
                 { name = 'chra', only = 'omnet', hello_interval = 0.05 }]";

fn campaign() -> Desk {
    Desk::new(&format!("seeds = 2\nprotocols = ['chra', 'aodv']\n{SMALL}"))
}

/// What `command` says, which must end as `succeeds` says.
fn outcome(mut command: Command, succeeds: bool) -> String {
    let done = command.output().unwrap();
    assert_eq!(done.status.success(), succeeds, "{}", said(&done));
    said(&done)
}

/// The processes that work in the folder of `desk`.
fn processes(desk: &Desk) -> usize {
    let folders = fs::read_dir("/proc")
        .unwrap()
        .flatten()
        .filter_map(|it| fs::read_link(it.path().join("cwd")).ok());
    folders.filter(|folder| folder.starts_with(desk.path("out"))).count()
}

fn wait_until(holds: impl Fn() -> bool) {
    assert!((0..6000).any(|_| holds() || (std::thread::sleep(Duration::from_millis(10)), false).1));
}

fn a_run_past_a_limit_fails_with_that_reason(simulator: &str) {
    let desk = Desk::new(ENDLESS);
    for (flag, reason) in [
        ("--time-limit 1s", "passed the time limit of 1 s"),
        ("--memory-limit 10MB", "passed the memory limit of 10 MB"),
    ] {
        // On a busy machine the trial of ns-3's attribute may pass the limit, before there is any run.
        let mut tries = (0..10)
            .map(|_| outcome(desk.command(&format!("--simulator {simulator} {flag}")), false));
        let said = tries.find(|said| said.contains("runs failed")).expect("no run was started");
        assert!(said.contains(reason) && processes(&desk) == 0, "{said}");
        assert!(fs::read_to_string(desk.path("out/report.html")).unwrap().contains(reason));
    }
}

fn no_simulator_outlives_a_killed_hmanet(simulator: &str) {
    let desk = Desk::new(ENDLESS);
    let mut hmanet =
        desk.command(&format!("--simulator {simulator}")).stderr(Stdio::null()).spawn().unwrap();
    let pulse = |work: fs::DirEntry| work.path().join("pulse").exists();
    wait_until(|| fs::read_dir(desk.path("out/work")).is_ok_and(|all| all.flatten().any(pulse)));
    assert_eq!(processes(&desk), 1);
    hmanet.kill().unwrap();
    hmanet.wait().unwrap();
    wait_until(|| processes(&desk) == 0);
}

#[test]
fn a_run_that_stops_advancing_fails() {
    let said = outcome(Desk::new(ENDLESS).command("--stall-limit 2s"), false);
    assert!(said.contains("stopped advancing at about 0.000 s of simulated time"), "{said}");
}

#[test]
fn slurm_passes_limits_on_and_says_why_a_job_waits_or_ends() {
    let desk = Desk::new(ENDLESS);
    let said = outcome(desk.command("--slurm --sbatch=--begin=now+3 --time-limit 1"), false);
    assert!(
        said.contains("Slurm's reason: BeginTime") && said.contains("time limit of 1 s"),
        "{said}"
    );
    let said = outcome(desk.command("--slurm --sbatch=--output=/dev/null/log"), false);
    assert!(said.contains("before this run finished, as FAILED ("), "{said}");
}

#[test]
fn stale_runs_are_explained_and_can_be_kept_and_a_failure_keeps_the_good_report() {
    let desk = campaign();
    desk.run("");
    let (good, plot) = (desk.rows(), fs::read(desk.path("out/plots/control_kb.svg")).unwrap());
    // Another program is another build.
    let rebuilt = |flags: &str, fails: &str| {
        let mut command = with_simulator(&desk, flags, "case $FAIL$* in yes*RngRun*) exit 3; esac");
        command.env("FAIL", fails);
        outcome(command, fails != "yes")
    };

    let said = rebuilt("", "yes");
    assert!(
        said.contains("Stale: 4 stored runs of another build") && said.contains("add --keep-stale"),
        "{said}"
    );
    assert_eq!(
        (desk.rows(), fs::read(desk.path("out/plots/control_kb.svg")).unwrap()),
        (good.clone(), plot)
    );
    assert!(
        said.contains("out/incomplete/report.html")
            && desk.path("out/incomplete/results.csv").exists()
    );

    let said = rebuilt("--keep-stale --seeds 3", "no");
    assert!(said.contains("; 2 to do") && said.contains("come from 2 builds"), "{said}");
    assert_eq!(desk.rows()[..4], good);
    assert!(!desk.path("out/incomplete").exists());
}

#[test]
fn the_runs_of_a_released_folder_can_be_kept() {
    let desk = Desk::new("");
    let released = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/format-1-campaign/.");
    assert!(
        Command::new("cp").args(["-r", released]).arg(desk.path("")).status().unwrap().success()
    );
    let run = |flags| outcome(desk.hmanet(&["run", "line.toml", "--out", "out"], flags), true);
    let old = desk.rows();
    assert!(run("--set radio.arp=stock --keep-stale").contains("; 0 to do"));
    assert!(old.iter().zip(desk.rows()).all(|(old, new)| old.iter().all(|(name, cell)| new[name]
        == if name == "profile" && cell.is_empty() { "none" } else { cell })));
    assert!(run("--seeds 1").contains("4 stored runs of another build"));
}

#[test]
fn a_subset_says_what_it_leaves_out_and_report_covers_all_again() {
    let desk = campaign();
    desk.run("");
    let all = desk.rows();
    let said = desk.run("--protocols aodv --seeds 1");
    let words = "the report leaves out 3 stored runs, of 'chra'; or of seed 2";
    assert!(
        said.contains(words)
            && fs::read_to_string(desk.path("out/report.html")).unwrap().contains("leaves out 3"),
        "{said}"
    );
    outcome(desk.hmanet(&["report", "out"], ""), true);
    assert!(desk.rows().len() == 4 && desk.rows().iter().all(|row| all.contains(row)));
    assert!(
        desk.run("--set network.nodes=9").contains("4 stored runs, with another network.nodes")
    );
}

#[test]
fn a_damaged_run_is_named_and_run_again() {
    let desk = campaign();
    desk.run("");
    let good = desk.rows();
    for (row, (from, to)) in good.iter().zip([(",100,", ",NaN,"), (",100,", ",99,")]) {
        let file = desk.path(&format!("out/runs/{}/figures.csv", row["run"]));
        fs::write(&file, fs::read_to_string(&file).unwrap().replacen(from, to, 1)).unwrap();
    }
    let said = desk.run("");
    assert!(
        said.contains("(chra, seed 1) is damaged") && said.contains("has changed since the run"),
        "{said}"
    );
    assert!(said.contains("; 2 to do") && desk.path("out/aside").join(&good[0]["run"]).exists());
    assert_eq!(desk.rows(), good);
}

#[test]
fn two_commands_at_once_do_each_run_once() {
    let desk = campaign();
    let both = [(); 2]
        .map(|()| desk.command("").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap());
    let both = both.map(|child| child.wait_with_output().unwrap());
    let said = both.iter().map(said).collect::<String>();
    assert!(
        both.iter().all(|it| it.status.success())
            && said.contains("; 4 to do")
            && said.contains("; 0 to do"),
        "{said}"
    );
}

#[test]
fn a_strangers_file_stays_and_a_missing_scenario_is_not_a_bundled_one() {
    let desk = campaign();
    fs::create_dir(desk.path("out")).unwrap();
    fs::write(desk.path("out/results.csv"), "mine\n").unwrap();
    assert!(desk.run("").contains("the new one is out/results.new.csv"));
    assert_eq!(fs::read_to_string(desk.path("out/results.csv")).unwrap(), "mine\n");

    for name in ["sparse50.mine", "./sparse50", "sparse50.v2.toml"] {
        assert!(outcome(desk.hmanet(&["check", name], ""), false).contains("there is no file"));
    }
    assert!(
        outcome(desk.hmanet(&["check", "sparse50.toml"], ""), true)
            .contains("the one that comes with hmanet")
    );
}
