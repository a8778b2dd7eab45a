//! HTVR, the Hierarchical Time-Vector-Routing of Habetha and Calvo de No, on the shared clustering.
//! The paper's Central Controllers are its heads, and the paper's forwarders its gateways.
//!
//! This file holds a node's state and hands each event to the mechanism that it belongs to.

mod forwarding;
mod table;
mod update;
pub mod wire;

use std::collections::BTreeSet;
use std::fmt;
use std::time::Duration;

use self::update::Controller;
use self::wire::{Message, RatedHello};
use crate::entry::{Entry, Shape};
use crate::params::{Kind, Param};
use crate::parts::hierarchy::Hierarchy;
use crate::parts::loop_guard::LoopGuard;
use crate::parts::pace::MODEST_HELLO_PACE;
use crate::parts::prefixes;
use crate::parts::rates::{Rate, rate_of};
use crate::parts::waiting::{self, Waiting};
use crate::parts::{links, neighbours, weight};
use crate::parts::{rescue, resends};
use crate::wire::{Malformed, Wire};
use crate::{Addr, Context, Instant, Packet, Protocol, Settings, Structure};

const UPDATE_PERIOD: Param = Param::new(
    "update_period",
    Kind::Real,
    1.0,
    (0.1, 100.0),
    "Hello periods between a controller's updates of its table: the paper's 1 / f_up.",
);
const EARLY_UPDATES: Param = Param::flag(
    "early_updates",
    true,
    "Whether a controller asks for an update early: of a new neighbour, and while a route heals.",
);
const FALLBACK_RATE: Param = Param::new(
    "fallback_rate",
    Kind::Real,
    11.0,
    (0.1, 6000.0),
    "Rate in Mbit/s of a link for which the simulator has told none.",
);

/// HTVR's line in the registry.
pub const HTVR: Entry = Entry {
    name: "htvr",
    summary: "HTVR: each cluster's controller keeps a time-stamped route to every terminal.",
    shape: Shape { doubles_back: true, ..Shape::CLUSTERS },
    groups: &[
        &[UPDATE_PERIOD, EARLY_UPDATES, FALLBACK_RATE],
        neighbours::PARAMS,
        weight::PARAMS,
        waiting::PARAMS,
        resends::PARAMS,
        links::PARAMS,
        rescue::PARAMS,
        prefixes::PARAMS,
        &[MODEST_HELLO_PACE],
    ],
    start: |settings, cx| Box::new(Htvr::new(settings, cx)),
};

struct Htvr {
    hierarchy: Hierarchy,
    controller: Option<Controller>,
    period: Duration,
    updates_early: bool,
    fallback_rate: Rate,
    /// The forwarders that have sent a packet back since their last hello.
    suspended: BTreeSet<Addr>,
    waiting: Waiting,
    loop_guard: LoopGuard,
}

impl Htvr {
    fn new(settings: &Settings, cx: &mut Context) -> Self {
        let hierarchy = Hierarchy::new(settings, cx);
        Self {
            period: hierarchy.neighbours().interval().mul_f64(settings.number(&UPDATE_PERIOD)),
            updates_early: settings.flag(&EARLY_UPDATES),
            hierarchy,
            controller: None,
            fallback_rate: rate_of(settings.number(&FALLBACK_RATE) * 1e6),
            suspended: BTreeSet::new(),
            waiting: Waiting::new(settings),
            loop_guard: LoopGuard::default(),
        }
    }

    fn resign(&mut self, cx: &mut Context) {
        if let Some(mut controller) = self.controller.take() {
            controller.end_handovers(cx, Duration::ZERO);
        }
    }

    /// Acts on a change of the neighbours or the cluster.
    fn on_hierarchy(&mut self, cx: &mut Context) {
        for lost in self.hierarchy.take_lost() {
            self.suspended.remove(&lost);
        }
        if !self.hierarchy.is_head() {
            self.resign(cx);
        } else if self.controller.is_none() {
            self.controller = Some(Controller::new(cx, self.period));
        }
        self.follow_hierarchy(cx);
    }

    fn settle(&mut self, cx: &mut Context) {
        self.release_waiting(cx);
        self.send_requests(cx);
    }
}

impl Protocol for Htvr {
    fn on_control(&mut self, cx: &mut Context, from: Addr, bytes: &[u8]) -> Result<(), Malformed> {
        match Message::from_bytes(bytes, from)? {
            Message::Hello(RatedHello { hello, rates }) => {
                self.suspended.remove(&from);
                self.hierarchy.rates.hear(from, rates);
                self.hierarchy.on_hello(cx, from, hello);
                self.on_hierarchy(cx);
                self.register(cx, from);
            }
            Message::Request(request) => self.on_request(cx, request),
            Message::Response(response) => self.on_response(cx, response),
        }
        self.settle(cx);
        Ok(())
    }

    fn on_data(&mut self, cx: &mut Context, packet: Packet, header: &[u8]) {
        self.route(cx, packet, header);
        if self.waiting.count() > 0 {
            self.settle(cx);
        }
    }

    fn on_timer(&mut self, cx: &mut Context) {
        if let Some(hello) = self.hierarchy.on_timer(cx) {
            let rates = self.hierarchy.rates.groups();
            cx.broadcast_hello(self.hierarchy.pace(), &Message::Hello(RatedHello { hello, rates }));
        }
        self.waiting.expire(cx);
        self.on_hierarchy(cx);
        self.settle(cx);
    }

    fn on_link_failure(&mut self, cx: &mut Context, neighbour: Addr) {
        self.hierarchy.on_link_failure(cx, neighbour);
        self.on_hierarchy(cx);
        self.settle(cx);
    }

    fn on_link_rate(&mut self, neighbour: Addr, bits_per_second: f64) {
        self.hierarchy.rates.measure(neighbour, rate_of(bits_per_second));
    }

    fn on_stop(&mut self, cx: &mut Context) {
        self.waiting.on_stop(cx);
        self.resign(cx);
        self.hierarchy.on_stop(cx);
    }

    fn deadline(&self) -> Option<Instant> {
        let timers = [
            Some(self.hierarchy.deadline()),
            self.controller.as_ref().map(Controller::deadline),
            self.waiting.deadline(),
        ];
        timers.into_iter().flatten().min()
    }

    fn structure(&self, _: Instant) -> Structure {
        self.hierarchy.structure()
    }

    fn describe(&self, _: Instant, out: &mut dyn fmt::Write) -> fmt::Result {
        self.hierarchy.describe(out)?;
        self.controller.iter().try_for_each(|controller| controller.table.describe(out))?;
        writeln!(out, "Waiting packets: {}", self.waiting.count())
    }
}
