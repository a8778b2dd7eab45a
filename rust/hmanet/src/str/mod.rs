//! STR, the Subarea Tree Routing of Liu, Shan, Wei and Wang (2009).
//!
//! This file holds a node's state and hands each event to the mechanism that it belongs to.

mod interconnection;
mod membership;
mod params;
mod roots;
mod routing;
mod tree;
pub mod wire;

use std::fmt;
use std::time::Duration;

use self::interconnection::RootRoutes;
use self::roots::Search;
use self::tree::Lists;
use self::wire::{Kind, Message, Rule};
use crate::entry::{Entry, Shape};
use crate::parts::clustering::Reported;
use crate::parts::loop_guard::LoopGuard;
use crate::parts::neighbours::{self, Neighbours};
use crate::parts::pace::{MODEST_HELLO_PACE, Pacer};
use crate::parts::path::ROUTE_LIFETIME;
use crate::parts::prefixes;
use crate::parts::retries::{self, RequestId, Retries};
use crate::parts::table::Table;
use crate::parts::waiting::{self, Waiting};
use crate::parts::{flood, links};
use crate::parts::{rescue, resends};
use crate::wire::{Malformed, Wire};
use crate::{Addr, Context, Instant, Packet, Protocol, Role, Settings, Structure};

const MAX_ENTRIES: usize = 1024;

/// STR's line in the registry.
pub const STR: Entry = Entry {
    name: "str",
    summary: "STR: data goes up and down trees, whose roots ask each other for far destinations.",
    // The rule for roots may well choose neighbours.
    shape: Shape {
        radius: Some(usize::MAX),
        heads_apart: false,
        backbone: true,
        doubles_back: true,
    },
    groups: &[
        params::ALL,
        neighbours::PARAMS,
        flood::PARAMS,
        retries::PARAMS,
        waiting::PARAMS,
        resends::PARAMS,
        links::PARAMS,
        rescue::PARAMS,
        prefixes::PARAMS,
        &[MODEST_HELLO_PACE],
    ],
    start: |settings, cx| Box::new(Str::new(settings, cx)),
};

struct Str {
    neighbours: Neighbours<wire::Beacon>,
    pacer: Pacer,
    kind: Kind,
    /// When `kind` last changed.
    since: Instant,
    reported: Reported,
    /// The father or other next hop upwards, and the ancestors, as in a beacon.
    up: Option<Addr>,
    ancestors: Vec<Addr>,
    /// The root of the tree that this node was last in.
    lost_root: Option<Addr>,
    /// When each neighbour last sent a TNRM.
    released: Table<Addr, Instant>,
    lists: Lists,
    upgrade_wait: Duration,

    is_root_by_hand: bool,
    /// The rule that this node would put in a RADRQ.
    rule: Rule,
    /// The rule of the last RADRQ, for as long as this node has met it since.
    met_rule: Option<Rule>,
    calls: Table<RequestId, ()>,
    search: Option<Search>,
    may_step_down: bool,
    needless_until: Option<Instant>,
    /// When it last stepped down, and its neighbours then.
    stepped_down: Option<(Instant, Vec<Addr>)>,
    routes: RootRoutes,

    /// The root that has answered for each destination.
    subarea_of: Table<Addr, Addr>,
    route_lifetime: Duration,
    jitter: Duration,
    waiting: Waiting,
    retries: Retries,
    loop_guard: LoopGuard,
}

impl Str {
    fn new(settings: &Settings, cx: &mut Context) -> Self {
        let neighbours = Neighbours::new(settings, cx);
        let mut node = Self {
            upgrade_wait: neighbours.interval().mul_f64(settings.number(&params::UPGRADE_WAIT)),
            neighbours,
            pacer: Pacer::new(settings, cx),
            kind: Kind::Initial,
            since: cx.now,
            reported: Reported::UNDECIDED,
            up: None,
            ancestors: Vec::new(),
            lost_root: None,
            released: Table::new(MAX_ENTRIES),
            lists: Lists::default(),
            is_root_by_hand: settings.flag(&params::ROOT),
            rule: params::rule(settings),
            met_rule: None,
            calls: Table::new(MAX_ENTRIES),
            search: None,
            may_step_down: settings.flag(&params::STEP_DOWN),
            needless_until: None,
            stepped_down: None,
            routes: RootRoutes::default(),
            subarea_of: Table::new(MAX_ENTRIES),
            route_lifetime: settings.duration(&ROUTE_LIFETIME),
            jitter: settings.duration(&flood::MAX_JITTER),
            waiting: Waiting::new(settings),
            retries: Retries::new(settings, cx),
            loop_guard: LoopGuard::default(),
        };
        node.search = Some(Search::CallAt(node.after_listening(cx)));
        node
    }

    /// Acts on whatever the last event has changed. The timeouts of roots and trees are all hello
    /// periods long, and are noticed with the next event.
    fn settle(&mut self, cx: &mut Context) {
        self.take_place(cx);
        self.send_list(cx);
        self.release_waiting(cx);
    }
}

impl Protocol for Str {
    fn on_control(&mut self, cx: &mut Context, from: Addr, bytes: &[u8]) -> Result<(), Malformed> {
        match Message::from_bytes(bytes, from)? {
            Message::Stem(beacon) | Message::Hello(beacon) => {
                let (pace, listed) = (cx.links.pace_of(from), beacon.two_way.iter().copied());
                if self.neighbours.sense(cx, from, pace, listed) {
                    self.check_lists(cx, from, &beacon);
                    self.neighbours.on_hello(cx, from, beacon.mention(cx.me), beacon);
                }
            }
            Message::Radrq(call) => self.on_radrq(cx, call),
            Message::Tnum(list) => self.on_tnum(cx, from, list),
            Message::Tnrm(()) => self.on_tnrm(cx, from),
            Message::Rim(inquiry) => self.on_rim(cx, inquiry),
            Message::Rrm(reply) => self.on_rrm(cx, reply),
            Message::Miss(miss) => self.on_miss(cx, miss),
        }
        self.settle(cx);
        Ok(())
    }

    fn on_data(&mut self, cx: &mut Context, packet: Packet, header: &[u8]) {
        self.route(cx, packet, header);
        self.release_waiting(cx);
    }

    fn on_timer(&mut self, cx: &mut Context) {
        self.neighbours.expire(cx.now);
        self.waiting.expire(cx);
        self.settle(cx);
        if self.neighbours.hello_due(cx) {
            self.send_beacon(cx);
        }
    }

    fn on_link_failure(&mut self, cx: &mut Context, neighbour: Addr) {
        self.neighbours.on_link_failure(cx, neighbour);
        self.settle(cx);
    }

    fn on_settings(&mut self, cx: &mut Context, settings: &Settings) {
        self.is_root_by_hand = settings.flag(&params::ROOT);
        self.settle(cx);
    }

    fn on_stop(&mut self, cx: &mut Context) {
        self.waiting.on_stop(cx);
        self.retries.abandon_unless(cx, |_| false);
        self.reported.set(cx, Role::Undecided, None);
    }

    fn deadline(&self) -> Option<Instant> {
        [Some(self.neighbours.deadline()), self.waiting.deadline(), self.retries.deadline()]
            .into_iter()
            .flatten()
            .min()
    }

    fn structure(&self, _: Instant) -> Structure {
        let joins_roots = self.kind.is_root() || self.kind == wire::Kind::Interconnect;
        let next_hops =
            self.routes.table.values().filter(|_| joins_roots).map(|&(next_hop, _)| next_hop);
        Structure {
            parent: self.up.filter(|_| self.kind == wire::Kind::Tree),
            backbone: next_hops.map(|next_hop| vec![next_hop]).collect(),
        }
    }

    fn describe(&self, _: Instant, out: &mut dyn fmt::Write) -> fmt::Result {
        let is_in_tree = self.kind.takes_children();
        let father = Addr::or_none(self.up.filter(|_| is_in_tree));
        let depth = if is_in_tree { self.ancestors.len().to_string() } else { "none".into() };
        let (role, root) = (self.reported.role.name(), Addr::or_none(self.reported.head));
        writeln!(
            out,
            "Role: {role}, type: {:?}, root: {root}, father: {father}, depth: {depth}",
            self.kind
        )?;
        self.neighbours.describe(out, "Type", |beacon| format!("{:?}", beacon.kind))?;
        writeln!(out, "{:<16}Offspring", "Child")?;
        for (child, list) in self.lists.children() {
            writeln!(
                out,
                "{child:<16}{}",
                list.iter().map(Addr::to_string).collect::<Vec<_>>().join(" ")
            )?;
        }
        writeln!(out, "{:<16}{:<16}Hops", "Root", "Next hop")?;
        for (root, (next_hop, distance)) in &self.routes.table {
            writeln!(out, "{root:<16}{next_hop:<16}{}", distance.hops)?;
        }
        writeln!(out, "Waiting packets: {}", self.waiting.count())
    }
}
