//! The mobility models of open space, and the choice among all models.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::placement::{Dice, leader_of, starts, step};
use super::{MAX_WAYPOINTS, Track};
use crate::Refusal;
use crate::random::{Stream, generator};
use crate::scenario::Simulator;
use crate::study::{Conditions, Model};

/// The seconds between a Gauss-Markov node's changes of course.
const STEP: f64 = 1.0;
/// The standard deviation of its direction, in radians.
const WAVER: f64 = 0.6;

/// Every node's track under `seed`.
pub fn tracks(conditions: &Conditions, seed: u64) -> Result<Vec<Track>, Refusal> {
    let end = conditions.time.end();
    // Both simulators must get the same placement.
    let links = Simulator::NAMES.map(|(_, simulator)| conditions.link(simulator));
    let (mut all, mut room) = (Vec::new(), MAX_WAYPOINTS);
    for (index, group) in conditions.groups.iter().enumerate() {
        let mobility = &group.mobility;
        let mut tracks = match &mobility.trace {
            Some(trace) => trace.tracks().to_vec(),
            None => {
                let dice = Dice { group, random: generator(seed, Stream::Placement, index) };
                starts(dice, &links)?.into_iter().map(Track::starting_at).collect()
            }
        };
        let share = if mobility.speed[1] > 0.0 { mobility.share } else { 0.0 };
        let moving = (share * tracks.len() as f64).round() as usize;
        for (member, node) in group.nodes.clone().enumerate() {
            // With a stream for each node, a longer run continues a shorter one.
            let dice = Dice { group, random: generator(seed, Stream::Movement, node) };
            let mut mover = Mover { dice, until: if member < moving { end } else { 0.0 }, room };
            let (earlier, rest) = tracks.split_at_mut(member);
            let (track, leader) = (&mut rest[0], leader_of(group, member));
            match mobility.model {
                Model::Group if leader != member => mover.follow(track, &earlier[leader]),
                Model::RandomWaypoint | Model::Group => mover.roam(track),
                Model::GaussMarkov => mover.drift(track),
                Model::Manhattan => mover.follow_streets(track),
                Model::Highway => mover.follow_lane(track),
                Model::Still | Model::Trace => {}
            }
            // A crawl may outlast a simulator's clock.
            if track.end() > end + 1.0 {
                track.cut(end + 1.0);
            }
            room = room.checked_sub(track.waypoints().len()).ok_or_else(|| {
                Refusal(format!(
                    "the movement has more than {MAX_WAYPOINTS} waypoints; use fewer nodes or less time"
                ))
            })?;
        }
        all.append(&mut tracks);
    }
    Ok(all)
}

/// Moves one node.
pub(super) struct Mover<'a> {
    pub dice: Dice<'a>,
    /// When it may stop, which is at once for a node that does not move.
    until: f64,
    /// How many more waypoints the run may have.
    room: usize,
}

impl Mover<'_> {
    pub fn goes_on(&self, track: &Track) -> bool {
        track.end() < self.until && track.waypoints().len() <= self.room
    }

    pub fn pause(&self, track: &mut Track) {
        track.go(track.end() + self.dice.group.mobility.pause, track.here());
    }

    /// Random waypoint.
    fn roam(&mut self, track: &mut Track) {
        while self.goes_on(track) {
            let place = self.dice.anywhere();
            track.travel(place, self.dice.speed());
            track.go(track.end() + self.dice.group.mobility.pause, place);
        }
    }

    /// Reference point group mobility: near each of the leader's waypoints in turn.
    fn follow(&mut self, track: &mut Track, leader: &Track) {
        for ((_, from), (time, to)) in leader.positions().zip(leader.positions().skip(1)) {
            let place = if from == to { track.here() } else { self.dice.near(to) };
            track.go(time, place);
        }
    }

    /// Gauss-Markov: speed, direction and pitch waver about their means, and turn back at the border.
    fn drift(&mut self, track: &mut Track) {
        let (mobility, region) = (&self.dice.group.mobility, &self.dice.group.region);
        let ([least, most], memory) = (mobility.speed, mobility.memory);
        let (mean_speed, fresh) = ((least + most) / 2.0, (1.0 - memory * memory).sqrt());
        let mut course = TAU * self.dice.share();
        let (mut faster, mut aside, mut upward) = (self.dice.normal(), 0.0, 0.0);
        while self.goes_on(track) {
            faster = memory * faster + fresh * self.dice.normal();
            aside = memory * aside + fresh * self.dice.normal();
            if !region.is_flat() {
                upward = memory * upward + fresh * self.dice.normal();
            }
            let speed = (mean_speed + faster * (most - least) / 4.0).clamp(least, most);
            let climb = (upward * mobility.pitch.to_radians()).clamp(-FRAC_PI_2, FRAC_PI_2);
            let mut next = step(track.here(), course + aside * WAVER, climb, speed * STEP);
            let inside = region.nearest(next);
            if next.x != inside.x {
                (next.x, course, aside) = (2.0 * inside.x - next.x, PI - course, -aside);
            }
            if next.y != inside.y {
                (next.y, course, aside) = (2.0 * inside.y - next.y, -course, -aside);
            }
            if next.z != inside.z {
                (next.z, upward) = (2.0 * inside.z - next.z, -upward);
            }
            track.go(track.end() + STEP, region.nearest(next));
        }
    }
}
