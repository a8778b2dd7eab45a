//! What has kept nodes from taking part: empty batteries, failures, and a trace that has ended.

use std::collections::{BTreeMap, BTreeSet};

use super::Meter;
use crate::study::{Realisation, Transport};

/// The joules by which a simulator's rounding may overdraw a battery.
pub(super) const ROUNDING: f64 = 1e-6;

#[derive(Debug, Default)]
pub(super) struct Mishaps {
    /// The nodes whose batteries are empty, each with what the simulator then had left in it.
    pub dead: BTreeMap<usize, f64>,
    pub died_at: BTreeMap<usize, u64>,
    pub droppers: Vec<usize>,
    pub failed: BTreeSet<usize>,
    /// How many more nodes the failures so far should have struck.
    pub spared: usize,
    /// The messages that were due from sources with empty batteries, and from others that were down.
    pub unsent: [u64; 2],
    /// The same of bulk flows, which are no measure of what those would have sent.
    pub unsent_bulk: u64,
    /// The seconds of the traffic after the end of a trace.
    pub beyond_trace: Option<f64>,
}

impl Mishaps {
    pub fn new(run: &Realisation) -> Self {
        let time = &run.conditions.time;
        let beyond = run.conditions.groups.iter().filter_map(|group| {
            let start = group.mobility.start;
            Some(group.mobility.trace.as_ref()?.lacks(start + time.warm_up..start + time.stop()))
        });
        Self {
            beyond_trace: beyond.reduce(f64::max),
            droppers: run.droppers.clone(),
            ..Self::default()
        }
    }
}

/// `left`, or 0 where it differs from that only by rounding.
fn level(left: f64) -> f64 {
    if left.abs() < ROUNDING { 0.0 } else { left }
}

impl Meter {
    /// The joules that each node has left, at the start and again at the end of the traffic.
    pub fn on_batteries(&mut self, left: &[f64]) {
        self.batteries.push(left.iter().copied().map(level).collect());
    }

    /// `node` has stopped for lack of energy, with so many joules `left`.
    pub fn on_empty_battery(&mut self, node: usize, left: f64) {
        self.mishaps.dead.entry(node).or_insert(level(left));
    }

    /// The same, with the time, which the figures of lifetime need.
    pub fn on_death(&mut self, now: u64, node: usize, left: f64) {
        self.on_empty_battery(node, left);
        self.mishaps.died_at.entry(node).or_insert(now);
    }

    /// The scenario has failed `node`.
    pub fn on_failure(&mut self, node: usize) {
        self.left_out.insert(node);
        if self.can_send(node) {
            self.mishaps.failed.insert(node);
        }
    }

    /// The failures so far have struck so many `nodes` fewer than the scenario asks for.
    pub fn on_spared(&mut self, nodes: usize) {
        self.mishaps.spared = nodes;
    }

    /// A message of `flow` is due, and its source is down.
    pub fn on_unsent(&mut self, flow: usize) {
        let (flow, mishaps) = (&self.flows[flow], &mut self.mishaps);
        *match flow.transport {
            Transport::BulkTcp => &mut mishaps.unsent_bulk,
            _ => &mut mishaps.unsent[usize::from(!mishaps.dead.contains_key(&flow.from))],
        } += 1;
    }
}
