//! What a host reads from its IP layer about one packet, and what it is told to do with it.

use hmanet::Addr;

/// How a packet has come to the node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrival {
    /// It starts here.
    Here,
    /// By an interface that the protocol runs on.
    Radio,
    /// By any other.
    Wire,
    /// The engine has forwarded it before, and the MAC has given up on it.
    Mac,
}

/// Whom its destination address means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// This node, under any of its addresses.
    ThisNode,
    /// It is a broadcast or a multicast.
    Many,
    /// One other host.
    Another,
}

/// The best match for its destination among IP's own routes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    /// There is none, or it says only that the destination is on one of the protocol's links.
    None,
    /// It leaves by an interface that the protocol does not run on.
    Wire {
        /// The length of its prefix.
        prefix: u8,
    },
    /// It leaves by one that the protocol runs on.
    Radio {
        /// The length of its prefix.
        prefix: u8,
        /// Its gateway, which may be many hops away.
        next_hop: Addr,
    },
    /// The sender has tied the packet to an interface that the protocol does not run on.
    Pinned,
}

/// All of that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Situation {
    /// How it has come.
    pub arrival: Arrival,
    /// Whom it is for.
    pub target: Target,
    /// Where IP would send it.
    pub route: Route,
    /// Its destination port, if it begins with a UDP header.
    pub port: Option<u16>,
    /// Whether it has the port or the IP protocol of the simulator's own protocol beside ATR.
    pub is_local_message: bool,
}

/// Whose a packet is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The engine's: give it to [`Node::give`](crate::Node::give).
    Engine,
    /// IP delivers it, or forwards it by its own routes.
    Ip,
    /// The simulator's own protocol's, which runs beside ATR.
    Local,
    /// That protocol's too, if the engine [allows it](hmanet::Engine::overhear).
    Overhear,
    /// It is a broadcast of another network, and this node does not hear it.
    Nobody,
    /// It is a copy of one that has left the network here, and is dropped as a loop.
    Copy,
}
