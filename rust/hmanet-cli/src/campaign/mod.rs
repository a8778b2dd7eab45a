//! From a scenario with its sweeps to the list of its runs.

mod choices;
mod effects;
pub mod identity;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use hmanet_experiment::movement::Trace;
use hmanet_experiment::scenario::{MAX_RUNS, Presentation, Simulator, Sweep};
use hmanet_experiment::study::{Arp, Entrant, Idle, Realisation, Transport};
use hmanet_experiment::text::quoted;
use hmanet_experiment::{Draft, Refusal};

use self::choices::Chosen;
pub use self::choices::{Choices, locate};
use self::effects::Effects;
use self::identity::canonical;
use crate::layout::{Layout, Run, counted};
use crate::simulator::Installation;
use crate::store::{Store, digest};

/// One combination of the swept values. It holds no trace, of which each may have its own part.
pub struct Point {
    /// One for each sweep.
    pub values: Vec<String>,
    /// With only the protocols that run.
    pub draft: Draft,
    /// Those, each with the ARP that it has.
    pub entrants: Vec<(Entrant, Arp)>,
    pub seeds: usize,
}

pub struct Campaign {
    pub name: String,
    pub simulator: Simulator,
    pub sweeps: Vec<Sweep>,
    /// There is always one.
    pub points: Vec<Point>,
    /// What is allowed but may not be what the user meant.
    pub warnings: Vec<String>,
    pub presentation: Presentation,
    /// The scenario before the sweeps change it.
    draft: Draft,
    idle: Vec<Idle>,
}

/// The runs of a campaign, whose inputs are in a store.
pub struct Plan {
    pub layout: Layout,
    /// By each run's id, a digest of its inputs that is the same under any build.
    pub inputs: BTreeMap<String, String>,
    /// For each label, the values that its runs have for each key.
    pub values: BTreeMap<String, BTreeMap<String, BTreeSet<String>>>,
}

impl Campaign {
    /// Reads and checks all that needs no simulator.
    pub fn open(choices: &Choices) -> Result<Self> {
        let (chosen, simulator) = (Chosen::new(choices)?, choices.simulator);
        let refuse = |cause: String| Refusal::at(&chosen.file, 0, cause);
        let first = chosen.draft.study()?;
        let counts: Vec<usize> = chosen.sweeps.iter().map(|sweep| sweep.values.len()).collect();
        let per_point = (first.seeds * first.entrants.len()) as f64;
        let runs = counts.iter().fold(per_point, |runs, &count| runs * count as f64);
        let too_many = |runs: f64| {
            refuse(format!(
                "that is {runs} runs, and the limit is {MAX_RUNS}; use fewer seeds or values"
            ))
        };
        ensure!(runs <= MAX_RUNS as f64, too_many(runs));

        let (mut points, mut effects) = (Vec::new(), Effects::default());
        for number in 0..counts.iter().product() {
            let indices = digits(number, &counts);
            let draft = chosen.at(&indices)?;
            let study = draft.study()?;
            let conditions = &study.conditions;
            study.entrants.iter().try_for_each(|entrant| conditions.check(entrant, simulator))?;
            Realisation::new(conditions, study.first_seed as u64).map_err(|it| refuse(it.0))?;
            effects.add(&draft, &study, simulator);
            let values =
                chosen.sweeps.iter().zip(indices).map(|(it, index)| it.values[index].clone());
            let with_arp = |it: &Entrant| (it.clone(), conditions.arp_for(&it.protocol, simulator));
            let entrants = study.entrants.iter().map(with_arp).collect();
            points.push(Point { values: values.collect(), draft, entrants, seeds: study.seeds });
        }
        // The number of seeds may be swept too.
        let runs = runs_in(&points) as f64;
        ensure!(runs <= MAX_RUNS as f64, too_many(runs));
        let warnings = effects.judge(&chosen, !choices.protocols.is_empty())?;
        let (Chosen { draft, sweeps, presentation, .. }, idle) = (chosen, effects.idle);
        Ok(Self {
            name: first.name,
            simulator,
            sweeps,
            points,
            warnings,
            presentation,
            draft,
            idle,
        })
    }

    /// Gives every point so many `seeds`.
    pub fn set_seeds(&mut self, seeds: usize) -> Result<()> {
        for point in &mut self.points {
            point.seeds = seeds;
            point.draft.set("seeds", &seeds.to_string())?;
        }
        Ok(self.draft.set("seeds", &seeds.to_string())?)
    }

    /// The number of runs, and what it is the product of.
    pub fn size(&self) -> String {
        let (first, points) = (&self.points[0], self.points.len());
        let mut factors =
            vec![counted(first.entrants.len(), "protocol"), counted(first.seeds, "seed")];
        factors.extend((points > 1).then(|| counted(points, "swept setting")));
        format!("{} ({})", counted(runs_in(&self.points), "run"), factors.join(" x "))
    }

    pub fn entrants(&self) -> impl Iterator<Item = (&Point, &Entrant, Arp)> {
        self.points.iter().flat_map(|it| it.entrants.iter().map(move |(own, arp)| (it, own, *arp)))
    }

    /// Prints the warnings.
    pub fn warn(&self) {
        self.warnings.iter().for_each(|warning| eprintln!("Warning: {warning}"));
    }

    /// The settings of `entrant` that only the simulator understands.
    fn native_settings<'a>(&self, entrant: &'a Entrant) -> Vec<(&'a str, &'a str)> {
        entrant.in_groups.iter().flat_map(|it| it.native_settings(self.simulator)).collect()
    }

    pub fn has_native_settings(&self) -> bool {
        self.entrants().any(|(_, entrant, _)| !self.native_settings(entrant).is_empty())
    }

    /// Has the simulator check the settings that only it understands.
    pub fn rehearse(&self, installation: &Installation) -> Result<()> {
        let mut seen = BTreeSet::new();
        for (point, entrant, _) in self.entrants() {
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

    /// The scenario as a file that repeats the campaign.
    fn to_toml(&self) -> String {
        let mut text = self.draft.to_toml_marking(&self.idle);
        text.extend((!self.sweeps.is_empty()).then_some("\n[sweep]\n"));
        text.extend(self.sweeps.iter().map(|sweep| {
            let values: Vec<String> = sweep.values.iter().map(|value| quoted(value)).collect();
            format!("{} = [{}]\n", quoted(&sweep.path), values.join(", "))
        }));
        text
    }

    /// Lists the runs, and puts the input of each into `store`.
    pub fn prepare(&self, installation: &Installation, store: &Store) -> Result<Plan> {
        let layout = Layout {
            name: self.name.clone(),
            axes: self.sweeps.iter().map(|sweep| sweep.path.clone()).collect(),
            points: self.points.iter().map(|point| point.values.clone()).collect(),
            warnings: self.warnings.clone(),
            scenario: Some(self.to_toml()),
            ..Layout::default()
        };
        let mut plan = Plan { layout, inputs: BTreeMap::new(), values: BTreeMap::new() };
        let mut copies = Copies::default();
        for (index, point) in self.points.iter().enumerate() {
            let (mut draft, mut study) = (point.draft.clone(), point.draft.study()?);
            copies.point_to(store, &mut draft, &mut study.conditions.groups)?;
            let mut traffic = study.conditions.traffic.iter();
            plan.layout.has_bulk |= traffic.any(|it| it.transport == Transport::BulkTcp);
            let world = identity::world(&draft, &study.conditions);
            draft.set("name", &self.name)?;
            draft.set("seeds", "1")?;
            for seed in (study.first_seed..).take(study.seeds) {
                draft.set("first_seed", &seed.to_string())?;
                for (entrant, arp) in &point.entrants {
                    let (mut draft, protocol) = (draft.clone(), &entrant.protocol);
                    draft.choose_protocols(std::slice::from_ref(&protocol.label));
                    draft.set("radio.arp", arp.name())?;
                    let inputs = identity::inputs(&world, entrant, self.simulator, seed);
                    let id = digest(format!("{} {inputs} {arp:?}", installation.build).as_bytes());
                    if plan.inputs.insert(id.clone(), inputs).is_none() {
                        store.keep_input(&id, &draft.to_toml())?;
                    }
                    let values = plan.values.entry(protocol.label.clone()).or_default();
                    let facets = (seed == study.first_seed).then(|| identity::facets(&draft));
                    for (key, (path, text)) in facets.into_iter().flatten() {
                        values.entry(key).or_default().insert(canonical(&path, &text));
                    }
                    plan.layout.runs.push(Run {
                        id,
                        point: index,
                        label: protocol.label.clone(),
                        is_labelled: draft.get("protocol.label").is_some(),
                        protocol: protocol.name.into(),
                        profile: protocol
                            .settings
                            .as_ref()
                            .map_or("", |it| it.profile.name())
                            .into(),
                        seed,
                        arp: arp.name().into(),
                        simulator: self.simulator.to_string(),
                    });
                }
            }
        }
        Ok(plan)
    }
}

/// A trace, and the paths of the store's copy and of its activity file.
type Copy = (Arc<Trace>, String, Option<String>);

/// The traces of the last point, which the next mostly has too.
#[derive(Default)]
struct Copies(Vec<Copy>);

impl Copies {
    /// Gives `draft` and its `groups` the store's copies of their traces, which begin with the run.
    fn point_to(
        &mut self,
        store: &Store,
        draft: &mut Draft,
        groups: &mut [hmanet_experiment::study::Group],
    ) -> Result<()> {
        let earlier = std::mem::take(&mut self.0);
        for group in groups {
            let Some(trace) = &group.mobility.trace else { continue };
            let copy = match earlier.iter().find(|copy| Arc::ptr_eq(&copy.0, trace)) {
                Some(copy) => copy.clone(),
                None => store.keep_trace(trace).map(|paths| (trace.clone(), paths.0, paths.1))?,
            };
            draft.replace_trace(&group.name, &copy.1, copy.2.as_deref());
            group.mobility.start = 0.0;
            self.0.push(copy);
        }
        Ok(())
    }
}

fn runs_in(points: &[Point]) -> usize {
    points.iter().map(|point| point.seeds * point.entrants.len()).sum()
}

/// `number` as digits that each have one of these `counts` of values. The last changes fastest.
fn digits(mut number: usize, counts: &[usize]) -> Vec<usize> {
    let mut digits = vec![0; counts.len()];
    for (digit, count) in digits.iter_mut().zip(counts).rev() {
        (*digit, number) = (number % count, number / count);
    }
    digits
}
