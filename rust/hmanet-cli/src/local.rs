//! Running a campaign on this machine.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use anyhow::Result;

use crate::layout::Run;
use crate::progress::Progress;
use crate::simulator::Installation;
use crate::store::Store;

pub fn run(
    store: &Store,
    installation: &Installation,
    pending: &[&Run],
    jobs: Option<NonZeroUsize>,
    progress: &Progress,
) -> Result<()> {
    in_parallel(pending, jobs, |run| {
        store.execute(&run.id, installation)?;
        progress.advance(run, store.has_failed(&run.id));
        Ok(())
    })
}

/// Does `action` for each of `tasks`, on so many threads or else on all cores. An error ends it.
pub fn in_parallel<T: Sync>(
    tasks: &[T],
    jobs: Option<NonZeroUsize>,
    action: impl Fn(&T) -> Result<()> + Sync,
) -> Result<()> {
    let jobs = jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, usize::from);
    let next = AtomicUsize::new(0);
    let work = || -> Result<()> {
        while let Some(task) = tasks.get(next.fetch_add(1, Ordering::Relaxed)) {
            action(task).inspect_err(|_| next.store(tasks.len(), Ordering::Relaxed))?;
        }
        Ok(())
    };
    thread::scope(|scope| {
        let workers: Vec<_> = (0..jobs.min(tasks.len())).map(|_| scope.spawn(work)).collect();
        workers.into_iter().try_for_each(|worker| worker.join().expect("a worker does not panic"))
    })
}
