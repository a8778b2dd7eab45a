//! Who can reach whom, from places and a range.

use std::collections::VecDeque;

/// A place, in metres.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[allow(missing_docs, reason = "coordinates")]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    /// How far `other` is.
    pub fn distance(self, other: Self) -> f64 {
        ((self.x - other.x).powi(2) + (self.y - other.y).powi(2)).sqrt()
    }

    /// The place that is `share` of the way to `other`.
    pub fn towards(self, other: Self, share: f64) -> Self {
        Self { x: self.x + (other.x - self.x) * share, y: self.y + (other.y - self.y) * share }
    }
}

/// For each node, the fewest links from `from`, if there is a path. A node with no place is down.
pub fn hops(places: &[Option<Point>], range: f64, from: usize) -> Vec<Option<u16>> {
    let mut by_x: Vec<(Point, usize)> =
        places.iter().enumerate().filter_map(|(node, &place)| Some((place?, node))).collect();
    by_x.sort_unstable_by(|a, b| a.0.x.total_cmp(&b.0.x));

    let mut hops = vec![None; places.len()];
    hops[from] = places[from].map(|_| 0);
    let mut frontier: VecDeque<(Point, u16)> =
        places[from].map(|start| (start, 0)).into_iter().collect();
    while let Some((here, distance)) = frontier.pop_front() {
        let first = by_x.partition_point(|(place, _)| place.x < here.x - range);
        for &(place, node) in
            by_x[first..].iter().take_while(|(place, _)| place.x <= here.x + range)
        {
            if hops[node].is_none() && here.distance(place) <= range {
                hops[node] = Some(distance + 1);
                frontier.push_back((place, distance + 1));
            }
        }
    }
    hops
}
