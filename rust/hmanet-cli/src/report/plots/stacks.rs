//! Plots of what a total is made of: the causes of loss, and the purposes of control bytes.

use hmanet_experiment::meter::METRICS;

use super::{Drawn, Panel};
use crate::chart::{Bar, Bars};
use crate::report::names::{capitalised, name_and_unit};
use crate::results::Row;

const PURPOSES: [&str; 6] = [
    "control_hello_kb",
    "control_request_kb",
    "control_reply_kb",
    "control_repair_kb",
    "control_structure_kb",
    "control_header_kb",
];

pub fn losses(panel: &Panel) -> Drawn {
    let names = METRICS.iter().map(|metric| metric.name);
    let causes: Vec<&str> = names.filter(|name| name.starts_with("lost_")).collect();
    let shares = |row: &Row| {
        let reachable = row.number("reachable").filter(|&packets| packets > 0.0)?;
        Some(causes.iter().map(|it| 100.0 * row.number(it).unwrap_or(0.0) / reachable).collect())
    };
    let parts = causes.iter().map(|cause| part(panel, cause)).collect();
    draw(panel, "Packets lost (% of reachable)".into(), parts, shares)
}

/// Only hmanet's protocols name their messages, so the bytes of the others are one part.
pub fn control_bytes(panel: &Panel) -> Drawn {
    let kilobytes = |row: &Row| {
        let mut parts: Vec<f64> = PURPOSES.iter().map(|it| row.number(it).unwrap_or(0.0)).collect();
        let (all, named) = (row.number("control_kb")?, parts.iter().sum::<f64>());
        // What is left by rounding is no part.
        parts.push(if all - named > 1e-3 * all { all - named } else { 0.0 });
        Some(parts)
    };
    let rows = &panel.report.results.rows;
    let is_itemised = rows.iter().any(|row| row.number(PURPOSES[0]).is_some());
    if !is_itemised && panel.report.presentation.plots().is_empty() {
        return None;
    }
    let parts = PURPOSES.iter().map(|it| part(panel, it)).chain(["Not itemised".into()]);
    draw(panel, panel.report.names.metric("control_kb"), parts.collect(), kilobytes)
}

/// What a legend calls `metric`: "Lost: no route" is "No route" there.
fn part(panel: &Panel, metric: &str) -> String {
    let (name, _) = name_and_unit(metric);
    let own = panel.report.presentation.label(metric).map(String::from);
    own.unwrap_or_else(|| capitalised(name.split_once(": ").map_or(name, |(_, part)| part)))
}

/// A bar for each contender in each setting, of the means of what `values` gives for its runs.
fn draw(
    panel: &Panel,
    title: String,
    parts: Vec<String>,
    values: impl Fn(&Row) -> Option<Vec<f64>>,
) -> Drawn {
    let (report, mut bars) = (panel.report, Vec::new());
    for &setting in &panel.settings {
        for (_, contender) in panel.contenders(setting) {
            let rows = report.results.rows_of(contender.point, contender.label);
            let seeds: Vec<Vec<f64>> = rows.filter_map(&values).collect();
            let mean =
                |part: usize| seeds.iter().map(|it| it[part]).sum::<f64>() / seeds.len() as f64;
            bars.extend((!seeds.is_empty()).then(|| Bar {
                group: report.names.heading(panel.along(setting).as_slice()),
                label: report.names.contender(contender),
                values: (0..parts.len()).map(mean).collect(),
            }));
        }
    }
    let title = panel.plot.x_label.clone().unwrap_or(title);
    Some((Bars { title, parts, bars }.draw()?, Vec::new()))
}
