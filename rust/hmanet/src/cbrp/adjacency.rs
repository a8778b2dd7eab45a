//! The adjacent-cluster table: the next hop towards each head whose cluster touches this one.
//!
//! A way leads outwards from the own head, crosses once into the other cluster, and leads inwards
//! there. So it cannot loop, and a head finds every adjacent one, however wide the clusters are.

use std::collections::BTreeMap;

use super::neighbourhood::Neighbourhood;
use super::wire::Way;
use crate::Addr;

/// The most entries in the table.
const MAX_ADJACENT: usize = 128;

impl Neighbourhood {
    /// Every way to another cluster's head, with the neighbour that it starts at.
    pub(super) fn ways_out(&self) -> impl Iterator<Item = (Way, Addr)> {
        let (own, depth) = (self.head(), self.depth());
        let ways = self.neighbours.two_way().flat_map(move |(addr, neighbour)| {
            let hello = &neighbour.advert;
            let direct = match hello.cluster {
                Some(way) => Some(way).filter(|_| hello.serves()),
                // A selfish node that can join no cluster is found like a cluster of its own.
                None => Some(Way { head: addr, hops: 0 }).filter(|_| !hello.serves()),
            };
            let outwards =
                hello.cluster.is_some_and(|way| Some(way.head) == own && way.hops > depth);
            let further = hello.adjacent.iter().copied().filter(move |_| outwards);
            direct
                .into_iter()
                .chain(further)
                .map(move |way| (Way { hops: way.hops.saturating_add(1), ..way }, addr))
        });
        ways.filter(move |(way, _)| Some(way.head) != own && way.head != self.me)
    }

    /// For each adjacent head, the fewest links to it and the neighbour that they start at.
    pub fn adjacent_clusters(&self) -> BTreeMap<Addr, (u8, Addr)> {
        let mut table = BTreeMap::new();
        for (Way { head, hops }, gateway) in self.ways_out() {
            if table.len() < MAX_ADJACENT || table.contains_key(&head) {
                let best = table.entry(head).or_insert((hops, gateway));
                *best = (hops, gateway).min(*best);
            }
        }
        table
    }

    /// The next hop towards this node's head. A selfish node without one uses any cluster's.
    pub fn next_hop_up(&self) -> Option<Addr> {
        let borrowed = || {
            self.ways_out()
                .filter(|_| !self.clustering.serves)
                .find(|&(_, gateway)| self.may_use(gateway, self.me))
        };
        self.clustering.way_up().map(|(parent, _)| parent).or_else(|| Some(borrowed()?.1))
    }

    /// The next hop towards `target`, which is a head or a node nearby, by way of none of `shunned`.
    pub fn next_hop_to(&self, target: Addr, shunned: &[Addr]) -> Option<Addr> {
        if self.neighbours.is_two_way(target) {
            return Some(target);
        }
        if self.head() == Some(target) {
            return self.next_hop_up();
        }
        let ways = self
            .ways_out()
            .filter(|(way, gateway)| way.head == target && !shunned.contains(gateway));
        let nearest = ways.map(|(way, gateway)| (way.hops, gateway)).min();
        nearest.map(|(_, gateway)| gateway).or_else(|| self.relay_to(target, shunned))
    }
}
