//! The folder of a finished run, and how it is known to be whole.

use std::collections::BTreeSet;
use std::fmt;
use std::fs;
use std::path::Path;

use hmanet_experiment::meter::Table;
use hmanet_experiment::scenario::Simulator;
use hmanet_experiment::text::{self, quoted};

use super::digest;
use crate::simulator::{FIGURES, SCENARIO};

/// The version of what a run's folder holds.
const FORMAT: u32 = 1;
/// The file in it that says what the run was made with.
pub const VERSIONS: &str = "versions.toml";

/// Each figure's name, and its value as the simulator wrote it. That is empty where there is none.
pub type Figures = Vec<(String, String)>;

/// What a run was made with.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Build {
    pub hmanet: String,
    /// Such as "ns-3.37".
    pub simulator: String,
    /// It changes with the simulator's release and with any build of hmanet's module.
    pub digest: String,
}

impl Build {
    pub fn kind(&self) -> Simulator {
        if self.simulator.contains("OMNeT++") { Simulator::Omnet } else { Simulator::Ns3 }
    }

    /// Whether any two of these different `builds` are of one simulator.
    pub fn share_a_simulator(builds: BTreeSet<&Self>) -> bool {
        let in_omnet = builds.iter().filter(|it| it.kind() == Simulator::Omnet).count();
        in_omnet > 1 || builds.len() - in_omnet > 1
    }

    /// As lines of TOML.
    pub fn to_toml(&self) -> String {
        let lines =
            [("hmanet", &self.hmanet), ("simulator", &self.simulator), ("build", &self.digest)];
        lines.map(|(name, value)| format!("{name} = {}\n", quoted(value))).concat()
    }
}

impl fmt::Display for Build {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "hmanet {} build {:.8} in {}", self.hmanet, self.digest, self.simulator)
    }
}

#[derive(Clone)]
pub struct Finished {
    pub figures: Figures,
    pub build: Build,
}

/// Why a folder gives no figures.
pub enum Fault {
    Damaged(String),
    /// It has this format, which a later hmanet writes.
    Newer(String),
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Damaged(cause) => write!(f, "is damaged: {cause}"),
            Self::Newer(format) => write!(f, "has format {format}, which needs a newer hmanet"),
        }
    }
}

impl Finished {
    pub fn read(folder: &Path) -> Result<Self, Fault> {
        let versions = text::read(&folder.join(VERSIONS), 1).unwrap_or_default();
        let value = |name: &str| {
            let mut pairs = versions.lines().filter_map(|line| line.split_once('='));
            let (_, value) = pairs.find(|(key, _)| key.trim() == name)?;
            Some(value.trim().trim_matches('"').to_owned())
        };
        if let Some(format) =
            value("format").filter(|it| it.parse().is_ok_and(|it: u32| it > FORMAT))
        {
            return Err(Fault::Newer(format));
        }
        let figures = read_figures(folder).map_err(Fault::Damaged)?;
        let [Some(hmanet), Some(simulator), Some(digest)] =
            ["hmanet", "simulator", "build"].map(value)
        else {
            return Err(Fault::Damaged(format!("{VERSIONS} does not say what made it")));
        };
        // Runs of the first release have no checksum.
        if value("figures").is_some_and(|sum| sum != checksum(&figures)) {
            return Err(Fault::Damaged(format!("{FIGURES} has changed since the run")));
        }
        if value("tables").is_some_and(|sum| sum != tables_checksum(folder)) {
            return Err(Fault::Damaged("a table is missing, or has changed since the run".into()));
        }
        let scenario = scenario(folder);
        let names_protocol = scenario.split_once("[[protocol]]").is_some_and(|(_, rest)| {
            rest.to_lowercase().contains("name = ") && rest.ends_with("\"\n")
        });
        if !names_protocol || value("scenario").is_some_and(|sum| sum != digest_of(&scenario)) {
            return Err(Fault::Damaged(format!(
                "{SCENARIO} is missing, or has changed since the run"
            )));
        }
        Ok(Self { figures, build: Build { hmanet, simulator, digest } })
    }
}

/// The file `VERSIONS` of the run in `folder`, which has `figures` unless it has failed.
pub fn versions(folder: &Path, build: &Build, figures: Option<&Figures>) -> String {
    let sums = figures.map(|figures| [checksum(figures), tables_checksum(folder)]);
    let sum =
        sums.map(|[figures, tables]| format!("figures = \"{figures}\"\ntables = \"{tables}\"\n"));
    let scenario = quoted(&digest_of(&scenario(folder)));
    format!(
        "format = {FORMAT}\n{}scenario = {scenario}\n{}",
        build.to_toml(),
        sum.unwrap_or_default()
    )
}

fn scenario(folder: &Path) -> String {
    text::read(&folder.join(SCENARIO), 10).unwrap_or_default()
}

fn digest_of(text: &str) -> String {
    digest(text.as_bytes())
}

/// One that stays the same if a copy changes the ends of their lines.
fn tables_checksum(folder: &Path) -> String {
    let text = |table: Table| text::read(&folder.join(table.file()), 1000).unwrap_or_default();
    digest_of(&Table::USUAL.map(|table| digest_of(text(table).trim_end())).concat())
}

fn checksum(figures: &Figures) -> String {
    let pairs = figures.iter().map(|(name, value)| format!("{name}={value}\n"));
    digest_of(&pairs.collect::<String>())
}

/// The figures that a simulator has written into `folder`, or what is wrong with them.
pub fn read_figures(folder: &Path) -> Result<Figures, String> {
    let file = folder.join(FIGURES);
    if fs::metadata(&file).map_or(0, |it| it.len()) == 0 {
        return Err(format!("{FIGURES} is missing or empty"));
    }
    let text = text::read(&file, 1).map_err(|_| format!("{FIGURES} cannot be read as text"))?;
    let lines =
        text.strip_suffix('\n').and_then(|text| text.trim_end_matches('\n').split_once('\n'));
    let (names, values) = lines.ok_or(format!("{FIGURES} is cut short"))?;
    let [names, values] = [names, values].map(|line| line.split(',').map(String::from));
    if names.clone().count() != values.clone().count() {
        return Err(format!("{FIGURES} has not one value for each name"));
    }
    let figures: Figures = names.zip(values).collect();
    if let Some((name, value)) = figures.iter().find(|(name, value)| !is_possible(name, value)) {
        return Err(format!(
            "{name:.40} is '{:.40}' in {FIGURES}",
            value.escape_debug().to_string()
        ));
    }
    let number = |wanted| {
        figures.iter().find(|it| it.0 == wanted).and_then(|it| it.1.parse().ok()).unwrap_or(0.0f64)
    };
    let lacks = |wanted: &&str| !figures.iter().any(|(name, it)| name == wanted && !it.is_empty());
    match ["sent", "reachable", "received", "control_kb", "airtime_s"].into_iter().find(lacks) {
        Some(name) => Err(format!("{FIGURES} lacks {name}")),
        None if number("received").max(number("reachable")) > number("sent") => {
            Err(format!("{FIGURES} has more packets than were sent"))
        }
        None => Ok(figures),
    }
}

fn is_possible(name: &str, value: &str) -> bool {
    let most = if name.ends_with("_pct") { 100.0 } else { 1e18 };
    value.is_empty() || value.parse().is_ok_and(|value: f64| (-1e-6..=most + 1e-6).contains(&value))
}
