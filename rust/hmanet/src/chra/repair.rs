//! Route repair (Algorithm 2): the node before a break holds the data and asks its head for a
//! way round. One node in place of the lost one is a 2-hop repair, of which nobody else hears.
//! Failing that, a new path to the destination is a full repair, which a route error announces.

use std::collections::BTreeMap;
use std::time::Duration;

use super::visibility_matrix::VisibilityMatrix;
use super::wire::{Message, RepairReply, RepairRequest, RouteError};
use super::{Chra, params};
use crate::parts::path::Path;
use crate::parts::table::Table;
use crate::{Addr, Context, DropReason, Flow, Instant, Repair, Report, Settings};

const MAX_FAILED: usize = 256;

struct Pending {
    path: Path,
    lost: Addr,
    started: Instant,
    asked: Option<Addr>,
    give_up_at: Instant,
}

/// The repairs that this node waits for. Each began with a cached path, which bounds their number.
pub struct Repairs {
    enabled: bool,
    timeout: Duration,
    pending: BTreeMap<Flow, Pending>,
    /// The destinations for which a repair has just failed, or a packet has just looped.
    failed: Table<Addr, ()>,
}

impl Repairs {
    pub fn new(settings: &Settings) -> Self {
        Self {
            enabled: settings.flag(&params::REPAIR),
            timeout: settings.duration(&params::REPAIR_TIMEOUT),
            pending: BTreeMap::new(),
            failed: Table::new(MAX_FAILED),
        }
    }

    pub fn is_pending(&self, flow: Flow) -> bool {
        self.pending.contains_key(&flow)
    }

    /// Makes the next request for `destination` ignore cached routes, so that its own head answers.
    pub fn distrust(&mut self, now: Instant, destination: Addr) {
        self.failed.insert(now, destination, (), now + self.timeout);
    }

    pub fn has_just_failed(&self, now: Instant, destination: Addr) -> bool {
        self.failed.get(now, &destination).is_some()
    }

    /// Whether `path` is the one that `flow` waits to have repaired.
    pub fn is_repairing(&self, flow: Flow, path: &Path) -> bool {
        self.pending.get(&flow).is_some_and(|pending| pending.path == *path)
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.pending.values().map(|pending| pending.give_up_at).min()
    }

    /// Ends the repair of `flow`, if there is one, and returns the path that had broken.
    pub fn end(&mut self, cx: &mut Context, flow: Flow, stage: Repair) -> Option<Path> {
        let pending = self.pending.remove(&flow)?;
        self.report(cx, flow, stage, cx.now - pending.started);
        Some(pending.path)
    }

    pub fn on_stop(&mut self, cx: &mut Context) {
        for flow in self.flows_where(|_| true) {
            self.end(cx, flow, Repair::Failed);
        }
    }

    pub fn report(&self, cx: &mut Context, flow: Flow, stage: Repair, elapsed: Duration) {
        if self.enabled {
            cx.report(Report::Repair { destination: flow.destination, stage, elapsed });
        }
    }

    fn flows_where(&self, wanted: impl Fn(&Pending) -> bool) -> Vec<Flow> {
        self.pending.iter().filter(|(_, pending)| wanted(pending)).map(|(&flow, _)| flow).collect()
    }
}

/// The node before the break.
impl Chra {
    /// Begins to repair the path of `flow`, whose next hop is gone.
    pub(super) fn begin_repair(&mut self, cx: &mut Context, flow: Flow) {
        let path = self.paths.get(cx.now, flow).filter(|_| !self.repairs.is_pending(flow));
        let Some((path, lost)) = path.and_then(|path| Some((path.clone(), path.after(cx.me)?)))
        else {
            return;
        };
        // The lost node may have been this node's head, so allow time to find another. With a wide
        // search, which needs no head, a node without one gives up at once.
        let is_hopeless = self.improvements.wide_search && self.hierarchy.head().is_none();
        let timeout = if is_hopeless { Duration::ZERO } else { self.hierarchy.neighbours().hold() };
        let give_up_at = cx.now + timeout;
        let pending = Pending { path, lost, started: cx.now, asked: None, give_up_at };
        self.repairs.pending.insert(flow, pending);
        self.repairs.report(cx, flow, Repair::Started, Duration::ZERO);
    }

    /// Tells this node's head of each break that it has not been told of. Returns whether any was.
    pub(super) fn send_repair_requests(&mut self, cx: &mut Context) -> bool {
        let Some(head) = self.hierarchy.head() else { return false };
        let flows = self.repairs.flows_where(|pending| pending.asked != Some(head));
        for &flow in &flows {
            let Some(pending) = self.repairs.pending.get_mut(&flow) else { continue };
            pending.asked = Some(head);
            pending.give_up_at = cx.now + self.repairs.timeout;
            let at = pending.started.timestamp();
            let message = if self.repairs.enabled {
                Message::RepairRequest(RepairRequest { flow, path: pending.path.clone(), at })
            } else {
                let error = RouteError::new(flow, cx.me, pending.lost, at);
                self.forget_lost_node(cx, &error);
                Message::ErrorReport(error)
            };
            self.tell(cx, head, message);
        }
        !flows.is_empty()
    }

    pub(super) fn on_repair_reply(&mut self, cx: &mut Context, reply: RepairReply) {
        let RepairReply { flow, full, tail } = reply;
        let stage = if full { Repair::Full } else { Repair::TwoHop };
        if let Some(broken) = self.repairs.end(cx, flow, stage) {
            // A tail that turns back cuts this node out of the joined path. It then keeps only the
            // tail, for the data that it holds.
            let whole = broken.joined_to(&tail).filter(|whole| whole.contains(&cx.me));
            self.paths.learn(cx, flow, &whole.unwrap_or(tail));
        }
    }

    /// Ends the repairs whose link has come back, or whose time is up.
    pub(super) fn end_stale_repairs(&mut self, cx: &mut Context) {
        let neighbours = self.hierarchy.neighbours();
        for flow in self.repairs.flows_where(|pending| neighbours.is_two_way(pending.lost)) {
            self.repairs.end(cx, flow, Repair::Needless);
        }
        for flow in self.repairs.flows_where(|pending| pending.give_up_at <= cx.now) {
            self.fail_repair(cx, flow);
        }
    }

    /// Gives up the repair of `flow`. A relay drops what it held; the source asks anew.
    pub(super) fn fail_repair(&mut self, cx: &mut Context, flow: Flow) {
        if self.repairs.end(cx, flow, Repair::Failed).is_some() {
            self.paths.remove(flow);
            if self.improvements.quiet_repair {
                self.repairs.distrust(cx.now, flow.destination);
            } else if flow.source != cx.me {
                self.waiting.drop_flow(cx, flow, DropReason::RouteBroken);
            }
        }
    }
}

/// The head of the node before the break.
impl Chra {
    pub(super) fn on_repair_request(&mut self, cx: &mut Context, from: Addr, ask: RepairRequest) {
        let RepairRequest { flow, path, at } = ask;
        let Some(broken) = path.onward_from(from).filter(|_| self.hierarchy.is_head()) else {
            return;
        };
        let lost = broken[1];
        self.bans.ban_link(cx.now, from, lost, at.instant(cx.now));
        let Some(mut matrix) = self.matrix(cx.now) else { return };
        if lost != path.end() {
            matrix.remove(lost);
        }

        if self.improvements.quiet_repair {
            let answer = match rejoin(&matrix, &broken) {
                Some(tail) => Message::RepairReply(RepairReply { flow, full: true, tail }),
                None => Message::ErrorNotice(RouteError::new(flow, from, lost, at)),
            };
            return self.tell(cx, from, answer);
        }
        let patch = two_hop_repair(&matrix, &path, &broken, self.departures.flexible_repair);
        let full = patch.is_none();
        let tail = patch.or_else(|| matrix.shortest_path(from, path.end()));
        let replacement = tail.as_ref().and_then(|tail| path.joined_to(tail));
        if let Some(tail) = tail {
            self.tell(cx, from, Message::RepairReply(RepairReply { flow, full, tail }));
        }
        if full {
            let error = RouteError::new(flow, from, lost, at);
            self.announce_error(cx, RouteError { replacement, ..error });
        } else if let Some(path) = replacement {
            self.grants.record(cx.now, &path);
        }
    }
}

/// `broken`, the part of `path` from the break on, with the lost node replaced by one other. A
/// `flexible` repair may also skip it or, if it is the destination, put the new node before it.
fn two_hop_repair(
    matrix: &VisibilityMatrix,
    path: &Path,
    broken: &Path,
    flexible: bool,
) -> Option<Path> {
    if !flexible && broken.hops() == 1 {
        return None;
    }
    let from = broken.start();
    let rest = &broken[2.min(broken.hops())..];
    if flexible && matrix.are_neighbours(from, rest[0]) {
        return Path::new([&[from], rest].concat());
    }
    let bridges = |node: &Addr| !path.contains(node) && matrix.are_neighbours(*node, rest[0]);
    let stand_in = matrix.neighbours(from).filter(bridges).min()?;
    Path::new([&[from, stand_in], rest].concat())
}

/// The shortest path from the start of `broken` to its end that rejoins the old path after the break.
fn rejoin(matrix: &VisibilityMatrix, broken: &Path) -> Option<Path> {
    let ways = (1..broken.len()).rev().filter_map(|there| {
        let detour = matrix.shortest_path(broken.start(), broken[there])?;
        Path::new([&detour[..], &broken[there + 1..]].concat())
    });
    ways.min_by_key(Path::hops)
}
