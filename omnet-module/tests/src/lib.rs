//! What the tests of the OMNeT++ module share: networks of stock INET modules, and their results.

mod bench;
mod run;

pub use bench::{
    Bench, FAR_AWAY, SETTLED, SPACING, address_of, for_each_border, for_each_protocol,
    for_each_protocol_and_border, for_each_protocol_and_own_border, is_beside, top_module,
};
pub use run::{Run, inet_root, module_root};
