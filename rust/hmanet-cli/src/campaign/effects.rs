//! Finds the sweeps and the settings that would change no run.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, bail};
use hmanet_experiment::scenario::Simulator;
use hmanet_experiment::study::{Entrant, Idle};
use hmanet_experiment::{Draft, Refusal, Study};

use super::choices::Chosen;
use super::identity::{canonical, world};
use crate::store::digest;

/// What the settings of a campaign have shown, in their order.
#[derive(Default)]
pub struct Effects {
    /// The keys that have had no effect in any.
    pub idle: Vec<Idle>,
    /// For each, a digest of all that decides its runs.
    signatures: Vec<String>,
    warnings: Vec<String>,
    seen: BTreeSet<String>,
}

impl Effects {
    pub fn add(&mut self, draft: &Draft, study: &Study, simulator: Simulator) {
        if self.signatures.is_empty() {
            self.idle.clone_from(&study.idle);
            twins(study, simulator).for_each(|warning| self.warn(warning));
        }
        self.idle.retain(|own| study.idle.iter().any(|other| own.is_of_same_key(other)));
        let is_of_idle = |warning: &&String| study.idle.iter().any(|it| it.warning == **warning);
        let others = study.warnings.iter().filter(|warning| !is_of_idle(warning)).cloned();
        let foreign = study.entrants.iter().flat_map(|entrant| foreign(entrant, simulator));
        for warning in others.chain(study.conditions.radio.warning(simulator)).chain(foreign) {
            self.warn(warning);
        }
        let entrants = study.entrants.iter().map(|it| {
            (
                &it.protocol.label,
                it.essence(simulator),
                // hmanet's protocols have no use for ARP.
                (it.protocol.settings.is_none() || !it.protocol.local.is_empty())
                    .then(|| study.conditions.arp_for(&it.protocol, simulator)),
            )
        });
        let (entrants, seeds) = (entrants.collect::<Vec<_>>(), (study.first_seed, study.seeds));
        let all = format!("{} {entrants:?} {seeds:?}", world(draft, &study.conditions));
        self.signatures.push(digest(all.as_bytes()));
    }

    fn warn(&mut self, warning: String) {
        if self.seen.insert(warning.clone()) {
            self.warnings.push(warning);
        }
    }

    /// The warnings, each once. A sweep without effect would draw a flat line, so it is refused, unless
    /// that is only so among the protocols that flags have chosen.
    pub fn judge(&mut self, chosen: &Chosen, is_subset: bool) -> Result<Vec<String>> {
        let mut stride = self.signatures.len();
        for sweep in &chosen.sweeps {
            let (path, count) = (&sweep.path, sweep.values.len());
            stride /= count;
            let distinct: BTreeSet<_> = sweep.values.iter().map(|it| canonical(path, it)).collect();
            if distinct.len() < count {
                self.warn(format!("the sweep of {path} has the same value more than once"));
            }
            let is_own = |idle: &&Idle| idle.setter.as_ref() == Some(path);
            let first = |point: usize| point - point / stride % count * stride;
            let mut points = self.signatures.iter().enumerate();
            let cause = match self.idle.iter().find(is_own) {
                _ if distinct.len() < 2 => continue,
                Some(idle) => idle.warning.clone(),
                None if points.all(|(point, own)| *own == self.signatures[first(point)]) => {
                    Refusal::at(&chosen.file, 0, format!("{path} has no effect on these runs")).0
                }
                None => continue,
            };
            let mut written = chosen.written.clone();
            let study = written.apply(sweep, 0).and_then(|()| written.study());
            if !is_subset || study.is_ok_and(|study| study.idle.iter().any(|it| is_own(&it))) {
                let others = self.idle.iter().filter(|it| !is_own(it));
                others.for_each(|idle| eprintln!("Warning: {}", idle.warning));
                bail!("{cause}, so it cannot be swept");
            }
            self.warn(cause);
        }
        self.idle.clone().into_iter().for_each(|idle| self.warn(idle.warning));
        Ok([&chosen.notes[..], &self.warnings].concat())
    }
}

/// Warnings of the settings that are for another simulator.
fn foreign(entrant: &Entrant, simulator: Simulator) -> impl Iterator<Item = String> {
    // A protocol of the user's own may well have a type and settings for each, and a rule is for both.
    let all = entrant.in_groups.iter().filter(|it| !it.is_external()).flat_map(|it| &it.native);
    let has_rule =
        entrant.protocol.native_settings(simulator).any(|it| it.0.eq_ignore_ascii_case("rule"));
    let all = all.filter(move |(_, name, _)| !(has_rule && name.eq_ignore_ascii_case("rule")));
    all.filter(move |(whose, ..)| *whose != simulator).map(move |(whose, name, _)| {
        format!("in '{}', {whose}.{name} has no effect in {simulator}", entrant.protocol.label)
    })
}

/// Warnings of the protocols that differ only in their labels.
fn twins(study: &Study, simulator: Simulator) -> impl Iterator<Item = String> {
    let mut labels = BTreeMap::new();
    study.entrants.iter().filter_map(move |entrant| {
        let label = &entrant.protocol.label;
        let first = labels.insert(entrant.essence(simulator), label)?;
        Some(format!("'{first}' and '{label}' have the same settings in {simulator}"))
    })
}
