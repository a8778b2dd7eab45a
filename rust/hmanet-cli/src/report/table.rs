//! A table of means or of paired differences, as the page, LaTeX and the terminal all show it.

use std::fmt;

use super::Report;
use crate::lineup::{Contender, Setting};
use crate::results::Results;
use crate::statistics::Estimate;

/// An estimate, and how many seeds could have given it a value.
#[derive(Clone, Copy)]
pub struct Mean {
    pub estimate: Estimate,
    pub seeds: usize,
}

/// Every run that has finished has this figure.
const ALWAYS: &str = "sent";

impl Mean {
    pub fn of(results: &Results, own: &Contender, metric: &str) -> Option<Self> {
        Self::by(|figure| results.estimate(own.point, own.label, figure), metric)
    }

    /// Of the first less the second.
    pub fn between(results: &Results, [a, b]: [&Contender; 2], metric: &str) -> Option<Self> {
        Self::by(
            |figure| results.difference((a.point, a.label), (b.point, b.label), figure),
            metric,
        )
    }

    fn by(estimate: impl Fn(&str) -> Option<Estimate>, metric: &str) -> Option<Self> {
        Some(Self { estimate: estimate(metric)?, seeds: estimate(ALWAYS)?.samples })
    }

    pub fn is_partial(&self) -> bool {
        self.estimate.samples < self.seeds
    }

    /// What stands beside it if only some seeds gave a value.
    pub fn remark(&self) -> Option<String> {
        self.is_partial().then(|| format!("({} of {} seeds)", self.estimate.samples, self.seeds))
    }
}

impl fmt::Display for Mean {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.estimate, f)?;
        self.remark().map_or(Ok(()), |remark| write!(f, " {remark}"))
    }
}

#[derive(Clone, Copy)]
pub struct Cell {
    pub mean: Mean,
    pub is_significant: bool,
}

pub struct Column {
    pub metric: &'static str,
    pub title: String,
    /// One for each row.
    pub cells: Vec<Option<Cell>>,
}

pub struct Table {
    /// The headings of the columns that say what a row is about. The last is the protocol's.
    pub key_titles: Vec<String>,
    /// The cells of those, for each row.
    pub keys: Vec<Vec<String>>,
    /// Those with no value at all are left out.
    pub columns: Vec<Column>,
    pub has_signs: bool,
}

impl Table {
    pub fn of_means(report: &Report, metrics: &[&'static str]) -> Self {
        let settings = report.lineup.settings.iter();
        let rows: Vec<_> =
            settings.flat_map(|it| it.contenders.iter().map(move |own| (it, own))).collect();
        let cells = |metric: &str| {
            let means = rows.iter().map(|(_, own)| Mean::of(report.results, own, metric));
            means.map(|mean| Some(Cell { mean: mean?, is_significant: false })).collect()
        };
        let keys = rows.iter().map(|&(setting, own)| (setting, report.names.contender(own)));
        Self::new(report, keys, metrics, cells)
    }

    pub fn of_differences(report: &Report, metrics: &[&'static str]) -> Self {
        let matches = &report.matches.all;
        let cells = |metric: &str| {
            let compared = matches.iter().zip(report.matches.compare(metric));
            let cells = compared.map(|(it, comparison)| {
                let mean = Mean::between(report.results, it.pair, metric)?;
                Some(Cell { mean, is_significant: comparison?.verdict.is_significant() })
            });
            cells.collect()
        };
        let keys = matches.iter().map(|it| {
            (it.setting, it.pair.map(|own| report.names.contender(own)).join(" \u{2212} "))
        });
        Self { has_signs: true, ..Self::new(report, keys, metrics, cells) }
    }

    fn new<'a>(
        report: &Report,
        rows: impl Iterator<Item = (&'a Setting<'a>, String)>,
        metrics: &[&'static str],
        cells: impl Fn(&str) -> Vec<Option<Cell>>,
    ) -> Self {
        let names = &report.names;
        let axes = report.lineup.settings[0].values.iter();
        let keys = rows.map(|(setting, who)| {
            setting.values.iter().map(|&value| names.value(value)).chain([who]).collect()
        });
        let columns = metrics.iter().map(|&metric| Column {
            metric,
            title: names.metric(metric),
            cells: cells(metric),
        });
        Self {
            key_titles: axes.map(|it| names.key(it.0)).chain(["Protocol".into()]).collect(),
            keys: keys.collect(),
            columns: columns.filter(|column| column.cells.iter().any(Option::is_some)).collect(),
            has_signs: false,
        }
    }

    /// The estimate in `cell`, without its remark.
    pub fn number(&self, cell: &Cell) -> String {
        let estimate = cell.mean.estimate;
        if self.has_signs { format!("{estimate:+}") } else { estimate.to_string() }
    }

    /// Whether `row` is of another setting than the row `before` it.
    pub fn begins_setting(&self, row: usize, before: Option<usize>) -> bool {
        let setting = |row: usize| &self.keys[row][..self.key_titles.len() - 1];
        before.is_none_or(|before| setting(before) != setting(row))
    }
}

/// `title` in lines of at most so many letters, as far as its words allow. A unit in brackets is one word.
pub fn heading_lines(title: &str, most: usize) -> Vec<String> {
    let (name, unit) = title.rfind(" (").map_or((title, ""), |at| title.split_at(at));
    let unit = if unit.len() <= most + 4 { vec![unit.trim()] } else { unit.split(' ').collect() };
    let mut lines: Vec<String> = Vec::new();
    for word in name.split(' ').chain(unit).filter(|word| !word.is_empty()) {
        match lines.last_mut().filter(|line| line.chars().count() + word.chars().count() < most) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.into()),
        }
    }
    lines
}
