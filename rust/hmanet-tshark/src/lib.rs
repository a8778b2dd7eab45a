//! Runs `wireshark/hmanet.lua` in tshark, and holds what it shows against the engines' own parsers.
//!
//! This crate's tests make up their captures. Those with the simulators' captures are among each
//! simulator's tests, and call [`assert_decodes`].

#![forbid(unsafe_code)]

mod agreement;
mod debug;
mod dialects;
mod tshark;

pub use agreement::{Contents, assert_decodes, assert_shows};
pub use debug::snake_case;
pub use dialects::{DIALECTS, Dialect, Parser, dialects_of};
pub use tshark::{Field, Frame, dissect, dissector, tshark};

/// The UDP port of control messages.
pub const CONTROL_PORT: u16 = 7269;
/// The IP protocol of a packet with a routing header.
pub const SHIM_PROTOCOL: u8 = 253;
