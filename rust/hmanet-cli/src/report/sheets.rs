//! The CSV files.

use anyhow::Result;
use hmanet_experiment::meter::METRICS;

use super::{cells, key_cells, key_titles};
use crate::results::{Estimate, Results};

/// `cell` in a form that a spreadsheet does not take for a formula.
fn inert(cell: String) -> String {
    let is_formula =
        cell.trim_start().starts_with(['=', '+', '-', '@']) && cell.parse::<f64>().is_err();
    if is_formula { format!("'{cell}") } else { cell }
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
    let figures: Vec<&str> = METRICS.iter().map(|metric| metric.name).chain(["cpu_s"]).collect();
    let heading = heading(&[
        &["scenario", "simulator"],
        &key_titles(results),
        &["profile", "seed", "status"],
        &figures,
        &["run", "arp"],
    ]);
    let rows = results.rows.iter().map(|row| {
        let run = row.run;
        let profile = run.protocol.settings.as_ref().map_or("", |settings| settings.profile.name());
        let status = if row.figures.is_some() { "ok" } else { "failed" };
        let mut cells =
            vec![results.campaign.name().into(), results.campaign.simulator.to_string()];
        cells.extend(key_cells(results, run.point, &run.protocol.label));
        cells.extend([profile.into(), run.seed.to_string(), status.into()]);
        cells.extend(figures.iter().map(|figure| row.text(figure).into()));
        cells.extend([run.id.clone(), run.arp.name().into()]);
        cells
    });
    sheet([heading].into_iter().chain(rows))
}

/// A row for each mean, and for each paired difference.
pub fn estimates(results: &Results) -> Result<Vec<u8>> {
    let mut rows =
        vec![heading(&[&key_titles(results), &["minus", "figure", "seeds", "mean", "margin_95"]])];
    let mut add = |point, label: &str, minus: &str, figure: &str, estimate: Option<Estimate>| {
        if let Some(Estimate { mean, margin, samples }) = estimate {
            let margin = margin.map_or(String::new(), |margin| format!("{margin:.4}"));
            let rest =
                [minus.into(), figure.into(), samples.to_string(), format!("{mean:.4}"), margin];
            rows.push([key_cells(results, point, label), rest.into()].concat());
        }
    };
    for figure in METRICS.iter().map(|metric| metric.name) {
        for (point, label) in cells(results) {
            add(point, label, "", figure, results.estimate(point, label, figure));
        }
        for point in 0..results.campaign.points.len() {
            for (label, other) in results.pairs(point) {
                add(point, label, other, figure, results.difference(point, label, other, figure));
            }
        }
    }
    sheet(rows)
}
