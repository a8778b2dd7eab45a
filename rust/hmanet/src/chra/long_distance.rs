//! Long-distance communication (section 2.2.2): distance vectors on the backbone.
//!
//! The destination's head stamps each route that it issues with the time. A node takes only a
//! later route, or a shorter one with the same stamp, and remembers the stamp of a route that it
//! has lost. So each hop leads to a later or shorter route, and no loop can form.

use std::fmt;
use std::time::Duration;

use super::Chra;
use super::wire::{Message, PathReply, Request, RequestId, VectorReply};
use crate::parts::distance::Distance;
use crate::parts::table::Table;
use crate::{Addr, Context, Flow, Instant, Timestamp};

const MAX_VECTORS: usize = 1024;
/// The most destinations in one route error.
const MAX_UNREACHABLE: usize = 256;

#[derive(Clone, Copy)]
struct Vector {
    next_hop: Addr,
    distance: Distance,
    usable_until: Instant,
    /// Whether other nodes may depend on it.
    offered: bool,
    /// Whether it is the answer to a request of this node's own.
    asked_for: bool,
}

pub struct Vectors {
    lifetime: Duration,
    table: Table<Addr, Vector>,
}

impl Vectors {
    pub fn new(lifetime: Duration) -> Self {
        Self { lifetime, table: Table::new(MAX_VECTORS) }
    }

    fn usable(&self, now: Instant, destination: Addr) -> Option<&Vector> {
        self.table.get(now, &destination).filter(|vector| now < vector.usable_until)
    }

    pub fn next_hop(&self, now: Instant, destination: Addr) -> Option<Addr> {
        self.usable(now, destination).map(|vector| vector.next_hop)
    }

    pub fn was_asked_for(&self, now: Instant, destination: Addr) -> bool {
        self.usable(now, destination).is_some_and(|vector| vector.asked_for)
    }

    /// The stamp of the last route to `destination`, usable or not.
    pub fn issued(&self, now: Instant, destination: Addr) -> Option<Timestamp> {
        self.table.get(now, &destination).map(|vector| vector.distance.generated)
    }

    /// Keeps the route to `destination` alive, and its stamp for as long again.
    pub fn renew(&mut self, now: Instant, destination: Addr) {
        if let Some(vector) = self.table.renew(now, &destination, now + self.lifetime * 2) {
            vector.usable_until = now + self.lifetime;
        }
    }

    /// Takes the route over `next_hop` if it is better than the one held.
    fn consider(&mut self, now: Instant, to: Addr, next_hop: Addr, hops: u8, issued: Timestamp) {
        let (distance, old) = (Distance { generated: issued, hops }, self.table.get(now, &to));
        let better = old.is_none_or(|old| {
            distance.beats(old.distance) || (distance, next_hop) == (old.distance, old.next_hop)
        });
        if better {
            let offered = old.is_some_and(|old| old.offered);
            let asked_for = self.was_asked_for(now, to);
            let vector = Vector { next_hop, distance, usable_until: now, offered, asked_for };
            self.table.insert(now, to, vector, now + self.lifetime);
            self.renew(now, to);
        }
    }

    /// This node's route to `destination`, as the answer to request `id`.
    fn offer(&mut self, now: Instant, id: RequestId, destination: Addr) -> Option<VectorReply> {
        let vector = self.table.get_mut(now, &destination).filter(|v| now < v.usable_until)?;
        vector.offered = true;
        Some(VectorReply {
            id,
            destination,
            hops: vector.distance.hops,
            issued: vector.distance.generated,
        })
    }

    pub fn describe(&self, now: Instant, out: &mut dyn fmt::Write) -> fmt::Result {
        writeln!(out, "{:<16}{:<16}{:<8}Expires in", "Destination", "Next hop", "Hops")?;
        for (to, vector) in self.table.iter(now).filter(|(_, vector)| now < vector.usable_until) {
            let left = (vector.usable_until - now).as_secs_f64();
            writeln!(out, "{to:<16}{:<16}{:<8}{left:.1} s", vector.next_hop, vector.distance.hops)?;
        }
        Ok(())
    }
}

impl Chra {
    /// A head's answer to `request` from its own cluster or its distance vectors, if it has one.
    /// The answer would go to `back`.
    pub(super) fn vector_reply(
        &mut self,
        cx: &Context,
        request: &Request,
        back: Addr,
    ) -> Option<VectorReply> {
        let Request { id, destination, newer_than } = *request;
        let now = cx.now.timestamp();
        if destination == cx.me {
            return Some(VectorReply { id, destination, hops: 0, issued: now });
        }
        if self.hierarchy.has_member(destination) {
            self.vectors.consider(cx.now, destination, destination, 1, now);
        } else {
            let stored = self.vectors.usable(cx.now, destination)?;
            let too_old =
                newer_than.is_some_and(|limit| !stored.distance.generated.is_after(limit));
            if too_old || stored.next_hop == back {
                return None;
            }
        }
        self.vectors.offer(cx.now, id, destination)
    }

    pub(super) fn on_vector_reply(&mut self, cx: &mut Context, from: Addr, reply: VectorReply) {
        let VectorReply { id, destination, hops, issued } = reply;
        let onward = if destination == cx.me {
            // The request passed through the very node that it sought, a gateway.
            Some(VectorReply { hops: 0, ..reply })
        } else if self.hierarchy.neighbours().is_two_way(from) && hops < u8::MAX {
            self.vectors.consider(cx.now, destination, from, hops + 1, issued);
            if let Some(vector) = self.vectors.table.get_mut(cx.now, &destination) {
                vector.asked_for |= id.requester == cx.me;
            }
            (id.requester != cx.me).then(|| self.vectors.offer(cx.now, id, destination)).flatten()
        } else {
            None
        };
        if let Some((reply, back)) = onward.zip(self.requests.way_back(cx.now, id)) {
            // Delete the flow's old path, which would take precedence over the new distance vector.
            self.paths.remove(Flow { source: id.requester, destination });
            cx.unicast(back, &Message::VectorReply(reply));
        }
    }

    /// Continues `reply` with distance vectors, because its path is as long as a header can hold.
    pub(super) fn go_on_by_vector(&mut self, cx: &mut Context, PathReply { id, path }: PathReply) {
        let (destination, issued) = (path.end(), cx.now.timestamp());
        let reply = VectorReply { id, destination, hops: path.hops() as u8, issued };
        self.on_vector_reply(cx, path.start(), reply);
    }

    pub(super) fn on_unreachable(&mut self, cx: &mut Context, from: Addr, destinations: &[Addr]) {
        self.break_vectors(cx, |to, next_hop| next_hop == from && destinations.contains(&to));
        let relayed = self.paths.remove_over(cx, from, destinations);
        self.announce_unreachable(cx, &relayed);
    }

    /// Gives up the routes whose destination and next hop are `broken`, and tells the neighbours.
    pub(super) fn break_vectors(&mut self, cx: &mut Context, broken: impl Fn(Addr, Addr) -> bool) {
        let mut unreachable = Vec::new();
        self.vectors.table.retain(cx.now, |&destination, vector| {
            if cx.now < vector.usable_until && broken(destination, vector.next_hop) {
                vector.usable_until = cx.now;
                if std::mem::take(&mut vector.offered) {
                    unreachable.push(destination);
                }
            }
            true
        });
        self.announce_unreachable(cx, &unreachable);
    }

    /// Tells the neighbours that this node has no way to the `unreachable` nodes.
    pub(super) fn announce_unreachable(&self, cx: &mut Context, unreachable: &[Addr]) {
        for destinations in unreachable.chunks(MAX_UNREACHABLE) {
            cx.broadcast(self.flooder.jitter, &Message::Unreachable(destinations.to_vec()));
        }
    }
}
