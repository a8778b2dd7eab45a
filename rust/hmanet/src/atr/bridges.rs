//! A gateway's bridges: the gateways of other networks that it hears, and what lies behind each.

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

use super::local::{Local, aodv};
use super::wire::{Border, Exit, Mep, Message, Reach};
use super::{Atr, MAX_ENTRIES, MAX_NETWORKS};
use crate::parts::neighbours::Neighbour;
use crate::parts::table::Table;
use crate::wire::in_parts;
use crate::{Addr, Context, Instant, Subnet};

/// A crossing outlasts the routes that a reactive protocol keeps towards it.
pub const CROSSING_LIFETIME: Duration = Duration::from_secs(6);
/// The hop count of a crossing learned only from data. It is high, so that a measured route wins.
const UNKNOWN_HOPS: u8 = 16;
/// The most lines in one ATR-TABLE.
const TABLE_ROOM: usize = 200;

/// The bridge over which a destination is known to be reached.
#[derive(Clone, Copy)]
pub struct Crossing {
    pub peer: Addr,
    pub hops: u8,
    /// When data, a request or a reply last went over it.
    used: Instant,
}

impl Crossing {
    /// Whether a reactive protocol behind the peer still has the rest of the route.
    pub fn is_active(&self, now: Instant) -> bool {
        now < self.used + aodv::ROUTE_LIFETIME
    }
}

pub struct Bridges {
    appointed: Vec<Subnet>,
    appointed_until: Instant,
    pub next_service: Instant,
    /// By destination.
    pub crossings: Table<Addr, Crossing>,
    /// By peer and destination, the route errors received, and until when that peer is avoided.
    pub refusals: Table<(Addr, Addr), Instant>,
    /// The hop counts in the peers' tables, by peer and destination. Each such peer has
    /// an entry for itself.
    tables: Table<(Addr, Addr), u8>,
    /// The networks that a proactive protocol still sends packets here for.
    announced: Table<Subnet, ()>,
    /// Every network that this node's cluster has lately had an exit to.
    known: Table<Subnet, ()>,
}

impl Bridges {
    pub fn new(cx: &Context) -> Self {
        Self {
            appointed: Vec::new(),
            appointed_until: cx.now,
            next_service: cx.now,
            crossings: Table::new(MAX_ENTRIES),
            refusals: Table::new(MAX_ENTRIES),
            tables: Table::new(4 * MAX_ENTRIES),
            announced: Table::new(MAX_NETWORKS),
            known: Table::new(MAX_NETWORKS),
        }
    }

    pub fn appoint(&mut self, networks: Vec<Subnet>, until: Instant) {
        (self.appointed, self.appointed_until) = (networks, until);
    }

    /// The networks for which this node is the gateway.
    pub fn served(&self, now: Instant) -> Vec<Subnet> {
        if now < self.appointed_until { self.appointed.clone() } else { Vec::new() }
    }

    pub fn note_crossing(&mut self, now: Instant, destination: Addr, peer: Addr, hops: Option<u8>) {
        let known = self.crossings.get(now, &destination).map(|known| known.hops);
        let crossing = Crossing { peer, hops: hops.or(known).unwrap_or(UNKNOWN_HOPS), used: now };
        self.crossings.insert(now, destination, crossing, now + CROSSING_LIFETIME);
    }

    pub fn has_announced(&self, now: Instant, destination: Addr) -> bool {
        self.announced.iter(now).any(|(network, _)| network.contains(destination))
    }

    pub fn network_of(&self, now: Instant, destination: Addr) -> Option<Subnet> {
        self.known
            .iter(now)
            .map(|(&network, _)| network)
            .find(|network| network.contains(destination))
    }

    pub fn describe(&self, now: Instant, out: &mut dyn fmt::Write) -> fmt::Result {
        self.crossings.iter(now).try_for_each(|(destination, Crossing { peer, hops, .. })| {
            writeln!(out, "Route to {destination} across {peer}, {hops} hops")
        })
    }
}

impl Atr {
    /// The two-way neighbours of other networks, with their network and MEP.
    fn foreigners(&self) -> impl Iterator<Item = (Addr, Subnet, &Mep)> {
        let foreign = self.neighbours.two_way().filter(|(addr, _)| !self.subnet.contains(*addr));
        foreign.map(|(addr, n)| (addr, Subnet::of(addr, n.advert.prefix), &n.advert))
    }

    /// What this node would reach over a bridge to the sender of `mep`, if that is a gateway.
    fn exits_over(&self, cx: &Context, network: Subnet, mep: &Mep) -> Vec<Exit> {
        if !mep.gateway_for.contains(&self.subnet) {
            return Vec::new();
        }
        let onward = mep.cluster.iter().flat_map(|cluster| &cluster.exits).filter(|exit| {
            exit.network != self.subnet
                && !exit.through.contains(&self.subnet)
                && exit.through.len() < MAX_NETWORKS
        });
        let onward = onward.map(|exit| (exit.network, [&[network], &exit.through[..]].concat()));
        let all = [(network, Vec::new())].into_iter().chain(onward).take(MAX_NETWORKS);
        all.map(|(network, through)| Exit { network, through, gateway: cx.me }).collect()
    }

    /// For a MAP: the other networks that this node hears or serves.
    pub(super) fn borders(&self, cx: &Context) -> Vec<Border> {
        let served = self.bridges.served(cx.now);
        let border = |network| Border {
            network,
            neighbours: 0,
            serving: served.contains(&network),
            exits: Vec::new(),
        };
        let mut borders: BTreeMap<Subnet, Border> =
            served.iter().map(|&n| (n, border(n))).collect();
        for (addr, network, mep) in self.foreigners() {
            // A serving gateway keeps its role after one lost MEP, but a candidate must have missed none.
            if self.heard_within(cx, addr, if served.contains(&network) { 9 } else { 5 }) {
                let border = borders.entry(network).or_insert_with(|| border(network));
                // High-cost links make a node a candidate, but no better one than a
                // single good link does.
                let counts = !self.is_dear(addr) || border.neighbours == 0;
                border.neighbours = border.neighbours.saturating_add(counts.into());
                border.exits.extend(self.exits_over(cx, network, mep));
                border.exits.sort_by_key(|exit| (exit.network, exit.through.len()));
                border.exits.dedup_by_key(|exit| exit.network);
            }
        }
        borders.into_values().take(MAX_NETWORKS).collect()
    }

    /// This gateway's peers, each with an exit that passes no more networks than the best known.
    fn usable_exits(&self, cx: &Context) -> Vec<(Addr, Exit)> {
        let served = self.bridges.served(cx.now);
        if served.is_empty() {
            return Vec::new();
        }
        let is_shortest = |exit: &Exit| {
            let mut known = self.membership.cluster.iter().flat_map(|cluster| &cluster.exits);
            known.all(|best| {
                best.network != exit.network || exit.through.len() <= best.through.len()
            })
        };
        let peers = self.foreigners().filter(|(_, network, _)| served.contains(network));
        let exits = peers.flat_map(|(peer, network, mep)| {
            self.exits_over(cx, network, mep).into_iter().map(move |exit| (peer, exit))
        });
        exits.filter(|(_, exit)| is_shortest(exit)).collect()
    }

    /// The peers that lead towards `destination`, the best first.
    pub(super) fn peers_towards(&self, cx: &Context, destination: Addr) -> Vec<Addr> {
        let listed = |peer, node| self.bridges.tables.get(cx.now, &(peer, node)).copied();
        let mut peers: Vec<_> = self
            .usable_exits(cx)
            .into_iter()
            .filter(|(_, exit)| exit.network.contains(destination))
            .map(|(peer, exit)| (exit.through.len(), listed(peer, destination), peer))
            .filter(|&(networks, hops, peer)| {
                networks > 0 || hops.is_some() || listed(peer, peer).is_none()
            })
            .collect();
        peers.sort_by_key(|&(networks, hops, peer)| {
            (networks, self.is_doubtful(cx, peer), self.is_dear(peer), hops, peer)
        });
        peers.into_iter().map(|(.., peer)| peer).collect()
    }

    /// Whether another neighbour is preferred, because this one has missed a MEP.
    pub(super) fn is_doubtful(&self, cx: &Context, neighbour: Addr) -> bool {
        self.departures.fresh_links && !self.is_fresh(cx, neighbour)
    }

    fn is_dear(&self, neighbour: Addr) -> bool {
        self.neighbours.get(neighbour).is_some_and(Neighbour::is_dear)
    }

    /// The crossing to `destination`, while its link works, even if its ends are no longer gateways.
    pub(super) fn live_crossing(&self, cx: &Context, destination: Addr) -> Option<Crossing> {
        let crossing = self.bridges.crossings.get(cx.now, &destination).copied();
        crossing.filter(|crossing| self.neighbours.is_two_way(crossing.peer))
    }

    /// The crossing to `destination`, if its link works and it is recent enough to answer a request from.
    pub(super) fn active_crossing(&self, cx: &Context, destination: Addr) -> Option<Crossing> {
        self.live_crossing(cx, destination).filter(|crossing| crossing.is_active(cx.now))
    }

    /// The peer to hand a packet for `destination` to. A crossing whose link has become high-cost
    /// is left for a better bridge before it breaks.
    pub(super) fn peer_for(&self, cx: &Context, destination: Addr) -> Option<Addr> {
        let present = self.live_crossing(cx, destination).map(|crossing| crossing.peer);
        present.filter(|&peer| !self.is_dear(peer)).or_else(|| {
            let is_willing = |&peer: &Addr| {
                let refusal = self.bridges.refusals.get(cx.now, &(peer, destination));
                refusal.is_none_or(|&until| until <= cx.now)
            };
            let best = self.peers_towards(cx, destination).into_iter().find(is_willing);
            best.filter(|&peer| !self.is_dear(peer)).or(present).or(best)
        })
    }

    /// Whether this gateway sends its own packets across without a route request. After an error it
    /// leaves them to its reactive protocol, whose request reaches the other gateways too.
    pub(super) fn crosses_unasked(&self, cx: &Context, destination: Addr) -> bool {
        let peer = self.peer_for(cx, destination).filter(|_| self.departures.cross_unasked);
        peer.is_some_and(|peer| self.bridges.refusals.get(cx.now, &(peer, destination)).is_none())
    }

    /// Once a round, tells a proactive protocol which networks lie behind this node, and sends its
    /// table to the peers whose protocol is proactive too.
    pub(super) fn serve(&mut self, cx: &mut Context) {
        let hold = cx.now + self.neighbours.hold();
        for exit in self.membership.cluster.iter().flat_map(|cluster| &cluster.exits) {
            self.bridges.known.insert(cx.now, exit.network, (), hold + 10 * self.neighbours.hold());
        }
        if cx.now < self.bridges.next_service {
            return;
        }
        let (mut peers, mut networks): (Vec<_>, Vec<_>) =
            self.usable_exits(cx).into_iter().map(|(peer, exit)| (peer, exit.network)).unzip();
        // A new bridge is announced soon, and an old one once a round.
        let wait = self.quarters(if networks.is_empty() { 1 } else { 4 });
        self.bridges.next_service = cx.now + wait * 7 / 8 + cx.jitter(wait / 8);
        let Local::Proactive(table) = &mut self.local else {
            return;
        };
        networks.sort();
        networks.dedup();
        table.announce(cx, &networks, self.neighbours.interval(), self.neighbours.hold());
        for network in networks {
            self.bridges.announced.insert(cx.now, network, (), hold + self.neighbours.interval());
        }
        peers.dedup();
        peers.retain(|&peer| self.neighbours.get(peer).is_some_and(|n| n.advert.proactive));
        let lines = table.routes().filter(|route| self.subnet.contains(route.destination));
        let lines = lines.map(|route| Reach { node: route.destination, hops: route.hops });
        for part in in_parts(lines, TABLE_ROOM, |_| 1) {
            let message = Message::Table(part);
            peers.iter().for_each(|&peer| cx.unicast(peer, &message));
        }
    }

    pub(super) fn on_table(&mut self, cx: &Context, peer: Addr, table: &[Reach]) {
        let expiry = cx.now + self.neighbours.hold();
        for line in table.iter().chain(&[Reach { node: peer, hops: 0 }]) {
            self.bridges.tables.insert(cx.now, (peer, line.node), line.hops, expiry);
        }
    }
}
