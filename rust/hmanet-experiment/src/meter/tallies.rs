//! What each node has sent, and how busy it has found the channel.

use std::ops::Range;

use super::Meter;
use super::states::time_in;
use super::stats::{overlap, percent};

pub(super) const SECOND: u64 = 1_000_000_000;

/// That of one node during the traffic. Times are in nanoseconds.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    pub forwarded: u64,
    pub forwarded_as_head: u64,
    /// Dropped by misbehaviour, in the whole run.
    pub withheld: u64,
    pub control_packets: u64,
    pub control_bytes: u64,
    pub airtime: u64,
    pub unicasts: u64,
    pub retries: u64,
    pub busy: u64,
}

/// That of all nodes in one second of the run.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Second {
    pub control_bytes: u64,
    pub airtime: u64,
}

#[derive(Debug)]
pub(super) struct Tallies {
    pub nodes: Vec<Tally>,
    pub seconds: Vec<Second>,
    /// For each node, the latest spans of busy time that have been counted. They do not overlap.
    busy: Vec<Vec<Range<u64>>>,
}

impl Tallies {
    pub fn new(nodes: usize) -> Self {
        Self {
            nodes: vec![Tally::default(); nodes],
            seconds: Vec::new(),
            busy: vec![Vec::new(); nodes],
        }
    }

    /// The second that has the time `at`.
    pub fn second(&mut self, at: u64) -> &mut Second {
        let index = (at / SECOND) as usize;
        self.seconds.resize(self.seconds.len().max(index + 1), Second::default());
        &mut self.seconds[index]
    }

    pub fn total(&self) -> Tally {
        self.nodes.iter().fold(Tally::default(), |sum, it| Tally {
            forwarded: sum.forwarded + it.forwarded,
            forwarded_as_head: sum.forwarded_as_head + it.forwarded_as_head,
            withheld: sum.withheld + it.withheld,
            control_packets: sum.control_packets + it.control_packets,
            control_bytes: sum.control_bytes + it.control_bytes,
            airtime: sum.airtime + it.airtime,
            unicasts: sum.unicasts + it.unicasts,
            retries: sum.retries + it.retries,
            busy: sum.busy + it.busy,
        })
    }
}

impl Meter {
    /// Some radio has begun to send at `start`.
    pub fn on_airtime(&mut self, start: u64, duration: u64) {
        self.whole_airtime += duration;
        self.tallies.second(start).airtime += duration;
        if self.window.contains(&start) {
            self.airtime += duration;
        }
    }

    /// The same for the radio of `node`, which counts for that node too.
    pub fn on_sending(&mut self, node: usize, start: u64, duration: u64) {
        if self.can_send(node) {
            self.on_airtime(start, duration);
            self.on_busy(node, start, duration);
            self.tallies.nodes[node].airtime += duration * u64::from(self.window.contains(&start));
        }
    }

    /// The radio of `node` has sensed or received a signal for so long. Such spans may overlap, and a
    /// simulator may tell of one only after the next.
    pub fn on_busy(&mut self, node: usize, start: u64, duration: u64) {
        const KEPT: usize = 4;
        if !self.can_send(node) {
            return;
        }
        let (span, counted) = (start..start + duration, &mut self.tallies.busy[node]);
        let (mut joined, mut before) = (span.clone(), 0);
        counted.retain(|other| {
            let touches = other.start <= span.end && span.start <= other.end;
            if touches {
                joined = joined.start.min(other.start)..joined.end.max(other.end);
                before += overlap(other, &self.window);
            }
            !touches
        });
        self.tallies.nodes[node].busy += overlap(&joined, &self.window).saturating_sub(before);
        counted.drain(..counted.len().saturating_sub(KEPT - 1));
        counted.push(joined);
    }

    /// The radio of `node` begins to send a unicast data frame of 802.11, whatever that carries.
    pub fn on_unicast(&mut self, now: u64, node: usize, is_retry: bool) {
        if self.window.contains(&now) && self.can_send(node) {
            self.tallies.nodes[node].unicasts += 1;
            self.tallies.nodes[node].retries += u64::from(is_retry);
        }
    }

    /// The share of their live time in the traffic for which `nodes` found the channel busy, in percent.
    pub(super) fn channel_load(&self, nodes: Range<usize>) -> Option<f64> {
        let busy: u64 = self.tallies.nodes[nodes.clone()].iter().map(|it| it.busy).sum();
        let up = time_in(nodes.flat_map(|node| self.states.lives(node)), &self.window);
        // A frame goes on after its sender has failed.
        percent(busy.min(up) as f64, up as f64)
    }
}
