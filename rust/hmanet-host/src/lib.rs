//! What a host decides between its IP layer and an engine. Both simulators' modules and the C API
//! use this, so that they differ only in how they read their state and move packets.
//!
//! A [`Node`] sorts packets and hands the engine its own. [`frame`] puts a routing header on the
//! air, and [`losses`] says what a frame that the MAC has dropped, or a packet that the engine has,
//! means.

#![forbid(unsafe_code)]

pub mod frame;
mod hops;
pub mod losses;
mod node;
mod numbers;
pub mod prefix;
mod situation;
mod unrouted;

pub use node::{Interface, Node};
pub use numbers::{
    BLOCK_ACK_REQUEST_LIMIT, CONTROL_PORT, SHIM_PREFIX_SIZE, SHIM_PROTOCOL, STAGGER_MICROS,
};
pub use situation::{Arrival, Route, Situation, Target, Verdict};
pub use unrouted::LocalFate;
