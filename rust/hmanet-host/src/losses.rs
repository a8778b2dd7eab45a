//! What a loss means: for the link, for the packet, and for its source.

use hmanet::DropReason;

/// Why a MAC has dropped a unicast frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loss {
    /// It has had all its retries.
    RetryLimit,
    /// It has grown too old after it was sent under block ack, which has no limit of retries.
    Unacknowledged,
    /// It has grown too old in the queue.
    Expired,
    /// The queue had no room for it.
    Refused,
}

impl Loss {
    /// Whether the engine is told of a link failure. A long wait says nothing about the link.
    pub fn breaks_link(self) -> bool {
        matches!(self, Self::RetryLimit | Self::Unacknowledged)
    }

    /// Whether an engine that resends gets the packet back. A full queue would only refuse it again.
    pub fn deserves_another_try(self) -> bool {
        self != Self::Refused
    }
}

/// Whether a drop may be answered with ICMP's "unreachable". A full queue or a copy is no sign that
/// the destination is.
pub fn means_unreachable(reason: DropReason) -> bool {
    matches!(reason, DropReason::NoRoute | DropReason::RouteBroken)
}
