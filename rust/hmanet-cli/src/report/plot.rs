//! Which plots a campaign has, and what is in each.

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

/// The first sweep runs along the x axis, and each combination of the others has its own plots.
pub fn all(results: &Results) -> Vec<Plot> {
    let campaign = results.campaign;
    let along = campaign.draft.sweeps.first().map_or(1, |sweep| sweep.values.len());
    let panels = campaign.points.len() / along;
    let mut plots = Vec::new();
    for panel in 0..panels.min(MAX_PANELS) {
        let points: Vec<usize> = (0..along).map(|step| step * panels + panel).collect();
        let fixed = campaign.draft.sweeps.iter().zip(&campaign.points[panel].values).skip(1);
        let title = fixed
            .map(|(sweep, value)| format!("{} = {value}", sweep.path))
            .collect::<Vec<_>>()
            .join(", ");
        for metric in metrics(&PLOTTED) {
            let suffix = if panels > 1 { format!("-{}", panel + 1) } else { String::new() };
            let file = format!("plots/{}{suffix}.svg", metric.name);
            plots.extend(chart(results, &points, metric).render().map(|svg| Plot {
                panel: title.clone(),
                file,
                svg,
            }));
        }
    }
    plots
}

fn chart(results: &Results, points: &[usize], metric: &Metric) -> Chart {
    let labels: Vec<&str> = results.labels(points[0]).collect();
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
    let sweep = results.campaign.draft.sweeps.first();
    for (index, &label) in labels.iter().enumerate() {
        let estimates = points.iter().map(|&point| {
            results
                .labels(point)
                .nth(index)
                .and_then(|label| results.estimate(point, label, metric.name))
        });
        // Without a sweep, each protocol has its own place on the axis.
        let before = std::iter::repeat_n(None, if sweep.is_some() { 0 } else { index });
        chart
            .series
            .push(Series { label: label.into(), estimates: before.chain(estimates).collect() });
    }
    match sweep {
        Some(sweep) => (chart.x_title, chart.x_labels) = (sweep.path.clone(), sweep.values.clone()),
        None => {
            chart.x_labels = labels.iter().map(|&label| label.into()).collect();
            chart.ceiling = chart.ceiling.repeat(labels.len());
        }
    }
    chart
}
