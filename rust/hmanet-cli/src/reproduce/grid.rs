//! Runs of the ns-3 program `htvr-grid`, whose measurements no scenario can make.

use std::collections::BTreeSet;
use std::fs;
use std::num::NonZeroUsize;

use anyhow::{Context, Result};

use crate::layout::counted;
use crate::local;
use crate::simulator::{Installation, ask, example};
use crate::store::{Store, digest};

const PROGRAM: &str = "htvr-grid";

/// The names and values in the two lines of CSV that it prints.
fn figures(text: &str) -> Option<Vec<(String, String)>> {
    let (names, values) = text.strip_suffix('\n')?.split_once('\n')?;
    let figures = names.split(',').zip(values.split(','));
    Some(figures.map(|(name, value)| (name.into(), value.into())).collect())
}

/// The figures of each of `runs`, which are flags and a seed. They are kept in `store`.
pub fn run(
    runs: &[(Vec<String>, usize)],
    installation: &Installation,
    store: &Store,
    jobs: Option<NonZeroUsize>,
) -> Result<Vec<Vec<(String, String)>>> {
    if runs.is_empty() {
        return Ok(Vec::new());
    }
    let build = digest(&fs::read(example(PROGRAM)?.get_program())?) + &installation.build;
    let file = |run| format!("grids/{}.csv", digest(format!("{build} {run:?}").as_bytes()));
    let stored = |run| figures(&fs::read_to_string(store.path(file(run))).ok()?);
    // Two experiments may ask for the same run.
    let distinct: BTreeSet<_> = runs.iter().collect();
    let pending: Vec<_> = distinct.iter().copied().filter(|&run| stored(run).is_none()).collect();
    eprintln!("{} of {PROGRAM}; {} to do", counted(distinct.len(), "run"), pending.len());
    local::in_parallel(&pending, jobs, |&run| {
        let (flags, seed) = run;
        let mut command = example(PROGRAM)?;
        command.args(flags.iter().map(|flag| format!("--{flag}"))).arg(format!("--RngRun={seed}"));
        store.write(&file(run), ask(&mut command)?)?;
        eprintln!("{}, seed {seed}: done", flags.join(", "));
        Ok(())
    })?;
    let read = |run| stored(run).with_context(|| format!("{PROGRAM} has printed no figures"));
    runs.iter().map(read).collect()
}
