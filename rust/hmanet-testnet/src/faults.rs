//! A medium that loses, delays and repeats frames.

use std::time::Duration;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

const LONGEST_DELAY: Duration = Duration::from_secs(2);

/// What befalls control messages, and perhaps data. No sender learns of it.
pub struct Faults {
    chance: f64,
    pub(crate) strikes_data: bool,
    random: Pcg32,
}

impl Faults {
    /// Each of the three faults strikes a message with this `chance`.
    pub fn new(chance: f64, seed: u64) -> Self {
        Self { chance, strikes_data: false, random: Pcg32::seed_from_u64(seed) }
    }

    /// The same for data. A second copy of a packet has a journey of its own.
    pub fn with_data(self) -> Self {
        Self { strikes_data: true, ..self }
    }

    /// The delay of each copy of one message that arrives.
    pub(crate) fn delays(&mut self) -> Vec<Duration> {
        let [lost, late, repeated] = [(); 3].map(|()| self.random.random_bool(self.chance));
        let mut delay = |late: bool| {
            if late { LONGEST_DELAY.mul_f64(self.random.random()) } else { Duration::ZERO }
        };
        [(!lost).then(|| delay(late)), repeated.then(|| delay(true))]
            .into_iter()
            .flatten()
            .collect()
    }
}
