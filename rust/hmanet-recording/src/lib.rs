//! Recordings: all that some nodes' engines were told during a run, and what they decided.
//!
//! A host runs each engine as a [`Guarded`] one, which a [`Recorder`] may watch. Engines are
//! deterministic, so a [`Replay`] of what a [`Reader`] finds in the file brings back every decision
//! and every table, with no simulator.

#![forbid(unsafe_code)]

mod convert;
pub mod format;
mod guarded;
mod reader;
mod recorder;
mod replay;
mod words;

pub use guarded::{FallibleRule, Guarded};
pub use reader::{Fault, Reader};
pub use recorder::Recorder;
pub use replay::{Difference, Replay};
pub use words::Seconds;
