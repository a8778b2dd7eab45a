//! Lays stored runs out by their own scenarios. Each key in which they differ becomes an axis, so runs
//! with different settings are never averaged.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, ensure};
use hmanet_experiment::scenario::{MAX_RUNS, in_base_units};
use hmanet_experiment::text::fold;

use super::Stored;
use crate::campaign::identity::{canonical, is_file};
use crate::layout::{Layout, Run};

/// The value of a key that a run's scenario does not write.
const UNWRITTEN: &str = "default";

/// A run's value along each axis. It has none along one that does not concern its protocol.
type Place = Vec<Option<String>>;

struct Axis {
    path: String,
    /// One for each run.
    values: Vec<Option<String>>,
}

/// The layout of `stored`. Axes and labels have the names and the order that they have in `hints`.
pub fn arrange(stored: &[Stored], hints: &[Layout]) -> Result<Layout> {
    let (axes, shared_keys) = axes(stored, hints);
    let place =
        |index: usize| -> Place { axes.iter().map(|it| it.values[index].clone()).collect() };
    let mut by_label: BTreeMap<&str, BTreeMap<Place, Vec<&Run>>> = BTreeMap::new();
    for (index, Stored { run, .. }) in stored.iter().enumerate() {
        by_label.entry(&run.label).or_default().entry(place(index)).or_default().push(run);
    }
    let mut places = BTreeSet::new();
    for own in by_label.values() {
        places = joined(&places, &own.keys().cloned().collect());
        ensure!(places.len() <= MAX_RUNS, "the runs differ in too many keys for one report");
    }
    let mut places: Vec<Place> = places.into_iter().collect();
    places.sort_by(|a, b| {
        let along = axes.iter().zip(a.iter().zip(b));
        along.fold(Ordering::Equal, |so_far, (axis, (a, b))| {
            so_far.then_with(|| order(&axis.path, a, b))
        })
    });

    let runs = hints.iter().flat_map(|it| &it.runs).chain(stored.iter().map(|it| &it.run));
    let mut ranks = BTreeMap::new();
    runs.enumerate().for_each(|(rank, run)| _ = ranks.entry(&run.label).or_insert(rank));
    let mut runs = Vec::new();
    for own in by_label.values() {
        let masks: BTreeSet<Vec<bool>> = own.keys().map(mask).collect();
        for (point, place) in places.iter().enumerate() {
            let found = masks.iter().filter_map(|mask| own.get(&masked(place, mask))).flatten();
            runs.extend(found.map(|&run| Run { point, ..run.clone() }));
        }
    }
    runs.sort_by_key(|run| (run.point, run.seed, ranks[&run.label]));

    let is_bulk = |(key, (_, text)): (&String, &(String, String))| {
        key.ends_with(".kind") && fold(text) == "bulktcp"
    };
    Ok(Layout {
        axes: axes.into_iter().map(|axis| axis.path).collect(),
        points: places
            .into_iter()
            .map(|it| it.into_iter().map(Option::unwrap_or_default).collect())
            .collect(),
        runs,
        shared_keys,
        has_bulk: stored.iter().any(|it| it.facets.iter().any(is_bulk)),
        ..Layout::default()
    })
}

/// Whether `layout` has all of `stored`, and says of each what its own scenario does. One that was read
/// from a table may have been edited.
pub fn describes(layout: &Layout, stored: &[Stored]) -> bool {
    let mut slots: BTreeMap<&str, Vec<&Run>> = BTreeMap::new();
    layout.runs.iter().for_each(|run| slots.entry(&run.id).or_default().push(run));
    let agrees = |slot: &Run, Stored { run, facets, .. }: &Stored| {
        let mut values = layout.axes.iter().zip(&layout.points[slot.point]);
        (&slot.label, slot.seed) == (&run.label, run.seed)
            && values.all(|(path, value)| {
                let own = facets
                    .values()
                    .filter(|(key, _)| last_key(key) == last_key(path) && !is_file(key));
                let own: Vec<String> = own.map(|(_, text)| canonical(path, text)).collect();
                own.is_empty() || own.contains(&canonical(path, value))
            })
    };
    stored.iter().all(|it| {
        let own = slots.get(&*it.run.id);
        own.is_some_and(|own| layout.scenario.is_some() || own.iter().all(|slot| agrees(slot, it)))
    })
}

/// The keys that all of `stored` have alike.
pub fn shared_keys(stored: &[Stored]) -> Vec<(String, String)> {
    axes(stored, &[]).1
}

/// The keys in which `stored` differ, and those that all have alike.
fn axes(stored: &[Stored], hints: &[Layout]) -> (Vec<Axis>, Vec<(String, String)>) {
    let facets = stored.iter().flat_map(|it| &it.facets);
    let keys: BTreeMap<&String, &String> = facets.map(|(key, (path, _))| (key, path)).collect();
    let (mut axes, mut shared) = (Vec::<Axis>::new(), Vec::new());
    for (key, path) in keys {
        // The first spelling of a value stands for all.
        let mut spellings = BTreeMap::new();
        let texts = stored.iter().map(|it| it.facets.get(key).map_or(UNWRITTEN, |(_, text)| text));
        let texts: Vec<&str> =
            texts.map(|it| *spellings.entry(canonical(path, it)).or_insert(it)).collect();
        if spellings.len() == 1 {
            shared.push((path.clone(), texts[0].into()));
            continue;
        }
        let mut by_label: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
        for (it, text) in stored.iter().zip(&texts) {
            by_label.entry(&it.run.label).or_default().insert(text);
        }
        // What is a protocol's own sets it apart from other protocols in any case.
        by_label.retain(|_, texts| texts.len() > 1 || !is_protocols(key));
        let value =
            |(it, text): (&Stored, &&str)| by_label.get(&*it.run.label).map(|_| text.to_string());
        let values: Vec<_> = stored.iter().zip(&texts).map(value).collect();
        let path = match (path.strip_prefix("protocol."), Vec::from_iter(by_label.keys())) {
            (Some(own), labels) if labels.len() == 1 => format!("{}.{own}", labels[0]),
            _ => path.clone(),
        };
        // One sweep sets all tables of a name, such as `traffic` and `traffic2`.
        let unnumbered = path
            .split_once('.')
            .map(|(table, key)| format!("{}.{key}", table.trim_end_matches(char::is_numeric)));
        let is_twin =
            |other: &Axis| Some(&other.path) == unnumbered.as_ref() && other.values == values;
        if !by_label.is_empty() && !axes.iter().any(is_twin) {
            axes.push(Axis { path, values });
        }
    }
    let named: Vec<&String> = hints.iter().flat_map(|hint| &hint.axes).collect();
    axes.sort_by_key(|axis| {
        named.iter().position(|it| last_key(it) == last_key(&axis.path)).unwrap_or(usize::MAX)
    });
    (axes, shared)
}

/// Whether `key` may differ between protocols that are compared: their own keys, which groups may set
/// too, and ARP.
fn is_protocols(key: &str) -> bool {
    let inner = key.split('.').nth(1).filter(|_| key.matches('.').count() > 1);
    let is_label = |inner: &str| !["mobility", "battery"].contains(&inner);
    key.starts_with("protocol.") || key == "radio.arp" || inner.is_some_and(is_label)
}

fn last_key(path: &str) -> String {
    fold(path.rsplit('.').next().unwrap_or(path))
}

/// The axes along which `place` has values.
fn mask(place: &Place) -> Vec<bool> {
    place.iter().map(Option::is_some).collect()
}

fn masked(place: &Place, mask: &[bool]) -> Place {
    place.iter().zip(mask).map(|(value, &kept)| value.clone().filter(|_| kept)).collect()
}

/// Each of `ours` with each of `theirs` that agrees with it, and alone those that agree with none.
fn joined(ours: &BTreeSet<Place>, theirs: &BTreeSet<Place>) -> BTreeSet<Place> {
    let (mut all, mut matched) = (BTreeSet::new(), BTreeSet::new());
    let Some(their_mask) = theirs.first().map(mask) else { return ours.clone() };
    for our_mask in ours.iter().map(mask).collect::<BTreeSet<_>>() {
        let both: Vec<bool> = our_mask.iter().zip(&their_mask).map(|(a, b)| a & b).collect();
        let mut index: BTreeMap<Place, Vec<&Place>> = BTreeMap::new();
        theirs.iter().for_each(|it| index.entry(masked(it, &both)).or_default().push(it));
        for our in ours.iter().filter(|it| mask(it) == our_mask) {
            let found = index.get(&masked(our, &both)).map_or(&[][..], Vec::as_slice);
            let merged = |their: &&Place| {
                our.iter().zip(*their).map(|(a, b)| a.clone().or(b.clone())).collect()
            };
            all.extend(
                found
                    .iter()
                    .map(merged)
                    .chain(found.is_empty().then(|| our.clone()))
                    .take(MAX_RUNS),
            );
            matched.extend(found.iter().copied());
            if all.len() > MAX_RUNS {
                return all;
            }
        }
    }
    all.extend(theirs.iter().filter(|it| !matched.contains(it)).cloned());
    all
}

/// Numbers by their size, and then words.
fn order(path: &str, a: &Option<String>, b: &Option<String>) -> Ordering {
    let [a, b] = [a, b].map(|it| it.as_deref().map(|text| (in_base_units(path, text), text)));
    a.partial_cmp(&b).unwrap_or(Ordering::Equal)
}
