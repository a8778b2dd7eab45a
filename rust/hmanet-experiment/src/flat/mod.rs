//! The flat view of an experiment: one group of nodes on the ground, 802.11b without fading, and
//! traffic at a steady pace.
//!
//! Programs build these types and match on them whole, so they gain no field and no variant. They
//! hold no logic either: each is turned into its counterpart in [`crate::study`], and back.

mod convert;
pub mod world;

use self::world::World;
use crate::movement::Track;
use crate::scenario::Simulator;
use crate::study::{Action, Conditions, Realisation, Timetable};
use crate::{Meter, Position, Refusal};

/// A place on the ground, in metres.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[allow(missing_docs, reason = "coordinates")]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    /// How far `other` is.
    pub fn distance(self, other: Self) -> f64 {
        self.on_the_ground().distance(other.on_the_ground())
    }

    /// The place that is `share` of the way to `other`.
    pub fn towards(self, other: Self, share: f64) -> Self {
        self.on_the_ground().towards(other.on_the_ground(), share).into()
    }

    fn on_the_ground(self) -> Position {
        Position { x: self.x, y: self.y, z: 0.0 }
    }
}

/// The place below a position.
impl From<Position> for Point {
    fn from(Position { x, y, .. }: Position) -> Self {
        Self { x, y }
    }
}

/// Messages of one size from one node to another, at a steady pace. Times are in seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Flow {
    /// The source.
    pub from: usize,
    /// The destination.
    pub to: usize,
    /// Whether the messages are written to a TCP connection. If not, each is a UDP datagram.
    pub tcp: bool,
    /// The bytes in a message.
    pub size: usize,
    /// When the first is sent.
    pub start: f64,
    /// None is sent from then on.
    pub stop: f64,
    /// The time between them.
    pub interval: f64,
}

/// The flat view of a [`Realisation`].
#[derive(Clone, Debug)]
pub struct Plan {
    /// What it was made of.
    pub world: World,
    /// And with which seed.
    pub seed: u64,
    /// One for each node.
    pub tracks: Vec<Track>,
    /// In no order.
    pub flows: Vec<Flow>,
}

impl Plan {
    /// Draws all that is random.
    pub fn new(world: &World, seed: u64) -> Result<Self, Refusal> {
        let Realisation { tracks, flows, .. } = Realisation::new(&Conditions::from(world), seed)?;
        Ok(Self { world: world.clone(), seed, tracks, flows: flows.iter().map(Flow::of).collect() })
    }
}

/// Something for the simulator to do now.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cue {
    /// Send the next message of this flow, unless its source is down.
    Send(usize),
    /// Make this node silent and deaf.
    Fail(usize),
    /// Start it again.
    Recover(usize),
    /// Tell the meter what is left in the batteries.
    ReadBatteries,
}

/// The flat view of a [`Timetable`]. Times are in nanoseconds.
#[derive(Debug)]
pub struct Director {
    run: Realisation,
    timetable: Timetable,
}

impl Director {
    /// The timetable of `plan`, before the run.
    pub fn new(plan: &Plan) -> Self {
        let run = Realisation::from(plan);
        Self { timetable: Timetable::new(&run), run }
    }

    /// When to call [`Director::poll`] next.
    pub fn deadline(&self) -> Option<u64> {
        self.timetable.deadline()
    }

    /// The next cue that is due by `now`, in the plan that it was made of.
    pub fn poll(&mut self, _plan: &Plan, meter: &Meter, now: u64) -> Option<Cue> {
        Some(match self.timetable.poll(&self.run, meter, now)? {
            Action::Send(flow) => Cue::Send(flow),
            Action::Fail(node) | Action::Leave(node) => Cue::Fail(node),
            Action::Recover(node) | Action::Enter(node) => Cue::Recover(node),
            Action::ReadBatteries => Cue::ReadBatteries,
        })
    }
}

impl Meter {
    /// A meter of `plan` that has seen nothing.
    pub fn new(plan: &Plan) -> Self {
        // A flat scenario has the same links in both simulators.
        Self::of(&Realisation::from(plan), Simulator::Ns3)
    }

    /// [`Meter::on_message`] for nodes on the ground.
    pub fn on_send(&mut self, now: u64, flow: usize, places: &[Option<Point>]) -> u32 {
        let places: Vec<_> = places.iter().map(|place| place.map(Point::on_the_ground)).collect();
        self.on_message(now, flow, &places)
    }
}
