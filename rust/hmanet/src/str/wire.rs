//! STR's messages.

use crate::parts::distance::Distance;
use crate::parts::neighbours::Mention;
use crate::parts::retries::RequestId;
use crate::{Addr, wire_enum, wire_messages, wire_struct};

wire_messages! {
    /// A control message of STR.
    Message {
        /// The Subarea Tree Establishing Message, broadcast by roots and tree nodes.
        Stem(Beacon) = 1, "STEM";
        /// The beacon of a node that takes no children.
        Hello(Beacon) = 2, "HELLO";
        /// The root auto-discovering request, flooded.
        Radrq(Radrq) = 3, "RADRQ";
        /// The Tree Node Updating Message, to the father: all the nodes below the sender.
        Tnum(Vec<Addr>) = 4, "TNUM";
        /// The Tree Node Releasing Message, broadcast to the children.
        Tnrm(()) = 5, "TNRM";
        /// The Routing Inquiry Message, from root to root.
        Rim(Inquiry) = 6, "RIM";
        /// The Routing Reply Message: the destination is in the sender's subarea.
        Rrm(Inquiry) = 7, "RRM";
        /// A negative reply, from a root that was sent data for a node outside its subarea.
        Miss(Inquiry) = 8, "RRM";
    }
}

/// What a node is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// None of the others yet.
    Initial,
    /// In a subarea tree.
    Tree,
    /// On a route between roots.
    Interconnect,
    /// A root that was set by hand or meets the rule.
    Root,
    /// A root for as long as one is needed there.
    StandIn,
}
wire_enum!(Kind { Initial, Tree, Interconnect, Root, StandIn });

impl Kind {
    /// Whether it is either kind of root.
    pub fn is_root(self) -> bool {
        matches!(self, Self::Root | Self::StandIn)
    }

    /// Whether it may be a father.
    pub fn takes_children(self) -> bool {
        self.is_root() || self == Self::Tree
    }
}

/// What every node says once a hello period.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Beacon {
    /// What it is.
    pub kind: Kind,
    /// For a tree node, the nodes from its root to its father. Their number is its depth.
    pub ancestors: Vec<Addr>,
    /// The number of nodes below it.
    pub offspring: u16,
    /// Its father or, for an interconnect node, its next hop to the nearest root.
    /// For an initial node, the interconnect node that it asks to become a root.
    pub up: Option<Addr>,
    /// The checksum of the nodes below it, by which `up` can tell that a TNUM was lost.
    pub checksum: u16,
    /// The neighbours from which it has missed a TNUM.
    pub missed: Vec<Addr>,
    /// Whether it could join another root's tree.
    pub has_spare: bool,
    /// Its two-way neighbours.
    pub two_way: Vec<Addr>,
    /// The nodes that it hears, over links not known to work both ways.
    pub heard: Vec<Addr>,
    /// Its routes to the roots.
    pub routes: Vec<RootRoute>,
}
wire_struct!(Beacon {
    kind,
    ancestors,
    offspring,
    up,
    checksum,
    missed,
    has_spare,
    two_way,
    heard,
    routes
});

impl Beacon {
    /// What the sender says of its link to `node`.
    pub fn mention(&self, node: Addr) -> Mention {
        Mention::of(self.two_way.contains(&node), self.heard.contains(&node))
    }

    /// The root of the tree of `sender`, who sent this, if it takes children.
    pub fn root(&self, sender: Addr) -> Option<Addr> {
        self.kind.takes_children().then(|| self.ancestors.first().copied().unwrap_or(sender))
    }
}

/// A node's route to one root.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RootRoute {
    /// The root.
    pub root: Addr,
    /// How far it is.
    pub distance: Distance,
    /// The next hop, if the route carries traffic between roots. That makes it an interconnect node.
    pub via: Option<Addr>,
}
wire_struct!(RootRoute { root, distance, via });

/// What a rule for roots looks at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// The address is a multiple of the threshold.
    Id,
    /// There are at least so many two-way neighbours.
    Neighbours,
    /// At least so many percent of the battery are left.
    Energy,
    /// At least so many percent of the links have lasted.
    Stability,
    /// The user's own rule gives at least so many percent. With a threshold of 0 no node meets it.
    Manual,
}
wire_enum!(Measure { Id, Neighbours, Energy, Stability, Manual });

/// The condition for becoming a root.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rule {
    /// What it looks at.
    pub measure: Measure,
    /// What it compares that with.
    pub threshold: u16,
}
wire_struct!(Rule { measure, threshold });

/// A call for roots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Radrq {
    /// Which call it is.
    pub id: RequestId,
    /// Who is to answer.
    pub rule: Rule,
}
wire_struct!(Radrq { id, rule });

/// The fields of a RIM and of a RRM.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Inquiry {
    /// The two roots.
    pub between: Between,
    /// The data's destination.
    pub destination: Addr,
    /// The links that it may yet cross.
    pub hops_left: u8,
}
wire_struct!(Inquiry { between, destination, hops_left });

/// Two roots. It is also the header of data on its way from one to the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Between {
    /// The sender.
    pub from: Addr,
    /// The receiver.
    pub to: Addr,
}
wire_struct!(Between { from, to });
