//! The messages that BCHP adds to [CBRP's](crate::cbrp::wire).

use crate::parts::path::Path;
use crate::{Addr, wire_messages};

/// The least type byte of these messages. CBRP's are below it.
pub const FIRST_TYPE: u8 = 16;

wire_messages! {
    /// A control message between a head, its backup and their members.
    Message {
        /// From a head to its backup: all or a part of its routes to other clusters.
        Sync(Vec<Path>) = 16, "SYNC";
        /// The answer to a SYNC or a PROBE: the sender's head, which may be itself.
        Ack(Option<Addr>) = 17, "ACK";
        /// To a head that may be gone.
        Probe(()) = 18, "PROBE";
        /// From a member that has lost this head, on its way to the backup.
        Turn(Succession) = 19, "TURN";
        /// Broadcast by a backup that has taken over, and repeated by the old head's neighbours.
        Takeover(Succession) = 20, "TAKEOVER";
        /// To that backup, from a member whose probe the old head has answered.
        Objection(Succession) = 21, "OBJECTION";
    }
}

/// A head and its backup.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Succession {
    /// The head that is gone.
    pub head: Addr,
    /// Its backup.
    pub backup: Addr,
}
crate::wire_struct!(Succession { head, backup });
