//! The data plane: which way a packet goes, and what it carries.

use super::Chra;
use super::wire::Message;
use crate::parts::path::Path;
use crate::wire::Wire;
use crate::{Addr, Context, Discovery, DropReason, Flow, Packet, Repair};

/// The next hop of a flow, and the kind of route that gave it.
#[derive(Clone, Copy)]
enum Hop {
    Neighbour(Addr),
    Path(Addr),
    Vector(Addr),
}

/// Why a flow has no next hop.
enum Lack {
    Route,
    Repair,
}

impl Chra {
    /// Sends `packet` on or drops it, or else gives it back to be held.
    pub(super) fn try_forward(
        &mut self,
        cx: &mut Context,
        packet: Packet,
        header: &[u8],
    ) -> Option<Packet> {
        let flow = packet.flow;
        if !header.is_empty() {
            let Ok(path) = Path::from_bytes(header, flow.source) else {
                cx.drop(packet, DropReason::Malformed);
                return None;
            };
            if !self.repairs.is_repairing(flow, &path) && self.paths.learn(cx, flow, &path) {
                self.repairs.end(cx, flow, Repair::Needless);
            }
        }
        self.mend(cx, flow);
        match self.next_hop(cx, flow) {
            Ok(hop) if !self.waiting.holds(flow) => self.forward(cx, packet, hop),
            Err(Lack::Route) if !packet.local && !self.departures.relay_discovery => {
                self.announce_unreachable(cx, &[flow.destination]);
                cx.drop(packet, DropReason::NoRoute);
                None
            }
            Err(Lack::Route) if !packet.local && !self.waiting.holds_for(flow.destination) => {
                // The node before this one has missed the route error.
                self.announce_unreachable(cx, &[flow.destination]);
                Some(packet)
            }
            _ => Some(packet),
        }
    }

    /// Sends every waiting packet that has a route now, and starts a discovery or repair for the others.
    pub(super) fn release_waiting(&mut self, cx: &mut Context) {
        for flow in self.waiting.flows() {
            self.mend(cx, flow);
            match self.next_hop(cx, flow) {
                Ok(hop) => {
                    let found = match hop {
                        Hop::Path(_) => Discovery::FoundPath,
                        Hop::Neighbour(_) | Hop::Vector(_) => Discovery::FoundNextHop,
                    };
                    self.retries.end(cx, flow.destination, found);
                    while let Some(packet) = self.waiting.pop(flow) {
                        if let Some(looped) = self.forward(cx, packet, hop) {
                            self.waiting.push(cx, looped);
                            self.retries.begin(cx, flow.destination);
                            break;
                        }
                    }
                }
                Err(Lack::Route) => self.retries.begin(cx, flow.destination),
                Err(Lack::Repair) => self.begin_repair(cx, flow),
            }
        }
        self.retries.abandon_unless(cx, |destination| self.waiting.holds_for(destination));
    }

    fn next_hop(&self, cx: &Context, flow: Flow) -> Result<Hop, Lack> {
        let in_range = |node: &Addr| self.hierarchy.neighbours().is_two_way(*node);
        // A head needs to ask nobody for the way to its own member.
        let may_go_direct = self.departures.direct_delivery
            || flow.source != cx.me
            || (self.hierarchy.is_head() && self.hierarchy.has_member(flow.destination));
        let direct = (may_go_direct && in_range(&flow.destination))
            .then_some(Hop::Neighbour(flow.destination));
        if let Some(hop) = direct.filter(|_| flow.source == cx.me) {
            Ok(hop)
        } else if self.repairs.is_pending(flow) {
            Err(Lack::Repair)
        } else if let Some(path) = self.paths.get(cx.now, flow) {
            path.after(cx.me)
                .filter(|node| in_range(node) || cx.links.carries(*node))
                .map(Hop::Path)
                .ok_or(Lack::Repair)
        } else {
            // A source does not use a vector left by another node's discovery, as its
            // head may know a path.
            let must_ask = flow.source == cx.me
                && self.sight_area.is_some()
                && !self.vectors.was_asked_for(cx.now, flow.destination);
            let vector = self.vectors.next_hop(cx.now, flow.destination).filter(|_| !must_ask);
            vector.map(Hop::Vector).or(direct).ok_or(Lack::Route)
        }
    }

    /// Gives `packet` back if it has looped, and is to wait for a better route.
    fn forward(&mut self, cx: &mut Context, packet: Packet, hop: Hop) -> Option<Packet> {
        let flow = packet.flow;
        let (Hop::Neighbour(next_hop) | Hop::Path(next_hop) | Hop::Vector(next_hop)) = hop;
        if !self.loop_guard.admits(cx.now, &packet, next_hop) {
            self.paths.remove(flow);
            self.break_vectors(cx, |destination, _| destination == flow.destination);
            if self.improvements.quiet_repair {
                // Heads with stale sight areas have sent it to and fro.
                self.repairs.distrust(cx.now, flow.destination);
                return Some(packet);
            }
            cx.drop(packet, DropReason::Loop);
            return None;
        }
        let path = match hop {
            Hop::Path(_) => self.paths.on_packet(cx.now, flow),
            Hop::Vector(_) => {
                self.vectors.renew(cx.now, flow.destination);
                None
            }
            Hop::Neighbour(_) => None,
        };
        let mut header = Vec::new();
        match path {
            Some(path) if next_hop != flow.destination => header = path.to_bytes(flow.source),
            // The last hop can carry no header, so the destination gets the path in a message of its own.
            Some(path) if path.start() == flow.source && path.hops() > 1 => {
                cx.unicast(next_hop, &Message::ReversePath(path.clone()));
            }
            _ => {}
        }
        cx.forward(packet, next_hop, header);
        None
    }
}
