//! What a campaign leaves for people: a summary, tables, plots and a page.

mod files;
mod page;
mod plot;
mod sheets;
pub mod svg;

use hmanet_experiment::meter::{METRICS, Metric};

pub use self::files::{RUNS, present};
pub use self::sheets::as_typed;
use crate::doubts;
use crate::layout::arp_in_words;
use crate::results::{Estimate, Results};

/// The figures that the terminal and the first table show.
const HEADLINE: [&str; 7] = [
    "delivered_of_sent_pct",
    "delivered_pct",
    "on_time_pct",
    "delay_p50_ms",
    "control_kb",
    "airtime_s",
    "energy_sd_mj",
];

/// The headline figures, as a table for a terminal.
fn summary(results: &Results) -> String {
    let headline = headline(results, &HEADLINE);
    let titles = metrics(&headline)
        .map(|metric| metric.title.split_once(", ").unwrap_or((metric.title, "")));
    let (first, second): (Vec<&str>, Vec<&str>) = titles.unzip();
    let keys = key_titles(results);
    let owned = |cells: Vec<&str>| cells.into_iter().map(String::from).collect::<Vec<_>>();
    let mut lines =
        vec![owned([vec![""; keys.len()], first].concat()), owned([keys.clone(), second].concat())];
    for (point, label) in cells(results) {
        let figures = headline.iter().map(|figure| shown(results.estimate(point, label, figure)));
        lines.push(key_cells(results, point, label).into_iter().chain(figures).collect());
    }

    let width =
        |column: usize| lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..lines[0].len()).map(width).collect();
    let mut out =
        format!("\n{}: means over the seeds, with 95% intervals\n\n", results.layout.name);
    for line in &lines {
        let padded = line.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| {
            if column < keys.len() { format!("{cell:<width$}") } else { format!("{cell:>width$}") }
        });
        out += &(padded.collect::<Vec<_>>().join("  ") + "\n");
    }
    out + &format!("\nARP: {}\n", arp(results))
}

fn arp(results: &Results) -> &'static str {
    arp_in_words(results.rows.iter().map(|row| row.run.arp.as_str()))
}

/// What a reader must know of the runs, beyond the warnings of their scenario.
fn cautions(results: &Results) -> Vec<String> {
    let builds: Vec<String> = results.builds().iter().map(ToString::to_string).collect();
    let mixed = (builds.len() > 1).then(|| {
        format!("the runs come from {} builds: {} (column build)", builds.len(), builds.join("; "))
    });
    mixed.into_iter().chain(doubts::sentences(results)).collect()
}

/// The `usual` figures, and those that apply of: goodput, duplicates, and the death of heads and of
/// sources.
fn headline(results: &Results, usual: &[&'static str]) -> Vec<&'static str> {
    let any_died = results.rows.iter().any(|row| !row.text("outage_s").is_empty());
    let any_doubled = results.rows.iter().any(|row| !["", "0"].contains(&row.text("duplicates")));
    let deaths: &[_] = if any_died { &["outage_s", "flow_gap_s"] } else { &[] };
    let any_unsent = results.rows.iter().any(|row| !["", "0"].contains(&row.text("unsent_dead")));
    let unsent: &[_] = if any_unsent { &["dead_nodes", "unsent_dead"] } else { &[] };
    let goodput: &[_] = if results.layout.has_bulk { &["goodput_kbps"] } else { &[] };
    [usual, goodput, if any_doubled { &["duplicates"] } else { &[] }, deaths, unsent].concat()
}

fn metrics<'a>(names: &'a [&str]) -> impl Iterator<Item = &'static Metric> + 'a {
    names.iter().filter_map(|&name| METRICS.iter().find(|metric| metric.name == name))
}

pub fn shown(estimate: Option<Estimate>) -> String {
    estimate.map_or("-".into(), |estimate| estimate.to_string())
}

/// Every point with every protocol's label.
fn cells(results: &Results) -> impl Iterator<Item = (usize, &str)> {
    (0..results.layout.points.len())
        .flat_map(|point| results.labels(point).map(move |label| (point, label)))
}

/// The headings of the columns that say what a row is about.
fn key_titles(results: &Results) -> Vec<&str> {
    results.layout.axes.iter().map(String::as_str).chain(["protocol"]).collect()
}

fn key_cells(results: &Results, point: usize, label: &str) -> Vec<String> {
    results.layout.points[point].iter().cloned().chain([label.into()]).collect()
}
