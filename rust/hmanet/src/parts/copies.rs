//! Duplicate detection for data packets. A lost ACK makes a duplicate, or *copy*: the frame has
//! arrived, and its sender routes it again.
//!
//! Packets are told apart by IP's identification field. A sender that leaves that at 0 is noticed
//! after it has lost some, and none of its later ones counts as a copy.

use std::collections::VecDeque;
use std::time::Duration;

use super::table::Table;
use crate::contract::Identity;
use crate::params::Param;
use crate::{Flow, Instant, Packet};

/// The switch.
pub const DROP_COPIES: Param = Param::improvement(
    "drop_copies",
    "Whether a node drops a copy of a packet that it has already forwarded or delivered.",
);

/// How many packets a relay remembers, and for how long. The destination drops the copies that it misses.
const MAX_RELAYED: usize = 256;
const RELAY_MEMORY: Duration = Duration::from_secs(2);
/// A destination remembers so many flows, and each packet for longer than any is held on its way.
const MAX_FLOWS: usize = 1024;
const MEMORY: Duration = Duration::from_secs(30);
/// The most blocks of 64 identification numbers for one flow. They span at most a quarter of all
/// numbers, so that a number which has wrapped round counts as new.
const MAX_BLOCKS: usize = 256;
/// After this many copies in a row with identification 0, the sender is taken not to number its
/// packets. A real packet 0 may have a dozen copies, since no relay drops those.
const UNNUMBERED: u8 = 32;

#[derive(Debug)]
struct Block {
    first: u16,
    fragment_offset: u16,
    seen: u64,
    until: Instant,
}

#[derive(Debug, Default)]
struct Delivered {
    blocks: VecDeque<Block>,
    zeros: u8,
}

/// The packets that a node has lately relayed and delivered.
#[derive(Debug)]
pub struct Copies {
    relayed: VecDeque<(Instant, Identity, u8)>,
    delivered: Table<(Flow, u8), Delivered>,
}

impl Default for Copies {
    fn default() -> Self {
        Self { relayed: VecDeque::new(), delivered: Table::new(MAX_FLOWS) }
    }
}

impl Copies {
    /// Notes `packet`, which has come to be relayed. Returns whether it is a copy. A packet that a
    /// protocol sends back the way it came is not one: its TTL is lower by two or more.
    pub fn was_relayed(&mut self, now: Instant, packet: &Packet) -> bool {
        let stale = self.relayed.partition_point(|&(until, ..)| until <= now);
        self.relayed.drain(..stale.max((self.relayed.len() + 1).saturating_sub(MAX_RELAYED)));
        let identity = packet.identity();
        let mut earlier = self.relayed.iter().rev().filter(|(_, other, _)| *other == identity);
        let is_copy = earlier.next().is_some_and(|&(.., ttl)| packet.ttl.saturating_add(2) > ttl);
        if !is_copy && packet.identification != 0 {
            self.relayed.push_back((now + RELAY_MEMORY, identity, packet.ttl));
        }
        is_copy
    }

    /// Notes `packet`, which has reached its destination. Returns whether it is a copy.
    pub fn was_delivered(&mut self, now: Instant, packet: &Packet) -> bool {
        let (key, until) = ((packet.flow, packet.protocol), now + MEMORY);
        if self.delivered.renew(now, &key, until).is_none() {
            self.delivered.insert(now, key, Delivered::default(), until);
        }
        let Some(Delivered { blocks, zeros }) = self.delivered.get_mut(now, &key) else {
            return false;
        };
        let Packet { identification, fragment_offset, .. } = *packet;
        let (first, bit) = (identification & !63, 1 << (identification & 63));
        let is_own = |it: &Block| (it.first, it.fragment_offset) == (first, fragment_offset);
        let at = blocks.iter().rposition(|it| is_own(it) && it.until > now).unwrap_or_else(|| {
            let is_near =
                |it: &Block| (first.wrapping_sub(it.first) as i16).unsigned_abs() < 1 << 14;
            blocks.retain(|it| it.until > now && is_near(it));
            blocks.drain(..(blocks.len() + 1).saturating_sub(MAX_BLOCKS));
            blocks.push_back(Block { first, fragment_offset, seen: 0, until });
            blocks.len() - 1
        });
        let was_seen = blocks[at].seen & bit != 0;
        (blocks[at].seen, blocks[at].until) = (blocks[at].seen | bit, until);
        *zeros = if identification == 0 { zeros.saturating_add(was_seen.into()) } else { 0 };
        was_seen && *zeros <= UNNUMBERED
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Addr;

    fn packet(identification: u16, ttl: u8) -> Packet {
        let flow = Flow { source: Addr(1), destination: Addr(9) };
        Packet {
            handle: 0,
            flow,
            local: false,
            ttl,
            protocol: 17,
            identification,
            fragment_offset: 0,
        }
    }

    #[test]
    fn a_relay_drops_a_copy_and_passes_a_packet_that_has_turned_back() {
        let mut copies = Copies::default();
        let seen =
            [60, 60, 61, 59, 58, 58].map(|ttl| copies.was_relayed(Instant(0), &packet(7, ttl)));
        assert_eq!(seen, [false, true, true, true, false, true]);
    }

    #[test]
    fn numbers_that_come_round_again_are_new_however_fast_or_sparse() {
        for step in [1, 7, 1000] {
            let mut copies = Copies::default();
            for count in 1..140_000u32 {
                let packet = packet((count * step) as u16, 60);
                assert!(!copies.was_delivered(Instant(0), &packet), "{count} by {step}");
                assert!(copies.was_delivered(Instant(0), &packet));
            }
        }
    }

    #[test]
    fn a_sender_that_does_not_number_its_packets_loses_some_only_at_first() {
        let mut copies = Copies::default();
        let lost = (0..1000).filter(|_| {
            copies.was_relayed(Instant(0), &packet(0, 60))
                || copies.was_delivered(Instant(0), &packet(0, 60))
        });
        assert_eq!(lost.count(), usize::from(UNNUMBERED));
    }
}
