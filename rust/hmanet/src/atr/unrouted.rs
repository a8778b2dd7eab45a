//! The packets that the simulator's own protocol could not forward, because it has no route for
//! them or the MAC has given them back.

use std::time::Duration;

use super::Atr;
use super::forwarding::{Stage, Step};
use super::local::{Local, aodv};
use crate::parts::detours::{self, Way};
use crate::parts::rescue::Rescue;
use crate::{Context, DropReason, Flow, Packet};

/// How long a packet that would be dropped waits for a rescue. The rest of its flow waits behind it.
const REPRIEVE: Duration = Duration::from_millis(500);

impl Atr {
    /// Whether a rescue is worth its flood. Inside one network it can do better than the local
    /// protocol only by way of another.
    pub(super) fn would_rescue(&self, cx: &Context, flow: Flow) -> bool {
        self.enabled
            && Rescue::is_at_hand(cx)
            && (!self.is_internal(flow) || self.knows_other_networks())
    }

    /// Whether a packet that would be dropped should wait for a rescue instead.
    pub(super) fn may_be_rescued(&self, cx: &Context, flow: Flow) -> bool {
        Rescue::is_at_hand(cx) && self.waiting.first_age(cx.now, flow) < Some(REPRIEVE)
    }

    /// Whether this node is only a relay or the source of `flow` in a reactive network. It must
    /// then not flood a route request on the source's behalf, as a gateway does.
    pub(super) fn is_bystander(&self, cx: &Context, flow: Flow) -> bool {
        let Flow { source, destination } = flow;
        matches!(self.local, Local::Reactive)
            && match self.subnet.contains(destination) {
                true => {
                    self.subnet.contains(source)
                        || self.repairs.source_for(cx, destination).is_none()
                }
                false => cx.rescue.is_some() && !self.takes_across(cx, flow),
            }
    }

    /// Whether this node must broadcast a route error because it cannot relay `flow`. AODV sends
    /// its error along its route to the source. All gateways flood on the source's behalf, so that
    /// route may not be the one on which the data comes, and the data would then keep coming.
    pub(super) fn owes_error(&self, cx: &Context, flow: Flow) -> bool {
        self.enabled
            && self.subnet.contains(flow.destination)
            && !self.subnet.contains(flow.source)
            && self.is_bystander(cx, flow)
            && !self.waiting.holds(flow)
    }

    /// The stage of a packet without a header, which no gateway has just sent across.
    pub(super) fn stage_of(&self, cx: &mut Context, packet: &Packet) -> Stage {
        let flow = packet.flow;
        // A reactive protocol never sees a packet in a tunnel, so each node must find the way.
        if matches!(self.local, Local::Reactive) && cx.tunnels.holds(packet) {
            return Stage::Inside;
        }
        let has_returned = self.given_up.is_some_and(|(_, at)| at == cx.now);
        if self.owes_error(cx, flow) && !has_returned {
            let number = self.conversions.next_number(cx, flow.destination);
            aodv::send_error(cx, flow.destination, number.unwrap_or(0));
            return Stage::Stranded;
        }
        let only_passes =
            !self.subnet.contains(flow.source) && !self.subnet.contains(flow.destination);
        let theirs = self.bridges.network_of(cx.now, flow.destination);
        let is_a_guest = theirs.is_some_and(|network| network.contains(flow.source));
        let is_astray = is_a_guest
            || (only_passes && matches!(self.local, Local::Embedded(_)))
            || self.is_bystander(cx, flow);
        if is_astray && cx.rescue.is_some() { Stage::Stranded } else { Stage::Inside }
    }

    /// The next step of a packet to which none of ATR's routes applies.
    pub(super) fn stranded_step(&self, cx: &Context, flow: Flow) -> Step {
        match self.conversions.routes.get(cx.now, &flow.destination) {
            Some(route) => Step::Forward(route.neighbour, None),
            // The reactive protocol would have held it too.
            None if flow.source == cx.me && cx.rescue.is_some() => Step::Wait,
            None => Step::Drop(DropReason::NoRoute),
        }
    }

    /// Takes a packet that the MAC has given back, unless it is to be routed as if it had just come.
    pub(super) fn take_back(&mut self, cx: &mut Context, packet: Packet) -> Option<Packet> {
        if let Local::Embedded(engine) = &mut self.local {
            return engine.on_return(cx, packet);
        }
        if !self.enabled || cx.detours.has_sent(&packet) {
            return Some(packet);
        }
        // The local protocol's next hop still has its route, so a way round to it saves a search.
        let packet = match self.given_up.filter(|&(_, at)| at == cx.now && cx.detours.are_on) {
            Some((next, _)) if self.subnet.contains(next) => {
                let way = Way { nodes: vec![next], header: Vec::new(), is_own: false };
                detours::follow(cx, packet, way)?
            }
            _ => packet,
        };
        if !self.is_bystander(cx, packet.flow) {
            return Some(packet);
        }
        self.waiting.push_noted(cx, packet, Stage::Stranded);
        None
    }
}
