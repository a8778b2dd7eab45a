//! CHRA's messages. A data header is a bare [`Path`], relative to the packet's source.

use crate::parts::flood::Flooded;
use crate::parts::hello::Hello;
use crate::parts::pace::Pace;
use crate::parts::path::Path;
pub use crate::parts::retries::RequestId;
pub use crate::parts::search::Search;
use crate::{Addr, Flow, Timestamp, wire_messages, wire_struct};

wire_messages! {
    /// A control message of CHRA or of backbone routing.
    Message {
        /// Broadcast by every node.
        Hello(Hello) = 1, "HELLO";
        /// From a head to the heads in its sight area.
        Sam(Flooded<Sam>) = 2, "SAM";
        /// From a node to its head.
        Request(Request) = 3, "RREQ";
        /// From a head that cannot answer to all the others.
        FloodedRequest(Flooded<Request>) = 4, "RREQ";
        /// Back along the way that the request came.
        PathReply(PathReply) = 5, "RREP";
        /// Back along the way that the request came, leaving a distance vector at each node.
        VectorReply(VectorReply) = 6, "RREP";
        /// Broadcast by a node that no longer has a way to these destinations.
        Unreachable(Vec<Addr>) = 7, "RERR";
        /// From the last relay of a path to its destination, in place of the data header.
        ReversePath(Path) = 8, "PATH";
        /// From the node before a break to its head.
        RepairRequest(RepairRequest) = 9, "RPREQ";
        /// That head's answer.
        RepairReply(RepairReply) = 10, "RPREP";
        /// From the node before a break to its head, when repair is off.
        ErrorReport(RouteError) = 11, "RERR";
        /// From that head to the others.
        FloodedError(Flooded<RouteError>) = 12, "RERR";
        /// From a head to a member on the source notification list.
        ErrorNotice(RouteError) = 13, "RERR";
        /// A hello of a node whose pace may change.
        PacedHello(PacedHello) = 14, "HELLO";
        /// A SAM of a head whose hellos have slowed down.
        PacedSam(PacedSam) = 15, "SAM";
        /// Requests that every node repeats.
        Search(Vec<Search>) = 16, "RREQ";
        /// From a node that has changed a flow's path to the node before it.
        Changed(Changed) = 17, "PATH";
    }
}

/// A hello that says when the next one comes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PacedHello {
    /// When that is.
    pub pace: Pace,
    /// A digest of the searches that its sender has cached, or zero for none.
    pub searches: u8,
    /// The hello.
    pub hello: Hello,
}
wire_struct!(PacedHello { pace, searches, hello });

/// A SAM that says when the next one comes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PacedSam {
    /// When that is, in periods of SAMs.
    pub pace: Pace,
    /// The SAM.
    pub sam: Flooded<Sam>,
}
wire_struct!(PacedSam { pace, sam });

/// A path that a relay has repaired or shortened.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Changed {
    /// The source of the flow that uses it.
    pub source: Addr,
    /// The path.
    pub path: Path,
}
wire_struct!(Changed { source, path });

/// A sight area message: the links of one cluster, or of a part of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sam {
    /// The number of steps from head to head that it was sent to travel.
    pub radius: u8,
    /// One row of the visibility matrix for each node.
    pub rows: Vec<Row>,
}
wire_struct!(Sam { radius, rows });

/// A node and its two-way neighbours.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    /// The node.
    pub node: Addr,
    /// Its neighbours.
    pub neighbours: Vec<Addr>,
}
wire_struct!(Row { node, neighbours });

/// A route request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Request {
    /// Which request it is.
    pub id: RequestId,
    /// The node sought.
    pub destination: Addr,
    /// A stored distance vector is an answer only if it was issued after this.
    pub newer_than: Option<Timestamp>,
}
wire_struct!(Request { id, destination, newer_than });

/// A route reply with an end-to-end path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PathReply {
    /// The request that it answers.
    pub id: RequestId,
    /// From the requester to the destination.
    pub path: Path,
}
wire_struct!(PathReply { id, path });

/// A route reply that offers its sender as the next hop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VectorReply {
    /// The request that it answers.
    pub id: RequestId,
    /// The node sought.
    pub destination: Addr,
    /// The sender's distance from it.
    pub hops: u8,
    /// When the destination's head issued this route.
    pub issued: Timestamp,
}
wire_struct!(VectorReply { id, destination, hops, issued });

/// A request to repair a path whose link from the sender to the next node is gone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RepairRequest {
    /// The flow that uses the path.
    pub flow: Flow,
    /// The path, as the sender has it.
    pub path: Path,
    /// When the sender noticed.
    pub at: Timestamp,
}
wire_struct!(RepairRequest { flow, path, at });

/// A repaired path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RepairReply {
    /// The flow that uses it.
    pub flow: Flow,
    /// Whether it is a full repair. If not, it is a 2-hop one.
    pub full: bool,
    /// From the node that asked to the destination.
    pub tail: Path,
}
wire_struct!(RepairReply { flow, full, tail });

/// A route error: a node was lost from a path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RouteError {
    /// The flow that used the path.
    pub flow: Flow,
    /// The node before the break.
    pub reporter: Addr,
    /// The node after it.
    pub lost: Addr,
    /// When the reporter noticed.
    pub at: Timestamp,
    /// The flow's path after a full repair.
    pub replacement: Option<Path>,
    /// The source notification list: the ends of broken paths that have yet to be told.
    pub notify: Vec<Addr>,
}
wire_struct!(RouteError { flow, reporter, lost, at, replacement, notify });
