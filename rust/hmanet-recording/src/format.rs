//! What a recording holds. Times are nanoseconds, and addresses are IPv4 in host byte order.
//!
//! A file is [`MAGIC`], [`VERSION`] as 16 bits, and frames. A frame is the length and the CRC-32 of
//! a [`Record`], as 32 bits each, and then that record in postcard's encoding. Fixed-size numbers
//! are little-endian.
//!
//! The encoding numbers variants and fields by their place. So that stored files stay readable,
//! these types are apart from the engine's own, and may only gain variants at their ends.

#![allow(missing_docs, reason = "most of these mirror the documented types of the hmanet crate")]

use serde::{Deserialize, Serialize};

/// How every recording begins.
pub const MAGIC: &[u8] = b"\x89hmanet recording\r\n";
/// The version of the format that is written. Each earlier one lacks some variants, and is read too.
pub const VERSION: u16 = 3;
/// No record has more bytes.
pub const MAX_RECORD: usize = 1 << 24;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    /// Nodes are numbered from 0, in the order of their [`Event::Node`].
    pub node: u32,
    pub time: u64,
    pub event: Event,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Event {
    /// A node's first record, with the name that the simulator has for it.
    Node(String),
    /// The node has a new engine, with this seed.
    Engine(Setup, u64),
    Call(Call),
    /// What the call in the record before led to. It is left out if that is nothing.
    Decisions(Vec<Decision>),
    /// Where the node is, in metres. Its engine is not told.
    Place(f64, f64),
    /// A unicast packet has reached the node's IP layer. Its engine may never see it.
    Sighting(PacketId),
    /// The file's last record.
    End,
    /// How high the node is at the place in its record before, in metres. It is left out if that is 0.
    Height(f64),
    /// What the host's election rule has answered, or why it could not, during the node's next call.
    Answers(Vec<Result<f64, String>>),
}

/// An engine's settings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setup {
    pub protocol: String,
    pub profile: String,
    /// The value in force of each parameter, as a user would write it.
    pub parameters: Vec<(String, String)>,
    pub local: Option<Local>,
}

/// ATR's local protocol. The simulator's own ones have only a name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Local {
    pub protocol: String,
    pub profile: Option<String>,
    pub parameters: Vec<(String, String)>,
}

/// The IP fields that tell a packet from others on its way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct PacketId {
    pub source: u32,
    pub destination: u32,
    pub protocol: u8,
    pub identification: u16,
    pub fragment_offset: u16,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Packet {
    pub id: PacketId,
    pub handle: u64,
    pub local: bool,
    pub ttl: u8,
    pub header: Vec<u8>,
}

/// Something that a host tells or asks an engine.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Call {
    Start(u32),
    Stop,
    Control { from: u32, bytes: Vec<u8> },
    Data(Packet),
    Returned(Packet),
    Timer,
    LinkFailure(u32),
    LinkRate { neighbour: u32, bits_per_second: f64 },
    Readings { energy: f64, speed: f64 },
    Prefix(u8),
    LocalRoutes(Vec<(u32, u32, u8)>),
    Configure(Box<Setup>),
    Custody { source: u32, destination: u32 },
    Overhear { from: u32, bytes: Vec<u8> },
    Frame { from: u32, signal: Option<f64>, snr: Option<f64>, unicast: bool },
    Unicast { to: u32, acked: bool, retries: u8 },
    Queue(u32),
    Arrival(PacketId),
    Announce { addresses: Vec<u32>, gateway: Vec<(u32, u8)> },
    Enter { packet: Packet, via: Option<u32> },
    Motion { position: [f64; 3], velocity: [f64; 3] },
}

/// Something that an engine does or answers. Roles, stages and reasons are held by their names.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Decision {
    Send { to: Option<u32>, kind: String, bytes: Vec<u8> },
    SendLocal { to: Option<u32>, ttl: u8, kind: String, bytes: Vec<u8> },
    Forward { handle: u64, next_hop: u32, header: Vec<u8> },
    Deliver { handle: u64 },
    Drop { handle: u64, reason: String },
    Role { role: String, head: Option<u32> },
    Discovery { destination: u32, stage: String, elapsed: u64 },
    Repair { destination: u32, stage: String, elapsed: u64 },
    Malformed { from: u32 },
    Custody(String),
    Admit(bool),
    Deadline(Option<u64>),
    Failure(String),
    Copy,
}
