//! CBRP, the Cluster Based Routing Protocol of Jiang, Li and Tay (draft-ietf-manet-cbrp-spec-01).
//! It has the draft's mechanisms and a wire format of its own. BCHP builds on it.
//!
//! This file holds a node's state and hands each event to the mechanism that it belongs to.

mod adjacency;
mod discovery;
pub(crate) mod neighbourhood;
pub(crate) mod params;
mod repair;
mod route_cache;
mod source_routing;
pub mod wire;

use std::fmt;
use std::time::Duration;

use self::discovery::Served;
use self::neighbourhood::Neighbourhood;
use self::repair::{Doubted, Relayed};
use self::route_cache::RouteCache;
use self::wire::{Extension, Message};
use crate::entry::{Entry, Shape};
use crate::parts::election::{ELECTION, IDEAL_DEGREE};
use crate::parts::loop_guard::LoopGuard;
use crate::parts::pace::MODEST_HELLO_PACE;
use crate::parts::path::ROUTE_LIFETIME;
use crate::parts::prefixes;
use crate::parts::retries::{self, Retries};
use crate::parts::waiting::{self, Waiting};
use crate::parts::weight::{self, Weights};
use crate::parts::{flood, links};
use crate::parts::{rescue, resends};
use crate::wire::{Malformed, Wire};
use crate::{Addr, Context, Instant, Packet, Protocol, Settings, Structure};

/// CBRP's line in the registry.
pub const CBRP: Entry = Entry {
    name: "cbrp",
    summary: "CBRP: source routes, found by a flood over the heads of lowest-id clusters.",
    shape: Shape::CLUSTERS,
    groups: &[
        &[ELECTION.with_choice("lowest-id"), IDEAL_DEGREE],
        &weight::INPUTS,
        params::ALL,
        flood::PARAMS,
        retries::PARAMS,
        waiting::PARAMS,
        resends::PARAMS,
        &[params::SALVAGE],
        links::PARAMS,
        rescue::PARAMS,
        prefixes::PARAMS,
        &[MODEST_HELLO_PACE],
    ],
    start: |settings, cx| Box::new(Cbrp::new(settings, cx, 1, Duty::EverySource)),
};

/// Who finds and keeps the routes beyond two hops.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Duty {
    EverySource,
    /// Members hand their packets to the head.
    Heads,
}

pub(crate) struct Cbrp {
    pub hood: Neighbourhood,
    pub routes: RouteCache,
    weights: Weights,
    duty: Duty,
    shortens: bool,
    shortens_replies: bool,
    repairs: bool,
    salvages: bool,
    pub jitter: Duration,
    waiting: Waiting,
    retries: Retries,
    served: Served,
    relayed: Relayed,
    doubted: Doubted,
    loop_guard: LoopGuard,
}

impl Cbrp {
    pub fn new(settings: &Settings, cx: &mut Context, radius: u8, duty: Duty) -> Self {
        Self {
            hood: Neighbourhood::new(settings, cx, radius),
            routes: RouteCache::new(settings.duration(&ROUTE_LIFETIME)),
            weights: Weights::new(settings, weight::INPUTS),
            duty,
            shortens: settings.flag(&params::SHORTENING),
            shortens_replies: settings.flag(&params::REPLY_SHORTENING),
            repairs: settings.flag(&params::LOCAL_REPAIR),
            salvages: settings.is_on(&params::SALVAGE),
            jitter: settings.duration(&flood::MAX_JITTER),
            waiting: Waiting::new(settings),
            retries: Retries::new(settings, cx),
            served: Served::default(),
            relayed: Relayed::default(),
            doubted: Doubted::default(),
            loop_guard: LoopGuard::default(),
        }
    }

    pub fn take_in(&mut self, cx: &mut Context, from: Addr, bytes: &[u8]) -> Result<(), Malformed> {
        match Message::from_bytes(bytes, from)? {
            Message::Hello(hello) => {
                let (pace, listed) = (cx.links.pace_of(from), hello.two_way.iter().copied());
                if self.hood.neighbours.sense(cx, from, pace, listed) {
                    self.hasten_requests(cx, from, &hello);
                    self.hood.neighbours.on_hello(cx, from, hello.mention(cx.me), hello);
                }
            }
            Message::Request(request) => self.on_request(cx, from, request),
            Message::Reply(reply) => self.on_reply(cx, reply),
            Message::Improved(path) => self.on_improved(cx, path),
            Message::Error(error) => self.on_error(cx, error),
        }
        Ok(())
    }

    pub fn expire(&mut self, cx: &mut Context) {
        self.hood.neighbours.expire(cx.now);
        self.waiting.expire(cx);
    }

    pub fn lose_link(&mut self, cx: &mut Context, neighbour: Addr) {
        self.hood.neighbours.on_link_failure(cx, neighbour);
        self.on_frame_lost(cx, neighbour);
    }

    /// Acts on whatever the last event has changed.
    pub fn settle(&mut self, cx: &mut Context) {
        for lost in self.hood.neighbours.take_lost() {
            self.routes.break_link(cx.now, cx.me, lost);
        }
        self.hood.update(cx);
        self.release_waiting(cx);
        self.send_route_requests(cx);
    }
}

impl Protocol for Cbrp {
    fn on_control(&mut self, cx: &mut Context, from: Addr, bytes: &[u8]) -> Result<(), Malformed> {
        self.take_in(cx, from, bytes)?;
        self.settle(cx);
        Ok(())
    }

    fn on_data(&mut self, cx: &mut Context, packet: Packet, header: &[u8]) {
        let flow = packet.flow;
        self.route(cx, packet, header);
        if self.waiting.holds(flow) {
            self.settle(cx);
        }
    }

    fn on_timer(&mut self, cx: &mut Context) {
        self.expire(cx);
        self.settle(cx);
        let hood = &mut self.hood;
        if hood.neighbours.hello_due(cx) {
            let weight = weight::weigh(&self.weights, cx, &hood.neighbours);
            let metric = hood.election.fitness(cx, &hood.neighbours, weight);
            hood.extension = (metric > 0).then(|| Extension { metric, ..Extension::default() });
            hood.say_hello(cx);
        }
    }

    fn on_link_failure(&mut self, cx: &mut Context, neighbour: Addr) {
        self.lose_link(cx, neighbour);
        self.settle(cx);
    }

    fn on_stop(&mut self, cx: &mut Context) {
        self.waiting.on_stop(cx);
        self.retries.abandon_unless(cx, |_| false);
        self.hood.on_stop(cx);
    }

    fn deadline(&self) -> Option<Instant> {
        [Some(self.hood.deadline()), self.waiting.deadline(), self.retries.deadline()]
            .into_iter()
            .flatten()
            .min()
    }

    fn structure(&self, _: Instant) -> Structure {
        self.hood.structure()
    }

    fn describe(&self, now: Instant, out: &mut dyn fmt::Write) -> fmt::Result {
        self.hood.describe(out)?;
        self.routes.describe(now, out)?;
        writeln!(out, "Waiting packets: {}", self.waiting.count())
    }
}
