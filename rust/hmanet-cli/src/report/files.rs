//! Writing a report without losing a better one, and saying what it holds.

use std::collections::BTreeSet;
use std::fs;

use anyhow::{Result, ensure};
use hmanet_experiment::meter::METRICS;

use super::page::{self, Links};
use super::{cautions, plot, sheets, summary, svg};
use crate::layout::Layout;
use crate::results::{Results, Row};
use crate::store::{Edition, Store};

pub const RUNS: &str = "results.csv";
const ESTIMATES: &str = "summary.csv";
const PAGE: &str = "report.html";
/// Where a report with failed runs goes, if it lacks runs that the last one has.
const INCOMPLETE: &str = "incomplete/";
const FAILURES_NAMED: usize = 5;

/// Writes the report and prints its summary. It is an error if runs have failed. The layout of the
/// `campaign` that the runs are of, if there is one, is kept with it.
pub fn present(results: &Results, campaign: Option<Layout>, store: &Store) -> Result<()> {
    let failed: Vec<&Row> = results.failures().collect();
    let prefix = if !failed.is_empty() && would_lose(results, store) { INCOMPLETE } else { "" };
    let page = write(results, store, prefix)?;
    if let Some(campaign) = campaign.filter(|_| prefix.is_empty()) {
        Layout { failed: failed.iter().map(|row| row.run.id.clone()).collect(), ..campaign }
            .save(store)?;
    }

    println!("{}\nReport: {}", summary(results), store.shown(&page));
    cautions(results).iter().for_each(|caution| eprintln!("Warning: {caution}"));
    for row in failed.iter().take(FAILURES_NAMED) {
        let (title, cause) = (results.layout.title(&row.run), cause(row, store));
        eprintln!("Failed: {title}: {cause}; see {}", store.shown(&row.log));
    }
    if !prefix.is_empty() {
        eprintln!(
            "The last report in {} has runs that this one lacks, and is kept",
            store.shown("")
        );
    }
    ensure!(failed.is_empty(), "{} of {} runs failed", failed.len(), results.rows.len());
    Ok(())
}

/// Why the run of `row` has no figures, in one line.
fn cause(row: &Row, store: &Store) -> String {
    if !store.has_failed(&row.run.id) {
        let fault = store
            .finished(&row.run.id)
            .err()
            .filter(|_| store.path("runs").join(&row.run.id).exists());
        return fault.map_or("it is missing".into(), |fault| format!("it {fault}"));
    }
    let log = fs::read(store.path(&row.log)).unwrap_or_default();
    let log = String::from_utf8_lossy(&log);
    let own = log.lines().rev().find_map(|line| line.strip_prefix("hmanet: "));
    let checked = log.find("the meter fails").and_then(|at| log[at..].lines().next());
    let of_omnet = log.lines().find_map(|line| line.strip_prefix("<!> Error: "));
    checked.or(of_omnet).or(own).unwrap_or("its log does not say why").into()
}

/// Whether the report in `store` has the figures of a run that `results` have none of.
fn would_lose(results: &Results, store: &Store) -> bool {
    let finished = results.rows.iter().filter(|row| row.finished.is_some());
    let finished: BTreeSet<&str> = finished.map(|row| row.run.id.as_str()).collect();
    store.path(RUNS).exists()
        && Layout::of(store).is_none_or(|last| {
            last.ids().iter().any(|&id| !last.failed.contains(id) && !finished.contains(id))
        })
}

/// Writes the files under `prefix`. Returns the path of the page.
fn write(results: &Results, store: &Store, prefix: &str) -> Result<String> {
    let mut edition = Edition::new(store, prefix.is_empty(), || unlisted(store))?;
    let mut add = |name: &str, bytes: Vec<u8>| {
        edition.add(&format!("{prefix}{name}"), bytes).split_off(prefix.len())
    };
    let links = Links {
        runs: add(RUNS, sheets::runs(results)?),
        estimates: add(ESTIMATES, sheets::estimates(results)?),
        store: if prefix.is_empty() { "" } else { "../" },
    };
    let mut plots = plot::all(results);
    for plot in &mut plots {
        plot.file = add(&plot.file, plot.svg.clone().into());
    }
    let page = add(PAGE, page::render(results, &plots, &links, store).into());
    edition.publish(prefix)?;
    Ok(format!("{prefix}{page}"))
}

/// The files that have the names and the look of a report's.
fn unlisted(store: &Store) -> Vec<String> {
    let plots = fs::read_dir(store.path("plots")).into_iter().flatten().flatten();
    let plots = plots.filter_map(|file| file.file_name().into_string().ok()).filter(|name| {
        let stem = name.strip_suffix(".svg").unwrap_or_default();
        let figure =
            stem.rsplit_once('-').filter(|it| it.1.parse::<u32>().is_ok()).map_or(stem, |it| it.0);
        METRICS.iter().any(|metric| metric.name == figure)
    });
    let marks = [
        (RUNS, "protocol,profile,seed,status,sent,reachable,"),
        (ESTIMATES, "protocol,minus,figure,seeds,mean,margin_95"),
        (PAGE, "<h2>Where packets were lost</h2>"),
    ];
    let files = marks.map(|(name, mark)| (name.into(), mark)).into_iter();
    let files = files.chain(plots.map(|name| (format!("plots/{name}"), svg::SIGNATURE)));
    let has = |name: &String, mark| {
        fs::read_to_string(store.path(name)).is_ok_and(|it| it.contains(mark))
    };
    files.filter(|(name, mark)| has(name, *mark)).map(|(name, _)| name).collect()
}
