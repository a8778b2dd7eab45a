//! One of hmanet's protocols as the local one. It runs as it does alone, and sees a packet between
//! networks as one between the two ends of its leg through this network.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use crate::parts::rescue::Rescue;
use crate::wire::{Wire, checksum};
use crate::{
    Addr, Context, DropReason, Engine, Flow, Handle, Input, Instant, Observation, Output, Packet,
    Report, Settings,
};

/// The packets that are remembered, in case the MAC gives them back.
const MAX_SENT: usize = 32;
/// How long the protocol has to find a route, before a rescue searches all networks too.
const GRACE: Duration = Duration::from_millis(60);

/// What the protocol has decided that concerns ATR.
pub enum Outcome {
    Forward {
        packet: Packet,
        next_hop: Addr,
        /// The ends of its leg, unless it never leaves this network.
        ends: Option<Flow>,
        header: Vec<u8>,
    },
    /// It has dropped a packet from another network for this destination.
    NoRoute(Addr),
}

/// A packet that has been handed to the embedded protocol.
struct Loan {
    packet: Packet,
    ends: Option<Flow>,
    /// Whether its leg began here.
    is_own: bool,
    since: Instant,
}

pub struct Embedded {
    engine: Box<Engine>,
    /// The packets that the protocol holds. They get new handles, since the host may reuse one
    /// while the protocol still holds a packet that a rescue has taken.
    lent: BTreeMap<Handle, Loan>,
    next_handle: Handle,
    /// The packets recently sent, each with the header that it left with.
    sent: VecDeque<(Loan, Vec<u8>)>,
    rescue_at: Option<Instant>,
}

impl Embedded {
    pub fn new(cx: &mut Context, settings: &Settings) -> Self {
        let mut engine = Box::new(Engine::new(settings.clone(), cx.seed()));
        cx.rule.clone().into_iter().for_each(|rule| engine.set_rule(rule));
        let mut embedded = Self {
            engine,
            lent: BTreeMap::new(),
            next_handle: 0,
            sent: VecDeque::new(),
            rescue_at: None,
        };
        embedded.give(cx, Input::Start(cx.me));
        embedded
    }

    fn give(&mut self, cx: &Context, input: Input<'_>) {
        self.engine.handle(cx.now, Input::Readings(cx.readings));
        self.engine.handle(cx.now, input);
    }

    pub fn on_control(&mut self, cx: &Context, from: Addr, bytes: &[u8]) {
        self.give(cx, Input::Control { from, bytes });
    }

    pub fn on_data(&mut self, cx: &Context, packet: Packet, ends: Option<Flow>, header: &[u8]) {
        let is_own = ends.map_or(packet.local, |ends| ends.source == cx.me && header.is_empty());
        let packet = self.lend(Loan { packet, ends, is_own, since: cx.now });
        self.give(cx, Input::Data { packet, header });
    }

    /// Has the protocol resend `packet`. Gives it back if the protocol did not send it,
    /// or does not resend.
    pub fn on_return(&mut self, cx: &Context, packet: Packet) -> Option<Packet> {
        // A packet that has left and passed this node again has a TTL that is lower by two or more.
        let is_it = |(loan, _): &(Loan, _)| {
            loan.packet.identity() == packet.identity()
                && packet.ttl.saturating_add(2) > loan.packet.ttl
        };
        let sent = self.sent.iter().rposition(is_it).and_then(|at| self.sent.remove(at));
        let Some((loan, header)) = sent.filter(|_| self.engine.resends()) else {
            return Some(packet);
        };
        let packet = self.lend(Loan { packet, since: cx.now, ..loan });
        self.give(cx, Input::Returned { packet, header: &header });
        None
    }

    /// Notes `loan`, and returns its packet as the protocol sees it.
    fn lend(&mut self, loan: Loan) -> Packet {
        self.next_handle += 1;
        let mut seen = Packet { handle: self.next_handle, local: loan.is_own, ..loan.packet };
        if let Some(ends) = loan.ends {
            // Flows that share a leg may use the same IP identification, which would look like a loop.
            seen.identification ^= checksum(&seen.flow.to_bytes(Addr(0))) as u16;
            seen.flow = ends;
        }
        self.lent.insert(self.next_handle, loan);
        seen
    }

    pub fn holds_packets(&self) -> bool {
        !self.lent.is_empty()
    }

    /// Searches all networks for the packets that the protocol has held too long, and takes over those
    /// for which a path is found. Packets within this network are included only if `there_are_others`.
    pub fn rescue(&mut self, cx: &mut Context, there_are_others: bool) {
        let mut next = None;
        Rescue::with(cx, |rescue, cx| {
            self.lent.retain(|_, loan| {
                if loan.ends.is_none() && !there_are_others {
                    return true;
                }
                if rescue.carry(cx, Packet { ..loan.packet }).is_none() {
                    return false;
                }
                let due = loan.since + GRACE;
                let due =
                    if due > cx.now { due } else { rescue.ask(cx, loan.packet.flow.destination) };
                next = next.into_iter().chain([due]).min();
                true
            });
        });
        self.rescue_at = next;
    }

    pub fn on_timer(&mut self, cx: &Context) {
        self.give(cx, Input::Timer);
    }

    pub fn on_link_failure(&mut self, cx: &Context, neighbour: Addr) {
        self.give(cx, Input::LinkFailure(neighbour));
    }

    pub fn on_link_rate(&mut self, neighbour: Addr, bits_per_second: f64) {
        self.engine.handle(Instant::ZERO, Input::LinkRate { neighbour, bits_per_second });
    }

    pub fn observe(&mut self, now: Instant, observation: Observation) {
        self.engine.observe(now, observation);
    }

    pub fn on_settings(&mut self, cx: &Context, settings: &Settings) {
        self.give(cx, Input::Configure(settings));
    }

    pub fn on_stop(&mut self, cx: &Context) {
        self.give(cx, Input::Stop);
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.engine.deadline().into_iter().chain(self.rescue_at).min()
    }

    pub fn describe(&self, now: Instant) -> String {
        self.engine.describe(now)
    }

    /// Passes the protocol's outputs on to the host, up to the next that concerns ATR.
    pub fn poll(&mut self, cx: &mut Context) -> Option<Outcome> {
        loop {
            match self.engine.poll()? {
                Output::Forward { handle, next_hop, header } => {
                    let Some(loan) = self.lent.remove(&handle) else { continue };
                    let (packet, ends) = (Packet { ..loan.packet }, loan.ends);
                    if self.engine.resends() {
                        self.sent.drain(..(self.sent.len() + 1).saturating_sub(MAX_SENT));
                        self.sent.push_back((loan, header.clone()));
                    }
                    return Some(Outcome::Forward { packet, next_hop, ends, header });
                }
                // A node has one role in the traces, which is its role in ATR.
                Output::Report(Report::Role { .. }) => {}
                Output::Drop(handle, reason) => {
                    let Some(Loan { packet, ends, .. }) = self.lent.remove(&handle) else {
                        continue;
                    };
                    cx.emit(Output::Drop(packet.handle, reason));
                    if ends.is_some() && reason == DropReason::NoRoute {
                        return Some(Outcome::NoRoute(packet.flow.destination));
                    }
                }
                Output::Deliver(handle) => {
                    self.lent.remove(&handle).into_iter().for_each(|loan| cx.deliver(loan.packet));
                }
                output => cx.emit(output),
            }
        }
    }
}
