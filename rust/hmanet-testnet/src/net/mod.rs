//! The network: its nodes, links and event queue.

mod gateways;
mod mac;

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use hmanet::{
    Addr, Custody, Engine, Flow, Handle, Input, Instant, Observation, Output, Packet, Readings,
    Report, Role, Settings,
};

use self::mac::Outcome;
use crate::radio::Kind;
use crate::{Fate, Faults, Frame, Journey, Radio};

/// A node's index.
pub type Node = usize;

const FIRST_ADDRESS: Addr = Addr::new(10, 0, 0, 1);
const FRAME_TIME: Duration = Duration::from_millis(1);
/// After so long a sender that resends has back a packet that did not arrive.
const RETRY_TIME: Duration = Duration::from_millis(20);
/// More frames than this for each node in a second are a storm.
const STORM: usize = 300;
const TTL: usize = 64;
const UDP: u8 = 17;

/// The address of `node`.
pub fn address(node: Node) -> Addr {
    Addr(FIRST_ADDRESS.0.wrapping_add(node as u32))
}

/// The node that has `address`.
pub fn node_at(address: Addr) -> Node {
    address.0.wrapping_sub(FIRST_ADDRESS.0) as Node
}

enum Event {
    Timer,
    Control { from: Node, bytes: Vec<u8> },
    Data { packet: usize, header: Vec<u8> },
    LinkFailure(Node),
    Observation(Observation),
    Returned { packet: usize, header: Vec<u8> },
}

struct Station {
    engine: Engine,
    running: bool,
    heard_by: BTreeSet<Node>,
    timer: Option<(Instant, u64)>,
    role: (Role, Option<Node>),
}

/// Engines joined by links. It panics when an engine decides on a handle that it does not hold, and
/// at a storm of control messages.
pub struct Net {
    /// Whether a sender learns that a unicast frame did not arrive, as with 802.11.
    pub link_feedback: bool,
    /// What befalls frames, if anything.
    pub faults: Option<Faults>,
    /// The losses and signals of the links. Without this they are perfect.
    pub radio: Option<Radio>,
    /// Every control message sent so far. A test may clear it.
    pub frames: Vec<Frame>,
    /// The same for the messages that ATR made in a local protocol's format. Nobody receives them.
    pub local_frames: Vec<Frame>,
    /// Every report so far, with the node that made it. A test may clear it.
    pub reports: Vec<(Node, Report)>,
    now: Instant,
    stations: Vec<Station>,
    events: BTreeMap<(Instant, u64), (Node, Event)>,
    serial: u64,
    held: BTreeMap<(Node, Handle), usize>,
    journeys: Vec<Journey>,
}

impl Net {
    /// `count` nodes with two-way `links`, all started at time zero.
    pub fn new(settings: &Settings, count: usize, links: &[(Node, Node)], seed: u64) -> Self {
        Self::starting_at(Instant::ZERO, settings, count, links, seed)
    }

    /// The same, started at `now`.
    pub fn starting_at(
        now: Instant,
        settings: &Settings,
        count: usize,
        links: &[(Node, Node)],
        seed: u64,
    ) -> Self {
        let station = |node| Station {
            engine: Engine::new(settings.clone(), seed.wrapping_mul(1 << 20).wrapping_add(node)),
            running: false,
            heard_by: BTreeSet::new(),
            timer: None,
            role: (Role::Undecided, None),
        };
        let mut net = Self {
            link_feedback: true,
            faults: None,
            radio: None,
            frames: Vec::new(),
            local_frames: Vec::new(),
            reports: Vec::new(),
            now,
            stations: (0..count as u64).map(station).collect(),
            events: BTreeMap::new(),
            serial: 0,
            held: BTreeMap::new(),
            journeys: Vec::new(),
        };
        links.iter().for_each(|&(a, b)| net.set_link(a, b, true));
        (0..count).for_each(|node| net.start(node));
        net
    }

    /// Makes or breaks the link between `a` and `b`.
    pub fn set_link(&mut self, a: Node, b: Node, up: bool) {
        self.set_one_way(a, b, up);
        self.set_one_way(b, a, up);
    }

    /// Sets whether `to` hears `from`.
    pub fn set_one_way(&mut self, from: Node, to: Node, up: bool) {
        let heard_by = &mut self.stations[from].heard_by;
        _ = if up { heard_by.insert(to) } else { heard_by.remove(&to) };
    }

    /// Starts `node`, or restarts it.
    pub fn start(&mut self, node: Node) {
        self.stations[node].running = true;
        self.input(node, Input::Start(address(node)));
    }

    /// Stops `node`.
    pub fn stop(&mut self, node: Node) {
        self.stations[node].running = false;
        self.input(node, Input::Stop);
    }

    /// Sets the share of its battery that `node` has left.
    pub fn set_energy(&mut self, node: Node, energy: f64) {
        self.input(node, Input::Readings(Readings { energy, ..Readings::default() }));
    }

    /// Gives `node` settings of its own.
    pub fn configure(&mut self, node: Node, settings: &Settings) {
        self.input(node, Input::Configure(settings));
    }

    /// Sets the speed that `node` reads, and fills its battery.
    pub fn set_speed(&mut self, node: Node, speed: f64) {
        self.input(node, Input::Readings(Readings { speed, ..Readings::default() }));
    }

    /// Tells `node` the rate of its link to `neighbour`.
    pub fn set_rate(&mut self, node: Node, neighbour: Node, bits_per_second: f64) {
        self.input(node, Input::LinkRate { neighbour: address(neighbour), bits_per_second });
    }

    /// Hands `node` control bytes as if `from` had sent them.
    pub fn inject(&mut self, node: Node, from: Node, bytes: &[u8]) {
        self.input(node, Input::Control { from: address(from), bytes });
    }

    /// Has `node` observe anything.
    pub fn observe(&mut self, node: Node, observation: Observation) {
        self.schedule(self.now, node, Event::Observation(observation));
        self.run(0.001);
    }

    /// Hands `node` a local protocol's message from `from`. Returns whether that protocol gets it.
    pub fn overhear(&mut self, node: Node, from: Node, bytes: &[u8]) -> bool {
        let admitted = self.stations[node].engine.overhear(self.now, address(from), bytes);
        self.drain(node);
        admitted
    }

    /// Who at `node` would decide on a packet from `source` to `destination`.
    pub fn custody(&mut self, node: Node, source: Addr, destination: Addr) -> Custody {
        self.stations[node].engine.custody(self.now, Flow { source, destination })
    }

    /// Sends a data packet. Returns its number, for [`Net::journey`].
    pub fn send(&mut self, source: Node, destination: Node) -> usize {
        self.begin(vec![], source, destination, &[])
    }

    /// Hands `node` a packet with any `header`, as if `source` had just sent it. Returns its number.
    pub fn hand(&mut self, source: Node, node: Node, destination: Node, header: &[u8]) -> usize {
        self.begin(vec![source], node, destination, header)
    }

    /// Hands `node` a packet from `source` that its local protocol would drop for want of a route.
    /// Returns its number.
    pub fn hand_unrouted(&mut self, source: Node, node: Node, destination: Node) -> usize {
        let number = self.new_journey(vec![source, node], destination);
        let flow = Flow { source: address(source), destination: address(destination) };
        if self.stations[node].engine.takes_over(flow, false) {
            let packet = self.hold(node, number);
            self.input(node, Input::Data { packet, header: &[] });
        } else {
            self.journeys[number].fate = Some(Fate::Local);
        }
        number
    }

    /// Starts the journey of a packet that has passed `nodes`, and is at `node`.
    fn begin(&mut self, nodes: Vec<Node>, node: Node, destination: Node, header: &[u8]) -> usize {
        let packet = self.new_journey(nodes, destination);
        self.arrive(node, packet, header);
        packet
    }

    fn new_journey(&mut self, nodes: Vec<Node>, destination: Node) -> usize {
        let packet = self.journeys.len();
        let journey = Journey {
            identification: packet as u16,
            destination,
            nodes,
            header_lengths: vec![],
            returns: 0,
            fate: None,
        };
        self.journeys.push(journey);
        packet
    }

    /// Lets `seconds` pass.
    pub fn run(&mut self, seconds: f64) {
        let end = self.now + Duration::from_secs_f64(seconds);
        while let Some(next) = self.events.first_entry().filter(|next| next.key().0 <= end) {
            self.now = next.key().0;
            match next.remove() {
                (node, Event::Timer) => {
                    self.stations[node].timer = None;
                    self.input(node, Input::Timer);
                    let deadline = self.stations[node].engine.deadline();
                    assert_ne!(deadline, Some(self.now), "node {node} never lets time pass");
                }
                (node, Event::Control { from, bytes }) => self.inject(node, from, &bytes),
                (node, Event::Data { packet, header }) => self.arrive(node, packet, &header),
                (node, Event::Returned { packet, header }) => {
                    let packet = self.hold(node, packet);
                    self.input(node, Input::Returned { packet, header: &header });
                }
                (node, Event::Observation(it)) => self.stations[node].engine.observe(self.now, it),
                (node, Event::LinkFailure(to)) => self.input(node, Input::LinkFailure(address(to))),
            }
        }
        self.now = end;
    }

    /// The number of nodes.
    pub fn count(&self) -> usize {
        self.stations.len()
    }

    /// What has become of a packet.
    pub fn journey(&self, packet: usize) -> &Journey {
        &self.journeys[packet]
    }

    /// What has become of every packet.
    pub fn journeys(&self) -> &[Journey] {
        &self.journeys
    }

    /// The number of packets on which engines have yet to decide.
    pub fn held(&self) -> usize {
        self.held.len()
    }

    /// The role that `node` last reported.
    pub fn role(&self, node: Node) -> Role {
        self.stations[node].role.0
    }

    /// The head that `node` last reported.
    pub fn head(&self, node: Node) -> Option<Node> {
        self.stations[node].role.1
    }

    /// The tables of `node`.
    pub fn describe(&self, node: Node) -> String {
        self.stations[node].engine.describe(self.now)
    }

    /// The engines, and nothing else.
    pub fn into_engines(self) -> Vec<Engine> {
        self.stations.into_iter().map(|station| station.engine).collect()
    }

    /// Gives `packet` a handle at `node`, where it is.
    fn hold(&mut self, node: Node, packet: usize) -> Packet {
        let journey = &self.journeys[packet];
        self.serial += 1;
        self.held.insert((node, self.serial), packet);
        Packet {
            handle: self.serial,
            flow: Flow {
                source: address(journey.nodes[0]),
                destination: address(journey.destination),
            },
            local: journey.nodes.len() == 1,
            ttl: (TTL - journey.nodes.len().saturating_sub(2)) as u8,
            protocol: UDP,
            identification: journey.identification,
            fragment_offset: 0,
        }
    }

    fn arrive(&mut self, node: Node, packet: usize, header: &[u8]) {
        self.journeys[packet].nodes.push(node);
        if header.is_empty() && self.leaves_at(node, packet) {
            self.journeys[packet].fate = Some(Fate::Delivered);
            return;
        }
        let packet = self.hold(node, packet);
        let station = &mut self.stations[node];
        if station.running
            && header.is_empty()
            && station.engine.custody(self.now, packet.flow) == Custody::Local
        {
            let number = self.held.remove(&(node, packet.handle)).expect("it was just put there");
            self.journeys[number].fate = Some(Fate::Local);
            return;
        }
        self.input(node, Input::Data { packet, header });
    }

    /// Gives `node` any input.
    pub fn input(&mut self, node: Node, input: Input<'_>) {
        self.stations[node].engine.handle(self.now, input);
        self.drain(node);
    }

    fn drain(&mut self, node: Node) {
        while let Some(output) = self.stations[node].engine.poll() {
            self.carry_out(node, output);
        }
        let station = &mut self.stations[node];
        let deadline = station.engine.deadline();
        if deadline != station.timer.map(|(at, _)| at) {
            if let Some(key) = station.timer {
                self.events.remove(&key);
            }
            self.stations[node].timer = deadline.map(|at| self.schedule(at, node, Event::Timer));
        }
    }

    fn carry_out(&mut self, node: Node, output: Output) {
        let mut release = |handle| {
            self.held.remove(&(node, handle)).expect("a decision on a packet that is not held")
        };
        match output {
            Output::Send { to, kind, bytes } => {
                let to = to.map(node_at);
                let receivers = match to {
                    Some(to) => Vec::from_iter(self.unicast(node, to).arrived.then_some(to)),
                    None => {
                        let around = self.stations[node].heard_by.clone().into_iter();
                        around.filter(|&to| self.reaches(node, to, Kind::Broadcast)).collect()
                    }
                };
                for receiver in receivers {
                    for delay in self.faults.as_mut().map_or(vec![Duration::ZERO], Faults::delays) {
                        let copy = Event::Control { from: node, bytes: bytes.clone() };
                        self.schedule(self.now + FRAME_TIME + delay, receiver, copy);
                    }
                }
                self.frames.push(Frame { at: self.now, from: node, to, kind, bytes });
                self.watch_for_a_storm();
            }
            Output::SendLocal { to, kind, bytes, .. } => {
                let to = to.map(node_at);
                self.local_frames.push(Frame { at: self.now, from: node, to, kind, bytes });
            }
            Output::Forward { handle, next_hop, header } => {
                let packet = release(handle);
                self.journeys[packet].header_lengths.push(header.len());
                let Outcome { arrived, acked } = self.unicast(node, node_at(next_hop));
                if !acked && self.link_feedback && self.stations[node].engine.resends() {
                    if arrived {
                        // The copy that went on has a journey of its own.
                        self.journeys.push(self.journeys[packet].clone());
                        self.carry(self.journeys.len() - 1, node_at(next_hop), &header);
                    }
                    self.journeys[packet].header_lengths.pop();
                    self.journeys[packet].returns += 1;
                    self.schedule(self.now + RETRY_TIME, node, Event::Returned { packet, header });
                } else if arrived {
                    self.carry(packet, node_at(next_hop), &header);
                } else {
                    self.journeys[packet].fate = Some(Fate::Lost);
                }
            }
            Output::Deliver(handle) => self.journeys[release(handle)].fate = Some(Fate::Delivered),
            Output::Drop(handle, reason) => {
                self.journeys[release(handle)].fate = Some(Fate::Dropped(reason));
            }
            Output::Report(report) => {
                if let Report::Role { role, head } = report {
                    self.stations[node].role = (role, head.map(node_at));
                }
                self.reports.push((node, report));
            }
        }
    }

    fn watch_for_a_storm(&self) {
        let first = self.frames.len().checked_sub(STORM * self.count());
        let is_storm = first.is_some_and(|first| (self.now - self.frames[first].at).as_secs() == 0);
        assert!(!is_storm, "a storm ends in {:?}", &self.frames[self.frames.len() - 8..]);
    }

    /// Takes `packet` over a link that exists.
    fn carry(&mut self, packet: usize, to: Node, header: &[u8]) {
        let faults = self.faults.as_mut().filter(|faults| faults.strikes_data);
        let delays = faults.map_or(vec![Duration::ZERO], Faults::delays);
        if delays.is_empty() {
            self.journeys[packet].fate = Some(Fate::Lost);
        }
        for (copy, delay) in delays.into_iter().enumerate() {
            let number = if copy == 0 { packet } else { self.journeys.len() };
            if copy > 0 {
                self.journeys.push(self.journeys[packet].clone());
            }
            let event = Event::Data { packet: number, header: header.into() };
            self.schedule(self.now + FRAME_TIME + delay, to, event);
        }
    }

    fn schedule(&mut self, at: Instant, node: Node, event: Event) -> (Instant, u64) {
        self.serial += 1;
        self.events.insert((at, self.serial), (node, event));
        (at, self.serial)
    }
}
