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
        /// Back along the way that one came.
        Found(Found) = 115, "RREP";
        /// The [prefixes](super::prefixes) of some nodes.
        Announce(Vec<Announcement>) = 116, "ANNOUNCE";
    }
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
