//! The packets for which the simulator's own protocol has no route, and which ATR may rescue.

use std::time::Duration;

use hmanet::parts::table::Table;
use hmanet::{Addr, Instant};

/// How long a reactive protocol has to find a route by itself. A burst that it gets in this time
/// stays in order.
const GRACE: Duration = Duration::from_millis(200);
/// After so long AODV has given up, and needs another packet to search again.
const LONGEST_SEARCH: Duration = Duration::from_secs(10);
const MAX_SEARCHES: usize = 4096;

/// What the simulator's own protocol does with a packet for another node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LocalFate {
    /// It has a route.
    Forwarded,
    /// It keeps the packet while it searches for one.
    Held,
    /// It has none, and does not search.
    Dropped,
}

/// When that protocol began to search for each destination.
#[derive(Debug)]
pub struct Searches(Table<Addr, Instant>);

impl Default for Searches {
    fn default() -> Self {
        Self(Table::new(MAX_SEARCHES))
    }
}

impl Searches {
    /// Whether the protocol has failed a packet for `destination`. It searches only while it holds a
    /// packet, so the first ones are left to it.
    pub fn has_failed(&mut self, now: Instant, destination: Addr, fate: LocalFate) -> bool {
        match (fate, self.0.get(now, &destination)) {
            (LocalFate::Dropped, _) => return true,
            (LocalFate::Held, Some(&began)) => return began + GRACE <= now,
            (LocalFate::Held, None) => self.0.insert(now, destination, now, now + LONGEST_SEARCH),
            (LocalFate::Forwarded, _) => self.0.remove(&destination),
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_has_failed_after_its_grace_until_it_finds_a_route_or_must_begin_again() {
        let mut searches = Searches::default();
        let mut has_failed = |millis, fate| {
            searches.has_failed(Instant(0) + Duration::from_millis(millis), Addr(1), fate)
        };
        let held = [0, 199, 200, 9_999, 10_001, 10_300].map(|at| has_failed(at, LocalFate::Held));
        assert_eq!(held, [false, false, true, true, false, true]);
        assert!(!has_failed(10_400, LocalFate::Forwarded));
        assert!(!has_failed(10_500, LocalFate::Held));
        assert!(has_failed(10_500, LocalFate::Dropped));
    }
}
