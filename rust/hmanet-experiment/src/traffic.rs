//! The flows of a run.

use rand::Rng;

use crate::plan::{Stream, generator};
use crate::scenario::{Network, Traffic, World};

/// A flow starts within so many seconds of the traffic's start.
const START_SPREAD: f64 = 2.0;

/// Messages of one size from one node to another, at a steady pace. Times are in seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Flow {
    /// The source.
    pub from: usize,
    /// The destination.
    pub to: usize,
    /// Whether the messages are written to a TCP connection. If not, each is a UDP datagram.
    pub tcp: bool,
    /// The bytes in a message.
    pub size: usize,
    /// When the first is sent.
    pub start: f64,
    /// None is sent from then on.
    pub stop: f64,
    /// The time between them.
    pub interval: f64,
}

pub(crate) fn flows(world: &World, seed: u64) -> Vec<Flow> {
    let nodes = world.network.nodes;
    let mut flows = Vec::new();
    for (table, traffic) in world.traffic.iter().enumerate() {
        // With a stream for each, more flows or more time leave the others as they were.
        for slot in 0..traffic.flows {
            let mut random = generator(seed, Stream::Traffic, table << 16 | slot);
            let spread = START_SPREAD.min(world.time.traffic);
            let mut start = world.time.warm_up + spread * random.random::<f64>();
            while start < world.time.stop() {
                let mut other_than =
                    |node: usize| (node + random.random_range(1..nodes as u32) as usize) % nodes;
                let (from, to) = match (traffic.from, traffic.to) {
                    _ if traffic.from_network.or(traffic.to_network).is_some() => {
                        between_networks(&world.network, traffic, &mut random)
                    }
                    (Some(from), Some(to)) => (from, to),
                    (Some(from), None) => (from, other_than(from)),
                    (None, Some(to)) => (other_than(to), to),
                    (None, None) => {
                        let from = random.random_range(0..nodes as u32) as usize;
                        (from, (from + random.random_range(1..nodes as u32) as usize) % nodes)
                    }
                };
                let stop =
                    traffic.renew.map_or(f64::MAX, |renew| start + renew).min(world.time.stop());
                let (tcp, size, interval) = (traffic.tcp, traffic.size, traffic.interval);
                flows.push(Flow { from, to, tcp, size, start, stop, interval });
                start = stop;
            }
        }
    }
    flows
}

/// The ends of a flow of which at least one is to be in a certain network.
fn between_networks(all: &Network, traffic: &Traffic, random: &mut impl Rng) -> (usize, usize) {
    let mut pick = |node: Option<usize>, network: Option<usize>| {
        let among = network.map_or(0..all.nodes, |network| all.members(network));
        node.unwrap_or_else(|| random.random_range(among.start as u32..among.end as u32) as usize)
    };
    // Every network has two nodes, so this ends.
    loop {
        let ends = (pick(traffic.from, traffic.from_network), pick(traffic.to, traffic.to_network));
        if ends.0 != ends.1 {
            return ends;
        }
    }
}
