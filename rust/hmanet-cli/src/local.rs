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
    let jobs = jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, usize::from);
    let next = AtomicUsize::new(0);
    let work = || -> Result<()> {
        while let Some(run) = pending.get(next.fetch_add(1, Ordering::Relaxed)) {
            // If one run cannot be stored, neither can the rest.
            store
                .execute(&run.id, installation)
                .inspect_err(|_| next.store(pending.len(), Ordering::Relaxed))?;
            progress.advance(run, store.has_failed(&run.id));
        }
        Ok(())
    };
    thread::scope(|scope| {
        let workers: Vec<_> = (0..jobs.min(pending.len())).map(|_| scope.spawn(work)).collect();
        workers.into_iter().try_for_each(|worker| worker.join().expect("a worker does not panic"))
    })
}
