//! AODV's messages, as RFC 3561 lays them out.

use std::time::Duration;

use super::sequence_number;
use crate::atr::wire::{Reply, Request};
use crate::wire::{Malformed, Wire};
use crate::{Addr, Context, Flow, wire_struct};

/// The RFC's `ACTIVE_ROUTE_TIMEOUT`.
pub(crate) const ROUTE_LIFETIME: Duration = Duration::from_secs(3);
const NET_DIAMETER: u8 = 35;
/// The lifetime in a reply, in milliseconds. It is shorter than that of the crossing
/// which the route uses.
const OFFERED_LIFETIME: u32 = 5000;
const TICK: Duration = Duration::from_millis(250);
/// Gateways that got the same request must not flood it at the same instant.
const JITTER: Duration = Duration::from_millis(10);

const RREQ: u8 = 1;
const RREP: u8 = 2;
const RERR: u8 = 3;
const DESTINATION_ONLY: u16 = 0x1000;
const UNKNOWN_SEQUENCE_NUMBER: u16 = 0x0800;

struct Rreq {
    kind: u8,
    flags: u16,
    hops: u8,
    id: u32,
    destination: u32,
    destination_number: u32,
    originator: u32,
    originator_number: u32,
}
wire_struct!(Rreq {
    kind,
    flags,
    hops,
    id,
    destination,
    destination_number,
    originator,
    originator_number
});

struct Rrep {
    kind: u8,
    flags: u16,
    hops: u8,
    destination: u32,
    destination_number: u32,
    originator: u32,
    lifetime: u32,
}
wire_struct!(Rrep { kind, flags, hops, destination, destination_number, originator, lifetime });

/// What an AODV message means to ATR.
#[derive(Debug, PartialEq, Eq)]
pub enum Heard {
    /// An RREQ, and the least sequence number that its reply may have.
    Request(Request, u32),
    /// An RREP, or a hello.
    Reply(Reply),
    /// An RERR, with the destinations that are lost.
    Error(Vec<Addr>),
    /// Nothing.
    Other,
}

/// Reads a message. Extensions after it are left aside.
pub fn read(bytes: &[u8]) -> Result<Heard, Malformed> {
    let front = |size: usize| bytes.get(..size).ok_or(Malformed::Truncated);
    let flow = |source, destination| Flow { source: Addr(source), destination: Addr(destination) };
    Ok(match front(1)?[0] {
        RREQ => {
            let rreq = Rreq::from_bytes(front(24)?, Addr(0))?;
            let flow = flow(rreq.originator, rreq.destination);
            Heard::Request(Request { flow, id: rreq.id, hops: rreq.hops }, rreq.destination_number)
        }
        RREP => {
            let rrep = Rrep::from_bytes(front(20)?, Addr(0))?;
            Heard::Reply(Reply { flow: flow(rrep.originator, rrep.destination), hops: rrep.hops })
        }
        RERR => {
            let pairs = front(4 + 8 * usize::from(front(4)?[3]))?[4..].chunks(8);
            Heard::Error(pairs.map(|pair| Addr::new(pair[0], pair[1], pair[2], pair[3])).collect())
        }
        _ => Heard::Other,
    })
}

/// An id for a gateway's own request, distinct from other gateways' and from those that AODV assigns.
pub(crate) fn own_id(gateway: Addr, number: u16) -> u32 {
    1 << 31 | gateway.0 << 16 | u32::from(number)
}

/// The destination's sequence number in an RREP.
pub(crate) fn number_in_reply(bytes: &[u8]) -> Option<u32> {
    Some(Rrep::from_bytes(bytes.get(..20)?, Addr(0)).ok()?.destination_number)
}

/// The sequence number of a foreign address at this time.
pub(crate) fn foreign_number(cx: &Context) -> u32 {
    sequence_number(cx, TICK)
}

/// Broadcasts an RREQ. With `least_number`, no route with a lower sequence number may answer.
pub(crate) fn send_request(
    cx: &mut Context,
    request: Request,
    least_number: Option<u32>,
    destination_only: bool,
) {
    let unknown = if least_number.is_none() { UNKNOWN_SEQUENCE_NUMBER } else { 0 };
    let rreq = Rreq {
        kind: RREQ,
        flags: unknown | if destination_only { DESTINATION_ONLY } else { 0 },
        hops: request.hops.min(NET_DIAMETER),
        id: request.id,
        destination: request.flow.destination.0,
        destination_number: least_number.unwrap_or(0),
        originator: request.flow.source.0,
        originator_number: foreign_number(cx),
    };
    cx.send_local(JITTER, None, NET_DIAMETER, "RREQ", rreq.to_bytes(Addr(0)));
}

pub(crate) fn send_reply(cx: &mut Context, to: Addr, reply: Reply, number: u32) {
    let rrep = Rrep {
        kind: RREP,
        flags: 0,
        hops: reply.hops.min(NET_DIAMETER),
        destination: reply.flow.destination.0,
        destination_number: number,
        originator: reply.flow.source.0,
        lifetime: OFFERED_LIFETIME,
    };
    cx.send_local(Duration::ZERO, Some(to), NET_DIAMETER, "RREP", rrep.to_bytes(Addr(0)));
}

pub(crate) fn send_error(cx: &mut Context, destination: Addr, number: u32) {
    let fields = [[RERR, 0, 0, 1], destination.0.to_be_bytes(), number.to_be_bytes()];
    cx.send_local(Duration::ZERO, None, 1, "RERR", fields.concat());
}
