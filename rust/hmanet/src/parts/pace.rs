//! Adaptive hello intervals: hellos slow down while little changes.
//!
//! Each hello announces its *pace*, the most hello periods until the next, and the neighbours multiply
//! the link's timeout by it. Where nothing moves, the pace doubles with each hello that says the same
//! as the last, unless the node is alone. Among moving nodes it follows the rate at which links change.

use std::time::Duration;

use super::neighbours::{HELLO_INTERVAL, Neighbours};
use crate::params::{Kind, Param};
use crate::wire::{Format, Malformed, Reader, Wire, Writer, checksum};
use crate::{Addr, Context, Instant, Settings};

/// The slowest pace.
pub const MAX_HELLO_PACE: Param = Param::new(
    "max_hello_pace",
    Kind::Count,
    1.0,
    (1.0, 127.0),
    "Most hello periods between the hellos of a node around which little changes.",
)
.when_tuned(12.0);

/// The slowest pace of a protocol that learns of a change only from hellos.
pub const MODEST_HELLO_PACE: Param = MAX_HELLO_PACE.when_tuned(2.0);

/// Hello periods over which the rate of change is averaged.
const MEMORY: f64 = 30.0;
/// Hello periods after its start in which a node's new links do not count as changes.
const FINDING: u32 = 3;
/// Among moving nodes: the share of a node's links that may change between two of its hellos, the
/// links that it must have for each period, and the slowest pace.
const UNFORESEEN: (f64, f64, u8) = (0.05, 2.0, 6);
/// Those three limits where signal strength predicts link breaks: first for a node with few links,
/// then for one with many, which has other routes if a prediction is wrong.
const FORESEEN: [(f64, f64, u8); 2] = [(0.15, 1.0, 10), (0.35, 0.7, 12)];
const MANY_LINKS: usize = 6;
/// The slowest pace under fading, where each hello is only one noisy sample of its link.
const SLOWEST_IN_FADING: u8 = 2;

/// What a message says of when its sender's next one comes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pace {
    /// So many periods, from 1 to 127.
    pub periods: u8,
    /// Whether the sender moves.
    pub moving: bool,
}

impl Default for Pace {
    fn default() -> Self {
        Self { periods: 1, moving: false }
    }
}

impl Pace {
    /// `span` at this pace.
    pub fn stretch(self, span: Duration) -> Duration {
        span * self.periods.into()
    }
}

impl Wire for Pace {
    fn format() -> Format {
        Format::Packed { flag: "moving", number: "periods", least: 1 }
    }

    fn write(&self, w: &mut Writer) {
        w.put(&(u8::from(self.moving) << 7 | self.periods));
    }

    fn read(r: &mut Reader<'_>) -> Result<Self, Malformed> {
        let byte: u8 = r.get()?;
        let pace = Self { periods: byte & 0x7f, moving: byte >= 0x80 };
        (pace.periods > 0).then_some(pace).ok_or(Malformed::Field("pace"))
    }
}

/// Whether this node or one in range moves.
pub fn is_stirred<A>(cx: &Context, neighbours: &Neighbours<A>) -> bool {
    cx.readings.speed > 0.0 || neighbours.all().any(|(_, neighbour)| neighbour.pace.moving)
}

/// Chooses a node's pace.
#[derive(Debug)]
pub struct Pacer {
    slowest: u8,
    pace: Pace,
    chosen_at: Instant,
    /// The two-way neighbours when the pace was last chosen.
    links: Vec<Addr>,
    counts_from: Instant,
    /// Decaying sums of the links that have come or gone, and of the hello periods in which they did.
    changes: f64,
    span: f64,
    /// A digest of the last hello.
    said: Option<u32>,
}

impl Pacer {
    /// A protocol without the parameter keeps to one hello in each period.
    pub fn new(settings: &Settings, cx: &Context) -> Self {
        Self {
            slowest: settings.count_if_any(&MAX_HELLO_PACE).unwrap_or(1) as u8,
            pace: Pace::default(),
            chosen_at: cx.now,
            links: Vec::new(),
            counts_from: cx.now + settings.duration(&HELLO_INTERVAL) * FINDING,
            changes: 0.0,
            span: 0.0,
            said: None,
        }
    }

    /// Whether the pace may change at all.
    pub fn is_on(&self) -> bool {
        self.slowest > 1
    }

    /// The pace last chosen.
    pub fn pace(&self) -> Pace {
        self.pace
    }

    /// The pace for the `hello` that is due, of a protocol that slows down only where nothing moves.
    /// The next hello is put at that pace, and comes at once if a link changes.
    pub fn while_still<A>(
        &mut self,
        cx: &mut Context,
        neighbours: &mut Neighbours<A>,
        hello: &impl Wire,
    ) -> Pace {
        if !self.is_on() {
            return Pace::default();
        }
        let digest = Some(checksum(&hello.to_bytes(cx.me)));
        let is_calm = std::mem::replace(&mut self.said, digest) == digest;
        let pace = self.choose(cx, neighbours, is_calm);
        if is_stirred(cx, neighbours) {
            self.pace.periods = 1;
        } else if pace.periods > 1 {
            neighbours.rest(cx, pace);
        }
        self.pace
    }

    /// The pace for the hello that is due. It `is_calm` if it says the same as the last.
    pub fn choose<A>(&mut self, cx: &Context, neighbours: &Neighbours<A>, is_calm: bool) -> Pace {
        let links: Vec<Addr> = neighbours.two_way().map(|(node, _)| node).collect();
        let kept = links.iter().filter(|node| self.links.binary_search(node).is_ok()).count();
        let periods = (cx.now - self.chosen_at).div_duration_f64(neighbours.interval());
        if self.chosen_at >= self.counts_from {
            let fading = MEMORY / (MEMORY + periods);
            self.changes =
                self.changes * fading + (links.len() + self.links.len() - 2 * kept) as f64;
            self.span = self.span * fading + periods;
        }

        let moving = cx.readings.speed > 0.0;
        let doubled = self.pace.periods * 2;
        let wanted = if is_stirred(cx, neighbours) {
            let degree = links.len() as f64;
            let (stale, links_per_period, slowest) = if cx.links.are_foreseen() {
                FORESEEN[usize::from(links.len() >= MANY_LINKS)]
            } else {
                UNFORESEEN
            };
            let tolerable = stale * degree * self.span / self.changes.max(f64::EPSILON);
            // With few links each one matters. A static node leaves the fastest pace to moving ones.
            let least = if moving { 1 } else { 2 };
            (tolerable.min(degree / links_per_period) as u8).clamp(least, slowest)
        } else if is_calm && !links.is_empty() {
            doubled
        } else {
            1
        };
        let slowest = if cx.links.are_fading() { SLOWEST_IN_FADING } else { u8::MAX };
        self.pace = Pace { periods: wanted.min(doubled).min(self.slowest).min(slowest), moving };
        (self.chosen_at, self.links) = (cx.now, links);
        self.pace
    }
}
