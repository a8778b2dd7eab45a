//! However a campaign is run or interrupted, it gives the same results.

use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::{Desk, SMALL, installed, said};

fn campaign() -> Desk {
    Desk::new(&format!("seeds = 4\nprotocols = ['chra', 'aodv']\nmobility.speed = 9\n{SMALL}"))
}

fn undisturbed() -> Vec<crate::Row> {
    let desk = campaign();
    desk.run("");
    desk.rows()
}

/// Starts the campaign, and sends it and its simulators `signal` once `file` holds something.
fn interrupt(desk: &Desk, flags: &str, signal: &str, file: &str) {
    let mut child = desk.command(flags).process_group(0).stderr(Stdio::null()).spawn().unwrap();
    let path = desk.path(file);
    while !(path.is_file() || path.read_dir().is_ok_and(|mut entries| entries.next().is_some())) {
        assert!(child.try_wait().unwrap().is_none(), "the campaign ended by itself");
        std::thread::sleep(Duration::from_millis(2));
    }
    Command::new("bash")
        .args(["-c", &format!("kill -{signal} -- -{}", child.id())])
        .status()
        .unwrap();
    assert!(!child.wait().unwrap().success());
}

#[test]
fn a_killed_campaign_goes_on_to_the_same_results() {
    let desk = campaign();
    interrupt(&desk, "--jobs 1", "KILL", "out/runs");
    let said = desk.run("");
    assert!(!said.contains("; 8 to do") && !said.contains("; 0 to do"), "{said}");
    assert_eq!(desk.rows(), undisturbed());
    assert!(!desk.path("out/work").exists());
}

#[test]
fn slurm_gives_the_same_results_and_is_collected_after_an_interruption() {
    let desk = campaign();
    interrupt(&desk, "--slurm --sbatch=--begin=now+3", "TERM", "out/slurm/last-job");
    let said = desk.run("--slurm");
    assert!(said.contains("submitted before") && !said.contains("Submitted"), "{said}");
    assert_eq!(desk.rows(), undisturbed());

    let refused = desk.command("--slurm --seeds 5 --sbatch=--partition=none").output().unwrap();
    assert!(!refused.status.success() && crate::said(&refused).contains("partition"));
}

#[test]
fn only_runs_whose_inputs_have_changed_are_repeated() {
    let keys =
        "seeds = 1\nprotocols = ['chra', 'aodv']\nmobility.trace = 'moves'\ntime.traffic = 5\n";
    let desk = Desk::new(keys);
    std::fs::write(desk.path("moves"), "0 0 0\n0 100 0").unwrap();
    assert!(desk.run("").contains("; 2 to do"));
    desk.write(&format!("# a note\nname = 'new'\n{}", keys.replace("= 5", "= '5000 ms'")));
    assert!(desk.run("").contains("; 0 to do"));
    assert!(desk.run("--set chra.ban_time=5").contains("; 1 to do"));
    assert!(desk.run("--seeds 2").contains("; 2 to do"));

    let stored = desk.path(&format!("out/runs/{}", desk.rows()[0]["run"]));
    std::fs::write(stored.join("figures.csv"), "sent,reachable\n12").unwrap();
    assert!(desk.run("").contains("; 1 to do"), "a damaged run");
    assert!(std::fs::read_to_string(stored.join("versions.toml")).unwrap().contains("ns-3."));

    std::fs::write(desk.path("moves"), "0 0 0\n0 900 0").unwrap();
    assert!(desk.run("").contains("; 2 to do"));
    assert_eq!(desk.rows()[0]["reachable"], "0");
}

#[test]
fn a_run_that_fails_keeps_its_log_shows_in_the_report_and_is_tried_again() {
    let desk = Desk::new(&format!("seeds = 2\nprotocols = ['chra']\n{SMALL}"));
    let program = desk.path("flaky");
    let script = "#!/bin/sh\ncase $* in *RngRun=2*) [ -z \"$FAIL\" ] || { echo '<b>out of luck' >&2; exit 3; } esac\n\
                  exec \"$REAL\" \"$@\"\n";
    std::fs::write(&program, script).unwrap();
    std::fs::set_permissions(&program, std::fs::Permissions::from_mode(0o755)).unwrap();
    let run = |fail: &str| {
        let mut command = desk.command("");
        command
            .env("HMANET_NS3", &program)
            .env("REAL", installed("bin/hmanet-scenario"))
            .env("FAIL", fail)
            .output()
            .unwrap()
    };

    let failed = run("yes");
    assert!(!failed.status.success() && said(&failed).contains("1 of 2 runs failed"));
    let rows = desk.rows();
    assert_eq!((rows[0]["status"].as_str(), rows[1]["status"].as_str()), ("ok", "failed"));
    assert!(desk.path(&format!("out/failed/{}/log.txt", rows[1]["run"])).exists());
    assert!(
        std::fs::read_to_string(desk.path("out/report.html"))
            .unwrap()
            .contains("&lt;b&gt;out of luck")
    );

    let again = run("");
    assert!(again.status.success() && said(&again).contains("; 1 to do"));
}
