//! Plots of a metric's means, or of its paired differences from one protocol.

use std::collections::BTreeMap;

use hmanet_experiment::text::fold;

use super::{Drawn, Panel};
use crate::chart::{Axis, Datum, Lines, Look, Places, Series};
use crate::lineup::{Contender, Setting};
use crate::report::table::Mean;
use crate::statistics::Estimate;

pub fn draw(panel: &Panel, metric: &str) -> Drawn {
    let names = &panel.report.names;
    let (mut x, places) = x_axis(panel);
    let (mut series, mut labels, mut is_partial) = (BTreeMap::new(), Vec::new(), false);
    let mut title = names.metric(metric);
    for (index, &(place, setting)) in places.iter().enumerate() {
        for (style, contender) in panel.contenders(setting) {
            let other = baseline(panel, setting, contender);
            let Some(mean) = mean(panel, contender, other, metric) else { continue };
            if let Some(other) = other {
                let is_alone =
                    setting.contenders.iter().filter(|it| it.label == other.label).count() == 1;
                let is_one = is_alone
                    || panel.contenders(setting).all(|(_, it)| {
                        baseline(panel, setting, it).is_some_and(|it| it.variant == other.variant)
                    });
                let other =
                    if is_one { names.contender(other) } else { names.protocol(other.label) };
                title = format!("{}, difference from {other}", names.metric(metric));
            }
            is_partial |= mean.is_partial();
            let name = names.contender(contender);
            let (tip, Estimate { mean: y, margin, .. }) =
                (format!("{name}: {mean}"), mean.estimate);
            // Without a sweep, each series has its own place on the axis.
            let (x, label) = match panel.x {
                Some(_) => (place, name),
                None => {
                    labels.push(name);
                    (labels.len() as f64 - 1.0, String::new())
                }
            };
            let data = places.iter().map(|_| None).collect();
            let own =
                series.entry(style).or_insert(Series { label, look: Look::Means(style), data });
            own.data[index] = Some(Datum { x, y, margin, tip });
        }
    }
    let mut series: Vec<Series> = series.into_values().collect();
    if metric == "delivered_of_sent_pct" && panel.plot.minus.is_none() && !series.is_empty() {
        let ends = [-0.3, labels.len() as f64 - 0.7].map(|x| (x, places[0].1));
        series.push(ceiling(panel, if panel.x.is_some() { &places } else { &ends }));
    }
    if panel.x.is_none() {
        x.places = Places::Named(labels);
    }
    let values = match panel.plot.minus {
        Some(_) => Places::Differences,
        None if metric.ends_with("_pct") => Places::Shares,
        None => Places::Amounts,
    };
    let note = "Some means are of only those seeds that gave a value; the tables say how many.";
    let notes = Vec::from_iter(is_partial.then(|| note.into()));
    panel.finish(Lines { x, y: Axis::new(title, values), series }, notes)
}

/// The axis, and the settings in its order, each with its place on it.
fn x_axis<'a>(panel: &Panel<'a>) -> (Axis, Vec<(f64, &'a Setting<'a>)>) {
    let names = &panel.report.names;
    let title = panel.x.map_or(String::new(), |axis| names.key(axis));
    let values = || panel.settings.iter().map(|setting| panel.along(setting));
    let numbers: Option<Vec<f64>> = values().map(|value| names.number(value?)).collect();
    let mut places: Vec<(f64, &Setting)> =
        numbers.iter().flatten().copied().zip(panel.settings.iter().copied()).collect();
    places.sort_by(|a, b| a.0.total_cmp(&b.0));
    match numbers.filter(|_| places.is_sorted_by(|a, b| a.0 < b.0)) {
        Some(numbers) => (Axis::new(title, Places::Swept(numbers)), places),
        None => {
            let labels = values().flatten().map(|value| names.value(value)).collect();
            let places = (0..).map(f64::from).zip(panel.settings.iter().copied());
            (Axis::new(title, Places::Named(labels)), places.collect())
        }
    }
}

/// What the plot's `minus` means for `own`: that protocol's variant with the same values, or else its first.
fn baseline<'a>(
    panel: &Panel,
    setting: &'a Setting<'a>,
    own: &Contender,
) -> Option<&'a Contender<'a>> {
    let label = fold(panel.plot.minus.as_ref()?);
    let mut all = setting.contenders.iter().filter(|it| fold(it.label) == label);
    let is_twin = |it: &&Contender| it.label != own.label && it.variant == own.variant;
    all.clone().find(is_twin).or_else(|| all.next())
}

fn mean(panel: &Panel, own: &Contender, other: Option<&Contender>, metric: &str) -> Option<Mean> {
    let results = panel.report.results;
    match other {
        None if panel.plot.minus.is_none() => Mean::of(results, own, metric),
        Some(other) if other.identity() != own.identity() => {
            Mean::between(results, [own, other], metric)
        }
        _ => None,
    }
}

/// The reachable share. Batteries and failed heads make it differ a little between protocols.
fn ceiling<'a>(panel: &Panel<'a>, places: &[(f64, &'a Setting<'a>)]) -> Series {
    let datum = |&(x, setting): &(f64, &'a Setting<'a>)| {
        let values = panel.contenders(setting).flat_map(|(_, it)| {
            panel.report.results.values(it.point, it.label, "reachable_pct").into_values()
        });
        let y = Estimate::of(&values.collect::<Vec<_>>())?.mean;
        Some(Datum { x, y, margin: None, tip: String::new() })
    };
    Series {
        label: "Reachable".into(),
        look: Look::Ceiling,
        data: places.iter().map(datum).collect(),
    }
}
