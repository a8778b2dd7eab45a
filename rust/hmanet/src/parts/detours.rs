//! Local repair for any protocol: a packet whose next link is high-cost or has broken goes through
//! a neighbour, unseen by the protocol at either end. A packet whose destination is within two hops
//! goes straight there.
//!
//! The packet then carries [`MARK`], a list of the nodes that are left after its receiver, and the
//! protocol's own header, which is for the last of them. The paths of a [rescue](super::rescue) are
//! followed in the same way.

use std::collections::VecDeque;
use std::time::Duration;

use super::table::Table;
use crate::contract::Identity;
use crate::params::Param;
use crate::wire::{Malformed, Wire};
use crate::{Addr, Context, Instant, MAX_HEADER, Packet};

/// The switch.
pub const DETOURS: Param = Param::improvement(
    "detours",
    "With `link_quality`, whether a packet goes over a neighbour where its next link costs more or has broken, or its destination is near.",
);

/// The first bytes of a detour header. No other header begins so: it is a varint with a needless byte.
pub const MARK: [u8; 2] = [0x80, 0];

/// The packets that are remembered, in case the MAC gives them back.
const MAX_SENT: usize = 32;
/// How many packets are remembered in case they loop back, and for how long.
const MAX_PASSED: usize = 4096;
const MEMORY: Duration = Duration::from_secs(2);
/// The transmissions that a detour must save.
const WORTHWHILE: f32 = 0.5;
/// The longest header, which leaves room for ATR's around it.
const LONGEST: usize = MAX_HEADER - 32;

/// The nodes that a packet has yet to visit, and the header for the last.
#[derive(Clone, Debug)]
pub(crate) struct Way {
    pub nodes: Vec<Addr>,
    pub header: Vec<u8>,
    /// Whether it is one hop that this node's protocol has chosen.
    pub is_own: bool,
}

impl Way {
    /// The way in `header`, if that has the mark.
    pub fn read(header: &[u8], source: Addr) -> Option<Result<Self, Malformed>> {
        let read = Vec::from_front(header.strip_prefix(&MARK)?, source);
        Some(read.map(|(nodes, rest)| Self { nodes, header: rest.into(), is_own: false }))
    }
}

#[derive(Debug)]
pub(crate) struct Detours {
    pub are_on: bool,
    sent: VecDeque<(Identity, Way)>,
    /// The packets that have left, each with the TTL that it first had here.
    passed: Table<Identity, u8>,
}

impl Detours {
    pub fn new(are_on: bool) -> Self {
        Self { are_on, sent: VecDeque::new(), passed: Table::new(MAX_PASSED) }
    }

    /// Forgets that `packet` has passed this node.
    pub fn forget(&mut self, packet: &Packet) {
        self.passed.remove(&packet.identity());
    }

    /// Whether `packet` has passed this node before. The node's knowledge of the links ahead is
    /// then likely to be stale, and a detour based on it would loop.
    pub fn has_come_back(&self, now: Instant, packet: &Packet) -> bool {
        self.passed.get(now, &packet.identity()).is_some_and(|&ttl| packet.ttl < ttl)
    }

    /// Whether the way on which `packet` was sent is remembered.
    pub fn has_sent(&self, packet: &Packet) -> bool {
        self.sent.iter().any(|(identity, _)| *identity == packet.identity())
    }

    /// The way that `packet` was last sent on.
    pub fn recall(&mut self, packet: &Packet) -> Option<Way> {
        let at = self.sent.iter().rposition(|(identity, _)| *identity == packet.identity())?;
        self.sent.remove(at).map(|(_, way)| way)
    }
}

/// A way straight to the destination of `packet`, if that is near and cheaper than one over `next`.
pub(crate) fn shortcut(cx: &Context, packet: &Packet, next: Addr) -> Option<Way> {
    let (links, destination) = (&cx.links, packet.flow.destination);
    let direct = links.is_two_way(destination).then(|| (None, links.cost(destination)));
    let relayed =
        links.relay_to(destination, &[packet.flow.source]).map(|(relay, cost)| (Some(relay), cost));
    let (relay, cost) = direct.into_iter().chain(relayed).min_by(|a, b| a.1.total_cmp(&b.1))?;
    // A next hop that does not list the destination is two links from it at least.
    let onward = links.between(next, destination).unwrap_or(2.0);
    let saves = next != destination && cost + WORTHWHILE < links.cost(next) + onward;
    let nodes = relay.into_iter().chain([destination]).collect();
    let is_new = !cx.detours.has_come_back(cx.now, packet);
    (saves && is_new).then_some(Way { nodes, header: Vec::new(), is_own: false })
}

/// Sends `packet` along `way`, or gives it back if the first link has broken and has no way round.
pub(crate) fn follow(cx: &mut Context, packet: Packet, mut way: Way) -> Option<Packet> {
    let (links, destination) = (&cx.links, packet.flow.destination);
    if let Some(end) = way.nodes.iter().position(|&node| node == destination) {
        way.nodes.truncate(end + 1);
        way.header.clear();
    }
    let Some(&next) = way.nodes.first().filter(|&&next| next != cx.me) else { return Some(packet) };
    let direct = if links.is_broken(next) { f32::INFINITY } else { links.cost(next) };
    let may_save = cx.detours.are_on
        && direct > 2.0 + WORTHWHILE
        && !cx.detours.has_come_back(cx.now, &packet);
    let relay =
        may_save.then(|| links.relay_to(next, &[destination, packet.flow.source])).flatten();
    let header_for = |rest: &[Addr]| match rest {
        [] => way.header.clone(),
        _ => [&MARK[..], &rest.to_vec().to_bytes(packet.flow.source), &way.header].concat(),
    };
    let detour = relay.filter(|&(_, cost)| cost + WORTHWHILE < direct);
    let detour = detour.map(|(relay, _)| (relay, header_for(&way.nodes)));
    let (next_hop, header) = match detour.filter(|(_, header)| header.len() <= LONGEST) {
        Some(detour) => detour,
        None if way.is_own => (next, way.header.clone()),
        None if direct.is_infinite() => return Some(packet),
        None => (next, header_for(&way.nodes[1..])),
    };
    if !way.is_own && header.len() > LONGEST {
        return Some(packet);
    }
    if !cx.detours.has_come_back(cx.now, &packet) {
        cx.detours.passed.insert(cx.now, packet.identity(), packet.ttl, cx.now + MEMORY);
    }
    let sent = &mut cx.detours.sent;
    sent.drain(..(sent.len() + 1).saturating_sub(MAX_SENT));
    sent.push_back((packet.identity(), way));
    cx.hand_on(packet, next_hop, header);
    None
}
