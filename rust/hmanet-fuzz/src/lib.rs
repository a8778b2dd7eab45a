//! What the fuzzers do with their bytes. Each function panics if it finds a fault, and returns how
//! much of its input was taken as valid.

#![forbid(unsafe_code)]

mod engines;
mod files;
mod messages;

pub use engines::engines;
pub use files::files;
pub use messages::messages;
