//! Sums up what a simulator's own traces saw. It asks the routing protocol for no figure, so it
//! measures every protocol in the same way. Times are in nanoseconds.

mod audit;
mod budget;
mod control;
mod delivery;
mod energy;
mod heads;
mod metrics;
mod mishaps;
mod networks;
mod open;
mod searches;
mod states;
mod stats;
mod tables;
mod tallies;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::ops::Range;

use hmanet::Role;
pub use metrics::{METRICS, Metric};
pub use tables::Table;

use self::budget::Budget;
use self::control::Outbox;
use self::energy::Idle;
use self::heads::Heads;
use self::mishaps::Mishaps;
use self::networks::Networks;
use self::open::Sequence;
use self::searches::Searches;
use self::states::States;
use self::tables::RoleChange;
use self::tallies::{Tallies, Tally};
use crate::radio::Link;
use crate::scenario::Simulator;
use crate::study::{Flow, Group, Realisation, Transport};
use crate::{Position, nanos, topology};

/// Why a packet was lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The routing protocol or IP had no route.
    NoRoute,
    /// The routing protocol's queue was full.
    RoutingQueue,
    /// It looped, or its TTL ran out.
    Loop,
    /// The MAC gave up after its retries.
    Link,
    /// The MAC's queue was full, or held it too long.
    MacQueue,
    /// ARP did not resolve the next hop.
    Arp,
    /// The node that had it was down.
    NodeDown,
}

impl Cause {
    /// The cause behind one of an engine's drop reasons.
    pub fn of_engine(reason: hmanet::DropReason) -> Option<Self> {
        use hmanet::DropReason::*;
        match reason {
            NoRoute | RouteBroken => Some(Self::NoRoute),
            QueueFull => Some(Self::RoutingQueue),
            TtlExpired | Loop => Some(Self::Loop),
            Stopped => Some(Self::NodeDown),
            Malformed => None,
        }
    }
}

/// An IP packet that was handed to a radio.
#[derive(Clone, Copy, Debug, Default)]
pub struct Transmission {
    /// The node that sends it.
    pub node: usize,
    /// Its bytes, with the IP header.
    pub size: u32,
    /// Those of them that are a routing header in front of the payload.
    pub routing_header: u32,
    /// Whether it is a TCP segment.
    pub tcp: bool,
    /// The number of the UDP message that it carries all or a part of.
    pub message: Option<u32>,
    /// Whether it is a fragment other than the first.
    pub continues: bool,
    /// Whether its source and destination are in different subnets.
    pub between_networks: bool,
    /// The first byte of the message, if it goes to hmanet's control port.
    pub message_type: Option<u8>,
}

#[derive(Debug)]
struct Message {
    flow: u32,
    /// The bytes of its payload.
    size: u32,
    sent: u64,
    /// The links on the shortest path when it was sent, if there was one.
    shortest: Option<u16>,
    /// Whether there was one that returns to no network that it has left.
    is_straight: bool,
    links: u16,
    delay: Option<u64>,
    lost: Option<Loss>,
}

/// The last that was seen of a message that is lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Loss {
    Drop(Cause),
    Misbehaviour,
}

/// The messages that are on their way through a TCP connection.
#[derive(Clone, Debug, Default)]
struct Stream {
    unfinished: VecDeque<u32>,
    bytes: usize,
    /// Whether any have arrived.
    flows: bool,
    sequence: Sequence,
}

/// The measurements of one run.
#[derive(Debug)]
pub struct Meter {
    /// The links that carry each payload.
    links: BTreeMap<usize, Link>,
    knows_links: bool,
    /// The time of the traffic.
    window: Range<u64>,
    /// The name and the nodes of each.
    groups: Vec<(String, Range<usize>)>,
    flows: Vec<Flow>,
    gateways: Range<usize>,
    messages: Vec<Message>,
    streams: Vec<Stream>,
    duplicates: u64,
    /// The arrivals of messages that were never sent.
    strays: u64,
    outbox: Outbox,
    tallies: Tallies,
    budget: Budget,
    /// During the traffic, and in the whole run.
    airtime: u64,
    whole_airtime: u64,
    mishaps: Mishaps,
    batteries: Vec<Vec<f64>>,
    idle: Vec<Idle>,
    /// The nodes whose energy does not count: they failed, or did not exist during the traffic.
    left_out: BTreeSet<usize>,
    absent: BTreeSet<usize>,
    changes_of_liveness: usize,
    heads: Heads,
    states: States,
    roles: Vec<RoleChange>,
    networks: Networks,
    searches: Searches,
    /// When each node last relayed a packet of each flow.
    relayed: BTreeMap<(usize, u32), u64>,
    end: u64,
}

impl Meter {
    /// A meter of `run` in `simulator` that has seen nothing.
    pub fn of(run: &Realisation, simulator: Simulator) -> Self {
        let (time, budget) = (&run.conditions.time, run.conditions.radio.budget(simulator));
        let payloads: BTreeSet<usize> =
            run.flows.iter().map(|flow| flow.transport.payload(flow.size)).collect();
        let is_away = |&node: &usize| !run.tracks[node].exists_during(&(time.warm_up..time.stop()));
        let (window, end) = (nanos(time.warm_up)..nanos(time.stop()), nanos(time.end()));
        let nodes = run.tracks.len();
        let networks = Networks::new(run, run.conditions.link(simulator), window.clone());
        let groups = run.conditions.groups.iter();
        Self {
            links: payloads.into_iter().map(|payload| (payload, budget.link(payload))).collect(),
            groups: groups.map(|group| (group.name.clone(), group.nodes.clone())).collect(),
            flows: run.flows.clone(),
            gateways: run.conditions.gateways(),
            streams: vec![Stream::default(); run.flows.len()],
            mishaps: Mishaps::new(run),
            idle: (0..nodes).map(|node| Idle::of(run, simulator, node)).collect(),
            left_out: (0..nodes).filter(is_away).collect(),
            ..Self::blank(nodes, window, end, networks)
        }
    }

    /// One of so many `nodes` that knows no flow.
    fn blank(nodes: usize, window: Range<u64>, end: u64, networks: Networks) -> Self {
        Self {
            links: BTreeMap::new(),
            knows_links: true,
            groups: vec![(Group::MAIN.into(), 0..nodes)],
            heads: Heads::new(nodes, window.clone(), end),
            states: States::new(nodes),
            roles: Vec::new(),
            networks,
            searches: Searches::default(),
            relayed: BTreeMap::new(),
            window,
            end,
            flows: Vec::new(),
            gateways: 0..0,
            messages: Vec::new(),
            streams: Vec::new(),
            duplicates: 0,
            strays: 0,
            outbox: Outbox::default(),
            tallies: Tallies::new(nodes),
            budget: Budget::default(),
            airtime: 0,
            whole_airtime: 0,
            mishaps: Mishaps::default(),
            batteries: Vec::new(),
            idle: vec![Idle::default(); nodes],
            left_out: BTreeSet::new(),
            absent: BTreeSet::new(),
            changes_of_liveness: 0,
        }
    }

    /// `flow` sends a message while the nodes that are up are at `places`. Returns its number.
    pub fn on_message(&mut self, now: u64, flow: usize, places: &[Option<Position>]) -> u32 {
        let transport = self.flows[flow].transport;
        let (shortest, is_straight) = match self.messages.last() {
            // A bulk flow writes many at once.
            Some(last)
                if (last.sent, last.flow) == (now, flow as u32)
                    && transport == Transport::BulkTcp =>
            {
                (last.shortest, last.is_straight)
            }
            _ => {
                let (hops, end) = self.nearest_end(flow, places).unzip();
                (hops, end.is_some_and(|end| self.has_straight_path(flow, end, places)))
            }
        };
        let number = self.add_message(now, flow, self.flows[flow].size as u32, shortest);
        self.messages[number as usize].is_straight = is_straight;
        number
    }

    fn has_straight_path(&self, flow: usize, end: usize, places: &[Option<Position>]) -> bool {
        let (Flow { from, transport, size, .. }, network) =
            (self.flows[flow], &self.networks.network);
        let link = &self.links[&transport.payload(size)];
        network.networks > 1
            && topology::has_straight_path(places, link, |node| network.of(node), [from, end])
    }

    fn add_message(&mut self, sent: u64, flow: usize, size: u32, shortest: Option<u16>) -> u32 {
        let (number, links, delay, lost) = (self.messages.len() as u32, 0, None, None);
        self.messages.push(Message {
            flow: flow as u32,
            size,
            sent,
            shortest,
            is_straight: false,
            links,
            delay,
            lost,
        });
        if self.flows[flow].transport != Transport::Udp {
            self.streams[flow].unfinished.push_back(number);
        }
        number
    }

    /// The fewest links from the source of `flow` to its destination, or to any gateway if that is the
    /// server, and the node at their end.
    pub fn nearest_end(&self, flow: usize, places: &[Option<Position>]) -> Option<(u16, usize)> {
        let Flow { from, to, to_server, transport, size, .. } = self.flows[flow];
        let hops = topology::hops(places, &self.links[&transport.payload(size)], from);
        let ends = if to_server { self.gateways.clone() } else { to..to + 1 };
        ends.filter_map(|node| Some((hops[node]?, node))).min()
    }

    /// A message has reached its application. Any further copy is a duplicate.
    pub fn on_arrival(&mut self, now: u64, number: u32) {
        if let Some(message) = self.messages.get_mut(number as usize) {
            self.duplicates += u64::from(message.delay.is_some());
            message.delay.get_or_insert(now - message.sent);
        } else {
            self.strays += 1;
        }
    }

    /// So many more `bytes` of a TCP flow have reached their application.
    pub fn on_stream(&mut self, now: u64, flow: usize, bytes: usize) {
        self.streams[flow].bytes += bytes;
        self.streams[flow].flows |= bytes > 0;
        while let Some(&number) = self.streams[flow].unfinished.front() {
            let (size, stream) = (self.messages[number as usize].size, &mut self.streams[flow]);
            let Some(rest) = stream.bytes.checked_sub(size as usize) else { break };
            stream.bytes = rest;
            stream.unfinished.pop_front();
            self.on_arrival(now, number);
        }
    }

    /// The connection of a TCP flow has ended, and with it what was on its way.
    pub fn on_stream_reset(&mut self, flow: usize) {
        self.streams[flow] = Stream::default();
    }

    /// The bytes that are written to the connection of a TCP flow and have not arrived, once it works.
    pub(crate) fn backlog(&self, flow: usize) -> Option<usize> {
        let Stream { unfinished, flows, .. } = &self.streams[flow];
        flows.then(|| unfinished.len() * self.flows[flow].size)
    }

    /// A layer has dropped a message, or a part or a copy of it. The last cause counts.
    pub fn on_drop(&mut self, number: u32, cause: Cause) {
        if let Some(message) = self.messages.get_mut(number as usize) {
            message.lost = Some(Loss::Drop(cause));
        }
    }

    /// `node` has misbehaved, and dropped a packet that it should have forwarded: a segment of TCP, or all
    /// or a part of a `message`.
    pub fn on_misbehaviour(&mut self, node: usize, message: Option<u32>) {
        self.tallies.nodes[node].withheld += 1;
        if let Some(message) = message.and_then(|number| self.messages.get_mut(number as usize)) {
            message.lost = Some(Loss::Misbehaviour);
        }
    }

    /// Whether what `node` hands to its radio goes on the air. In ns-3 the radio of a node that is
    /// down is only mute, and a protocol may run on.
    pub fn can_send(&self, node: usize) -> bool {
        self.is_up(node) && !self.absent.contains(&node)
    }

    /// `node` has entered the network, or left it. What it tries to send from outside does not count.
    pub fn on_presence(&mut self, node: usize, present: bool) {
        _ = if present { self.absent.remove(&node) } else { self.absent.insert(node) };
    }

    /// `node` reports its head, which may be itself.
    pub fn on_head(&mut self, now: u64, node: usize, head: Option<usize>) {
        self.heads.on_head(now, node, head);
        self.states.set(now, node, self.heads.state(node));
    }

    /// `node` reports its role too, which goes into the log of roles.
    pub fn on_role(&mut self, now: u64, node: usize, role: Role, head: Option<usize>) {
        self.on_head(now, node, head);
        self.on_gateway(now, node, role == Role::NetworkGateway);
        self.roles.push(RoleChange { at: now, node, role, head });
    }

    /// `node` reports whether it is a gateway to another network.
    pub fn on_gateway(&mut self, now: u64, node: usize, is_gateway: bool) {
        self.networks.on_gateway(now, node, is_gateway);
    }

    /// `node` has gone down, for whatever reason, or come up again.
    pub fn on_liveness(&mut self, now: u64, node: usize, up: bool) {
        self.changes_of_liveness += 1;
        self.heads.on_liveness(now, node, up, self.flows_through(now, node).collect());
        self.states.set(now, node, self.heads.state(node));
    }

    fn nodes(&self) -> Range<usize> {
        0..self.tallies.nodes.len()
    }

    fn traffic_seconds(&self) -> f64 {
        stats::seconds(self.window.end - self.window.start)
    }

    fn if_links_known(&self, figure: Option<f64>) -> Option<f64> {
        figure.filter(|_| self.knows_links)
    }

    pub(crate) fn is_up(&self, node: usize) -> bool {
        self.heads.is_up(node)
    }

    /// A number that changes whenever [`Meter::is_up`] may.
    pub(crate) fn changes_of_liveness(&self) -> usize {
        self.changes_of_liveness
    }

    /// The UDP flows whose last packet or the one before `node` has relayed.
    pub(crate) fn flows_through(&self, now: u64, node: usize) -> impl Iterator<Item = u32> {
        let relayed = self.relayed.range((node, 0)..=(node, u32::MAX));
        let recent = relayed.filter(move |&(&(_, flow), &at)| {
            now.saturating_sub(at) <= 2 * nanos(self.flows[flow as usize].interval)
        });
        recent.map(|(&(_, flow), _)| flow)
    }

    /// Whether `node` is a live head with members.
    pub(crate) fn leads_a_cluster(&self, node: usize) -> bool {
        self.heads.is_live_head(node) && self.heads.members(node).next().is_some()
    }

    /// Each of [`METRICS`], where the run gives it a value.
    pub fn results(&self) -> Vec<(&'static Metric, Option<f64>)> {
        METRICS.iter().map(|metric| (metric, (metric.measure)(self))).collect()
    }
}
