//! HTVR's messages. A data header is the [`Path`] from one controller to the next.

use crate::parts::distance::Distance;
use crate::parts::hello::Hello;
use crate::parts::path::Path;
use crate::parts::rates::{Rate, RateGroup};
use crate::{Addr, Timestamp, wire_messages, wire_struct};

wire_messages! {
    /// A control message of HTVR.
    Message {
        /// Broadcast by every node.
        Hello(RatedHello) = 1, "HELLO";
        /// From a controller, over forwarders, to a neighbouring one.
        Request(Request) = 2, "UPDATE-REQUEST";
        /// Back the same way.
        Response(Response) = 3, "UPDATE-RESPONSE";
    }
}

/// The hello of the shared clustering, and the rates of the sender's links.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RatedHello {
    /// The hello.
    pub hello: Hello,
    /// The rates that it knows.
    pub rates: Vec<RateGroup>,
}
wire_struct!(RatedHello { hello, rates });

/// A table's count of its changes. It orders them as their registration times do, with no ties.
pub type Mark = u32;

/// An UPDATE-REQUEST.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Request {
    /// The path from the requesting controller to the responding one.
    pub way: Path,
    /// The slowest link so far.
    pub rate: Rate,
    /// The last of the responder's changes that the requester knows.
    pub since: Mark,
    /// The terminals for which the asker needs a later generation.
    pub renew: Vec<Renewal>,
}
wire_struct!(Request { way, rate, since, renew });

/// A request for a new generation of a terminal's field, like one for a higher sequence number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Renewal {
    /// The terminal.
    pub terminal: Addr,
    /// The generation that is of no use.
    pub after: Timestamp,
}
wire_struct!(Renewal { terminal, after });

/// An UPDATE-RESPONSE, or a part of one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Response {
    /// What has changed.
    pub changes: Changes,
    /// The path of the request.
    pub way: Path,
    /// The slowest link on it.
    pub rate: Rate,
}
wire_struct!(Response { changes, way, rate });

/// The fields whose last change is after one mark, and no later than another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Changes {
    /// The fields.
    pub fields: Vec<Field>,
    /// The first mark.
    pub after: Mark,
    /// The second.
    pub up_to: Mark,
    /// In the last part, the checksum of the whole table.
    pub checksum: Option<u32>,
}
wire_struct!(Changes { fields, after, up_to, checksum });

/// What a controller tells of one terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    /// The terminal.
    pub terminal: Addr,
    /// None if there is no way to it any longer.
    pub offer: Option<Offer>,
}
wire_struct!(Field { terminal, offer });

/// A controller's way to a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Offer {
    /// The generation time and the path length.
    pub distance: Distance,
    /// The maximum transmission rate.
    pub rate: Rate,
}
wire_struct!(Offer { distance, rate });
