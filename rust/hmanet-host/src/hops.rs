//! The next hops that packets have lately taken, which the simulators' tools show as routes.

use std::collections::BTreeMap;

use hmanet::Addr;

/// A hop is in use for so many nanoseconds after a packet has taken it.
const IN_USE: u64 = 5_000_000_000;
const MAX_DESTINATIONS: usize = 4096;

#[derive(Debug, Default)]
pub struct Hops {
    /// For each destination, the hop and the end of its use.
    table: BTreeMap<Addr, (Addr, u64)>,
    /// No use ends before then.
    sweep_at: u64,
    has_changed: bool,
}

impl Hops {
    pub fn note(&mut self, now: u64, destination: Addr, next_hop: Addr) {
        self.sweep(now);
        if self.table.len() < MAX_DESTINATIONS || self.table.contains_key(&destination) {
            let old = self.table.insert(destination, (next_hop, now.saturating_add(IN_USE)));
            self.has_changed |= old.is_none_or(|(hop, _)| hop != next_hop);
        }
    }

    pub fn get(&self, now: u64, destination: Addr) -> Option<Addr> {
        self.table.get(&destination).filter(|(_, end)| *end > now).map(|&(hop, _)| hop)
    }

    pub fn clear(&mut self) {
        self.table.clear();
        self.has_changed = true;
    }

    pub fn take_if_changed(&mut self, now: u64) -> Option<Vec<(Addr, Addr)>> {
        self.sweep(now);
        let all = || self.table.iter().map(|(&to, &(hop, _))| (to, hop)).collect();
        std::mem::take(&mut self.has_changed).then(all)
    }

    fn sweep(&mut self, now: u64) {
        if now >= self.sweep_at {
            let before = self.table.len();
            self.table.retain(|_, (_, end)| *end > now);
            self.has_changed |= self.table.len() < before;
            let first = self.table.values().map(|&(_, end)| end).min();
            self.sweep_at = first.unwrap_or(now.saturating_add(IN_USE));
        }
    }
}
