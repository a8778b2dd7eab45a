//! What a scenario comes to, in figures that show whether it was understood.

use super::{Realisation, Transport};
use crate::scenario::Simulator;
use crate::{Position, topology};

/// The network is looked at so many times during the traffic.
const LOOKS: u32 = 10;

/// Figures of one realisation that need no simulation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Overview {
    /// The least and the greatest coordinates that a node has while it exists.
    pub extent: [Position; 2],
    /// The mean number of nodes that exist during the traffic.
    pub present: f64,
    /// The mean number of links that one of them has.
    pub degree: f64,
    /// The mean number of flows at a time that have a pace, and of bulk ones.
    pub flows: [f64; 2],
    /// The messages in a second of those that have a pace.
    pub packets_per_second: f64,
    /// Their payload.
    pub bits_per_second: f64,
}

impl Overview {
    /// Those of `run` with the links that it has in `simulator`.
    pub fn of(run: &Realisation, simulator: Simulator) -> Self {
        let (time, link) = (&run.conditions.time, run.conditions.link(simulator));
        let mut degrees = Vec::new();
        for look in 0..LOOKS {
            let now = time.warm_up + time.traffic * (f64::from(look) + 0.5) / f64::from(LOOKS);
            let places = run.tracks.iter().map(|it| it.lifetime_at(now).map(|_| it.position(now)));
            degrees.extend(topology::degrees(&places.collect::<Vec<_>>(), &link));
        }
        let total = |each: &dyn Fn(&super::Flow) -> f64| {
            let shares = run.flows.iter().map(|it| each(it) * (it.stop - it.start) / time.traffic);
            shares.fold(0.0, |sum, share| sum + share)
        };
        let count = |bulk| total(&|it| f64::from((it.transport == Transport::BulkTcp) == bulk));
        Self {
            extent: extent(run),
            present: degrees.len() as f64 / f64::from(LOOKS),
            degree: degrees.iter().sum::<usize>() as f64 / degrees.len().max(1) as f64,
            flows: [false, true].map(count),
            packets_per_second: total(&|flow| flow.pace().unwrap_or(0.0)),
            bits_per_second: total(&|flow| flow.pace().unwrap_or(0.0) * 8.0 * flow.size as f64),
        }
    }
}

fn extent(run: &Realisation) -> [Position; 2] {
    let end = run.conditions.time.end();
    let visited = run.tracks.iter().flat_map(|track| {
        let all = track.positions().filter(move |&(time, _)| time < end);
        let all = all.chain([(end, track.position(end))]);
        all.filter(|&(time, _)| track.lifetime_at(time).is_some()).map(|(_, place)| place)
    });
    Position::bounds(visited)
}
