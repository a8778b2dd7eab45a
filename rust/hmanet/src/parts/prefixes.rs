//! The table from prefix to node, which is read before the protocol decides: the second addresses
//! of nodes, and the networks behind gateways.
//!
//! A node that has either floods an [`Announcement`]. No other node sends a byte of its own, so a
//! network without them knows nothing of this part. Each node passes on only the gateway that it
//! would use itself, so more gateways cost no more messages.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::fmt;
use std::time::Duration;

use super::shared::Message;
use super::table::Table;
use crate::params::{self, Param};
use crate::wire::in_parts;
use crate::{Addr, Context, Instant, Settings, Subnet, wire_enum, wire_struct};

/// The period of a gateway's announcements.
pub const ANNOUNCE_INTERVAL: Param = Param::new(
    "announce_interval",
    params::Kind::Seconds,
    2.0,
    (0.1, 600.0),
    "Time between the announcements of a gateway to a wired network.",
);

/// The parameters of announcements. A protocol without them has their defaults.
pub const PARAMS: &[Param] = &[ANNOUNCE_INTERVAL];

/// The most prefixes of one gateway, and the most addresses of one node.
pub const MAX_PREFIXES: usize = 64;
const MAX_HEARD: usize = 4096;

/// How many times the interval between announcements of addresses doubles. Addresses do not fail.
const DOUBLINGS: u32 = 3;
/// How many empty announcements a node sends to withdraw its prefixes.
const FAREWELLS: u32 = 3;
/// Periods without an announcement after which a gateway is stale, and any other is preferred.
const STALE: f32 = 2.5;
const JITTER: Duration = Duration::from_millis(20);
const TENTH: Duration = Duration::from_millis(100);
/// The bytes of one message.
const ROOM: usize = 1200;

/// The destinations that a node serves besides its main address.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Offer {
    /// Its other addresses.
    pub addresses: Vec<Addr>,
    /// The networks to which it is a gateway. A prefix of no bits is the default route.
    pub gateway: Vec<Subnet>,
}

/// The entry that matches a destination best.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reach {
    /// The length of its prefix.
    pub prefix: u8,
    /// The node to carry the packet to. It is this node itself, if that is the gateway
    /// to the destination.
    pub exit: Addr,
}

/// What the prefixes of an announcement are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// Networks behind the origin.
    Gateway,
    /// Addresses of the origin, and subnets whose members are nodes. Without the latter, a default
    /// route would draw the packets for a second subnet of the same network.
    Nodes,
}
wire_enum!(Kind { Gateway, Nodes });

/// One node's prefixes of one kind.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Announcement {
    /// The node.
    pub origin: Addr,
    /// What the prefixes are.
    pub kind: Kind,
    /// The sequence number, which rises by one with each announcement.
    pub sequence: u16,
    /// The expected transmissions from the sender to the origin.
    pub cost: u8,
    /// The time until the next, in tenths of a second.
    pub period: u16,
    /// The prefixes, which replace those of the previous announcement.
    pub prefixes: Vec<Subnet>,
}
wire_struct!(Announcement { origin, kind, sequence, cost, period, prefixes });

#[derive(Debug)]
struct Heard {
    latest: Announcement,
    /// The cost in the previous announcement. It counts too, as the first copy of a
    /// flood may come by a long path.
    earlier_cost: u8,
    stale_from: Instant,
}

#[derive(Debug, Default)]
struct Own {
    prefixes: Vec<Subnet>,
    sequence: Option<u16>,
    /// The announcements since the prefixes changed.
    sent: u32,
    due: Option<Instant>,
}

#[derive(Debug)]
pub(crate) struct Prefixes {
    pub offer: Offer,
    interval: Duration,
    /// By [`Kind`].
    own: [Own; 2],
    heard: Table<(Addr, Kind), Heard>,
    owed: BTreeSet<(Addr, Kind)>,
    relay_at: Option<Instant>,
    /// Until then the node has a neighbour outside its own subnet.
    borders_until: Instant,
}

impl Prefixes {
    pub fn new(settings: &Settings, offer: Offer) -> Self {
        let own = settings.param(ANNOUNCE_INTERVAL.name).map(|param| settings.duration(param));
        Self {
            offer,
            interval: own.unwrap_or(Duration::from_secs_f64(ANNOUNCE_INTERVAL.paper)),
            own: Default::default(),
            heard: Table::new(MAX_HEARD),
            owed: BTreeSet::new(),
            relay_at: None,
            borders_until: Instant::ZERO,
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        [self.own[0].due, self.own[1].due, self.relay_at].into_iter().flatten().min()
    }

    /// The best entry for `destination`. In the node's own subnet only a longer prefix counts.
    pub fn find(&self, cx: &Context, now: Instant, destination: Addr) -> Option<Reach> {
        let longest = |prefixes: &[Subnet]| {
            prefixes.iter().filter(|it| it.contains(destination)).map(|it| it.prefix()).max()
        };
        let own = longest(&self.own[Kind::Gateway as usize].prefixes)
            .map(|prefix| (false, Reverse(prefix), 0, cx.me));
        let heard = self.heard.iter(now).filter_map(|(&(origin, kind), heard)| {
            let prefix = if origin == destination { 32 } else { longest(&heard.latest.prefixes)? };
            let exit = if kind == Kind::Nodes && prefix < 32 { destination } else { origin };
            let is_stale = exit != destination && kind == Kind::Gateway && heard.is_stale(now);
            Some((is_stale, Reverse(prefix), heard.cost(), exit))
        });
        let is_inside = Subnet::of(cx.me, cx.prefix).contains(destination);
        let all = own.into_iter().chain(heard).filter(|it| !is_inside || it.1.0 > cx.prefix);
        all.min().map(|(_, Reverse(prefix), _, exit)| Reach { prefix, exit })
    }

    /// Brings the node's own announcements up to date with its offer and its neighbours.
    pub fn revise(&mut self, cx: &mut Context) {
        let addresses = self.offer.addresses.iter().map(|&address| Subnet::of(address, 32));
        let nodes = self.subnet_to_defend(cx).into_iter().chain(addresses).collect();
        for (own, mut wanted) in self.own.iter_mut().zip([self.offer.gateway.clone(), nodes]) {
            wanted.truncate(MAX_PREFIXES);
            if own.prefixes != wanted {
                (own.prefixes, own.sent) = (wanted, 0);
                own.due = Some(cx.now + cx.jitter(self.interval / 8));
            }
        }
    }

    /// The subnet that this node must announce: its own, if that borders on another and there are
    /// gateways. Of several nodes that announce it, only the lowest address goes on doing so.
    fn subnet_to_defend(&self, cx: &Context) -> Option<Subnet> {
        if self.borders_until <= cx.now {
            return None;
        }
        let subnet = Subnet::of(cx.me, cx.prefix);
        let all = |kind| {
            let heard = self.heard.iter(cx.now).map(|(_, heard)| &heard.latest);
            heard.filter(move |it| it.kind == kind && !it.prefixes.is_empty())
        };
        let has_gateways = !self.offer.gateway.is_empty() || all(Kind::Gateway).next().is_some();
        let does = self.own[Kind::Nodes as usize].prefixes.contains(&subnet);
        let is_left_to_another = all(Kind::Nodes)
            .any(|it| it.prefixes.contains(&subnet) && (!does || it.origin < cx.me));
        (has_gateways && !is_left_to_another).then_some(subnet)
    }

    /// Notes that a message of any kind has come from `neighbour`.
    pub fn note(&mut self, cx: &Context, neighbour: Addr) {
        if !Subnet::of(cx.me, cx.prefix).contains(neighbour) {
            self.borders_until = cx.now + self.interval * (2 << DOUBLINGS);
        }
    }

    pub fn on_message(&mut self, cx: &mut Context, from: Addr, all: Vec<Announcement>) {
        let link = cx.links.cost(from).round().max(1.0) as u8;
        for mut latest in all {
            if latest.origin != cx.me && latest.prefixes.len() <= MAX_PREFIXES {
                latest.cost = latest.cost.saturating_add(link);
                self.learn(cx, latest);
            }
        }
        self.revise(cx);
    }

    fn learn(&mut self, cx: &mut Context, latest: Announcement) {
        let key = (latest.origin, latest.kind);
        let period = TENTH * u32::from(latest.period.max(1));
        let (mut earlier_cost, mut is_urgent) = (u8::MAX, true);
        if let Some(known) = self.heard.get_mut(cx.now, &key) {
            let ahead = latest.sequence.wrapping_sub(known.latest.sequence) as i16;
            if ahead == 0 {
                known.latest.cost = known.latest.cost.min(latest.cost);
            }
            // An origin that has restarted has new sequence numbers, which are accepted
            // once the entry is stale.
            if ahead == 0 || (ahead < 0 && !known.is_stale(cx.now)) {
                return;
            }
            earlier_cost = known.latest.cost;
            is_urgent = latest.kind == Kind::Gateway || latest.prefixes != known.latest.prefixes;
        }
        if is_urgent && latest.kind == Kind::Nodes {
            self.forget_former_names(cx.now, &latest);
        }
        let lifetime = period * if latest.kind == Kind::Gateway { 8 } else { 4 };
        let heard = Heard { latest, earlier_cost, stale_from: cx.now + period.mul_f32(STALE) };
        self.heard.insert(cx.now, key, heard, cx.now + lifetime);
        // An announcement that is not urgent waits longer, to share a message with others.
        let at = cx.now + cx.jitter(if is_urgent { JITTER } else { period / 8 });
        self.relay_at = Some(self.relay_at.map_or(at, |earlier| earlier.min(at)));
        if self.owed.len() < MAX_HEARD {
            self.owed.insert(key);
        }
    }

    /// A node whose first interface goes down or comes up restarts under another of its addresses.
    fn forget_former_names(&mut self, now: Instant, latest: &Announcement) {
        let has = |it: &Announcement, address| {
            it.kind == Kind::Nodes && it.prefixes.contains(&Subnet::of(address, 32))
        };
        let is_former = |old: &&Announcement| {
            old.origin != latest.origin && (has(old, latest.origin) || has(latest, old.origin))
        };
        let all = self.heard.iter(now).map(|(_, heard)| &heard.latest);
        let names: Vec<Addr> = all.filter(is_former).map(|old| old.origin).collect();
        self.heard.retain(now, |(origin, _), _| !names.contains(origin));
    }

    pub fn on_timer(&mut self, cx: &mut Context) {
        if self.deadline().is_none_or(|at| at > cx.now) {
            return;
        }
        self.revise(cx);
        let mut all: Vec<Announcement> =
            [Kind::Gateway, Kind::Nodes].iter().filter_map(|&it| self.own_if_due(cx, it)).collect();
        self.relay_at = None;
        for key in std::mem::take(&mut self.owed) {
            let heard = self.heard.get(cx.now, &key).filter(|it| self.is_passed_on(cx, it));
            all.extend(heard.map(|heard| heard.latest.clone()));
        }
        let size = |it: &Announcement| 12 + 6 * it.prefixes.len();
        for part in in_parts(all.into_iter(), ROOM, size).into_iter().filter(|it| !it.is_empty()) {
            cx.broadcast(Duration::ZERO, &Message::Announce(part));
        }
    }

    fn own_if_due(&mut self, cx: &mut Context, kind: Kind) -> Option<Announcement> {
        let own = &mut self.own[kind as usize];
        own.due.filter(|&due| due <= cx.now)?;
        let doublings = if kind == Kind::Nodes { own.sent.min(DOUBLINGS) } else { 0 };
        let period = self.interval * (1 << doublings);
        own.sent = own.sent.saturating_add(1);
        let goes_on = !own.prefixes.is_empty() || own.sent < FAREWELLS;
        own.due = goes_on.then(|| cx.now + (period - cx.jitter(period / 8)));
        let sequence = own.sequence.unwrap_or_else(|| cx.first_sequence_number()).wrapping_add(1);
        own.sequence = Some(sequence);
        let period = period.as_millis().div_ceil(TENTH.as_millis()) as u16;
        let prefixes = own.prefixes.clone();
        Some(Announcement { origin: cx.me, kind, sequence, cost: 0, period, prefixes })
    }

    /// Whether to rebroadcast `heard`. A gateway's announcement is rebroadcast only if it is a
    /// withdrawal, or if that gateway is this node's best for one of its prefixes.
    fn is_passed_on(&self, cx: &Context, heard: &Heard) -> bool {
        let Announcement { kind, origin, ref prefixes, .. } = heard.latest;
        let has_better = |prefix: &Subnet| {
            self.offer.gateway.contains(prefix)
                || self.heard.iter(cx.now).any(|(&(rival, kind), other)| {
                    kind == Kind::Gateway
                        && !other.is_stale(cx.now)
                        && (other.cost(), rival) < (heard.cost(), origin)
                        && other.latest.prefixes.contains(prefix)
                })
        };
        kind == Kind::Nodes || prefixes.is_empty() || !prefixes.iter().all(has_better)
    }

    pub fn describe(&self, now: Instant, out: &mut dyn fmt::Write) -> fmt::Result {
        for (&(origin, kind), heard) in self.heard.iter(now) {
            let (prefixes, cost) = (&heard.latest.prefixes, heard.cost());
            let stale = if heard.is_stale(now) { ", stale" } else { "" };
            match kind {
                _ if prefixes.is_empty() => {}
                Kind::Gateway => {
                    writeln!(out, "Gateway {origin}: {prefixes:?}, cost {cost}{stale}")?
                }
                Kind::Nodes => writeln!(out, "Addresses from {origin}: {prefixes:?}")?,
            }
        }
        Ok(())
    }
}

impl Heard {
    fn cost(&self) -> u8 {
        self.latest.cost.min(self.earlier_cost)
    }

    fn is_stale(&self, now: Instant) -> bool {
        self.stale_from <= now
    }
}
