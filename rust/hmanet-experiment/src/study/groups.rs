//! Groups of nodes: where they are, how they move, and what powers them.

use std::ops::Range;
use std::sync::Arc;

use super::Misbehaviour;
use crate::Position;
use crate::movement::Trace;
use crate::scenario::{Placement, Times};

/// The nodes of a table `[[group]]`, or those of `[network]` and `[mobility]`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Group {
    /// [`Group::MAIN`] for those of `[network]`.
    pub name: String,
    /// Their numbers.
    pub nodes: Range<usize>,
    /// Where they are placed and move.
    pub region: Region,
    /// How they are placed, unless `positions` or a trace says where.
    pub placement: Placement,
    /// One for each node, or none.
    pub positions: Vec<Position>,
    /// How they move.
    pub mobility: Mobility,
    /// What each has.
    pub battery: Battery,
    /// Whether each has a wire to the server.
    pub is_gateway: bool,
    /// How some or all of them drop data.
    pub misbehaviour: Option<Misbehaviour>,
}

impl Group {
    /// The name of the nodes that are in no table `[[group]]`.
    pub const MAIN: &str = "main";

    /// Whether its `region` has a say in where its nodes are.
    pub fn uses_region(&self) -> bool {
        self.mobility.trace.is_none() && (self.positions.is_empty() || self.mobility.moves())
    }
}

/// A box whose sides follow the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Region {
    /// Its corner with the least x, y and z.
    pub corner: [f64; 3],
    /// Its extent along each.
    pub size: [f64; 3],
}

impl Region {
    /// Whether all of it is at one height.
    pub fn is_flat(&self) -> bool {
        self.size[2] == 0.0
    }

    /// The position that is these `shares` of the way along each side.
    pub fn at(&self, shares: [f64; 3]) -> Position {
        let [x, y, z] = [0, 1, 2].map(|axis| self.corner[axis] + self.size[axis] * shares[axis]);
        Position { x, y, z }
    }

    /// The position in it that is nearest to `place`.
    pub fn nearest(&self, place: Position) -> Position {
        let (least, most) = (self.at([0.0; 3]), self.at([1.0; 3]));
        Position {
            x: place.x.clamp(least.x, most.x),
            y: place.y.clamp(least.y, most.y),
            z: place.z.clamp(least.z, most.z),
        }
    }
}

/// The table `[mobility]`, or a group's keys of that name.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each field is a key of the file")]
pub struct Mobility {
    pub model: Model,
    pub share: f64,
    pub speed: [f64; 2],
    pub pause: f64,
    pub memory: f64,
    /// In degrees.
    pub pitch: f64,
    pub group_size: usize,
    pub group_radius: f64,
    pub blocks: [usize; 2],
    pub turn: f64,
    pub lanes: usize,
    pub lane_width: f64,
    /// From `start` on, with its activity file.
    pub trace: Option<Arc<Trace>>,
    pub start: f64,
}

impl Mobility {
    /// Whether any node may move.
    pub fn moves(&self) -> bool {
        match self.model {
            Model::Still => false,
            Model::Trace => true,
            _ => self.speed[1] * self.share > 0.0,
        }
    }
}

impl Default for Mobility {
    fn default() -> Self {
        Self {
            model: Model::RandomWaypoint,
            share: 1.0,
            speed: [0.0; 2],
            pause: 0.0,
            memory: 0.85,
            pitch: 5.0,
            group_size: 5,
            group_radius: 100.0,
            blocks: [5; 2],
            turn: 0.5,
            lanes: 2,
            lane_width: 3.5,
            trace: None,
            start: 0.0,
        }
    }
}

/// How nodes move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names are those of the literature")]
pub enum Model {
    Still,
    RandomWaypoint,
    GaussMarkov,
    Group,
    Manhattan,
    Highway,
    Trace,
}

impl Model {
    /// Each, under the name that users write.
    pub const NAMES: [(&str, Self); 7] = [
        ("still", Self::Still),
        ("random-waypoint", Self::RandomWaypoint),
        ("gauss-markov", Self::GaussMarkov),
        ("group", Self::Group),
        ("manhattan", Self::Manhattan),
        ("highway", Self::Highway),
        ("trace", Self::Trace),
    ];

    /// The name that users write.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

/// The table `[battery]`, or a group's keys of that name.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Battery {
    /// The least and the most joules in one, if they can run out.
    pub energy: Option<[f64; 2]>,
    /// What the radio draws, if the scenario says anything of that.
    pub currents: Option<Currents>,
}

/// The supply in volts, and the radio's current in each state in amperes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each field is a key of the file")]
pub struct Currents {
    pub voltage: f64,
    pub idle: f64,
    /// While it senses a frame that it does not receive.
    pub busy: f64,
    pub receive: f64,
    pub transmit: f64,
    pub sleep: f64,
}

/// Those of ns-3.
impl Default for Currents {
    fn default() -> Self {
        Self {
            voltage: 3.0,
            idle: 0.273,
            busy: 0.273,
            receive: 0.313,
            transmit: 0.38,
            sleep: 0.033,
        }
    }
}

impl Battery {
    /// The least and the most joules in one. Where the scenario names none, they outlast the run.
    pub fn joules(&self, time: &Times) -> [f64; 2] {
        const AMPLE_WATTS: f64 = 2.0;
        let Currents { voltage, idle, busy, receive, transmit, .. } =
            self.currents.unwrap_or_default();
        let most = voltage * idle.max(busy).max(receive).max(transmit);
        self.energy.unwrap_or([AMPLE_WATTS.max(1.5 * most) * time.end(); 2])
    }
}
