//! The last defence against routing loops, for data packets that carry no routing header.

use std::time::Duration;

use super::table::Table;
use crate::contract::Identity;
use crate::wire::checksum;
use crate::{Addr, Context, DropReason, Instant, Packet};

const MAX_PACKETS: usize = 4096;
const MEMORY: Duration = Duration::from_secs(1);

/// Remembers which packets left by which link, with their time to live.
#[derive(Debug)]
pub struct LoopGuard(Table<(Identity, Addr, u32), u8>);

impl Default for LoopGuard {
    fn default() -> Self {
        Self(Table::new(MAX_PACKETS))
    }
}

impl LoopGuard {
    /// Whether `packet` may go to `next_hop`: not if it has done so before and come back with a
    /// lower TTL. A packet may well pass a node twice, when a repair sends it back the way it came.
    pub fn admits(&mut self, now: Instant, packet: &Packet, next_hop: Addr) -> bool {
        self.admits_on(now, packet, next_hop, 0)
    }

    fn admits_on(&mut self, now: Instant, packet: &Packet, next_hop: Addr, route: u32) -> bool {
        let key = (packet.identity(), next_hop, route);
        let looped = self.0.get(now, &key).is_some_and(|&ttl| packet.ttl < ttl);
        self.0.insert(now, key, packet.ttl, now + MEMORY);
        !looped
    }

    /// Forwards `packet`, unless it has gone that way before with the same `header`.
    pub fn forward(&mut self, cx: &mut Context, packet: Packet, next_hop: Addr, header: Vec<u8>) {
        match self.admits_on(cx.now, &packet, next_hop, checksum(&header)) {
            true => cx.forward(packet, next_hop, header),
            false => cx.drop(packet, DropReason::Loop),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Flow;

    #[test]
    fn only_the_same_packet_on_the_same_link_with_less_to_live_is_a_loop() {
        let packet = |identification, ttl| Packet {
            handle: 0,
            flow: Flow { source: Addr(1), destination: Addr(9) },
            local: false,
            ttl,
            protocol: 17,
            identification,
            fragment_offset: 0,
        };
        let mut guard = LoopGuard::default();
        let mut admits = |packet, next_hop| guard.admits(Instant::ZERO, &packet, Addr(next_hop));
        assert!(admits(packet(7, 60), 3));
        assert!(admits(packet(7, 60), 3), "a sender that never changes its identification");
        assert!(admits(packet(8, 58), 3));
        assert!(admits(packet(7, 58), 4));
        assert!(!admits(packet(7, 58), 3));
    }
}
