//! What a head knows of its members: the tree, and what each of them hears.

use std::collections::{BTreeMap, BTreeSet};

use super::MAX_ENTRIES;
use super::clustering::MAX_DEPTH;
use super::wire::{Adjacent, Record};
use crate::parts::table::Table;
use crate::{Addr, Instant};

/// The latest record of each member, and the head's own.
pub struct Roster {
    head: Addr,
    records: Table<Addr, Record>,
}

impl Roster {
    pub fn new(head: Addr) -> Self {
        Self { head, records: Table::new(MAX_ENTRIES) }
    }

    pub fn insert(&mut self, now: Instant, record: Record, expiry: Instant) {
        self.records.insert(now, record.node, record, expiry);
    }

    pub fn remove(&mut self, node: Addr) {
        self.records.remove(&node);
    }

    pub fn size(&self, now: Instant) -> u16 {
        self.records.iter(now).count() as u16
    }

    /// The nodes down the tree to `member`, without the head.
    pub fn route(&self, now: Instant, mut member: Addr) -> Option<Vec<Addr>> {
        let mut route = Vec::new();
        while member != self.head {
            route.insert(0, member);
            member =
                self.records.get(now, &member).filter(|_| route.len() <= MAX_DEPTH.into())?.parent;
        }
        Some(route)
    }

    /// The members that the tree reaches, with their routes.
    pub fn reachable(&self, now: Instant) -> impl Iterator<Item = (&Record, Vec<Addr>)> {
        self.records
            .iter(now)
            .filter_map(move |(&node, record)| Some((record, self.route(now, node)?)))
    }

    /// Each neighbouring cluster by its head, with the shortest route into it.
    pub fn adjacent(&self, now: Instant) -> BTreeMap<Addr, (Adjacent, Vec<Addr>)> {
        let mut found: BTreeMap<Addr, (Adjacent, Vec<Addr>)> = BTreeMap::new();
        for (record, route) in self.reachable(now) {
            for adjacent in record.clusters.iter().filter(|adjacent| adjacent.head != self.head) {
                if found.get(&adjacent.head).is_none_or(|(_, best)| route.len() + 1 < best.len()) {
                    found
                        .insert(adjacent.head, (*adjacent, [&route[..], &[adjacent.via]].concat()));
                }
            }
        }
        found
    }

    /// A connected part of about half the members, and the one to lead it. `linked` tells which of
    /// the head's children hear each other.
    pub fn half(
        &self,
        now: Instant,
        linked: impl Fn(Addr, Addr) -> bool,
    ) -> Option<(Addr, Vec<Addr>)> {
        let mut subtrees: BTreeMap<Addr, BTreeSet<Addr>> = BTreeMap::new();
        for (record, route) in self.reachable(now) {
            route
                .iter()
                .for_each(|&above| _ = subtrees.entry(above).or_default().insert(record.node));
        }
        let miss = |size: usize| size.abs_diff(usize::from(self.size(now)) / 2);
        let is_child =
            |node: Addr| self.records.get(now, &node).is_some_and(|r| r.parent == self.head);
        let (&leader, part) = subtrees.iter().min_by_key(|(_, subtree)| miss(subtree.len()))?;
        let (mut part, mut tops) =
            (part.clone(), Vec::from_iter(is_child(leader).then_some(leader)));
        // In a dense cluster every subtree is small, so neighbouring ones go together.
        while let Some((&top, subtree)) = subtrees.iter().find(|&(&top, subtree)| {
            !part.contains(&top)
                && is_child(top)
                && miss(part.len() + subtree.len()) < miss(part.len())
                && tops.iter().any(|&other| linked(other, top))
        }) {
            part.extend(subtree);
            tops.push(top);
        }
        Some((leader, part.into_iter().collect()))
    }
}
