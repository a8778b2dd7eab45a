//! The flows of a run.

use std::borrow::Cow;
use std::ops::Range;

use rand::Rng;

use super::Conditions;
use crate::Refusal;
use crate::movement::Track;
use crate::random::{Stream, generator, index};

/// A flow starts within so many seconds of the traffic's start.
const START_SPREAD: f64 = 2.0;

/// What carries a flow's messages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Transport {
    /// Each is a datagram.
    Udp,
    /// Each is a write to a connection.
    Tcp,
    /// The same, written as fast as the connection takes them.
    BulkTcp,
}

impl Transport {
    /// The most payload that messages of this `size` put into one IP packet, as UDP would count it.
    pub fn payload(self, size: usize) -> usize {
        /// Both simulators' default segment, and the part of TCP's header that UDP lacks.
        const SEGMENT: usize = 536 + 12;
        if self == Self::Udp { size } else { SEGMENT }
    }
}

/// When a flow's messages are sent.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Arrivals {
    /// One in each interval.
    Constant,
    /// At exponentially distributed intervals.
    Poisson,
    /// One in each interval during bursts. Bursts and silences are exponentially distributed.
    OnOff {
        /// The mean length of a burst.
        on: f64,
        /// And of a silence.
        off: f64,
    },
}

/// Who may be at one end of a flow.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum End {
    /// Any node.
    Any,
    /// This one.
    Node(usize),
    /// Any of a group or a network.
    Among(Range<usize>),
}

impl End {
    /// Those that it allows, of so many `nodes`.
    pub fn nodes(&self, nodes: usize) -> Range<usize> {
        match self {
            Self::Any => 0..nodes,
            Self::Node(node) => *node..node + 1,
            Self::Among(among) => among.clone(),
        }
    }
}

/// A table `[[traffic]]`.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each field is a key of the file")]
pub struct Traffic {
    pub transport: Transport,
    /// Without a number, each possible source has one.
    pub flows: Option<usize>,
    pub size: usize,
    pub interval: f64,
    pub arrivals: Arrivals,
    pub renew: Option<f64>,
    pub from: End,
    /// For the server, its first gateway.
    pub to: End,
    pub to_server: bool,
    pub sinks: Option<usize>,
}

impl Default for Traffic {
    fn default() -> Self {
        Self {
            transport: Transport::Udp,
            flows: Some(10),
            size: 512,
            interval: 0.5,
            arrivals: Arrivals::Constant,
            renew: None,
            from: End::Any,
            to: End::Any,
            to_server: false,
            sinks: None,
        }
    }
}

impl Traffic {
    /// The most flows that it has at a time, among so many `nodes`.
    pub fn slots(&self, nodes: usize) -> usize {
        self.flows.unwrap_or(self.from.nodes(nodes).len())
    }
}

/// Messages of one size from one node to another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flow {
    /// The source.
    pub from: usize,
    /// The destination, or for the server its first gateway.
    pub to: usize,
    /// Whether it goes to the server, by any gateway.
    pub to_server: bool,
    /// What carries the messages.
    pub transport: Transport,
    /// The bytes in a message.
    pub size: usize,
    /// When the first may be sent.
    pub start: f64,
    /// None is sent from then on.
    pub stop: f64,
    /// The time between them, or its mean.
    pub interval: f64,
    /// How they are spaced.
    pub arrivals: Arrivals,
}

impl Flow {
    /// The most flows in a run.
    pub const MAX: usize = 1_000_000;

    /// The mean number of messages in a second, unless it sends all that it can.
    pub fn pace(&self) -> Option<f64> {
        let share = match self.arrivals {
            Arrivals::OnOff { on, off } => on / (on + off),
            Arrivals::Constant | Arrivals::Poisson => 1.0,
        };
        (self.transport != Transport::BulkTcp).then(|| share / self.interval)
    }
}

/// Who exists when.
struct Census<'a> {
    tracks: &'a [Track],
    numbers: Vec<usize>,
    /// The times at which a node appears, in order. There are none if all are permanent.
    arrivals: Vec<f64>,
}

impl<'a> Census<'a> {
    fn new(tracks: &'a [Track]) -> Self {
        let passing = tracks.iter().filter(|track| !track.is_permanent());
        let starts =
            passing.flat_map(|track| track.lifetimes().iter().map(|it| it.start).chain([0.0]));
        let mut arrivals: Vec<f64> = starts.collect();
        arrivals.sort_by(f64::total_cmp);
        Self { tracks, numbers: (0..tracks.len()).collect(), arrivals }
    }

    /// Those that `end` allows and that exist at `time`.
    fn present(&self, end: &End, time: f64) -> Cow<'_, [usize]> {
        let all = &self.numbers[end.nodes(self.tracks.len())];
        let exists = |&node: &usize| self.tracks[node].lifetime_at(time).is_some();
        if self.arrivals.is_empty() {
            all.into()
        } else {
            all.iter().copied().filter(exists).collect()
        }
    }

    fn next_arrival(&self, time: f64) -> f64 {
        let next = self.arrivals.partition_point(|&arrival| arrival <= time);
        self.arrivals.get(next).copied().unwrap_or(f64::MAX)
    }

    fn departure(&self, node: usize, time: f64) -> f64 {
        self.tracks[node].lifetime_at(time).map_or(f64::MAX, |lifetime| lifetime.end)
    }

    /// Two different nodes that exist at `time`, if there are. A destination that is named need not.
    fn draw(&self, [from, to]: [&End; 2], time: f64, random: &mut impl Rng) -> Option<[usize; 2]> {
        let sources = self.present(from, time);
        let sinks = match to {
            End::Node(node) => vec![*node].into(),
            _ => self.present(to, time),
        };
        if sources.is_empty() || sinks.is_empty() || (sources.len() == 1 && sources == sinks) {
            return None;
        }
        // Any of `nodes` but `node`, which may be among them.
        let other = |nodes: &[usize], node: usize, random: &mut _| match nodes.binary_search(&node)
        {
            Ok(own) => nodes[(own + 1 + index(random, nodes.len() - 1)) % nodes.len()],
            Err(_) => nodes[index(random, nodes.len())],
        };
        let pick = |end: &End, nodes: &[usize], random: &mut _| match end {
            End::Node(node) => *node,
            _ => nodes[index(random, nodes.len())],
        };
        loop {
            let ends = match (from, to) {
                (End::Any, End::Node(to)) => [other(&sources, *to, random), *to],
                (End::Any | End::Node(_), End::Any) => {
                    let from = pick(from, &sources, random);
                    [from, other(&sinks, from, random)]
                }
                _ => [pick(from, &sources, random), pick(to, &sinks, random)],
            };
            if ends[0] != ends[1] {
                return Some(ends);
            }
        }
    }
}

pub(super) fn flows(
    conditions: &Conditions,
    tracks: &[Track],
    seed: u64,
) -> Result<Vec<Flow>, Refusal> {
    let (census, time) = (Census::new(tracks), &conditions.time);
    let mut flows = Vec::new();
    for (table, traffic) in conditions.traffic.iter().enumerate() {
        let Traffic { transport, size, interval, arrivals, to_server, .. } = *traffic;
        let sinks = sinks(traffic, &census, time.warm_up, generator(seed, Stream::Sinks, table))?;
        for slot in 0..traffic.slots(tracks.len()) {
            let own = traffic.from.nodes(tracks.len()).start + slot;
            let source =
                if traffic.flows.is_some() { traffic.from.clone() } else { End::Node(own) };
            let sink = sinks.get(slot % sinks.len().max(1));
            let sink = sink.map_or(traffic.to.clone(), |&node| End::Node(node));
            if traffic.flows.is_none() && (source == sink || sinks.contains(&own)) {
                continue;
            }
            // With a stream for each, more flows or more time leave the others as they were.
            let mut random = generator(seed, Stream::Traffic, table << 16 | slot);
            let mut start = time.warm_up + START_SPREAD.min(time.traffic) * random.random::<f64>();
            // Nodes come and go at round times, at which their flows must not all send.
            let lag = (start - time.warm_up) % interval.min(1.0);
            while start < time.stop() {
                let Some([from, to]) = census.draw([&source, &sink], start, &mut random) else {
                    start = census.next_arrival(start) + lag;
                    continue;
                };
                let mut departure = census.departure(from, start);
                if !matches!(sink, End::Node(_)) {
                    departure = departure.min(census.departure(to, start));
                }
                let due = traffic.renew.map_or(f64::MAX, |renew| start + renew).min(time.stop());
                let stop = due.min(departure);
                flows.push(Flow {
                    from,
                    to,
                    to_server,
                    transport,
                    size,
                    start,
                    stop,
                    interval,
                    arrivals,
                });
                start = if departure < due { stop + lag } else { stop };
            }
            if flows.len() > 2 * Flow::MAX {
                let cause = "nodes come and go so often that a run would have over 2 million flows";
                return Err(Refusal(cause.into()));
            }
        }
    }
    Ok(flows)
}

/// The destinations that the flows of `traffic` share, if it says so.
fn sinks(
    traffic: &Traffic,
    census: &Census,
    time: f64,
    mut random: impl Rng,
) -> Result<Vec<usize>, Refusal> {
    let count = traffic.sinks.unwrap_or(0);
    let mut left = census.present(&traffic.to, time).into_owned();
    left.retain(|&node| traffic.from != End::Node(node));
    if left.len() < count {
        let cause = format!("only {} nodes can be sinks when the traffic starts", left.len());
        return Err(Refusal(format!("sinks cannot be '{count}'; {cause}")));
    }
    Ok((0..count).map(|_| left.swap_remove(index(&mut random, left.len()))).collect())
}
