//! CHRA, the Cluster-based Hybrid Routing Algorithm of Ergenc and Onur ("CUPSMAN", 2018), and
//! `backbone`, that paper's baseline: the same protocol with no cluster sight area, so that every
//! route is a long-distance one.
//!
//! This file holds a node's state and hands each event to the mechanism that it belongs to.

mod ban_list;
mod discovery;
mod forwarding;
mod long_distance;
mod mending;
mod params;
mod path_cache;
mod repair;
mod route_error;
mod search;
mod sight_area;
mod visibility_matrix;
pub mod wire;

use std::fmt;

use self::ban_list::BanList;
use self::discovery::Requests;
use self::long_distance::Vectors;
use self::params::{Departures, Improvements};
use self::path_cache::PathCache;
use self::repair::Repairs;
use self::route_error::Grants;
use self::sight_area::SightArea;
use self::wire::{Message, PacedHello, PacedSam, RequestId};
use crate::entry::{Entry, Shape};
use crate::parts::flood::{self, Flooder};
use crate::parts::hierarchy::Hierarchy;
use crate::parts::loop_guard::LoopGuard;
use crate::parts::pace::Pace;
use crate::parts::prefixes;
use crate::parts::retries::{self, Retries};
use crate::parts::search::{MAX_SEARCHES, Searches};
use crate::parts::table::Table;
use crate::parts::waiting::{self, Waiting};
use crate::parts::{links, neighbours, rescue, resends, weight};
use crate::wire::{Malformed, Wire};
use crate::{Addr, Context, Instant, Packet, Protocol, Settings, Structure};

/// CHRA's line in the registry.
pub const CHRA: Entry = Entry {
    name: "chra",
    summary: "CHRA: source routes inside a head's sight area, and the backbone beyond it.",
    shape: Shape::CLUSTERS,
    groups: &[
        params::SENSING,
        weight::PARAMS,
        flood::PARAMS,
        params::RETRIES,
        params::QUEUE,
        resends::PARAMS,
        params::ROUTES,
        params::IN_AREA,
        links::PARAMS,
        prefixes::PARAMS,
    ],
    start: |settings, cx| {
        let sight_area = SightArea::new(settings, cx);
        Box::new(Chra::new(settings, cx, Some(sight_area)))
    },
};

/// The baseline's line in the registry.
pub const BACKBONE: Entry = Entry {
    name: "backbone",
    summary: "Backbone routing: all data travels over cluster heads and gateways.",
    shape: Shape::CLUSTERS,
    groups: &[
        neighbours::PARAMS,
        weight::PARAMS,
        flood::PARAMS,
        retries::PARAMS,
        waiting::PARAMS,
        resends::PARAMS,
        params::ROUTES,
        links::PARAMS,
        rescue::PARAMS,
        prefixes::PARAMS,
    ],
    start: |settings, cx| Box::new(Chra::new(settings, cx, None)),
};

struct Chra {
    hierarchy: Hierarchy,
    /// The head that the pending requests went to.
    asked_head: Option<Addr>,
    flooder: Flooder,
    waiting: Waiting,
    retries: Retries,
    requests: Requests,
    loop_guard: LoopGuard,
    vectors: Vectors,
    sight_area: Option<SightArea>,
    paths: PathCache,
    grants: Grants,
    bans: BanList,
    repairs: Repairs,
    departures: Departures,
    improvements: Improvements,
    searches: Searches,
    /// The replies to searches that have just left, by next hop and requester.
    replies: Table<(Addr, Addr), RequestId>,
}

impl Chra {
    fn new(settings: &Settings, cx: &mut Context, sight_area: Option<SightArea>) -> Self {
        let route_lifetime = settings.duration(&params::ROUTE_LIFETIME);
        let (hierarchy, flooder) = (Hierarchy::new(settings, cx), Flooder::new(settings, cx));
        let retries = Retries::new(settings, cx);
        Self {
            hierarchy,
            asked_head: None,
            // A search is cached for longer than the longest back-off, after which its
            // requester sends the next.
            searches: Searches::new(retries.longest_wait() * 5 / 4, flooder.jitter),
            replies: Table::new(MAX_SEARCHES),
            flooder,
            waiting: Waiting::new(settings),
            retries,
            requests: Requests::new(),
            loop_guard: LoopGuard::default(),
            vectors: Vectors::new(route_lifetime),
            sight_area,
            paths: PathCache::new(route_lifetime),
            grants: Grants::new(route_lifetime),
            bans: BanList::new(settings.duration(&params::BAN_TIME)),
            repairs: Repairs::new(settings),
            departures: Departures::new(settings),
            improvements: Improvements::new(settings),
        }
    }

    fn on_message(&mut self, cx: &mut Context, from: Addr, message: Message) {
        match message {
            Message::Hello(hello) => {
                self.on_hello(cx, from, PacedHello { pace: Pace::default(), searches: 0, hello });
            }
            Message::PacedHello(hello) => self.on_hello(cx, from, hello),
            Message::Sam(sam) => self.on_sam(cx, from, sam, Pace::default()),
            Message::PacedSam(PacedSam { pace, sam }) => self.on_sam(cx, from, sam, pace),
            Message::Search(searches) => self.on_searches(cx, from, searches),
            Message::Changed(changed) => self.on_changed(cx, from, changed),
            Message::Request(request) => self.on_request(cx, from, request),
            Message::FloodedRequest(request) => self.on_flooded_request(cx, from, request),
            Message::PathReply(reply) => {
                // A search crosses links that hellos have yet to confirm. Its reply confirms that
                // they work both ways.
                if self.improvements.wide_search {
                    self.hierarchy.confirm_link(cx, from);
                }
                self.on_path_reply(cx, reply);
            }
            Message::VectorReply(reply) => self.on_vector_reply(cx, from, reply),
            Message::Unreachable(destinations) => self.on_unreachable(cx, from, &destinations),
            Message::ReversePath(path) => self.paths.learn_reverse(cx, &path),
            Message::RepairRequest(request) => self.on_repair_request(cx, from, request),
            Message::RepairReply(reply) => self.on_repair_reply(cx, reply),
            Message::ErrorReport(error) => self.announce_error(cx, error),
            Message::FloodedError(error) => self.on_flooded_error(cx, from, error),
            Message::ErrorNotice(error) => self.forget_lost_node(cx, &error),
        }
    }

    fn on_hello(&mut self, cx: &mut Context, from: Addr, hello: PacedHello) {
        let PacedHello { pace, searches, hello } = hello;
        if self.improvements.standing_search {
            self.searches.compare(cx, from, searches, self.hierarchy.neighbours().interval() / 4);
        } else {
            self.hasten_requests(cx, from, &hello);
        }
        self.hierarchy.on_paced_hello(cx, from, hello, pace);
    }

    /// Sends `message` to a head or member of this cluster, which may be this node.
    fn tell(&mut self, cx: &mut Context, to: Addr, message: Message) {
        if to == cx.me { self.on_message(cx, to, message) } else { cx.unicast(to, &message) }
    }

    /// Acts on whatever the last event has changed: lost links, a new head, new routes.
    fn settle(&mut self, cx: &mut Context) {
        for lost in self.hierarchy.take_lost() {
            self.break_vectors(cx, |_, next_hop| next_hop == lost);
            for flow in self.paths.in_use_over(cx, lost) {
                self.mend(cx, flow);
                if self.departures.early_repair
                    && !cx.links.carries(lost)
                    && self
                        .paths
                        .get(cx.now, flow)
                        .is_some_and(|path| path.after(cx.me) == Some(lost))
                {
                    self.begin_repair(cx, flow);
                }
            }
        }
        if self.asked_head != self.hierarchy.head() {
            self.asked_head = self.hierarchy.head();
            self.retries.on_new_way(cx.now, |_| !self.improvements.wide_search);
        }
        // A head answers its own requests at once, which may free packets: hence the loop.
        loop {
            self.end_stale_repairs(cx);
            self.release_waiting(cx);
            let asked_for_repair = self.send_repair_requests(cx);
            if !(asked_for_repair || self.send_route_requests(cx)) {
                break;
            }
        }
    }
}

impl Protocol for Chra {
    fn on_control(&mut self, cx: &mut Context, from: Addr, bytes: &[u8]) -> Result<(), Malformed> {
        self.on_message(cx, from, Message::from_bytes(bytes, from)?);
        self.settle(cx);
        Ok(())
    }

    fn on_data(&mut self, cx: &mut Context, packet: Packet, header: &[u8]) {
        if let Some(packet) = self.try_forward(cx, packet, header) {
            self.waiting.push(cx, packet);
            self.settle(cx);
        }
    }

    fn on_timer(&mut self, cx: &mut Context) {
        if let Some(hello) = self.hierarchy.on_timer(cx) {
            let message = match (self.hierarchy.pace(), self.search_digest(cx.now)) {
                (pace, 0) if pace == Pace::default() => Message::Hello(hello),
                (pace, searches) => Message::PacedHello(PacedHello { pace, searches, hello }),
            };
            cx.broadcast_hello(Pace::default(), &message);
        }
        self.send_sams(cx);
        self.searches.send_due(cx, Message::Search);
        self.waiting.expire(cx);
        self.settle(cx);
    }

    fn on_link_failure(&mut self, cx: &mut Context, neighbour: Addr) {
        self.hierarchy.on_link_failure(cx, neighbour);
        self.recall_searches(cx, neighbour);
        self.settle(cx);
    }

    fn on_stop(&mut self, cx: &mut Context) {
        self.waiting.on_stop(cx);
        self.retries.abandon_unless(cx, |_| false);
        self.repairs.on_stop(cx);
        self.hierarchy.on_stop(cx);
    }

    fn deadline(&self) -> Option<Instant> {
        let timers = [
            Some(self.hierarchy.deadline()),
            self.sight_area.as_ref().map(SightArea::deadline),
            self.waiting.deadline(),
            self.retries.deadline().filter(|_| self.can_ask()),
            self.repairs.deadline(),
            self.searches.deadline(),
        ];
        timers.into_iter().flatten().min()
    }

    fn structure(&self, _: Instant) -> Structure {
        self.hierarchy.structure()
    }

    fn describe(&self, now: Instant, out: &mut dyn fmt::Write) -> fmt::Result {
        self.hierarchy.describe(out)?;
        self.vectors.describe(now, out)?;
        if let Some(sight_area) = &self.sight_area {
            self.paths.describe(now, out)?;
            if self.hierarchy.is_head() {
                sight_area.matrix(now, &self.hierarchy, &self.bans).describe(out)?;
            }
            self.bans.describe(now, out)?;
        }
        writeln!(out, "Waiting packets: {}", self.waiting.count())
    }
}
