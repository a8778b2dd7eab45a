//! OLSR's HNA messages, as RFC 3626 lays them out.

use std::time::Duration;

use crate::wire::{Malformed, Wire};
use crate::{Addr, Subnet, wire_struct};

const HNA: u8 = 4;
const PACKET_HEADER: usize = 4;
const MESSAGE_HEADER: usize = 12;
/// The RFC's scaling factor C.
const TIME_UNIT: Duration = Duration::from_micros(62_500);

struct MessageHeader {
    kind: u8,
    validity: u8,
    size: u16,
    originator: u32,
    ttl: u8,
    hops: u8,
    number: u16,
}
wire_struct!(MessageHeader { kind, validity, size, originator, ttl, hops, number });

/// One network in an HNA message.
#[derive(Debug, PartialEq, Eq)]
pub struct Association {
    /// The node that reaches it.
    pub gateway: Addr,
    /// The network.
    pub network: Subnet,
    /// For how long that holds.
    pub validity: Duration,
}

fn time(code: u8) -> Duration {
    TIME_UNIT * (16 + u32::from(code >> 4)) * (1 << (code & 15)) / 16
}

/// The associations in a packet. Its other messages are passed over.
pub fn read(packet: &[u8]) -> Result<Vec<Association>, Malformed> {
    let mut rest = packet.get(PACKET_HEADER..).ok_or(Malformed::Truncated)?;
    let mut associations = Vec::new();
    while !rest.is_empty() {
        let front = rest.get(..MESSAGE_HEADER).ok_or(Malformed::Truncated)?;
        let header = MessageHeader::from_bytes(front, Addr(0))?;
        let body = rest.get(MESSAGE_HEADER..header.size.into()).ok_or(Malformed::Field("size"))?;
        for pair in body.chunks_exact(8).filter(|_| header.kind == HNA) {
            let [address, mask] =
                [0, 4].map(|at| Addr::new(pair[at], pair[at + 1], pair[at + 2], pair[at + 3]));
            associations.push(Association {
                gateway: Addr(header.originator),
                network: Subnet::of(address, mask.0.leading_ones() as u8),
                validity: time(header.validity),
            });
        }
        rest = &rest[header.size.into()..];
    }
    Ok(associations)
}

/// A packet with one HNA message, which holds for at least `validity`.
pub(super) fn announcement(
    gateway: Addr,
    number: u16,
    networks: &[Subnet],
    validity: Duration,
) -> Vec<u8> {
    let long_enough = (0..=u8::MAX).filter(|&code| time(code) >= validity);
    let header = MessageHeader {
        kind: HNA,
        validity: long_enough.min_by_key(|&code| time(code)).unwrap_or(u8::MAX),
        size: (MESSAGE_HEADER + 8 * networks.len()) as u16,
        originator: gateway.0,
        ttl: u8::MAX,
        hops: 0,
        number,
    };
    let mut packet = [header.size + PACKET_HEADER as u16, number].map(u16::to_be_bytes).concat();
    packet.extend(header.to_bytes(Addr(0)));
    packet
        .extend(networks.iter().flat_map(|n| [n.address().0, n.mask()]).flat_map(u32::to_be_bytes));
    packet
}
