//! ATR's messages and data headers. `docs/atr.md` lays them out.

use crate::parts::distance::Distance;
use crate::{Addr, Flow, Subnet, wire_messages, wire_struct};

/// Which protocol, or part of ATR, a message on the control port belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    /// A protocol of hmanet's other than ATR.
    Other,
    /// ATR's clustering, with the choice of gateways and their connection status.
    Clustering,
    /// ATR's converted requests, replies, errors and tables.
    Routing,
}

impl Owner {
    /// The owner of a message with this first byte.
    pub fn of(message_type: u8) -> Self {
        match message_type {
            0..128 => Self::Other,
            128..144 => Self::Clustering,
            _ => Self::Routing,
        }
    }
}

wire_messages! {
    /// A control message.
    Message {
        /// To all neighbours, of any network.
        Mep(Mep) = 128, "MEP";
        /// To the parent.
        Map(Map) = 129, "MAP";
        /// From a head to a member.
        Rngp(Rngp) = 130, "RNgP";
        /// From a head to the head of a neighbouring cluster.
        Nnip(Nnip) = 131, "NNIP";
        /// This and the rest go from a gateway to one of another network.
        Request(Request) = 144, "ATR-RREQ";
        /// The answer to a request.
        Reply(Reply) = 145, "ATR-RREP";
        /// This destination cannot be reached through the sender.
        Error(Addr) = 146, "ATR-RERR";
        /// Some or all of a proactive protocol's table.
        Table(Vec<Reach>) = 147, "ATR-TABLE";
    }
}

/// A Member Packet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mep {
    /// The prefix length of the sender's network.
    pub prefix: u8,
    /// Whether that network's protocol keeps a table of all its nodes.
    pub proactive: bool,
    /// The sender's cluster. An orphan has none.
    pub cluster: Option<Cluster>,
    /// The networks for which the sender is the gateway.
    pub gateway_for: Vec<Subnet>,
    /// Its two-way neighbours.
    pub two_way: Vec<Addr>,
    /// The nodes that it only hears.
    pub heard: Vec<Addr>,
}
wire_struct!(Mep { prefix, proactive, cluster, gateway_for, two_way, heard });

/// What a head says in one round, as a member passes it on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cluster {
    /// The head, whose address is the cluster's id.
    pub head: Addr,
    /// When the head began the round, and how far it is.
    pub distance: Distance,
    /// The nodes in the cluster.
    pub size: u16,
    /// The best way to each other network.
    pub exits: Vec<Exit>,
    /// A merge or a division.
    pub order: Option<Order>,
}
wire_struct!(Cluster { head, distance, size, exits, order });

/// A way to another network.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Exit {
    /// Where it leads.
    pub network: Subnet,
    /// The networks in between.
    pub through: Vec<Subnet>,
    /// The gateway at which it begins.
    pub gateway: Addr,
}
wire_struct!(Exit { network, through, gateway });

/// Sends members to another cluster.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Order {
    /// The head of that cluster. In a division it is one of the members.
    pub head: Addr,
    /// Who goes. In a merge everyone does, and this is empty.
    pub members: Vec<Addr>,
}
wire_struct!(Order { head, members });

/// A Member Acknowledgment Packet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Map {
    /// The head that it is for.
    pub head: Addr,
    /// The sender's own record, and those that it has from its children.
    pub records: Vec<Record>,
}
wire_struct!(Map { head, records });

/// What one member tells its head.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    /// The member.
    pub node: Addr,
    /// Its parent in the tree.
    pub parent: Addr,
    /// The other clusters of its network that it hears.
    pub clusters: Vec<Adjacent>,
    /// The other networks that it hears.
    pub borders: Vec<Border>,
}
wire_struct!(Record { node, parent, clusters, borders });

/// A neighbouring cluster.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Adjacent {
    /// Its head.
    pub head: Addr,
    /// The number of its nodes.
    pub size: u16,
    /// The neighbour that is nearest to that head.
    pub via: Addr,
}
wire_struct!(Adjacent { head, size, via });

/// A neighbouring network, as one node sees it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Border {
    /// The network.
    pub network: Subnet,
    /// The number of the node's neighbours in it.
    pub neighbours: u8,
    /// Whether the node is the gateway for it.
    pub serving: bool,
    /// What the node reaches, or would as a gateway. Empty if it hears no gateway of that network.
    pub exits: Vec<Exit>,
}
wire_struct!(Border { network, neighbours, serving, exits });

/// A Recommendation for Network Gateway node Packet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rngp {
    /// The nodes that it has yet to pass after the receiver. The last is the member meant.
    pub route: Vec<Addr>,
    /// All the networks for which that member is now the gateway. An empty list ends that role.
    pub networks: Vec<Subnet>,
}
wire_struct!(Rngp { route, networks });

/// A Neighbor Network Information Packet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Nnip {
    /// The nodes that it has yet to pass after the receiver. From the last on it climbs the tree.
    pub route: Vec<Addr>,
    /// The head that sent it.
    pub head: Addr,
    /// The links that it has crossed.
    pub hops: u8,
    /// That head's best way to each network.
    pub statuses: Vec<Status>,
}
wire_struct!(Nnip { route, head, hops, statuses });

/// A cluster's connection status for one network.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Status {
    /// The way there.
    pub exit: Exit,
    /// The links to the head that has the gateway.
    pub hops: u8,
    /// The heads on the way, the nearest first. Empty if the gateway is the cluster's own.
    pub heads: Vec<Addr>,
}
wire_struct!(Status { exit, hops, heads });

/// A route request in ATR's format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Request {
    /// The node that asks, and the one sought.
    pub flow: Flow,
    /// The originator's request id. Gateways keep it, so that their floods count as duplicates of one.
    pub id: u32,
    /// The hops from the originator to the sender.
    pub hops: u8,
}
wire_struct!(Request { flow, id, hops });

/// A route reply in ATR's format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reply {
    /// As in the request.
    pub flow: Flow,
    /// The links from the sender to the destination.
    pub hops: u8,
}
wire_struct!(Reply { flow, hops });

/// One line of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reach {
    /// A node of the sender's network.
    pub node: Addr,
    /// The links to it.
    pub hops: u8,
}
wire_struct!(Reach { node, hops });

wire_messages! {
    /// A header on a data packet between networks. The base of its addresses is the IP source.
    Header {
        /// The packet crosses a bridge from this gateway.
        Across(Addr) = 1, "across";
        /// It goes round a broken bridge, by way of the heads.
        Detour(Detour) = 2, "detour";
        /// One of hmanet's protocols takes it through a network.
        Leg(Leg) = 3, "leg";
    }
}

/// The way round a broken bridge.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Detour {
    /// The nodes that it has yet to reach, the receiver first. With none it climbs the tree.
    pub route: Vec<Addr>,
    /// The last gateway that could not take it across.
    pub failed: Addr,
    /// The heads that have sent it on.
    pub heads: Vec<Addr>,
}
wire_struct!(Detour { route, failed, heads });

/// A packet's way through one network.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Leg {
    /// Where it begins and ends. The local protocol takes these for the packet's addresses.
    pub ends: Flow,
    /// The local protocol's own header.
    pub inner: Vec<u8>,
}
wire_struct!(Leg { ends, inner });
