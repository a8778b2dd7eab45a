//! How long route discoveries take. Times are in nanoseconds.
//!
//! hmanet's protocols report theirs. Those of a simulator's own protocols are pieced together from the
//! requests that a source sends and the replies that reach it.

use std::collections::BTreeMap;

use hmanet::Discovery;

use super::Meter;

/// No request is repeated later than this. AODV's longest wait is 11.2 s, and DSR's 10 s.
const LONGEST_WAIT: u64 = 12_000_000_000;

#[derive(Clone, Copy, Debug)]
struct Search {
    began: u64,
    last_request: u64,
    hop_limit: u8,
}

#[derive(Debug, Default)]
pub(super) struct Searches {
    /// Those of hmanet's protocols that ended during the traffic, and how many of them found a route.
    pub reported: Option<[u32; 2]>,
    /// The time that each took to find a route during the traffic.
    pub durations: Vec<u64>,
    /// By source and destination.
    open: BTreeMap<(usize, usize), Search>,
}

impl Searches {
    /// `source` has a route to `destination`, by whatever means.
    pub fn abandon(&mut self, source: usize, destination: usize) {
        self.open.remove(&(source, destination));
    }
}

impl Meter {
    /// A node reports that a route discovery has reached `stage`.
    pub fn on_discovery(&mut self, now: u64, stage: Discovery) {
        let [ended, found] = self.searches.reported.get_or_insert([0; 2]);
        if stage != Discovery::Started && self.window.contains(&now) {
            *ended += 1;
            *found += u32::from(stage != Discovery::Failed);
        }
    }

    /// A discovery has found a route, so long after it began.
    pub fn on_route_found(&mut self, now: u64, elapsed: u64) {
        self.searches.durations.extend(self.window.contains(&now).then_some(elapsed));
    }

    /// `source` sends a route request of its own. It begins a discovery, unless it repeats the last
    /// request with at least that one's hop limit.
    pub fn on_request(&mut self, now: u64, source: usize, destination: usize, hop_limit: u8) {
        let repeated = self.searches.open.get(&(source, destination)).filter(|search| {
            hop_limit >= search.hop_limit && now - search.last_request <= LONGEST_WAIT
        });
        let began = repeated.map_or(now, |search| search.began);
        let search = Search { began, last_request: now, hop_limit };
        self.searches.open.insert((source, destination), search);
    }

    /// A reply with a route to `destination` has reached the `source` that it is for.
    pub fn on_reply(&mut self, now: u64, source: usize, destination: usize) {
        let search = self.searches.open.remove(&(source, destination));
        if let Some(search) = search.filter(|search| now - search.last_request <= LONGEST_WAIT) {
            self.on_route_found(now, now - search.began);
        }
    }
}
