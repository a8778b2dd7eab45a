//! The figures of all runs, and the statistics over seeds.

use std::collections::{BTreeMap, BTreeSet};

use crate::layout::{Layout, Run};
use crate::simulator::LOG;
use crate::statistics::Estimate;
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

    pub fn number(&self, figure: &str) -> Option<f64> {
        self.text(figure).parse().ok()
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

    pub fn rows_of(&self, point: usize, label: &str) -> impl Iterator<Item = &Row> {
        let own = self.groups[point].iter().filter(move |(other, _)| other == label);
        own.flat_map(|(_, rows)| rows).map(|&index| &self.rows[index])
    }

    /// The value under each seed that gave one.
    pub fn values(&self, point: usize, label: &str, figure: &str) -> BTreeMap<usize, f64> {
        let rows = self.rows_of(point, label);
        rows.filter_map(|row| Some((row.run.seed, row.number(figure)?))).collect()
    }

    pub fn estimate(&self, point: usize, label: &str, figure: &str) -> Option<Estimate> {
        Estimate::of(&self.values(point, label, figure).into_values().collect::<Vec<_>>())
    }

    /// How much higher a figure is for one point and label than for another, seed by seed.
    pub fn difference(
        &self,
        (point, label): (usize, &str),
        other: (usize, &str),
        figure: &str,
    ) -> Option<Estimate> {
        let theirs = self.values(other.0, other.1, figure);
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
