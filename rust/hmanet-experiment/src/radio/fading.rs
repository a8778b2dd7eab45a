//! The chance that a frame gets through a fading channel.

use super::Budget;
use crate::Position;

/// The tables have an entry for every so many dB.
const STEP: f64 = 0.25;
/// They cover fades and mean signals up to so many steps on either side.
const STEPS: i32 = 320;
/// Below this chance there is no link to speak of.
const HOPELESS: f64 = 1e-3;

/// The chance that one attempt at a unicast succeeds: the frame arrives, and so does its ACK.
#[derive(Clone, Debug)]
pub struct Delivery {
    budget: Budget,
    payload: usize,
    /// Under fading or shadowing, by the mean signal, around the sensitivity.
    table: Option<Vec<f64>>,
}

impl Delivery {
    /// For frames with a `payload` of so many bytes.
    pub fn new(budget: &Budget, payload: usize) -> Self {
        let mut delivery = Self { budget: budget.clone(), payload, table: None };
        if budget.radio.fading.or(budget.radio.shadowing).is_some() {
            let fades = fades(budget.radio.fading, budget.radio.shadowing);
            let averaged = |step: i32| {
                delivery.attempt(|frame| {
                    // A bin that the sensitivity cuts is taken at its middle.
                    let signal = |fade| budget.sensitivity + (f64::from(step + fade) + 0.5) * STEP;
                    let chances = (-STEPS..).map(|fade| budget.chance(frame, signal(fade)));
                    chances.zip(&fades).map(|(chance, share)| chance * share).sum()
                })
            };
            delivery.table = Some((-STEPS..=STEPS).map(averaged).collect());
        }
        delivery
    }

    /// Each frame fades by itself, and each needs its answer.
    fn attempt(&self, chance: impl Fn((super::Mode, usize)) -> f64) -> f64 {
        let answered = chance(self.budget.answer());
        self.budget.outward_frames(self.payload).map(|frame| chance(frame) * answered).product()
    }

    fn at(&self, signal: f64) -> f64 {
        let Some(table) = &self.table else {
            return self.attempt(|frame| self.budget.chance(frame, signal));
        };
        let place = (signal - self.budget.sensitivity) / STEP + f64::from(STEPS);
        let place = place.clamp(0.0, (table.len() - 1) as f64);
        let (below, above) = (table[place.floor() as usize], table[place.ceil() as usize]);
        below + (above - below) * place.fract()
    }

    /// The chance between two positions, or 0 where it is hopeless.
    pub fn between(&self, a: Position, b: Position) -> f64 {
        Some(self.at(self.budget.signal(a, b))).filter(|&it| it >= HOPELESS).unwrap_or(0.0)
    }

    /// Nodes up to this `height` that are farther apart have no chance.
    pub(crate) fn farthest(&self, height: f64) -> f64 {
        let levels = (-STEPS..).map(|step| self.budget.sensitivity + f64::from(step) * STEP);
        let hopeless = levels.take_while(|&level| self.at(level) < HOPELESS).take(2000).last();
        self.budget.reach(hopeless.unwrap_or(f64::MIN), height)
    }
}

/// The share of frames whose signal is so many steps from the mean, from `-STEPS` on.
fn fades(nakagami: Option<f64>, shadowing: Option<f64>) -> Vec<f64> {
    let spread = |density: &dyn Fn(f64) -> f64, offset: f64| {
        let middles = (-STEPS..=STEPS).map(|step| (f64::from(step) + offset) * STEP);
        let weights: Vec<f64> = middles.map(density).collect();
        let sum: f64 = weights.iter().sum();
        weights.into_iter().map(|weight| weight / sum).collect::<Vec<f64>>()
    };
    // Under Nakagami fading the power has a gamma distribution with a mean of 1.
    let gamma = |m: f64, db: f64| {
        let power = 10f64.powf(db / 10.0);
        (m * (power.ln() - power + 1.0)).exp()
    };
    let normal = |sigma: f64, db: f64| (-0.5 * (db / sigma).powi(2)).exp();
    match (nakagami, shadowing) {
        (Some(m), Some(sigma)) => {
            let (fast, slow) =
                (spread(&|db| gamma(m, db), 0.5), spread(&|db| normal(sigma, db), 0.0));
            let both = |sum: usize| {
                let other = |first: usize| slow.get((sum + STEPS as usize).checked_sub(first)?);
                fast.iter().enumerate().filter_map(|(i, share)| Some(share * other(i)?)).sum()
            };
            (0..fast.len()).map(both).collect()
        }
        (Some(m), None) => spread(&|db| gamma(m, db), 0.5),
        (None, sigma) => spread(&|db| normal(sigma.unwrap_or(STEP), db), 0.5),
    }
}
