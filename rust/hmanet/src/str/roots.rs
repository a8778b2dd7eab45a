//! Which nodes are roots: those set by hand, those that meet a RADRQ's rule (section 2.1), and
//! *stand-ins*, which become roots where one is needed, as an upgraded interconnect node does
//! (section 2.2). A stand-in steps down when it can.

use super::Str;
use super::tree::MAX_DEPTH;
use super::wire::{Kind, Measure, Message, Radrq, Rule};
use crate::parts::flood::FLOOD_LIFETIME;
use crate::{Addr, Context, Instant};

/// Hello periods for which a new node only listens, and up to half as many again at random.
const LISTEN: u32 = 4;
/// Hello periods for which the sender of a RADRQ waits for roots before it becomes a stand-in.
const CALL_WAIT: u32 = 2;
/// Hello periods for which a stand-in must be needless before it steps down, and as many at random.
const NEEDLESS: u32 = 2;
/// If a stand-in is needed again within this many hello periods, it was wrong to step down.
const RECALL: u32 = 10;

/// The stage of an initial node's search for a root.
#[derive(Clone, Copy)]
pub enum Search {
    CallAt(Instant),
    StandInAt(Instant),
}

impl Str {
    fn meets(&self, cx: &Context, Rule { measure, threshold }: Rule) -> bool {
        let threshold = u32::from(threshold);
        match measure {
            Measure::Id => cx.me.0.checked_rem(threshold) == Some(0),
            Measure::Neighbours => self.neighbours.two_way().count() as u32 >= threshold,
            Measure::Energy => 100.0 * cx.readings.energy >= f64::from(threshold),
            Measure::Stability => {
                100.0 * self.neighbours.lasting_share(cx.now) >= f64::from(threshold)
            }
            Measure::Manual => {
                threshold > 0 && 100.0 * cx.custom_fitness(&self.neighbours) >= f64::from(threshold)
            }
        }
    }

    pub(super) fn on_radrq(&mut self, cx: &mut Context, call: Radrq) {
        if self.calls.get(cx.now, &call.id).is_some() {
            return;
        }
        self.calls.insert(cx.now, call.id, (), cx.now + FLOOD_LIFETIME);
        cx.broadcast(self.jitter, &Message::Radrq(call));
        self.met_rule = Some(call.rule).filter(|&rule| self.meets(cx, rule));
        // Of two nodes that send a RADRQ at once, only the lower address goes on to become a stand-in.
        let is_calling =
            matches!(self.search, Some(Search::StandInAt(_))) && cx.me < call.id.requester;
        if call.id.requester != cx.me && !is_calling {
            // Put off this node's own RADRQ, which is needed only if that one brings no root.
            self.search = Some(Search::CallAt(self.after_listening(cx)));
        }
    }

    pub(super) fn after_listening(&self, cx: &mut Context) -> Instant {
        let listening = self.neighbours.interval() * LISTEN;
        cx.now + listening + cx.jitter(listening / 2)
    }

    /// What kind of root this node must be now, if any.
    pub(super) fn root_kind(&mut self, cx: &mut Context) -> Option<Kind> {
        self.met_rule = self.met_rule.filter(|&rule| self.meets(cx, rule));
        if self.is_root_by_hand || self.met_rule.is_some() {
            return Some(Kind::Root);
        }
        let stands_in = match self.kind {
            Kind::Root | Kind::StandIn => !(self.may_step_down && self.steps_down(cx)),
            Kind::Interconnect => self
                .neighbours
                .two_way()
                .any(|(_, n)| n.advert.kind == Kind::Initial && n.advert.up == Some(cx.me)),
            Kind::Initial => self.search_for_roots(cx),
            Kind::Tree => false,
        };
        stands_in.then_some(Kind::StandIn)
    }

    /// Returns whether the search has failed, so that this node must stand in.
    fn search_for_roots(&mut self, cx: &mut Context) -> bool {
        let interval = self.neighbours.interval();
        // If a root is known, wait longer: its tree will reach this node unless the depth limit stops it.
        let wait = if self.routes.table.is_empty() {
            interval
        } else {
            self.upgrade_wait + interval * 4 * LISTEN
        };
        let since = self.since;
        match *self
            .search
            .get_or_insert_with(|| Search::CallAt(since + interval + cx.jitter(interval)))
        {
            Search::CallAt(at) if cx.now >= at.max(since + wait) => {
                let (id, rule) = (self.retries.next_id(cx), self.rule);
                self.on_radrq(cx, Radrq { id, rule });
                self.search = Some(Search::StandInAt(cx.now + interval * CALL_WAIT));
                false
            }
            Search::StandInAt(at) => cx.now >= at.max(since + wait),
            Search::CallAt(_) => false,
        }
    }

    /// A stand-in is needless where there is a better root, and either no route between roots leads
    /// through it, so that it can join a tree, or each of its children can join another.
    fn steps_down(&mut self, cx: &mut Context) -> bool {
        let is_child = |up: Option<Addr>, kind| {
            up == Some(cx.me) && matches!(kind, Kind::Tree | Kind::Initial)
        };
        let is_needed = self.interconnects(cx.me)
            && self
                .neighbours
                .two_way()
                .any(|(_, n)| is_child(n.advert.up, n.advert.kind) && !n.advert.has_spare);
        // No tree would reach this far.
        let is_remote = self
            .routes
            .table
            .values()
            .all(|(_, distance)| usize::from(distance.hops) >= MAX_DEPTH / 2);
        // A stand-in may seem needless only because it is a root. If it had to come back soon after
        // it stepped down, it stays until its neighbours change.
        let (around, _) = self.neighbours.lists();
        let was_recalled = self.stepped_down.as_ref().is_some_and(|(at, then)| {
            *then == around && self.since <= *at + self.neighbours.interval() * RECALL
        });
        if is_needed || is_remote || was_recalled {
            self.needless_until = None;
            return false;
        }
        // Of two that are each other's only other root, the higher address goes first.
        let is_lowest = self.routes.table.keys().all(|&root| root > cx.me);
        let wait = self.neighbours.interval() * NEEDLESS;
        let at = cx.now + wait * if is_lowest { 4 } else { 1 };
        let due = *self.needless_until.get_or_insert_with(|| at + cx.jitter(wait));
        if cx.now >= due {
            self.stepped_down = Some((cx.now, around));
        }
        cx.now >= due
    }
}
