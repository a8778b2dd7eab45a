//! Route errors in the data plane (section 2.2.1): the heads learn that a node is lost, and each
//! tells those of its members whose paths led through it.

use std::collections::BTreeSet;
use std::time::Duration;

use super::Chra;
use super::wire::{Message, RouteError};
use crate::parts::flood::{Flooded, Reach};
use crate::parts::path::Path;
use crate::parts::table::Table;
use crate::{Addr, Context, Flow, Instant, Timestamp};

const MAX_GRANTS: usize = 1024;
/// Several heads may answer one request, and a head cannot tell which answer was taken.
const PATHS_PER_GRANT: usize = 4;
/// A head sees no data, so it cannot tell whether a path is still in use. It keeps each path for this
/// many route lifetimes. The ends of an older path are notified only when that very path breaks.
const GRANT_LIFETIMES: u32 = 12;
/// The most nodes on a source notification list.
const MAX_NOTIFY: usize = 128;

/// The paths that a head has handed out or passed on.
pub struct Grants {
    lifetime: Duration,
    paths: Table<(Addr, Addr), Vec<Path>>,
}

impl Grants {
    pub fn new(route_lifetime: Duration) -> Self {
        Self { lifetime: route_lifetime * GRANT_LIFETIMES, paths: Table::new(MAX_GRANTS) }
    }

    pub fn record(&mut self, now: Instant, path: &Path) {
        let ends = (path.start(), path.end());
        let earlier = self.paths.get(now, &ends).into_iter().flatten().filter(|&old| old != path);
        let latest = std::iter::once(path).chain(earlier).take(PATHS_PER_GRANT).cloned().collect();
        self.paths.insert(now, ends, latest, now + self.lifetime);
    }

    /// Deletes the paths that contain `lost`, and returns their ends.
    fn revoke(&mut self, now: Instant, lost: Addr) -> BTreeSet<Addr> {
        let mut ends = BTreeSet::new();
        self.paths.retain(now, |&(start, end), paths| {
            if paths.iter().any(|path| path.contains(&lost)) {
                ends.extend([start, end]);
                paths.retain(|path| !path.contains(&lost));
            }
            !paths.is_empty()
        });
        ends
    }
}

impl RouteError {
    /// A new route error, with the ends of `flow` on its notification list.
    pub(super) fn new(flow: Flow, reporter: Addr, lost: Addr, at: Timestamp) -> Self {
        let notify = vec![flow.source, flow.destination];
        Self { flow, reporter, lost, at, replacement: None, notify }
    }
}

impl Chra {
    /// The first head to learn of a loss acts on it, and floods it as far as a path can be long.
    pub(super) fn announce_error(&mut self, cx: &mut Context, mut error: RouteError) {
        let area = self.sight_area.as_ref().filter(|_| self.hierarchy.is_head());
        let Some(reach) = area.map(|area| Reach::Links(area.max_hops())) else { return };
        self.forget_lost_node(cx, &error);
        self.notify_members(cx, &mut error);
        if let Some(envelope) = self.flooder.begin(cx, &self.hierarchy, reach) {
            let flooded = Flooded { envelope, body: error };
            cx.broadcast(self.flooder.jitter, &Message::FloodedError(flooded));
        }
    }

    pub(super) fn on_flooded_error(
        &mut self,
        cx: &mut Context,
        from: Addr,
        mut flooded: Flooded<RouteError>,
    ) {
        let verdict = self.flooder.on_flood(cx, &self.hierarchy, from, &flooded.envelope);
        if verdict.first && (self.departures.gateways_read_errors || self.hierarchy.is_head()) {
            self.forget_lost_node(cx, &flooded.body);
            if self.hierarchy.is_head() {
                self.notify_members(cx, &mut flooded.body);
            }
        }
        if let Some(envelope) = verdict.onward {
            let onward = Message::FloodedError(Flooded { envelope, ..flooded });
            cx.broadcast(self.flooder.jitter, &onward);
        }
    }

    /// Bans the lost node, and deletes it from this node's sight area and routes.
    pub(super) fn forget_lost_node(&mut self, cx: &mut Context, error: &RouteError) {
        let (lost, at) = (error.lost, error.at.instant(cx.now));
        self.bans.ban_node(cx.now, lost, at);
        self.bans.ban_link(cx.now, error.reporter, lost, at);
        if let Some(sight_area) = &mut self.sight_area {
            sight_area.forget(cx.now, lost);
        }
        self.paths.on_route_error(cx, error);
        if self.hierarchy.is_head() {
            self.break_vectors(cx, |destination, next_hop| destination == lost || next_hop == lost);
        }
        if error.reporter == cx.me && error.replacement.is_none() {
            self.fail_repair(cx, error.flow);
        }
    }

    /// Adds the ends of this head's broken paths to the source notification list, then tells
    /// those on it that are in this cluster and strikes them off.
    fn notify_members(&mut self, cx: &mut Context, error: &mut RouteError) {
        let mut ends = self.grants.revoke(cx.now, error.lost);
        if let Some(path) = &error.replacement {
            self.grants.record(cx.now, path);
        }
        ends.extend(std::mem::take(&mut error.notify));
        ends.remove(&cx.me);
        let (members, others): (Vec<Addr>, Vec<Addr>) =
            ends.into_iter().partition(|&node| self.hierarchy.has_member(node));
        for member in members {
            cx.unicast(member, &Message::ErrorNotice(error.clone()));
        }
        error.notify = others.into_iter().take(MAX_NOTIFY).collect();
    }
}
