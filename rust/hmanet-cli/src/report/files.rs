//! Writing a report without losing a better one, and saying what it holds.

use std::collections::BTreeSet;
use std::fs;

use anyhow::{Result, ensure};
use hmanet_experiment::scenario::{Presentation, Subject};

use super::page::{self, Links, Picture};
use super::{Report, cautions, latex, plots, sheets, terminal};
use crate::drawing::{pdf, svg};
use crate::layout::Layout;
use crate::lineup::Lineup;
use crate::results::{Results, Row};
use crate::store::{Edition, Store};

pub const RUNS: &str = "results.csv";
const ESTIMATES: &str = "summary.csv";
const COMPARISONS: &str = "comparisons.csv";
const LATEX: &str = "summary.tex";
const PAGE: &str = "report.html";
/// The tables of the runs that are joined under `tables/`, and what each has.
const RUN_TABLES: [(&str, &str); 4] = [
    ("flows.csv", "a row for each flow of each run"),
    ("nodes.csv", "a row for each node of each run"),
    ("seconds.csv", "a row for each second of each run"),
    ("roles.csv", "each change of a node's role"),
];
/// Where a report with failed runs goes, if it lacks runs that the last one has.
const INCOMPLETE: &str = "incomplete/";
const FAILURES_NAMED: usize = 5;

/// Writes the report and prints its summary. It is an error if runs have failed. The layout of the
/// `campaign` that the runs are of, if there is one, is kept with it.
pub fn present(
    results: &Results,
    presentation: &Presentation,
    campaign: Option<Layout>,
    store: &Store,
) -> Result<()> {
    let failed: Vec<&Row> = results.failures().collect();
    let prefix = if !failed.is_empty() && would_lose(results, store) { INCOMPLETE } else { "" };
    let lineup = Lineup::new(results);
    let report = Report::new(&lineup, presentation);
    let (page, warnings) = write(&report, store, prefix)?;
    if let Some(campaign) = campaign.filter(|_| prefix.is_empty()) {
        Layout { failed: failed.iter().map(|row| row.run.id.clone()).collect(), ..campaign }
            .save(store)?;
    }

    let met = results.layout.precision.iter().filter(|it| it.is_met);
    let met: String = met.map(|it| format!("Seeds: {}\n", it.sentence)).collect();
    println!("{}{met}\nReport: {}", terminal::summary(&report), store.shown(&page));
    cautions(results).iter().chain(&warnings).for_each(|caution| eprintln!("Warning: {caution}"));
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

/// Writes the files under `prefix`. Returns the path of the page, and what to warn of.
fn write(report: &Report, store: &Store, prefix: &str) -> Result<(String, Vec<String>)> {
    let mut edition = Edition::new(store, prefix.is_empty(), || unlisted(store))?;
    let mut add = |name: &str, bytes: Vec<u8>| {
        edition.add(&format!("{prefix}{name}"), bytes).split_off(prefix.len())
    };
    let (results, mut figures) = (report.results, plots::all(report, store));
    let mut data = vec![
        (add(RUNS, sheets::runs(results)?), "a row for each run"),
        (add(ESTIMATES, sheets::estimates(results)?), "each mean and paired difference"),
        (add(COMPARISONS, sheets::comparisons(report)?), "each test, with its p-value"),
        (add(LATEX, latex::summary(report).into()), "the summary as a table for LaTeX"),
    ];
    for (file, what) in RUN_TABLES {
        let joined = sheets::joined(results, file, store, &mut figures.warnings)?;
        data.extend(joined.map(|bytes| (add(&format!("tables/{file}"), bytes), what)));
    }
    let mut pictures = Vec::new();
    for figure in &figures.all {
        let svg = svg::render(&figure.drawing);
        let files = [("svg", svg.clone().into()), ("pdf", pdf::render(&figure.drawing)?)];
        let files = files.map(|(ending, bytes)| add(&format!("{}.{ending}", figure.stem), bytes));
        pictures.push(Picture { figure, svg, files });
    }
    let links = Links { data, store: if prefix.is_empty() { "" } else { "../" } };
    let page = add(PAGE, page::render(report, &figures, &pictures, &links, store).into());
    edition.publish(prefix)?;
    Ok((format!("{prefix}{page}"), figures.warnings))
}

/// The files that have the names and the look of a report's.
fn unlisted(store: &Store) -> Vec<String> {
    let plots = fs::read_dir(store.path("plots")).into_iter().flatten().flatten();
    let plots = plots.filter_map(|file| file.file_name().into_string().ok()).filter_map(|name| {
        let (stem, ending) = name.rsplit_once('.')?;
        let (_, mark) = [("svg", svg::SIGNATURE), ("pdf", pdf::SIGNATURE)]
            .into_iter()
            .find(|it| it.0 == ending)?;
        let subject =
            stem.rsplit_once('-').filter(|it| it.1.parse::<u32>().is_ok()).map_or(stem, |it| it.0);
        Subject::all().any(|(known, _)| known == subject).then(|| (format!("plots/{name}"), mark))
    });
    let marks = [
        (RUNS, "protocol,profile,seed,status,sent,reachable,"),
        (ESTIMATES, "protocol,minus,figure,seeds,mean,margin_95"),
        (COMPARISONS, "protocol,variant,minus,minus_variant,figure,"),
        (LATEX, latex::SIGNATURE),
        (PAGE, page::SIGNATURE),
    ];
    let tables =
        RUN_TABLES.map(|(file, _)| (format!("tables/{file}"), "protocol,profile,seed,run,"));
    let files =
        marks.map(|(name, mark)| (name.into(), mark)).into_iter().chain(tables).chain(plots);
    let has = |name: &String, mark| {
        fs::read(store.path(name)).is_ok_and(|it| String::from_utf8_lossy(&it).contains(mark))
    };
    files.filter(|(name, mark)| has(name, *mark)).map(|(name, _)| name).collect()
}
