//! A medium that loses, delays and repeats control messages.

use std::time::Duration;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

const LONGEST_DELAY: Duration = Duration::from_secs(2);

/// What befalls control messages. No sender learns of it.
pub struct Faults {
    chance: f64,
    random: Pcg32,
}

impl Faults {
    /// Each of the three faults strikes a message with this `chance`.
    pub fn new(chance: f64, seed: u64) -> Self {
        Self { chance, random: Pcg32::seed_from_u64(seed) }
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
