//! The list of protocols. Both simulators and the shared tests find a protocol here, by name.

use crate::params::{Param, pascal_case};
use crate::{Context, Protocol, Settings};

/// Every protocol.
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

/// What the registry knows of a protocol.
#[derive(Debug)]
pub struct Entry {
    /// The name that users write, in lower case.
    pub name: &'static str,
    /// What it is, in one line.
    pub summary: &'static str,
    /// The structure that it builds.
    pub shape: Shape,
    /// Its parameters: one group for each part that it is made of.
    pub groups: &'static [&'static [Param]],
    /// Makes the protocol for a node that has just started.
    pub start: fn(&Settings, &mut Context) -> Box<dyn Protocol>,
}

/// What a protocol promises of a network that has settled. The shared tests hold it to that.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// The most links between a node and its head. Without this, nodes report no roles.
    pub radius: Option<usize>,
    /// Whether no two heads are neighbours.
    pub heads_apart: bool,
    /// Whether the heads, gateways and backups are connected among themselves.
    pub backbone: bool,
    /// Whether data goes by way of a head even where that means passing a node twice.
    pub doubles_back: bool,
}

impl Shape {
    /// No clusters.
    pub const FLAT: Self =
        Self { radius: None, heads_apart: false, backbone: false, doubles_back: false };
    /// What a [`Hierarchy`](crate::parts::hierarchy::Hierarchy) builds.
    pub const CLUSTERS: Self =
        Self { radius: Some(1), heads_apart: true, backbone: true, doubles_back: false };
}

impl Entry {
    /// Its parameters, in the order of their declaration.
    pub fn params(&self) -> impl Iterator<Item = &'static Param> + use<> {
        self.groups.iter().copied().flatten()
    }

    /// Whether it runs beside a local protocol, which [`Settings::local`] names.
    pub fn joins_networks(&self) -> bool {
        self.name == crate::atr::ATR.name
    }

    /// Its name as an ns-3 type or a NED module: `Chra`.
    pub fn type_name(&self) -> String {
        pascal_case(self.name)
    }
}

/// The protocol called `name`, in any letter case.
pub fn find(name: &str) -> Option<&'static Entry> {
    PROTOCOLS.iter().find(|entry| entry.name.eq_ignore_ascii_case(name.trim()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_declaration_is_complete_and_consistent() {
        for entry in PROTOCOLS {
            for param in entry.params() {
                assert!(param.allows(param.paper) && param.allows(param.tuned), "{param:?}");
                assert!(param.help.ends_with('.'), "{param:?}");
                assert_eq!(entry.params().filter(|other| other.is_called(param.name)).count(), 1);
            }
        }
    }
}
