//! The messages that an engine handles itself, under every protocol that has the link layer. Their
//! types are from [`FIRST_TYPE`] to 127, which such a protocol must leave free. Announcements are
//! read under every protocol.

use super::prefixes::Announcement;
use super::retries::RequestId;
use super::search::Search;
use crate::wire::Wire;
use crate::{Addr, wire_messages, wire_struct};

/// The lowest of those types. [`SECTION`](super::links::wire::SECTION) is the one before it.
pub const FIRST_TYPE: u8 = 113;

wire_messages! {
    /// A message of the shared parts.
    #[non_exhaustive]
    Message {
        /// To one neighbour, to see whether an ACK comes.
        Probe(()) = 113, "PROBE";
        /// The requests of a [rescue](super::rescue).
        Search(Vec<Search>) = 114, "RREQ";
        /// The reply to a search, sent back along the reverse path.
        Found(Found) = 115, "RREP";
        /// The [prefixes](super::prefixes) of some nodes.
        Announce(Vec<Announcement>) = 116, "ANNOUNCE";
    }
}

/// Under ATR the types from 112 to 115 belong to the protocol that it embeds. ATR's own messages of
/// those types have one of these bytes in front: the first for a hello or a probe, and the second
/// for a search or its reply.
pub const ENVELOPES: [u8; 2] = [132, 148];

/// The byte that goes in front of a message of this type under ATR.
pub(crate) fn envelope_for(message_type: u8) -> Option<u8> {
    match message_type {
        112 | 113 => Some(ENVELOPES[0]),
        114 | 115 => Some(ENVELOPES[1]),
        _ => None,
    }
}

/// The message in `bytes`, if they begin with one of [`ENVELOPES`].
pub fn out_of_envelope(bytes: &[u8]) -> Option<&[u8]> {
    let (&first, rest) = bytes.split_first()?;
    (envelope_for(*rest.first()?) == Some(first)).then_some(rest)
}

/// The reply to a search.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found {
    /// The search.
    pub id: RequestId,
    /// From the sender to the destination.
    pub nodes: Vec<Addr>,
}
wire_struct!(Found { id, nodes });

/// The announcements in `bytes` from `sender`, if they are such a message.
pub fn announcements(bytes: &[u8], sender: Addr) -> Option<Vec<Announcement>> {
    Vec::from_bytes(bytes.strip_prefix(&[116])?, sender).ok()
}

pub(crate) const PROBE: Message = Message::Probe(());
