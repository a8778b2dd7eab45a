//! What an experiment is in any simulator: a scenario, the movement and traffic that one seed makes
//! of it, and the figures that come out. Both simulators link this, so they cannot differ in it.
//!
//! A file becomes a [`Draft`], which sweeps and flags may change. The draft becomes a checked
//! [`Scenario`], and with a seed a [`Plan`]. During the run a [`Director`] tells the simulator what
//! to do when, and a [`Meter`] sums up what the simulator's own traces saw.

#![forbid(unsafe_code)]

mod director;
pub mod meter;
pub mod movement;
mod plan;
mod refusal;
pub mod scenario;
pub mod text;
mod topology;
mod traffic;

pub use director::{Cue, Director, nanos};
pub use meter::Meter;
pub use plan::Plan;
pub use refusal::{Refusal, suggest};
pub use scenario::{Draft, Scenario};
pub use topology::Point;
pub use traffic::Flow;
