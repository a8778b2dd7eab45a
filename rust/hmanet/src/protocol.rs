//! What a protocol implements, and what it may do in return.

use std::collections::{BTreeMap, VecDeque};
use std::fmt;
use std::time::Duration;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

use crate::parts::budget::Budget;
use crate::parts::detours::{self, Detours, Way};
use crate::parts::links::Links;
use crate::parts::pace::Pace;
use crate::parts::rescue::Rescue;
use crate::parts::rules::CustomRule;
use crate::parts::shared::{self, PROBE};
use crate::parts::tunnels::Tunnels;
use crate::parts::unacked::{MOST_LOAD, Unacked};
use crate::parts::view::Lookout;
use crate::wire::{Malformed, Message};
use crate::{
    Addr, Custody, DropReason, Flow, Instant, LocalRoute, MAX_HEADER, Observation, Output, Packet,
    Readings, Report, Settings,
};

/// The most messages that may wait for their jitter. Past it, a message leaves at once.
const MAX_DELAYED: usize = 1024;

/// The routing logic of one node, from one start to the next stop.
pub trait Protocol {
    /// A control message arrived from the neighbour `from`.
    fn on_control(&mut self, cx: &mut Context, from: Addr, bytes: &[u8]) -> Result<(), Malformed>;

    /// A packet for another node needs a decision, now or later.
    fn on_data(&mut self, cx: &mut Context, packet: Packet, header: &[u8]);

    /// The time given by [`Protocol::deadline`] has come, or a [rescue](crate::parts::rescue) has a
    /// path for packets that wait.
    fn on_timer(&mut self, cx: &mut Context);

    /// The link to `neighbour` has broken, or the [link layer](crate::parts::links) has given it up.
    fn on_link_failure(&mut self, cx: &mut Context, neighbour: Addr);

    /// The MAC has given up on a frame to `neighbour`. If that counts as a break,
    /// [`Protocol::on_link_failure`] follows.
    fn on_give_up(&mut self, _cx: &mut Context, _neighbour: Addr) {}

    /// The MAC has given `packet` back. Unless the protocol keeps it, the engine routes it again.
    fn on_return(&mut self, _cx: &mut Context, packet: Packet) -> Option<Packet> {
        Some(packet)
    }

    /// The MAC has sent a frame to `neighbour` at this rate. A protocol may only note it: it comes
    /// in the middle of the MAC's work.
    fn on_link_rate(&mut self, _neighbour: Addr, _bits_per_second: f64) {}

    /// Who decides on a packet of `flow` that has no routing header.
    fn custody(&self, _cx: &Context, _flow: Flow) -> Custody {
        Custody::Engine
    }

    /// Whether this protocol takes over a packet of `flow` that it left to the simulator's own, which
    /// has no route. The last argument says whether that would queue the packet, rather than drop it.
    fn takes_over(&self, _cx: &Context, _flow: Flow, _would_hold: bool) -> bool {
        false
    }

    /// The host has observed something. The [link layer](crate::parts::links) has taken it in, and a
    /// protocol may only note it.
    fn on_observation(&mut self, _now: Instant, _observation: Observation) {}

    /// A message for the simulator's own protocol arrived. Returns whether that protocol may receive it.
    fn on_local_control(&mut self, _cx: &mut Context, _from: Addr, _bytes: &[u8]) -> bool {
        true
    }

    /// The simulator's own protocol has this table.
    fn on_local_routes(&mut self, _cx: &mut Context, _routes: &[LocalRoute]) {}

    /// The live parameters may have changed.
    fn on_settings(&mut self, _cx: &mut Context, _settings: &Settings) {}

    /// The node stops. Every packet that is still held must be dropped.
    fn on_stop(&mut self, cx: &mut Context);

    /// When [`Protocol::on_timer`] is next due.
    fn deadline(&self) -> Option<Instant>;

    /// Writes the node's tables for a person to read.
    fn describe(&self, now: Instant, out: &mut dyn fmt::Write) -> fmt::Result;

    /// The node's part of the hierarchy, for a picture of the network.
    fn structure(&self, _now: Instant) -> Structure {
        Structure::default()
    }
}

/// The links of the hierarchy that one node knows.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Structure {
    /// Its next hop towards its head or root.
    pub parent: Option<Addr>,
    /// Its ways to other clusters, trees or networks. Each lists the nodes on it that it knows.
    pub backbone: Vec<Vec<Addr>>,
}

/// All that a protocol knows of its own node, and its only way to act.
pub struct Context {
    /// The time of the input being handled.
    pub now: Instant,
    /// This node's address.
    pub me: Addr,
    /// The prefix length of its subnet.
    pub prefix: u8,
    /// This node's latest readings.
    pub readings: Readings,
    /// What its links cost, and how full the channel is.
    pub links: Links,
    /// Whether the link layer's messages go in [envelopes](shared::ENVELOPES).
    pub(crate) uses_envelopes: bool,
    pub(crate) budget: Budget,
    pub(crate) unacked: Unacked,
    pub(crate) detours: Detours,
    pub(crate) rescue: Option<Box<Rescue>>,
    pub(crate) tunnels: Tunnels,
    pub(crate) lookout: Option<Box<Lookout>>,
    pub(crate) rule: Option<CustomRule>,
    rng: Pcg32,
    outputs: VecDeque<Output>,
    delayed: BTreeMap<(Instant, u64), Output>,
    delayed_so_far: u64,
}

impl Context {
    pub(crate) fn new(seed: u64) -> Self {
        Self {
            now: Instant::ZERO,
            me: Addr(0),
            prefix: 16,
            readings: Readings::default(),
            links: Links::default(),
            uses_envelopes: false,
            budget: Budget::default(),
            unacked: Unacked::default(),
            detours: Detours::new(false),
            rescue: None,
            tunnels: Tunnels::default(),
            lookout: None,
            rule: None,
            rng: Pcg32::seed_from_u64(seed),
            outputs: VecDeque::new(),
            delayed: BTreeMap::new(),
            delayed_so_far: 0,
        }
    }

    /// A random time from zero to `most`.
    pub fn jitter(&mut self, most: Duration) -> Duration {
        Duration::from_nanos(self.rng.random_range(0..=most.as_nanos() as u64))
    }

    /// A random first sequence number, so that a node which restarts is not taken for a duplicate.
    pub fn first_sequence_number(&mut self) -> u16 {
        self.rng.random()
    }

    /// Sends `message` to one neighbour, at once, if the [budget](crate::parts::budget) allows.
    pub fn unicast(&mut self, to: Addr, message: &impl Message) {
        if self.budget.pays(self.now, false, self.links.load()) {
            let send = self.send(Some(to), &[], message);
            if self.links.are_measured() {
                self.unacked.note(self.now, to, &send);
            }
            self.outputs.push_back(send);
        }
    }

    /// Unicasts `message` if the budget allows, and does not resend it if the MAC gives up.
    pub(crate) fn unicast_once(&mut self, to: Addr, message: &impl Message) {
        if self.budget.pays(self.now, false, self.links.load()) {
            let send = self.send(Some(to), &[], message);
            self.outputs.push_back(send);
        }
    }

    /// Resends the control message on which the MAC has given up, though the link to
    /// `neighbour` has not broken.
    pub(crate) fn resend_control(&mut self, neighbour: Addr) {
        let (send, load) = (self.unacked.on_give_up(self.now, neighbour), self.links.load());
        self.outputs
            .extend(send.filter(|_| load < MOST_LOAD && self.budget.pays(self.now, false, load)));
    }

    /// Sends `message` to every neighbour, after a random delay of at most `jitter`, if the budget allows.
    pub fn broadcast(&mut self, jitter: Duration, message: &impl Message) {
        if self.budget.pays(self.now, true, self.links.load()) {
            let send = self.send(None, &[], message);
            self.delay(jitter, send);
        }
    }

    /// Sends `hello` to every neighbour, at once, behind the link layer's section. The section
    /// announces `pace`, for a hello that does not do so itself.
    pub fn broadcast_hello(&mut self, pace: Pace, hello: &impl Message) {
        let section = self.links.section(pace);
        let send = self.send(None, &section, hello);
        self.outputs.push_back(send);
        if let Some(neighbour) = self.links.next_probe(self.now) {
            self.unicast_once(neighbour, &PROBE);
        }
    }

    /// Sends a message of the simulator's own protocol, after a random delay of at most `jitter`.
    pub fn send_local(
        &mut self,
        jitter: Duration,
        to: Option<Addr>,
        ttl: u8,
        kind: &'static str,
        bytes: Vec<u8>,
    ) {
        log::trace!("{} sends its local protocol's {kind} {bytes:02x?}", self.me);
        self.delay(jitter, Output::SendLocal { to, ttl, kind, bytes });
    }

    fn delay(&mut self, jitter: Duration, send: Output) {
        if jitter.is_zero() || self.delayed.len() >= MAX_DELAYED {
            self.outputs.push_back(send);
        } else {
            let at = self.now + self.jitter(jitter);
            self.delayed_so_far += 1;
            self.delayed.insert((at, self.delayed_so_far), send);
        }
    }

    fn send(&self, to: Option<Addr>, section: &[u8], message: &impl Message) -> Output {
        log::trace!("{} sends {message:?}", self.me);
        let mut bytes = message.to_bytes(self.me);
        bytes.splice(..0, section.iter().copied());
        if self.uses_envelopes {
            bytes.splice(..0, bytes.first().copied().and_then(shared::envelope_for));
        }
        Output::Send { to, kind: message.kind(), bytes }
    }

    /// Sends `packet` to `next_hop` with `header` in front of its payload, perhaps by a
    /// [detour](crate::parts::detours).
    ///
    /// # Panics
    ///
    /// If the header is longer than [`MAX_HEADER`], or is not empty on the last hop: a simulator
    /// may deliver a packet without showing it to the destination's routing protocol.
    pub fn forward(&mut self, packet: Packet, next_hop: Addr, header: Vec<u8>) {
        assert!(header.len() <= MAX_HEADER, "a data header of {} bytes", header.len());
        assert!(
            header.is_empty() || next_hop != packet.flow.destination,
            "a data header on the last hop"
        );
        if !self.detours.are_on {
            return self.hand_on(packet, next_hop, header);
        }
        let way = detours::shortcut(self, &packet, next_hop);
        let way = way.unwrap_or_else(|| Way { nodes: vec![next_hop], header, is_own: true });
        if let Some(packet) = detours::follow(self, packet, way) {
            self.drop(packet, DropReason::Loop);
        }
    }

    pub(crate) fn hand_on(&mut self, packet: Packet, next_hop: Addr, header: Vec<u8>) {
        self.emit(Output::Forward { handle: packet.handle, next_hop, header });
    }

    /// Discards `packet`.
    pub fn drop(&mut self, packet: Packet, reason: DropReason) {
        log::debug!("{} drops a packet of {:?}: {}", self.me, packet.flow, reason.name());
        self.emit(Output::Drop(packet.handle, reason));
    }

    /// Tells the user's traces.
    pub fn report(&mut self, report: Report) {
        log::info!("{}: {report:?}", self.me);
        if let (Report::Role { role, head }, Some(lookout)) = (report, &mut self.lookout) {
            lookout.on_role(self.now, role, head == Some(self.me));
        }
        self.outputs.push_back(Output::Report(report));
    }

    /// A seed for an engine that runs inside this one.
    pub(crate) fn seed(&mut self) -> u64 {
        self.rng.random()
    }

    /// Queues a decision on a packet, or an output of an embedded engine.
    pub(crate) fn emit(&mut self, output: Output) {
        self.outputs.push_back(self.tunnels.wrap(output));
    }

    pub(crate) fn deliver(&mut self, packet: Packet) {
        self.emit(Output::Deliver(packet.handle));
    }

    pub(crate) fn next_output(&mut self) -> Option<Output> {
        self.outputs.pop_front()
    }

    pub(crate) fn pending(&self) -> impl ExactSizeIterator<Item = &Output> {
        self.outputs.iter()
    }

    pub(crate) fn next_delayed(&self) -> Option<Instant> {
        self.delayed.first_key_value().map(|(&(at, _), _)| at)
    }

    pub(crate) fn release_delayed(&mut self) {
        while let Some(due) = self.delayed.first_entry().filter(|first| first.key().0 <= self.now) {
            self.outputs.push_back(due.remove());
        }
    }

    pub(crate) fn cancel_delayed(&mut self) {
        self.delayed.clear();
    }
}
