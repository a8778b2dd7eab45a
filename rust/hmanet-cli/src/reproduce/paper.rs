//! A paper's experiments, figures and claims, as the files under `papers/` declare them.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result, bail};
use hmanet_experiment::meter::METRICS;
use hmanet_experiment::text::fold;
use serde::Deserialize;
use serde_json::Value;
use toml::de::{DeTable, DeValue};

pub const FILES: [(&str, &str); 5] = [
    ("chra", include_str!("../../papers/chra.toml")),
    ("bchp", include_str!("../../papers/bchp.toml")),
    ("htvr", include_str!("../../papers/htvr.toml")),
    ("str", include_str!("../../papers/str.toml")),
    ("atr", include_str!("../../papers/atr.toml")),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Size {
    Quick,
    Usual,
    Full,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Paper {
    #[serde(skip)]
    pub name: String,
    pub title: String,
    /// As `--simulator` names them.
    pub simulators: Vec<String>,
    /// The seeds of `--full`.
    pub full_seeds: usize,
    #[serde(default, rename = "metric")]
    metrics: BTreeMap<String, Metric>,
    #[serde(rename = "experiment")]
    pub experiments: Vec<Experiment>,
    #[serde(rename = "figure")]
    pub figures: Vec<Figure>,
    #[serde(rename = "claim")]
    pub claims: Vec<Claim>,
}

/// A weighted sum of a run's columns, perhaps divided by another.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Metric {
    pub title: String,
    /// The first column must have a value. The others count as zero where they are blank.
    pub sum: Vec<(String, f64)>,
    pub per: Option<String>,
}

/// Runs of several arms, at each value of one variable.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Experiment {
    pub name: String,
    pub about: String,
    /// One of the bundled scenarios. Without one, the runs are of the program `htvr-grid`.
    pub scenario: Option<String>,
    /// As for `--set`, or that program's flags. In these `{}` stands for the variable.
    #[serde(default)]
    pub set: Vec<String>,
    #[serde(default)]
    pub x_title: String,
    #[serde(default = "one_point")]
    pub x: Vec<f64>,
    /// What `{}` stands for at each of `x`, if that is not the value itself.
    #[serde(default)]
    pub x_means: Vec<String>,
    pub arms: Vec<Arm>,
    #[serde(default)]
    pub quick: Resize,
    pub full: Resize,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Arm {
    pub name: String,
    /// A protocol's name, or a label in the scenario.
    #[serde(default)]
    pub protocol: String,
    #[serde(default)]
    pub set: Vec<String>,
}

/// How another size differs from the usual one.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Resize {
    pub x: Option<Vec<f64>>,
    pub set: Vec<String>,
    /// The CPU time of a typical run, from which the cost of `--full` is estimated.
    pub cpu_s: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Figure {
    /// The paper's own.
    pub number: String,
    /// The title of the y axis, if that is not the metric's.
    pub y_title: Option<String>,
    /// Each gets a plot.
    pub experiments: Vec<String>,
    /// With this, each arm is a series.
    pub metric: Option<String>,
    /// Or else the label, arm and metric of each.
    #[serde(default)]
    pub series: Vec<[String; 3]>,
    #[serde(default)]
    pub log: bool,
}

/// What the paper says of one quantity. It has a value under each seed: the sum of `metric` over the
/// arms `of`, less that over the arms `minus`, as a mean over the points `at`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Claim {
    pub says: String,
    /// It is tested in each.
    pub experiments: Vec<String>,
    pub metric: String,
    pub of: Vec<String>,
    #[serde(default)]
    pub minus: Vec<String>,
    /// All points, if there are none here.
    #[serde(default)]
    pub at: Vec<f64>,
    /// Whether each of those is tested by itself.
    #[serde(default)]
    pub each: bool,
    /// Whether the value is instead the rise of the least-squares line from the first to the last.
    #[serde(default)]
    pub trend: bool,
    /// Whether it is a percentage of the mean of `minus`, or without that of `of`.
    #[serde(default)]
    pub relative: bool,
    /// The claim is that the true value lies between these. With neither, it only gives a number.
    pub above: Option<f64>,
    pub below: Option<f64>,
    /// The paper's number, or with `each` one for each point.
    #[serde(default)]
    pub printed: Vec<String>,
}

fn one_point() -> Vec<f64> {
    vec![0.0]
}

/// The TOML crate is built without serde, as the simulators' modules have it.
fn as_json(value: &DeValue) -> Result<Value> {
    Ok(match value {
        DeValue::String(text) => text.as_ref().into(),
        DeValue::Integer(number) => number.as_str().parse::<i64>()?.into(),
        DeValue::Float(number) => number.as_str().parse::<f64>()?.into(),
        DeValue::Boolean(flag) => (*flag).into(),
        DeValue::Array(all) => all.iter().map(|it| as_json(it.get_ref())).collect::<Result<_>>()?,
        DeValue::Table(table) => {
            let entries = table.iter().map(|(key, value)| (key.get_ref(), value.get_ref()));
            entries.map(|(key, it)| Ok((key.to_string(), as_json(it)?))).collect::<Result<_>>()?
        }
        DeValue::Datetime(_) => bail!("no key takes a date"),
    })
}

impl Paper {
    pub fn named(name: &str) -> Result<Self> {
        let names = FILES.map(|(name, _)| name).join(", ");
        let file = FILES.iter().find(|(known, _)| *known == fold(name));
        let (name, text) =
            file.with_context(|| format!("there is no paper '{name}'; the papers are {names}"))?;
        Self::parse(name, text)
    }

    pub fn parse(name: &str, text: &str) -> Result<Self> {
        let table = DeValue::Table(DeTable::parse(text)?.into_inner());
        Ok(Self { name: name.into(), ..serde_json::from_value(as_json(&table)?)? })
    }

    pub fn experiment(&self, name: &str) -> &Experiment {
        self.experiments.iter().find(|it| it.name == name).expect("a test checks the papers' names")
    }

    /// One of the paper's own, or else a column of the runs.
    pub fn metric(&self, name: &str) -> Metric {
        self.metrics.get(name).cloned().unwrap_or_else(|| {
            let title = METRICS.iter().find(|it| it.name == name).map_or(name, |it| it.title);
            Metric { title: title.into(), sum: vec![(name.into(), 1.0)], per: None }
        })
    }

    /// The columns that its figures and claims need.
    pub fn columns(&self) -> BTreeSet<String> {
        let plotted = self.figures.iter().flat_map(|figure| {
            figure.metric.iter().chain(figure.series.iter().map(|[.., metric]| metric))
        });
        let metrics = plotted.chain(self.claims.iter().map(|claim| &claim.metric));
        let columns = |it: Metric| it.sum.into_iter().map(|(column, _)| column).chain(it.per);
        metrics.flat_map(|name| columns(self.metric(name))).collect()
    }
}

impl Experiment {
    fn resize(&self, size: Size) -> Option<&Resize> {
        match size {
            Size::Quick => Some(&self.quick),
            Size::Usual => None,
            Size::Full => Some(&self.full),
        }
    }

    pub fn points(&self, size: Size) -> &[f64] {
        self.resize(size).and_then(|it| it.x.as_ref()).unwrap_or(&self.x)
    }

    pub fn arm(&self, name: &str) -> &Arm {
        self.arms.iter().find(|it| it.name == name).expect("a test checks the papers' names")
    }

    /// Those of `arm` at `x`, of which a later one replaces an earlier one of the same key.
    pub fn settings(&self, arm: &Arm, x: f64, size: Size) -> Vec<String> {
        let meant = self.x.iter().position(|&it| it == x).and_then(|at| self.x_means.get(at));
        let meant = meant.cloned().unwrap_or_else(|| x.to_string());
        let resized = self.resize(size).into_iter().flat_map(|it| &it.set);
        let mut settings: Vec<String> = Vec::new();
        for setting in self.set.iter().chain(&arm.set).chain(resized) {
            settings.retain(|it| it.split('=').next() != setting.split('=').next());
            settings.push(setting.replace("{}", &meant));
        }
        settings
    }
}

impl Metric {
    pub fn of(&self, columns: &BTreeMap<String, f64>) -> Option<f64> {
        columns.get(&self.sum.first()?.0)?;
        let terms = self.sum.iter().filter_map(|(name, weight)| Some(columns.get(name)? * weight));
        let divisor = self.per.as_ref().map_or(Some(&1.0), |name| columns.get(name))?;
        Some(terms.sum::<f64>() / divisor).filter(|value| value.is_finite())
    }
}
