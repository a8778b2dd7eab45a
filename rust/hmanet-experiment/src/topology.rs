//! Who can reach whom, from positions and a radio.

use std::collections::{BTreeSet, VecDeque};

use crate::radio::Link;

/// A position, in metres. `z` is the height.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[allow(missing_docs, reason = "coordinates")]
pub struct Position {
    pub x: f64,
    pub y: f64,
    pub z: f64,
}

impl Position {
    /// How far `other` is.
    pub fn distance(self, other: Self) -> f64 {
        let squares = (self.x - other.x).powi(2) + (self.y - other.y).powi(2);
        (squares + (self.z - other.z).powi(2)).sqrt()
    }

    /// The least and the greatest of each coordinate among `places`.
    pub(crate) fn bounds(places: impl Iterator<Item = Self>) -> [Self; 2] {
        let pick = |pick: fn(f64, f64) -> f64, a: Self, b: Self| Self {
            x: pick(a.x, b.x),
            y: pick(a.y, b.y),
            z: pick(a.z, b.z),
        };
        let both = places.map(|place| [place; 2]);
        both.reduce(|a, b| [pick(f64::min, a[0], b[0]), pick(f64::max, a[1], b[1])])
            .unwrap_or_default()
    }

    /// The position that is `share` of the way to `other`.
    pub fn towards(self, other: Self, share: f64) -> Self {
        let between = |from: f64, to: f64| from + (to - from) * share;
        Self {
            x: between(self.x, other.x),
            y: between(self.y, other.y),
            z: between(self.z, other.z),
        }
    }
}

/// The nodes that are up, sorted so that those near a position are quickly found.
pub(crate) struct Map(Vec<(Position, usize)>);

impl Map {
    /// A node with no position is down.
    pub fn new(places: &[Option<Position>]) -> Self {
        let mut by_x: Vec<(Position, usize)> =
            places.iter().enumerate().filter_map(|(node, &place)| Some((place?, node))).collect();
        by_x.sort_unstable_by(|a, b| a.0.x.total_cmp(&b.0.x));
        Self(by_x)
    }

    /// All that are within `distance` of `here`, and some more.
    pub fn around(&self, here: Position, distance: f64) -> impl Iterator<Item = (Position, usize)> {
        let first = self.0.partition_point(|(place, _)| place.x < here.x - distance);
        self.0[first..].iter().copied().take_while(move |(place, _)| place.x <= here.x + distance)
    }
}

/// For each node, the fewest links from `from`, if there is a path. A node with no position is down.
pub(crate) fn hops(places: &[Option<Position>], link: &Link, from: usize) -> Vec<Option<u16>> {
    let (map, farthest) = (Map::new(places), link.farthest(places.iter().flatten().copied()));
    let mut hops = vec![None; places.len()];
    hops[from] = places[from].map(|_| 0);
    let mut frontier: VecDeque<(Position, u16)> =
        places[from].map(|start| (start, 0)).into_iter().collect();
    while let Some((here, distance)) = frontier.pop_front() {
        for (place, node) in map.around(here, farthest) {
            if hops[node].is_none() && link.joins(here, place) {
                hops[node] = Some(distance + 1);
                frontier.push_back((place, distance + 1));
            }
        }
    }
    hops
}

/// Whether a path leads from `from` to `to` that never returns to a network that it has left.
/// `network_of` numbers the networks from 0 to 7.
pub(crate) fn has_straight_path(
    places: &[Option<Position>],
    link: &Link,
    network_of: impl Fn(usize) -> usize,
    [from, to]: [usize; 2],
) -> bool {
    let (map, farthest) = (Map::new(places), link.farthest(places.iter().flatten().copied()));
    // A state is a node, with a bit for each network that the path has left.
    let mut seen = BTreeSet::from([(from, 0u8)]);
    let mut frontier = Vec::from_iter(places[from].map(|place| (place, from, 0u8)));
    while let Some((here, own, left)) = frontier.pop() {
        if own == to {
            return true;
        }
        for (place, node) in map.around(here, farthest) {
            let left = left | u8::from(network_of(node) != network_of(own)) << network_of(own);
            let is_open = left & (1 << network_of(node) | 1 << network_of(to)) == 0;
            if is_open && link.joins(here, place) && seen.insert((node, left)) {
                frontier.push((place, node, left));
            }
        }
    }
    false
}

/// The number of links of each node that is up.
pub(crate) fn degrees(places: &[Option<Position>], link: &Link) -> Vec<usize> {
    let (map, farthest) = (Map::new(places), link.farthest(places.iter().flatten().copied()));
    let degree = |&(here, own): &(Position, usize)| {
        let near = map.around(here, farthest);
        near.filter(|&(place, node)| node != own && link.joins(here, place)).count()
    };
    map.0.iter().map(degree).collect()
}
