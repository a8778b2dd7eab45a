//! What an experiment is in any simulator: a scenario, the movement and traffic that one seed makes
//! of it, and the figures that come out. Both simulators link this, so they cannot differ in it.
//!
//! A file becomes a [`Draft`], which sweeps and flags may change. The draft becomes a checked
//! [`Study`], and with a seed a [`study::Realisation`]. During the run a [`study::Timetable`] tells
//! the simulator what to do when, and a [`Meter`] sums up what the simulator's own traces saw.
//!
//! [`Scenario`], [`Plan`] and [`Director`] are a simpler view of the same three, for scenarios with
//! one group of nodes on flat ground, 802.11b without fading, and traffic at a steady pace.

#![forbid(unsafe_code)]

mod flat;
mod ideal;
pub mod meter;
pub mod movement;
pub mod radio;
mod random;
mod refusal;
pub mod scenario;
pub mod study;
pub mod text;
mod topology;

pub use flat::{Cue, Director, Flow, Plan, Point};
pub use ideal::IdealRouter;
pub use meter::Meter;
pub use refusal::{Refusal, suggest};
pub use scenario::{Draft, Scenario};
pub use study::Study;
pub use topology::Position;

/// The environment variable that names a file in which a run keeps its simulated time, in nanoseconds.
pub const PULSE_VARIABLE: &str = "HMANET_PULSE";
/// What that file holds once the time is over.
pub const PULSE_ENDED: &str = "ended";

/// Seconds as nanoseconds.
pub fn nanos(seconds: f64) -> u64 {
    (seconds * 1e9).round() as u64
}
