//! Scenarios. `docs/scenarios.md` describes the file. Times are in seconds, and lengths in metres.

mod draft;
mod keys;
mod protocol;
mod reader;
mod simulator;
mod units;

use std::ops::Range;
use std::sync::Arc;

pub use draft::{Draft, FORMAT, Sweep};
pub use protocol::Protocol;
pub use simulator::Simulator;

use crate::movement::Trace;

/// The most nodes.
pub const MAX_NODES: usize = 10_000;
/// The most networks.
pub const MAX_NETWORKS: usize = 4;
/// The most runs in a campaign.
pub const MAX_RUNS: usize = 100_000;

/// A checked scenario.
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
        const AMPLE_WATTS: f64 = 2.0;
        self.battery.unwrap_or(AMPLE_WATTS * self.time.end())
    }
}

/// The table `[network]`.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "each field is a key of the file")]
pub struct Network {
    pub nodes: usize,
    pub area: [f64; 2],
    pub placement: Placement,
    pub networks: usize,
}

impl Network {
    /// The nodes of the network with this index, from 0.
    pub fn members(&self, network: usize) -> Range<usize> {
        let first = |network: usize| (network * self.nodes).div_ceil(self.networks);
        first(network)..first(network + 1)
    }

    /// The index of the network that `node` is in.
    pub fn of(&self, node: usize) -> usize {
        node * self.networks / self.nodes
    }
}

/// Where the nodes start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    /// Anywhere, independently.
    Uniform,
    /// The same, drawn again until every node can reach every other.
    Connected,
    /// In rows and columns that span the area.
    Grid,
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

/// The table `[time]`.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "each field is a key of the file")]
pub struct Times {
    pub warm_up: f64,
    pub traffic: f64,
    pub drain: f64,
}

impl Times {
    /// When the traffic stops.
    pub fn stop(&self) -> f64 {
        self.warm_up + self.traffic
    }

    /// When the run ends.
    pub fn end(&self) -> f64 {
        self.stop() + self.drain
    }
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

/// A table `[[failure]]`.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "each field is a key of the file")]
pub struct Failure {
    pub at: f64,
    pub node: Victim,
    pub count: usize,
    pub duration: Option<f64>,
}

/// Who fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Victim {
    /// This node.
    Node(usize),
    /// Any node, the same under every protocol.
    Random,
    /// Whichever node leads a cluster then.
    Head,
}

impl Default for World {
    fn default() -> Self {
        Self {
            network: Network {
                nodes: 50,
                area: [1000.0; 2],
                placement: Placement::Uniform,
                networks: 1,
            },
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
            time: Times { warm_up: 30.0, traffic: 60.0, drain: 5.0 },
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
