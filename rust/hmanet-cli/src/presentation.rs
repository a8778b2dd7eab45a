//! A folder's choice of plots and labels. It is kept apart from the runs, so that changing it repeats none.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use anyhow::{Result, bail};
use hmanet_experiment::scenario::{Contents, FORMAT, Presentation};
use hmanet_experiment::{Draft, Refusal};

use crate::layout::Layout;
use crate::store::Store;

/// A scenario that has nothing else.
const FILE: &str = ".hmanet/plots.toml";

/// That of the last report in `store`, if it had one.
pub fn of(store: &Store) -> Result<Option<Presentation>> {
    let is_kept = store.path(FILE).exists();
    Ok(is_kept
        .then(|| Draft::open(store.shown(FILE).as_ref()))
        .transpose()?
        .map(|it| it.presentation))
}

pub fn save(presentation: &Presentation, store: &Store) -> Result<()> {
    match presentation.to_toml() {
        tables if tables.is_empty() => _ = fs::remove_file(store.path(FILE)),
        tables => store.write(FILE, format!("format = {FORMAT}\n{tables}"))?,
    }
    Ok(())
}

/// That of the scenario `file`, which must name only what `layout` has.
pub fn read(file: &Path, layout: &Layout) -> Result<Presentation> {
    let mut presentation = Draft::open(file)?.presentation;
    require_fit(&mut presentation, &contents(layout))?;
    Ok(presentation)
}

pub fn require_fit(presentation: &mut Presentation, contents: &Contents) -> Result<()> {
    presentation.fit(contents).into_iter().next().map_or(Ok(()), |refusal| bail!(refusal))
}

/// Takes out what names nothing in `contents`, and returns a warning of each.
pub fn trim(presentation: &mut Presentation, contents: &Contents) -> Vec<String> {
    let warning = |refusal: Refusal| {
        let cause = refusal.0.split_once("; ").map_or(&*refusal.0, |(cause, _)| cause);
        format!("{cause} in these runs, so the report goes without it")
    };
    presentation.fit(contents).into_iter().map(warning).collect()
}

pub fn contents(layout: &Layout) -> Contents {
    let distinct = |all: &mut dyn Iterator<Item = &String>| {
        all.collect::<BTreeSet<_>>().into_iter().cloned().collect()
    };
    let sweep = |(axis, path): (usize, &String)| {
        (path.clone(), distinct(&mut layout.points.iter().map(|values| &values[axis])))
    };
    Contents {
        sweeps: layout.axes.iter().enumerate().map(sweep).collect(),
        labels: distinct(&mut layout.runs.iter().map(|run| &run.label)),
    }
}
