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
pub use hmanet_host::{CONTROL_PORT, SHIM_PROTOCOL};
pub use tshark::{Field, Frame, dissect, dissector, tshark};
