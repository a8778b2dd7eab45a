//! When each node was up and which head it had, and the figures of clustering that follow from that.

use std::ops::Range;

use super::stats::{overlap, percent, ratio, seconds};
use super::{Meter, Tally};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct State {
    pub up: bool,
    pub head: Option<usize>,
}

/// For each node, each of its states with the time at which it began. One that lasted no time is
/// left out.
#[derive(Debug)]
pub(super) struct States(Vec<Vec<(u64, State)>>);

impl States {
    pub fn new(nodes: usize) -> Self {
        Self(vec![vec![(0, State { up: true, head: None })]; nodes])
    }

    pub fn set(&mut self, now: u64, node: usize, state: State) {
        let own = &mut self.0[node];
        own.truncate(own.partition_point(|&(since, _)| since < now));
        if own.last().is_none_or(|&(_, last)| last != state) {
            own.push((now, state));
        }
    }

    /// The states of `node`, each with its span. The last has no end.
    fn spells(&self, node: usize) -> impl Iterator<Item = (Range<u64>, State)> {
        let own = &self.0[node];
        let ends = own.iter().skip(1).map(|&(since, _)| since).chain([u64::MAX]);
        own.iter().zip(ends).map(|(&(since, state), until)| (since..until, state))
    }

    /// The spans in which `node` was up.
    pub fn lives(&self, node: usize) -> impl Iterator<Item = Range<u64>> {
        self.spells(node).filter(|(_, state)| state.up).map(|(span, _)| span)
    }

    /// The spans in which it was a live head.
    pub fn terms(&self, node: usize) -> impl Iterator<Item = Range<u64>> {
        let leads = move |state: &State| state.up && state.head == Some(node);
        self.spells(node).filter(move |(_, state)| leads(state)).map(|(span, _)| span)
    }

    /// The times at which `node` left one head for another, with at most a time without a head
    /// between them.
    fn reaffiliations(&self, node: usize) -> impl Iterator<Item = u64> {
        let mut last = None;
        self.spells(node).filter_map(move |(span, State { up, head })| {
            let before = last;
            last = head.or(last).filter(|&head| up && head != node);
            (before? != last?).then_some(span.start)
        })
    }
}

/// The part of `window` that `spans` cover.
pub(super) fn time_in(spans: impl Iterator<Item = Range<u64>>, window: &Range<u64>) -> u64 {
    spans.map(|span| overlap(&span, window)).sum()
}

impl Meter {
    /// `figure`, under a protocol that has heads.
    pub(super) fn with_heads(&self, figure: impl FnOnce() -> Option<f64>) -> Option<f64> {
        self.heads.any_reported.then(figure).flatten()
    }

    /// The terms of all heads that reach into the traffic.
    fn terms(&self) -> impl Iterator<Item = Range<u64>> {
        let all = self.nodes().flat_map(|node| self.states.terms(node));
        all.filter(|term| overlap(term, &self.window) > 0)
    }

    fn head_seconds(&self) -> f64 {
        seconds(time_in(self.terms(), &self.window))
    }

    pub(super) fn mean_heads(&self) -> Option<f64> {
        self.with_heads(|| ratio(self.head_seconds(), self.traffic_seconds()))
    }

    pub(super) fn cluster_size(&self) -> Option<f64> {
        let spells = self.nodes().flat_map(|node| self.states.spells(node));
        let clustered = spells.filter(|(_, state)| state.up && state.head.is_some());
        ratio(seconds(time_in(clustered.map(|(span, _)| span), &self.window)), self.head_seconds())
    }

    pub(super) fn head_lifetime(&self) -> Option<f64> {
        ratio(self.head_seconds(), self.terms().count() as f64)
    }

    pub(super) fn head_changes(&self) -> Option<f64> {
        let begun = self.terms().filter(|term| self.window.contains(&term.start));
        self.with_heads(|| Some(begun.count() as f64))
    }

    pub(super) fn reaffiliations(&self) -> Option<f64> {
        let times = self.nodes().flat_map(|node| self.states.reaffiliations(node));
        self.with_heads(|| Some(times.filter(|at| self.window.contains(at)).count() as f64))
    }

    pub(super) fn head_forwarding(&self) -> Option<f64> {
        let Tally { forwarded, forwarded_as_head, .. } = self.tallies.total();
        self.with_heads(|| percent(forwarded_as_head as f64, forwarded as f64))
    }
}
