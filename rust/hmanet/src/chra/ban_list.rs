//! The ban-list: nodes that were reported lost, of which older news must not be believed.

use std::fmt;
use std::time::Duration;

use crate::parts::table::Table;
use crate::{Addr, Instant};

const MAX_BANS: usize = 1024;

pub struct BanList {
    ban_time: Duration,
    /// When each node was lost.
    nodes: Table<Addr, Instant>,
    /// Broken links, the lower address first. One stays banned even if both its ends are alive.
    links: Table<(Addr, Addr), ()>,
}

impl BanList {
    pub fn new(ban_time: Duration) -> Self {
        Self { ban_time, nodes: Table::new(MAX_BANS), links: Table::new(MAX_BANS) }
    }

    pub fn ban_node(&mut self, now: Instant, node: Addr, lost_at: Instant) {
        let lost_at = self.lost_at(now, node).map_or(lost_at, |earlier| earlier.max(lost_at));
        self.nodes.insert(now, node, lost_at, lost_at + self.ban_time);
    }

    pub fn ban_link(&mut self, now: Instant, a: Addr, b: Addr, lost_at: Instant) {
        self.links.insert(now, (a.min(b), a.max(b)), (), lost_at + self.ban_time);
    }

    /// When `node` was lost, if it is banned.
    pub fn lost_at(&self, now: Instant, node: Addr) -> Option<Instant> {
        self.nodes.get(now, &node).copied()
    }

    pub fn has_link(&self, now: Instant, a: Addr, b: Addr) -> bool {
        self.links.get(now, &(a.min(b), a.max(b))).is_some()
    }

    pub fn describe(&self, now: Instant, out: &mut dyn fmt::Write) -> fmt::Result {
        self.nodes.iter(now).try_for_each(|(node, &lost_at)| {
            let left = (lost_at + self.ban_time - now).as_secs_f64();
            writeln!(out, "Banned: {node} for {left:.1} s")
        })
    }
}
