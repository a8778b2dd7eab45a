//! `report.html`: one file that needs no network and no script.

mod gallery;
mod method;
mod opening;
mod tables;

use std::collections::BTreeSet;

use hmanet_experiment::meter::METRICS;

pub use self::gallery::Picture;
use self::gallery::Wall;
use super::Report;
use super::plots::{Figures, MAX_PANELS};
use super::table::Table;
use crate::drawing::svg::escape;
use crate::layout::counted;
use crate::lineup::MAX_VALUES_PAIRED;
use crate::store::Store;

const COMPARED: [&str; 8] = [
    "delivered_of_sent_pct",
    "delivered_pct",
    "on_time_pct",
    "delay_p50_ms",
    "delay_mean_ms",
    "jitter_ms",
    "control_kb",
    "energy_sd_mj",
];
pub const STYLE: &str = include_str!("style.css");
/// Every page has this, which marks a file as one.
pub const SIGNATURE: &str = ">Method</h2>\n<p>The seeds are ";

/// Paths from the page.
pub struct Links {
    /// The files with the data, each with what it has.
    pub data: Vec<(String, &'static str)>,
    pub store: &'static str,
}

pub fn render(
    report: &Report,
    figures: &Figures,
    pictures: &[Picture],
    links: &Links,
    store: &Store,
) -> String {
    let results = report.results;
    let name = escape(&results.layout.name);
    let simulators: BTreeSet<&str> = results.builds().iter().map(|it| &*it.simulator).collect();
    let simulators: Vec<&str> = simulators.into_iter().collect();
    let simulators = if simulators.is_empty() {
        results.rows[0].run.simulator.clone()
    } else {
        simulators.join(" and ")
    };
    let headline = report.headline();
    let (losses, others): (Vec<&str>, Vec<&str>) = METRICS
        .iter()
        .map(|metric| metric.name)
        .filter(|name| !headline.contains(name))
        .partition(|name| name.starts_with("lost"));
    let cut = figures.is_cut.then(|| {
        format!("<p>A plot is drawn only for its first {MAX_PANELS} settings. The tables have all.</p>\n")
    });
    let by_cause = "<p>Reachable packets in a run that did not arrive, by the last drop that the simulator traced.</p>\n";
    let files = links
        .data
        .iter()
        .map(|(file, what)| format!("<li><a href=\"{file}\">{file}</a>: {what}</li>\n"));

    let sections = [
        ("Findings", opening::findings(report) + &opening::notes(results, &figures.warnings)),
        ("Summary", tables::render(&Table::of_means(report, &headline)) + &cut.unwrap_or_default()),
        ("Paired differences", differences(report)),
        ("Plots", Wall::Means.render(pictures)),
        ("Distribution of delay", Wall::Delays.render(pictures)),
        ("Over time", Wall::Time.render(pictures)),
        ("Losses and control bytes", Wall::Stacks.render(pictures)),
        ("Where packets were lost", by_cause.to_owned() + &without_zeros(report, &losses)),
        ("Other metrics", without_zeros(report, &others)),
        ("Files", format!("<ul>{}</ul>\n", files.collect::<String>())),
        ("Method", method::render(report)),
    ];
    let (mut contents, mut body) = (String::new(), String::new());
    for (title, text) in sections.iter().filter(|(_, text)| !text.is_empty()) {
        let id = title.to_lowercase().replace(' ', "-");
        contents += &format!("<li><a href=\"#{id}\">{title}</a></li>\n");
        body += &format!("<h2 id=\"{id}\">{title}</h2>\n{text}");
    }
    let runs: BTreeSet<&str> = results.layout.ids();
    format!(
        "<!DOCTYPE html>
<html lang=\"en\">
<head>
<meta charset=\"utf-8\">
<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">
<title>{name}</title>
<style>{STYLE}</style>
</head>
<body>
<h1>{name}</h1>
<p>{} in {}. Each figure is a mean over the seeds, with its 95% interval.</p>
{}<nav aria-label=\"Contents\"><b>Contents</b><ol>
{contents}</ol></nav>
{body}</body>
</html>
",
        counted(runs.len(), "run"),
        escape(&simulators),
        opening::failures(results, links, store),
    )
}

/// The means of `metrics`. Those that are always zero are only named.
fn without_zeros(report: &Report, metrics: &[&'static str]) -> String {
    let mut table = Table::of_means(report, metrics);
    let (columns, zeros) = table.columns.into_iter().partition(|column| report.has(column.metric));
    table.columns = columns;
    let zeros: Vec<String> =
        Vec::into_iter(zeros).map(|it| format!("<code>{}</code>", it.metric)).collect();
    let zeros =
        (!zeros.is_empty()).then(|| format!("<p>Zero in every run: {}.</p>\n", zeros.join(", ")));
    tables::render(&table) + &zeros.unwrap_or_default()
}

fn differences(report: &Report) -> String {
    let table = Table::of_differences(report, &report.chosen_or(&report.with_mishaps(&COMPARED)));
    if table.columns.is_empty() {
        return String::new();
    }
    let variants = (!report.lineup.parameters.is_empty()).then(|| {
        format!(
            " A pair differs in the protocol or in one parameter. Where a parameter has more than \
             {MAX_VALUES_PAIRED} values, each is compared with the first."
        )
    });
    format!(
        "<p>The first protocol's figure less the second's, taken seed by seed on the same movement and traffic.{}
A difference is <strong>bold</strong> where it is significant after Holm's correction within its column. The
intervals are not corrected, so one may leave out zero and not be bold.</p>\n{}",
        variants.unwrap_or_default(),
        tables::render(&table)
    )
}
