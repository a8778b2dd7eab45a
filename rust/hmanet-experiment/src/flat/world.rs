//! The tables of a flat scenario.

use std::sync::Arc;

use crate::movement::Trace;
use crate::scenario::{Failure, Network, Protocol, Times};
use crate::study::Battery;

/// A checked scenario that the flat view can show.
#[derive(Clone, Debug)]
pub struct Scenario {
    /// What reports call it.
    pub name: String,
    /// How many seeds a campaign runs.
    pub seeds: usize,
    /// The first of them.
    pub first_seed: usize,
    /// All that is the same for every protocol.
    pub world: World,
    /// What is compared.
    pub protocols: Vec<Protocol>,
}

/// The network and what happens to it.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "each field is a table of the file")]
pub struct World {
    pub network: Network,
    pub radio: Radio,
    /// The joules in each battery, if they can run out.
    pub battery: Option<f64>,
    pub mobility: Mobility,
    pub time: Times,
    pub traffic: Vec<Traffic>,
    pub failures: Vec<Failure>,
}

impl World {
    /// The joules in each battery. Where the scenario names none, they outlast the run.
    pub fn joules(&self) -> f64 {
        self.battery.unwrap_or(Battery::default().joules(&self.time)[0])
    }
}

/// The table `[radio]`.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "each field is a key of the file")]
pub struct Radio {
    pub range: f64,
    /// In Mbit/s.
    pub rate: f64,
    pub loss: Loss,
    pub exponent: f64,
}

/// How a signal fades. Each is scaled so that the signal is just detected at the range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loss {
    /// With a power of the distance.
    LogDistance,
    /// Over flat ground, between antennas 1.5 m high.
    TwoRay,
    /// Not at all, up to the range.
    UnitDisk,
}

/// The table `[mobility]`.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "each field is a key of the file")]
pub struct Mobility {
    pub model: Model,
    pub share: f64,
    pub speed: [f64; 2],
    pub pause: f64,
    pub memory: f64,
    pub group_size: usize,
    pub group_radius: f64,
    pub trace: Option<Arc<Trace>>,
}

/// How nodes move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names are those of the literature")]
pub enum Model {
    Still,
    RandomWaypoint,
    GaussMarkov,
    Group,
    Trace,
}

/// A table `[[traffic]]`.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "each field is a key of the file")]
pub struct Traffic {
    pub tcp: bool,
    pub flows: usize,
    pub size: usize,
    pub interval: f64,
    pub renew: Option<f64>,
    pub from: Option<usize>,
    pub to: Option<usize>,
    /// These two count from 0, and the file's from 1.
    pub from_network: Option<usize>,
    pub to_network: Option<usize>,
}

impl Default for World {
    fn default() -> Self {
        Self {
            network: Network::USUAL,
            radio: Radio { range: 250.0, rate: 11.0, loss: Loss::LogDistance, exponent: 3.0 },
            battery: None,
            mobility: Mobility {
                model: Model::RandomWaypoint,
                share: 1.0,
                speed: [0.0; 2],
                pause: 0.0,
                memory: 0.85,
                group_size: 5,
                group_radius: 100.0,
                trace: None,
            },
            time: Times::USUAL,
            traffic: Vec::new(),
            failures: Vec::new(),
        }
    }
}

impl Default for Traffic {
    fn default() -> Self {
        Self {
            tcp: false,
            flows: 10,
            size: 512,
            interval: 0.5,
            renew: None,
            from: None,
            to: None,
            from_network: None,
            to_network: None,
        }
    }
}
