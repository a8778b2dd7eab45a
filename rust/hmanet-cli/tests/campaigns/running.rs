//! However a campaign is run or interrupted, it gives the same results.

use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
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
pub fn interrupt(desk: &Desk, flags: &str, signal: &str, file: &str) {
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

/// Makes `name` in the desk's folder a shell script.
fn program(desk: &Desk, name: &str, script: &str) -> PathBuf {
    let path = desk.path(name);
    std::fs::write(&path, format!("#!/bin/sh\n{script}")).unwrap();
    std::fs::set_permissions(&path, std::fs::Permissions::from_mode(0o755)).unwrap();
    path
}

/// The campaign with a simulator that runs the shell's `lines` first.
pub fn with_simulator(desk: &Desk, flags: &str, lines: &str) -> Command {
    let simulator = program(desk, "simulator", &format!("{lines}\nexec \"$REAL\" \"$@\"\n"));
    let mut command = desk.command(flags);
    command.env("HMANET_NS3", simulator).env("REAL", installed("bin/hmanet-scenario"));
    command
}

#[test]
fn slurm_may_limit_requeue_and_end_tasks() {
    let desk = campaign();
    let path = std::env::var("PATH").unwrap();
    let limit = "case $* in *array=0-0*) PATH=$USUAL exec sbatch \"$@\"; esac
        echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2; exit 1";
    program(&desk, "sbatch", limit);
    // The only task is requeued in its second run, and ended like one out of time in its fourth.
    let faults = "job=$SLURM_JOB_ID
        case $job:$SLURM_RESTART_COUNT:$(ls ../../runs 2>&1 | wc -l) in
          ?*::1) scontrol requeuehold $job; sleep 20 ;;
          ?*:1:3) scancel $job; sleep 20 ;;
        esac";
    let mut command = with_simulator(&desk, "--slurm", faults);
    command.env("PATH", format!("{}:{path}", desk.path("").display())).env("USUAL", path);
    let mut child = command.env("SQUEUE_STATES", "FAILED").stderr(Stdio::null()).spawn().unwrap();
    while child.try_wait().unwrap().is_none() {
        // Slurm would let a requeued job wait for two minutes. It refuses one that starts again in the
        // second in which it was ended.
        let job = std::fs::read_to_string(desk.path("out/slurm/last-job")).unwrap_or_default();
        let start = "squeue --noheader --format=%r --jobs=$0 | grep -qi held && sleep 2 &&
            scontrol release $0 && scontrol update JobId=$0 StartTime=now";
        Command::new("sh").args(["-c", start, &job]).output().unwrap();
        std::thread::sleep(Duration::from_millis(500));
    }
    let logs = "tail -n 5 out/failed/*/log.txt out/slurm/*.log";
    let logs = Command::new("sh").args(["-c", logs]).current_dir(desk.path("")).output().unwrap();
    assert_eq!(desk.rows().iter().filter(|row| row["status"] == "ok").count(), 3, "{logs:?}");

    let again = with_simulator(&desk, "", faults).output().unwrap();
    assert!(again.status.success() && said(&again).contains("; 5 to do"), "{}", said(&again));
}

#[test]
fn a_full_disk_loses_no_finished_run() {
    let desk = campaign();
    let script = "mkdir disk && mount -t tmpfs -o size=2m disk disk || exit
        run() { \"$0\" run 'my scenario.toml' --out disk/out \"$@\"; }
        run --seeds 2 || exit
        for room in 0 12 24 40; do
          cat /dev/zero >disk/filler; truncate --size=-${room}K disk/filler
          run && exit 1
        done
        rm disk/filler; echo emptied >&2; run && cp -r disk/out out";
    let mut command = Command::new("unshare");
    command.args(["--mount", "sh", "-c", script]).arg(installed("bin/hmanet"));
    let done = command.current_dir(desk.path("")).output().unwrap();
    let said = said(&done);
    let (full, emptied) = said.split_once("emptied").expect(&said);
    assert!(done.status.success() && full.contains("hmanet: cannot write"), "{said}");
    assert!((0..=4).any(|left| emptied.contains(&format!("; {left} to do"))), "{said}");
    assert_eq!(desk.rows(), undisturbed());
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
    let flaky = "case $FAIL$* in yes*RngRun=2*) echo '<b>out of luck' >&2; kill -KILL $$; esac";
    let run = |fail: &str| with_simulator(&desk, "", flaky).env("FAIL", fail).output().unwrap();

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
