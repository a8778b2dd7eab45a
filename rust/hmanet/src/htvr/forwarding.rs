//! The data plane: from a terminal to its controller, and over forwarders from one to the next.

use super::Htvr;
use super::table::Via;
use crate::parts::path::Path;
use crate::wire::Wire;
use crate::{Addr, Context, DropReason, Flow, Packet};

impl Htvr {
    pub(super) fn route(&mut self, cx: &mut Context, packet: Packet, header: &[u8]) {
        let flow = packet.flow;
        let way = match (!header.is_empty()).then(|| Path::from_bytes(header, flow.source)) {
            Some(Err(_)) => return cx.drop(packet, DropReason::Malformed),
            Some(Ok(way)) if way.after(cx.me).is_some_and(|next| self.is_near(next)) => Some(way),
            _ => self.way_for(cx, flow).filter(|_| !self.waiting.holds(flow)),
        };
        // A forwarder that has lost its link sends packets back. Its next hello will say so.
        let forwarder =
            way.as_ref().filter(|way| way.start() == cx.me && way.hops() > 1).map(|way| way[1]);
        if let Some(forwarder) =
            forwarder.filter(|&node| !self.loop_guard.admits(cx.now, &packet, node))
        {
            self.suspended.insert(forwarder);
            return self.waiting.push(cx, packet);
        }
        match way {
            Some(way) => self.send(cx, packet, &way),
            None => self.waiting.push(cx, packet),
        }
    }

    pub(super) fn release_waiting(&mut self, cx: &mut Context) {
        for flow in self.waiting.flows() {
            if let Some(way) = self.way_for(cx, flow) {
                while let Some(packet) = self.waiting.pop(flow) {
                    self.send(cx, packet, &way);
                }
            }
        }
    }

    fn is_near(&self, node: Addr) -> bool {
        self.hierarchy.neighbours().is_two_way(node)
    }

    /// The way to the next node that decides: the destination, or a controller.
    fn way_for(&self, cx: &Context, flow: Flow) -> Option<Path> {
        let next = match &self.controller {
            _ if flow.source == cx.me && self.is_near(flow.destination) => flow.destination,
            None => self.hierarchy.head()?,
            Some(controller) => match controller.table.route(flow.destination)? {
                Via::Here => flow.destination,
                Via::Controller(peer) => {
                    return controller
                        .table
                        .way(peer)
                        .filter(|way| !self.suspended.contains(&way[1]))
                        .cloned();
                }
            },
        };
        Path::new(vec![cx.me, next])
    }

    fn send(&mut self, cx: &mut Context, packet: Packet, way: &Path) {
        let next_hop = way.after(cx.me).unwrap_or(way.end());
        let is_last = next_hop == way.end() || next_hop == packet.flow.destination;
        let header = if is_last { Vec::new() } else { way.to_bytes(packet.flow.source) };
        self.loop_guard.forward(cx, packet, next_hop, header);
    }
}
