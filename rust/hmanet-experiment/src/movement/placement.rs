//! Where nodes start, and random positions in a group's region.

use std::f64::consts::TAU;

use rand::Rng;
use rand_pcg::Pcg64Mcg;

use crate::radio::Link;
use crate::scenario::Placement;
use crate::study::{Group, Model, Region};
use crate::{Position, Refusal, topology};

/// The most nodes that are placed in the search for a connected start.
const MAX_PLACED: usize = 2_000_000;

/// Draws for the nodes of one group.
pub(super) struct Dice<'a> {
    pub group: &'a Group,
    pub random: Pcg64Mcg,
}

impl Dice<'_> {
    /// From 0 to 1.
    pub fn share(&mut self) -> f64 {
        self.random.random()
    }

    pub fn normal(&mut self) -> f64 {
        let radius = (-2.0 * (1.0 - self.share()).ln()).sqrt();
        radius * (TAU * self.share()).cos()
    }

    pub fn speed(&mut self) -> f64 {
        let [least, most] = self.group.mobility.speed;
        self.random.random_range(least..=most)
    }

    pub fn anywhere(&mut self) -> Position {
        let (x, y) = (self.share(), self.share());
        let z = if self.group.region.is_flat() { 0.0 } else { self.share() };
        self.group.region.at([x, y, z])
    }

    /// Anywhere in the disc or the ball of the group's radius, as far as that is in the region.
    pub fn near(&mut self, centre: Position) -> Position {
        let (radius, share) = (self.group.mobility.group_radius, self.share());
        let direction = TAU * self.share();
        let (distance, climb) = match self.group.region.is_flat() {
            true => (radius * share.sqrt(), 0.0),
            false => (radius * share.cbrt(), (2.0 * self.share() - 1.0).asin()),
        };
        self.group.region.nearest(step(centre, direction, climb, distance))
    }
}

/// The angles are in radians, from the x axis and from the horizontal.
pub(super) fn step(from: Position, direction: f64, climb: f64, distance: f64) -> Position {
    let level = distance * climb.cos();
    Position {
        x: from.x + level * direction.cos(),
        y: from.y + level * direction.sin(),
        z: from.z + distance * climb.sin(),
    }
}

/// The member of `group` that the one with this index follows, which may be itself.
pub(super) fn leader_of(group: &Group, member: usize) -> usize {
    let follows = group.mobility.model == Model::Group;
    if follows { member - member % group.mobility.group_size } else { member }
}

/// Where each member of the group starts. A connected placement is so by each of `links`.
pub(super) fn starts(mut dice: Dice, links: &[Link]) -> Result<Vec<Position>, Refusal> {
    let (group, nodes) = (dice.group, dice.group.nodes.len());
    if nodes == 0 || !group.positions.is_empty() {
        return Ok(group.positions.clone());
    }
    if group.placement == Placement::Grid {
        return Ok(grid(&group.region, nodes));
    }
    let tries = MAX_PLACED / nodes;
    for _ in 0..tries {
        let mut places: Vec<Position> = Vec::with_capacity(nodes);
        for member in 0..nodes {
            places.push(match places.get(leader_of(group, member)) {
                Some(&leader) => dice.near(leader),
                None => dice.anywhere(),
            });
        }
        let connected = |link| {
            let places: Vec<_> = places.iter().copied().map(Some).collect();
            topology::hops(&places, link, 0).iter().all(Option::is_some)
        };
        if group.placement == Placement::Uniform || links.iter().all(connected) {
            return Ok(places);
        }
    }
    Err(Refusal(format!(
        "none of {tries} placements was connected; use more nodes, a longer range or a smaller area"
    )))
}

/// Rows, columns and layers that span the region, about equally far apart.
fn grid(region: &Region, nodes: usize) -> Vec<Position> {
    let [width, length, depth] = region.size;
    let layers = (nodes as f64 * depth * depth / (width * length)).cbrt().round() as usize;
    let per_layer = nodes.div_ceil(layers.clamp(1, nodes));
    let columns = ((per_layer as f64 * width / length).sqrt().round() as usize).clamp(1, per_layer);
    let share = |index: usize, count: usize| index as f64 / (count - 1).max(1) as f64;
    let place = |node: usize| {
        region.at([
            share(node % per_layer % columns, columns),
            share(node % per_layer / columns, per_layer.div_ceil(columns)),
            share(node / per_layer, nodes.div_ceil(per_layer)),
        ])
    };
    (0..nodes).map(place).collect()
}
