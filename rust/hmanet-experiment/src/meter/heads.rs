//! Whether members have a live head, and what the death of one costs. Times are in nanoseconds.
//!
//! This alone rests on what a protocol says: the head that each node reports.

use std::collections::BTreeSet;
use std::ops::Range;

use super::states::State;

/// A head's death.
#[derive(Debug)]
pub(super) struct Death {
    pub at: u64,
    /// The UDP flows that it was relaying.
    pub flows: Vec<u32>,
    /// Those of its members that have yet to have a live head again.
    orphans: BTreeSet<usize>,
    /// When the last of them had.
    healed_at: Option<u64>,
}

#[derive(Debug)]
pub(super) struct Heads {
    window: Range<u64>,
    end: u64,
    head_of: Vec<Option<usize>>,
    up: Vec<bool>,
    pub any_reported: bool,
    counted_until: u64,
    /// The time that live nodes other than heads have spent in the window, and how much of it with a live head.
    member_time: [u64; 2],
    pub deaths: Vec<Death>,
}

impl Heads {
    pub fn new(nodes: usize, window: Range<u64>, end: u64) -> Self {
        let (head_of, up) = (vec![None; nodes], vec![true; nodes]);
        Self {
            window,
            end,
            head_of,
            up,
            any_reported: false,
            counted_until: 0,
            member_time: [0; 2],
            deaths: Vec::new(),
        }
    }

    pub fn set_times(&mut self, window: Range<u64>, end: u64) {
        (self.window, self.end) = (window, end);
    }

    pub fn state(&self, node: usize) -> State {
        State { up: self.up[node], head: self.head_of[node] }
    }

    pub fn is_up(&self, node: usize) -> bool {
        self.up[node]
    }

    pub fn is_live_head(&self, node: usize) -> bool {
        self.up[node] && self.head_of[node] == Some(node)
    }

    fn has_live_head(&self, node: usize) -> bool {
        self.head_of[node].is_some_and(|head| self.is_live_head(head))
    }

    /// The live members of `head`.
    pub fn members(&self, head: usize) -> impl Iterator<Item = usize> {
        (0..self.up.len())
            .filter(move |&node| node != head && self.up[node] && self.head_of[node] == Some(head))
    }

    fn member_time_by(&self, now: u64) -> [u64; 2] {
        let span =
            now.min(self.window.end).saturating_sub(self.counted_until.max(self.window.start));
        let members = (0..self.up.len())
            .filter(|&node| span > 0 && self.up[node] && !self.is_live_head(node));
        members.fold(self.member_time, |[all, served], node| {
            [all + span, served + span * u64::from(self.has_live_head(node))]
        })
    }

    /// Makes a change at `now`.
    fn change(&mut self, now: u64, apply: impl FnOnce(&mut Self)) {
        (self.member_time, self.counted_until) = (self.member_time_by(now), now);
        apply(self);
        let mut deaths = std::mem::take(&mut self.deaths);
        for death in deaths.iter_mut().filter(|death| death.healed_at.is_none()) {
            death.orphans.retain(|&node| self.up[node] && !self.has_live_head(node));
            death.healed_at = death.orphans.is_empty().then_some(now);
        }
        self.deaths = deaths;
    }

    pub fn on_head(&mut self, now: u64, node: usize, head: Option<usize>) {
        self.any_reported |= head.is_some();
        if self.head_of[node] != head {
            self.change(now, |heads| heads.head_of[node] = head);
        }
    }

    /// A node that goes down was relaying `flows`.
    pub fn on_liveness(&mut self, now: u64, node: usize, up: bool, flows: Vec<u32>) {
        // A node may report that it stops before it is known to be down, so its members tell.
        let orphans: BTreeSet<usize> = self.members(node).collect();
        if self.up[node] && !up && !orphans.is_empty() {
            self.deaths.push(Death { at: now, flows, orphans, healed_at: None });
        }
        self.change(now, |heads| heads.up[node] = up);
    }

    pub fn availability(&self) -> Option<f64> {
        let [all, served] = self.member_time_by(self.end);
        (self.any_reported && all > 0).then(|| served as f64 / all as f64)
    }

    /// One for each death. One that is never healed lasts to the end of the run.
    pub fn outages(&self) -> impl Iterator<Item = u64> {
        self.deaths.iter().map(|death| death.healed_at.unwrap_or(self.end) - death.at)
    }
}
