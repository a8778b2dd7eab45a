//! The cost of one link: the transmissions that a unicast and its ACK are expected to take (ETX).
//!
//! Hellos give a first estimate, from their signal strength if that is known and from their losses.
//! The neighbour advertises its own estimate, for the other direction. Recent unicasts outweigh both.

use std::time::Duration;

use super::load::Load;
use super::radio::{Radio, TOLERANCE, arrivals};
use crate::Instant;

/// The cost of a link that carries nothing.
pub const USELESS: f32 = 32.0;
/// The cost of a link that still works, but is about to break or is only just strong enough.
const DOUBTFUL: f32 = 4.0;
/// A first estimate up to this marks a link that loses frames only to collisions.
const STRONG: f32 = 1.1;
/// How many seconds ahead a link's signal is extrapolated.
const HORIZON: f32 = 3.0;
/// The margin in dB above the weakest signal that has carried data, within which a long frame may fail.
const BAND: f32 = 3.0;
/// The hello periods over which hello losses count, and the seconds over which unicasts do.
const HELLO_MEMORY: f32 = 16.0;
const UNICAST_MEMORY: f32 = 1.5;
/// The missed hellos that a new link starts with. Under fading most first frames come
/// by luck from too far away.
const LUCK: f32 = 1.5;
/// The weight of the estimate from hellos, in unicast attempts.
const FIRST_ESTIMATE: f32 = 4.0;

/// Two sums that decay with time.
#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    sum: f32,
    weight: f32,
    at: Instant,
}

impl Tally {
    /// The tally decayed to `now`, with `sum` and `weight` added.
    fn with(self, now: Instant, memory: f32, sum: f32, weight: f32) -> Self {
        let kept = memory / (memory + (now - self.at).as_secs_f32());
        Self { sum: self.sum * kept + sum, weight: self.weight * kept + weight, at: now }
    }
}

/// What an estimate needs to know besides its own link.
#[derive(Clone, Copy)]
pub struct Around<'a> {
    pub now: Instant,
    pub radio: &'a Radio,
    pub load: &'a Load,
    pub speed: f32,
}

impl Around<'_> {
    /// The seconds over which a fading signal is averaged: long against the noise, short against
    /// the movement.
    fn memory(&self) -> f32 {
        let spread = self.radio.fading().unwrap_or(0.0);
        (0.6 * spread * spread / (1.0 + self.speed / 20.0)).clamp(1.4, 10.0)
    }
}

#[derive(Debug, Default)]
pub struct Estimate {
    /// The last two signals, the later first.
    signals: [Option<(Instant, f32)>; 2],
    /// The signal at the start of the span over which the next slope is taken, and the
    /// last slope in dB/s.
    anchor: Option<(Instant, f32)>,
    slope: f32,
    /// The signals of the hellos that came, and the number of those.
    hello_signals: Tally,
    /// The hellos that were missed, over the same time.
    recent_gaps: Tally,
    /// The hellos that came, out of all that were sent, over a longer time.
    hellos: Tally,
    sequence: Option<u8>,
    /// The most time until the next hello.
    pub period: Duration,
    /// The ACKs, out of all attempts.
    unicasts: Tally,
}

impl Estimate {
    pub fn begin(&mut self, now: Instant, period: Duration) {
        (self.hellos.at, self.period) = (now, period);
    }

    /// A hello has said when the next one comes. It may have had no section, and so no number.
    pub fn on_listed(&mut self, now: Instant, period: Duration) {
        self.hellos = self.hellos.with(now, self.hello_memory(), 0.0, 0.0);
        self.period = period;
    }

    pub fn heard_at(&self) -> Instant {
        self.signals[0].map_or(self.hellos.at, |(at, _)| at.max(self.hellos.at))
    }

    /// The link's signal: the last one, or under fading the mean of its hellos.
    pub fn level(&self, radio: &Radio) -> Option<f32> {
        let Tally { sum, weight, .. } = self.hello_signals;
        let (_, last) = self.signals[0]?;
        Some(if radio.fading().is_some() && weight > 0.0 { sum / weight } else { last })
    }

    pub fn on_signal(&mut self, now: Instant, signal: f32, radio: &mut Radio) {
        radio.on_signal(signal);
        if let [Some((at, middle)), Some((first_at, first))] = self.signals {
            let share = (at - first_at).as_secs_f32() / (now - first_at).as_secs_f32().max(1e-6);
            let level = self.level(radio).unwrap_or(middle);
            if now - first_at < Duration::from_secs(5) {
                radio.on_deviation(level, middle - first - (signal - first) * share);
            }
        }
        self.signals = [Some((now, signal)), self.signals[0]];
        let (since, then) = *self.anchor.get_or_insert((now, signal));
        let seconds = (now - since).as_secs_f32();
        if seconds >= 0.2 {
            (self.slope, self.anchor) = ((signal - then) / seconds, Some((now, signal)));
        }
    }

    /// Returns how many hellos were missed before this one, unless it is the first.
    pub fn on_hello(&mut self, around: Around, sequence: u8) -> Option<f32> {
        let now = around.now;
        // A node that has restarted numbers its hellos anew.
        let most = 4.0 * self.periods_since_hello(now);
        let last = self.sequence.replace(sequence);
        let missed =
            last.map(|last| f32::from(sequence.wrapping_sub(last).wrapping_sub(1)).min(most));
        // The hellos of a long gap were missed long ago, so they count for less.
        let recent =
            around.memory() / (around.memory() + (now - self.hellos.at).as_secs_f32() * 0.6);
        let gaps = missed.map_or(LUCK, |missed| missed * recent);
        self.recent_gaps = self.recent_gaps.with(now, around.memory(), 0.0, gaps);
        let signal = self.signals[0].filter(|&(at, _)| at == now).map(|(_, signal)| signal);
        let (sum, weight) = signal.map_or((0.0, 0.0), |signal| (signal, 1.0));
        self.hello_signals = self.hello_signals.with(now, around.memory(), sum, weight);
        self.hellos = self.hellos.with(now, self.hello_memory(), 1.0, 1.0 + missed.unwrap_or(0.0));
        missed
    }

    pub fn on_unicast(&mut self, now: Instant, acks: f32, attempts: f32) {
        self.unicasts = self.unicasts.with(now, UNICAST_MEMORY, acks, attempts);
    }

    fn hello_memory(&self) -> f32 {
        HELLO_MEMORY * self.period.as_secs_f32().max(0.01)
    }

    pub fn periods_since_hello(&self, now: Instant) -> f32 {
        (now - self.hellos.at).as_secs_f32() / self.period.as_secs_f32().max(0.01)
    }

    /// The hellos that must have been sent since the last that came.
    fn overdue(&self, now: Instant) -> f32 {
        (self.periods_since_hello(now) - 0.15).max(0.0).floor()
    }

    /// The delivery ratio of hellos, whatever the cause of the losses.
    pub fn hello_share(&self, around: Around) -> f32 {
        let Tally { sum, weight, .. } = self.hellos;
        let counted = (sum + 3.0) / (weight + 3.0);
        self.fading_margin(around).map_or(counted, |(margin, _)| counted.min(arrivals(margin)))
    }

    /// Under fading, how far the link's mean signal and the data floor lie above the floor, in spreads.
    fn fading_margin(&self, around: Around) -> Option<(f32, f32)> {
        let (spread, floor) = around.radio.fading().zip(around.radio.floor())?;
        let (now, memory) = (around.now, around.memory());
        let (came, gaps) = match self.signals[0] {
            Some((at, sum)) if self.sequence.is_none() => (Tally { sum, weight: 1.0, at }, LUCK),
            _ => (
                self.hello_signals.with(now, memory, 0.0, 0.0),
                self.recent_gaps.with(now, memory, 0.0, self.overdue(now)).weight,
            ),
        };
        let margin = ((came.sum - floor * came.weight) / spread - gaps) / (came.weight + gaps);
        let needed = (around.radio.data_floor().unwrap_or(floor) - floor) / spread;
        (came.weight > 0.0).then_some((margin, needed))
    }

    /// Without fading, the margin in dB above the floor that is expected in `ahead` seconds.
    pub fn margin(&self, around: Around, ahead: f32) -> Option<f32> {
        let ((at, signal), floor) = self.signals[0].zip(around.radio.floor())?;
        let seconds = (around.now - at).as_secs_f32() + ahead;
        Some(signal + self.slope.min(0.0) * seconds - floor)
    }

    /// The cost by the hellos that this node hears, as if the other direction were the same.
    pub fn by_hellos(&self, around: Around) -> f32 {
        if let Some((margin, needed)) = self.fading_margin(around) {
            return (1.0 / (arrivals(margin) * arrivals(margin - needed))).min(USELESS);
        }
        if around.radio.floor().is_some() && around.load.has_collisions() {
            return self.by_steady_signal(around);
        }
        // Gaps that the signal does not explain are collisions, unless there are many more.
        let excused = if self.signals[0].is_some() { 0.3 } else { 0.1 };
        let clear = (1.0 - excused - around.load.collisions).max(0.3);
        let share = (self.hello_share(around) / clear).min(1.0);
        (1.0 / (share * share)).max(self.by_steady_signal(around)).min(USELESS)
    }

    pub fn by_steady_signal(&self, around: Around) -> f32 {
        let Some((now, soon)) = self.margin(around, 0.0).zip(self.margin(around, HORIZON)) else {
            return 1.0;
        };
        let radio = around.radio;
        match radio.data_floor().zip(radio.floor()).map(|(data, floor)| data - floor) {
            Some(needed) if now < needed - 0.5 => USELESS,
            Some(needed) => {
                1.0 + (DOUBTFUL - 1.0) * (2.0 * (needed + BAND - soon) / BAND).clamp(0.0, 1.0)
            }
            None if radio.has_edge && soon < 0.0 => DOUBTFUL,
            None => 1.0,
        }
    }

    /// Whether the link is so strong that its losses must be collisions.
    pub fn is_strong(&self, around: Around) -> bool {
        let is_weak = self.margin(around, 0.0).is_some_and(|margin| margin < TOLERANCE);
        self.signals[0].is_some()
            && self.by_hellos(around) <= STRONG
            && (!is_weak || around.radio.fading().is_some())
    }

    /// The `first` estimate, corrected by recent unicasts.
    pub fn corrected(&self, around: Around, first: f32) -> f32 {
        let unicasts = self.unicasts.with(around.now, UNICAST_MEMORY, 0.0, 0.0);
        let is_steady = around.radio.fading().is_none() && self.signals[0].is_some();
        // Successful unicasts must not lower the cost of a link whose steady signal predicts a break.
        let least = if is_steady { self.by_steady_signal(around) } else { 1.0 };
        if unicasts.weight < 0.5 || (is_steady && first <= STRONG) {
            return first;
        }
        if is_steady && around.radio.data_floor().is_none() && around.load.has_collisions() {
            return first;
        }
        let attempts = unicasts.weight * (1.0 - around.load.collisions.min(0.7));
        ((attempts + FIRST_ESTIMATE) / (unicasts.sum + FIRST_ESTIMATE / first))
            .clamp(least, USELESS)
    }
}
