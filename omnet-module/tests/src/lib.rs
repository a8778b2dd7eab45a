//! What the tests of the OMNeT++ module share: networks of stock INET modules, and their results.

mod bench;
mod run;

pub use bench::{
    Bench, FAR_AWAY, SETTLED, SPACING, for_each_border, for_each_protocol,
    for_each_protocol_and_border,
};
pub use run::{Run, inet_root, module_root};
