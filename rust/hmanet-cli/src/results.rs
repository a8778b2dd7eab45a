//! The figures of all runs, and the statistics over seeds.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::layout::{Layout, Run};
use crate::simulator::LOG;
use crate::store::{Build, Finished, Store};

pub struct Row {
    pub run: Run,
    /// None if it failed.
    pub finished: Option<Finished>,
    /// The path of its log in the store.
    pub log: String,
}

impl Row {
    /// A figure as the simulator wrote it.
    pub fn text(&self, figure: &str) -> &str {
        let mut figures = self.finished.iter().flat_map(|it| &it.figures);
        figures.find(|(name, _)| name == figure).map_or("", |(_, value)| value)
    }
}

pub struct Results {
    pub layout: Layout,
    pub rows: Vec<Row>,
    /// For each point, its labels in order, each with its rows.
    groups: Vec<Vec<(String, Vec<usize>)>>,
}

impl Results {
    pub fn collect(layout: Layout, store: &Store) -> Self {
        let (mut rows, mut groups) = (Vec::new(), vec![Vec::new(); layout.points.len()]);
        for (index, run) in layout.runs.iter().enumerate() {
            let finished = store.finished(&run.id).ok();
            let has_failed = finished.is_none() && store.has_failed(&run.id);
            let log = format!("{}/{}/{LOG}", if has_failed { "failed" } else { "runs" }, run.id);
            rows.push(Row { run: run.clone(), finished, log });
            let labels: &mut Vec<(String, Vec<usize>)> = &mut groups[run.point];
            match labels.iter_mut().find(|(label, _)| *label == run.label) {
                Some((_, rows)) => rows.push(index),
                None => labels.push((run.label.clone(), vec![index])),
            }
        }
        Self { layout, rows, groups }
    }

    pub fn failures(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(|row| row.finished.is_none())
    }

    /// What the runs were made with.
    pub fn builds(&self) -> BTreeSet<&Build> {
        self.rows.iter().filter_map(|row| Some(&row.finished.as_ref()?.build)).collect()
    }

    /// The labels of the protocols at `point`.
    pub fn labels(&self, point: usize) -> impl Iterator<Item = &str> {
        self.groups[point].iter().map(|(label, _)| label.as_str())
    }

    /// The value under each seed that gave one.
    pub fn values(&self, point: usize, label: &str, figure: &str) -> BTreeMap<usize, f64> {
        let own = self.groups[point].iter().filter(|(other, _)| other == label);
        let rows = own.flat_map(|(_, rows)| rows).map(|&index| &self.rows[index]);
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
    pub fn pairs(&self, point: usize) -> Vec<(&str, &str)> {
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
