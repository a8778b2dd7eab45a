//! hmanet's engines as a static library.
//!
//! [`bridge`] is what the C++ host uses, and [`c_api`] serves every other language. Both work on
//! the same guarded engine, so that no panic leaves Rust. [`experiment`] gives both simulators
//! the same scenarios and the same meter.

pub mod bridge;
pub mod c_api;
mod catalogue;
pub mod experiment;
mod host;
pub mod logging;
mod ns3;
mod pulse;
mod rules;
