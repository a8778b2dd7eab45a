//! The ban-list: nodes that were reported lost, about which older information is ignored.

use std::fmt;
use std::time::Duration;

use crate::parts::table::Table;
use crate::{Addr, Instant};

const MAX_BANS: usize = 1024;

pub struct BanList {
    ban_time: Duration,
    /// When each node was lost.
    nodes: Table<Addr, Instant>,
    /// When each link broke, from the node that noticed to the one that it lost. A link stays
    /// banned even if both its ends are alive.
    links: Table<(Addr, Addr), Instant>,
}

impl BanList {
    pub fn new(ban_time: Duration) -> Self {
        Self { ban_time, nodes: Table::new(MAX_BANS), links: Table::new(MAX_BANS) }
    }

    pub fn ban_node(&mut self, now: Instant, node: Addr, lost_at: Instant) {
        let lost_at = self.lost_at(now, node).map_or(lost_at, |earlier| earlier.max(lost_at));
        self.nodes.insert(now, node, lost_at, lost_at + self.ban_time);
    }

    pub fn ban_link(&mut self, now: Instant, reporter: Addr, lost: Addr, lost_at: Instant) {
        self.links.insert(now, (reporter, lost), lost_at, lost_at + self.ban_time);
    }

    /// When `node` was lost, if it is banned.
    pub fn lost_at(&self, now: Instant, node: Addr) -> Option<Instant> {
        self.nodes.get(now, &node).copied()
    }

    /// When `reporter` lost its link to `other`, if that link is banned.
    pub fn broken_at(&self, now: Instant, reporter: Addr, other: Addr) -> Option<Instant> {
        self.links.get(now, &(reporter, other)).copied()
    }

    pub fn describe(&self, now: Instant, out: &mut dyn fmt::Write) -> fmt::Result {
        self.nodes.iter(now).try_for_each(|(node, &lost_at)| {
            let left = (lost_at + self.ban_time - now).as_secs_f64();
            writeln!(out, "Banned: {node} for {left:.1} s")
        })
    }
}
