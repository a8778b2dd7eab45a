//! Nodes that take part in routing, and drop the data that they should forward.

use rand::Rng;

use super::{Conditions, Realisation};
use crate::nanos;
use crate::random::{Stream, generator};

/// The keys of a group that make its nodes drop data.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Misbehaviour {
    /// The share of the group's nodes that do.
    pub droppers: f64,
    /// The share of the packets that each drops.
    pub drop: f64,
    /// From when on, in seconds.
    pub start: f64,
}

impl Misbehaviour {
    /// Every node drops every packet from the start.
    pub const TOTAL: Self = Self { droppers: 1.0, drop: 1.0, start: 0.0 };
}

/// The nodes that drop under `seed`, in order. Those of a smaller share are among those of a larger one.
pub(super) fn droppers(conditions: &Conditions, seed: u64) -> Vec<usize> {
    let mut all = Vec::new();
    for group in &conditions.groups {
        let Some(misbehaviour) = group.misbehaviour.filter(|it| it.drop > 0.0) else { continue };
        let mut nodes: Vec<usize> = group.nodes.clone().collect();
        nodes.sort_by_cached_key(|&node| generator(seed, Stream::Droppers, node).random::<u64>());
        all.extend(&nodes[..(misbehaviour.droppers * nodes.len() as f64).round() as usize]);
    }
    all.sort_unstable();
    all
}

impl Realisation {
    /// How `node` misbehaves, if it does.
    pub fn misbehaviour_of(&self, node: usize) -> Option<Misbehaviour> {
        self.droppers.binary_search(&node).ok().and(self.conditions.group_of(node).misbehaviour)
    }

    /// Whether `node` drops the packet with this `number` that it should forward at `now`, in nanoseconds.
    /// It treats all parts and copies of one packet alike.
    pub fn drops(&self, now: u64, node: usize, number: u64) -> bool {
        self.misbehaviour_of(node).is_some_and(|own| {
            let seed = generator(self.seed, Stream::Drops, node).random::<u64>();
            let draw = generator(seed ^ number, Stream::Drops, 0).random::<f64>();
            now >= nanos(own.start) && draw < own.drop
        })
    }
}
