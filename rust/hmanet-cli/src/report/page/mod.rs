//! `report.html`: one file that needs no network and no script.

use std::collections::BTreeSet;

use hmanet_experiment::meter::METRICS;
use hmanet_experiment::scenario::Protocol;
use hmanet_experiment::text::quoted;

use super::plot::{MAX_PANELS, Plot, panels};
use super::svg::escape;
use super::{HEADLINE, arp, cautions, cells, headline, key_cells, key_titles, metrics, shown};
use crate::layout::{counted, spans};
use crate::results::Results;
use crate::store::Store;

const COMPARED: [&str; 7] = [
    "delivered_pct",
    "on_time_pct",
    "delay_p50_ms",
    "delay_mean_ms",
    "jitter_ms",
    "control_kb",
    "energy_sd_mj",
];
/// How many failures show the end of their log, and how many lines of it.
const LOGS_SHOWN: usize = 20;
const LOG_LINES: usize = 8;

/// Paths from the page.
pub struct Links {
    pub runs: String,
    pub estimates: String,
    pub store: &'static str,
}

pub fn render(results: &Results, plots: &[Plot], links: &Links, store: &Store) -> String {
    let (name, Links { runs, estimates, .. }) = (escape(&results.layout.name), links);
    let simulators: BTreeSet<&str> = results.builds().iter().map(|it| &*it.simulator).collect();
    let simulators: Vec<&str> = simulators.into_iter().collect();
    let simulators = if simulators.is_empty() {
        results.rows[0].run.simulator.clone()
    } else {
        simulators.join(" and ")
    };
    let (losses, others): (Vec<&str>, Vec<&str>) = METRICS
        .iter()
        .map(|metric| metric.name)
        .filter(|name| !HEADLINE.contains(name))
        .partition(|name| name.starts_with("lost"));
    format!(
        "<!DOCTYPE html>
<html lang=\"en\">
<head>
<meta charset=\"utf-8\">
<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">
<title>{name}</title>
<style>{}</style>
</head>
<body>
<h1>{name}</h1>
<p>{} in {}. Each figure is a mean over the seeds, with its 95% interval. The data are in
<a href=\"{runs}\">{runs}</a>, a row for each run, and <a href=\"{estimates}\">{estimates}</a>.</p>
{}<h2>Summary</h2>
{}<h2>Plots</h2>
{}{}<h2>Where packets were lost</h2>
<p>Reachable packets in a run that did not arrive, by the last drop that the simulator traced.</p>
{}<h2>Other figures</h2>
{}<h2>Method</h2>
{}</body>
</html>
",
        include_str!("page.css"),
        counted(results.rows.len(), "run"),
        escape(&simulators),
        failures(results, links, store) + &notes(results),
        means(results, &headline(results, &HEADLINE)),
        gallery(results, plots),
        differences(results),
        means(results, &losses),
        others.chunks(7).map(|figures| means(results, figures)).collect::<Vec<_>>().join("<br>"),
        method(results),
    )
}

/// A table whose rows are cells of text that say what they are about, and cells of HTML.
fn table(
    results: &Results,
    figures: &[&str],
    rows: impl Iterator<Item = (Vec<String>, Vec<String>)>,
) -> String {
    let key = |text: &str| format!("<th class=\"key\">{}</th>", escape(text));
    let mut out = String::from("<div class=\"scroll\"><table><thead><tr>");
    out.extend(key_titles(results).into_iter().map(key));
    out.extend(metrics(figures).map(|metric| format!("<th>{}</th>", escape(metric.title))));
    out += "</tr></thead><tbody>\n";
    for (keys, values) in rows {
        out += "<tr>";
        out.extend(keys.iter().map(|text| key(text)));
        out.extend(values.iter().map(|value| format!("<td>{value}</td>")));
        out += "</tr>\n";
    }
    out + "</tbody></table></div>\n"
}

fn means(results: &Results, figures: &[&str]) -> String {
    let rows = cells(results).map(|(point, label)| {
        let values = figures.iter().map(|figure| shown(results.estimate(point, label, figure)));
        (key_cells(results, point, label), values.collect())
    });
    table(results, figures, rows)
}

fn differences(results: &Results) -> String {
    if (0..results.layout.points.len()).all(|point| results.pairs(point).is_empty()) {
        return String::new();
    }
    let compared = headline(results, &COMPARED);
    let pairs = (0..results.layout.points.len())
        .flat_map(|point| results.pairs(point).into_iter().map(move |pair| (point, pair)));
    let rows = pairs.map(|(point, (label, other))| {
        let values =
            compared.iter().map(|figure| match results.difference(point, label, other, figure) {
                Some(difference) if difference.excludes_zero() => {
                    format!("<strong>{difference:+}</strong>")
                }
                Some(difference) => format!("{difference:+}"),
                None => "-".into(),
            });
        (key_cells(results, point, &format!("{label} \u{2212} {other}")), values.collect())
    });
    "<h2>Paired differences</h2>
<p>The first protocol's figure less the second's, taken seed by seed on the same movement and traffic.
A difference is <strong>bold</strong> where its interval leaves out zero. The intervals are not
corrected for the number of comparisons.</p>\n"
        .to_owned()
        + &table(results, &compared, rows)
}

fn gallery(results: &Results, plots: &[Plot]) -> String {
    let mut out = String::from(
        "<p>Whiskers are 95% intervals, cut at the values that a figure can take.</p>\n",
    );
    for panel in plots.chunk_by(|a, b| a.panel == b.panel) {
        out.extend(
            (!panel[0].panel.is_empty()).then(|| format!("<h3>{}</h3>\n", escape(&panel[0].panel))),
        );
        out += "<div class=\"plots\">\n";
        out.extend(panel.iter().map(|Plot { file, svg, .. }| {
            format!(
                "<figure>{svg}<figcaption><a href=\"{file}\">{file}</a></figcaption></figure>\n"
            )
        }));
        out += "</div>\n";
    }
    if panels(results).len() > MAX_PANELS {
        out += &format!(
            "<p>Only the first {MAX_PANELS} sets of plots are drawn. The tables have all.</p>\n"
        );
    }
    out
}

/// What the terms of the comparison are, and what to beware of.
fn notes(results: &Results) -> String {
    let mut out = format!("<p>ARP: {}.</p>\n", escape(arp(results)));
    if results.rows.iter().any(|row| row.run.protocol == Protocol::IDEAL) {
        out += "<p>The router <code>ideal</code> knows every position, sends no control packet, and takes
the path with the fewest expected transmissions. It does not know the load and resends nothing, so it is a
mark to aim at and not a strict bound.</p>\n";
    }
    let warnings = results.layout.warnings.iter().cloned().chain(cautions(results));
    out.extend(warnings.map(|it| format!("<p><strong>Warning:</strong> {}</p>\n", escape(&it))));
    out.extend(results.layout.left_out.iter().map(|it| format!("<p>Note: {}.</p>\n", escape(it))));
    out
}

fn failures(results: &Results, links: &Links, store: &Store) -> String {
    let count = results.failures().count();
    if count == 0 {
        return String::new();
    }
    let mut out = format!(
        "<section class=\"failed\"><h2>{count} of {} runs failed</h2>
<p>They are missing from every figure below, which may bias it. The same command tries them again.</p>\n",
        results.rows.len()
    );
    for (index, row) in results.failures().enumerate() {
        out += &format!(
            "<p>{}: <a href=\"{}{log}\">{log}</a></p>\n",
            escape(&results.layout.title(&row.run)),
            links.store,
            log = row.log
        );
        if index < LOGS_SHOWN {
            let log = std::fs::read(store.path(&row.log)).unwrap_or_default();
            let log = String::from_utf8_lossy(&log);
            let lines: Vec<&str> = log.lines().collect();
            out += &format!(
                "<pre>{}</pre>\n",
                escape(&lines[lines.len().saturating_sub(LOG_LINES)..].join("\n"))
            );
        }
    }
    out + "</section>\n"
}

fn method(results: &Results) -> String {
    let layout = &results.layout;
    let shared =
        layout.shared_keys.iter().map(|(path, text)| format!("{path} = {}\n", quoted(text)));
    let (about, keys) = match &layout.scenario {
        Some(scenario) => {
            let command = format!(
                "hmanet run FILE --simulator {} --out DIR",
                escape(&layout.runs[0].simulator)
            );
            (
                format!("This scenario repeats the campaign, with <code>{command}</code>."),
                scenario.clone(),
            )
        }
        None => (
            "The scenario in a run's folder repeats that run. All have these keys.".into(),
            shared.collect(),
        ),
    };
    let builds: Vec<String> = results.builds().iter().map(|build| build.to_toml()).collect();
    let definitions = METRICS.iter().map(|metric| {
        format!(
            "<dt>{} <code>{}</code></dt><dd>{}</dd>\n",
            escape(metric.title),
            metric.name,
            escape(metric.meaning)
        )
    });
    format!(
        "<p>The seeds are {}. For one seed every protocol has the same movement and traffic. The
figures come from the simulator's own traces, in the same way for every protocol. An interval is the
mean &plusmn; t &middot; s / &radic;n over the n seeds that gave a value, with Student's t for 95%.
One seed gives none.</p>
<pre>{}</pre>
<p>{about} Keys that are left out have their defaults.</p>
<pre>{}</pre>
<dl>{}</dl>\n",
        spans(&layout.runs.iter().map(|run| run.seed).collect()),
        escape(&builds.join("\n")),
        escape(&keys),
        definitions.collect::<String>(),
    )
}
