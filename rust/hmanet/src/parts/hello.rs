//! The hello of a clustered network.

use super::clustering::{Clustered, Standing};
use super::neighbours::Mention;
use crate::{Addr, wire_struct};

/// A node's place in the clustering, and its links.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Hello {
    /// Its head: itself if it is one, and none while it is undecided.
    pub head: Option<Addr>,
    /// Its fitness to be a head.
    pub weight: u8,
    /// Its two-way neighbours, by the cluster that they are in.
    pub clusters: Vec<Group>,
    /// The nodes that it hears, over links not known to work both ways.
    pub heard: Vec<Addr>,
    /// The neighbours that it names as gateways.
    pub gateways: Vec<Relay>,
}
wire_struct!(Hello { head, weight, clusters, heard, gateways });

/// Some neighbours that have the same head.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    /// Their head. It is among `nodes` only if it is a neighbour too.
    pub head: Option<Addr>,
    /// The neighbours.
    pub nodes: Vec<Addr>,
}
wire_struct!(Group { head, nodes });

/// A gateway, and the nodes beyond it that each make a gateway pair with it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Relay {
    /// The gateway: a neighbour of the node that names it.
    pub gateway: Addr,
    /// Its partners: neighbours of the gateway.
    pub partners: Vec<Addr>,
}
wire_struct!(Relay { gateway, partners });

impl Relay {
    /// A gateway with no partner.
    pub fn alone(gateway: Addr) -> Self {
        Self { gateway, partners: Vec::new() }
    }
}

impl Hello {
    /// The sender's two-way neighbours.
    pub fn two_way(&self) -> impl Iterator<Item = Addr> {
        self.clusters.iter().flat_map(|group| group.nodes.iter().copied())
    }

    /// The head of `node`, if that is a two-way neighbour of the sender and has one.
    pub fn head_of(&self, node: Addr) -> Option<Addr> {
        self.clusters.iter().find(|group| group.nodes.contains(&node))?.head
    }

    /// What the sender says of its link to `node`.
    pub fn mention(&self, node: Addr) -> Mention {
        Mention::of(self.lists(node), self.heard.contains(&node))
    }

    /// Whether `other` says the same, but for the weight, which drifts.
    pub fn agrees_with(&self, other: &Self) -> bool {
        (self.head, &self.clusters, &self.heard, &self.gateways)
            == (other.head, &other.clusters, &other.heard, &other.gateways)
    }

    /// Whether the sender has a two-way link to `node`.
    pub fn lists(&self, node: Addr) -> bool {
        self.clusters.iter().any(|group| group.nodes.contains(&node))
    }

    /// How the sender names `node` as a gateway, if it does.
    pub fn names(&self, node: Addr) -> Option<&Relay> {
        self.gateways.iter().find(|relay| relay.gateway == node)
    }
}

impl Clustered for Hello {
    fn standing(&self, sender: Addr) -> Standing {
        Standing {
            head: self.head,
            depth: (self.head != Some(sender)).into(),
            weight: self.weight,
            serves: true,
        }
    }
}
