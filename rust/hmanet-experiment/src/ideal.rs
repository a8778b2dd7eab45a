//! The router called `ideal`: it knows every position, and sends no control packet.
//!
//! It is a mark to measure protocols against. It does not know the load, and neither holds a packet
//! nor sends one again, so it is no strict bound. No engine can use it: they do not link this crate.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use crate::radio::Delivery;
use crate::scenario::Simulator;
use crate::study::Realisation;
use crate::topology::Map;
use crate::{Meter, Position};

/// It chooses its paths anew every so many nanoseconds.
const PERIOD: u64 = 50_000_000;
/// A link that exists for only a part of a period counts as so much less likely to work.
const BRIEF: f64 = 1e-3;
/// Between paths that need equally many transmissions, shorter links decide.
const TIE_BREAK: f64 = 1e-6;

/// Finds the paths with the fewest expected transmissions.
#[derive(Debug)]
pub struct IdealRouter {
    delivery: Delivery,
    /// No link is longer.
    farthest: f64,
    /// The period that the rest is for, and the changes of liveness that it knows.
    state: Option<(u64, usize)>,
    /// For each node, its neighbours and the expected transmissions to each.
    links: Vec<Vec<(usize, f64)>>,
    /// For each destination that has been asked for, each node's next hop.
    trees: BTreeMap<usize, Vec<Option<usize>>>,
}

impl IdealRouter {
    /// The router of `run`, with the links that it has in `simulator`.
    pub fn new(run: &Realisation, simulator: Simulator) -> Self {
        let conditions = &run.conditions;
        let delivery = Delivery::new(&conditions.radio.budget(simulator), conditions.payload());
        let places = run.tracks.iter().flat_map(|track| track.positions());
        let farthest =
            delivery.farthest(places.map(|(_, place)| place.z.abs()).fold(0.0, f64::max));
        Self { delivery, farthest, state: None, links: Vec::new(), trees: BTreeMap::new() }
    }

    /// Where `node` sends a packet for `destination`, if there is a path. `meter` says who is up.
    pub fn next_hop(
        &mut self,
        run: &Realisation,
        meter: &Meter,
        now: u64,
        [node, destination]: [usize; 2],
    ) -> Option<usize> {
        let state = (now / PERIOD, meter.changes_of_liveness());
        if self.state.replace(state) != Some(state) {
            self.survey(run, meter, state.0);
        }
        let links = &self.links;
        self.trees.entry(destination).or_insert_with(|| tree(links, destination))[node]
    }

    fn survey(&mut self, run: &Realisation, meter: &Meter, period: u64) {
        let [first, last] = [period, period + 1].map(|period| {
            let time = (period * PERIOD) as f64 / 1e9;
            run.tracks.iter().map(|track| track.position(time)).collect::<Vec<Position>>()
        });
        let places: Vec<_> = (0..first.len()).map(|i| meter.is_up(i).then_some(first[i])).collect();
        let map = Map::new(&places);
        // Two nodes may come within reach during the period. One that jumps is not waited for.
        let steps = first.iter().zip(&last).map(|(from, to)| from.distance(*to));
        let reach = self.farthest + 2.0 * steps.fold(0.0, f64::max).min(self.farthest);
        self.trees.clear();
        self.links = vec![Vec::new(); places.len()];
        for (a, here) in places.iter().enumerate().filter_map(|(a, &place)| Some((a, place?))) {
            for (there, b) in map.around(here, reach).filter(|&(_, b)| b < a) {
                let distance = here.distance(there);
                if distance > reach {
                    continue;
                }
                let [before, after] = [&first, &last].map(|at| self.delivery.between(at[a], at[b]));
                let chance = before.min(after).max(BRIEF * before.max(after));
                if chance > 0.0 {
                    let cost = 1.0 / chance + TIE_BREAK * (distance / reach).powi(2);
                    self.links[a].push((b, cost));
                    self.links[b].push((a, cost));
                }
            }
        }
    }
}

/// Each node's next hop to `destination`, by Dijkstra's algorithm.
fn tree(links: &[Vec<(usize, f64)>], destination: usize) -> Vec<Option<usize>> {
    let (mut costs, mut next_hops) = (vec![f64::INFINITY; links.len()], vec![None; links.len()]);
    costs[destination] = 0.0;
    // Numbers that are not negative have the order of their bits.
    let mut frontier = BinaryHeap::from([Reverse((0f64.to_bits(), destination))]);
    while let Some(Reverse((bits, node))) = frontier.pop() {
        if bits != costs[node].to_bits() {
            continue;
        }
        for &(neighbour, link) in &links[node] {
            let cost = costs[node] + link;
            if cost < costs[neighbour] {
                (costs[neighbour], next_hops[neighbour]) = (cost, Some(node));
                frontier.push(Reverse((cost.to_bits(), neighbour)));
            }
        }
    }
    next_hops
}
