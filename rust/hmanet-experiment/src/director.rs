//! The timetable of a run.

use std::collections::{BTreeSet, VecDeque};

use rand::Rng;

use crate::plan::{Stream, generator};
use crate::scenario::Victim;
use crate::{Meter, Plan};

/// Something for the simulator to do now.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cue {
    /// Send the next message of this flow, unless its source is down.
    Send(usize),
    /// Make this node silent and deaf.
    Fail(usize),
    /// Start it again.
    Recover(usize),
    /// Tell the meter what is left in the batteries.
    ReadBatteries,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    ReadBatteries,
    Recover(usize),
    Failure(usize),
    /// A flow, and how many messages it has sent.
    Send(usize, u32),
}

/// Seconds as nanoseconds.
pub fn nanos(seconds: f64) -> u64 {
    (seconds * 1e9).round() as u64
}

/// Hands out a plan's events in order. Times are in nanoseconds.
#[derive(Debug)]
pub struct Director {
    events: BTreeSet<(u64, Event)>,
    due: VecDeque<Cue>,
    down: BTreeSet<usize>,
}

impl Director {
    /// The timetable of `plan`, before the run.
    pub fn new(plan: &Plan) -> Self {
        let (time, failures) = (&plan.world.time, plan.world.failures.iter().enumerate());
        let events = [time.warm_up, time.stop()]
            .map(|at| (at, Event::ReadBatteries))
            .into_iter()
            .chain(failures.map(|(index, failure)| (failure.at, Event::Failure(index))))
            .chain(
                plan.flows
                    .iter()
                    .enumerate()
                    .map(|(index, flow)| (flow.start, Event::Send(index, 0))),
            );
        let events = events.map(|(at, event)| (nanos(at), event)).collect();
        Self { events, due: VecDeque::new(), down: BTreeSet::new() }
    }

    /// When to call [`Director::poll`] next.
    pub fn deadline(&self) -> Option<u64> {
        self.events.first().map(|&(at, _)| at)
    }

    /// The next cue that is due by `now`.
    pub fn poll(&mut self, plan: &Plan, meter: &Meter, now: u64) -> Option<Cue> {
        while self.due.is_empty() && self.deadline().is_some_and(|at| at <= now) {
            let (at, event) = self.events.pop_first()?;
            match event {
                Event::ReadBatteries => self.due.push_back(Cue::ReadBatteries),
                Event::Failure(index) => self.fail(plan, meter, index, at),
                Event::Recover(node) => {
                    self.down.remove(&node);
                    self.due.push_back(Cue::Recover(node));
                }
                Event::Send(index, sent) => {
                    let flow = &plan.flows[index];
                    let next = nanos(flow.start) + u64::from(sent + 1) * nanos(flow.interval);
                    // Rounding must not fit one more message into a flow.
                    if next + 1000 < nanos(flow.stop) {
                        self.events.insert((next, Event::Send(index, sent + 1)));
                    }
                    self.due.push_back(Cue::Send(index));
                }
            }
        }
        self.due.pop_front()
    }

    fn fail(&mut self, plan: &Plan, meter: &Meter, index: usize, now: u64) {
        let failure = &plan.world.failures[index];
        let mut random = generator(plan.seed, Stream::Failure, index);
        let mut candidates: Vec<usize> = match failure.node {
            Victim::Node(node) => vec![node],
            Victim::Random => (0..plan.tracks.len()).collect(),
            Victim::Head => {
                (0..plan.tracks.len()).filter(|&node| meter.leads_a_cluster(node)).collect()
            }
        };
        candidates.retain(|node| !self.down.contains(node));
        for _ in 0..failure.count.min(candidates.len()) {
            // A head that relays data shows the most, and one that ends a flow takes it along.
            let telling = |&node: &usize| {
                let ends_a_flow =
                    || plan.flows.iter().any(|flow| [flow.from, flow.to].contains(&node));
                (failure.node == Victim::Head)
                    .then(|| (meter.flows_through(now, node).next().is_some(), !ends_a_flow()))
            };
            let best = candidates.iter().map(telling).max();
            let choice: Vec<usize> =
                candidates.iter().copied().filter(|node| Some(telling(node)) == best).collect();
            let node = choice[random.random_range(0..choice.len() as u32) as usize];
            candidates.retain(|&other| other != node);
            self.down.insert(node);
            self.due.push_back(Cue::Fail(node));
            if let Some(duration) = failure.duration {
                self.events.insert((now + nanos(duration), Event::Recover(node)));
            }
        }
    }
}
