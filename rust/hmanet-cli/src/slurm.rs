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

/// Names the job that a folder waits for. Slurm uses numbers again, so it goes when that has ended.
const LAST_JOB: &str = "slurm/last-job";
const DEFAULT_ARRAY_LIMIT: usize = 1000;
/// What sbatch says when a user, an account or the cluster may not have so many more tasks.
const TOO_MANY: [&str; 3] = ["MaxSubmit", "GrpSubmit", "job submit limit"];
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
    _ = fs::remove_file(store.path(LAST_JOB));
    for run in pending {
        let why =
            "hmanet: Slurm ended the job before this run finished; its output is under slurm/\n";
        store.write(&format!("failed/{}/log.txt", run.id), why)?;
        progress.advance(run, true);
    }
    Ok(())
}

/// Returns the job as sbatch names it: a number, and perhaps a semicolon and a cluster.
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

    let mut script = b"#!/bin/sh\n".to_vec();
    for (variable, path) in installation.variables() {
        script.extend(
            [format!("export {variable}=").as_bytes(), &quote(path.as_ref()), b"\n"].concat(),
        );
    }
    let Installation { simulator, build, .. } = installation;
    let arguments =
        format!(" work {simulator} {build} {name}.txt \"$1\" \"$SLURM_ARRAY_TASK_ID\"\n");
    script.extend(
        [b"exec ", &quote(std::env::current_exe()?.as_ref())[..], arguments.as_bytes()].concat(),
    );
    store.write(&format!("{name}.sh"), script)?;

    let throttle = jobs.map_or(String::new(), |jobs| format!("%{jobs}"));
    let mut tasks = pending.len().min(array_limit());
    loop {
        let done = Command::new("sbatch")
            .current_dir(store.path(""))
            .args(["--job-name=hmanet", "--output=slurm/%A-%a.log", "--open-mode=append"])
            .args(options)
            .args(["--parsable", &format!("--array=0-{}{throttle}", tasks - 1)])
            .args([format!("{name}.sh"), tasks.to_string()])
            .output()
            .context("cannot start sbatch; is Slurm installed?")?;
        if done.status.success() {
            let said = String::from_utf8_lossy(&done.stdout);
            return Ok(said.trim().lines().last().unwrap_or_default().into());
        }
        let why = String::from_utf8_lossy(&done.stderr);
        ensure!(tasks > 1 && TOO_MANY.iter().any(|words| why.contains(words)), "{}", why.trim());
        tasks /= 2;
    }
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
    let mut squeue = Command::new("squeue");
    // With these, users choose which jobs they see.
    for (name, _) in std::env::vars_os().filter(|(name, _)| name.as_bytes().starts_with(b"SQUEUE_"))
    {
        squeue.env_remove(name);
    }
    let options = ["--jobs", "--clusters"].into_iter().zip(job.split(';'));
    squeue
        .args(["--noheader", "--format=%i"])
        .args(options.map(|(name, value)| format!("{name}={value}")));
    squeue.output().is_ok_and(|done| {
        // With `--clusters`, a line that names the cluster comes first.
        let is_listed = done
            .stdout
            .split(|&byte| byte == b'\n')
            .any(|line| line.first().is_some_and(u8::is_ascii_digit));
        let forgotten = String::from_utf8_lossy(&done.stderr).contains("Invalid job id");
        if done.status.success() { is_listed } else { !forgotten }
    })
}

/// Waits until `job` has left the queue, and takes from `pending` the runs that end.
fn wait(job: &str, store: &Store, pending: &mut Vec<&Run>, progress: &Progress) {
    let mut pause = Duration::from_millis(500);
    loop {
        let queued = is_queued(job);
        // Opening a folder makes NFS forget which of its files were missing.
        _ = ["", "runs", "failed"].map(|folder| fs::read_dir(store.path(folder)));
        pending.retain(|run| {
            // A task that is being requeued may see its simulator die first, and then tries again.
            let failed = !queued && store.has_failed(&run.id);
            let done = store.figures(&run.id).is_some();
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
