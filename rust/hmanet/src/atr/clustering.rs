//! Autonomous clustering as a member sees it: the five states, MEPs down the tree and MAPs up it.

use std::collections::BTreeMap;
use std::time::Duration;

use super::head::Head;
use super::local::Local;
use super::wire::{Adjacent, Cluster, Map, Mep, Message, Order, Record};
use super::{Atr, MAX_ENTRIES, params};
use crate::parts::neighbours::Mention;
use crate::parts::pace::Pace;
use crate::wire::{Wire, in_parts};
use crate::{Addr, Context, Instant, Settings};

/// The most links between a member and its head.
pub const MAX_DEPTH: u8 = 16;
/// The most bytes of records in one MAP.
const MAP_ROOM: usize = 1200;

/// A node's place in a cluster, or its wait for one.
pub struct Membership {
    pub min_size: u16,
    pub max_size: u16,
    /// The latest round, with this node's own distance.
    pub cluster: Option<Cluster>,
    /// When a member gives up on its head, or an orphan thinks of leading.
    times_out_at: Instant,
    /// The cluster that an order has sent this orphan to.
    bound_for: Option<Addr>,
    /// How often this orphan has put off becoming a head, in favour of a lower address.
    yielded: u8,
    map_due: Option<Instant>,
    /// The children's records, until the next MAP.
    records: BTreeMap<Addr, Record>,
}

impl Membership {
    pub fn new(settings: &Settings, cx: &mut Context, interval: Duration) -> Self {
        let min_size = settings.count(&params::MIN_CLUSTER_SIZE) as u16;
        Self {
            min_size,
            max_size: (settings.count(&params::MAX_CLUSTER_SIZE) as u16).max(2 * min_size),
            cluster: None,
            times_out_at: cx.now + interval * 5 / 4 + cx.jitter(interval / 2),
            bound_for: None,
            yielded: 0,
            map_due: None,
            records: BTreeMap::new(),
        }
    }

    pub fn deadline(&self) -> Instant {
        self.map_due.map_or(self.times_out_at, |due| due.min(self.times_out_at))
    }
}

impl Atr {
    /// The paper's name for this node's state.
    pub(super) fn state(&self) -> &'static str {
        let Some(own) = &self.membership.cluster else {
            return "ON";
        };
        let borders = self.native_clusters().any(|(_, other)| other.head != own.head);
        match (self.head.is_some(), borders) {
            (true, false) => "CN",
            (true, true) => "BCN",
            (false, true) => "BN",
            (false, false) => "NSN",
        }
    }

    /// The two-way neighbours of this network that are in a cluster.
    fn native_clusters(&self) -> impl Iterator<Item = (Addr, &Cluster)> {
        let natives = self.neighbours.two_way().filter(|(addr, _)| self.subnet.contains(*addr));
        natives.filter_map(|(addr, neighbour)| Some((addr, neighbour.advert.cluster.as_ref()?)))
    }

    /// The neighbour with the newest, then shortest, distance to the head. That must beat this
    /// node's own, so no loop forms.
    pub(super) fn parent(&self) -> Option<Addr> {
        let own = self.membership.cluster.as_ref().filter(|_| self.head.is_none())?;
        self.native_clusters()
            .filter(|(_, other)| other.head == own.head && other.distance.beats(own.distance))
            .reduce(|best, next| if next.1.distance.beats(best.1.distance) { next } else { best })
            .map(|(addr, _)| addr)
    }

    pub(super) fn on_mep(&mut self, cx: &mut Context, from: Addr, mep: Mep) {
        if !self.neighbours.sense(cx, from, Pace::default(), mep.two_way.iter().copied()) {
            return;
        }
        let mention = Mention::of(mep.two_way.contains(&cx.me), mep.heard.contains(&cx.me));
        let was_two_way = self.neighbours.is_two_way(from);
        self.neighbours.on_hello(cx, from, mention, mep);
        // Answer at once, or the neighbour would wait a whole round to learn that the link is two-way.
        if !was_two_way && mention == Mention::Heard && self.membership.cluster.is_none() {
            self.neighbours.hasten_hello(cx);
        }
    }

    /// Adopts a newer or shorter distance to this node's head, or joins a cluster.
    pub(super) fn look_for_cluster(&mut self, cx: &mut Context) {
        if self.head.is_some() {
            return;
        }
        let offers = self.native_clusters().filter(|(_, other)| self.would_follow(cx, other));
        let own = self.membership.cluster.as_ref().map(|own| own.head);
        let best = offers.map(|(_, other)| other).reduce(|best, next| {
            let better = match (best.head == next.head, Some(next.head) == own) {
                (true, _) => next.distance.beats(best.distance),
                (false, is_own) => is_own || next.distance.hops < best.distance.hops,
            };
            if better { next } else { best }
        });
        let Some(mut cluster) = best.cloned() else {
            return;
        };
        cluster.distance.hops += 1;
        let round = |cluster: &Cluster| (cluster.head, cluster.distance.generated);
        if self.membership.cluster.as_ref().map(round) != Some(round(&cluster)) {
            // The deepest nodes answer first, so that each MAP can carry the records of the
            // sender's children.
            let began = cluster.distance.generated.instant(cx.now);
            let slot = self.round(cx) / 32;
            let turn = began + slot * (30 - u32::from(cluster.distance.hops));
            let due = turn.max(cx.now) + cx.jitter(slot * 3 / 4);
            // A head that has just started may have shorter rounds than this node expects.
            self.membership.map_due = self.membership.map_due.into_iter().chain([due]).min();
            self.membership.times_out_at = began + self.neighbours.hold();
            self.neighbours.hasten_hello(cx);
        }
        if own != Some(cluster.head) {
            self.membership.records.clear();
        }
        self.membership.cluster = Some(cluster);
        (self.membership.bound_for, self.membership.yielded) = (None, 0);
    }

    fn would_follow(&self, cx: &Context, other: &Cluster) -> bool {
        let age = cx.now - other.distance.generated.instant(cx.now);
        if other.head == cx.me || other.distance.hops >= MAX_DEPTH || age > self.quarters(6) {
            return false;
        }
        // A round with a future timestamp would never expire, and its members would form a loop.
        if other.distance.generated.is_after(cx.now.timestamp()) {
            return false;
        }
        let open = other.order.is_none();
        match &self.membership.cluster {
            None => open && self.membership.bound_for.is_none_or(|head| head == other.head),
            Some(own) if own.head == other.head => {
                other.distance.plus(1).is_some_and(|distance| distance.beats(own.distance))
            }
            // Moving to a nearer head keeps clusters compact. Moving only to a smaller cluster
            // keeps this from undoing a division.
            Some(own) => {
                let evens_out = other.size < own.size && own.size > self.membership.min_size;
                // Early in a round, a shorter route to its own head may not have arrived yet.
                let is_sure = cx.now - own.distance.generated.instant(cx.now) > self.quarters(2);
                open && is_sure
                    && own.order.is_none()
                    && evens_out
                    && other.distance.hops + 2 < own.distance.hops
            }
        }
    }

    /// Does what is due of a member's or an orphan's work, and sends any node's MEP.
    pub(super) fn follow(&mut self, cx: &mut Context) {
        if self.head.is_none() && cx.now >= self.membership.times_out_at {
            self.on_timeout(cx);
        }
        if self.membership.map_due.take_if(|due| *due <= cx.now).is_some() {
            let own = self.record(cx);
            let children = std::mem::take(&mut self.membership.records).into_values();
            self.send_map(cx, [own].into_iter().chain(children));
        }
        if self.neighbours.hello_due(cx) {
            self.send_mep(cx);
        }
    }

    fn on_timeout(&mut self, cx: &mut Context) {
        if self.membership.cluster.is_some() || self.membership.bound_for.is_some() {
            return self.leave(cx, None);
        }
        let has_rival = self.neighbours.two_way().any(|(addr, neighbour)| {
            addr < cx.me && self.subnet.contains(addr) && neighbour.advert.cluster.is_none()
        });
        if has_rival && self.membership.yielded < 4 {
            self.membership.yielded += 1;
            self.membership.times_out_at = cx.now + self.quarters(2);
        } else {
            self.take_lead(cx);
        }
    }

    fn take_lead(&mut self, cx: &mut Context) {
        self.leave(cx, None);
        self.head = Some(Head::new(cx));
        self.lead(cx);
    }

    fn leave(&mut self, cx: &mut Context, bound_for: Option<Addr>) {
        let wait = self.quarters(if bound_for.is_some() { 8 } else { 3 });
        self.membership.times_out_at = cx.now + wait + cx.jitter(self.quarters(2));
        self.head = None;
        (self.membership.cluster, self.membership.map_due) = (None, None);
        (self.membership.bound_for, self.membership.yielded) = (bound_for, 0);
    }

    pub(super) fn send_mep(&mut self, cx: &mut Context) {
        let (two_way, heard) = self.neighbours.lists();
        let mep = Mep {
            prefix: self.subnet.prefix(),
            proactive: matches!(self.local, Local::Proactive(_)),
            cluster: self.membership.cluster.clone(),
            gateway_for: self.bridges.served(cx.now),
            two_way,
            heard,
        };
        cx.broadcast_hello(Pace::default(), &Message::Mep(mep));
        let Some(cluster) = &self.membership.cluster else {
            return;
        };
        // The next round triggers the next MEP. The node's own timer fires only if that round is lost.
        self.neighbours.postpone_hello(cx.now + self.neighbours.interval() * 5 / 4);
        match &cluster.order {
            Some(Order { head, .. }) if *head == cx.me => self.take_lead(cx),
            Some(Order { head, members }) if members.is_empty() || members.contains(&cx.me) => {
                self.leave(cx, Some(*head));
            }
            _ => {}
        }
    }

    /// What this node has to tell its head.
    pub(super) fn record(&self, cx: &Context) -> Record {
        let own = self.membership.cluster.as_ref().map(|own| own.head);
        let mut nearest: BTreeMap<Addr, (u8, Adjacent)> = BTreeMap::new();
        for (via, other) in self.native_clusters().filter(|(_, other)| Some(other.head) != own) {
            let (head, size, hops) = (other.head, other.size, other.distance.hops);
            let lasts = other.order.is_none() && self.is_fresh(cx, via);
            if lasts && nearest.get(&head).is_none_or(|&(least, _)| hops < least) {
                nearest.insert(head, (hops, Adjacent { head, size, via }));
            }
        }
        Record {
            node: cx.me,
            parent: self.parent().unwrap_or(cx.me),
            clusters: nearest.into_values().map(|(_, adjacent)| adjacent).collect(),
            borders: self.borders(cx),
        }
    }

    /// Whether the two-way neighbour `addr` has missed no MEP.
    pub(super) fn is_fresh(&self, cx: &Context, addr: Addr) -> bool {
        self.heard_within(cx, addr, 5)
    }

    /// Whether the two-way neighbour `addr` was heard in the last so many quarters of a round.
    pub(super) fn heard_within(&self, cx: &Context, addr: Addr, quarters: u32) -> bool {
        self.neighbours.get(addr).is_some_and(|n| cx.now - n.heard_at <= self.quarters(quarters))
    }

    fn is_nearer_the_head(&self, neighbour: Addr) -> bool {
        let theirs = self.neighbours.heard(neighbour).and_then(|it| it.advert.cluster.as_ref());
        let both = theirs.zip(self.membership.cluster.as_ref());
        both.is_some_and(|(theirs, own)| {
            theirs.head == own.head && theirs.distance.beats(own.distance)
        })
    }

    fn send_map(&self, cx: &mut Context, records: impl Iterator<Item = Record>) {
        let (Some(cluster), Some(parent)) = (&self.membership.cluster, self.parent()) else {
            return;
        };
        for records in in_parts(records, MAP_ROOM, |record| record.to_bytes(cx.me).len()) {
            cx.unicast(parent, &Message::Map(Map { head: cluster.head, records }));
        }
    }

    pub(super) fn on_map(&mut self, cx: &mut Context, from: Addr, map: Map) {
        if self.membership.cluster.as_ref().is_none_or(|own| own.head != map.head) {
            return;
        }
        let (me, expiry) = (cx.me, cx.now + self.quarters(9));
        let records = map.records.into_iter().filter(|record| record.node != me);
        if let Some(head) = &mut self.head {
            records.for_each(|record| head.roster.insert(cx.now, record, expiry));
        } else if self.membership.map_due.is_none() {
            // One damaged MEP can make a loop of parents, so do not forward a MAP from nearer the head.
            if !self.is_nearer_the_head(from) {
                self.send_map(cx, records);
            }
        } else {
            let room = MAX_ENTRIES.saturating_sub(self.membership.records.len());
            self.membership.records.extend(records.take(room).map(|record| (record.node, record)));
        }
    }
}
