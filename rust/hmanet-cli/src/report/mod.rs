//! What a campaign leaves for people: a summary, tables, plots and a page.

mod page;
mod plot;
mod sheets;
pub mod svg;

use std::fs;

use anyhow::Result;
use hmanet_experiment::meter::{METRICS, Metric};
use hmanet_experiment::study::Transport;

use crate::results::{Estimate, Results};
use crate::store::Store;

pub const PAGE: &str = "report.html";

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

pub fn write(results: &Results, store: &Store) -> Result<()> {
    store.write("results.csv", sheets::runs(results)?)?;
    store.write("summary.csv", sheets::estimates(results)?)?;
    // An earlier campaign in this folder may have had other plots.
    for file in fs::read_dir(store.path("plots")).into_iter().flatten().flatten() {
        if fs::read_to_string(file.path()).is_ok_and(|text| text.contains(svg::SIGNATURE)) {
            fs::remove_file(file.path())?;
        }
    }
    let plots = plot::all(results);
    plots.iter().try_for_each(|plot| store.write(&plot.file, &plot.svg))?;
    store.write(PAGE, page::render(results, &plots, store))
}

/// The headline figures, as a table for a terminal.
pub fn summary(results: &Results) -> String {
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
        format!("\n{}: means over the seeds, with 95% intervals\n\n", results.campaign.name());
    for line in &lines {
        let padded = line.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| {
            if column < keys.len() { format!("{cell:<width$}") } else { format!("{cell:>width$}") }
        });
        out += &(padded.collect::<Vec<_>>().join("  ") + "\n");
    }
    out + &format!("\nARP: {}\n", results.campaign.arp())
}

/// The `usual` figures, and those that apply of: goodput, duplicates and the death of heads.
fn headline(results: &Results, usual: &[&'static str]) -> Vec<&'static str> {
    let any_died = results.rows.iter().any(|row| !row.text("outage_s").is_empty());
    let any_doubled = results.rows.iter().any(|row| !["", "0"].contains(&row.text("duplicates")));
    let deaths: &[_] = if any_died { &["outage_s", "flow_gap_s"] } else { &[] };
    let mut traffic = results.campaign.points.iter().flat_map(|it| &it.study.conditions.traffic);
    let any_bulk = traffic.any(|it| it.transport == Transport::BulkTcp);
    let goodput: &[_] = if any_bulk { &["goodput_kbps"] } else { &[] };
    [usual, goodput, if any_doubled { &["duplicates"] } else { &[] }, deaths].concat()
}

fn metrics<'a>(names: &'a [&str]) -> impl Iterator<Item = &'static Metric> + 'a {
    names.iter().filter_map(|&name| METRICS.iter().find(|metric| metric.name == name))
}

pub fn shown(estimate: Option<Estimate>) -> String {
    estimate.map_or("-".into(), |estimate| estimate.to_string())
}

/// Every point with every protocol's label.
fn cells<'a>(results: &'a Results) -> impl Iterator<Item = (usize, &'a str)> {
    (0..results.campaign.points.len())
        .flat_map(|point| results.labels(point).map(move |label| (point, label)))
}

/// The headings of the columns that say what a row is about.
fn key_titles<'a>(results: &'a Results) -> Vec<&'a str> {
    results
        .campaign
        .draft
        .sweeps
        .iter()
        .map(|sweep| sweep.path.as_str())
        .chain(["protocol"])
        .collect()
}

fn key_cells(results: &Results, point: usize, label: &str) -> Vec<String> {
    results.campaign.points[point].values.iter().cloned().chain([label.into()]).collect()
}
