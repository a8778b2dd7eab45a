//! CBRP's messages, which BCHP sends too.

use crate::parts::clustering::{Clustered, Standing};
use crate::parts::neighbours::Mention;
use crate::parts::path::Path;
use crate::parts::retries::RequestId;
use crate::{Addr, wire_messages, wire_struct};

wire_messages! {
    /// A control message of CBRP.
    Message {
        /// Broadcast by every node.
        Hello(Hello) = 1, "HELLO";
        /// From head to head, over the gateways that it names.
        Request(Request) = 2, "RREQ";
        /// Back along the way that the request came.
        Reply(Reply) = 3, "RREP";
        /// Back along a route that a packet has shortened or repaired, from its last relay.
        Improved(Path) = 4, "RREP";
        /// Back along a route, from the node before a break.
        Error(RouteError) = 5, "RERR";
    }
}

/// A node's place in the clustering, and its neighbour and adjacent-cluster tables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hello {
    /// Its head, which may be itself, and how far that is. None while it is undecided.
    pub cluster: Option<Way>,
    /// Its two-way neighbours.
    pub two_way: Vec<Addr>,
    /// The nodes that it hears, over links not known to work both ways.
    pub heard: Vec<Addr>,
    /// The heads of other clusters to which it has a way.
    pub adjacent: Vec<Way>,
    /// What BCHP adds.
    pub extension: Option<Extension>,
}
wire_struct!(Hello { cluster, two_way, heard, adjacent, extension });

/// A head, and its distance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Way {
    /// The head.
    pub head: Addr,
    /// The links to it.
    pub hops: u8,
}
wire_struct!(Way { head, hops });

/// BCHP's part of a hello.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extension {
    /// The sender's fitness to be a head.
    pub metric: u8,
    /// Whether it refuses to relay and to lead.
    pub selfish: bool,
    /// The backup head of its cluster.
    pub backup: Option<Addr>,
}
wire_struct!(Extension { metric, selfish, backup });

impl Hello {
    /// The sender's head.
    pub fn head(&self) -> Option<Addr> {
        self.cluster.map(|way| way.head)
    }

    /// Whether the sender relays for others.
    pub fn serves(&self) -> bool {
        self.extension.is_none_or(|extension| !extension.selfish)
    }

    /// What the sender says of its link to `node`.
    pub fn mention(&self, node: Addr) -> Mention {
        Mention::of(self.two_way.contains(&node), self.heard.contains(&node))
    }
}

impl Clustered for Hello {
    fn standing(&self, _: Addr) -> Standing {
        Standing {
            head: self.head(),
            depth: self.cluster.map_or(0, |way| way.hops),
            weight: self.extension.map_or(0, |extension| extension.metric),
            serves: self.serves(),
        }
    }
}

/// A route request.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Request {
    /// Which request it is.
    pub id: RequestId,
    /// The node sought.
    pub destination: Addr,
    /// The nodes between the requester and whoever hears this, in order.
    pub passed: Vec<Addr>,
    /// The last head that sent it, and the heads that it was sent to from there.
    pub told: Vec<Addr>,
    /// Who must pass it on, and to whom.
    pub errands: Vec<Errand>,
}
wire_struct!(Request { id, destination, passed, told, errands });

/// A gateway, and the targets towards which it must forward a request.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Errand {
    /// A neighbour of the sender.
    pub gateway: Addr,
    /// Heads, or the destination.
    pub targets: Vec<Addr>,
}
wire_struct!(Errand { gateway, targets });

/// A route reply.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reply {
    /// The way that the request came, from the requester to the sender of this.
    pub back: Path,
    /// The route so far: from the destination to the sender, with shortcuts taken.
    pub found: Vec<Addr>,
}
wire_struct!(Reply { back, found });

/// A route error, which reports a broken link.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RouteError {
    /// The route up to the break. Its last link is the broken one.
    pub broken: Path,
}
wire_struct!(RouteError { broken });

/// The header of a data packet. Its addresses are relative to the packet's source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceRoute {
    /// What relays have done to it.
    pub change: Change,
    /// From the node that chose it to the destination.
    pub path: Path,
}
wire_struct!(SourceRoute { change, path });

/// What has become of a source route on its way. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    /// Nothing.
    None,
    /// A relay has left nodes out.
    Shortened,
    /// A relay has gone round a break.
    Repaired,
}
crate::wire_enum!(Change { None, Shortened, Repaired });
