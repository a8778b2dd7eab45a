//! Running a campaign as a Slurm job array. The nodes must share the campaign's folder and hmanet.
//!
//! A task files its runs as a local worker does, so one that is requeued repeats nothing. What is
//! neither done nor failed when the job has left the queue was cancelled or ran out of time.

use std::ffi::OsStr;
use std::fs;
use std::num::NonZeroUsize;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::Args;
use hmanet_experiment::scenario::Simulator;

use crate::campaign::Run;
use crate::progress::Progress;
use crate::simulator::Installation;
use crate::store::{Store, digest};

/// Holds the number of the job that was last submitted for a folder.
const LAST_JOB: &str = "slurm/last-job";
const DEFAULT_ARRAY_LIMIT: usize = 1000;
const LONGEST_POLL: Duration = Duration::from_secs(15);

/// The arguments of `hmanet work`.
#[derive(Args)]
pub struct Task {
    #[arg(value_parser = Simulator::parse)]
    simulator: Simulator,
    build: String,
    /// A file with the id of a run on each line
    list: PathBuf,
    tasks: NonZeroUsize,
    index: usize,
}

impl Task {
    /// Does this task's share of the list, in the campaign's folder.
    pub fn work(&self) -> Result<()> {
        let (store, installation) =
            (Store::open(".".as_ref())?, Installation::find(self.simulator)?);
        ensure!(
            installation.build == self.build,
            "hmanet or the simulator has changed since the job was submitted"
        );
        let list = fs::read_to_string(&self.list)?;
        let mut share = list.lines().skip(self.index).step_by(self.tasks.into());
        share.try_for_each(|id| store.execute(id, &installation))
    }
}

pub fn run(
    store: &Store,
    installation: &Installation,
    pending: &[&Run],
    jobs: Option<NonZeroUsize>,
    options: &[String],
    progress: &Progress,
) -> Result<()> {
    let mut pending = pending.to_vec();
    let earlier = fs::read_to_string(store.path(LAST_JOB)).ok();
    if let Some(job) = earlier.filter(|job| !pending.is_empty() && is_queued(job)) {
        progress.say(&format!("Waiting for Slurm job {job}, which was submitted before"));
        wait(&job, store, &mut pending, progress);
    }
    if !pending.is_empty() {
        let job = submit(store, installation, &pending, jobs, options)?;
        store.write(LAST_JOB, &job)?;
        progress.say(&format!(
            "Submitted Slurm job {job}. After Ctrl-C it goes on, and the same command collects it."
        ));
        wait(&job, store, &mut pending, progress);
    }
    for run in pending {
        let why =
            "hmanet: Slurm ended the job before this run finished; its output is under slurm/\n";
        store.write(&format!("failed/{}/log.txt", run.id), why)?;
        progress.advance(run, true);
    }
    Ok(())
}

fn submit(
    store: &Store,
    installation: &Installation,
    pending: &[&Run],
    jobs: Option<NonZeroUsize>,
    options: &[String],
) -> Result<String> {
    let list: String = pending.iter().map(|run| run.id.clone() + "\n").collect();
    let name = format!("slurm/{}", digest(list.as_bytes()));
    store.write(&format!("{name}.txt"), list)?;

    let tasks = pending.len().min(array_limit());
    let mut script = b"#!/bin/sh\n".to_vec();
    for (variable, path) in installation.variables() {
        script.extend(
            [format!("export {variable}=").as_bytes(), &quote(path.as_ref()), b"\n"].concat(),
        );
    }
    let Installation { simulator, build, .. } = installation;
    let arguments =
        format!(" work {simulator} {build} {name}.txt {tasks} \"$SLURM_ARRAY_TASK_ID\"\n");
    script.extend(
        [b"exec ", &quote(std::env::current_exe()?.as_ref())[..], arguments.as_bytes()].concat(),
    );
    store.write(&format!("{name}.sh"), script)?;

    let throttle = jobs.map_or(String::new(), |jobs| format!("%{jobs}"));
    let mut sbatch = Command::new("sbatch");
    sbatch
        .current_dir(store.path(""))
        .args(["--job-name=hmanet", "--output=slurm/%A-%a.log"])
        .args(options);
    sbatch.args([
        "--parsable",
        &format!("--array=0-{}{throttle}", tasks - 1),
        &format!("{name}.sh"),
    ]);
    let done = sbatch.output().context("cannot start sbatch; is Slurm installed?")?;
    ensure!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr).trim());
    Ok(String::from_utf8_lossy(&done.stdout).trim().split(';').next().unwrap_or_default().into())
}

/// The most tasks that an array may have here.
fn array_limit() -> usize {
    let config = Command::new("scontrol").args(["show", "config"]).output();
    let config =
        config.map(|done| String::from_utf8_lossy(&done.stdout).into_owned()).unwrap_or_default();
    let limits = ["MaxArraySize", "max_array_tasks"].into_iter().filter_map(|key| {
        let value = config.split_once(key)?.1.trim_start_matches([' ', '=']);
        value.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
    });
    limits.fold(DEFAULT_ARRAY_LIMIT, usize::min).max(1)
}

/// A controller that does not answer may still have the job.
fn is_queued(job: &str) -> bool {
    Command::new("squeue")
        .args(["--noheader", "--format=%i", &format!("--jobs={job}")])
        .output()
        .is_ok_and(|done| {
            let forgotten = String::from_utf8_lossy(&done.stderr).contains("Invalid job id");
            if done.status.success() { !done.stdout.trim_ascii().is_empty() } else { !forgotten }
        })
}

/// Waits until `job` has left the queue, and takes from `pending` the runs that end.
fn wait(job: &str, store: &Store, pending: &mut Vec<&Run>, progress: &Progress) {
    let mut pause = Duration::from_millis(500);
    loop {
        let queued = is_queued(job);
        pending.retain(|run| {
            let (done, failed) = (store.figures(&run.id).is_some(), store.has_failed(&run.id));
            if done || failed {
                progress.advance(run, !done);
            }
            !(done || failed)
        });
        if !queued || pending.is_empty() {
            return;
        }
        std::thread::sleep(pause);
        pause = pause.mul_f64(1.2).min(LONGEST_POLL);
    }
}

/// `text` as one word of a shell script.
fn quote(text: &OsStr) -> Vec<u8> {
    let parts: Vec<&[u8]> = text.as_bytes().split(|&byte| byte == b'\'').collect();
    [b"'", &parts.join(&b"'\\''"[..])[..], b"'"].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shell_takes_a_quoted_path_as_it_is() {
        let path = "it's $(a) `b` \"c\" \\ ;\n";
        let script = [b"printf %s ", &quote(path.as_ref())[..]].concat();
        let done = Command::new("sh").arg("-c").arg(OsStr::from_bytes(&script)).output().unwrap();
        assert_eq!(done.stdout, path.as_bytes());
    }
}
