//! Inter-domain routing with ATR, the Ad hoc Traversal Routing of Okano, Ohta and Kakuda.
//!
//! Each network keeps its own protocol, and ATR joins them. This file holds a node's state and
//! hands each event to the mechanism that it belongs to.

mod bridges;
mod clustering;
mod conversion;
mod detour;
mod forwarding;
mod gateways;
mod head;
pub mod local;
mod params;
mod repair;
mod roster;
mod status;
mod unrouted;
pub mod wire;

use std::fmt;
use std::time::Duration;

use self::bridges::Bridges;
use self::clustering::Membership;
use self::conversion::Conversions;
use self::forwarding::Stage;
use self::head::Head;
use self::local::Local;
use self::repair::Repairs;
use self::wire::{Mep, Message, Owner};
use crate::LocalProtocol;
use crate::entry::{Entry, Shape};
use crate::parts::clustering::Reported;
use crate::parts::loop_guard::LoopGuard;
use crate::parts::neighbours::Neighbours;
use crate::parts::waiting::{self, Waiting};
use crate::parts::{links, prefixes, rescue, resends, retries};
use crate::wire::{Malformed, Wire};
use crate::{
    Addr, Context, Custody, Flow, Instant, LocalRoute, Observation, Packet, Protocol, Role,
    Settings, Structure, Subnet,
};

/// The bound of each table.
const MAX_ENTRIES: usize = 4096;
/// The most other networks that a node keeps track of.
const MAX_NETWORKS: usize = 16;

/// ATR's line in the registry.
pub const ATR: Entry = Entry {
    name: "atr",
    summary: "ATR: gateways join networks that each keep their own routing protocol.",
    // Its clusters have trees, and no backbone.
    shape: Shape { radius: Some(16), heads_apart: false, backbone: false, doubles_back: false },
    groups: &[
        params::ALL,
        retries::PARAMS,
        waiting::PARAMS,
        resends::PARAMS,
        links::PARAMS,
        rescue::PARAMS,
        prefixes::PARAMS,
    ],
    start: |settings, cx| Box::new(Atr::new(settings, cx)),
};

struct Atr {
    enabled: bool,
    /// Until when rounds are short.
    hurries_until: Instant,
    has_spare_gateway: bool,
    departures: params::Departures,
    subnet: Subnet,
    local: Local,
    neighbours: Neighbours<Mep>,
    membership: Membership,
    /// Present while this node leads a cluster.
    head: Option<Head>,
    reported: Reported,
    bridges: Bridges,
    conversions: Conversions,
    repairs: Repairs,
    waiting: Waiting<Stage>,
    guard: LoopGuard,
    /// The last neighbour on which the MAC has given up, and when.
    given_up: Option<(Addr, Instant)>,
    /// Whether the cluster had an exit after the last event.
    had_exit: bool,
}

impl Atr {
    fn new(settings: &Settings, cx: &mut Context) -> Self {
        let departures = params::Departures::new(settings);
        let mut neighbours = Neighbours::new(settings, cx);
        neighbours.announces_failures = departures.early_meps;
        let quick_periods = if settings.flag(&params::QUICK_START) { 6 } else { 0 };
        let local = Local::new(settings, cx);
        cx.links.is_beside_floods = !matches!(local, Local::Embedded(_));
        Self {
            enabled: settings.flag(&params::ENABLED),
            hurries_until: cx.now + neighbours.interval() * quick_periods,
            has_spare_gateway: settings.flag(&params::SPARE_GATEWAY),
            departures,
            subnet: Subnet::of(cx.me, cx.prefix),
            local,
            membership: Membership::new(settings, cx, neighbours.interval()),
            neighbours,
            head: None,
            reported: Reported::UNDECIDED,
            bridges: Bridges::new(cx),
            conversions: Conversions::new(settings, cx),
            repairs: Repairs::new(settings),
            waiting: Waiting::new(settings),
            guard: LoopGuard::default(),
            given_up: None,
            had_exit: false,
        }
    }

    /// `count` quarters of the time between MEPs.
    fn quarters(&self, count: u32) -> Duration {
        self.neighbours.interval() * count / 4
    }

    /// The length of a round that begins now.
    fn round(&self, cx: &Context) -> Duration {
        self.quarters(if cx.now < self.hurries_until { 2 } else { 4 })
    }

    /// Acts on all that has changed.
    fn settle(&mut self, cx: &mut Context) {
        self.take_from_embedded(cx);
        if !self.enabled {
            return;
        }
        for neighbour in self.neighbours.take_lost() {
            self.on_lost_neighbour(cx, neighbour);
        }
        self.look_for_cluster(cx);
        self.release(cx);
        self.search(cx);
        self.take_from_embedded(cx);
        let has_exit = self.has_exit();
        if !std::mem::replace(&mut self.had_exit, has_exit) && has_exit {
            rescue::Rescue::end_back_off(cx);
        }
        let holds_packets = matches!(&self.local, Local::Embedded(it) if it.holds_packets());
        let knows_others = holds_packets && self.knows_other_networks();
        if let Local::Embedded(engine) = &mut self.local {
            engine.rescue(cx, knows_others);
        }
        let head = self.membership.cluster.as_ref().map(|cluster| cluster.head);
        let role = self.role(cx);
        self.reported.set(cx, role, head);
    }

    fn has_exit(&self) -> bool {
        self.membership.cluster.as_ref().is_some_and(|cluster| !cluster.exits.is_empty())
    }

    /// Whether the cluster has an exit, or a foreign node is within two links. The other network's
    /// heads name few gateways, so a small part of this one may border it and never get a bridge.
    fn knows_other_networks(&self) -> bool {
        let is_foreign = |node: &Addr| !self.subnet.contains(*node);
        self.has_exit()
            || self
                .neighbours
                .two_way()
                .any(|(node, it)| is_foreign(&node) || it.advert.two_way.iter().any(is_foreign))
    }

    /// Whether both ends of `flow` are in this network.
    fn is_internal(&self, flow: Flow) -> bool {
        self.subnet.contains(flow.source) && self.subnet.contains(flow.destination)
    }

    fn role(&self, cx: &Context) -> Role {
        match self.state() {
            _ if !self.bridges.served(cx.now).is_empty() => Role::NetworkGateway,
            "CN" | "BCN" => Role::Head,
            "BN" => Role::Gateway,
            "NSN" => Role::Member,
            _ => Role::Undecided,
        }
    }

    fn on_message(&mut self, cx: &mut Context, from: Addr, message: Message) {
        let native = self.subnet.contains(from);
        match message {
            Message::Mep(mep) => self.on_mep(cx, from, mep),
            Message::Map(map) if native => self.on_map(cx, from, map),
            Message::Rngp(rngp) if native => self.on_rngp(cx, rngp),
            Message::Nnip(nnip) if native => self.on_nnip(cx, nnip),
            Message::Request(request) if !native => self.on_request(cx, from, request),
            Message::Reply(reply) if !native => self.on_reply(cx, from, reply),
            Message::Error(destination) if !native => self.on_error(cx, from, destination),
            Message::Table(table) if !native => self.on_table(cx, from, &table),
            _ => {}
        }
    }
}

impl Protocol for Atr {
    fn on_control(&mut self, cx: &mut Context, from: Addr, bytes: &[u8]) -> Result<(), Malformed> {
        match (Owner::of(*bytes.first().ok_or(Malformed::Truncated)?), &mut self.local) {
            (Owner::Other, Local::Embedded(engine)) if self.subnet.contains(from) => {
                engine.on_control(cx, from, bytes);
            }
            (Owner::Other, _) => return Ok(()),
            _ if !self.enabled => return Ok(()),
            _ => self.on_message(cx, from, Message::from_bytes(bytes, from)?),
        }
        self.settle(cx);
        Ok(())
    }

    fn on_data(&mut self, cx: &mut Context, packet: Packet, header: &[u8]) {
        self.accept(cx, packet, header);
        self.settle(cx);
    }

    fn on_timer(&mut self, cx: &mut Context) {
        if let Local::Embedded(engine) = &mut self.local {
            engine.on_timer(cx);
        }
        if self.enabled {
            self.neighbours.expire(cx.now);
            self.waiting.expire(cx);
            self.end_overdue_repairs(cx);
            self.lead(cx);
            self.follow(cx);
            self.serve(cx);
        }
        self.settle(cx);
    }

    // An embedded protocol has a link layer of its own, which judges what is a break.
    fn on_give_up(&mut self, cx: &mut Context, neighbour: Addr) {
        self.given_up = Some((neighbour, cx.now));
        if let Local::Embedded(engine) = &mut self.local {
            engine.on_link_failure(cx, neighbour);
        }
        self.take_from_embedded(cx);
    }

    fn on_return(&mut self, cx: &mut Context, packet: Packet) -> Option<Packet> {
        let packet = self.take_back(cx, packet);
        self.settle(cx);
        packet
    }

    fn on_link_failure(&mut self, cx: &mut Context, neighbour: Addr) {
        self.neighbours.on_link_failure(cx, neighbour);
        self.on_lost_neighbour(cx, neighbour);
        self.settle(cx);
    }

    fn on_link_rate(&mut self, neighbour: Addr, bits_per_second: f64) {
        if let Local::Embedded(engine) = &mut self.local {
            engine.on_link_rate(neighbour, bits_per_second);
        }
    }

    fn on_observation(&mut self, now: Instant, observation: Observation) {
        let is_foreign = matches!(
            observation,
            Observation::Frame { from: node, .. } | Observation::Unicast { to: node, .. }
                if !self.subnet.contains(node)
        );
        if let (Local::Embedded(engine), false) = (&mut self.local, is_foreign) {
            engine.observe(now, observation);
        }
    }

    fn on_settings(&mut self, cx: &mut Context, settings: &Settings) {
        if let (Local::Embedded(engine), Some(LocalProtocol::Embedded(own))) =
            (&mut self.local, &settings.local)
        {
            engine.on_settings(cx, own);
        }
        self.take_from_embedded(cx);
    }

    fn custody(&self, cx: &Context, flow: Flow) -> Custody {
        self.custody_of(cx, flow)
    }

    fn takes_over(&self, cx: &Context, flow: Flow, would_hold: bool) -> bool {
        self.would_rescue(cx, flow) || (!would_hold && self.owes_error(cx, flow))
    }

    fn on_local_control(&mut self, cx: &mut Context, from: Addr, bytes: &[u8]) -> bool {
        if !self.subnet.contains(from) {
            return false;
        }
        let admitted = !self.enabled || self.convert(cx, from, bytes);
        if self.enabled && self.waiting.count() > 0 {
            self.settle(cx);
        }
        admitted
    }

    fn on_local_routes(&mut self, cx: &mut Context, routes: &[LocalRoute]) {
        if let Local::Proactive(table) = &mut self.local {
            table.replace(routes);
            self.release(cx);
        }
    }

    fn on_stop(&mut self, cx: &mut Context) {
        if let Local::Embedded(engine) = &mut self.local {
            engine.on_stop(cx);
        }
        self.take_from_embedded(cx);
        self.waiting.on_stop(cx);
        self.search(cx);
        self.abandon_repairs(cx);
        self.reported.set(cx, Role::Undecided, None);
    }

    fn deadline(&self) -> Option<Instant> {
        let embedded = match &self.local {
            Local::Embedded(engine) => engine.deadline(),
            _ => None,
        };
        let own = [
            Some(self.neighbours.deadline()),
            Some(self.head.as_ref().map_or(self.membership.deadline(), |head| head.next_round)),
            Some(self.bridges.next_service),
            self.conversions.retries.deadline(),
            self.repairs.deadline(),
            self.waiting.deadline(),
        ];
        own.into_iter().filter(|_| self.enabled).chain([embedded]).flatten().min()
    }

    fn structure(&self, now: Instant) -> Structure {
        let peers = self.bridges.crossings.iter(now).map(|(_, crossing)| vec![crossing.peer]);
        Structure { parent: self.parent(), backbone: peers.collect() }
    }

    fn describe(&self, now: Instant, out: &mut dyn fmt::Write) -> fmt::Result {
        let cluster = self.membership.cluster.as_ref();
        writeln!(
            out,
            "Network: {}; state: {}; head: {}; parent: {}; cluster size: {}",
            self.subnet,
            self.state(),
            Addr::or_none(cluster.map(|cluster| cluster.head)),
            Addr::or_none(self.parent()),
            cluster.map_or(0, |cluster| cluster.size),
        )?;
        for network in self.bridges.served(now) {
            writeln!(out, "Gateway for {network}")?;
        }
        for exit in cluster.iter().flat_map(|cluster| &cluster.exits) {
            let (network, gateway, through) = (exit.network, exit.gateway, &exit.through);
            writeln!(out, "Exit to {network} at {gateway}, through {through:?}")?;
        }
        if let Some(head) = &self.head {
            head.statuses.describe(now, out)?;
        }
        self.bridges.describe(now, out)?;
        self.neighbours.describe(out, "Head", |mep| {
            Addr::or_none(mep.cluster.as_ref().map(|cluster| cluster.head))
        })?;
        match &self.local {
            Local::Embedded(engine) => write!(out, "Local protocol:\n{}", engine.describe(now)),
            _ => Ok(()),
        }
    }
}
