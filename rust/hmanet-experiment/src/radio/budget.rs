//! The link budget: the mean signal between two positions, and which frames it carries.

use std::f64::consts::PI;

use super::{Loss, Mode, Radio, Standard, Strength};
use crate::Position;
use crate::scenario::Simulator;

/// How far an antenna is above its node, in metres.
pub const ANTENNA_HEIGHT: f64 = 1.5;
/// Neither simulator detects a frame below this SNR.
const LEAST_SNR: f64 = 4.0;
/// ns-3's default.
const NOISE_FIGURE: f64 = 7.0;
/// Thermal noise at 290 K in one hertz.
const NOISE_DENSITY: f64 = -173.977;
/// INET's default sensitivity and noise.
const INET_LEVELS: (f64, f64) = (-85.0, -110.0);
/// Added to a signal that is scaled to a range, so that rounding breaks no link of just that length.
const ROUNDING: f64 = 1e-9;
/// The bytes that UDP, IP, LLC and the MAC add to a payload.
const HEADERS: usize = 64;
/// The largest frame. IP cuts longer datagrams.
const LARGEST_FRAME: usize = 2332;
const RTS_BYTES: usize = 20;
const ACK_BYTES: usize = 14;

/// The levels of a [`Radio`] in one simulator.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Budget {
    /// What is sent.
    pub power: f64,
    /// A gain on every path, which scales the loss to the range.
    pub gain: f64,
    /// The weakest signal that is detected.
    pub sensitivity: f64,
    /// The noise in the channel.
    pub noise: f64,
    /// What the receiver adds to thermal noise.
    pub noise_figure: f64,
    pub(super) radio: Radio,
    simulator: Simulator,
}

impl Budget {
    pub(super) fn new(radio: &Radio, simulator: Simulator) -> Self {
        let thermal = NOISE_DENSITY + 10.0 * radio.standard.bandwidth().log10();
        let usual_noise = thermal + radio.noise_figure.unwrap_or(NOISE_FIGURE);
        let (power, (sensitivity, noise)) = match radio.strength {
            Strength::Power { transmit, sensitivity } => (transmit, (sensitivity, usual_noise)),
            // 802.11b at a given range is each simulator's stock radio. Any other is the same in both.
            Strength::Range(_)
                if simulator == Simulator::Omnet
                    && radio.standard == Standard::B
                    && radio.noise_figure.is_none() =>
            {
                (Strength::TRANSMIT, INET_LEVELS)
            }
            Strength::Range(_) => (Strength::TRANSMIT, (Strength::SENSITIVITY, usual_noise)),
        };
        let (sensitivity, noise_figure) = (sensitivity.max(noise + LEAST_SNR), noise - thermal);
        let radio = radio.clone();
        let mut budget =
            Self { power, gain: 0.0, sensitivity, noise, noise_figure, radio, simulator };
        if let (Strength::Range(range), false) =
            (budget.radio.strength, budget.radio.loss == Loss::UnitDisk)
        {
            budget.gain = sensitivity - budget.signal_at(range, [0.0; 2]) + ROUNDING;
        }
        budget
    }

    /// The loss of free space over the first metre.
    pub fn reference_loss(&self) -> f64 {
        20.0 * (4.0 * PI * self.radio.standard.frequency() / 299_792_458.0).log10()
    }

    /// The mean signal between two nodes. Under shadowing it is the mean in dB.
    pub fn signal(&self, a: Position, b: Position) -> f64 {
        self.signal_at(a.distance(b), [a.z, b.z])
    }

    fn signal_at(&self, distance: f64, heights: [f64; 2]) -> f64 {
        let decades = distance.max(1e-3).log10();
        let power_law = |exponent: f64| self.reference_loss() + 10.0 * exponent * decades;
        let loss = match (self.radio.loss, self.radio.strength) {
            (Loss::LogDistance(exponent), _) => power_law(exponent),
            (Loss::FreeSpace, _) => power_law(2.0),
            (Loss::TwoRay, _) => {
                let [a, b] = heights.map(|height| (height + ANTENNA_HEIGHT).abs());
                power_law(2.0).max(40.0 * decades - 20.0 * (a * b).log10())
            }
            (Loss::UnitDisk, Strength::Range(range)) if distance <= range => 0.0,
            (Loss::UnitDisk, _) => f64::INFINITY,
        };
        self.power + self.gain - loss
    }

    /// How far the mean signal stays at or above `level`, between nodes at this `height`.
    pub(crate) fn reach(&self, level: f64, height: f64) -> f64 {
        let (mut near, mut far) = (0.0, 1e8);
        for _ in 0..80 {
            let middle = (near + far) / 2.0;
            *if self.signal_at(middle, [height; 2]) >= level { &mut near } else { &mut far } =
                middle;
        }
        near
    }

    /// How far a frame is detected, between nodes on the ground.
    pub fn range(&self) -> f64 {
        match self.radio.strength {
            Strength::Range(range) => range,
            Strength::Power { .. } => self.reach(self.sensitivity, 0.0),
        }
    }

    /// The frames that carry a `payload` of so many bytes: the data frame, after an RTS if need be.
    pub(super) fn outward_frames(&self, payload: usize) -> impl Iterator<Item = (Mode, usize)> {
        let bytes = (payload + HEADERS).min(LARGEST_FRAME);
        let needs_rts = self.radio.rts_threshold.is_some_and(|above| bytes > above as usize);
        let rts = needs_rts.then(|| (self.radio.rts_mode(self.simulator), RTS_BYTES));
        rts.into_iter().chain([(self.radio.slowest_data_mode(), bytes)])
    }

    pub(super) fn answer(&self) -> (Mode, usize) {
        (self.radio.basic_rate, ACK_BYTES)
    }

    /// The chance that a frame is received when it arrives with this `signal`, alone on the channel.
    pub(super) fn chance(&self, (mode, bytes): (Mode, usize), signal: f64) -> f64 {
        let (snr, per_decade) = mode.error_curve(self.simulator, bytes);
        let errors = 10f64.powf((self.noise + snr - signal) / per_decade);
        if signal >= self.sensitivity { 0.5f64.powf(errors) } else { 0.0 }
    }

    /// The links over which at least half of the frames with this `payload` get through, at the
    /// mean signal and the data rate.
    pub fn link(&self, payload: usize) -> Link {
        let needed = |(mode, bytes): (Mode, usize)| mode.error_curve(self.simulator, bytes).0;
        let levels = self.outward_frames(payload).map(|frame| self.noise + needed(frame));
        let level = levels.fold(self.sensitivity, f64::max);
        let range = self.reach(level, 0.0);
        // High above the ground, the two-ray model is that of free space.
        let by_height = (self.radio.loss == Loss::TwoRay).then(|| (self.clone(), level));
        Link { range, farthest: self.reach(level, 1e9), by_height }
    }
}

/// Says whether two nodes are linked.
#[derive(Clone, Debug)]
pub struct Link {
    range: f64,
    farthest: f64,
    by_height: Option<(Budget, f64)>,
}

impl Link {
    /// The length of the longest link between nodes on the ground.
    pub fn range(&self) -> f64 {
        self.range
    }

    /// The length of the longest link among `places`.
    pub(crate) fn farthest(&self, mut places: impl Iterator<Item = Position>) -> f64 {
        let is_flat = self.by_height.is_none() || places.all(|place| place.z == 0.0);
        if is_flat { self.range } else { self.farthest }
    }

    /// Whether there is a link between these positions.
    pub fn joins(&self, a: Position, b: Position) -> bool {
        match &self.by_height {
            Some((budget, level)) if a.z != 0.0 || b.z != 0.0 => budget.signal(a, b) >= *level,
            _ => a.distance(b) <= self.range,
        }
    }
}
