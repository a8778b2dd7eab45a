//! Running a campaign as a Slurm job array. The nodes must share the campaign's folder and hmanet.
//!
//! A task files its runs as a local worker does, so one that is requeued repeats nothing. What is
//! neither done nor failed when the job has left the queue was cancelled or ran out of time.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs;
use std::num::NonZeroUsize;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::process::{Command, Output};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::Args;
use hmanet_experiment::scenario::Simulator;

use crate::layout::Run;
use crate::progress::Progress;
use crate::simulator::{Installation, Limits};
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
    #[command(flatten)]
    limits: Limits,
}

impl Task {
    /// Does this task's share of the list, in the campaign's folder.
    pub fn work(&self) -> Result<()> {
        let (store, installation) =
            (Store::visit(".".as_ref())?, Installation::find(self.simulator, self.limits)?);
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
    let mut why = String::new();
    let earlier = fs::read_to_string(store.path(LAST_JOB)).ok();
    if let Some(job) = earlier.filter(|job| !pending.is_empty() && standing(job).is_some()) {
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
        why = ending(&job, store);
    }
    forget(store);
    for run in pending {
        store.write(&format!("failed/{}/log.txt", run.id), &why)?;
        progress.advance(run, true);
    }
    Ok(())
}

/// Ends the folder's wait for a job.
pub fn forget(store: &Store) {
    _ = fs::remove_file(store.path(LAST_JOB));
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
    let Installation { simulator, build, limits, .. } = installation;
    let limits = limits.flags();
    let arguments =
        format!(" work {simulator} {build} {name}.txt \"$1\" \"$SLURM_ARRAY_TASK_ID\"{limits}\n");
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

/// What `squeue` with these `options` says of `job`.
fn squeue(job: &str, options: &[&str]) -> std::io::Result<Output> {
    let mut squeue = Command::new("squeue");
    // With these, users choose which jobs they see.
    for (name, _) in std::env::vars_os().filter(|(name, _)| name.as_bytes().starts_with(b"SQUEUE_"))
    {
        squeue.env_remove(name);
    }
    let which = ["--jobs", "--clusters"].into_iter().zip(job.split(';'));
    squeue
        .arg("--noheader")
        .args(options)
        .args(which.map(|(name, value)| format!("{name}={value}")));
    squeue.output()
}

/// The lines of `done` that begin with a job's number, without that. With `--clusters`, one that names
/// the cluster comes first.
fn tasks(done: &Output) -> Vec<String> {
    let text = String::from_utf8_lossy(&done.stdout);
    let lines = text.lines().filter(|line| line.starts_with(|c: char| c.is_ascii_digit()));
    lines.map(|line| line.split_once(' ').map_or("", |(_, rest)| rest).trim().into()).collect()
}

/// None once `job` has left the queue. Until then, Slurm's reason if all its tasks wait for one.
fn standing(job: &str) -> Option<String> {
    let done = squeue(job, &["--format=%i %T %r"]).ok()?;
    if !done.status.success() {
        // A controller that does not answer may still have the job.
        let forgotten = String::from_utf8_lossy(&done.stderr).contains("Invalid job id");
        return (!forgotten).then(String::new);
    }
    let tasks = tasks(&done);
    let reasons: Option<BTreeSet<&str>> =
        tasks.iter().map(|it| it.strip_prefix("PENDING ")).collect();
    let reasons = reasons.into_iter().flatten().filter(|&reason| reason != "None");
    (!tasks.is_empty()).then(|| reasons.collect::<Vec<_>>().join(", "))
}

/// The log of a run that `job` has ended without: how its tasks ended, and the last that one of them said.
fn ending(job: &str, store: &Store) -> String {
    let listed = squeue(job, &["--states=all", "--format=%i %T (%r)"]);
    let states: BTreeSet<String> = listed.iter().flat_map(tasks).collect();
    let states = states.iter().filter(|it| !it.starts_with("COMPLETED"));
    let states: String =
        states.map(|it| format!(", as {}", it.trim_end_matches(" (None)"))).collect();
    let prefix = format!("{}-", job.split(';').next().unwrap_or(job));
    let logs = fs::read_dir(store.path("slurm")).into_iter().flatten().flatten();
    let logs = logs.filter(|log| log.file_name().to_string_lossy().starts_with(&prefix));
    let mut texts = logs.filter_map(|log| fs::read_to_string(log.path()).ok());
    let said = texts.find_map(|text| Some(format!(": {}", text.lines().next_back()?)));
    let said = said.unwrap_or_else(|| "; its tasks wrote nothing under slurm/".into());
    format!("hmanet: Slurm ended job {job} before this run finished{states}{said}\n")
}

/// Waits until `job` has left the queue, and takes from `pending` the runs that end.
fn wait(job: &str, store: &Store, pending: &mut Vec<&Run>, progress: &Progress) {
    let (mut pause, mut told) = (Duration::from_millis(500), BTreeSet::new());
    loop {
        let reason = standing(job);
        let queued = reason.is_some();
        if let Some(reason) = reason.filter(|it| !it.is_empty() && told.insert(it.clone())) {
            progress.say(&format!("Slurm job {job} has not started. Slurm's reason: {reason}"));
        }
        // Opening a folder makes NFS forget which of its files were missing.
        _ = ["", "runs", "failed"].map(|folder| fs::read_dir(store.path(folder)));
        pending.retain(|run| {
            // A task that is being requeued may see its simulator die first, and then tries again.
            let failed = !queued && store.has_failed(&run.id);
            let done = store.is_done(&run.id);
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
