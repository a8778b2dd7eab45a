//! What a [rule](super::rules) can see of its node: all that a real node could know, and no more.
//!
//! Keeping track of it changes nothing that a node sends.

use std::collections::BTreeMap;
use std::time::Duration;

use super::neighbours::{MAX_NEIGHBOURS, Neighbours};
use crate::{Addr, Context, Instant, Observation, Role};

/// What is known of a link is forgotten after so long without a frame.
const MEMORY: Duration = Duration::from_secs(30);
/// The seconds over which unicasts count for the cost of a link.
const COST_MEMORY: f64 = 5.0;

/// One node, as it knows itself. Times are in seconds, and lengths in metres.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NodeView {
    /// Its clock.
    pub time: f64,
    /// Its address.
    pub address: Addr,
    /// The share of its battery that is left, or 1 without a battery.
    pub energy: f64,
    /// Where it is, if its host says.
    pub position: Option<[f64; 3]>,
    /// Its velocity, if its host says.
    pub velocity: Option<[f64; 3]>,
    /// Its mean speed since it started.
    pub mean_speed: f64,
    /// The frames that wait in its MAC's queue.
    pub queue: u32,
    /// Its place in the hierarchy.
    pub role: Role,
    /// For how long it has had that role.
    pub time_in_role: f64,
    /// For how long it has been a head since it started, in all.
    pub time_as_head: f64,
    /// Its two-way neighbours, by address.
    pub neighbours: Vec<NeighbourView>,
}

/// One of its links.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct NeighbourView {
    /// The node at the other end.
    pub address: Addr,
    /// For how long the link has worked both ways.
    pub age: f64,
    /// The transmissions that a unicast is expected to take: the link layer's estimate if it measures
    /// links, and else the mean of recent unicasts. It is 1 for a link that is not known.
    pub cost: f64,
    /// The strength of the neighbour's last hello in dBm, if the radio tells it.
    pub signal: Option<f64>,
    /// The change from the hello before that, in dB a second. It is negative as the nodes move apart.
    pub signal_trend: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Link {
    /// The last frame with a signal.
    frame: Option<(Instant, f64)>,
    /// The last two hellos, the later first.
    hellos: [Option<(Instant, f64)>; 2],
    /// The attempts and the ACKs of unicasts, as they stood at a time.
    unicasts: (f64, f64, Instant),
    seen: Instant,
}

impl Link {
    fn unicasts_at(&self, now: Instant) -> (f64, f64) {
        let (attempts, acks, at) = self.unicasts;
        let kept = COST_MEMORY / (COST_MEMORY + (now - at).as_secs_f64());
        (attempts * kept, acks * kept)
    }
}

/// What a view needs beyond the neighbour table. Only a node whose election rule needs a view has one.
#[derive(Debug)]
pub(crate) struct Lookout {
    started: Instant,
    motion: Option<[[f64; 3]; 2]>,
    /// The metres gone by the time of the last reading.
    travelled: (f64, Instant),
    queue: u32,
    role: (Role, Instant),
    /// The time as a head in terms that have ended, and the start of the present one.
    led: (Duration, Option<Instant>),
    links: BTreeMap<Addr, Link>,
}

impl Lookout {
    pub fn new(now: Instant) -> Self {
        Self {
            started: now,
            motion: None,
            travelled: (0.0, now),
            queue: 0,
            role: (Role::Undecided, now),
            led: (Duration::ZERO, None),
            links: BTreeMap::new(),
        }
    }

    fn link(&mut self, now: Instant, node: Addr) -> Option<&mut Link> {
        if !self.links.contains_key(&node) {
            self.links.retain(|_, link| now - link.seen < MEMORY);
            (self.links.len() < 2 * MAX_NEIGHBOURS).then_some(())?;
        }
        let link = self.links.entry(node).or_default();
        link.seen = now;
        Some(link)
    }

    pub fn observe(&mut self, now: Instant, observation: Observation) {
        match observation {
            Observation::Frame { from, signal, .. } => {
                if let Some((link, signal)) = self.link(now, from).zip(signal) {
                    link.frame = Some((now, signal)).filter(|_| signal.abs() < 1e3);
                }
            }
            Observation::Unicast { to, acked, retries } => {
                if let Some(link) = self.link(now, to) {
                    let (attempts, acks) = link.unicasts_at(now);
                    let acks = acks + f64::from(u8::from(acked));
                    link.unicasts = (attempts + 1.0 + f64::from(retries), acks, now);
                }
            }
            Observation::Queue(frames) => self.queue = frames,
            Observation::Motion { position, velocity } => {
                let both = [position, velocity];
                self.motion = both.as_flattened().iter().all(|it| it.is_finite()).then_some(both);
            }
        }
    }

    /// The frame that has just come from `neighbour` was its hello.
    pub fn on_hello(&mut self, now: Instant, neighbour: Addr) {
        let Some(link) = self.links.get_mut(&neighbour) else { return };
        if link.frame.is_some_and(|(at, _)| at == now) && link.frame != link.hellos[0] {
            link.hellos = [link.frame, link.hellos[0].filter(|&(at, _)| at < now)];
        }
    }

    /// The node has had this `speed` since the last call.
    pub fn on_speed(&mut self, now: Instant, speed: f64) {
        let (metres, since) = self.travelled;
        let speed = if speed.is_finite() { speed.abs() } else { 0.0 };
        self.travelled = (metres + speed * (now - since).as_secs_f64(), now);
    }

    pub fn on_role(&mut self, now: Instant, role: Role, leads: bool) {
        if role != self.role.0 {
            self.role = (role, now);
        }
        self.led = (self.time_as_head(now), leads.then_some(now));
    }

    fn time_as_head(&self, now: Instant) -> Duration {
        self.led.0 + self.led.1.map_or(Duration::ZERO, |since| now - since)
    }

    pub fn view<A>(&self, cx: &Context, neighbours: &Neighbours<A>) -> NodeView {
        let neighbour = |address: Addr, since: Option<Instant>| {
            let link = self.links.get(&address).copied().unwrap_or_default();
            let (attempts, acks) = link.unicasts_at(cx.now);
            let slope = |((at, last), (then, before)): ((Instant, f64), (Instant, f64))| {
                (last - before) / (at - then).as_secs_f64()
            };
            NeighbourView {
                address,
                age: since.map_or(0.0, |since| (cx.now - since).as_secs_f64()),
                cost: match cx.links.are_measured() {
                    true => cx.links.cost(address).into(),
                    false => (attempts + 1.0) / (acks + 1.0),
                },
                signal: link.hellos[0].map(|(_, signal)| signal),
                signal_trend: link.hellos[0].zip(link.hellos[1]).map(slope),
            }
        };
        let (metres, until) = self.travelled;
        let seconds = (until - self.started).as_secs_f64();
        NodeView {
            time: (cx.now - Instant::ZERO).as_secs_f64(),
            address: cx.me,
            energy: cx.readings.energy,
            position: self.motion.map(|[position, _]| position),
            velocity: self.motion.map(|[_, velocity]| velocity),
            mean_speed: if seconds > 0.0 { metres / seconds } else { cx.readings.speed },
            queue: self.queue,
            role: self.role.0,
            time_in_role: (cx.now - self.role.1).as_secs_f64(),
            time_as_head: self.time_as_head(cx.now).as_secs_f64(),
            neighbours: neighbours
                .two_way()
                .map(|(it, own)| neighbour(it, own.two_way_since))
                .collect(),
        }
    }
}
