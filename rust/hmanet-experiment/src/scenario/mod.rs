//! Reading scenarios. `docs/scenarios.md` describes the file. Times are in seconds, and lengths in metres.

mod draft;
mod keys;
mod presentation;
mod protocol;
mod reader;
mod simulator;
mod units;

use std::ops::Range;

pub use draft::{Draft, FORMAT, Sweep};
pub use keys::all_keys;
pub use presentation::{Contents, Plot, Presentation, Subject};
pub use protocol::Protocol;
pub use simulator::Simulator;
pub use units::{in_base_units, in_seconds};

pub use crate::flat::world::{Loss, Mobility, Model, Radio, Scenario, Traffic, World};

/// The most nodes.
pub const MAX_NODES: usize = 10_000;
/// The most networks.
pub const MAX_NETWORKS: usize = 4;
/// The most runs in a campaign.
pub const MAX_RUNS: usize = 100_000;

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
    /// That of a scenario without the table.
    pub const USUAL: Self =
        Self { nodes: 50, area: [1000.0; 2], placement: Placement::Uniform, networks: 1 };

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

/// The table `[time]`.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "each field is a key of the file")]
pub struct Times {
    pub warm_up: f64,
    pub traffic: f64,
    pub drain: f64,
}

impl Times {
    /// Those of a scenario without the table.
    pub const USUAL: Self = Self { warm_up: 30.0, traffic: 60.0, drain: 5.0 };

    /// When the traffic stops.
    pub fn stop(&self) -> f64 {
        self.warm_up + self.traffic
    }

    /// When the run ends.
    pub fn end(&self) -> f64 {
        self.stop() + self.drain
    }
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
