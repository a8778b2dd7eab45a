//! Movement. It is all drawn before the run, so it cannot depend on the protocol or the simulator.

mod models;
mod trace;

pub(crate) use models::tracks;
pub use trace::Trace;

use crate::Point;

/// The time that a jump takes, and the least between two waypoints.
const INSTANT: f64 = 1e-6;

/// Where a node is at a time. Between two of these it moves straight and steadily.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Waypoint {
    /// In seconds.
    pub time: f64,
    /// The place.
    pub place: Point,
}

/// One node's waypoints. The first is at time 0, and the node stays at the last.
#[derive(Clone, Debug, PartialEq)]
pub struct Track(Vec<Waypoint>);

impl Track {
    fn starting_at(place: Point) -> Self {
        Self(vec![Waypoint { time: 0.0, place }])
    }

    /// In the order of time.
    pub fn waypoints(&self) -> &[Waypoint] {
        &self.0
    }

    /// Where the node is at `time`.
    pub fn at(&self, time: f64) -> Point {
        let next = self.0.partition_point(|waypoint| waypoint.time <= time).max(1);
        let from = self.0[next - 1];
        self.0.get(next).map_or(from.place, |to| {
            from.place.towards(to.place, (time - from.time) / (to.time - from.time))
        })
    }

    fn last(&self) -> Waypoint {
        self.0[self.0.len() - 1]
    }

    /// Goes on to `place`, to be there at `time` or as soon after as can be.
    fn go(&mut self, time: f64, place: Point) {
        let last = self.last();
        if time > last.time + INSTANT / 2.0 {
            self.0.push(Waypoint { time, place });
        } else if place != last.place {
            self.0.push(Waypoint { time: last.time + INSTANT, place });
        }
    }

    /// Goes on to `place` at `speed`.
    fn travel(&mut self, place: Point, speed: f64) {
        let last = self.last();
        if speed > 0.0 {
            self.go(last.time + last.place.distance(place) / speed, place);
        }
    }

    /// Forgets all that comes after `time`, and is at that time where it would have been.
    fn cut(&mut self, time: f64) {
        let place = self.at(time);
        self.0.truncate(
            self.0.partition_point(|waypoint| waypoint.time <= time + 2.0 * INSTANT).max(1),
        );
        if time > self.last().time {
            self.go(time, place);
        }
    }
}
