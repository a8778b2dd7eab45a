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
        match way {
            // A forwarder that has lost its link sends packets back. Its next hello will say so.
            Some(way) if self.has_come_back(cx, &packet, &way) => {
                self.suspended.insert(way[1]);
                self.waiting.push(cx, packet);
            }
            Some(way) => self.send(cx, packet, &way),
            None => self.waiting.push(cx, packet),
        }
    }

    /// Whether this controller has given `packet` to the forwarder on `way` before. Notes that it does.
    fn has_come_back(&mut self, cx: &Context, packet: &Packet, way: &Path) -> bool {
        way.start() == cx.me && way.hops() > 1 && !self.loop_guard.admits(cx.now, packet, way[1])
    }

    pub(super) fn release_waiting(&mut self, cx: &mut Context) {
        for flow in self.waiting.flows() {
            if let Some(way) = self.way_for(cx, flow) {
                while let Some(packet) = self.waiting.pop(flow) {
                    _ = self.has_come_back(cx, &packet, &way);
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
