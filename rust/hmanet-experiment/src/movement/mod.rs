//! Movement. It is all drawn before the run, so it cannot depend on the protocol or the simulator.

mod models;
mod placement;
mod roads;
mod trace;

use std::ops::Range;

pub(crate) use models::tracks;
pub(crate) use trace::Shelf;
pub use trace::{Excerpt, Trace};

use crate::{Point, Position};

/// The time that a jump takes, and the least between two waypoints.
const INSTANT: f64 = 1e-6;
/// The most waypoints in a run.
const MAX_WAYPOINTS: usize = 10_000_000;
const ALWAYS: Range<f64> = 0.0..f64::INFINITY;

/// Where a node is at a time, seen from above. Between two of these it moves straight and steadily.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Waypoint {
    /// In seconds.
    pub time: f64,
    /// The place.
    pub place: Point,
}

/// One node's waypoints, and when it exists. The first waypoint is at time 0, and the node stays at
/// the last.
#[derive(Clone, Debug, PartialEq)]
pub struct Track {
    waypoints: Vec<Waypoint>,
    /// One for each waypoint.
    heights: Vec<f64>,
    lifetimes: Vec<Range<f64>>,
}

impl Track {
    fn starting_at(place: Position) -> Self {
        let mut track =
            Self { waypoints: Vec::new(), heights: Vec::new(), lifetimes: vec![ALWAYS] };
        track.push(0.0, place);
        track
    }

    /// In the order of time, without their heights.
    pub fn waypoints(&self) -> &[Waypoint] {
        &self.waypoints
    }

    /// The time and the position of each waypoint.
    pub fn positions(&self) -> impl Iterator<Item = (f64, Position)> + Clone {
        (0..self.waypoints.len()).map(|index| self.get(index))
    }

    /// Where the node is at `time`, seen from above.
    pub fn at(&self, time: f64) -> Point {
        self.position(time).into()
    }

    /// Where the node is at `time`.
    pub fn position(&self, time: f64) -> Position {
        let next = self.count_until(time);
        let (start, from) = self.get(next - 1);
        if next == self.waypoints.len() {
            return from;
        }
        let (end, to) = self.get(next);
        from.towards(to, (time - start) / (end - start))
    }

    /// The times in which the node exists, in order. The last may have no end.
    pub fn lifetimes(&self) -> &[Range<f64>] {
        &self.lifetimes
    }

    /// The one of them that `time` is in.
    pub fn lifetime_at(&self, time: f64) -> Option<&Range<f64>> {
        let next = self.lifetimes.partition_point(|lifetime| lifetime.end <= time);
        self.lifetimes.get(next).filter(|lifetime| lifetime.start <= time)
    }

    /// Whether the node exists at some time of `span`.
    pub fn exists_during(&self, span: &Range<f64>) -> bool {
        self.lifetimes.iter().any(|it| it.start < span.end && span.start < it.end)
    }

    /// Whether it exists from the start and never leaves.
    pub fn is_permanent(&self) -> bool {
        self.lifetimes == [ALWAYS]
    }

    fn get(&self, index: usize) -> (f64, Position) {
        let Waypoint { time, place: Point { x, y } } = self.waypoints[index];
        (time, Position { x, y, z: self.heights[index] })
    }

    fn count_until(&self, time: f64) -> usize {
        self.waypoints.partition_point(|waypoint| waypoint.time <= time).max(1)
    }

    fn push(&mut self, time: f64, place: Position) {
        self.waypoints.push(Waypoint { time, place: place.into() });
        self.heights.push(place.z);
    }

    /// The time of the last waypoint.
    fn end(&self) -> f64 {
        self.get(self.waypoints.len() - 1).0
    }

    /// The position of the last waypoint.
    fn here(&self) -> Position {
        self.get(self.waypoints.len() - 1).1
    }

    /// Goes on to `place`, to be there at `time` or as soon after as can be.
    fn go(&mut self, time: f64, place: Position) {
        if time > self.end() + INSTANT / 2.0 {
            self.push(time, place);
        } else if place != self.here() {
            self.push(self.end() + INSTANT, place);
        }
    }

    /// Goes on to `place` at `speed`.
    fn travel(&mut self, place: Position, speed: f64) {
        if speed > 0.0 {
            self.go(self.end() + self.here().distance(place) / speed, place);
        }
    }

    /// Forgets all waypoints after `time`, and is at that time where it would have been.
    fn cut(&mut self, time: f64) {
        let (place, count) = (self.position(time), self.count_until(time + 2.0 * INSTANT));
        self.waypoints.truncate(count);
        self.heights.truncate(count);
        if time > self.end() {
            self.go(time, place);
        }
    }

    /// What it has of `times`, whose start becomes time 0.
    fn part(&self, times: &Range<f64>) -> Self {
        let Range { start, end } = *times;
        let mut part = Self::starting_at(self.position(start));
        let lifetimes = self.lifetimes.iter().filter(|it| it.end > start && it.start < end);
        let until = |time: f64| if time < end { time - start } else { f64::INFINITY };
        part.lifetimes = lifetimes.map(|it| (it.start - start).max(0.0)..until(it.end)).collect();
        let later = self.positions().skip(self.count_until(start));
        for (time, place) in later {
            if part.lifetimes.is_empty() {
                break;
            } else if time >= end {
                part.go(end - start, self.position(end));
                break;
            }
            part.go(time - start, place);
        }
        part
    }
}
