//! Which links a protocol gets to see, and when one has broken.
//!
//! A link is admitted unless a way over two or three better links is cheaper. So even a protocol that
//! counts hops keeps off long, weak links, and yet the only link to a node is never taken away.

use super::estimate::{Around, USELESS};
use super::radio::TOLERANCE;
use super::{Link, Links, POOR};
use crate::{Addr, Instant};

/// No path of two links costs less than this, so a link up to this cost is always admitted.
const SAFE: f32 = 2.0;
/// The highest cost at which a link is admitted, and the highest at which it stays admitted.
const DEAREST: (f32, f32) = (16.0, 31.0);
/// An admitted link stays until it costs this many times as much as a path round it.
const HYSTERESIS: f32 = 1.6;
/// The highest acceptable probability that missed hellos time out a neighbour that is still there.
const FALSE_LOSS: f32 = 0.002;
/// The most hellos in a row that a lossy link may miss.
const MOST_MISSED: u8 = 12;
/// Hello periods after which a silent node is forgotten. Until then its missed hellos raise its cost.
const MEMORY: f32 = 20.0;

impl Links {
    pub(super) fn around(&self, now: Instant) -> Around<'_> {
        Around { now, radio: &self.radio, load: &self.load, speed: self.speed }
    }

    /// The neighbours that can be asked to relay.
    fn relays(&self) -> impl Iterator<Item = (Addr, &Link)> {
        let usable = |link: &Link| link.is_two_way(self.me) && !link.aloof;
        self.table.iter().map(|(&node, link)| (node, link)).filter(move |(_, link)| usable(link))
    }

    /// The neighbour over which `node` is cheapest to reach, and that cost. It is none of `shunned`.
    pub fn relay_to(&self, node: Addr, shunned: &[Addr]) -> Option<(Addr, f32)> {
        let ways = self.relays().filter(|(relay, _)| !shunned.contains(relay));
        let ways = ways.filter(|(_, link)| link.cost_to(node).is_some());
        let ways =
            ways.filter_map(|(relay, link)| Some((relay, link.cost + self.between(relay, node)?)));
        ways.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The two nodes over which `node`, which is heard, is cheapest to reach, and that cost.
    pub fn relays_to(&self, node: Addr, shunned: &[Addr]) -> Option<([Addr; 2], f32)> {
        let lasts =
            || self.told_by(node).filter(|(far, _)| *far != self.me && !shunned.contains(far));
        let firsts = self.relays().filter(|(near, _)| *near != node && !shunned.contains(near));
        let ways = firsts.flat_map(|(near, link)| {
            lasts().filter_map(move |(far, last)| {
                Some(([near, far], link.cost + link.cost_to(far)? + last))
            })
        });
        ways.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Whether a way to `node` over one or two others costs less than `limit`.
    fn has_way_round(&self, node: Addr, limit: f32) -> bool {
        self.relay_to(node, &[]).is_some_and(|(_, cost)| cost < limit)
            || (self.are_fading()
                && limit > POOR
                && self.relays_to(node, &[]).is_some_and(|(_, cost)| cost < limit))
    }

    /// Works out the cost of the link to `node` anew.
    pub(super) fn appraise(&mut self, now: Instant, node: Addr) {
        let (around, Some(link)) = (self.around(now), self.table.get(&node)) else { return };
        let first = link.estimate.by_hellos(around);
        // A steady signal is the same both ways, and this end has the more recent measurement.
        let both = link.cost_to(self.me).map_or(first, |told| (first * told).sqrt());
        let both = if self.are_fading() { both } else { both.max(first) };
        let own_cost = link.estimate.corrected(around, first);
        let cost = if both == first { own_cost } else { link.estimate.corrected(around, both) };
        self.table.entry(node).and_modify(|link| (link.own_cost, link.cost) = (own_cost, cost));
    }

    /// Updates the cost of the link to `node`, and decides on its admission. Returns
    /// whether that has ended.
    pub(super) fn judge(&mut self, now: Instant, node: Addr) -> bool {
        self.appraise(now, node);
        let Some(link) = self.table.get(&node) else { return false };
        let (dearest, limit) = match link.admitted {
            true => (DEAREST.1, link.cost / HYSTERESIS),
            false => (DEAREST.0, link.cost),
        };
        let admitted = link.cost <= dearest && (limit <= SAFE || !self.has_way_round(node, limit));
        let ended = link.admitted && !admitted;
        self.table.entry(node).and_modify(|link| link.admitted = admitted);
        ended
    }

    /// Looks at all links, if that is due. Returns those that are admitted no longer.
    pub(crate) fn review(&mut self, now: Instant, speed: f64) -> Vec<Addr> {
        if now < self.next_review {
            return Vec::new();
        }
        self.load.on_queue(now, self.load.queue);
        (self.next_review, self.speed) = (now + self.interval / 2, speed as f32);
        self.table.retain(|_, link| link.estimate.periods_since_hello(now) < MEMORY);
        let around = self.around(now);
        let is_silent = |link: &Link| (now - link.estimate.heard_at()) > link.estimate.period * 3;
        let is_at_edge = |link: &Link| {
            let ends = link.estimate.level(&self.radio).zip(self.radio.floor());
            is_silent(link) && ends.is_some_and(|(level, floor)| level < floor + TOLERANCE)
        };
        let has_edge = self.radio.has_edge || self.table.values().any(is_at_edge);
        let is_gone = |link: &Link| {
            is_silent(link)
                && link.estimate.periods_since_hello(now) > 3.0 + f32::from(forgiven(link, around))
        };
        let nodes: Vec<(Addr, bool)> =
            self.table.iter().map(|(&node, link)| (node, is_gone(link))).collect();
        self.radio.has_edge = has_edge;
        let mut ended = Vec::new();
        for (node, is_gone) in nodes {
            if is_gone {
                self.table.entry(node).and_modify(|link| {
                    (link.admitted, link.broken, link.cost) = (false, true, USELESS)
                });
            } else if self.admits(node) && self.judge(now, node) {
                ended.push(node);
            }
        }
        ended
    }

    /// Whether a request that has just come from `neighbour` could be answered that way. Its own
    /// signal may show that, before any hello does.
    pub fn may_answer(&self, now: Instant, neighbour: Addr) -> bool {
        self.table.get(&neighbour).is_none_or(|link| {
            link.admitted
                || (!self.are_fading() && link.estimate.by_steady_signal(self.around(now)) <= SAFE)
        })
    }

    /// The hellos in a row that `neighbour` may well miss although it is there.
    pub fn forgiven(&self, now: Instant, neighbour: Addr) -> u8 {
        self.table.get(&neighbour).map_or(0, |link| forgiven(link, self.around(now)))
    }

    /// The MAC has given up on `neighbour`. Returns whether the link has broken: not if fading or
    /// collisions explain it, until it happens again and again.
    pub(crate) fn on_give_up(&mut self, now: Instant, neighbour: Addr) -> bool {
        self.judge(now, neighbour);
        self.lost = Some(neighbour);
        let (around, Some(link)) = (self.around(now), self.table.get(&neighbour)) else {
            return true;
        };
        let is_in_range = link.estimate.margin(around, 0.0).is_none_or(|margin| margin > 0.5);
        let is_lossy = self.are_fading() || link.estimate.hello_share(around) < 0.8;
        let is_explained =
            self.are_fading() || (is_in_range && (is_lossy || self.load.has_collisions()));
        let broken = !link.admitted
            || !is_explained
            || link.give_ups >= 2 + (link.cost / 2.0).min(4.0) as u8;
        self.table.entry(neighbour).and_modify(|link| {
            link.give_ups = link.give_ups.saturating_add(1);
            link.broken |= broken;
        });
        broken
    }
}

fn forgiven(link: &Link, around: Around) -> u8 {
    let loss = 1.0 - link.estimate.hello_share(around);
    let chances = std::iter::successors(Some(loss), |chance| Some(chance * loss));
    chances.take(MOST_MISSED.into()).take_while(|&chance| chance > FALSE_LOSS).count() as u8
}
