//! One node's addresses, and whose each of its packets is. Times are nanoseconds.

use std::collections::VecDeque;

use hmanet::parts::prefixes::Offer;
use hmanet::parts::tunnels;
use hmanet::{Addr, Custody, Engine, Flow, Input, Instant, Packet, Subnet};
use hmanet_recording::Guarded;

use crate::hops::Hops;
use crate::unrouted::{LocalFate, Searches};
use crate::{
    Arrival, CONTROL_PORT, Route, SHIM_PREFIX_SIZE, SHIM_PROTOCOL, Situation, Target, Verdict,
};

/// The packets of an application's own protocol 253 that are remembered on their last hop.
const MAX_BARE: usize = 64;

/// One address of an interface, other than the loopback's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interface {
    /// The address.
    pub address: Addr,
    /// The length of its subnet's prefix.
    pub prefix: u8,
    /// Whether the protocol runs on the interface. Any other is called a wire.
    pub is_radio: bool,
    /// Whether the interface is up, and has its carrier.
    pub is_up: bool,
}

/// What stands between a node's IP layer and its engine. It outlasts the engine's restarts.
#[derive(Debug, Default)]
pub struct Node {
    interfaces: Vec<Interface>,
    gateway: Vec<Subnet>,
    joins_networks: bool,
    is_beside: bool,
    /// The address under which the engine runs.
    name: Option<Addr>,
    /// The addresses that it has last announced.
    announced: Vec<Addr>,
    bare: VecDeque<(Flow, u16, u16)>,
    hops: Hops,
    local_searches: Searches,
}

/// Where a packet for another host goes from here.
enum Way {
    Ip,
    Engine,
    Via(Addr),
}

impl Node {
    /// Says whether the engine is ATR, and whether that runs beside the simulator's own protocol.
    /// Second addresses and gateways are then that protocol's business.
    pub fn set_protocol(&mut self, joins_networks: bool, is_beside: bool) {
        (self.joins_networks, self.is_beside) = (joins_networks, is_beside);
    }

    /// Replaces the node's addresses. [`Node::announce`] then tells the engine.
    pub fn set_interfaces(&mut self, interfaces: Vec<Interface>) {
        if self.interfaces != interfaces {
            self.hops.clear();
        }
        self.interfaces = interfaces;
    }

    /// Replaces the networks to which the node is a gateway. [`Node::announce`] then tells the engine.
    pub fn set_gateway(&mut self, prefixes: Vec<Subnet>) {
        self.gateway = prefixes;
    }

    /// The engine has started under `name`, or with `None` has stopped.
    pub fn on_start(&mut self, name: Option<Addr>) {
        self.name = name;
        self.local_searches = Searches::default();
        self.hops.clear();
    }

    /// Tells `engine` what to announce, if that has changed. A gateway whose wires are all down is none.
    pub fn announce(&mut self, engine: &mut Guarded, now: u64) {
        let Some(name) = self.name.filter(|_| !self.is_beside) else { return };
        let up = self.interfaces.iter().filter(|it| it.is_up);
        let mut wires = self.interfaces.iter().filter(|it| !it.is_radio).peekable();
        let is_cut_off = wires.peek().is_some() && wires.all(|it| !it.is_up);
        // Others still take a name that was a second address for the former name's, until they are told.
        let is_news = |address: &Addr| *address != name || self.announced.contains(address);
        let offer = Offer {
            addresses: up.map(|it| it.address).filter(is_news).collect(),
            gateway: if is_cut_off { Vec::new() } else { self.gateway.clone() },
        };
        self.announced.clone_from(&offer.addresses);
        if engine.ask(|engine| *engine.offer() != offer) == Some(true) {
            engine.announce(now, offer);
        }
    }

    /// Whether `packet` begins with a [shim](crate::frame). An application's own packet of that IP
    /// protocol has one too, except where it enters the network and on its last hop.
    pub fn has_shim(&self, packet: &Packet, situation: &Situation) -> bool {
        packet.protocol == SHIM_PROTOCOL
            && match situation.arrival {
                Arrival::Here | Arrival::Wire => false,
                Arrival::Radio => situation.target == Target::Another,
                Arrival::Mac => !self.bare.contains(&identity(packet)),
            }
    }

    /// Whose `packet` is. If it [has a shim](Node::has_shim), `front` is the start of that.
    pub fn sort(
        &self,
        mut engine: Option<&mut Guarded>,
        now: u64,
        packet: &Packet,
        situation: &Situation,
        front: &[u8],
    ) -> Verdict {
        let is_heard = situation.arrival == Arrival::Radio;
        let is_control = situation.port == Some(CONTROL_PORT);
        if self.joins_networks && !is_control && packet.protocol != SHIM_PROTOCOL {
            let custody =
                |it: &mut Guarded| it.custody(now, packet.flow).unwrap_or(Custody::Nobody);
            let is_wired = matches!(situation.route, Route::Wire { .. } | Route::Pinned);
            match engine.as_deref_mut().map_or(Custody::Local, custody) {
                Custody::Nobody if is_heard => return Verdict::Nobody,
                _ if !self.is_beside => {}
                _ if situation.arrival == Arrival::Here && situation.target == Target::ThisNode => {
                }
                _ if is_heard && situation.is_local_message => return Verdict::Overhear,
                Custody::Engine if !is_wired => {}
                _ => return Verdict::Local,
            }
        }
        if situation.target != Target::Another {
            return Verdict::Ip;
        }
        let is_in_tunnel = self.has_shim(packet, situation)
            && front
                .get(SHIM_PREFIX_SIZE..)
                .is_some_and(|header| header.starts_with(&tunnels::MARK));
        let is_for_neighbour = is_control && packet.ttl == 1 && packet.local;
        if is_in_tunnel || is_for_neighbour {
            return Verdict::Engine;
        }
        let is_copy = |engine: &mut Guarded| {
            engine.ask(Engine::drops_copies) == Some(true) && !engine.admits(now, packet)
        };
        match self.way(engine.as_deref_mut(), now, packet.flow.destination, situation.route) {
            Way::Ip if is_heard && engine.is_some_and(is_copy) => Verdict::Copy,
            Way::Ip => Verdict::Ip,
            Way::Engine | Way::Via(_) => Verdict::Engine,
        }
    }

    /// Whether a packet of `flow` that was [left to the local protocol](Verdict::Local) is the engine's
    /// after all, given its `fate` there.
    pub fn takes_over(
        &mut self,
        engine: &mut Guarded,
        now: u64,
        flow: Flow,
        fate: LocalFate,
    ) -> bool {
        self.local_searches.has_failed(Instant(now), flow.destination, fate)
            && engine.ask(|it| it.takes_over(flow, fate == LocalFate::Held)) == Some(true)
    }

    /// Has `engine` decide on `packet`, from which any shim has been taken. That held `header`.
    pub fn give(
        &self,
        engine: &mut Guarded,
        now: u64,
        packet: Packet,
        situation: &Situation,
        header: &[u8],
    ) {
        if situation.arrival == Arrival::Mac {
            return engine.handle(now, Input::Returned { packet, header });
        }
        let via = match self.way(Some(engine), now, packet.flow.destination, situation.route) {
            Way::Via(next_hop) => Some(next_hop),
            Way::Ip | Way::Engine => None,
        };
        let is_foreign = match situation.arrival {
            Arrival::Here => self.name.is_some_and(|name| name != packet.flow.source),
            arrival => arrival == Arrival::Wire,
        };
        // A relay would take the payload of protocol 253 for a shim, unless one is in front of it.
        let enters =
            packet.protocol == SHIM_PROTOCOL || via.is_some() || (is_foreign && !self.is_beside);
        match enters && header.is_empty() {
            true => engine.enter(now, packet, via),
            false => engine.handle(now, Input::Data { packet, header }),
        }
    }

    /// The engine has sent `packet` to `next_hop` with `header`.
    pub fn on_forward(&mut self, now: u64, packet: &Packet, next_hop: Addr, header: &[u8]) {
        self.hops.note(now, packet.flow.destination, next_hop);
        if packet.protocol == SHIM_PROTOCOL {
            self.bare.retain(|other| *other != identity(packet));
            self.bare.extend(header.is_empty().then(|| identity(packet)));
            self.bare.drain(..self.bare.len().saturating_sub(MAX_BARE));
        }
    }

    /// The neighbour to which the last packet for `destination` went, if that was within 5 s.
    pub fn next_hop(&self, now: u64, destination: Addr) -> Option<Addr> {
        self.hops.get(now, destination)
    }

    /// All such destinations with their neighbours, if they have changed since the last call.
    pub fn changed_hops(&mut self, now: u64) -> Option<Vec<(Addr, Addr)>> {
        self.hops.take_if_changed(now)
    }

    /// The longest prefix wins, and IP's route wins a tie. But in the protocol's own subnets a route
    /// over a radio is not obeyed, since configurators write such routes for nodes that then move.
    fn way(&self, engine: Option<&mut Guarded>, now: u64, destination: Addr, route: Route) -> Way {
        let radios = self.interfaces.iter().filter(|it| it.is_radio && it.is_up);
        let holds = |it: &&Interface| Subnet::of(it.address, it.prefix).contains(destination);
        let own = radios.filter(holds).map(|it| it.prefix).max();
        let reach = engine.and_then(|it| it.ask(|it| it.reach(Instant(now), destination))?);
        let known = own.max(reach.map(|it| it.prefix));
        let is_behind = reach.is_some_and(|it| Some(it.exit) == self.name && Some(it.prefix) > own);
        match route {
            Route::Radio { prefix, next_hop }
                if own.is_none() && Some(prefix) >= known && !self.is_beside =>
            {
                Way::Via(next_hop)
            }
            Route::Wire { prefix } if Some(prefix) >= known => Way::Ip,
            Route::Pinned => Way::Ip,
            _ if is_behind => Way::Ip,
            _ => Way::Engine,
        }
    }
}

fn identity(packet: &Packet) -> (Flow, u16, u16) {
    (packet.flow, packet.identification, packet.fragment_offset)
}
