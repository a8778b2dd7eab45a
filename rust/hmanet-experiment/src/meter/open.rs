//! A meter for a network that no scenario describes. It learns of flows as they send, and whoever feeds
//! it says which packets were reachable.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Meter;
use super::networks::Networks;
use crate::study::{Arrivals, Flow, Transport};

/// The segments of one direction of a TCP connection. Places count bytes from its first.
#[derive(Clone, Debug, Default)]
pub(super) struct Sequence {
    /// The sequence number of the first byte.
    first: Option<u32>,
    /// All before this place has been sent, and all before that one has arrived.
    sent: u64,
    arrived: u64,
    /// The start and the end of what has arrived after a gap.
    early: BTreeMap<u64, u64>,
}

impl Sequence {
    /// The places of a segment. Sequence numbers wrap, so it is taken to be near what was last sent.
    fn places(&mut self, number: u32, bytes: u32) -> Range<u64> {
        let last = self.first.get_or_insert(number).wrapping_add(self.sent as u32);
        let start = self.sent.saturating_add_signed((number.wrapping_sub(last) as i32).into());
        start..start + u64::from(bytes)
    }
}

impl Meter {
    /// A meter of so many `nodes`, whose traffic has not begun.
    pub fn open(nodes: usize) -> Self {
        Self::blank(nodes, u64::MAX..u64::MAX, u64::MAX, Networks::single(nodes))
    }

    /// Sets the time of the traffic, and the `end` of the run. What has been counted stays, so neither end
    /// of the traffic may move across the present.
    pub fn set_times(&mut self, traffic: Range<u64>, end: u64) {
        self.heads.set_times(traffic.clone(), end);
        (self.window, self.end) = (traffic, end);
    }

    /// Nobody can say which packets are reachable, so the figures that rest on that stay blank, and the
    /// others count all packets.
    pub fn without_links(&mut self) {
        self.knows_links = false;
    }

    /// The radios of `node` draw so many `watts` when they are idle.
    pub fn set_idle_power(&mut self, node: usize, watts: f64) {
        self.idle[node].watts = watts;
    }

    /// `node` has no radio. It may end flows, and counts in no mean over nodes.
    pub fn set_wired(&mut self, node: usize) {
        self.on_liveness(0, node, false);
        self.groups.insert(0, ("wired".into(), node..node + 1));
    }

    /// Adds a flow, and returns its number.
    pub fn add_flow(&mut self, from: usize, to: usize, transport: Transport) -> usize {
        let (start, stop, interval, arrivals) = (0.0, 0.0, 0.0, Arrivals::Constant);
        let to_server = false;
        let flow =
            Flow { from, to, to_server, transport, size: 0, start, stop, interval, arrivals };
        self.flows.push(flow);
        self.streams.push(Default::default());
        self.flows.len() - 1
    }

    /// Such a flow sends a datagram with so many bytes of payload, while its `shortest` path has so many
    /// links. Returns the message's number.
    pub fn on_datagram(&mut self, now: u64, flow: usize, size: u32, shortest: Option<u16>) -> u32 {
        let (own, now_seconds) = (&mut self.flows[flow], now as f64 / 1e9);
        own.interval = if own.size > 0 { now_seconds - own.stop } else { 0.0 };
        (own.size, own.stop) = (own.size.max(size as usize), now_seconds);
        self.add_message(now, flow, size, shortest)
    }

    /// A TCP flow sends a segment with this sequence `number`. What is new in it counts as a message.
    pub fn on_segment(
        &mut self,
        now: u64,
        flow: usize,
        (number, bytes): (u32, u32),
        shortest: Option<u16>,
    ) {
        let sequence = &mut self.streams[flow].sequence;
        let end = sequence.places(number, bytes).end;
        if end > sequence.sent {
            let new = end - std::mem::replace(&mut sequence.sent, end);
            self.on_datagram(now, flow, new as u32, shortest);
        }
    }

    /// A segment has reached its destination. A message arrives once all before its end has.
    pub fn on_segment_arrival(&mut self, now: u64, flow: usize, (number, bytes): (u32, u32)) {
        let sequence = &mut self.streams[flow].sequence;
        if sequence.first.is_none() {
            return;
        }
        let (Range { start, end }, before) = (sequence.places(number, bytes), sequence.arrived);
        let known = sequence.early.entry(start).or_default();
        *known = end.min(sequence.sent).max(*known);
        while let Some(next) =
            sequence.early.first_entry().filter(|it| *it.key() <= sequence.arrived)
        {
            sequence.arrived = sequence.arrived.max(next.remove());
        }
        let bytes = sequence.arrived - before;
        self.on_stream(now, flow, bytes as usize);
    }
}
