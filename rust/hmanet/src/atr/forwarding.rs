//! Data between networks: which packets are ATR's to decide, and where each goes next.

use super::Atr;
use super::local::embedded::Outcome;
use super::local::{Local, aodv};
use super::repair::Break;
use super::wire::{Detour, Header, Leg};
use crate::parts::rescue::Rescue;
use crate::wire::Wire;
use crate::{Addr, Context, Custody, DropReason, Flow, LocalRoute, MAX_HEADER, Packet, Repair};

/// How far a packet has come.
#[derive(Clone, Debug)]
pub enum Stage {
    /// It is on its way through this network.
    Inside,
    /// It has just come across a bridge.
    Entered,
    /// It was sent here to cross.
    AtExit,
    Detour(Detour),
    /// None of ATR's routes applies to it here, so only a rescue can forward it.
    Stranded,
}

/// What to do with it.
pub enum Step {
    Forward(Addr, Option<Header>),
    /// Have the embedded protocol take it to this node.
    Leg(Addr),
    Wait,
    Drop(DropReason),
}

/// Whether a packet goes to a broadcast address of its source's network, whatever its prefix.
fn is_broadcast(Flow { source, destination }: Flow) -> bool {
    let host_bits = destination.0.trailing_ones();
    host_bits >= 2 && (source.0 ^ destination.0).checked_shr(host_bits).is_none_or(|rest| rest == 0)
}

impl Atr {
    pub(super) fn custody_of(&self, cx: &Context, flow: Flow) -> Custody {
        let (from_here, for_here) =
            (self.subnet.contains(flow.source), self.subnet.contains(flow.destination));
        if !from_here && !for_here && is_broadcast(flow) {
            return Custody::Nobody;
        }
        let to = flow.destination;
        let claimed = match &self.local {
            Local::Embedded(_) => true,
            _ if !self.enabled || to == cx.me => false,
            // A proactive protocol without a route refuses its own node's packet before IP has built it.
            Local::Proactive(table) if from_here && for_here => {
                self.would_rescue(cx, flow) && table.route(to).is_none() && self.is_host(to)
            }
            _ if from_here && for_here => false,
            Local::Reactive if for_here => self.waiting.holds(flow),
            // ns-3's AODV may keep a route over a dead link for as long as its own packets renew it.
            Local::Reactive if flow.source == cx.me && Rescue::has_path(cx, to) => true,
            Local::Reactive => self.takes_across(cx, flow),
            _ if self.waiting.holds(flow) => true,
            Local::Proactive(table) if for_here => {
                (cx.detours.are_on && self.is_host(to)) || table.route(to).is_none()
            }
            Local::Proactive(table) => {
                self.bridges.network_of(cx.now, to).is_some()
                    || table.gateways_to(cx, to).next().is_some()
                    || self.is_exit(cx, to)
                    || (self.would_rescue(cx, flow) && self.is_host(to))
            }
        };
        if claimed { Custody::Engine } else { Custody::Local }
    }

    /// Whether `address` may be one node's, and is no broadcast or multicast address.
    fn is_host(&self, address: Addr) -> bool {
        let first_byte = address.0 >> 24;
        address.0 != self.subnet.address().0 | !self.subnet.mask()
            && first_byte < 224
            && first_byte != 127
    }

    /// Whether this node takes `flow` out of a reactive network. A packet that only passes a gateway
    /// stays on the route that was found for it.
    pub(super) fn takes_across(&self, cx: &Context, flow: Flow) -> bool {
        self.is_exit(cx, flow.destination)
            || (flow.source == cx.me && self.crosses_unasked(cx, flow.destination))
    }

    /// Whether the local protocol treats this node as its gateway to `destination`.
    fn is_exit(&self, cx: &Context, destination: Addr) -> bool {
        self.bridges.crossings.get(cx.now, &destination).is_some()
            || self.bridges.has_announced(cx.now, destination)
    }

    pub(super) fn accept(&mut self, cx: &mut Context, packet: Packet, header: &[u8]) {
        let flow = packet.flow;
        if let (true, Local::Embedded(engine)) = (self.is_internal(flow), &mut self.local) {
            let packet = Rescue::offer(cx, packet);
            return packet.into_iter().for_each(|packet| engine.on_data(cx, packet, None, header));
        }
        if !self.enabled {
            return cx.drop(packet, DropReason::NoRoute);
        }
        let header = (!header.is_empty()).then(|| Header::from_bytes(header, flow.source));
        let stage = match (header.transpose(), &mut self.local) {
            (Ok(None), _) => self.stage_of(cx, &packet),
            // The MAC has given it back.
            (Ok(Some(Header::Across(gateway))), _) if gateway == cx.me => Stage::AtExit,
            (Ok(Some(Header::Across(_))), _) if self.subnet.contains(flow.source) => {
                if cx.rescue.is_none() {
                    return cx.drop(packet, DropReason::Loop);
                }
                Stage::Stranded
            }
            (Ok(Some(Header::Across(peer))), _) => {
                self.bridges.note_crossing(cx.now, flow.source, peer, None);
                self.repairs.note_feeder(cx, flow.destination, peer);
                self.repairs.note_source(cx, flow.destination, flow.source);
                Stage::Entered
            }
            (Ok(Some(Header::Detour(detour))), _) => self.on_detour(cx, flow.destination, detour),
            (Ok(Some(Header::Leg(leg))), _) if leg.ends.destination == cx.me => Stage::AtExit,
            (Ok(Some(Header::Leg(leg))), Local::Embedded(engine)) => {
                return engine.on_data(cx, packet, Some(leg.ends), &leg.inner);
            }
            _ => return cx.drop(packet, DropReason::Malformed),
        };
        self.waiting.push_noted(cx, packet, stage);
    }

    /// Sends on each waiting packet that can go.
    pub(super) fn release(&mut self, cx: &mut Context) {
        for flow in self.waiting.flows() {
            while let Some(stage) = self.waiting.first_note(flow).cloned() {
                let step = match self.step(cx, flow, &stage) {
                    Step::Drop(_) if self.may_be_rescued(cx, flow) => Step::Wait,
                    step => step,
                };
                let Some(packet) =
                    (!matches!(step, Step::Wait)).then(|| self.waiting.pop(flow)).flatten()
                else {
                    break;
                };
                match (step, &mut self.local) {
                    (Step::Forward(next, header), _) => self.forward(cx, packet, next, header),
                    (Step::Leg(destination), Local::Embedded(engine)) => {
                        engine.on_data(cx, packet, Some(Flow { source: cx.me, destination }), &[]);
                    }
                    (Step::Drop(reason), _) => cx.drop(packet, reason),
                    _ => cx.drop(packet, DropReason::NoRoute),
                }
            }
        }
    }

    fn forward(&mut self, cx: &mut Context, packet: Packet, next: Addr, header: Option<Header>) {
        let header = header.filter(|_| next != packet.flow.destination);
        match header.map_or(Vec::new(), |header| header.to_bytes(packet.flow.source)) {
            bytes if bytes.len() > MAX_HEADER => cx.drop(packet, DropReason::NoRoute),
            bytes => self.guard.forward(cx, packet, next, bytes),
        }
    }

    fn step(&mut self, cx: &mut Context, flow: Flow, stage: &Stage) -> Step {
        let to = flow.destination;
        if matches!(stage, Stage::Stranded) {
            return self.stranded_step(cx, flow);
        }
        if self.subnet.contains(to) {
            return self.local_step(cx, flow, stage);
        }
        let crossing = self.bridges.crossings.get(cx.now, &to);
        let bridge_broke = crossing.is_some() && self.live_crossing(cx, to).is_none();
        if bridge_broke && !self.repairs.enabled {
            self.give_up_crossing(cx, to);
            return Step::Drop(DropReason::RouteBroken);
        }
        let may_cross = !bridge_broke || self.departures.other_peers;
        if let Some(peer) = self.peer_for(cx, to).filter(|_| may_cross) {
            if bridge_broke {
                self.repairs.begin(cx, to, Break::Bridge);
            }
            self.repairs.on_route(
                cx,
                to,
                if bridge_broke { Repair::Full } else { Repair::Needless },
            );
            self.bridges.note_crossing(cx.now, to, peer, None);
            return Step::Forward(peer, Some(Header::Across(cx.me)));
        }
        let meant_to_cross = match (stage, &self.local) {
            (Stage::Detour(detour), _) => return self.detour_step(cx, to, detour),
            (Stage::AtExit, _) => true,
            (_, Local::Embedded(_)) => self.leg_end(to) == Some(cx.me),
            // Without repair, the local protocol's route to another gateway is all that there is.
            (_, Local::Proactive(_))
                if !self.repairs.enabled && self.table_route(cx, to).is_some() =>
            {
                false
            }
            _ => self.is_exit(cx, to),
        };
        match (meant_to_cross, self.repairs.enabled) {
            (false, _) => self.local_step(cx, flow, stage),
            (true, false) => Step::Drop(DropReason::RouteBroken),
            (true, true) => {
                self.repairs.begin(cx, to, Break::Bridge);
                let step = self.begin_detour(cx, to);
                if matches!(step, Step::Forward(..)) {
                    self.repairs.note_detour(to);
                }
                step
            }
        }
    }

    /// The step that the local protocol's own routes give.
    fn local_step(&mut self, cx: &mut Context, flow: Flow, stage: &Stage) -> Step {
        let (to, reactive) = (flow.destination, matches!(self.local, Local::Reactive));
        // A reactive protocol keeps its own network's packets, unless earlier ones wait here.
        let entered = matches!(stage, Stage::Entered) || (reactive && self.subnet.contains(to));
        let next = match &self.local {
            Local::Embedded(_) => return self.leg_end(to).map_or(Step::Wait, Step::Leg),
            Local::Proactive(_) => self.table_route(cx, to).map(|route| route.next_hop),
            Local::Reactive => {
                let route =
                    self.conversions.routes.renew(cx.now, &to, cx.now + aodv::ROUTE_LIFETIME);
                route.map(|route| route.neighbour).filter(|_| entered)
            }
        };
        if let Some(next) = next {
            self.repairs.on_route(cx, to, Repair::Full);
            return Step::Forward(next, None);
        }
        if reactive && !entered {
            // It waited for a bridge that never came back, and its source has been told.
            return match self.repairs.enabled {
                true => self.begin_detour(cx, to),
                false => Step::Drop(DropReason::RouteBroken),
            };
        }
        if !entered {
            return Step::Wait;
        }
        let has_reported = self.repairs.has_reported(cx, to);
        // Data from a network that sends no route requests starts a route creation, which is no repair.
        let would_repair = !reactive || self.conversions.asks_by_itself(cx, flow.source);
        if (reactive && has_reported) || (would_repair && !self.repairs.enabled) {
            self.tell_feeders(cx, to);
            return Step::Drop(DropReason::RouteBroken);
        }
        if reactive {
            self.conversions.retries.begin(cx, to);
            self.repairs.begin(cx, to, Break::NoRouteYet);
        } else if !has_reported {
            self.repairs.begin(cx, to, Break::Behind);
        }
        Step::Wait
    }

    /// The proactive protocol's route to `destination`, or to the nearest gateway for its network.
    pub(super) fn table_route(&self, cx: &Context, destination: Addr) -> Option<LocalRoute> {
        let Local::Proactive(table) = &self.local else {
            return None;
        };
        let route = if self.subnet.contains(destination) {
            table.route(destination)
        } else {
            let network = self.bridges.network_of(cx.now, destination).map(|n| n.address());
            let targets = table.gateways_to(cx, destination).chain(network);
            targets.filter_map(|target| table.route(target)).min_by_key(|route| route.hops)
        };
        route.filter(|route| self.neighbours.is_two_way(route.next_hop))
    }

    /// The node at which the embedded protocol's leg ends, for a packet to `destination`.
    pub(super) fn leg_end(&self, destination: Addr) -> Option<Addr> {
        let mut exits = self.membership.cluster.iter().flat_map(|cluster| &cluster.exits);
        let exit = exits.find(|exit| exit.network.contains(destination)).map(|exit| exit.gateway);
        self.subnet.contains(destination).then_some(destination).or(exit)
    }

    /// Carries out what the embedded protocol has decided.
    pub(super) fn take_from_embedded(&mut self, cx: &mut Context) {
        while let Local::Embedded(engine) = &mut self.local {
            match engine.poll(cx) {
                None => break,
                Some(Outcome::NoRoute(destination)) => self.tell_feeders(cx, destination),
                Some(Outcome::Forward { packet, next_hop, ends: None, header }) => {
                    cx.hand_on(packet, next_hop, header)
                }
                Some(Outcome::Forward { packet, next_hop, ends: Some(ends), header: inner }) => {
                    self.forward(cx, packet, next_hop, Some(Header::Leg(Leg { ends, inner })));
                }
            }
        }
    }
}
