//! What a protocol declares of itself.

use crate::params::{Param, pascal_case};
use crate::{Context, Protocol, Settings};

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

    /// Its name as an ns-3 type or a NED module: `Chra`.
    pub fn type_name(&self) -> String {
        pascal_case(self.name)
    }
}
