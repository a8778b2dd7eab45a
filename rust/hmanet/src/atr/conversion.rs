//! Route creation: a gateway turns a reactive protocol's messages into ATR's, and back.

use std::time::Duration;

use super::local::Local;
use super::local::aodv::{self, Heard};
use super::wire::{Message, Reply, Request};
use super::{Atr, MAX_ENTRIES};
use crate::parts::retries::Retries;
use crate::parts::table::Table;
use crate::{Addr, Context, Discovery, Flow, Repair, Settings};

/// How long a request is remembered.
const REQUEST_LIFETIME: Duration = Duration::from_secs(6);
/// How long a gateway remembers a destination's sequence number, and that a source's
/// protocol is reactive.
const LONG_MEMORY: Duration = Duration::from_secs(300);

/// The first hop of a route that the reactive protocol has made for this gateway.
#[derive(Clone, Copy)]
pub struct FirstHop {
    pub neighbour: Addr,
    hops: u8,
}

pub struct Conversions {
    /// By destination.
    pub routes: Table<Addr, FirstHop>,
    /// The requests seen, by originator and id, with whether this node flooded them in its network.
    seen: Table<(Addr, u32), bool>,
    /// Where each reply must go: to a peer, a neighbour of this network, or this node itself.
    askers: Table<Flow, Addr>,
    /// For each destination, the sequence number to put in the replies to the last local request. It is
    /// fixed when the request comes, so all gateways use the same, and the shortest of their routes wins.
    wanted: Table<Addr, u32>,
    /// The sequence number in the last reply for each destination of this network.
    numbers: Table<Addr, u32>,
    /// The sources whose requests have come across.
    reactive_sources: Table<Addr, ()>,
    /// The route creations that this gateway has begun.
    pub retries: Retries,
}

impl Conversions {
    pub fn new(settings: &Settings, cx: &mut Context) -> Self {
        Self {
            routes: Table::new(MAX_ENTRIES),
            seen: Table::new(MAX_ENTRIES),
            askers: Table::new(MAX_ENTRIES),
            wanted: Table::new(MAX_ENTRIES),
            numbers: Table::new(MAX_ENTRIES),
            reactive_sources: Table::new(MAX_ENTRIES),
            retries: Retries::new(settings, cx),
        }
    }

    /// Whether `source` makes a new request when it is sent an error.
    pub fn asks_by_itself(&self, cx: &Context, source: Addr) -> bool {
        self.reactive_sources.get(cx.now, &source).is_some()
    }

    /// The sequence number of the next route to `destination`. As in AODV's own repair, a higher one
    /// keeps what is left of the old route from answering.
    pub fn next_number(&self, cx: &Context, destination: Addr) -> Option<u32> {
        self.numbers.get(cx.now, &destination).map(|number| number.wrapping_add(1))
    }

    fn learn(&mut self, cx: &Context, destination: Addr, neighbour: Addr, hops: u8) {
        let route = FirstHop { neighbour, hops: hops.saturating_add(1) };
        if self.routes.get(cx.now, &destination).is_none_or(|old| route.hops <= old.hops) {
            self.routes.insert(cx.now, destination, route, cx.now + aodv::ROUTE_LIFETIME);
        }
    }

    fn remember(&mut self, cx: &Context, request: Request, injected: bool) {
        let key = (request.flow.source, request.id);
        self.seen.insert(cx.now, key, injected, cx.now + REQUEST_LIFETIME);
    }

    /// Forgets who asked for `destination`. Its route has broken, so the next reply answers a repair.
    pub fn forget_askers(&mut self, cx: &Context, destination: Addr) {
        self.askers.retain(cx.now, |flow, _| flow.destination != destination);
    }

    fn owe(&mut self, cx: &Context, flow: Flow, asker: Addr) {
        self.askers.insert(cx.now, flow, asker, cx.now + REQUEST_LIFETIME);
    }
}

impl Atr {
    /// Reads a message of the local protocol. Returns whether that protocol may receive it too.
    pub(super) fn convert(&mut self, cx: &mut Context, from: Addr, bytes: &[u8]) -> bool {
        match &mut self.local {
            Local::Proactive(table) => table.overhear(cx, bytes),
            Local::Embedded(_) => {}
            Local::Reactive => match aodv::read(bytes) {
                Ok(Heard::Request(request, wanted)) => {
                    return self.on_local_request(cx, from, request, wanted);
                }
                Ok(Heard::Reply(reply)) => {
                    return self.on_local_reply(cx, from, reply, aodv::number_in_reply(bytes));
                }
                Ok(Heard::Error(lost)) => self.on_local_break(cx, from, |to| lost.contains(&to)),
                Ok(Heard::Other) | Err(_) => {}
            },
        }
        true
    }

    fn on_local_request(
        &mut self,
        cx: &mut Context,
        from: Addr,
        request: Request,
        wanted: u32,
    ) -> bool {
        let Flow { source, destination } = request.flow;
        if self.subnet.contains(source) && self.subnet.contains(destination) {
            return true;
        }
        // The echo of this gateway's own flood would give its protocol a route back into it.
        if let Some(&injected) = self.conversions.seen.get(cx.now, &(source, request.id)) {
            return !injected;
        }
        self.conversions.remember(cx, request, false);
        self.conversions.askers.remove(&request.flow);
        if self.subnet.contains(destination) {
            return true;
        }
        let (crossing, peers) =
            (self.active_crossing(cx, destination), self.peers_towards(cx, destination));
        if crossing.is_none() && peers.is_empty() {
            return true;
        }
        // A gateway hears its own protocol's request only as a neighbour's echo.
        if source != cx.me {
            self.conversions.learn(cx, source, from, request.hops);
            self.conversions.owe(cx, request.flow, from);
        }
        let number = wanted.max(aodv::foreign_number(cx));
        self.conversions.wanted.insert(cx.now, destination, number, cx.now + REQUEST_LIFETIME);
        if let Some(crossing) = crossing {
            self.answer(cx, Reply { flow: request.flow, hops: crossing.hops });
            return false;
        }
        let message = Message::Request(Request { hops: request.hops.saturating_add(1), ..request });
        peers.into_iter().for_each(|peer| cx.unicast(peer, &message));
        true
    }

    pub(super) fn on_request(&mut self, cx: &mut Context, peer: Addr, request: Request) {
        let (flow, hops) = (request.flow, request.hops.saturating_add(1));
        if self.subnet.contains(flow.source) {
            return;
        }
        // A gateway sends its own packets across without asking.
        if flow.source != peer {
            self.conversions.reactive_sources.insert(cx.now, flow.source, (), cx.now + LONG_MEMORY);
        }
        if self.active_crossing(cx, flow.source).is_none_or(|known| hops <= known.hops) {
            self.bridges.note_crossing(cx.now, flow.source, peer, Some(hops));
        }
        if let Some(hops) = self.distance_to(cx, flow.destination) {
            self.repairs.note_feeder(cx, flow.destination, peer);
            return cx.unicast(peer, &Message::Reply(Reply { flow, hops }));
        }
        if self.conversions.seen.get(cx.now, &(flow.source, request.id)).is_some() {
            return;
        }
        let onward = self.peers_towards(cx, flow.destination);
        if onward.is_empty() && !matches!(self.local, Local::Reactive) {
            return;
        }
        self.conversions.owe(cx, flow, peer);
        let request = Request { hops, ..request };
        if onward.is_empty() {
            self.flood(cx, request);
        } else {
            self.conversions.remember(cx, request, false);
            onward.into_iter().for_each(|peer| cx.unicast(peer, &Message::Request(request)));
        }
    }

    /// The links to `destination`, if this node has a route that it can answer a request with.
    fn distance_to(&self, cx: &Context, destination: Addr) -> Option<u8> {
        if destination == cx.me {
            return Some(0);
        }
        let across = self.active_crossing(cx, destination).map(|crossing| crossing.hops);
        across.or_else(|| match &self.local {
            Local::Reactive => self.conversions.routes.get(cx.now, &destination).map(|r| r.hops),
            Local::Proactive(_) => self.table_route(cx, destination).map(|route| route.hops),
            // The embedded protocol will look for a route when the first packet comes.
            Local::Embedded(_) => self.leg_end(destination).map(|_| 1),
        })
    }

    fn flood(&mut self, cx: &mut Context, request: Request) {
        self.conversions.remember(cx, request, true);
        let destination = request.flow.destination;
        let least = self.conversions.next_number(cx, destination);
        // On the way through a network, only its gateways know whether a route leads onward.
        aodv::send_request(cx, request, least, !self.subnet.contains(destination));
    }

    fn on_local_reply(
        &mut self,
        cx: &mut Context,
        from: Addr,
        reply: Reply,
        number: Option<u32>,
    ) -> bool {
        let destination = reply.flow.destination;
        let comes_in =
            self.subnet.contains(destination) && !self.subnet.contains(reply.flow.source);
        let asker = self.conversions.askers.get(cx.now, &reply.flow).copied();
        if let Some(number) = number.filter(|_| comes_in) {
            self.conversions.numbers.insert(cx.now, destination, number, cx.now + LONG_MEMORY);
        }
        let only_passes = asker.is_none_or(|asker| asker != cx.me && self.subnet.contains(asker));
        // A reply to another's request serves a repair too, and the packets that were taken from the
        // local protocol.
        let is_awaited = (comes_in && self.repairs.is_under_way(destination))
            || (self.waiting.holds(reply.flow) && self.is_bystander(cx, reply.flow));
        if is_awaited || !only_passes {
            self.conversions.learn(cx, destination, from, reply.hops);
            self.conversions.retries.end(cx, destination, Discovery::FoundNextHop);
            self.repairs.on_route(cx, destination, Repair::Full);
        }
        if !only_passes {
            self.answer(cx, Reply { hops: reply.hops.saturating_add(1), ..reply });
        }
        only_passes
    }

    pub(super) fn on_reply(&mut self, cx: &mut Context, peer: Addr, reply: Reply) {
        let (destination, hops) = (reply.flow.destination, reply.hops.saturating_add(1));
        let known = self.active_crossing(cx, destination);
        if !self.subnet.contains(destination) && known.is_none_or(|known| hops < known.hops) {
            self.bridges.note_crossing(cx.now, destination, peer, Some(hops));
            self.bridges.refusals.remove(&(peer, destination));
        }
        let hops = known.map_or(hops, |known| known.hops.min(hops));
        self.answer(cx, Reply { hops, ..reply });
    }

    /// Sends `reply` to whoever asked for it, in the format that they read.
    fn answer(&mut self, cx: &mut Context, reply: Reply) {
        let destination = reply.flow.destination;
        match self.conversions.askers.get(cx.now, &reply.flow) {
            Some(&asker) if asker == cx.me => {}
            Some(&neighbour) if self.subnet.contains(neighbour) => {
                let wanted = self.conversions.wanted.get(cx.now, &destination).copied();
                aodv::send_reply(cx, neighbour, reply, wanted.unwrap_or(aodv::foreign_number(cx)));
            }
            Some(&peer) => {
                self.repairs.note_feeder(cx, destination, peer);
                cx.unicast(peer, &Message::Reply(reply));
            }
            None => {}
        }
    }

    /// Floods the route requests that are due for this gateway's own route creations. They name the
    /// packets' source as originator, so the nodes that they pass learn the reverse route.
    pub(super) fn search(&mut self, cx: &mut Context) {
        let (waiting, repairs) = (&self.waiting, &self.repairs);
        let wanted = |to| waiting.holds_for(to) || repairs.is_under_way(to);
        self.conversions.retries.abandon_unless(cx, wanted);
        for (destination, _) in self.conversions.retries.take_due(cx) {
            let waiting = self.waiting.flows().into_iter().find(|f| f.destination == destination);
            if let Some(source) =
                waiting.map(|f| f.source).or(self.repairs.source_for(cx, destination))
            {
                let flow = Flow { source, destination };
                let number = self.conversions.retries.next_id(cx).number;
                if self
                    .conversions
                    .askers
                    .get(cx.now, &flow)
                    .is_none_or(|&a| self.subnet.contains(a))
                {
                    self.conversions.owe(cx, flow, cx.me);
                }
                self.flood(cx, Request { flow, id: aodv::own_id(cx.me, number), hops: 1 });
            }
        }
    }
}
