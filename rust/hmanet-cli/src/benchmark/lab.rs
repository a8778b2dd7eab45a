//! Runs the benchmarks' campaigns. They share one store, so no run is done twice.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::Args;
use hmanet_experiment::scenario::Simulator;

use crate::campaign::{Campaign, Choices};
use crate::local;
use crate::progress::Progress;
use crate::results::Results;
use crate::simulator::{Installation, Limits};
use crate::statistics::Estimate;
use crate::store::Store;

/// A protocol with its settings.
#[derive(Clone)]
pub struct Entrant {
    pub label: String,
    pub protocol: &'static str,
    /// The other lines of its table in a scenario.
    pub keys: String,
}

/// One of the scenarios in `examples/scenarios/`, and how it is run.
#[derive(Clone, Copy)]
pub struct Course {
    pub name: &'static str,
    pub seeds: usize,
    pub simulator: Simulator,
    /// As for `--set`.
    pub changes: &'static [&'static str],
}

/// The rows to measure. The others keep the figures that the page has.
#[derive(Args, Clone)]
pub struct Selection {
    /// Measure only in these scenarios
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    scenarios: Vec<String>,
    /// Measure only these protocols, by their names or their labels in the tables
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    protocols: Vec<String>,
}

/// The runs of one course, if any were selected.
pub struct Sheet(Option<Results>);

impl Sheet {
    pub fn get(&self, entrant: &Entrant, figure: &str) -> Option<Estimate> {
        self.0.as_ref()?.estimate(0, &label(entrant), figure)
    }

    /// How much higher a figure is for `entrant` than for `other`, seed by seed.
    pub fn difference(&self, entrant: &Entrant, other: &Entrant, figure: &str) -> Option<Estimate> {
        self.0.as_ref()?.difference((0, &label(entrant)), (0, &label(other)), figure)
    }
}

/// The prefix keeps it apart from the scenario's own protocols.
fn label(entrant: &Entrant) -> String {
    format!("benchmark of {}", entrant.label)
}

pub struct Lab {
    pub source: PathBuf,
    store: Store,
    selection: Selection,
}

impl Lab {
    pub fn open(source: &Path, out: &Path, selection: &Selection) -> Result<Self> {
        Ok(Self { source: source.into(), store: Store::open(out)?, selection: selection.clone() })
    }

    pub fn is_selected(&self, course: Course, entrant: &Entrant) -> bool {
        let has = |names: &[String], name| names.is_empty() || names.iter().any(|it| it == name);
        has(&self.selection.scenarios, course.name)
            && [entrant.protocol, &entrant.label]
                .into_iter()
                .any(|it| has(&self.selection.protocols, it))
    }

    /// Runs those of `entrants` that are selected.
    pub fn measure(&self, course: Course, entrants: &[Entrant]) -> Result<Sheet> {
        let entrants: Vec<&Entrant> =
            entrants.iter().filter(|entrant| self.is_selected(course, entrant)).collect();
        if entrants.is_empty() {
            return Ok(Sheet(None));
        }
        let name = format!("{}.toml", course.name);
        let scenario = self.source.join("examples/scenarios").join(&name);
        let mut text = fs::read_to_string(&scenario)
            .with_context(|| format!("cannot read {}", scenario.display()))?;
        for entrant in &entrants {
            let (label, Entrant { protocol, keys, .. }) = (label(entrant), entrant);
            write!(text, "\n[[protocol]]\nlabel = \"{label}\"\nname = \"{protocol}\"\n{keys}\n")?;
        }
        self.store.write(&name, text)?;

        let campaign = Campaign::open(&Choices {
            file: self.store.path(&name),
            simulator: course.simulator,
            protocols: entrants.iter().copied().map(label).collect(),
            seeds: Some(course.seeds.to_string()),
            set: course.changes.iter().map(|&change| change.into()).collect(),
        })?;
        let installation = Installation::find(course.simulator, Limits::default())?;
        let layout = campaign.prepare(&installation, &self.store)?.layout;
        let pending = self.store.pending(&layout)?;
        eprintln!("{}: {}; {} to do", course.name, campaign.size(), pending.len());
        let progress = Progress::new(&layout, pending.len());
        local::run(&self.store, &installation, &pending, None, &progress)?;
        progress.finish();

        let results = Results::collect(layout, &self.store);
        if let Some(row) = results.failures().next() {
            bail!(
                "{} failed; see {}",
                results.layout.title(&row.run),
                self.store.path(&row.log).display()
            );
        }
        Ok(Sheet(Some(results)))
    }
}
