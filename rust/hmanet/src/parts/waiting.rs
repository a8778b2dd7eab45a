//! The queue of data packets that wait for a route.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use super::rescue::{GRACE, Rescue};
use crate::params::{Kind, Param};
use crate::{Addr, Context, DropReason, Flow, Instant, Packet, Settings};

/// How many packets may wait.
pub const QUEUE_LENGTH: Param = Param::new(
    "queue_length",
    Kind::Count,
    128.0,
    (1.0, 10_000.0),
    "Most packets that a node holds while it looks for routes.",
);
/// How long a packet may wait.
pub const QUEUE_TIMEOUT: Param = Param::new(
    "queue_timeout",
    Kind::Seconds,
    10.0,
    (0.1, 600.0),
    "Longest time that a packet waits at one node for a route.",
);

/// The parameters of the queue.
pub const PARAMS: &[Param] = &[QUEUE_LENGTH, QUEUE_TIMEOUT];

/// Held packets, in the order of their arrival within each flow. A protocol may keep a note `N`
/// with each.
#[derive(Debug)]
pub struct Waiting<N = ()> {
    capacity: usize,
    timeout: Duration,
    /// When a [rescue](super::rescue) must next be asked for.
    rescue_at: Option<Instant>,
    /// No queue in here is empty.
    flows: BTreeMap<Flow, VecDeque<(Instant, Packet, N)>>,
}

impl Waiting {
    /// Holds `packet`, as [`Waiting::push_noted`] does.
    pub fn push(&mut self, cx: &mut Context, packet: Packet) {
        self.push_noted(cx, packet, ());
    }
}

impl<N> Waiting<N> {
    /// An empty queue.
    pub fn new(settings: &Settings) -> Self {
        Self {
            capacity: settings.count(&QUEUE_LENGTH) as usize,
            timeout: settings.duration(&QUEUE_TIMEOUT),
            rescue_at: None,
            flows: BTreeMap::new(),
        }
    }

    /// Holds `packet`. If that is one too many, the longest flow loses its oldest packet, so that
    /// a destination out of reach cannot crowd out the others.
    pub fn push_noted(&mut self, cx: &mut Context, packet: Packet, note: N) {
        let packet = match cx.rescue.is_some() && !self.holds(packet.flow) {
            true => {
                self.rescue_at = self.rescue_at.into_iter().chain([cx.now + GRACE]).min();
                Rescue::offer(cx, packet)
            }
            false => Some(packet),
        };
        let Some(packet) = packet else { return };
        self.flows.entry(packet.flow).or_default().push_back((cx.now + self.timeout, packet, note));
        if self.count() > self.capacity {
            let longest = self.flows.iter().max_by_key(|(_, queue)| queue.len());
            if let Some(oldest) = longest.map(|(&flow, _)| flow).and_then(|flow| self.pop(flow)) {
                cx.drop(oldest, DropReason::QueueFull);
            }
        }
    }

    /// The note with the oldest packet of `flow`.
    pub fn first_note(&self, flow: Flow) -> Option<&N> {
        self.flows.get(&flow)?.front().map(|(.., note)| note)
    }

    /// How long the oldest packet of `flow` has waited.
    pub(crate) fn first_age(&self, now: Instant, flow: Flow) -> Option<Duration> {
        self.flows.get(&flow)?.front().map(|&(expiry, ..)| now + self.timeout - expiry)
    }

    /// Takes the oldest packet of `flow`.
    pub fn pop(&mut self, flow: Flow) -> Option<Packet> {
        let queue = self.flows.get_mut(&flow)?;
        let (_, packet, _) = queue.pop_front()?;
        if queue.is_empty() {
            self.flows.remove(&flow);
        }
        Some(packet)
    }

    /// Drops every packet of `flow`.
    pub fn drop_flow(&mut self, cx: &mut Context, flow: Flow, reason: DropReason) {
        while let Some(packet) = self.pop(flow) {
            cx.drop(packet, reason);
        }
    }

    /// Drops every packet, because the node stops.
    pub fn on_stop(&mut self, cx: &mut Context) {
        for flow in self.flows() {
            self.drop_flow(cx, flow, DropReason::Stopped);
        }
    }

    /// Sends the packets for which a rescue has a path, and has it search for the others.
    fn rescue(&mut self, rescue: &mut Rescue, cx: &mut Context) {
        self.rescue_at = None;
        for (flow, queue) in &mut self.flows {
            while let Some((expiry, packet, note)) = queue.pop_front() {
                if let Some(packet) = rescue.carry(cx, packet) {
                    queue.push_front((expiry, packet, note));
                    let due = cx.now + (expiry + GRACE - (cx.now + self.timeout));
                    let next = if due > cx.now { due } else { rescue.ask(cx, flow.destination) };
                    self.rescue_at = self.rescue_at.into_iter().chain([next]).min();
                    break;
                }
            }
        }
    }

    /// Drops the packets that have waited too long, and sends those that are rescued.
    pub fn expire(&mut self, cx: &mut Context) {
        Rescue::with(cx, |rescue, cx| self.rescue(rescue, cx));
        self.flows.retain(|_, queue| {
            let expired = queue.partition_point(|(expiry, ..)| *expiry <= cx.now);
            queue.drain(..expired).for_each(|(_, packet, _)| cx.drop(packet, DropReason::NoRoute));
            !queue.is_empty()
        });
    }

    /// When [`Waiting::expire`] is next due.
    pub fn deadline(&self) -> Option<Instant> {
        let oldest = self.flows.values().filter_map(|queue| queue.front());
        oldest.map(|(expiry, ..)| *expiry).chain(self.rescue_at).min()
    }

    /// The flows that have packets waiting.
    pub fn flows(&self) -> Vec<Flow> {
        self.flows.keys().copied().collect()
    }

    /// Whether a packet of `flow` waits.
    pub fn holds(&self, flow: Flow) -> bool {
        self.flows.contains_key(&flow)
    }

    /// Whether a packet for `destination` waits.
    pub fn holds_for(&self, destination: Addr) -> bool {
        self.flows.keys().any(|flow| flow.destination == destination)
    }

    /// The number of packets held.
    pub fn count(&self) -> usize {
        self.flows.values().map(VecDeque::len).sum()
    }
}
