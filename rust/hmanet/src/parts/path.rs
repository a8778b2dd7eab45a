//! A path: the nodes from one end of a route to the other.

use std::fmt;
use std::ops::Deref;

use crate::Addr;
use crate::params::{Kind, Param};
use crate::wire::{Format, Malformed, Reader, Wire, Writer};

/// How long a route is kept.
pub const ROUTE_LIFETIME: Param = Param::new(
    "route_lifetime",
    Kind::Seconds,
    5.0,
    (0.1, 600.0),
    "Time for which a route outlasts the last packet that used it.",
);

/// The most nodes in a path. So many fit a data header, whatever their addresses.
pub const MAX_NODES: usize = 48;

/// From two to [`MAX_NODES`] nodes, none of them twice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path(Vec<Addr>);

impl Path {
    /// `nodes` as a path, if they are one.
    pub fn new(nodes: Vec<Addr>) -> Option<Self> {
        let repeats = || (1..nodes.len()).any(|i| nodes[..i].contains(&nodes[i]));
        ((2..=MAX_NODES).contains(&nodes.len()) && !repeats()).then_some(Self(nodes))
    }

    /// The first node.
    pub fn start(&self) -> Addr {
        self.0[0]
    }

    /// The last node.
    pub fn end(&self) -> Addr {
        self.0[self.0.len() - 1]
    }

    /// The number of links.
    pub fn hops(&self) -> usize {
        self.0.len() - 1
    }

    /// The node that follows `node`.
    pub fn after(&self, node: Addr) -> Option<Addr> {
        self.0.get(self.position(node)? + 1).copied()
    }

    /// The node that comes before `node`.
    pub fn before(&self, node: Addr) -> Option<Addr> {
        self.0.get(self.position(node)?.checked_sub(1)?).copied()
    }

    /// The part from `node` to the end.
    pub fn onward_from(&self, node: Addr) -> Option<Self> {
        Self::new(self.0[self.position(node)?..].to_vec())
    }

    /// The same nodes, from the end to the start.
    pub fn reversed(&self) -> Self {
        Self(self.0.iter().rev().copied().collect())
    }

    /// This path up to the first of its nodes that `tail` visits, and `tail` from there on.
    pub fn joined_to(&self, tail: &Self) -> Option<Self> {
        let (here, there) =
            self.iter().enumerate().find_map(|(i, &node)| Some((i, tail.position(node)?)))?;
        Self::new([&self[..here], &tail[there..]].concat())
    }

    /// The place of `node` in it.
    pub fn position(&self, node: Addr) -> Option<usize> {
        self.0.iter().position(|&other| other == node)
    }
}

impl Deref for Path {
    type Target = [Addr];

    fn deref(&self) -> &[Addr] {
        &self.0
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.start())?;
        self[1..].iter().try_for_each(|node| write!(f, " > {node}"))
    }
}

impl Wire for Path {
    fn format() -> Format {
        Format::Path(MAX_NODES)
    }

    fn write(&self, w: &mut Writer) {
        w.put(&self.0);
    }

    fn read(r: &mut Reader<'_>) -> Result<Self, Malformed> {
        Self::new(r.get()?).ok_or(Malformed::Field("path"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn path(nodes: &[u32]) -> Option<Path> {
        Path::new(nodes.iter().copied().map(Addr).collect())
    }

    #[test]
    fn a_path_has_two_ends_and_no_cycle() {
        assert_eq!(path(&[1]), None);
        assert_eq!(path(&[1, 2, 1]), None);
    }

    #[test]
    fn joining_cuts_off_a_detour_that_turns_back() {
        let old = path(&[1, 2, 3, 4, 5]).unwrap();
        assert_eq!(old.joined_to(&path(&[3, 7, 5]).unwrap()), path(&[1, 2, 3, 7, 5]));
        assert_eq!(old.joined_to(&path(&[3, 2, 8, 5]).unwrap()), path(&[1, 2, 8, 5]));
    }

    #[test]
    fn the_longest_path_fits_a_data_header() {
        let far_apart: Vec<u32> = (0..MAX_NODES as u32).map(|i| (i << 31) + i).collect();
        assert!(path(&far_apart).unwrap().to_bytes(Addr(1 << 30)).len() <= crate::MAX_HEADER);
    }
}
