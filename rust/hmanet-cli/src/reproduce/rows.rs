//! The measurements that a report is made from, and their file.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, ensure};

use super::paper::Metric;

pub const FILE: &str = "rows.csv";
pub const CPU: &str = "cpu_s";
const KEYS: [&str; 6] = ["experiment", "simulator", "arm", "x", "seed", "made_by"];

/// One arm of an experiment, at one point and in one simulator.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cell {
    pub experiment: String,
    pub simulator: String,
    pub arm: String,
    x: String,
}

impl Cell {
    pub fn new(experiment: &str, simulator: &str, arm: &str, x: f64) -> Self {
        let [experiment, simulator, arm] = [experiment, simulator, arm].map(String::from);
        Self { experiment, simulator, arm, x: x.to_string() }
    }

    pub fn x(&self) -> f64 {
        self.x.parse().expect("it was written from a number")
    }
}

/// One run.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// The releases of hmanet and of the simulator.
    pub made_by: String,
    /// Those that are not blank.
    pub columns: BTreeMap<String, f64>,
}

/// By cell and seed.
#[derive(Debug, Default, PartialEq)]
pub struct Rows(pub BTreeMap<Cell, BTreeMap<usize, Row>>);

impl Rows {
    pub fn add(&mut self, cell: Cell, seed: usize, row: Row) {
        self.0.entry(cell).or_default().insert(seed, row);
    }

    pub fn all(&self) -> impl Iterator<Item = &Row> {
        self.0.values().flat_map(BTreeMap::values)
    }

    pub fn seeds(&self, cell: &Cell) -> usize {
        self.0.get(cell).map_or(0, BTreeMap::len)
    }

    /// The value under each seed that gave one.
    pub fn values(&self, cell: &Cell, metric: &Metric) -> BTreeMap<usize, f64> {
        let rows = self.0.get(cell).into_iter().flatten();
        rows.filter_map(|(&seed, row)| Some((seed, metric.of(&row.columns)?))).collect()
    }

    /// The points at which `experiment` has runs, in order.
    pub fn points(&self, experiment: &str) -> Vec<f64> {
        let cells = self.0.keys().filter(|cell| cell.experiment == experiment);
        let mut points: Vec<f64> = cells.map(Cell::x).collect();
        points.sort_by(f64::total_cmp);
        points.dedup();
        points
    }

    pub fn has_simulator(&self, simulator: &str) -> bool {
        self.0.keys().any(|cell| cell.simulator == simulator)
    }

    /// The CPU time of the runs of `cell`.
    pub fn cpu_of(&self, cell: &Cell) -> f64 {
        self.0.get(cell).into_iter().flatten().filter_map(|(_, row)| row.columns.get(CPU)).sum()
    }

    pub fn cpu(&self) -> f64 {
        self.0.keys().map(|cell| self.cpu_of(cell)).sum()
    }

    pub fn to_csv(&self) -> Result<Vec<u8>> {
        let names: BTreeSet<&String> = self.all().flat_map(|row| row.columns.keys()).collect();
        let mut sheet = csv::Writer::from_writer(Vec::new());
        sheet.write_record(KEYS.into_iter().chain(names.iter().map(|name| name.as_str())))?;
        for (cell, rows) in &self.0 {
            for (seed, Row { made_by, columns }) in rows {
                let Cell { experiment, simulator, arm, x } = cell;
                let keys = [experiment, simulator, arm, x, &seed.to_string(), made_by];
                let value = |&name| columns.get(name).map_or(String::new(), f64::to_string);
                sheet.write_record(keys.into_iter().cloned().chain(names.iter().map(value)))?;
            }
        }
        Ok(sheet.into_inner()?)
    }

    pub fn from_csv(text: &str) -> Result<Self> {
        let mut sheet = csv::Reader::from_reader(text.as_bytes());
        let heading = sheet.headers()?.clone();
        ensure!(
            heading.iter().take(KEYS.len()).eq(KEYS),
            "its first line does not begin with {}",
            KEYS.join(",")
        );
        let mut rows = Self::default();
        for record in sheet.records() {
            let record = record?;
            let line = record.position().map_or(0, csv::Position::line);
            let number = |text: &str| {
                let number = text.parse().ok().filter(|it: &f64| it.is_finite());
                number.with_context(|| format!("line {line} has '{text}' in place of a number"))
            };
            let filled = heading.iter().zip(&record).skip(KEYS.len()).filter(|it| !it.1.is_empty());
            let columns = filled.map(|(name, text)| Ok((name.into(), number(text)?)));
            let row = Row { made_by: record[5].into(), columns: columns.collect::<Result<_>>()? };
            let cell = Cell::new(&record[0], &record[1], &record[2], number(&record[3])?);
            rows.add(cell, number(&record[4])? as usize, row);
        }
        Ok(rows)
    }
}
