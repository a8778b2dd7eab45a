//! What a node learns of its radio from the signals of frames: whether they fade, how weak one can
//! be and still be heard, and how strong one must be to carry data.
//!
//! No host knows these levels for every rate and error model, so they are measured. Neighbours pass
//! them on, which assumes that their radios are alike. Where they are not, a link's own unicasts
//! correct its cost.

use super::wire::Levels;

/// The spread in dB from which signals count as fading. Movement alone gives less.
const FADING: f32 = 1.2;
/// The number of samples over which the spread is averaged.
const SPREAD_SAMPLES: f32 = 64.0;
/// The weight, in samples, of a spread that a neighbour reports.
const TOLD_SAMPLES: f32 = 8.0;
/// Links at least this many dB above the floor are no evidence of fading: the signal of a node that
/// passes nearby changes as fast.
const NEAR: f32 = 12.0;
/// If all signals lie within this many dB, as on a unit disk, they cannot tell links apart.
const ALIKE: f32 = 3.0;
/// Levels that differ by fewer dB count as the same.
pub const TOLERANCE: f32 = 1.5;

/// The delivery ratio of a link by its mean margin above the floor, in units of the spread, where a
/// missed hello counts as -1. Rayleigh, Nakagami and log-normal fading all lie close to this curve.
const ARRIVALS: [(f32, f32); 9] = [
    (-1.0, 0.05),
    (-0.7, 0.2),
    (-0.35, 0.38),
    (0.0, 0.52),
    (0.65, 0.73),
    (1.2, 0.84),
    (2.0, 0.93),
    (3.0, 0.98),
    (4.0, 1.0),
];

#[derive(Debug, Default)]
pub struct Radio {
    /// The mean distance in dB of a signal from the line between those before and after it.
    spread: f32,
    samples: f32,
    /// The weakest and the strongest signal heard.
    span: Option<(f32, f32)>,
    /// Whether a neighbour has been lost near the weakest signal, which shows that to
    /// be the radio's limit.
    pub has_edge: bool,
    /// The weakest signal that has carried a unicast.
    carried: Option<f32>,
    /// The strongest signal, below `carried`, at which the MAC has given up.
    refuted: Option<f32>,
}

impl Radio {
    pub fn on_signal(&mut self, signal: f32) {
        let (least, most) = self.span.unwrap_or((signal, signal));
        self.span = Some((least.min(signal), most.max(signal)));
    }

    /// A signal on a link at `level` was `off` dB from the line between the samples before and after it.
    pub fn on_deviation(&mut self, level: f32, off: f32) {
        if let Some(margin) = self.floor().map(|floor| level - floor).filter(|&it| it < NEAR) {
            // Near the floor only the peaks are heard, and those lie close together.
            let hidden =
                if self.fading().is_some() { (2.25 - margin / 4.0).clamp(1.0, 2.0) } else { 1.0 };
            self.add_spread(off.abs() * hidden, 1.0);
        }
    }

    fn add_spread(&mut self, spread: f32, weight: f32) {
        // Start as if four samples without spread had come before, to damp the first few.
        self.samples = (self.samples.max(4.0) + weight).min(SPREAD_SAMPLES);
        self.spread += (spread - self.spread) * weight / self.samples;
    }

    pub fn on_carried(&mut self, signal: f32) {
        let carried = self.carried.map_or(signal, |least| least.min(signal));
        self.carried = Some(carried);
        self.refuted.take_if(|refuted| *refuted >= carried - 0.5);
    }

    /// The MAC has given up on a link at `level`.
    pub fn on_refused(&mut self, level: f32) {
        if self.is_unproven(level) {
            self.refuted = Some(self.refuted.map_or(level, |most| most.max(level)));
        }
    }

    /// The weakest signal that is heard, if signals tell links apart.
    pub fn floor(&self) -> Option<f32> {
        self.span.filter(|(least, most)| most - least > ALIKE).map(|(least, _)| least)
    }

    /// Whether a link at `level` may be heard and yet carry no data.
    pub fn is_unproven(&self, level: f32) -> bool {
        let is_open =
            |floor: f32, carried: f32| carried > level + 0.5 && carried > floor + TOLERANCE;
        self.floor().is_some_and(|floor| self.carried.is_none_or(|it| is_open(floor, it)))
    }

    /// The weakest signal that carries data, once there is reason to think it above the floor.
    pub fn data_floor(&self) -> Option<f32> {
        let limit = self.refuted.map(|refuted| self.carried.unwrap_or(refuted + 0.5))?;
        self.floor().filter(|floor| limit > floor + TOLERANCE).map(|_| limit)
    }

    /// The spread, if signals fade.
    pub fn fading(&self) -> Option<f32> {
        Some(self.spread).filter(|&spread| spread >= FADING)
    }

    pub fn levels(&self) -> Option<Levels> {
        let halves = |level: f32| (-2.0 * level).clamp(0.0, 255.0) as u8;
        let heard = halves(self.floor()?);
        Some(Levels {
            heard,
            carried: self.carried.map_or(0, halves),
            spread: (8.0 * self.fading().unwrap_or(0.0)) as u8,
        })
    }

    pub fn on_levels(&mut self, Levels { heard, carried, spread }: Levels) {
        if spread > 0 {
            self.add_spread(f32::from(spread) / 8.0, TOLD_SAMPLES);
        }
        let level = |halves: u8| (halves > 0).then(|| f32::from(halves) / -2.0);
        level(heard).into_iter().for_each(|heard| self.on_signal(heard));
        level(carried).into_iter().for_each(|carried| self.on_carried(carried));
    }
}

/// The share of frames that arrive over a fading link with this `margin`, in spreads.
pub fn arrivals(margin: f32) -> f32 {
    match ARRIVALS.iter().position(|&(at, _)| margin < at) {
        Some(0) => ARRIVALS[0].1,
        Some(next) => {
            let ((left, low), (right, high)) = (ARRIVALS[next - 1], ARRIVALS[next]);
            low + (high - low) * (margin - left) / (right - left)
        }
        None => 1.0,
    }
}
