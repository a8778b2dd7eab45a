//! Which plots a campaign has, and what is in each.

use std::collections::BTreeMap;

use hmanet_experiment::meter::Metric;

use super::metrics;
use super::svg::{Chart, Series};
use crate::results::{Estimate, Results};

const PLOTTED: [&str; 16] = [
    "delivered_of_sent_pct",
    "delivered_pct",
    "on_time_pct",
    "delay_p50_ms",
    "delay_mean_ms",
    "delay_p95_ms",
    "jitter_ms",
    "stretch",
    "control_kb",
    "control_packets",
    "routing_load",
    "airtime_s",
    "energy_sd_mj",
    "head_availability_pct",
    "outage_s",
    "flow_gap_s",
];
/// The most sets of plots. The tables have every figure regardless.
pub const MAX_PANELS: usize = 24;

pub struct Plot {
    /// The values of the sweeps other than the first.
    pub panel: String,
    /// Its path in the store.
    pub file: String,
    pub svg: String,
}

/// The first axis runs along x, and each combination of the others has its own plots.
pub fn all(results: &Results) -> Vec<Plot> {
    let (panels, mut plots) = (panels(results), Vec::new());
    for (panel, points) in panels.iter().enumerate().take(MAX_PANELS) {
        let fixed = results.layout.axes.iter().zip(&results.layout.points[points[0]]).skip(1);
        let title =
            fixed.map(|(path, value)| format!("{path} = {value}")).collect::<Vec<_>>().join(", ");
        for metric in metrics(&PLOTTED) {
            let suffix = if panels.len() > 1 { format!("-{}", panel + 1) } else { String::new() };
            let file = format!("plots/{}{suffix}.svg", metric.name);
            plots.extend(chart(results, points, metric).render().map(|svg| Plot {
                panel: title.clone(),
                file,
                svg,
            }));
        }
    }
    plots
}

/// The points of each set of plots.
pub fn panels(results: &Results) -> Vec<Vec<usize>> {
    let mut panels: BTreeMap<&[String], Vec<usize>> = BTreeMap::new();
    for (point, values) in results.layout.points.iter().enumerate() {
        panels.entry(values.get(1..).unwrap_or_default()).or_default().push(point);
    }
    let mut panels: Vec<_> = panels.into_values().collect();
    panels.sort();
    panels
}

fn chart(results: &Results, points: &[usize], metric: &Metric) -> Chart {
    let mut labels: Vec<&str> = Vec::new();
    for label in points.iter().flat_map(|&point| results.labels(point)) {
        labels.extend(Some(label).filter(|label| !labels.contains(label)));
    }
    // Batteries and failed heads make the ceiling differ a little between protocols.
    let ceiling = |&point: &usize| {
        let values = results
            .labels(point)
            .flat_map(|label| results.values(point, label, "reachable_pct").into_values());
        Estimate::of(&values.collect::<Vec<_>>()).map(|estimate| estimate.mean)
    };
    let has_ceiling = metric.name == "delivered_of_sent_pct";
    let mut chart = Chart {
        y_title: metric.title.into(),
        most: if metric.name.ends_with("_pct") { 100.0 } else { f64::MAX },
        ceiling: points.iter().filter(|_| has_ceiling).map(ceiling).collect(),
        ..Chart::default()
    };
    let sweep = results.layout.axes.first();
    for (index, &label) in labels.iter().enumerate() {
        let estimates = points.iter().map(|&point| results.estimate(point, label, metric.name));
        // Without a sweep, each protocol has its own place on the axis.
        let before = std::iter::repeat_n(None, if sweep.is_some() { 0 } else { index });
        chart
            .series
            .push(Series { label: label.into(), estimates: before.chain(estimates).collect() });
    }
    match sweep {
        Some(path) => {
            chart.x_title.clone_from(path);
            chart.x_labels =
                points.iter().map(|&it| results.layout.points[it][0].clone()).collect();
        }
        None => {
            chart.x_labels = labels.iter().map(|&label| label.into()).collect();
            chart.ceiling = chart.ceiling.repeat(labels.len());
        }
    }
    chart
}
