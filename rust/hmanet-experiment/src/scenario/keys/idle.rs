//! The keys that are written and change nothing.

use std::collections::{BTreeMap, BTreeSet};

use hmanet::parts::prefixes::ANNOUNCE_INTERVAL;

use super::Source;
use crate::Refusal;
use crate::scenario::draft::{Draft, Entry};
use crate::scenario::{Protocol, Simulator};
use crate::study::{Conditions, Idle};
use crate::text::fold;

/// What the reading of a draft has found besides its values. Entries go by their serials.
#[derive(Default)]
pub struct Notes {
    pub warnings: Vec<String>,
    /// Why each of these has no effect in some place where it was read.
    pub idle: BTreeMap<usize, String>,
    /// Those that have one in another place.
    pub live: BTreeSet<usize>,
}

impl Notes {
    /// The keys of `draft` that have no effect. One that a flag or a sweep has put into several tables
    /// counts once, and only if it has none in any.
    pub fn idle_keys(&self, draft: &Draft) -> Vec<Idle> {
        let entries = || draft.tables.iter().flat_map(|table| &table.entries);
        let cause =
            |it: &Entry| self.idle.get(&it.serial).filter(|_| !self.live.contains(&it.serial));
        let idle = entries().filter_map(|entry| {
            let mut twins = entries().filter(|it| it.setter.is_some() && it.setter == entry.setter);
            let is_first = twins.clone().next().is_none_or(|first| first.serial == entry.serial);
            let cause = cause(entry).filter(|_| is_first && twins.all(|it| cause(it).is_some()))?;
            let name = entry.setter.as_ref().unwrap_or(&entry.key);
            let words = format!("{name} has no effect {cause}");
            Some(Idle {
                setter: entry.setter.clone(),
                warning: Refusal::at(&draft.file, entry.line, words).0,
                place: (entry.line, entry.key.clone()),
            })
        });
        idle.collect()
    }
}

/// Notes which keys of `source` count for `protocol`, as which some nodes run it.
pub fn judge_parameters(source: Source, protocol: &Protocol, conditions: &Conditions) {
    let mut notes = source.notes.borrow_mut();
    for entry in &source.table.entries {
        match why_idle(&entry.key, protocol, conditions) {
            Some(cause) => _ = notes.idle.insert(entry.serial, cause),
            None => _ = notes.live.insert(entry.serial),
        }
    }
}

fn why_idle(key: &str, protocol: &Protocol, conditions: &Conditions) -> Option<String> {
    let mut others = Simulator::Ns3.built_in().iter();
    let owner = others.find(|name| key.contains(&format!("{name}::")));
    match (&protocol.settings, owner) {
        (_, Some(owner)) => {
            (*owner != protocol.name && !protocol.is_external() && !protocol.local.contains(owner))
                .then(|| format!("on {}, since it belongs to {owner}", protocol.name))
        }
        (None, _) => {
            (fold(key) == "profile").then(|| format!("on {}, which has no profiles", protocol.name))
        }
        (Some(_), _) if ANNOUNCE_INTERVAL.is_called(key) && conditions.gateways().is_empty() => {
            Some("without a group of gateways".into())
        }
        (Some(settings), _) => {
            let (other, value) = settings.unmet_need(settings.param(key).ok()?)?;
            Some(format!("unless {other} is {value}"))
        }
    }
}
