//! The CSV files.

use anyhow::Result;
use hmanet_experiment::meter::METRICS;
use hmanet_experiment::scenario::in_base_units;

use super::cells;
use crate::doubts;
use crate::results::{Estimate, Results};

/// `cell` in a form that a spreadsheet does not take for a formula.
fn inert(cell: String) -> String {
    let is_formula =
        cell.trim_start().starts_with(['=', '+', '-', '@']) && cell.parse::<f64>().is_err();
    if is_formula { format!("'{cell}") } else { cell }
}

/// What [`inert`] has made `cell` of.
pub fn as_typed(cell: &str) -> String {
    cell.strip_prefix('\'').filter(|rest| inert((*rest).into()) == cell).unwrap_or(cell).into()
}

/// The columns that say which point a row is of. Beside each swept key stand its values as numbers.
struct Keys {
    titles: Vec<String>,
    /// For each point.
    cells: Vec<Vec<String>>,
}

impl Keys {
    fn new(results: &Results) -> Self {
        let points = &results.layout.points;
        let mut keys = Self { titles: Vec::new(), cells: vec![Vec::new(); points.len()] };
        for (axis, path) in results.layout.axes.iter().enumerate() {
            let numbers: Vec<_> = points.iter().map(|it| in_base_units(path, &it[axis])).collect();
            let has_sides = ["area", "blocks"].iter().any(|key| path.to_lowercase().ends_with(key));
            let width = numbers.iter().map(Vec::len).max().unwrap_or(0);
            let endings = match width {
                _ if has_sides => &["x", "y", "z"][..width],
                2 => &["least", "most"],
                _ => &["value"][..width],
            };
            keys.titles.push(path.clone());
            keys.titles.extend(endings.iter().map(|ending| format!("{path}_{ending}")));
            for ((cells, point), numbers) in keys.cells.iter_mut().zip(points).zip(numbers) {
                // One value is both ends of a range, and a flat area has no height.
                let rest = numbers.last().map(|&last| if has_sides { 0.0 } else { last });
                let number = |index| numbers.get(index).copied().or(rest);
                cells.push(point[axis].clone());
                cells.extend(
                    (0..width).map(|it| number(it).map_or(String::new(), |it| it.to_string())),
                );
            }
        }
        keys.titles.push("protocol".into());
        keys
    }

    fn titles(&self) -> Vec<&str> {
        self.titles.iter().map(String::as_str).collect()
    }

    fn of(&self, point: usize, label: &str) -> Vec<String> {
        [&self.cells[point][..], &[label.into()]].concat()
    }
}

fn sheet(rows: impl IntoIterator<Item = Vec<String>>) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.into_iter().try_for_each(|row| writer.write_record(row.into_iter().map(inert)))?;
    Ok(writer.into_inner()?)
}

fn heading(parts: &[&[&str]]) -> Vec<String> {
    parts.concat().into_iter().map(String::from).collect()
}

/// A row for each run.
pub fn runs(results: &Results) -> Result<Vec<u8>> {
    let keys = Keys::new(results);
    let figures: Vec<&str> = METRICS.iter().map(|metric| metric.name).chain(["cpu_s"]).collect();
    let heading = heading(&[
        &["scenario", "simulator"],
        &keys.titles(),
        &["profile", "seed", "status"],
        &figures,
        &["run", "arp", "build", "doubts"],
    ]);
    let rows = results.rows.iter().map(|row| {
        let run = &row.run;
        let status = if row.finished.is_some() { "ok" } else { "failed" };
        let mut cells = vec![results.layout.name.clone(), run.simulator.clone()];
        cells.extend(keys.of(run.point, &run.label));
        cells.extend([run.profile.clone(), run.seed.to_string(), status.into()]);
        cells.extend(figures.iter().map(|figure| row.text(figure).into()));
        let build = row.finished.as_ref().map_or("", |it| &it.build.digest);
        cells.extend([run.id.clone(), run.arp.clone(), build.into(), doubts::words(row)]);
        cells
    });
    sheet([heading].into_iter().chain(rows))
}

/// A row for each mean, and for each paired difference.
pub fn estimates(results: &Results) -> Result<Vec<u8>> {
    let keys = Keys::new(results);
    let mut rows =
        vec![heading(&[&keys.titles(), &["minus", "figure", "seeds", "mean", "margin_95"]])];
    let mut add = |point, label: &str, minus: &str, figure: &str, estimate: Option<Estimate>| {
        if let Some(Estimate { mean, margin, samples }) = estimate {
            let margin = margin.map_or(String::new(), |margin| format!("{margin:.4}"));
            let rest =
                [minus.into(), figure.into(), samples.to_string(), format!("{mean:.4}"), margin];
            rows.push([keys.of(point, label), rest.into()].concat());
        }
    };
    for figure in METRICS.iter().map(|metric| metric.name) {
        for (point, label) in cells(results) {
            add(point, label, "", figure, results.estimate(point, label, figure));
        }
        for point in 0..results.layout.points.len() {
            for (label, other) in results.pairs(point) {
                add(point, label, other, figure, results.difference(point, label, other, figure));
            }
        }
    }
    sheet(rows)
}
