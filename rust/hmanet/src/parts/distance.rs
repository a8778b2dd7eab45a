//! The feasibility condition that keeps distance vectors free of loops, even as distances grow.
//!
//! A node remembers the best distance that it has advertised. It may take a neighbour's route only
//! if that is of a later generation, or shorter than this. Such a neighbour cannot depend on it.

use crate::{Timestamp, wire_struct};

/// A hop count to a destination, with a timestamp that serves as its sequence number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Distance {
    /// When the route was generated, at the destination's end.
    pub generated: Timestamp,
    /// The links to it.
    pub hops: u8,
}
wire_struct!(Distance { generated, hops });

impl Distance {
    /// Whether this is newer than `other`, or as new and shorter. If `other` is the best that a node
    /// has told, it may take a route that a neighbour has at this distance.
    pub fn beats(self, other: Self) -> bool {
        self.generated.is_after(other.generated)
            || (self.generated == other.generated && self.hops < other.hops)
    }

    /// The better of the two.
    pub fn best(self, other: Self) -> Self {
        if self.beats(other) { self } else { other }
    }

    /// This distance with `links` more hops, unless the hop count overflows.
    pub fn plus(self, links: u8) -> Option<Self> {
        Some(Self { hops: self.hops.checked_add(links)?, ..self })
    }
}
