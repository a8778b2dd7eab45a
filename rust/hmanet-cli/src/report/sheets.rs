//! The CSV files.

use anyhow::Result;
use hmanet_experiment::meter::METRICS;
use hmanet_experiment::scenario::in_base_units;

use super::Report;
use super::run_table::RunTable;
use crate::comparison::Comparison;
use crate::doubts;
use crate::layout::Run;
use crate::results::Results;
use crate::statistics::Estimate;
use crate::store::Store;

/// What stands for nothing in a column that rows are grouped by. pandas and R would take a blank cell for
/// a missing value, and drop its row.
const NONE: &str = "none";

fn filled(cell: &str) -> String {
    if cell.is_empty() { NONE } else { cell }.into()
}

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
        Self::without(results, &[])
    }

    fn without(results: &Results, axes: &[usize]) -> Self {
        let points = &results.layout.points;
        let mut keys = Self { titles: Vec::new(), cells: vec![Vec::new(); points.len()] };
        for (axis, path) in
            results.layout.axes.iter().enumerate().filter(|it| !axes.contains(&it.0))
        {
            let numbers: Vec<_> = points.iter().map(|it| in_base_units(path, &it[axis])).collect();
            let has_sides = results.layout.has_sides(axis);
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
                cells.push(filled(&point[axis]));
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

    /// The headings of the columns that say what a run is.
    fn run_titles(&self) -> Vec<&str> {
        [&["scenario", "simulator"], &self.titles()[..], &["profile", "seed"]].concat()
    }

    fn of_run(&self, results: &Results, run: &Run) -> Vec<String> {
        let first = vec![results.layout.name.clone(), run.simulator.clone()];
        [first, self.of(run.point, &run.label), vec![filled(&run.profile), run.seed.to_string()]]
            .concat()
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
    let heading =
        heading(&[&keys.run_titles(), &["status"], &figures, &["run", "arp", "build", "doubts"]]);
    let rows = results.rows.iter().map(|row| {
        let run = &row.run;
        let status = if row.finished.is_some() { "ok" } else { "failed" };
        let mut cells = keys.of_run(results, run);
        cells.push(status.into());
        cells.extend(figures.iter().map(|figure| row.text(figure).into()));
        let build = row.finished.as_ref().map_or("", |it| &it.build.digest);
        cells.extend([&run.id, &run.arp, build, &doubts::words(row)].map(filled));
        cells
    });
    sheet([heading].into_iter().chain(rows))
}

/// A row for each mean, and for each paired difference.
pub fn estimates(results: &Results) -> Result<Vec<u8>> {
    let keys = Keys::new(results);
    let mut rows = vec![heading(&[
        &keys.titles(),
        &["minus", "figure", "seeds", "mean", "margin_95", "kind"],
    ])];
    let mut add = |point, label: &str, minus: &str, figure: &str, estimate: Option<Estimate>| {
        if let Some(estimate) = estimate {
            let kind = if minus.is_empty() { "mean" } else { "difference" };
            let about = vec![minus.into(), figure.into()];
            rows.push(
                [keys.of(point, label), about, numbers(estimate), vec![kind.into()]].concat(),
            );
        }
    };
    for figure in METRICS.iter().map(|metric| metric.name) {
        for point in 0..results.layout.points.len() {
            for label in results.labels(point) {
                add(point, label, "", figure, results.estimate(point, label, figure));
            }
        }
        for point in 0..results.layout.points.len() {
            for (label, other) in results.pairs(point) {
                add(
                    point,
                    label,
                    other,
                    figure,
                    results.difference((point, label), (point, other), figure),
                );
            }
        }
    }
    sheet(rows)
}

fn numbers(Estimate { mean, margin, samples }: Estimate) -> Vec<String> {
    let margin = margin.map_or(String::new(), |margin| format!("{margin:.4}"));
    vec![samples.to_string(), format!("{mean:.4}"), margin]
}

/// A row for each test of a paired difference, also between the variants of a protocol.
pub fn comparisons(report: &Report) -> Result<Vec<u8>> {
    let axes = &report.results.layout.axes;
    let keys = Keys::without(report.results, &report.lineup.parameters);
    let tests = ["figure", "seeds", "mean", "margin_95", "p", "p_holm", "verdict"];
    let mut rows = vec![heading(&[&keys.titles(), &["variant", "minus", "minus_variant"], &tests])];
    for figure in METRICS.iter().map(|metric| metric.name) {
        for (it, comparison) in report.matches.all.iter().zip(report.matches.compare(figure)) {
            let Some(Comparison { difference, p_values, verdict }) = comparison else { continue };
            let [own, other] = it.pair.map(|own| {
                let values =
                    own.variant.iter().map(|&(axis, text)| format!("{}={text}", axes[axis]));
                filled(&values.collect::<Vec<_>>().join("; "))
            });
            let mut row = keys.of(it.pair[0].point, it.pair[0].label);
            row.extend([own, it.pair[1].label.into(), other, figure.into()]);
            row.extend(numbers(difference));
            row.extend(
                p_values.map_or_else(Default::default, |all| all.map(|p| format!("{p:.4e}"))),
            );
            row.push(verdict.word().into());
            rows.push(row);
        }
    }
    sheet(rows)
}

/// The rows of each run's `file`, behind the columns that say what the run is. None if no run has one. It
/// adds to `warnings` what it lacks.
pub fn joined(
    results: &Results,
    file: &str,
    store: &Store,
    warnings: &mut Vec<String>,
) -> Result<Option<Vec<u8>>> {
    let finished = || results.rows.iter().filter(|row| row.finished.is_some()).map(|row| &row.run);
    // Builds may differ in their columns. The tables are read twice, since together they may be large.
    let (mut columns, mut lacking) = (Vec::<String>::new(), 0);
    for run in finished() {
        match RunTable::read(store, &run.id, file) {
            Ok(Some(table)) => table.heading.iter().for_each(|name| {
                columns.extend((!columns.iter().any(|it| it == name)).then(|| name.into()));
            }),
            Ok(None) => lacking += 1,
            Err(warning) => warnings.extend((!warnings.contains(&warning)).then_some(warning)),
        }
    }
    if columns.is_empty() {
        return Ok(None);
    }
    warnings.extend((lacking > 0).then(|| {
        format!(
            "tables/{file} lacks {lacking} of the {} runs, which have no {file}",
            finished().count()
        )
    }));
    let (keys, columns) = (Keys::new(results), Vec::from_iter(columns.iter().map(String::as_str)));
    let tables =
        finished().filter_map(|run| Some((run, RunTable::read(store, &run.id, file).ok()??)));
    let rows = tables.flat_map(|(run, table)| {
        let front = [keys.of_run(results, run), vec![run.id.clone()]].concat();
        let places: Vec<_> = columns.iter().map(|name| table.column(name)).collect();
        table.rows.into_iter().map(move |row| {
            let cells = places.iter().map(|place| place.map_or("", |it| &row[it]).into());
            front.iter().cloned().chain(cells).collect()
        })
    });
    sheet([heading(&[&keys.run_titles(), &["run"], &columns])].into_iter().chain(rows)).map(Some)
}
