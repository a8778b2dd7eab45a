//! The queue of data packets that wait for a route.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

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
/// For how long.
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
            flows: BTreeMap::new(),
        }
    }

    /// Holds `packet`. If that is one too many, the longest flow loses its oldest packet, so that
    /// a destination out of reach cannot crowd out the others.
    pub fn push_noted(&mut self, cx: &mut Context, packet: Packet, note: N) {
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

    /// Drops the packets that have waited too long.
    pub fn expire(&mut self, cx: &mut Context) {
        self.flows.retain(|_, queue| {
            let expired = queue.partition_point(|(expiry, ..)| *expiry <= cx.now);
            queue.drain(..expired).for_each(|(_, packet, _)| cx.drop(packet, DropReason::NoRoute));
            !queue.is_empty()
        });
    }

    /// When the next packet expires.
    pub fn deadline(&self) -> Option<Instant> {
        self.flows.values().filter_map(|queue| queue.front()).map(|(expiry, ..)| *expiry).min()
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
