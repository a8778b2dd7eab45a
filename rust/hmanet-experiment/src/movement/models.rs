//! The mobility models, and where nodes start.

use std::f64::consts::{PI, TAU};

use rand::Rng;
use rand_pcg::Pcg64Mcg;

use super::Track;
use crate::plan::{Stream, generator};
use crate::scenario::{Model, Placement, World};
use crate::{Point, Refusal, topology};

/// The most nodes that are placed in the search for a connected start.
const MAX_PLACED: usize = 2_000_000;
const MAX_WAYPOINTS: usize = 10_000_000;
/// The seconds between a Gauss-Markov node's changes of course.
const STEP: f64 = 1.0;
/// The standard deviation of its direction, in radians.
const WAVER: f64 = 0.6;

/// Every node's track under `seed`.
pub fn tracks(world: &World, seed: u64) -> Result<Vec<Track>, Refusal> {
    let mobility = &world.mobility;
    let mut tracks = match &mobility.trace {
        Some(trace) => trace.tracks().to_vec(),
        None => starts(world, seed)?.into_iter().map(Track::starting_at).collect(),
    };
    let share = if mobility.speed[1] > 0.0 { mobility.share } else { 0.0 };
    let moving = (share * tracks.len() as f64).round() as usize;
    let mut room = MAX_WAYPOINTS;
    for node in 0..tracks.len() {
        // With a stream for each node, a longer run continues a shorter one.
        let mut mover = Mover { world, random: generator(seed, Stream::Movement, node), room };
        let (earlier, rest) = tracks.split_at_mut(node);
        let (track, leader) = (&mut rest[0], leader_of(world, node));
        match mobility.model {
            Model::Group if leader != node => mover.follow(track, &earlier[leader]),
            Model::RandomWaypoint | Model::Group if node < moving => mover.roam(track),
            Model::GaussMarkov if node < moving => mover.drift(track),
            _ => {}
        }
        // A crawl may outlast a simulator's clock.
        if track.last().time > world.time.end() + 1.0 {
            track.cut(world.time.end() + 1.0);
        }
        room = room.checked_sub(track.waypoints().len()).ok_or_else(|| {
            Refusal(format!(
                "the movement has more than {MAX_WAYPOINTS} waypoints; use fewer nodes or less time"
            ))
        })?;
    }
    Ok(tracks)
}

fn leader_of(world: &World, node: usize) -> usize {
    let grouped = world.mobility.model == Model::Group;
    if grouped { node - node % world.mobility.group_size } else { node }
}

fn starts(world: &World, seed: u64) -> Result<Vec<Point>, Refusal> {
    let (nodes, [width, height]) = (world.network.nodes, world.network.area);
    if world.network.placement == Placement::Grid {
        let columns = ((nodes as f64 * width / height).sqrt().round() as usize).clamp(1, nodes);
        let share = |index: usize, count: usize| index as f64 / (count - 1).max(1) as f64;
        let place = |node| Point {
            x: width * share(node % columns, columns),
            y: height * share(node / columns, nodes.div_ceil(columns)),
        };
        return Ok((0..nodes).map(place).collect());
    }
    let mut mover = Mover { world, random: generator(seed, Stream::Placement, 0), room: 0 };
    let tries = MAX_PLACED / nodes;
    for _ in 0..tries {
        let mut places: Vec<Point> = Vec::with_capacity(nodes);
        for node in 0..nodes {
            let leader = places.get(leader_of(world, node));
            places.push(match leader {
                Some(&leader) => mover.near(leader),
                None => mover.anywhere(),
            });
        }
        let connected = || {
            let places: Vec<_> = places.iter().copied().map(Some).collect();
            topology::hops(&places, world.radio.range, 0).iter().all(Option::is_some)
        };
        if world.network.placement == Placement::Uniform || connected() {
            return Ok(places);
        }
    }
    Err(Refusal(format!(
        "none of {tries} placements was connected; use more nodes, a longer range or a smaller area"
    )))
}

struct Mover<'a> {
    world: &'a World,
    random: Pcg64Mcg,
    /// How many more waypoints the run may have.
    room: usize,
}

impl Mover<'_> {
    fn anywhere(&mut self) -> Point {
        let [x, y] = self.world.network.area.map(|side| side * self.random.random::<f64>());
        Point { x, y }
    }

    fn near(&mut self, centre: Point) -> Point {
        let distance = self.world.mobility.group_radius * self.random.random::<f64>().sqrt();
        let direction = TAU * self.random.random::<f64>();
        self.inside(step(centre, direction, distance))
    }

    fn inside(&self, Point { x, y }: Point) -> Point {
        let [width, height] = self.world.network.area;
        Point { x: x.clamp(0.0, width), y: y.clamp(0.0, height) }
    }

    fn normal(&mut self) -> f64 {
        let radius = (-2.0 * (1.0 - self.random.random::<f64>()).ln()).sqrt();
        radius * (TAU * self.random.random::<f64>()).cos()
    }

    fn goes_on(&self, track: &Track) -> bool {
        track.last().time < self.world.time.end() && track.waypoints().len() <= self.room
    }

    /// Random waypoint.
    fn roam(&mut self, track: &mut Track) {
        let [least, most] = self.world.mobility.speed;
        while self.goes_on(track) {
            let place = self.anywhere();
            track.travel(place, self.random.random_range(least..=most));
            track.go(track.last().time + self.world.mobility.pause, place);
        }
    }

    /// Reference point group mobility: near each of the leader's waypoints in turn.
    fn follow(&mut self, track: &mut Track, leader: &Track) {
        for leg in leader.waypoints().windows(2) {
            let pausing = leg[0].place == leg[1].place;
            let place = if pausing { track.last().place } else { self.near(leg[1].place) };
            track.go(leg[1].time, place);
        }
    }

    /// Gauss-Markov: speed and direction waver about their means, and turn back at the border.
    fn drift(&mut self, track: &mut Track) {
        let ([least, most], memory) = (self.world.mobility.speed, self.world.mobility.memory);
        let (mean_speed, fresh) = ((least + most) / 2.0, (1.0 - memory * memory).sqrt());
        let mut course = TAU * self.random.random::<f64>();
        let (mut faster, mut aside) = (self.normal(), 0.0);
        while self.goes_on(track) {
            faster = memory * faster + fresh * self.normal();
            aside = memory * aside + fresh * self.normal();
            let speed = (mean_speed + faster * (most - least) / 4.0).clamp(least, most);
            let mut next = step(track.last().place, course + aside * WAVER, speed * STEP);
            let inside = self.inside(next);
            if next.x != inside.x {
                (next.x, course, aside) = (2.0 * inside.x - next.x, PI - course, -aside);
            }
            if next.y != inside.y {
                (next.y, course, aside) = (2.0 * inside.y - next.y, -course, -aside);
            }
            track.go(track.last().time + STEP, self.inside(next));
        }
    }
}

fn step(from: Point, direction: f64, distance: f64) -> Point {
    Point { x: from.x + distance * direction.cos(), y: from.y + distance * direction.sin() }
}
