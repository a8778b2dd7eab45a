//! Subarea trees (sections 2.2 and 2.3): joining one, and the routing lists that go up it.

use std::collections::BTreeMap;

use super::Str;
use super::wire::{Beacon, Kind, Message};
use crate::parts::neighbours::Mention;
use crate::wire::{Wire, checksum};
use crate::{Addr, Context, Instant};

/// The most ancestors of a node. A node that would be deeper becomes a root in the end.
pub const MAX_DEPTH: usize = 60;
/// The most nodes below one.
const MAX_OFFSPRING: usize = 8192;

/// The nodes below this one, as each child has last listed them.
#[derive(Default)]
pub struct Lists {
    of: BTreeMap<Addr, (Instant, Vec<Addr>)>,
    /// The children whose beacon shows that their last TNUM was lost.
    pub missed: Vec<Addr>,
    /// To whom this node has last sent its own list, and that list.
    sent: Option<(Addr, Vec<Addr>)>,
}

fn short_checksum(list: &Vec<Addr>) -> u16 {
    checksum(&list.to_bytes(Addr(0))) as u16
}

impl Lists {
    /// The child below which `node` is. The later list wins, as a node that moves is in two for a while.
    pub fn child_towards(&self, node: Addr) -> Option<Addr> {
        let holders = self
            .of
            .iter()
            .filter(|&(&child, (_, list))| child == node || list.binary_search(&node).is_ok());
        holders.max_by_key(|&(&child, &(at, _))| (child == node, at)).map(|(&child, _)| child)
    }

    /// All the nodes below `me`, in order.
    pub fn all(&self, me: Addr) -> Vec<Addr> {
        let lists =
            self.of.iter().flat_map(|(&child, (_, list))| list.iter().copied().chain([child]));
        let mut all: Vec<Addr> = lists.filter(|&node| node != me).collect();
        all.sort_unstable();
        all.dedup();
        all.truncate(MAX_OFFSPRING);
        all
    }

    pub fn children(&self) -> impl Iterator<Item = (Addr, &[Addr])> {
        self.of.iter().map(|(&child, (_, list))| (child, &list[..]))
    }

    /// The checksum of the list that was last sent.
    pub fn checksum(&self) -> u16 {
        self.sent.as_ref().map_or(0, |(_, list)| short_checksum(list))
    }

    pub fn forget(&mut self, child: Addr) {
        self.of.remove(&child);
        self.missed.retain(|&other| other != child);
    }
}

impl Str {
    pub(super) fn on_tnum(&mut self, cx: &Context, from: Addr, mut list: Vec<Addr>) {
        if self.neighbours.is_two_way(from) && self.up != Some(from) {
            list.sort_unstable();
            list.truncate(MAX_OFFSPRING);
            self.lists.forget(from);
            self.lists.of.insert(from, (cx.now, list));
        }
    }

    /// Checks the lists against a beacon, to recover from a lost TNUM.
    pub(super) fn check_lists(&mut self, cx: &mut Context, from: Addr, beacon: &Beacon) {
        let is_two_way = beacon.mention(cx.me) != Mention::None;
        let is_child = beacon.up == Some(cx.me) && beacon.kind != Kind::Initial;
        let is_known = self
            .lists
            .of
            .get(&from)
            .is_some_and(|(_, list)| short_checksum(list) == beacon.checksum);
        if !is_child {
            self.lists.forget(from);
        } else if !is_known && !self.lists.missed.contains(&from) && is_two_way {
            self.lists.missed.push(from);
            self.neighbours.hasten_hello(cx);
        }
        if self.up == Some(from) && beacon.missed.contains(&cx.me) {
            self.lists.sent = None;
        }
    }

    /// Sends a TNUM if the father lacks this node's present list.
    pub(super) fn send_list(&mut self, cx: &mut Context) {
        let up = self.up.filter(|_| self.kind != Kind::Initial);
        let current = up.map(|up| (up, self.lists.all(cx.me)));
        if let Some((up, list)) = current.clone().filter(|_| current != self.lists.sent) {
            cx.unicast(up, &Message::Tnum(list));
        }
        self.lists.sent = current;
    }

    pub(super) fn on_tnrm(&mut self, cx: &Context, from: Addr) {
        self.released.insert(cx.now, from, cx.now, cx.now + self.neighbours.hold());
    }

    /// The neighbours that this node could be the child of.
    pub(super) fn possible_fathers(&self, cx: &Context) -> impl Iterator<Item = (Addr, &Beacon)> {
        let (me, now) = (cx.me, cx.now);
        let current = self.neighbours.two_way().filter(move |(addr, neighbour)| {
            self.released.get(now, addr).is_none_or(|&at| neighbour.heard_at > at)
        });
        current.map(|(addr, neighbour)| (addr, &neighbour.advert)).filter(move |(_, beacon)| {
            beacon.kind.takes_children()
                && beacon.ancestors.len() < MAX_DEPTH
                && !beacon.ancestors.contains(&me)
        })
    }

    /// The father that a tree node still has, or the best for an initial one: the least deep, where
    /// a high-cost link counts as two levels more, and of those the one with the fewest offspring.
    pub(super) fn father(&self, cx: &Context) -> Option<(Addr, Vec<Addr>)> {
        let mut fathers = self.possible_fathers(cx);
        let father = match self.kind {
            Kind::Tree => fathers.find(|&(addr, _)| self.up == Some(addr)),
            // A subtree that has just been released may not have said so yet.
            _ => fathers
                .filter(|(addr, beacon)| {
                    let is_below = self.lists.child_towards(*addr).is_some();
                    let is_old_news =
                        self.neighbours.get(*addr).is_some_and(|n| n.heard_at <= self.since);
                    // Whatever cut this node off may have cut off the rest of its tree too.
                    let is_suspect = is_old_news
                        && !beacon.ancestors.is_empty()
                        && beacon.root(*addr) == self.lost_root;
                    !is_below && !is_suspect
                })
                .min_by_key(|&(addr, beacon)| {
                    let is_dear = self.neighbours.get(addr).is_some_and(|it| it.is_dear());
                    (beacon.ancestors.len() + 2 * usize::from(is_dear), beacon.offspring)
                }),
        };
        father.map(|(addr, beacon)| (addr, [&beacon.ancestors[..], &[addr]].concat()))
    }

    /// Releases the children with a TNRM.
    pub(super) fn release(&mut self, cx: &mut Context) {
        if !std::mem::take(&mut self.lists.of).is_empty() {
            cx.broadcast(std::time::Duration::ZERO, &Message::Tnrm(()));
        }
        self.lists.missed.clear();
    }
}
