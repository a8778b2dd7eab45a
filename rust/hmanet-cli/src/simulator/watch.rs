//! Keeps a simulator within its limits, and ends it when hmanet ends.

use std::fs;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use hmanet_experiment::scenario::in_seconds;
use hmanet_experiment::{PULSE_ENDED, PULSE_VARIABLE};

const PULSE: &str = "pulse";
/// How often it is asked whether the simulator has ended, and how often it is held to its limits.
const POLL: Duration = Duration::from_millis(10);
const LOOK: Duration = Duration::from_millis(100);
/// To build a large network and to clear it up may take so many times as long as a stall.
const SETTING_UP: f64 = 20.0;
const USUAL_STALL: f64 = 30.0;

#[derive(Args, Clone, Copy, Default)]
pub struct Limits {
    /// Fail a run that takes longer than this on the clock, as in 90s or 2h [default: none]
    #[arg(long, value_name = "TIME", value_parser = in_seconds)]
    time_limit: Option<f64>,
    /// Fail a run that needs more memory than this, as in 500MB or 4GB [default: none]
    #[arg(long, value_name = "SIZE", value_parser = in_megabytes)]
    memory_limit: Option<f64>,
    /// Fail a run whose simulated time stands still for so long [default: 30s]
    #[arg(long, value_name = "TIME", value_parser = in_seconds)]
    stall_limit: Option<f64>,
}

fn in_megabytes(text: &str) -> Result<f64, String> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let power = match unit.trim().to_lowercase().trim_end_matches('b') {
        "m" => 1.0,
        "g" => 1e3,
        "t" => 1e6,
        "mi" => 1.048_576,
        "gi" => 1_073.741_824,
        _ => f64::NAN,
    };
    let size = number.trim().parse().map(|number: f64| number * power);
    size.ok()
        .filter(|size| (1.0..1e9).contains(size))
        .ok_or("write a size with its unit, as in 500MB or 4GB".into())
}

impl Limits {
    /// As flags of another hmanet.
    pub fn flags(&self) -> String {
        let all = [
            ("time", self.time_limit, "s"),
            ("memory", self.memory_limit, "MB"),
            ("stall", self.stall_limit, "s"),
        ];
        all.iter()
            .filter_map(|(name, limit, unit)| Some(format!(" --{name}-limit={}{unit}", (*limit)?)))
            .collect()
    }

    /// Runs `command` in `folder`. An error says why it has failed.
    pub fn run(&self, mut command: Command, folder: &Path) -> Result<()> {
        let (guard, pulse) = (Guard::new()?, folder.join(PULSE));
        command.current_dir(folder).stdin(Stdio::null()).env(PULSE_VARIABLE, PULSE);
        let mut simulator = command.process_group(guard.0.id() as i32).spawn()?;
        let outcome = self.watch(&mut simulator, &pulse);
        drop(guard);
        _ = simulator.kill();
        simulator.wait()?;
        _ = fs::remove_file(pulse);
        outcome
    }

    fn watch(&self, simulator: &mut Child, pulse: &Path) -> Result<()> {
        let (mut seconds, mut since, mut beat) = (0.0, 0.0, String::new());
        let mut looked = Instant::now();
        loop {
            if let Some(status) = simulator.try_wait()? {
                ensure!(status.success(), "the simulator ended with {status}");
                return Ok(());
            }
            std::thread::sleep(POLL);
            if looked.elapsed() < LOOK {
                continue;
            }
            // The time in which hmanet was suspended does not count.
            seconds += std::mem::replace(&mut looked, Instant::now())
                .elapsed()
                .min(10 * LOOK)
                .as_secs_f64();
            if let Some(new) =
                fs::read_to_string(pulse).ok().filter(|new| !new.is_empty() && *new != beat)
            {
                (since, beat) = (seconds, new);
            }
            self.judge(simulator.id(), seconds, seconds - since, &beat)?;
        }
    }

    /// Fails a run that has taken so many `seconds`, of which the last ones have `stalled` at this `beat`.
    fn judge(&self, process: u32, seconds: f64, stalled: f64, beat: &str) -> Result<()> {
        let stall = self.stall_limit.unwrap_or(USUAL_STALL);
        let (place, stall) = match beat.parse::<u64>() {
            Ok(nanos) => (format!("at about {:.3} s of simulated time", nanos as f64 / 1e9), stall),
            Err(_) if beat == PULSE_ENDED => ("after its end".into(), stall * SETTING_UP),
            Err(_) => ("before its start".into(), stall * SETTING_UP),
        };
        if let Some(limit) = self.time_limit.filter(|&limit| seconds > limit) {
            bail!("the run passed the time limit of {limit} s, {place}");
        }
        if let Some(limit) = self.memory_limit.filter(|&limit| megabytes_of(process) > limit) {
            bail!("the run passed the memory limit of {limit} MB, {place}");
        }
        ensure!(
            stalled <= stall,
            "the run stopped advancing {place}, and stood still for {stall} s; see --stall-limit"
        );
        Ok(())
    }
}

/// Leads a group of processes, and kills it once its input ends: when it is dropped, or when hmanet ends
/// in any way.
struct Guard(Child);

impl Guard {
    fn new() -> Result<Self> {
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", "trap '' HUP INT TERM; read -r _; kill -s KILL 0"]).process_group(0);
        shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        shell.spawn().map(Self).context("cannot start /bin/sh")
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        // Waiting closes its input.
        _ = self.0.wait();
    }
}

/// The resident memory of `process`, and on Linux that of the processes that it has started.
fn megabytes_of(process: u32) -> f64 {
    let kibibytes = |text: &str| text.split_whitespace().next()?.parse::<f64>().ok();
    let Ok(status) = fs::read_to_string(format!("/proc/{process}/status")) else {
        let listed = Command::new("ps").args(["-o", "rss=", "-p", &process.to_string()]).output();
        return listed
            .ok()
            .and_then(|it| kibibytes(&String::from_utf8_lossy(&it.stdout)))
            .unwrap_or(0.0)
            * 1.024e-3;
    };
    let own = status.split_once("VmRSS:").and_then(|(_, rest)| kibibytes(rest)).unwrap_or(0.0);
    let children =
        fs::read_to_string(format!("/proc/{process}/task/{process}/children")).unwrap_or_default();
    own * 1.024e-3 + children.split_whitespace().flat_map(str::parse).map(megabytes_of).sum::<f64>()
}
