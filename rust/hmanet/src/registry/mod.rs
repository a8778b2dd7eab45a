//! The list of protocols. Both simulators and the shared tests find a protocol here, by name.
//!
//! Another crate adds its own with [`register`]:
//!
//! ```
//! use hmanet::registry::{self, Entry};
//!
//! static MINE: Entry = Entry { name: "mine", ..hmanet::chra::BACKBONE };
//! registry::register(&MINE)?;
//! assert!(hmanet::Settings::new("mine").is_ok());
//! # Ok::<(), registry::RegisterError>(())
//! ```

mod admission;
mod ned;

use std::sync::{PoisonError, RwLock};

pub use self::admission::RegisterError;
pub use crate::entry::{Entry, Shape};

/// The protocols that come with hmanet. [`all`] has those of other crates too.
pub static PROTOCOLS: &[Entry] = &[
    crate::chra::CHRA,
    crate::chra::BACKBONE,
    crate::cbrp::CBRP,
    crate::bchp::BCHP,
    crate::htvr::HTVR,
    crate::str::STR,
    crate::atr::ATR,
];

/// The protocol inside a network for which the user names none.
pub const DEFAULT_LOCAL: &str = crate::chra::CHRA.name;

static ADDED: RwLock<Vec<&Entry>> = RwLock::new(Vec::new());

impl Entry {
    /// Whether it runs beside a local protocol, which [`Settings::local`](crate::Settings::local) names.
    pub fn joins_networks(&self) -> bool {
        self.name == crate::atr::ATR.name
    }
}

/// Every protocol: hmanet's, and then the [`added`] ones.
pub fn all() -> impl Iterator<Item = &'static Entry> + Clone {
    PROTOCOLS.iter().chain(added())
}

/// The protocols of other crates, in the order in which they were registered.
pub fn added() -> impl Iterator<Item = &'static Entry> + Clone {
    ADDED.read().unwrap_or_else(PoisonError::into_inner).clone().into_iter()
}

/// The protocol called `name`, in any letter case.
pub fn find(name: &str) -> Option<&'static Entry> {
    all().find(|entry| entry.name.eq_ignore_ascii_case(name.trim()))
}

/// Adds a protocol for the rest of the process. Adding the same `static` again does nothing.
pub fn register(entry: &'static Entry) -> Result<(), RegisterError> {
    let mut added = ADDED.write().unwrap_or_else(PoisonError::into_inner);
    if !added.iter().any(|&known| std::ptr::eq(known, entry)) {
        admission::check_name(entry.name, PROTOCOLS.iter().chain(added.iter().copied()))?;
        admission::check_declaration(entry)?;
        added.push(entry);
    }
    Ok(())
}

/// Whether a new protocol may be called `name`.
pub fn check_name(name: &str) -> Result<(), RegisterError> {
    admission::check_name(name, all())
}
