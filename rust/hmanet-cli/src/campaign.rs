//! From a scenario with its sweeps to the list of its runs.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use hmanet_experiment::scenario::{MAX_RUNS, Protocol, Simulator, Sweep};
use hmanet_experiment::text::fold;
use hmanet_experiment::{Draft, Plan, Refusal, Scenario};

use crate::Choices;
use crate::simulator::{Installation, installed_folder};
use crate::store::{Store, digest};

/// One combination of the swept values.
pub struct Point {
    /// One for each sweep.
    pub values: Vec<String>,
    /// With only the protocols that run.
    pub scenario: Scenario,
    draft: Draft,
}

/// One simulation.
pub struct Run {
    /// A digest of all that decides its result, which names it in the store.
    pub id: String,
    pub title: String,
    pub point: usize,
    pub protocol: Protocol,
    pub seed: usize,
}

pub struct Campaign {
    pub simulator: Simulator,
    /// The scenario before the sweeps change it.
    pub draft: Draft,
    /// There is always one.
    pub points: Vec<Point>,
}

impl Campaign {
    /// Reads and checks all that needs no simulator.
    pub fn open(choices: &Choices) -> Result<Self> {
        let file = locate(&choices.file);
        ensure!(file.exists(), "there is no file {}{}", file.display(), bundled_names());
        let mut draft = Draft::open(&file)?;
        let refuse = |cause: String| Refusal::at(&file, 0, cause);
        // A mistake is one even in a part that the flags leave out.
        let written = draft.build()?;
        for sweep in &draft.sweeps {
            draft.clone().apply(sweep, 0)?;
        }
        let labels = match &choices.protocols[..] {
            [] => {
                runnable(&written, choices.simulator).map_err(|error| refuse(error.to_string()))?
            }
            chosen => chosen.iter().map(|label| label.trim().to_owned()).collect(),
        };
        draft.choose_protocols(&labels);
        let sweeps = std::mem::take(&mut draft.sweeps);
        draft.sweeps =
            sweeps.into_iter().filter(|sweep| draft.clone().apply(sweep, 0).is_ok()).collect();

        let seeds = choices.seeds.iter().map(|seeds| format!("seeds={seeds}"));
        for setting in choices.set.iter().cloned().chain(seeds) {
            let (path, value) = setting.split_once('=').with_context(|| {
                format!(
                    "--set cannot be '{setting}'; write TABLE.KEY=VALUE, as in network.nodes=80"
                )
            })?;
            draft.set(path, value)?;
            draft.sweeps.retain(|sweep| fold(&sweep.path) != fold(path));
        }

        let per_point = (draft.build()?.seeds * labels.len()) as f64;
        let runs =
            draft.sweeps.iter().fold(per_point, |runs, sweep| runs * sweep.values.len() as f64);
        ensure!(
            runs <= MAX_RUNS as f64,
            refuse(format!(
                "that is {runs} runs, and the limit is {MAX_RUNS}; use fewer seeds or values"
            ))
        );
        let mut points = Vec::new();
        expand(&draft, &draft.sweeps, Vec::new(), &mut points)?;
        for Point { scenario, .. } in &points {
            scenario.protocols.iter().try_for_each(|protocol| protocol.check(choices.simulator))?;
            Plan::new(&scenario.world, scenario.first_seed as u64)
                .map_err(|cause| refuse(cause.0))?;
        }
        Ok(Self { simulator: choices.simulator, draft, points })
    }

    pub fn name(&self) -> &str {
        &self.points[0].scenario.name
    }

    /// The number of runs, and what it is the product of.
    pub fn size(&self) -> String {
        let counted = |count: usize, what: &str| {
            format!("{count} {what}{}", if count == 1 { "" } else { "s" })
        };
        let runs =
            self.points.iter().map(|point| point.scenario.seeds * point.scenario.protocols.len());
        let first = &self.points[0].scenario;
        let mut factors =
            vec![counted(first.protocols.len(), "protocol"), counted(first.seeds, "seed")];
        factors
            .extend((self.points.len() > 1).then(|| counted(self.points.len(), "swept setting")));
        format!("{} ({})", counted(runs.sum(), "run"), factors.join(" x "))
    }

    fn protocols(&self) -> impl Iterator<Item = (&Point, &Protocol)> {
        self.points
            .iter()
            .flat_map(|point| point.scenario.protocols.iter().map(move |p| (point, p)))
    }

    pub fn has_native_settings(&self) -> bool {
        self.protocols()
            .any(|(_, protocol)| protocol.native_settings(self.simulator).next().is_some())
    }

    /// Has the simulator check the settings that only it understands.
    pub fn rehearse(&self, installation: &Installation) -> Result<()> {
        let mut seen = BTreeSet::new();
        for (point, protocol) in self.protocols() {
            let native: Vec<_> = protocol.native_settings(self.simulator).collect();
            if !native.is_empty() && seen.insert((protocol.name, native)) {
                let draft = point.draft.protocol_alone(&protocol.label);
                let place = point.draft.place_of_protocol(&protocol.label);
                installation
                    .rehearse(&draft)
                    .with_context(|| format!("{place}: in '{}'", protocol.label))?;
            }
        }
        Ok(())
    }

    /// Lists the runs, and puts the input of each into `store`.
    pub fn prepare(&self, installation: &Installation, store: &Store) -> Result<Vec<Run>> {
        let mut runs = Vec::new();
        for (index, Point { values, scenario, draft }) in self.points.iter().enumerate() {
            let mut draft = draft.clone();
            let trace = scenario.world.mobility.trace.as_ref().map(|trace| store.keep_trace(trace));
            let trace = trace.transpose()?;
            trace.iter().try_for_each(|path| draft.set("mobility.trace", path))?;
            draft.set("seeds", "1")?;
            for seed in (scenario.first_seed..).take(scenario.seeds) {
                draft.set("first_seed", &seed.to_string())?;
                for protocol in &scenario.protocols {
                    let mut draft = draft.clone();
                    draft.choose_protocols(std::slice::from_ref(&protocol.label));
                    let (build, world) = (&installation.build, &scenario.world);
                    let essence = protocol.essence(self.simulator);
                    let id =
                        digest(format!("{build} {world:?} {trace:?} {essence} {seed}").as_bytes());
                    store.keep_input(&id, &draft.to_toml())?;
                    let title =
                        [&[protocol.label.clone(), format!("seed {seed}")], &values[..]].concat();
                    runs.push(Run {
                        id,
                        title: title.join(", "),
                        point: index,
                        protocol: protocol.clone(),
                        seed,
                    });
                }
            }
        }
        Ok(runs)
    }
}

const BUNDLED: &str = "share/hmanet/scenarios";

/// The end of a message, which names the scenarios that were installed with hmanet.
fn bundled_names() -> String {
    let files = installed_folder(BUNDLED).and_then(|folder| folder.read_dir().ok());
    let paths = files.into_iter().flatten().flatten().map(|file| file.path());
    let mut names: Vec<String> =
        paths.filter_map(|path| Some(path.file_stem()?.to_str()?.into())).collect();
    names.sort();
    if names.is_empty() {
        String::new()
    } else {
        format!("; hmanet comes with {}", names.join(", "))
    }
}

/// `file`, or if there is none, the scenario of that name that was installed with hmanet.
pub fn locate(file: &Path) -> PathBuf {
    let bundled = installed_folder(BUNDLED).map(|folder| folder.join(file).with_extension("toml"));
    bundled.filter(|bundled| !file.is_file() && bundled.is_file()).unwrap_or_else(|| file.into())
}

/// The labels of the protocols that the file has for `simulator`.
fn runnable(scenario: &Scenario, simulator: Simulator) -> Result<Vec<String>> {
    let mut labels = Vec::new();
    for protocol in &scenario.protocols {
        match protocol.only {
            Some(only) if only != simulator => {
                eprintln!("Left out: {}, which is only for {only}", protocol.label)
            }
            _ => labels.push(protocol.label.clone()),
        }
    }
    if labels.is_empty() {
        bail!(
            "no protocol is named for {simulator}; add protocols = [\"chra\", \"aodv\"], or use --protocols"
        );
    }
    Ok(labels)
}

fn expand(
    draft: &Draft,
    sweeps: &[Sweep],
    values: Vec<String>,
    points: &mut Vec<Point>,
) -> Result<()> {
    let Some((sweep, rest)) = sweeps.split_first() else {
        let mut draft = draft.clone();
        draft.sweeps.clear();
        points.push(Point { values, scenario: draft.build()?, draft });
        return Ok(());
    };
    for (index, value) in sweep.values.iter().enumerate() {
        let mut draft = draft.clone();
        draft.apply(sweep, index)?;
        expand(&draft, rest, [&values[..], std::slice::from_ref(value)].concat(), points)?;
    }
    Ok(())
}
