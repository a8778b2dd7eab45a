//! Hierarchical ad hoc routing engines. They do no I/O and read no clock, so that one engine runs
//! unchanged in every simulator.
//!
//! A host owns one [`Engine`] for each node and repeats three steps: give it an [`Input`] with the
//! time, carry out every [`Output`], and arrange to wake it at its deadline.
//!
//! ```
//! use hmanet::{Addr, Engine, Input, Instant, Output, Settings};
//!
//! let mut settings = Settings::new("chra")?;
//! settings.set_text("hello_interval", "500ms")?;
//! let mut engine = Engine::new(settings, 1);
//! engine.handle(Instant::ZERO, Input::Start(Addr::new(10, 0, 0, 1)));
//!
//! let mut sent = Vec::new();
//! while sent.is_empty() {
//!     let now = engine.deadline().expect("a running engine has a deadline");
//!     engine.handle(now, Input::Timer);
//!     while let Some(output) = engine.poll() {
//!         if let Output::Send { kind, .. } = output {
//!             sent.push(kind);
//!         }
//!     }
//! }
//! assert_eq!(sent, ["HELLO"]);
//! # Ok::<(), hmanet::SettingsError>(())
//! ```
//!
//! A protocol is a folder, such as [`chra`], that implements [`Protocol`] from the shared
//! [`parts`] and has a line in the [`registry`]. Another crate can add to that.

#![forbid(unsafe_code)]

mod addr;
pub mod atr;
pub mod bchp;
pub mod cbrp;
pub mod chra;
mod contract;
mod engine;
mod entry;
pub mod htvr;
mod local_protocol;
pub mod params;
pub mod parts;
mod prerequisites;
mod protocol;
pub mod registry;
mod settings;
pub mod str;
mod time;
pub mod wire;

pub use addr::{Addr, Subnet};
pub use contract::{
    Custody, Discovery, DropReason, Flow, Handle, Input, LocalRoute, MAX_HEADER, Observation,
    Output, Packet, READING_INTERVAL, ROUTES_INTERVAL, Readings, Repair, Report, Role,
};
pub use engine::Engine;
pub use local_protocol::LocalProtocol;
pub use protocol::{Context, Protocol, Structure};
pub use settings::{Profile, Settings, SettingsError};
pub use time::{Instant, Timestamp};
