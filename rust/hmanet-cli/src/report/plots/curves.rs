//! Plots from the runs' own tables: the distribution of delay, and the course of a run.

use std::collections::BTreeMap;

use super::{Drawn, Panel};
use crate::chart::{Axis, Datum, Lines, Look, Places, Series};
use crate::report::run_table::RunTable;
use crate::store::Store;

/// The most points of a curve over time. A longer run is shown in steps of several seconds.
const MAX_STEPS: usize = 120;
const DELIVERY: &str = "delivered_of_sent_pct";

/// The tables of one series, a table for each seed.
struct Source {
    label: String,
    style: usize,
    tables: Vec<RunTable>,
}

/// The runs' `file` for each series, and a note if any run lacks it.
fn sources(panel: &Panel, file: &str, store: &Store) -> (Vec<Source>, Vec<String>) {
    let (mut sources, mut runs) = (Vec::new(), 0);
    for (style, contender) in panel.contenders(panel.settings[0]) {
        let rows = panel.report.results.rows_of(contender.point, contender.label);
        let rows = rows.filter(|row| row.finished.is_some()).inspect(|_| runs += 1);
        let tables =
            rows.filter_map(|row| RunTable::read(store, &row.run.id, file).ok()?).collect();
        sources.push(Source { label: panel.report.names.contender(contender), style, tables });
    }
    let found: usize = sources.iter().map(|source| source.tables.len()).sum();
    let note = (found < runs).then(|| format!("Only {found} of its {runs} runs have a {file}."));
    (sources, Vec::from_iter(note))
}

fn curve(source: &Source, points: impl Iterator<Item = Option<[f64; 2]>>) -> Series {
    let datum = |[x, y]: [f64; 2]| Datum { x, y, margin: None, tip: String::new() };
    let data = points.map(|point| point.map(datum)).collect();
    Series { label: source.label.clone(), look: Look::Curve(source.style), data }
}

/// The share of the packets that took no longer than each delay, with the packets of all seeds together.
pub fn delays(panel: &Panel, store: &Store) -> Drawn {
    let (sources, notes) = sources(panel, "delays.csv", store);
    let series = sources.iter().map(|source| {
        let rows = source.tables.iter().flat_map(|table| table.numbers(["delay_ms", "packets"]));
        let mut bins: Vec<[f64; 2]> = rows.filter(|&[_, packets]| packets > 0.0).collect();
        bins.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let (all, mut so_far) = (bins.iter().map(|[_, packets]| packets).sum::<f64>(), 0.0);
        let steps = bins.chunk_by(|a, b| a[0] == b[0]).flat_map(|bin| {
            let before = so_far;
            so_far += bin.iter().map(|[_, packets]| packets).sum::<f64>();
            [before, so_far].map(|packets| Some([bin[0][0], 100.0 * packets / all]))
        });
        curve(source, steps)
    });
    let x = Axis { is_log: true, ..Axis::new("Delay (ms)", Places::Amounts) };
    let y = Axis::new("CDF of delivered packets (%)", Places::Shares);
    panel.finish(Lines { x, y, series: series.collect() }, notes)
}

/// The mean of `column` over the seeds at each time. Delivery is that of all their packets together.
pub fn over_time(panel: &Panel, column: &str, store: &Store) -> Drawn {
    let (sources, mut notes) = sources(panel, "seconds.csv", store);
    // Each row's second, and what it adds above and below the line of a fraction.
    let terms = |source: &Source| -> Vec<[f64; 3]> {
        let tables = source.tables.iter();
        match column {
            DELIVERY => {
                let rows = tables.flat_map(|table| table.numbers(["second", "received", "sent"]));
                rows.map(|[second, received, sent]| [second, 100.0 * received, sent]).collect()
            }
            _ => {
                let rows = tables.flat_map(|table| table.numbers(["second", column]));
                rows.map(|[second, value]| [second, value, 1.0]).collect()
            }
        }
    };
    let terms: Vec<Vec<[f64; 3]>> = sources.iter().map(terms).collect();
    let counted = || terms.iter().flatten().filter(|[_, _, below]| *below > 0.0);
    let seconds = || counted().map(|[second, ..]| *second);
    let (first, last) = (seconds().reduce(f64::min)?, seconds().reduce(f64::max)?);
    let is_flat = counted().map(|it| it[1]).is_sorted_by(|a, b| a == b);
    if column == "live_nodes" && is_flat && panel.report.presentation.plots().is_empty() {
        return None;
    }
    let step = ((last - first + 1.0) / MAX_STEPS as f64).ceil();
    notes.extend((step > 1.0).then(|| format!("Each point stands for {step} s.")));

    let series = sources.iter().zip(&terms).map(|(source, terms)| {
        let mut sums: BTreeMap<usize, [f64; 2]> = BTreeMap::new();
        for [second, above, below] in terms.iter().filter(|[_, _, below]| *below > 0.0) {
            let sum = sums.entry(((second - first) / step) as usize).or_default();
            *sum = [sum[0] + above, sum[1] + below];
        }
        let point = |index: usize| {
            sums.get(&index).map(|[above, below]| [first + index as f64 * step, above / below])
        };
        curve(source, (0..MAX_STEPS).map(point))
    });
    let y = match column {
        DELIVERY => Axis::new(panel.report.names.metric(column), Places::Shares),
        "live_nodes" => Axis::new("Live nodes", Places::Amounts),
        "control_kb" => Axis::new("Control overhead (kB/s)", Places::Amounts),
        _ => Axis::new(panel.report.names.metric(column), Places::Amounts),
    };
    panel.finish(
        Lines { x: Axis::new("Time (s)", Places::Span), y, series: series.collect() },
        notes,
    )
}
