//! What the network records for tests to look at.

use hmanet::{DropReason, Instant};

use crate::Node;

/// How a data packet ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// It reached its destination.
    Delivered,
    /// An engine dropped it.
    Dropped(DropReason),
    /// It was sent over a link that does not exist, or a fault struck it.
    Lost,
    /// ATR left it to a simulator's own protocol, which is not here.
    Local,
}

/// The story of one data packet.
#[derive(Clone, Debug)]
pub struct Journey {
    /// Its IP identification, which a copy shares.
    pub identification: u16,
    /// Where it is going.
    pub destination: Node,
    /// The nodes that it has been at, from its source on.
    pub nodes: Vec<Node>,
    /// The length of its routing header on each link.
    pub header_lengths: Vec<usize>,
    /// How often a link has failed it, and its sender has had it back.
    pub returns: usize,
    /// How it ended, if it has.
    pub fate: Option<Fate>,
}

/// One control message that a node sent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    /// When.
    pub at: Instant,
    /// The sender.
    pub from: Node,
    /// The receiver, or `None` for a broadcast.
    pub to: Option<Node>,
    /// The message's name.
    pub kind: &'static str,
    /// The message.
    pub bytes: Vec<u8>,
}
