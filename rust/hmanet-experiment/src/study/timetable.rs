//! What happens when in a run.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use rand::Rng;
use rand_pcg::Pcg64Mcg;

use super::{Arrivals, Flow, Realisation, Transport};
use crate::random::{Stream, exponential, generator, index};
use crate::scenario::Victim;
use crate::{Meter, nanos};

/// A bulk flow keeps so many bytes written and not yet received, which is ns-3's send buffer.
const BULK_BUFFER: usize = 131_072;
/// It is topped up so often, in nanoseconds.
const BULK_TICK: u64 = 10_000_000;
/// Without a connection, it tries for one every so many ticks.
const BULK_RETRY: u32 = 100;

/// Something for the simulator to do now. A node is down while it has failed or has left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// Send the next message of this flow, unless its source is down.
    Send(usize),
    /// Make this node silent and deaf.
    Fail(usize),
    /// End its failure.
    Recover(usize),
    /// Take this node out of the network. It draws no energy until it enters.
    Leave(usize),
    /// Bring it in.
    Enter(usize),
    /// Tell the meter what is left in the batteries.
    ReadBatteries,
}

/// Those of one instant happen in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    Leave(usize),
    Enter(usize),
    ReadBatteries,
    Recover(usize),
    Failure(usize),
    /// A flow, and how many turns it has had.
    Turn(usize, u32),
}

/// The state of a flow whose messages come at random.
#[derive(Debug)]
struct Source {
    random: Pcg64Mcg,
    /// What is left of the present burst.
    burst: f64,
}

impl Source {
    /// The seconds until the next message. During a burst, that is `gap`.
    fn wait(&mut self, flow: &Flow, gap: f64) -> f64 {
        let Arrivals::OnOff { on, off } = flow.arrivals else {
            return exponential(&mut self.random, flow.interval);
        };
        let mut wait = gap;
        self.burst -= gap;
        while self.burst < 0.0 && wait < flow.stop - flow.start {
            wait += exponential(&mut self.random, off);
            self.burst += exponential(&mut self.random, on);
        }
        wait
    }
}

/// Hands out the events of a [`Realisation`] in order. Times are in nanoseconds.
#[derive(Debug)]
pub struct Timetable {
    events: BTreeSet<(u64, Event)>,
    due: VecDeque<Action>,
    /// For each node that has failed, how many failures hold it down.
    failures: BTreeMap<usize, usize>,
    sources: BTreeMap<usize, Source>,
    messages: u64,
    spared: usize,
}

impl Timetable {
    /// The timetable of `run`, before it starts.
    pub fn new(run: &Realisation) -> Self {
        let (time, failures) = (&run.conditions.time, run.conditions.failures.iter().enumerate());
        let mut events =
            vec![(time.warm_up, Event::ReadBatteries), (time.stop(), Event::ReadBatteries)];
        events.extend(failures.map(|(index, failure)| (failure.at, Event::Failure(index))));
        for (node, track) in run.tracks.iter().enumerate() {
            events.extend(track.lifetime_at(0.0).is_none().then_some((0.0, Event::Leave(node))));
            for lifetime in track.lifetimes().iter().filter(|it| it.end - it.start > 1e-9) {
                let both =
                    [(lifetime.start, Event::Enter(node)), (lifetime.end, Event::Leave(node))];
                events.extend(both.into_iter().filter(|&(at, _)| at > 0.0 && at < time.end()));
            }
        }
        let mut sources = BTreeMap::new();
        for (index, flow) in run.flows.iter().enumerate() {
            let mut start = flow.start;
            if flow.arrivals != Arrivals::Constant {
                let mut random = generator(run.seed, Stream::Arrivals, index);
                // It starts as at any later time: in a burst or not, by their shares of the time.
                let burst = match flow.arrivals {
                    Arrivals::OnOff { on, off } if random.random::<f64>() * (on + off) < on => {
                        exponential(&mut random, on)
                    }
                    _ => -f64::MIN_POSITIVE,
                };
                start += sources.entry(index).or_insert(Source { random, burst }).wait(flow, 0.0);
            }
            events.extend((start < flow.stop).then_some((start, Event::Turn(index, 0))));
        }
        let events = events.into_iter().map(|(at, event)| (nanos(at), event)).collect();
        Self {
            events,
            due: VecDeque::new(),
            failures: BTreeMap::new(),
            sources,
            messages: 0,
            spared: 0,
        }
    }

    /// How many messages have been due so far.
    pub fn messages(&self) -> u64 {
        self.messages
    }

    /// How many more live nodes the failures so far should have struck.
    pub fn spared(&self) -> usize {
        self.spared
    }

    /// When to call [`Timetable::poll`] next.
    pub fn deadline(&self) -> Option<u64> {
        self.events.first().map(|&(at, _)| at)
    }

    /// The next action that is due by `now`.
    pub fn poll(&mut self, run: &Realisation, meter: &Meter, now: u64) -> Option<Action> {
        while self.due.is_empty() && self.deadline().is_some_and(|at| at <= now) {
            let (at, event) = self.events.pop_first()?;
            match event {
                Event::Leave(node) => self.due.push_back(Action::Leave(node)),
                Event::Enter(node) => self.due.push_back(Action::Enter(node)),
                Event::ReadBatteries => self.due.push_back(Action::ReadBatteries),
                Event::Failure(index) => self.fail(run, meter, index, at),
                Event::Recover(node) => self.recover(node),
                Event::Turn(index, turn) => self.send(&run.flows[index], meter, index, turn, at),
            }
        }
        self.due.pop_front()
    }

    fn send(&mut self, flow: &Flow, meter: &Meter, index: usize, turn: u32, now: u64) {
        let (messages, wait) = match self.sources.get_mut(&index) {
            _ if flow.transport == Transport::BulkTcp => {
                let messages = match meter.backlog(index) {
                    Some(backlog) => BULK_BUFFER.saturating_sub(backlog) / flow.size,
                    None => usize::from(turn % BULK_RETRY == 0),
                };
                (messages, BULK_TICK)
            }
            Some(source) => (1, nanos(source.wait(flow, flow.interval))),
            None => (1, nanos(flow.interval)),
        };
        // Rounding must not fit one more message into a flow.
        if now + wait + 1000 < nanos(flow.stop) {
            self.events.insert((now + wait, Event::Turn(index, turn + 1)));
        }
        self.messages += messages as u64;
        self.due.extend(std::iter::repeat_n(Action::Send(index), messages));
    }

    fn recover(&mut self, node: usize) {
        match self.failures.remove(&node) {
            Some(more @ 2..) => _ = self.failures.insert(node, more - 1),
            _ => self.due.push_back(Action::Recover(node)),
        }
    }

    fn fail(&mut self, run: &Realisation, meter: &Meter, which: usize, now: u64) {
        let failure = &run.conditions.failures[which];
        let mut random = generator(run.seed, Stream::Failure, which);
        let can_fail = |&node: &usize| {
            !self.failures.contains_key(&node)
                && run.tracks[node].lifetime_at(now as f64 / 1e9).is_some()
                && (failure.node != Victim::Head || meter.leads_a_cluster(node))
        };
        let mut candidates: Vec<usize> = match failure.node {
            Victim::Node(node) => vec![node],
            Victim::Random | Victim::Head => (0..run.tracks.len()).filter(can_fail).collect(),
        };
        self.spared += failure.count.saturating_sub(candidates.len());
        for _ in 0..failure.count.min(candidates.len()) {
            // A head that relays data shows the most, and one that ends a flow takes it along.
            let telling = |&node: &usize| {
                let ends_a_flow =
                    || run.flows.iter().any(|flow| [flow.from, flow.to].contains(&node));
                (failure.node == Victim::Head)
                    .then(|| (meter.flows_through(now, node).next().is_some(), !ends_a_flow()))
            };
            let best = candidates.iter().map(telling).max();
            let choice: Vec<usize> =
                candidates.iter().copied().filter(|node| Some(telling(node)) == best).collect();
            let node = choice[index(&mut random, choice.len())];
            candidates.retain(|&other| other != node);
            self.spared += usize::from(!meter.can_send(node) && !self.failures.contains_key(&node));
            let recovery = failure.duration.map(|it| (now + nanos(it), Event::Recover(node)));
            // Two failures of a node that end at the same time are one.
            if recovery.is_none_or(|recovery| self.events.insert(recovery)) {
                let count = self.failures.entry(node).or_default();
                self.due.extend((*count == 0).then_some(Action::Fail(node)));
                *count += 1;
            }
        }
    }
}
