//! A checked scenario, and what a seed makes of it. `docs/scenarios.md` describes the file. Times
//! are in seconds, and lengths in metres.

mod groups;
mod misbehaviour;
mod overview;
mod timetable;
mod traffic;

use std::ops::Range;

use rand::Rng;

pub use groups::{Battery, Currents, Group, Mobility, Model, Region};
pub use misbehaviour::Misbehaviour;
pub use overview::Overview;
pub use timetable::{Action, Timetable};
pub use traffic::{Arrivals, End, Flow, Traffic, Transport};

use crate::Refusal;
use crate::movement::{self, Track};
use crate::radio::{Link, Radio, ns3, overrides};
use crate::random::{Stream, generator};
use crate::scenario::{Failure, Network, Protocol, Simulator, Times};

/// A checked scenario.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Study {
    /// What reports call it.
    pub name: String,
    /// How many seeds a campaign runs.
    pub seeds: usize,
    /// The first of them.
    pub first_seed: usize,
    /// All that is the same for every protocol.
    pub conditions: Conditions,
    /// What is compared.
    pub entrants: Vec<Entrant>,
    /// What is allowed, but may not be what the user meant. Each names its place in the file.
    pub warnings: Vec<String>,
    /// The keys that have no effect, each of which has one of the warnings.
    pub idle: Vec<Idle>,
}

/// A key that is written and has no effect.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Idle {
    /// The path by which a sweep or a flag has set it, if one has.
    pub setter: Option<String>,
    /// Its name and the reason.
    pub warning: String,
    /// Its line, and its key in its table.
    pub(crate) place: (usize, String),
}

impl Idle {
    /// Whether `other`, from another setting of a sweep, is about the same key.
    pub fn is_of_same_key(&self, other: &Self) -> bool {
        (&self.setter, &self.place) == (&other.setter, &other.place)
    }
}

/// A protocol as it runs in a study.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entrant {
    /// As its own table has it.
    pub protocol: Protocol,
    /// For each group, the same with the parameters that the group sets.
    pub in_groups: Vec<Protocol>,
}

impl Entrant {
    /// All of it that can change a result in `simulator`, as text.
    pub fn essence(&self, simulator: Simulator) -> String {
        self.in_groups.iter().map(|protocol| protocol.essence(simulator)).collect()
    }
}

/// How a node learns its neighbours' MAC addresses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arp {
    /// It knows them all from the start.
    Permanent,
    /// By the simulator's ARP, which hmanet's protocols have no need of.
    Stock,
}

impl Arp {
    /// Each, under the name that users write.
    pub const NAMES: [(&str, Self); 2] = [("permanent", Self::Permanent), ("stock", Self::Stock)];

    /// The name that users write.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

/// The network and what happens to it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conditions {
    /// The table `[network]`. Its `nodes` counts those of all groups.
    pub network: Network,
    /// The nodes, in the order of their numbers.
    pub groups: Vec<Group>,
    /// The table `[radio]`.
    pub radio: Radio,
    /// What that table says of ARP.
    pub arp: Option<Arp>,
    /// The table `[time]`.
    pub time: Times,
    /// The tables `[[traffic]]`.
    pub traffic: Vec<Traffic>,
    /// The tables `[[failure]]`.
    pub failures: Vec<Failure>,
}

impl Conditions {
    /// The largest payload that any flow puts into a frame.
    pub fn payload(&self) -> usize {
        let payloads = self.traffic.iter().map(|traffic| traffic.transport.payload(traffic.size));
        payloads.max().unwrap_or_default()
    }

    /// The links that carry all of the traffic in `simulator`.
    pub fn link(&self, simulator: Simulator) -> Link {
        self.radio.budget(simulator).link(self.payload())
    }

    /// What each node's battery holds under `seed`.
    pub fn joules(&self, seed: u64) -> Vec<f64> {
        let of_group = |group: &Group| {
            let [least, most] = group.battery.joules(&self.time);
            let draw = move |node| generator(seed, Stream::Battery, node).random::<f64>();
            group.nodes.clone().map(move |node| least + (most - least) * draw(node))
        };
        self.groups.iter().flat_map(of_group).collect()
    }

    /// The group that `node` is in.
    pub fn group_of(&self, node: usize) -> &Group {
        &self.groups[self.groups.partition_point(|group| group.nodes.end <= node)]
    }

    /// The nodes that have a wire to the server.
    pub fn gateways(&self) -> Range<usize> {
        self.groups
            .iter()
            .find(|it| it.is_gateway && !it.nodes.is_empty())
            .map_or(0..0, |group| group.nodes.clone())
    }

    /// Why `protocol` cannot reach the server, if it cannot. One that knows no gateways can still send
    /// to the only one.
    fn check_gateways(&self, protocol: &Protocol) -> Result<(), Refusal> {
        let is_beside = protocol.local.iter().any(|name| hmanet::registry::find(name).is_none());
        let chooses =
            protocol.settings.is_some() || ["olsr", Protocol::IDEAL].contains(&protocol.name);
        let cause = match self.gateways().len() {
            1.. if is_beside => {
                "ATR beside the simulator's own protocols has no gateways to a wire"
            }
            2.. if !chooses => "it cannot choose among several gateways",
            _ => return Ok(()),
        };
        Err(Refusal(format!("'{}' cannot reach the server: {cause}; leave it out", protocol.label)))
    }

    /// What `protocol` runs with. One that sets a parameter of ARP asks for it.
    pub fn arp_for(&self, protocol: &Protocol, simulator: Simulator) -> Arp {
        let asks = protocol.arp_setting(simulator).is_some();
        self.arp.unwrap_or(if asks { Arp::Stock } else { Arp::Permanent })
    }

    /// Why `simulator` cannot give all nodes the radio, if it cannot.
    pub fn check_radio(&self, simulator: Simulator) -> Result<(), Refusal> {
        let is_large = simulator == Simulator::Ns3 && self.network.nodes > ns3::MAX_PINNED;
        if is_large && ns3::settings(&self.radio).pins_basic_mode {
            return Err(Refusal(format!(
                "radio.basic_rate: ns-3 can keep ACKs to their own rate for at most {} nodes; \
                 give rate and basic_rate the same number",
                ns3::MAX_PINNED
            )));
        }
        self.radio.check(simulator)
    }

    /// Why `simulator` cannot run `entrant` under these conditions, if it cannot.
    pub fn check(&self, entrant: &Entrant, simulator: Simulator) -> Result<(), Refusal> {
        self.check_radio(simulator)?;
        self.check_gateways(&entrant.protocol)?;
        let Protocol { label, .. } = &entrant.protocol;
        for (path, _) in entrant.protocol.native_settings(simulator) {
            if let Some(key) = overrides::key_for_ns3(path, self) {
                return Err(Refusal(format!(
                    "in '{label}', {simulator}.\"{path}\" cannot be set, since the scenario decides \
                     that for every protocol; use the key {key}, which can be swept"
                )));
            }
        }
        match entrant.protocol.arp_setting(simulator) {
            Some(name) if self.arp == Some(Arp::Permanent) => Err(Refusal(format!(
                "in '{label}', {simulator}.\"{name}\" has no effect on permanent ARP entries; \
                 set arp = \"stock\" under [radio]"
            ))),
            _ => entrant.protocol.check(simulator),
        }
    }
}

/// The movement, the batteries and the traffic of a run. It is the same for every protocol and
/// simulator.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Realisation {
    /// What it was made of.
    pub conditions: Conditions,
    /// And with which seed.
    pub seed: u64,
    /// One for each node.
    pub tracks: Vec<Track>,
    /// What each node's battery holds.
    pub joules: Vec<f64>,
    /// In no order.
    pub flows: Vec<Flow>,
    /// The nodes that drop data, in order.
    pub droppers: Vec<usize>,
}

impl Realisation {
    /// Draws all that is random.
    pub fn new(conditions: &Conditions, seed: u64) -> Result<Self, Refusal> {
        let tracks = movement::tracks(conditions, seed)?;
        let flows = traffic::flows(conditions, &tracks, seed)?;
        let joules = conditions.joules(seed);
        let droppers = misbehaviour::droppers(conditions, seed);
        Ok(Self { conditions: conditions.clone(), seed, tracks, joules, flows, droppers })
    }
}
