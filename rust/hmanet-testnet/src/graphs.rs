//! Graphs to run on, as lists of links.

use std::collections::BTreeSet;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

use crate::Node;

/// `count` nodes in a row.
pub fn line(count: usize) -> Vec<(Node, Node)> {
    (1..count).map(|node| (node - 1, node)).collect()
}

/// A connected unit-disk graph. Each node is put in range of an earlier one; the greater `spread`
/// is, from 0 to 1, the more recent that one is, and the longer and thinner the graph.
pub fn random_connected(count: usize, spread: f64, seed: u64) -> Vec<(Node, Node)> {
    let mut rng = Pcg32::seed_from_u64(seed);
    let mut places = vec![(0.0, 0.0)];
    for node in 1..count {
        let earliest = ((node - 1) as f64 * spread) as usize;
        let (x, y) = places[rng.random_range(earliest..node)];
        let (angle, distance): (f64, f64) =
            (rng.random_range(-2.2..2.2), rng.random_range(0.6..0.99));
        places.push((x + distance * angle.cos(), y + distance * angle.sin()));
    }
    unit_disks(&places)
}

/// A unit-disk graph on a square, in which a node away from the border has `degree` links on average.
pub fn field(count: usize, degree: f64, seed: u64) -> Vec<(Node, Node)> {
    let mut rng = Pcg32::seed_from_u64(seed);
    let side = (count as f64 * std::f64::consts::PI / degree).sqrt();
    let place = |_| (rng.random_range(0.0..side), rng.random_range(0.0..side));
    unit_disks(&(0..count).map(place).collect::<Vec<_>>())
}

fn unit_disks(places: &[(f64, f64)]) -> Vec<(Node, Node)> {
    let in_range = |&(a, b): &(Node, Node)| {
        f64::hypot(places[a].0 - places[b].0, places[a].1 - places[b].1) <= 1.0
    };
    (0..places.len()).flat_map(|a| (0..a).map(move |b| (b, a))).filter(in_range).collect()
}

/// The nodes that `links` join to `start`, itself included.
pub fn component(links: &[(Node, Node)], start: Node) -> BTreeSet<Node> {
    within(links, start, usize::MAX)
}

/// Those of them that are at most `radius` links from it.
pub fn within(links: &[(Node, Node)], start: Node, radius: usize) -> BTreeSet<Node> {
    let mut reached = BTreeSet::from([start]);
    for _ in 0..radius.min(links.len()) {
        let ends = links.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
        let next: Vec<Node> = ends
            .filter(|(a, b)| reached.contains(a) && !reached.contains(b))
            .map(|(_, b)| b)
            .collect();
        if next.is_empty() {
            break;
        }
        reached.extend(next);
    }
    reached
}
