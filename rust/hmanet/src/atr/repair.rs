//! Route maintenance: the repairs at a gateway, and the errors that follow when they fail.
//!
//! A break in the source's network is left to the local protocol, and needs nothing here.

use std::collections::BTreeMap;
use std::time::Duration;

use super::bridges::CROSSING_LIFETIME;
use super::local::{Local, aodv};
use super::wire::Message;
use super::{Atr, MAX_ENTRIES, params};
use crate::parts::links::BACK_OFF;
use crate::parts::table::Table;
use crate::{Addr, Context, Discovery, Instant, Repair, Report, Settings};

/// How long a gateway leaves its own packets to its reactive protocol after a peer's error.
const REACTIVE_REFUSAL: Duration = Duration::from_secs(30);
/// How often the pause after a failed search doubles, and how long failures are remembered.
const MAX_DOUBLINGS: u32 = 4;
const FAILURE_MEMORY: Duration = Duration::from_secs(60);

/// Where a route is broken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Break {
    /// Between this gateway and the destination.
    Behind,
    /// Between this gateway and its peer.
    Bridge,
    /// Between this gateway and its peer, and a packet has already left on a detour.
    Bypassed,
    /// Nowhere: this gateway looks for its first route. That is no repair, but has the same timeout.
    NoRouteYet,
}

pub struct Repairs {
    pub enabled: bool,
    timeout: Duration,
    /// By destination, with when each began.
    under_way: BTreeMap<Addr, (Break, Instant)>,
    /// By destination, the peers that send packets for it.
    feeders: Table<(Addr, Addr), ()>,
    /// The source of the last packet that came across for each destination.
    sources: Table<Addr, Addr>,
    /// The destinations for which an error has just been sent.
    reported: Table<Addr, ()>,
    /// By destination, the searches in a row that have failed. It is kept only under `back_off`.
    failures: Option<Table<Addr, u32>>,
}

impl Repairs {
    pub fn new(settings: &Settings) -> Self {
        Self {
            enabled: settings.flag(&params::REPAIR),
            timeout: settings.duration(&params::REPAIR_TIMEOUT),
            under_way: BTreeMap::new(),
            feeders: Table::new(MAX_ENTRIES),
            sources: Table::new(MAX_ENTRIES),
            reported: Table::new(MAX_ENTRIES),
            failures: settings.flag(&BACK_OFF).then(|| Table::new(MAX_ENTRIES)),
        }
    }

    pub fn note_feeder(&mut self, cx: &Context, destination: Addr, peer: Addr) {
        self.feeders.insert(cx.now, (destination, peer), (), cx.now + CROSSING_LIFETIME);
    }

    pub fn note_source(&mut self, cx: &Context, destination: Addr, source: Addr) {
        self.sources.insert(cx.now, destination, source, cx.now + aodv::ROUTE_LIFETIME);
    }

    pub fn source_for(&self, cx: &Context, destination: Addr) -> Option<Addr> {
        self.sources.get(cx.now, &destination).copied()
    }

    pub fn is_under_way(&self, destination: Addr) -> bool {
        self.under_way.contains_key(&destination)
    }

    pub fn has_reported(&self, cx: &Context, destination: Addr) -> bool {
        self.reported.get(cx.now, &destination).is_some()
    }

    fn note_reported(&mut self, cx: &Context, destination: Addr) {
        if !self.has_reported(cx, destination) {
            self.reported.insert(cx.now, destination, (), cx.now + self.timeout / 2);
        }
    }

    fn note_failure(&mut self, cx: &Context, destination: Addr) {
        let Some(failures) = &mut self.failures else { return self.note_reported(cx, destination) };
        let before = failures.get(cx.now, &destination).copied().unwrap_or(0);
        failures.insert(
            cx.now,
            destination,
            MAX_DOUBLINGS.min(before + 1),
            cx.now + FAILURE_MEMORY,
        );
        self.reported.insert(cx.now, destination, (), cx.now + self.timeout / 2 * (1 << before));
    }

    pub fn begin(&mut self, cx: &mut Context, destination: Addr, place: Break) {
        if !self.is_under_way(destination) && self.under_way.len() < MAX_ENTRIES {
            self.under_way.insert(destination, (place, cx.now));
            if place != Break::NoRouteYet {
                cx.report(Report::Repair {
                    destination,
                    stage: Repair::Started,
                    elapsed: Duration::ZERO,
                });
            }
        }
    }

    pub fn note_detour(&mut self, destination: Addr) {
        if let Some((place @ Break::Bridge, _)) = self.under_way.get_mut(&destination) {
            *place = Break::Bypassed;
        }
    }

    /// There is a route to `destination` again.
    pub fn on_route(&mut self, cx: &mut Context, destination: Addr, stage: Repair) {
        self.reported.remove(&destination);
        self.failures.iter_mut().for_each(|failures| failures.remove(&destination));
        self.end(cx, destination, stage);
    }

    fn end(&mut self, cx: &mut Context, destination: Addr, stage: Repair) {
        if let Some((Break::Behind | Break::Bridge | Break::Bypassed, began)) =
            self.under_way.remove(&destination)
        {
            cx.report(Report::Repair { destination, stage, elapsed: cx.now - began });
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.under_way.values().map(|&(_, began)| began + self.timeout).min()
    }
}

impl Atr {
    /// The link to `neighbour` is broken. Without repair, a bridge's sources are told at once.
    pub(super) fn on_lost_neighbour(&mut self, cx: &mut Context, neighbour: Addr) {
        self.on_local_break(cx, neighbour, |_| true);
        if !self.repairs.enabled {
            let crossings = self.bridges.crossings.iter(cx.now);
            let broken = crossings.filter(|(_, it)| it.peer == neighbour && it.is_active(cx.now));
            for destination in broken.map(|(&to, _)| to).collect::<Vec<_>>() {
                self.give_up_crossing(cx, destination);
            }
        }
    }

    /// The reactive protocol's routes over `neighbour` to the `lost` destinations are broken.
    pub(super) fn on_local_break(
        &mut self,
        cx: &mut Context,
        neighbour: Addr,
        lost: impl Fn(Addr) -> bool,
    ) {
        let mut broken = Vec::new();
        self.conversions.routes.retain(cx.now, |&destination, route| {
            let breaks = route.neighbour == neighbour && lost(destination);
            broken.extend(breaks.then_some(destination));
            !breaks
        });
        for destination in broken {
            if self.repairs.enabled && self.repairs.source_for(cx, destination).is_some() {
                self.repairs.begin(cx, destination, Break::Behind);
                self.conversions.forget_askers(cx, destination);
                self.conversions.retries.begin(cx, destination);
            } else {
                self.tell_feeders(cx, destination);
            }
        }
    }

    pub(super) fn end_overdue_repairs(&mut self, cx: &mut Context) {
        let overdue = self
            .repairs
            .under_way
            .iter()
            .filter(|(_, (_, began))| *began + self.repairs.timeout <= cx.now);
        for (destination, place) in
            overdue.map(|(&to, &(place, _))| (to, place)).collect::<Vec<_>>()
        {
            let stage = if place == Break::Bypassed { Repair::Detour } else { Repair::Failed };
            self.repairs.end(cx, destination, stage);
            if matches!(place, Break::Bridge | Break::Bypassed) {
                self.give_up_crossing(cx, destination);
            } else {
                self.conversions.retries.end(cx, destination, Discovery::Failed);
                self.tell_feeders(cx, destination);
                self.repairs.note_failure(cx, destination);
            }
        }
    }

    pub(super) fn abandon_repairs(&mut self, cx: &mut Context) {
        while let Some(&destination) = self.repairs.under_way.keys().next() {
            self.repairs.end(cx, destination, Repair::Failed);
        }
        self.conversions.retries.abandon_unless(cx, |_| false);
    }

    /// Sends an error across each bridge over which packets for `destination` come.
    pub(super) fn tell_feeders(&mut self, cx: &mut Context, destination: Addr) {
        let mut peers = Vec::new();
        self.repairs.feeders.retain(cx.now, |&(to, peer), ()| {
            peers.extend((to == destination).then_some(peer));
            to != destination
        });
        for peer in peers {
            cx.unicast(peer, &Message::Error(destination));
            self.repairs.note_reported(cx, destination);
        }
    }

    pub(super) fn on_error(&mut self, cx: &mut Context, peer: Addr, destination: Addr) {
        // A reactive protocol sends a new request when it needs to, and a reply then clears the refusal.
        let lasts = if matches!(self.local, Local::Reactive) {
            REACTIVE_REFUSAL
        } else {
            self.repairs.timeout
        };
        let until = cx.now + self.repairs.timeout;
        self.bridges.refusals.insert(cx.now, (peer, destination), until, until.max(cx.now + lasts));
        if self.bridges.crossings.get(cx.now, &destination).is_some_and(|known| known.peer == peer)
        {
            self.give_up_crossing(cx, destination);
        }
    }

    /// Tells those who send packets for `destination` through this gateway to find another way.
    pub(super) fn give_up_crossing(&mut self, cx: &mut Context, destination: Addr) {
        self.bridges.crossings.remove(&destination);
        if matches!(self.local, Local::Reactive) {
            aodv::send_error(cx, destination, aodv::foreign_number(cx));
        }
        self.tell_feeders(cx, destination);
    }
}
