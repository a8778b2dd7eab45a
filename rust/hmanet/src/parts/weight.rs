//! A node's weight in the [election](super::election), from its degree, energy and connectivity.

use super::election::{ELECTION, IDEAL_DEGREE};
use super::neighbours::Neighbours;
use crate::params::{Kind, Param};
use crate::{Context, Settings};

/// A parameter that says how much one score counts.
pub const fn share(name: &'static str, default: f64, help: &'static str) -> Param {
    Param::new(name, Kind::Real, default, (0.0, 1.0), help)
}

const DEGREE: Param = share(
    "degree_weight",
    0.5,
    "How much a node's number of two-way neighbours counts in the election of heads.",
);
/// How much the battery counts.
pub const ENERGY: Param = share(
    "energy_weight",
    0.3,
    "How much the share of its battery that a node has left counts in the election of heads.",
);
const CONNECTIVITY: Param = share(
    "connectivity_weight",
    0.2,
    "How much the share of a node's links that have lasted counts in the election of heads.",
);

/// The parameters of the weight.
pub const INPUTS: [Param; 3] = [DEGREE, ENERGY, CONNECTIVITY];
/// The parameters of the weight, together with those that choose the election rule.
pub const PARAMS: &[Param] = &[ELECTION, DEGREE, ENERGY, CONNECTIVITY, IDEAL_DEGREE];

/// The degree that scores one half. The score rises towards 1 without a limit on the degree.
const MIDDLE_DEGREE: f64 = 6.0;

/// How the three scores of a node are mixed.
#[derive(Debug)]
pub struct Weights([f64; 3]);

impl Weights {
    /// The mix that `settings` give for `inputs`.
    pub fn new(settings: &Settings, inputs: [Param; 3]) -> Self {
        Self(inputs.map(|param| settings.number(&param)))
    }

    /// The weighted mean of `scores`, which are from 0 to 1, scaled to 255.
    pub fn mix(&self, scores: [f64; 3]) -> u8 {
        let sum: f64 =
            self.0.iter().zip(scores).map(|(weight, score)| weight * score.clamp(0.0, 1.0)).sum();
        let total: f64 = self.0.iter().sum();
        if total > 0.0 { (255.0 * sum / total).round() as u8 } else { 0 }
    }
}

/// This node's weight, from the [`INPUTS`].
pub fn weigh<A>(weights: &Weights, cx: &Context, neighbours: &Neighbours<A>) -> u8 {
    let degree = neighbours.two_way().count() as f64;
    weights.mix([
        degree / (degree + MIDDLE_DEGREE),
        cx.readings.energy,
        neighbours.lasting_share(cx.now),
    ])
}
