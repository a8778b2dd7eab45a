//! The cluster sight area (section 2.1.2): heads tell each other their clusters' links in SAMs,
//! the near ones more often than the far ones.

use std::collections::BTreeMap;
use std::time::Duration;

use super::ban_list::BanList;
use super::visibility_matrix::{Sighting, VisibilityMatrix};
use super::wire::{Message, PacedSam, Row, Sam};
use super::{Chra, params};
use crate::parts::flood::{Flooded, Reach};
use crate::parts::hierarchy::Hierarchy;
use crate::parts::pace::Pace;
use crate::parts::table::Table;
use crate::{Addr, Context, Instant, Settings};

/// The most nodes of other clusters that a head keeps.
const MAX_ROWS: usize = 4096;
/// The most addresses in one SAM, which keeps it within a frame. A larger cluster sends several.
const MAX_SAM_ADDRESSES: usize = 256;

pub struct SightArea {
    me: Addr,
    radius: u8,
    interval: Duration,
    hello_lifts_ban: bool,
    round: u32,
    next_round: Instant,
    rows: Table<Addr, Sighting>,
}

impl SightArea {
    pub fn new(settings: &Settings, cx: &mut Context) -> Self {
        let interval = settings.duration(&params::SAM_INTERVAL);
        Self {
            me: cx.me,
            radius: settings.count(&params::SIGHT_RADIUS) as u8,
            interval,
            hello_lifts_ban: settings.flag(&params::HELLO_LIFTS_BAN),
            round: 0,
            next_round: cx.now + cx.jitter(interval),
            rows: Table::new(MAX_ROWS),
        }
    }

    /// The most links in an end-to-end path. The paper's 4n + 2 has one gateway between heads;
    /// with pairs each of the 2n steps across the area can take three links.
    pub fn max_hops(&self) -> u8 {
        6 * self.radius + 2
    }

    pub fn deadline(&self) -> Instant {
        self.next_round
    }

    /// The fish-eye schedule: every k-th round goes k steps. Returns how far this one goes.
    fn begin_round(&mut self, now: Instant, pace: Pace) -> Option<u8> {
        if now < self.next_round {
            return None;
        }
        self.next_round = now + pace.stretch(self.interval);
        let round = self.round;
        self.round = round.wrapping_add(1);
        (1..=self.radius).rev().find(|&steps| round % u32::from(steps) == 0)
    }

    fn learn(&mut self, now: Instant, sam: &Flooded<Sam>, pace: Pace, bans: &BanList) {
        let steps = sam.body.radius.saturating_sub(sam.envelope.reach.left()).min(self.radius) + 1;
        // The entry must survive the loss of one SAM.
        let expiry = now + pace.stretch(self.interval) * (4 * u32::from(steps) + 1) / 2;
        let believed = |node: &Addr| *node == self.me || bans.lost_at(now, *node).is_none();
        for row in sam.body.rows.iter().filter(|row| believed(&row.node)) {
            let sighting = Sighting {
                is_head: row.node == sam.envelope.origin,
                neighbours: row.neighbours.iter().copied().filter(believed).collect(),
            };
            self.rows.insert(now, row.node, sighting, expiry);
        }
    }

    /// Deletes all that SAMs have said of `lost`.
    pub fn forget(&mut self, now: Instant, lost: Addr) {
        if lost != self.me {
            self.rows.retain(now, |&node, sighting| {
                sighting.neighbours.retain(|&other| other != lost);
                node != lost
            });
        }
    }

    /// Whether `node` can be in the matrix at all. Most heads that a request passes need not build it.
    pub fn may_show(&self, now: Instant, hierarchy: &Hierarchy, node: Addr) -> bool {
        let mut neighbours = hierarchy.neighbours().two_way();
        node == self.me
            || neighbours.any(|(other, it)| other == node || it.advert.lists(node))
            || self
                .rows
                .iter(now)
                .any(|(&other, it)| other == node || it.neighbours.contains(&node))
    }

    /// All that this head can see: what SAMs have said, overruled by what it hears itself.
    pub fn matrix(&self, now: Instant, hierarchy: &Hierarchy, bans: &BanList) -> VisibilityMatrix {
        let neighbours = hierarchy.neighbours();
        let mut sightings: BTreeMap<Addr, Sighting> =
            self.rows.iter(now).map(|(&node, sighting)| (node, sighting.clone())).collect();
        for Row { node, neighbours: linked } in rows_at_first_hand(self.me, hierarchy) {
            let is_head = neighbours.get(node).is_none_or(|n| n.advert.head == Some(node));
            sightings.insert(node, Sighting { is_head, neighbours: linked });
        }
        // A ban guards against stale information, so a hello that this head has heard since overrules it.
        let overruled = |ban: Option<Instant>, witness: Addr| {
            let heard_since = |at| neighbours.get(witness).is_some_and(|n| n.heard_at > at);
            witness == self.me || ban.is_none_or(|at| self.hello_lifts_ban && heard_since(at))
        };
        let vouches =
            |a, b| overruled(bans.lost_at(now, a), a) && overruled(bans.broken_at(now, a, b), a);
        let usable = |a, b| vouches(a, b) && vouches(b, a);
        VisibilityMatrix::new(&sightings, usable, self.max_hops().into())
    }
}

/// The links of `me` and of each of its neighbours. High-cost links are left out, as a
/// matrix counts hops.
fn rows_at_first_hand(me: Addr, hierarchy: &Hierarchy) -> impl Iterator<Item = Row> {
    let two_way = || hierarchy.neighbours().two_way();
    let cheap = two_way().filter(|(_, it)| !it.is_dear());
    let own = Row { node: me, neighbours: cheap.map(|(node, _)| node).collect() };
    let others = two_way().map(|(node, neighbour)| {
        let mut neighbours: Vec<Addr> =
            neighbour.advert.two_way().filter(|&far| !neighbour.finds_dear(far)).collect();
        neighbours.sort_unstable();
        Row { node, neighbours }
    });
    std::iter::once(own).chain(others)
}

fn split(rows: impl Iterator<Item = Row>) -> Vec<Vec<Row>> {
    crate::wire::in_parts(rows, MAX_SAM_ADDRESSES, |row| 1 + row.neighbours.len())
}

fn sam_message(sam: Flooded<Sam>, pace: Pace) -> Message {
    if pace == Pace::default() {
        Message::Sam(sam)
    } else {
        Message::PacedSam(PacedSam { pace, sam })
    }
}

impl Chra {
    pub(super) fn send_sams(&mut self, cx: &mut Context) {
        // The SAM interval is multiplied by a quarter of the hello pace, rounded down, and at least by 1.
        let periods = (self.hierarchy.pace().periods / 4).max(1);
        let pace = Pace { periods, moving: false };
        let round = self.sight_area.as_mut().and_then(|area| area.begin_round(cx.now, pace));
        let Some(radius) = round.filter(|_| self.hierarchy.is_head()) else { return };
        let me = cx.me;
        let cluster = rows_at_first_hand(me, &self.hierarchy)
            .filter(|row| row.node == me || self.hierarchy.has_member(row.node));
        for rows in split(cluster) {
            if let Some(envelope) = self.flooder.begin(cx, &self.hierarchy, Reach::Clusters(radius))
            {
                let sam = Flooded { envelope, body: Sam { radius, rows } };
                cx.broadcast(self.flooder.jitter, &sam_message(sam, pace));
            }
        }
    }

    pub(super) fn on_sam(&mut self, cx: &mut Context, from: Addr, sam: Flooded<Sam>, pace: Pace) {
        let verdict = self.flooder.on_flood(cx, &self.hierarchy, from, &sam.envelope);
        if verdict.first && self.hierarchy.is_head() {
            if let Some(sight_area) = &mut self.sight_area {
                sight_area.learn(cx.now, &sam, pace, &self.bans);
            }
        }
        if let Some(envelope) = verdict.onward {
            cx.broadcast(self.flooder.jitter, &sam_message(Flooded { envelope, ..sam }, pace));
        }
    }

    /// What this node can see, unless it runs the baseline.
    pub(super) fn matrix(&self, now: Instant) -> Option<VisibilityMatrix> {
        Some(self.sight_area.as_ref()?.matrix(now, &self.hierarchy, &self.bans))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_cluster_is_split_between_rows() {
        let row = |node| Row { node: Addr(node), neighbours: vec![Addr(0); 99] };
        let sizes: Vec<usize> = split((0..5).map(row)).iter().map(Vec::len).collect();
        assert_eq!(sizes, [2, 2, 1]);
    }
}
