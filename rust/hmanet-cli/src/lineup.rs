//! Who is compared with whom. A sweep of a protocol's parameter makes variants of that protocol, which
//! meet in the same settings.

use std::collections::{BTreeMap, BTreeSet};

use hmanet_experiment::scenario::Protocol;
use hmanet_experiment::text::fold;

use crate::results::Results;

/// With more values of a parameter, each is compared only with the first.
pub const MAX_VALUES_PAIRED: usize = 6;

/// The index of an axis, and a value along it.
pub type Value<'a> = (usize, &'a str);

/// A protocol, or a variant of one, in one setting.
#[derive(Clone)]
pub struct Contender<'a> {
    pub point: usize,
    pub label: &'a str,
    pub variant: Vec<Value<'a>>,
}

impl<'a> Contender<'a> {
    /// What it is in any setting.
    pub fn identity(&self) -> (&'a str, Vec<Value<'a>>) {
        (self.label, self.variant.clone())
    }
}

pub struct Setting<'a> {
    pub values: Vec<Value<'a>>,
    pub contenders: Vec<Contender<'a>>,
}

pub struct Lineup<'a> {
    pub results: &'a Results,
    /// The axes that are parameters of protocols.
    pub parameters: Vec<usize>,
    /// The settings in which their variants meet.
    pub settings: Vec<Setting<'a>>,
    /// The labels whose runs are the same all along an axis.
    untouched: BTreeSet<(usize, &'a str)>,
    labels: Vec<&'a str>,
}

impl<'a> Lineup<'a> {
    pub fn new(results: &'a Results) -> Self {
        let (layout, mut labels) = (&results.layout, Vec::new());
        for label in (0..layout.points.len()).flat_map(|point| results.labels(point)) {
            labels.extend(Some(label).filter(|label| !labels.contains(label)));
        }
        let owners = labels.iter().copied().chain(Protocol::names().map(|it| it as &str));
        let owners: Vec<String> = owners.chain(["protocol"]).map(|it| fold(it) + ".").collect();
        // A group's name may stand in front.
        let is_parameter = |&axis: &usize| {
            let path = fold(&layout.axes[axis]);
            let inner = path.split_once('.').map_or("", |(_, rest)| rest);
            owners.iter().any(|owner| path.starts_with(owner) || inner.starts_with(owner))
        };
        let axes = 0..layout.axes.len();
        let parameters: Vec<usize> = axes.clone().filter(is_parameter).collect();
        let untouched = axes.flat_map(|axis| untouched(results, axis).map(move |it| (axis, it)));
        let (untouched, settings) = (untouched.collect(), Vec::new());
        let lineup = Self { results, parameters, settings, untouched, labels };
        Self { settings: lineup.settings_across(&lineup.parameters), ..lineup }
    }

    /// The settings that are left when these `axes` make variants.
    pub fn settings_across(&self, axes: &[usize]) -> Vec<Setting<'a>> {
        let (mut settings, mut places) = (Vec::new(), BTreeMap::new());
        let mut seen = BTreeSet::new();
        for (point, values) in self.results.layout.points.iter().enumerate() {
            let (own, values): (Vec<Value>, Vec<Value>) =
                values.iter().map(String::as_str).enumerate().partition(|it| axes.contains(&it.0));
            let place = *places.entry(values.clone()).or_insert_with(|| {
                settings.push(Setting { values, contenders: Vec::new() });
                settings.len() - 1
            });
            for label in self.results.labels(point) {
                let variant = own.iter().filter(|it| !self.untouched.contains(&(it.0, label)));
                let contender = Contender { point, label, variant: variant.copied().collect() };
                if seen.insert((place, contender.identity())) {
                    settings[place].contenders.push(contender);
                }
            }
        }
        let rank = |it: &Contender| self.labels.iter().position(|&label| label == it.label);
        settings.iter_mut().for_each(|setting| setting.contenders.sort_by_key(rank));
        settings
    }
}

/// The labels of which the same runs stand at several values of `axis`, and no others.
fn untouched(results: &Results, axis: usize) -> impl Iterator<Item = &str> {
    let mut ids: BTreeMap<_, Vec<&str>> = BTreeMap::new();
    for run in &results.layout.runs {
        let mut others: Vec<&String> = results.layout.points[run.point].iter().collect();
        others.remove(axis);
        ids.entry((run.label.as_str(), others, run.seed)).or_default().push(&run.id);
    }
    let (mut shared, mut varied) = (BTreeSet::new(), BTreeSet::new());
    for ((label, ..), ids) in ids.into_iter().filter(|(_, ids)| ids.len() > 1) {
        if ids.iter().all(|id| *id == ids[0]) { &mut shared } else { &mut varied }.insert(label);
    }
    shared.into_iter().filter(move |label| !varied.contains(label))
}

impl<'a> Setting<'a> {
    /// The pairs that differ in one thing: in the protocol, or in one of its parameters.
    pub fn pairs(&self) -> Vec<[&Contender<'a>; 2]> {
        let mut values: BTreeMap<usize, Vec<&str>> = BTreeMap::new();
        for &(axis, value) in self.contenders.iter().flat_map(|it| &it.variant) {
            let known = values.entry(axis).or_default();
            known.extend(Some(value).filter(|value| !known.contains(value)));
        }
        let is_pair = |[first, second]: &[&Contender; 2]| {
            let differs =
                |own: &&Value| second.variant.iter().any(|it| it.0 == own.0 && it != *own);
            let mut differing = first.variant.iter().filter(differs);
            match (differing.next(), differing.next()) {
                (None, _) => first.label != second.label,
                (Some((axis, value)), None) if first.label == second.label => {
                    values[axis].len() <= MAX_VALUES_PAIRED || values[axis][0] == *value
                }
                _ => false,
            }
        };
        let later =
            |(index, first)| self.contenders.iter().skip(index + 1).map(move |it| [first, it]);
        self.contenders.iter().enumerate().flat_map(later).filter(is_pair).collect()
    }
}
