//! Which runs a report is of, and where each stands in it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::precision::Outcome;
use crate::report::{RUNS, as_typed};
use crate::store::{Store, is_id};

/// That of the folder's report.
const FILE: &str = ".hmanet/layout.json";

/// One simulation.
#[derive(Clone, Serialize, Deserialize)]
pub struct Run {
    /// A digest of all that decides its result, which names it in the store.
    pub id: String,
    pub point: usize,
    pub label: String,
    /// Whether the scenario wrote that, and did not leave it to the protocol's name.
    #[serde(default)]
    pub is_labelled: bool,
    /// The protocol's name, if it is known.
    pub protocol: String,
    /// Empty for a protocol that has none.
    pub profile: String,
    pub seed: usize,
    pub arp: String,
    pub simulator: String,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Layout {
    pub name: String,
    /// The paths of the keys that differ between runs.
    pub axes: Vec<String>,
    /// Combinations of their values.
    pub points: Vec<Vec<String>>,
    /// One that serves several points or labels stands for each.
    pub runs: Vec<Run>,
    pub warnings: Vec<String>,
    /// Which stored runs are not among them.
    #[serde(skip)]
    pub left_out: Option<String>,
    /// The file that repeats the campaign, if the runs are of one.
    pub scenario: Option<String>,
    /// If not, the keys that all of them have alike.
    pub shared_keys: Vec<(String, String)>,
    pub has_bulk: bool,
    /// The ids of those that had no figures when the report was written.
    pub failed: BTreeSet<String>,
    /// What has come of `--precision`.
    #[serde(default)]
    pub precision: Vec<Outcome>,
}

impl Layout {
    /// That of the report in `store`, if there is one.
    pub fn of(store: &Store) -> Option<Self> {
        let saved = fs::read(store.path(FILE)).ok().and_then(|it| serde_json::from_slice(&it).ok());
        saved.or_else(|| Self::of_sheet(store)).filter(|it: &Self| {
            it.runs.iter().all(|run| run.point < it.points.len() && is_id(&run.id))
                && it.points.iter().all(|values| values.len() == it.axes.len())
        })
    }

    pub fn save(&self, store: &Store) -> Result<()> {
        store.write(FILE, serde_json::to_vec(self)?)
    }

    /// A folder of format 1 has it only in `results.csv`, whose last column is `run`.
    fn of_sheet(store: &Store) -> Option<Self> {
        let mut sheet = csv::Reader::from_path(store.path(RUNS)).ok()?;
        let heading: Vec<String> = sheet.headers().ok()?.iter().map(as_typed).collect();
        let label = heading.iter().position(|name| name == "profile")?.checked_sub(1)?;
        if heading[0] != "scenario"
            || heading.last()? != "run"
            || heading.get(label + 3)? != "status"
        {
            return None;
        }
        let mut layout = Self { axes: heading.get(2..label)?.into(), ..Self::default() };
        let mut points = BTreeMap::new();
        for record in sheet.records() {
            let cells: Vec<String> = record.ok()?.iter().map(as_typed).collect();
            let id = cells.last()?.clone();
            layout.failed.extend((cells[label + 3] != "ok").then(|| id.clone()));
            layout.name.clone_from(&cells[0]);
            let point = layout.point(&mut points, cells[2..label].into());
            layout.runs.push(Run {
                id,
                point,
                label: cells[label].clone(),
                is_labelled: false,
                protocol: String::new(),
                profile: cells[label + 1].clone(),
                seed: cells[label + 2].parse().ok()?,
                arp: "stock".into(),
                simulator: cells[1].clone(),
            });
        }
        Some(layout)
    }

    /// The index of the point with these `values`, which is added unless it is `known`.
    fn point(&mut self, known: &mut BTreeMap<Vec<String>, usize>, values: Vec<String>) -> usize {
        *known.entry(values).or_insert_with_key(|values| {
            self.points.push(values.clone());
            self.points.len() - 1
        })
    }

    /// Adds an axis called `path` along which each run has a `value`, unless those are all the same.
    pub fn split(&mut self, path: &str, value: impl Fn(&Run) -> String) {
        if self.runs.iter().map(&value).collect::<BTreeSet<_>>().len() < 2 {
            return;
        }
        let (old, mut runs) = (std::mem::take(&mut self.points), std::mem::take(&mut self.runs));
        let mut known = BTreeMap::new();
        for run in &mut runs {
            run.point = self.point(&mut known, [&old[run.point][..], &[value(run)]].concat());
        }
        runs.sort_by_key(|run| run.point);
        self.runs = runs;
        self.axes.push(path.into());
    }

    /// Whether the values of `axis` are the sides of a rectangle, and not the ends of a range.
    pub fn has_sides(&self, axis: usize) -> bool {
        ["area", "blocks"].iter().any(|key| self.axes[axis].to_lowercase().ends_with(key))
    }

    /// What people call `run`.
    pub fn title(&self, run: &Run) -> String {
        [&[run.label.clone(), format!("seed {}", run.seed)], &self.points[run.point][..]]
            .concat()
            .join(", ")
    }

    pub fn ids(&self) -> BTreeSet<&str> {
        self.runs.iter().map(|run| run.id.as_str()).collect()
    }
}

/// Such as "1 run" or "3 runs".
pub fn counted(count: usize, what: &str) -> String {
    format!("{count} {what}{}", if count == 1 { "" } else { "s" })
}

/// `seeds` with each stretch as its two ends.
pub fn spans(seeds: &BTreeSet<usize>) -> String {
    let seeds: Vec<usize> = seeds.iter().copied().collect();
    let span = |part: &[usize]| match part {
        [first, .., last] => format!("{first} to {last}"),
        _ => part[0].to_string(),
    };
    seeds.chunk_by(|a, b| a + 1 == *b).map(span).collect::<Vec<_>>().join(", ")
}

/// How runs with these `kinds` of ARP resolve addresses, in words.
pub fn arp_in_words<'a>(mut kinds: impl Iterator<Item = &'a str> + Clone) -> &'static str {
    match (kinds.clone().any(|kind| kind == "stock"), kinds.all(|kind| kind == "stock")) {
        (false, _) => "permanent entries, so no protocol pays for address resolution",
        (true, true) => "the simulator's stock ARP, which hmanet's protocols bypass",
        (true, false) => "stock in some runs and permanent entries in others; see results.csv",
    }
}
