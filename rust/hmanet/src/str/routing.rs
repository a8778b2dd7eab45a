//! The data plane (section 2.4): down to an offspring, up otherwise, and from root to root by RIM
//! and RRM.

use super::Str;
use super::wire::{Between, Inquiry, Kind, Message};
use crate::wire::Wire;
use crate::{Addr, Context, Discovery, DropReason, Packet};

/// The next hop, and the roots that the packet is on its way between.
type Step = (Addr, Option<Between>);

impl Str {
    pub(super) fn route(&mut self, cx: &mut Context, packet: Packet, header: &[u8]) {
        let flow = packet.flow;
        let Ok(between) =
            (!header.is_empty()).then(|| Between::from_bytes(header, flow.source)).transpose()
        else {
            return cx.drop(packet, DropReason::Malformed);
        };
        let down = self.lists.child_towards(flow.destination);
        let onward =
            between.and_then(|between| Some((self.routes.next_hop(between.to)?, Some(between))));
        if let Some(Between { from, .. }) =
            between.filter(|between| between.to == cx.me && down.is_none())
        {
            let miss = Inquiry {
                between: Between { from: cx.me, to: from },
                destination: flow.destination,
                hops_left: u8::MAX,
            };
            self.pass(cx, miss, Message::Miss);
        }
        let step = onward.filter(|_| down.is_none());
        match step.or_else(|| self.step(cx, flow.destination).filter(|_| !self.waiting.holds(flow)))
        {
            Some(step) => self.send(cx, packet, step),
            None => self.waiting.push(cx, packet),
        }
    }

    fn step(&mut self, cx: &Context, destination: Addr) -> Option<Step> {
        if let Some(child) = self.lists.child_towards(destination) {
            return Some((child, None));
        }
        if !self.kind.is_root() {
            return self.up.filter(|_| self.kind != Kind::Initial).map(|up| (up, None));
        }
        let found =
            self.subarea_of.renew(cx.now, &destination, cx.now + self.route_lifetime).copied();
        let to = Some(destination).filter(|node| self.routes.table.contains_key(node)).or(found)?;
        Some((self.routes.next_hop(to)?, Some(Between { from: cx.me, to })))
    }

    fn send(&mut self, cx: &mut Context, packet: Packet, (next_hop, between): Step) {
        let header = between
            .filter(|_| next_hop != packet.flow.destination)
            .map(|it| it.to_bytes(packet.flow.source));
        self.loop_guard.forward(cx, packet, next_hop, header.unwrap_or_default());
    }

    /// Sends every waiting packet that has a route now. For the rest, a root sends RIMs
    /// to the other roots.
    pub(super) fn release_waiting(&mut self, cx: &mut Context) {
        for flow in self.waiting.flows() {
            if let Some(step) = self.step(cx, flow.destination) {
                self.retries.end(cx, flow.destination, Discovery::FoundNextHop);
                while let Some(packet) = self.waiting.pop(flow) {
                    self.send(cx, packet, step);
                }
            } else if self.kind.is_root() {
                self.retries.begin(cx, flow.destination);
            }
        }
        self.retries.abandon_unless(cx, |destination| {
            self.kind.is_root() && self.waiting.holds_for(destination)
        });
        for (destination, _) in self.retries.take_due(cx) {
            for &to in self.routes.table.keys() {
                let inquiry = Inquiry {
                    between: Between { from: cx.me, to },
                    destination,
                    hops_left: u8::MAX,
                };
                self.pass(cx, inquiry, Message::Rim);
            }
        }
    }

    /// Sends `inquiry` on towards its root. Returns whether this node is that root.
    fn pass(&self, cx: &mut Context, inquiry: Inquiry, kind: fn(Inquiry) -> Message) -> bool {
        if let Some((next_hop, hops_left)) =
            self.routes.next_hop(inquiry.between.to).zip(inquiry.hops_left.checked_sub(1))
        {
            cx.unicast(next_hop, &kind(Inquiry { hops_left, ..inquiry }));
        }
        inquiry.between.to == cx.me && self.kind.is_root()
    }

    pub(super) fn on_rim(&mut self, cx: &mut Context, inquiry: Inquiry) {
        let Inquiry { between, destination, .. } = inquiry;
        if self.pass(cx, inquiry, Message::Rim) && self.lists.child_towards(destination).is_some() {
            let between = Between { from: cx.me, to: between.from };
            self.pass(cx, Inquiry { between, destination, hops_left: u8::MAX }, Message::Rrm);
        }
    }

    pub(super) fn on_rrm(&mut self, cx: &mut Context, reply: Inquiry) {
        if self.pass(cx, reply, Message::Rrm) {
            self.subarea_of.insert(
                cx.now,
                reply.destination,
                reply.between.from,
                cx.now + self.route_lifetime,
            );
        }
    }

    pub(super) fn on_miss(&mut self, cx: &mut Context, miss: Inquiry) {
        if self.pass(cx, miss, Message::Miss)
            && self.subarea_of.get(cx.now, &miss.destination) == Some(&miss.between.from)
        {
            self.subarea_of.remove(&miss.destination);
        }
    }
}
