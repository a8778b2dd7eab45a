//! From a scenario with its sweeps to the list of its runs.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use hmanet_experiment::scenario::{MAX_RUNS, Protocol, Simulator, Sweep};
use hmanet_experiment::study::{Arp, Entrant, Realisation};
use hmanet_experiment::text::fold;
use hmanet_experiment::{Draft, Refusal, Study};

use crate::Choices;
use crate::simulator::{Installation, installed_folder};
use crate::store::{Store, digest};

/// One combination of the swept values.
pub struct Point {
    /// One for each sweep.
    pub values: Vec<String>,
    /// With only the protocols that run.
    pub study: Study,
    draft: Draft,
}

/// One simulation.
pub struct Run {
    /// A digest of all that decides its result, which names it in the store.
    pub id: String,
    pub title: String,
    pub point: usize,
    pub protocol: Protocol,
    pub arp: Arp,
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
        let written = draft.study()?;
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

        let per_point = (draft.study()?.seeds * labels.len()) as f64;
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
        for Point { study, .. } in &points {
            let check = |entrant| study.conditions.check(entrant, choices.simulator);
            study.entrants.iter().try_for_each(check)?;
            Realisation::new(&study.conditions, study.first_seed as u64)
                .map_err(|cause| refuse(cause.0))?;
        }
        Ok(Self { simulator: choices.simulator, draft, points })
    }

    pub fn name(&self) -> &str {
        &self.points[0].study.name
    }

    /// The number of runs, and what it is the product of.
    pub fn size(&self) -> String {
        let counted = |count: usize, what: &str| {
            format!("{count} {what}{}", if count == 1 { "" } else { "s" })
        };
        let runs = self.points.iter().map(|point| point.study.seeds * point.study.entrants.len());
        let first = &self.points[0].study;
        let mut factors =
            vec![counted(first.entrants.len(), "protocol"), counted(first.seeds, "seed")];
        factors
            .extend((self.points.len() > 1).then(|| counted(self.points.len(), "swept setting")));
        format!("{} ({})", counted(runs.sum(), "run"), factors.join(" x "))
    }

    fn entrants(&self) -> impl Iterator<Item = (&Point, &Entrant)> {
        self.points.iter().flat_map(|point| point.study.entrants.iter().map(move |it| (point, it)))
    }

    /// What is allowed but may not be what the user meant, each once.
    pub fn warnings(&self) -> Vec<String> {
        let of_radio = |point: &Point| point.study.conditions.radio.warning(self.simulator);
        let all =
            self.points.iter().flat_map(|it| it.study.warnings.iter().cloned().chain(of_radio(it)));
        let mut seen = BTreeSet::new();
        all.filter(|warning| seen.insert(warning.clone())).collect()
    }

    /// Prints the warnings.
    pub fn warn(&self) {
        self.warnings().iter().for_each(|warning| eprintln!("Warning: {warning}"));
    }

    /// How addresses are resolved, in words.
    pub fn arp(&self) -> String {
        let is_stock = |(point, entrant): (&Point, &Entrant)| {
            point.study.conditions.arp_for(&entrant.protocol, self.simulator) == Arp::Stock
        };
        match (self.entrants().any(is_stock), self.entrants().all(is_stock)) {
            (false, _) => "permanent entries, so no protocol pays for address resolution",
            (true, true) => "the simulator's stock ARP, which hmanet's protocols bypass",
            (true, false) => "stock in some runs and permanent entries in others; see results.csv",
        }
        .into()
    }

    /// The settings of `entrant` that only the simulator understands.
    fn native_settings<'a>(&self, entrant: &'a Entrant) -> Vec<(&'a str, &'a str)> {
        entrant.in_groups.iter().flat_map(|it| it.native_settings(self.simulator)).collect()
    }

    pub fn has_native_settings(&self) -> bool {
        self.entrants().any(|(_, entrant)| !self.native_settings(entrant).is_empty())
    }

    /// Has the simulator check the settings that only it understands.
    pub fn rehearse(&self, installation: &Installation) -> Result<()> {
        let mut seen = BTreeSet::new();
        for (point, entrant) in self.entrants() {
            let (native, protocol) = (self.native_settings(entrant), &entrant.protocol);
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
        for (index, Point { values, study, draft }) in self.points.iter().enumerate() {
            let (mut draft, mut traces, conditions) =
                (draft.clone(), Vec::new(), &study.conditions);
            for group in &conditions.groups {
                if let Some(trace) = &group.mobility.trace {
                    let (movement, activity) = store.keep_trace(trace)?;
                    draft.replace_trace(&group.name, &movement, activity.as_deref());
                    traces.push((movement, activity));
                }
            }
            draft.set("seeds", "1")?;
            // Which ARP a run has counts, and not whether the file names it.
            let mut world = conditions.clone();
            world.arp = None;
            let world = digest(format!("{} {world:?} {traces:?}", installation.build).as_bytes());
            for seed in (study.first_seed..).take(study.seeds) {
                draft.set("first_seed", &seed.to_string())?;
                for entrant in &study.entrants {
                    let (mut draft, protocol) = (draft.clone(), entrant.protocol.clone());
                    let arp = conditions.arp_for(&protocol, self.simulator);
                    draft.choose_protocols(std::slice::from_ref(&protocol.label));
                    draft.set("radio.arp", arp.name())?;
                    let essence = entrant.essence(self.simulator);
                    let id = digest(format!("{world} {essence} {arp:?} {seed}").as_bytes());
                    store.keep_input(&id, &draft.to_toml())?;
                    let title =
                        [&[protocol.label.clone(), format!("seed {seed}")], &values[..]].concat();
                    runs.push(Run {
                        id,
                        title: title.join(", "),
                        point: index,
                        protocol,
                        arp,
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
    let paths = paths.filter(|path| path.is_file());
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
fn runnable(study: &Study, simulator: Simulator) -> Result<Vec<String>> {
    let mut labels = Vec::new();
    for Entrant { protocol, .. } in &study.entrants {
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
        points.push(Point { values, study: draft.study()?, draft });
        return Ok(());
    };
    for (index, value) in sweep.values.iter().enumerate() {
        let mut draft = draft.clone();
        draft.apply(sweep, index)?;
        expand(&draft, rest, [&values[..], std::slice::from_ref(value)].concat(), points)?;
    }
    Ok(())
}
