//! The figures of all runs, and the statistics over seeds.

use std::collections::BTreeMap;
use std::fmt;

use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::campaign::{Campaign, Run};
use crate::simulator::{Installation, LOG};
use crate::store::{Figures, Store};

pub struct Row<'a> {
    pub run: &'a Run,
    /// None if it failed.
    pub figures: Option<Figures>,
    /// The path of its log in the store.
    pub log: String,
}

impl Row<'_> {
    /// A figure as the simulator wrote it.
    pub fn text(&self, figure: &str) -> &str {
        self.figures
            .iter()
            .flatten()
            .find(|(name, _)| name == figure)
            .map_or("", |(_, value)| value)
    }
}

pub struct Results<'a> {
    pub campaign: &'a Campaign,
    pub installation: &'a Installation,
    pub rows: Vec<Row<'a>>,
    /// The rows of each point and label.
    groups: BTreeMap<(usize, &'a str), Vec<usize>>,
}

impl<'a> Results<'a> {
    pub fn collect(
        campaign: &'a Campaign,
        runs: &'a [Run],
        installation: &'a Installation,
        store: &Store,
    ) -> Self {
        let mut results =
            Self { campaign, installation, rows: Vec::new(), groups: BTreeMap::new() };
        for (index, run) in runs.iter().enumerate() {
            let figures = store.figures(&run.id);
            let log =
                format!("{}/{}/{LOG}", if figures.is_some() { "runs" } else { "failed" }, run.id);
            results.rows.push(Row { run, figures, log });
            results.groups.entry((run.point, &run.protocol.label)).or_default().push(index);
        }
        results
    }

    pub fn failures(&self) -> impl Iterator<Item = &Row<'a>> {
        self.rows.iter().filter(|row| row.figures.is_none())
    }

    /// The labels of the protocols at `point`.
    pub fn labels(&self, point: usize) -> impl Iterator<Item = &'a str> + use<'a> {
        self.campaign.points[point]
            .study
            .entrants
            .iter()
            .map(|entrant| entrant.protocol.label.as_str())
    }

    /// The value under each seed that gave one.
    pub fn values(&self, point: usize, label: &str, figure: &str) -> BTreeMap<usize, f64> {
        let rows =
            self.groups.get(&(point, label)).into_iter().flatten().map(|&index| &self.rows[index]);
        rows.filter_map(|row| Some((row.run.seed, row.text(figure).parse().ok()?))).collect()
    }

    pub fn estimate(&self, point: usize, label: &str, figure: &str) -> Option<Estimate> {
        Estimate::of(&self.values(point, label, figure).into_values().collect::<Vec<_>>())
    }

    /// How much higher a figure is under `label` than under `other`, seed by seed.
    pub fn difference(
        &self,
        point: usize,
        label: &str,
        other: &str,
        figure: &str,
    ) -> Option<Estimate> {
        let theirs = self.values(point, other, figure);
        let pairs = self.values(point, label, figure).into_iter();
        Estimate::of(
            &pairs.filter_map(|(seed, own)| Some(own - theirs.get(&seed)?)).collect::<Vec<_>>(),
        )
    }

    /// Each pair of protocols at `point`, in the order of the scenario.
    pub fn pairs(&self, point: usize) -> Vec<(&'a str, &'a str)> {
        let later =
            |(index, label)| self.labels(point).skip(index + 1).map(move |other| (label, other));
        self.labels(point).enumerate().flat_map(later).collect()
    }
}

/// A mean, with its 95% interval by Student's t.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub mean: f64,
    /// Half the interval's width. One sample gives none.
    pub margin: Option<f64>,
    pub samples: usize,
}

impl Estimate {
    pub fn of(values: &[f64]) -> Option<Self> {
        let count = values.len() as f64;
        let mean = values.iter().sum::<f64>() / count;
        let variance =
            values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0);
        let t =
            StudentsT::new(0.0, 1.0, count - 1.0).ok().map(|student| student.inverse_cdf(0.975));
        let margin = t.map(|t| t * (variance / count).sqrt());
        (!values.is_empty()).then_some(Self { mean, margin, samples: values.len() })
    }

    pub fn excludes_zero(&self) -> bool {
        self.margin.is_some_and(|margin| self.mean.abs() > margin)
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimals = match self.mean.abs().max(self.margin.unwrap_or(0.0)) {
            size if size > 100.0 => 0,
            size if size >= 10.0 || size == 0.0 => 1,
            _ => 2,
        };
        let sign = if f.sign_plus() && self.mean > 0.0 { "+" } else { "" };
        write!(f, "{sign}{:.decimals$}", self.mean)?;
        self.margin.map_or(Ok(()), |margin| write!(f, " \u{b1} {margin:.decimals$}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_is_that_of_students_table() {
        // The standard deviation is 2, and t is 4.303 for two degrees of freedom.
        let estimate = Estimate::of(&[8.0, 10.0, 12.0]).unwrap();
        assert!((estimate.margin.unwrap() - 4.303 * 2.0 / 3f64.sqrt()).abs() < 1e-3);
        assert_eq!(format!("{estimate:+}"), "+10.0 \u{b1} 5.0");
        assert_eq!(Estimate::of(&[3.0]).unwrap().margin, None);
        assert!(Estimate::of(&[]).is_none());
    }
}
