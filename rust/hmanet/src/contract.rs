//! What passes between an engine and its host.

use std::time::Duration;

use crate::{Addr, Settings};

/// The most bytes that an engine may put in front of a data packet.
pub const MAX_HEADER: usize = 255;

/// A host gives [`Input::Readings`] before a timer, at most so often. Asking a simulator for energy
/// makes it do work, and batteries change slowly.
pub const READING_INTERVAL: Duration = Duration::from_millis(500);
/// A host gives [`Input::LocalRoutes`] before another input, at most so often.
pub const ROUTES_INTERVAL: Duration = Duration::from_millis(50);

/// The host's name for a packet that it holds while the engine decides.
pub type Handle = u64;

/// The two ends of a data packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Flow {
    /// The IP source address.
    pub source: Addr,
    /// The IP destination address.
    pub destination: Addr,
}

/// A data packet that needs a decision. Its payload stays with the host.
///
/// It cannot be cloned, and every decision consumes it, so no handle is decided twice.
#[derive(Debug, PartialEq, Eq)]
#[must_use]
pub struct Packet {
    /// The host's name for it.
    pub handle: Handle,
    /// Where it comes from and goes to.
    pub flow: Flow,
    /// Whether it starts at this node. If not, a neighbour handed it on.
    pub local: bool,
    /// The IP time to live, as it arrived.
    pub ttl: u8,
    /// The IP protocol number of its payload.
    pub protocol: u8,
    /// The IP identification field.
    pub identification: u16,
    /// The IP fragment offset, in bytes.
    pub fragment_offset: u16,
}

/// The IP fields that tell a packet from others on its way.
pub(crate) type Identity = (Flow, u8, u16, u16);

impl Packet {
    pub(crate) fn identity(&self) -> Identity {
        (self.flow, self.protocol, self.identification, self.fragment_offset)
    }
}

/// What a node measures about itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Readings {
    /// The share of its battery that is left, from 0 to 1. A node without one reads 1.
    pub energy: f64,
    /// Its speed in metres per second.
    pub speed: f64,
}

impl Default for Readings {
    fn default() -> Self {
        Self { energy: 1.0, speed: 0.0 }
    }
}

/// A line of the table of a simulator's own protocol, which runs beside ATR.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LocalRoute {
    /// Where it leads.
    pub destination: Addr,
    /// Its first hop.
    pub next_hop: Addr,
    /// Its hop count.
    pub hops: u8,
}

/// One event for an engine.
#[derive(Debug)]
pub enum Input<'a> {
    /// Begin under this address, with empty tables. A running engine is stopped first.
    Start(Addr),
    /// Drop every held packet, cancel every delayed send, and forget everything.
    Stop,
    /// A control message arrived.
    Control {
        /// The neighbour that sent it.
        from: Addr,
        /// Its UDP payload.
        bytes: &'a [u8],
    },
    /// A data packet needs a decision.
    Data {
        /// The packet.
        packet: Packet,
        /// What the previous hop's engine put in front of it. Often empty.
        header: &'a [u8],
    },
    /// The MAC gave up on a packet that this engine forwarded, and the host still has it. It follows
    /// any [`Input::LinkFailure`], and comes only if [`Engine::resends`](crate::Engine::resends).
    Returned {
        /// The packet, as it first came, under a new handle.
        packet: Packet,
        /// What this engine put in front of it.
        header: &'a [u8],
    },
    /// The deadline has come.
    Timer,
    /// The MAC gave up on a frame to this neighbour.
    LinkFailure(Addr),
    /// The MAC has sent a frame to a neighbour.
    LinkRate {
        /// The neighbour.
        neighbour: Addr,
        /// The rate that it chose.
        bits_per_second: f64,
    },
    /// New readings of the node's own state.
    Readings(Readings),
    /// The prefix length of the node's subnet, from the next start on. Without this it is 16.
    Prefix(u8),
    /// The whole table of the simulator's own protocol, if that is proactive.
    LocalRoutes(&'a [LocalRoute]),
    /// New settings. A running engine restarts, unless only live parameters have changed.
    Configure(&'a Settings),
}

/// What a node's radio and MAC have noticed. A host gives those that it has, with
/// [`Engine::observe`](crate::Engine::observe).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Observation {
    /// A broadcast, an ACK or a unicast for this node has arrived. This comes before the input that
    /// the frame leads to, and at the same time.
    Frame {
        /// The neighbour that sent it.
        from: Addr,
        /// Its strength in dBm.
        signal: Option<f64>,
        /// Its ratio to the noise in dB.
        snr: Option<f64>,
        /// Whether it is a unicast, and so came at the data rate. An ACK does not count as one.
        unicast: bool,
    },
    /// The MAC is done with a unicast frame. This comes before any [`Input::LinkFailure`].
    Unicast {
        /// The neighbour.
        to: Addr,
        /// Whether an ACK came.
        acked: bool,
        /// The attempts after the first.
        retries: u8,
    },
    /// The number of frames that are now in the MAC's queue.
    Queue(u32),
    /// Where the node is and how it moves, which only a [rule](crate::parts::rules) sees. A host gives
    /// it with the readings, if [`Engine::wants_motion`](crate::Engine::wants_motion).
    Motion {
        /// In metres.
        position: [f64; 3],
        /// In metres a second.
        velocity: [f64; 3],
    },
}

/// One thing for the host to do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Output {
    /// Send a control message over one link.
    Send {
        /// A neighbour, or `None` to broadcast.
        to: Option<Addr>,
        /// The message's name, for traces.
        kind: &'static str,
        /// The UDP payload.
        bytes: Vec<u8>,
    },
    /// Send a message over one link as if the simulator's own protocol, beside ATR, had made it.
    SendLocal {
        /// A neighbour, or `None` to broadcast.
        to: Option<Addr>,
        /// The IP time to live.
        ttl: u8,
        /// The message's name, for traces.
        kind: &'static str,
        /// The message, in that protocol's format.
        bytes: Vec<u8>,
    },
    /// Send a held packet to a neighbour.
    Forward {
        /// The packet.
        handle: Handle,
        /// The neighbour.
        next_hop: Addr,
        /// Bytes to put in front of the payload. Always empty on the last hop.
        header: Vec<u8>,
    },
    /// Hand a held packet to this node's transport layer.
    Deliver(Handle),
    /// Discard a held packet.
    Drop(Handle, DropReason),
    /// Tell the user's traces.
    Report(Report),
}

/// Something that happened in an engine, for traces and statistics.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Report {
    /// The node's role, or the head it belongs to, has changed.
    Role {
        /// The new role.
        role: Role,
        /// The head of its cluster, which may be the node itself.
        head: Option<Addr>,
    },
    /// A route discovery reached a stage.
    Discovery {
        /// The node sought.
        destination: Addr,
        /// The stage.
        stage: Discovery,
        /// The time since the discovery began.
        elapsed: Duration,
    },
    /// A route repair reached a stage.
    Repair {
        /// The end of the broken route.
        destination: Addr,
        /// The stage.
        stage: Repair,
        /// The time since the repair began.
        elapsed: Duration,
    },
    /// A control message from this neighbour could not be read, and was discarded.
    Malformed(Addr),
}

macro_rules! named_enum {
    ($(#[$doc:meta])* $name:ident { $($(#[$vdoc:meta])* $variant:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum $name {
            $($(#[$vdoc])* $variant,)*
        }

        impl $name {
            /// Every one of them.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name that traces show.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)*
                }
            }
        }
    };
}

named_enum! {
    /// A node's place in the hierarchy.
    Role {
        /// In no cluster.
        Undecided = "undecided",
        /// An ordinary member of a cluster.
        Member = "member",
        /// A member that joins clusters to each other.
        Gateway = "gateway",
        /// The head of a cluster.
        Head = "head",
        /// The member that takes over if the head fails.
        Backup = "backup",
        /// A node that joins its network to another. It may be a head too.
        NetworkGateway = "network-gateway",
    }
}

named_enum! {
    /// The stages of a route discovery. Each begins once and ends once.
    Discovery {
        /// A packet has no route.
        Started = "started",
        /// It ended with an end-to-end path.
        FoundPath = "found-path",
        /// It ended with a next hop.
        FoundNextHop = "found-next-hop",
        /// It ended because no packet waits any longer.
        Failed = "failed",
    }
}

named_enum! {
    /// The stages of a route repair. Each begins once and ends once.
    Repair {
        /// The next hop of a path is gone.
        Started = "started",
        /// It ended with one node put in place of the lost one.
        TwoHop = "two-hop",
        /// It ended with a new path from here to the destination.
        Full = "full",
        /// It ended because the link came back, or a new path arrived unasked.
        Needless = "needless",
        /// It ended with the packets sent round by way of the heads, and the source told.
        Detour = "detour",
        /// It ended with no path.
        Failed = "failed",
    }
}

named_enum! {
    /// Why a data packet was discarded.
    DropReason {
        /// No route was found in the time that a packet may wait.
        NoRoute = "no-route",
        /// Too many packets were waiting.
        QueueFull = "queue-full",
        /// Its path broke and was not repaired.
        RouteBroken = "route-broken",
        /// Its time to live ran out.
        TtlExpired = "ttl-expired",
        /// It came back, and would have left by the same link again, or it is a duplicate.
        Loop = "loop",
        /// Its routing header could not be read.
        Malformed = "malformed",
        /// The engine was stopped.
        Stopped = "stopped",
    }
}

named_enum! {
    /// Who decides on a packet that has no routing header.
    Custody {
        /// The engine.
        Engine = "engine",
        /// The simulator's own protocol, which runs beside ATR.
        Local = "local",
        /// It is a broadcast of another network, and this node does not hear it.
        Nobody = "nobody",
    }
}
