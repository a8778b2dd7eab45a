//! The end-to-end paths that a node follows, one for each flow.
//!
//! A path is found only under the flow that it was learned for. So a path that a relay has cached
//! never starts a flow of the relay's own, of which no head would know.

use std::fmt;
use std::time::Duration;

use super::wire::RouteError;
use crate::parts::path::Path;
use crate::parts::table::Table;
use crate::{Addr, Context, Flow, Instant};

const MAX_PATHS: usize = 1024;

struct Cached {
    /// It leads on from this node. It starts at the flow's source, or where it was repaired.
    path: Path,
    learned: Instant,
    /// Until when the next hop can be assumed to have cached the path too.
    known_onward_until: Instant,
}

pub struct PathCache {
    lifetime: Duration,
    table: Table<Flow, Cached>,
}

impl PathCache {
    pub fn new(lifetime: Duration) -> Self {
        Self { lifetime, table: Table::new(MAX_PATHS) }
    }

    pub fn get(&self, now: Instant, flow: Flow) -> Option<&Path> {
        self.table.get(now, &flow).map(|cached| &cached.path)
    }

    pub fn learned(&self, now: Instant, flow: Flow) -> Option<Instant> {
        self.table.get(now, &flow).map(|cached| cached.learned)
    }

    /// Makes `path` that of `flow`, if it leads from this node to the destination.
    /// Returns whether that changed anything.
    pub fn learn(&mut self, cx: &Context, flow: Flow, path: &Path) -> bool {
        let Some(onward) = path.onward_from(cx.me) else { return false };
        let path = if flow.source == cx.me { onward } else { path.clone() };
        if path.end() != flow.destination || self.get(cx.now, flow) == Some(&path) {
            return false;
        }
        let cached = Cached { path, learned: cx.now, known_onward_until: cx.now };
        self.table.insert(cx.now, flow, cached, cx.now + self.lifetime);
        true
    }

    /// Records the way back along `path`, which ends here, unless this node has its own.
    pub fn learn_reverse(&mut self, cx: &Context, path: &Path) {
        let back = Flow { source: cx.me, destination: path.start() };
        if path.end() == cx.me && self.get(cx.now, back).is_none() {
            self.learn(cx, back, &path.reversed());
        }
    }

    /// Notes that a packet of `flow` leaves. Returns the path if the packet must carry it.
    pub fn on_packet(&mut self, now: Instant, flow: Flow) -> Option<&Path> {
        let cached = self.table.renew(now, &flow, now + self.lifetime)?;
        let known_onward = now < cached.known_onward_until;
        cached.known_onward_until = now + self.lifetime / 2;
        (!known_onward).then_some(&cached.path)
    }

    /// The next node of `flow` has shown that it has the path.
    pub fn trust_onward(&mut self, now: Instant, flow: Flow) {
        if let Some(cached) = self.table.get_mut(now, &flow) {
            cached.known_onward_until = now + self.lifetime / 2;
        }
    }

    /// The flows that have lately sent a packet to `next_hop`.
    pub fn in_use_over(&self, cx: &Context, next_hop: Addr) -> Vec<Flow> {
        let in_use = self.table.iter(cx.now).filter(|(_, cached)| {
            cx.now < cached.known_onward_until && cached.path.after(cx.me) == Some(next_hop)
        });
        in_use.map(|(&flow, _)| flow).collect()
    }

    pub fn remove(&mut self, flow: Flow) {
        self.table.remove(&flow);
    }

    /// Deletes the paths that lead over `next_hop` to any of `destinations`. Returns the
    /// destinations of those that other nodes' flows used.
    pub fn remove_over(
        &mut self,
        cx: &Context,
        next_hop: Addr,
        destinations: &[Addr],
    ) -> Vec<Addr> {
        let mut relayed = Vec::new();
        self.table.retain(cx.now, |flow, cached| {
            let dead_end = destinations.contains(&flow.destination)
                && cached.path.after(cx.me) == Some(next_hop);
            if dead_end && flow.source != cx.me {
                relayed.push(flow.destination);
            }
            !dead_end
        });
        relayed
    }

    /// Deletes the paths that the error shows to be broken, and caches the replacement.
    pub fn on_route_error(&mut self, cx: &Context, error: &RouteError) {
        let repaired = |flow: &Flow| error.replacement.is_some() && *flow == error.flow;
        let concerned = cx.me == error.flow.source || self.get(cx.now, error.flow).is_some();
        self.table.retain(cx.now, |flow, cached| {
            let mut ahead = cached.path.iter().skip_while(|&&node| node != cx.me).skip(1);
            // After a 2-hop repair, the nodes before it do not know which nodes their flow passes.
            let broken = *flow == error.flow
                || ahead.any(|&node| node == error.lost)
                || (cx.me == error.lost && cached.path.after(cx.me) == Some(error.reporter));
            let learned_since = cached.learned.timestamp().is_after(error.at);
            // The reporter's own copy is the repaired one, even if the lost node still ends it.
            let just_repaired = repaired(flow) && cx.me == error.reporter;
            learned_since || just_repaired || !broken
        });
        if let Some(path) = &error.replacement {
            if concerned && self.get(cx.now, error.flow).is_none() {
                self.learn(cx, error.flow, path);
            }
            if path.start() == error.flow.source {
                self.learn_reverse(cx, path);
            }
        }
    }

    pub fn describe(&self, now: Instant, out: &mut dyn fmt::Write) -> fmt::Result {
        writeln!(out, "{:<16}{:<16}Path", "Source", "Destination")?;
        self.table.iter(now).try_for_each(|(flow, cached)| {
            writeln!(out, "{:<16}{:<16}{}", flow.source, flow.destination, cached.path)
        })
    }
}
