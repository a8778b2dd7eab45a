//! The plots that stand for a paper's figures.

use super::paper::{Experiment, Figure, Paper};
use super::rows::{Cell, Rows};
use crate::chart::{Axis, Datum, Lines, Look, Places, Series};
use crate::drawing::Drawing;
use crate::statistics::Estimate;

/// `figure` for one experiment and simulator. None if there are no runs for it.
pub fn draw(
    paper: &Paper,
    rows: &Rows,
    figure: &Figure,
    experiment: &Experiment,
    simulator: &str,
) -> Option<Drawing> {
    let of_arms = figure.metric.iter().flat_map(|metric| {
        experiment.arms.iter().map(|arm| [arm.name.clone(), arm.name.clone(), metric.clone()])
    });
    let wanted: Vec<[String; 3]> = of_arms.chain(figure.series.iter().cloned()).collect();
    let points = rows.points(&experiment.name);
    let series = wanted.iter().enumerate().map(|(style, [label, arm, metric])| {
        let datum = |&x: &f64| {
            let cell = Cell::new(&experiment.name, simulator, arm, x);
            let values = rows.values(&cell, &paper.metric(metric));
            let it = Estimate::of(&values.into_values().collect::<Vec<_>>())?;
            Some(Datum { x, y: it.mean, margin: it.margin, tip: format!("{label}: {it}") })
        };
        let data = points.iter().map(datum).collect();
        Series { label: label.clone(), look: Look::Means(style), data }
    });
    let title = figure.y_title.clone().unwrap_or_else(|| paper.metric(&wanted[0][2]).title);
    let chart = Lines {
        series: series.collect(),
        x: Axis::new(&experiment.x_title, Places::Swept(points.clone())),
        y: Axis { is_log: figure.log, ..Axis::new(title, Places::Amounts) },
    };
    chart.draw()
}
