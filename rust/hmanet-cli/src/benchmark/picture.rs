//! The plots of the docs, drawn from the benchmarks' tables.

use std::fs;
use std::path::Path;

use anyhow::Result;

use crate::chart::{Axis, Datum, Lines, Look, Places, Series};
use crate::drawing::svg;
use crate::report::protocol_name;
use crate::statistics::Estimate;

/// Writes `file`. Each of `series` is an entrant's label, and its estimate at each place of `x`.
pub fn write(
    file: &Path,
    [x, y]: [Axis; 2],
    series: impl Iterator<Item = (String, Vec<Option<Estimate>>)>,
) -> Result<()> {
    let place = |index: usize| match &x.places {
        Places::Swept(values) => values[index],
        _ => index as f64,
    };
    let series = series.enumerate().map(|(style, (label, estimates))| {
        let label = label.split(' ').map(protocol_name).collect::<Vec<_>>().join(" ");
        let datum = |(index, estimate): (usize, Option<Estimate>)| {
            let tip = format!("{label}: {}", estimate?);
            estimate.map(|it| Datum { x: place(index), y: it.mean, margin: it.margin, tip })
        };
        let data = estimates.into_iter().enumerate().map(datum).collect();
        Series { label, look: Look::Means(style), data }
    });
    let chart = Lines { series: series.collect(), x, y };
    Ok(fs::write(file, chart.draw().as_ref().map(svg::render).unwrap_or_default())?)
}
