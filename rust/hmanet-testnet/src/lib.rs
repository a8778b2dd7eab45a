//! Engines on an in-memory graph, to test them and time them. [`shared`] has the tests that every
//! protocol must pass.
//!
//! A frame takes a millisecond and arrives if its link exists. A [`Radio`] adds losses, but nothing
//! collides, so nothing measured here says how much a protocol delivers.
//!
//! ```
//! use hmanet_testnet::{Fate, Net, graphs};
//!
//! let mut net = Net::new(&hmanet::Settings::new("chra")?, 4, &graphs::line(4), 1);
//! let packet = net.send(0, 3);
//! net.run(10.0);
//! assert_eq!(net.journey(packet).fate, Some(Fate::Delivered));
//! assert_eq!(net.journey(packet).nodes, [0, 1, 2, 3]);
//! # Ok::<(), hmanet::SettingsError>(())
//! ```

#![forbid(unsafe_code)]

mod chaos;
mod faults;
mod generated;
pub mod graphs;
mod net;
pub mod networks;
mod radio;
mod record;
pub mod shared;
mod variants;

pub use chaos::Chaos;
pub use faults::Faults;
pub use generated::{assert_table_up_to_date, assert_up_to_date};
pub use net::{Net, Node, address, node_at};
pub use radio::Radio;
pub use record::{Fate, Frame, Journey};
pub use variants::{all_variants, variants, variants_from};
