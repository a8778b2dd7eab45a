//! The transmission rates of a node's links, and of its neighbours'.

use std::collections::BTreeMap;

use super::backbone::Link;
use crate::{Addr, wire_struct};

/// A rate, in units of 100 kbit/s.
pub type Rate = u16;

/// `bits` per second as a rate.
pub fn rate_of(bits: f64) -> Rate {
    (bits / 1e5).round().clamp(1.0, f64::from(Rate::MAX)) as Rate
}

/// The neighbours to which a node sends at one rate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RateGroup {
    /// The rate.
    pub rate: Rate,
    /// The neighbours.
    pub nodes: Vec<Addr>,
}
wire_struct!(RateGroup { rate, nodes });

/// What is known of rates. A rate is known once a frame has been sent over the link.
#[derive(Debug, Default)]
pub struct Rates {
    own: BTreeMap<Addr, Rate>,
    told: BTreeMap<Addr, Vec<RateGroup>>,
}

impl Rates {
    /// Notes the rate of the link to `neighbour`.
    pub fn measure(&mut self, neighbour: Addr, rate: Rate) {
        self.own.insert(neighbour, rate);
    }

    /// Notes what `neighbour` says of its links.
    pub fn hear(&mut self, neighbour: Addr, groups: Vec<RateGroup>) {
        self.told.insert(neighbour, groups);
    }

    /// Forgets all but the nodes that are `still` neighbours.
    pub fn retain(&mut self, still: impl Fn(Addr) -> bool) {
        self.own.retain(|&node, _| still(node));
        self.told.retain(|&node, _| still(node));
    }

    /// The rate of the link to `neighbour`.
    pub fn to(&self, neighbour: Addr) -> Option<Rate> {
        self.own.get(&neighbour).copied()
    }

    /// What to tell the neighbours.
    pub fn groups(&self) -> Vec<RateGroup> {
        let mut groups = BTreeMap::<Rate, Vec<Addr>>::new();
        self.own.iter().for_each(|(&node, &rate)| groups.entry(rate).or_default().push(node));
        groups.into_iter().map(|(rate, nodes)| RateGroup { rate, nodes }).collect()
    }

    /// The lower rate of the first two links of the way to `head`. An unknown link counts as the
    /// fastest, so that it is tried and becomes known.
    pub fn hoped_for(&self, link: Link, head: Addr) -> Rate {
        let (near, far) = match link {
            Link::Direct => return self.to(head).unwrap_or(Rate::MAX),
            Link::Gateway(only) => (only, head),
            Link::Pair(near, far) => (near, far),
        };
        let onward =
            self.told.get(&near).into_iter().flatten().find(|group| group.nodes.contains(&far));
        [self.to(near), onward.map(|group| group.rate)]
            .into_iter()
            .flatten()
            .min()
            .unwrap_or(Rate::MAX)
    }
}
