//! How a data packet reaches its protocol: through the duplicate filter, into a tunnel if it needs
//! one, and along a detour if it is on one.

use super::Engine;
use crate::parts::detours::{self, Way};
use crate::parts::tunnels;
use crate::{Addr, DropReason, Flow, Instant, Packet};

impl Engine {
    /// An input, in place of [`Input::Data`](crate::Input::Data), for a packet without a header that
    /// the protocol cannot carry as it is. It may have come by wire, or from a second address. With
    /// `via`, the next hop of a static route, it goes to that node.
    pub fn enter(&mut self, now: Instant, packet: Packet, via: Option<Addr>) {
        self.cx.now = self.cx.now.max(now);
        self.review_links();
        if self.is_copy(&packet) {
            return self.cx.drop(packet, DropReason::Loop);
        }
        let exit = self.exit_for(via.unwrap_or(packet.flow.destination));
        self.open_tunnel(packet, exit);
    }

    pub(super) fn on_data(&mut self, packet: Packet, header: &[u8]) {
        if self.is_copy(&packet) {
            return self.cx.drop(packet, DropReason::Loop);
        }
        let destination = packet.flow.destination;
        match tunnels::read(header, packet.flow.source) {
            Some(Ok((ends, header))) if ends.destination != self.cx.me => {
                let packet = self.cx.tunnels.take(packet, ends, false);
                self.decide(packet, header);
            }
            Some(_) => self.cx.drop(packet, DropReason::Malformed),
            None if !header.is_empty() => self.decide(packet, header),
            None => match self.exit_for(destination) {
                exit if exit == destination => self.decide(packet, header),
                exit => self.open_tunnel(packet, exit),
            },
        }
    }

    pub(super) fn on_return(&mut self, packet: Packet, header: &[u8]) {
        if !self.resends.admits_under(&self.cx, &packet) {
            return self.cx.drop(packet, DropReason::RouteBroken);
        }
        let tunnel = tunnels::read(header, packet.flow.source)
            .or_else(|| self.cx.tunnels.recall(&packet).map(|ends| Ok((ends, header))));
        match tunnel {
            Some(Ok((ends, header))) if ends.destination != self.cx.me => {
                let packet = self.cx.tunnels.take(packet, ends, ends.source == self.cx.me);
                self.resend(packet, header);
            }
            Some(_) => self.cx.drop(packet, DropReason::Malformed),
            None => self.resend(packet, header),
        }
    }

    /// The node that owns `address`, or is the gateway to it.
    fn exit_for(&self, address: Addr) -> Addr {
        let reach = self.reach(self.cx.now, address).filter(|_| address != self.cx.me);
        reach.map_or(address, |reach| reach.exit)
    }

    fn open_tunnel(&mut self, packet: Packet, exit: Addr) {
        let has_expired = !packet.local && packet.ttl <= 1;
        if has_expired || packet.flow.destination == self.cx.me {
            self.decide(packet, &[]);
        } else if exit == self.cx.me {
            self.cx.drop(packet, DropReason::NoRoute);
        } else {
            let ends = Flow { source: self.cx.me, destination: exit };
            let packet = self.cx.tunnels.take(packet, ends, true);
            self.decide(packet, &[]);
        }
    }

    fn is_copy(&mut self, packet: &Packet) -> bool {
        match &mut self.copies {
            None => false,
            Some(_) if packet.local => false,
            Some(_) if packet.flow.destination == self.cx.me => !self.admits(self.cx.now, packet),
            Some(copies) => copies.was_relayed(self.cx.now, packet),
        }
    }

    /// Routes a packet that the MAC has given back.
    fn resend(&mut self, packet: Packet, header: &[u8]) {
        let packet = match &mut self.running {
            Some(protocol) => protocol.on_return(&mut self.cx, packet),
            None => Some(packet),
        };
        let Some(packet) = packet else { return };
        // A source routes its own packet afresh, without the old header.
        let for_protocol = |header| if packet.local { &[][..] } else { header };
        let way = self.cx.detours.recall(&packet).filter(|_| self.running.is_some());
        let has_way_round = |way: &Way| {
            let (links, ends) = (&self.cx.links, [packet.flow.source, packet.flow.destination]);
            !self.cx.detours.has_come_back(self.cx.now, &packet)
                && links.is_broken(way.nodes[0])
                && links.relay_to(way.nodes[0], &ends).is_some()
        };
        match way {
            Some(way) if !way.is_own || has_way_round(&way) => self.follow(packet, way),
            Some(way) => {
                let header = for_protocol(&way.header);
                self.decide(packet, header)
            }
            None => {
                let header =
                    if header.starts_with(&detours::MARK) { &[] } else { for_protocol(header) };
                self.decide(packet, header)
            }
        }
    }

    /// Sends `packet` along `way`. If that fails or ends here, the protocol routes the packet.
    fn follow(&mut self, packet: Packet, way: Way) {
        if let Some(packet) = detours::follow(&mut self.cx, packet, way) {
            self.decide(packet, &[]);
        }
    }

    fn decide(&mut self, packet: Packet, header: &[u8]) {
        match &mut self.running {
            None => self.cx.drop(packet, DropReason::Stopped),
            Some(_) if packet.flow.destination == self.cx.me => self.cx.deliver(packet),
            Some(_) if !packet.local && packet.ttl <= 1 => {
                self.cx.drop(packet, DropReason::TtlExpired);
            }
            Some(protocol) => {
                let cx = &mut self.cx;
                // If ATR uses neither detours nor rescue, a detour header belongs to
                // the protocol that it embeds.
                let makes_ways = !cx.uses_envelopes || cx.detours.are_on || cx.rescue.is_some();
                match Way::read(header, packet.flow.source)
                    .filter(|_| makes_ways && cx.links.takes_part())
                {
                    None => protocol.on_data(cx, packet, header),
                    Some(Err(_)) => cx.drop(packet, DropReason::Malformed),
                    Some(Ok(way)) => self.follow(packet, way),
                }
            }
        }
    }
}
