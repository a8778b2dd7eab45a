//! The energy that the traffic has taken, and how long batteries have lasted.

use super::Meter;
use super::states::time_in;
use super::stats::{mean, ratio, seconds};
use crate::scenario::Simulator;
use crate::study::Realisation;

/// What the radio of one node draws when it does nothing.
#[derive(Clone, Debug, Default)]
pub(super) struct Idle {
    pub watts: f64,
    /// The seconds of the traffic in which it draws that, if it goes on through failures.
    fixed_time: Option<f64>,
}

impl Idle {
    pub fn of(run: &Realisation, simulator: Simulator, node: usize) -> Self {
        let (battery, time) = (&run.conditions.group_of(node).battery, &run.conditions.time);
        let currents = battery.currents.unwrap_or_default();
        let lifetimes = run.tracks[node].lifetimes().iter();
        let present =
            lifetimes.map(|it| (it.end.min(time.stop()) - it.start.max(time.warm_up)).max(0.0));
        // In ns-3 a battery that cannot run out is drawn on while its node has failed.
        let goes_on = simulator == Simulator::Ns3 && battery.energy.is_none();
        Self { watts: currents.voltage * currents.idle, fixed_time: goes_on.then(|| present.sum()) }
    }
}

impl Meter {
    /// The joules that the battery of `node` has given during the traffic, if it has one.
    fn drawn(&self, node: usize) -> Option<f64> {
        let [before, .., after] = &self.batteries[..] else { return None };
        Some(before.get(node)? - after.get(node)?).filter(|joules| !joules.is_nan())
    }

    fn up_seconds(&self, node: usize) -> f64 {
        seconds(time_in(self.states.lives(node), &self.window))
    }

    /// What `node` has used during the traffic beyond the draw of an idle radio.
    pub(super) fn active_joules(&self, node: usize) -> Option<f64> {
        let Idle { watts, fixed_time } = self.idle[node];
        let idle = watts * fixed_time.unwrap_or_else(|| self.up_seconds(node));
        Some((self.drawn(node)? - idle).max(0.0))
    }

    /// All that it has used during the traffic while it was up.
    pub(super) fn joules(&self, node: usize) -> Option<f64> {
        let Idle { watts, fixed_time } = self.idle[node];
        let down = fixed_time.map_or(0.0, |time| time - self.up_seconds(node));
        Some((self.drawn(node)? - watts * down).max(0.0))
    }

    /// The microjoules for each bit of payload that arrived, if each node has used these `joules`.
    pub(super) fn per_bit(&self, joules: fn(&Self, usize) -> Option<f64>) -> Option<f64> {
        let all = self.nodes().filter_map(|node| joules(self, node)).reduce(|a, b| a + b)?;
        ratio(1e6 * all, 8.0 * self.arrived_bytes() as f64)
    }

    /// That of each node that has had the whole traffic to use it.
    pub(super) fn energy_used(&self) -> impl Iterator<Item = f64> {
        let counted = self.nodes().filter(|node| !self.left_out.contains(node));
        counted.filter_map(|node| self.drawn(node))
    }

    pub(super) fn energy_spread(&self) -> Option<f64> {
        let average = mean(self.energy_used())?;
        Some(1e3 * mean(self.energy_used().map(|used| (used - average).powi(2)))?.sqrt())
    }

    /// When the battery of `node` first ran empty.
    pub(super) fn death(&self, node: usize) -> Option<u64> {
        self.mishaps.died_at.get(&node).copied()
    }

    /// Half of the nodes that were ever up.
    pub(super) fn half_of_nodes(&self) -> usize {
        self.nodes().filter(|&node| self.states.lives(node).next().is_some()).count().div_ceil(2)
    }

    /// The seconds from the start of the run until so many nodes were dead.
    pub(super) fn time_until_dead(&self, count: usize) -> Option<f64> {
        let mut deaths: Vec<u64> = self.nodes().filter_map(|node| self.death(node)).collect();
        deaths.sort_unstable();
        deaths.get(count.checked_sub(1)?).copied().map(seconds)
    }
}
