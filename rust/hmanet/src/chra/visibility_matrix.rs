//! The visibility matrix: the links that a head can see, and shortest paths over them.

use std::collections::BTreeMap;
use std::fmt;

use petgraph::algo::astar;
use petgraph::graphmap::UnGraphMap;

use crate::Addr;
use crate::parts::path::{MAX_NODES, Path};

/// The cost of a link. One that touches a head costs 1 more, which decides only between equal lengths.
const LINK_COST: usize = 2 * MAX_NODES;

/// What a head has been told of one node.
#[derive(Clone, Debug)]
pub struct Sighting {
    pub is_head: bool,
    pub neighbours: Vec<Addr>,
}

pub struct VisibilityMatrix {
    links: UnGraphMap<Addr, usize>,
    max_hops: usize,
}

impl VisibilityMatrix {
    /// The links in `sightings` that are `usable`, and that the other end does not contradict.
    pub fn new(
        sightings: &BTreeMap<Addr, Sighting>,
        usable: impl Fn(Addr, Addr) -> bool,
        max_hops: usize,
    ) -> Self {
        let mut links = UnGraphMap::new();
        for (&node, near) in sightings {
            for &other in &near.neighbours {
                let far = sightings.get(&other);
                if far.is_none_or(|far| far.neighbours.contains(&node)) && usable(node, other) {
                    let touches_head = near.is_head || far.is_some_and(|far| far.is_head);
                    links.add_edge(node, other, LINK_COST + usize::from(touches_head));
                }
            }
        }
        Self { links, max_hops }
    }

    pub fn remove(&mut self, node: Addr) {
        self.links.remove_node(node);
    }

    pub fn are_neighbours(&self, a: Addr, b: Addr) -> bool {
        self.links.contains_edge(a, b)
    }

    pub fn neighbours(&self, node: Addr) -> impl Iterator<Item = Addr> {
        self.links.neighbors(node)
    }

    /// A path with the fewest links, and of those the one with the fewest links that touch a head.
    pub fn shortest_path(&self, from: Addr, to: Addr) -> Option<Path> {
        if !self.links.contains_node(to) {
            return None;
        }
        // With no estimate, A* is Dijkstra's algorithm; unlike petgraph's, it returns the path.
        let (_, nodes) = astar(&self.links, from, |node| node == to, |(_, _, &cost)| cost, |_| 0)?;
        Path::new(nodes).filter(|path| path.hops() <= self.max_hops)
    }

    pub fn describe(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        let (nodes, links) = (self.links.node_count(), self.links.edge_count());
        writeln!(out, "Sight area: {nodes} nodes, {links} links")
    }
}
