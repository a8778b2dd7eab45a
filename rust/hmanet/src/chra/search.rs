//! The wide search: a request that every node repeats, for when the backbone has found nothing.
//!
//! It needs no head and no two-way link, so it gets through where the hierarchy is out of date. If
//! it stands, nodes also pass it to each stranger that they meet, which tells the source at once
//! when a partition ends.

use std::time::Duration;

use super::Chra;
use super::wire::{Message, PathReply, Search};
use crate::parts::path::Path;
use crate::parts::table::Table;
use crate::{Addr, Context, Flow, Instant};

/// Longer than the longest wait between two searches, under `tuned`.
const LIFETIME: Duration = Duration::from_secs(12);
const MAX_SEARCHES: usize = 1024;
/// The most searches in one message.
const MAX_PASSED: usize = 64;

/// The latest search of each requester for each destination.
pub struct Searches(Table<Flow, Search>);

impl Searches {
    pub fn new() -> Self {
        Self(Table::new(MAX_SEARCHES))
    }

    /// Notes `search`. Returns whether it is news.
    fn note(&mut self, cx: &Context, search: Search) -> bool {
        let ends = Flow { source: search.id.requester, destination: search.destination };
        let expiry = expiry(cx, search);
        let last = self.0.get(cx.now, &ends);
        let is_news =
            expiry > cx.now && last.is_none_or(|last| search.issued.is_after(last.issued));
        if is_news {
            self.0.insert(cx.now, ends, search, expiry);
        }
        is_news
    }
}

fn expiry(cx: &Context, search: Search) -> Instant {
    search.issued.instant(cx.now) + LIFETIME
}

impl Chra {
    pub(super) fn begin_search(&mut self, cx: &mut Context, destination: Addr) {
        let search =
            Search { id: self.retries.next_id(cx), destination, issued: cx.now.timestamp() };
        self.searches.note(cx, search);
        if self.improvements.standing_search {
            self.retries.back_off(destination);
        }
        cx.broadcast(self.flooder.jitter, &Message::Search(vec![search]));
    }

    pub(super) fn on_searches(&mut self, cx: &mut Context, from: Addr, mut searches: Vec<Search>) {
        searches.retain(|&search| {
            let Search { id, destination, .. } = search;
            if id.requester == cx.me || !self.searches.note(cx, search) {
                return false;
            }
            self.requests.note_until(cx, id, from, expiry(cx, search));
            if let Some(path) = Path::new(vec![from, cx.me]).filter(|_| destination == cx.me) {
                cx.unicast(from, &Message::PathReply(PathReply { id, path }));
            }
            destination != cx.me
        });
        if !searches.is_empty() && !self.is_covered_by(cx, from) {
            cx.broadcast(self.flooder.jitter, &Message::Search(searches));
        }
    }

    /// Whether every node in range has heard `sender` too, by its latest hello.
    fn is_covered_by(&self, cx: &Context, sender: Addr) -> bool {
        let neighbours = self.hierarchy.neighbours();
        neighbours.get(sender).filter(|_| neighbours.is_fresh(cx.now, sender)).is_some_and(|it| {
            neighbours.all().all(|(node, _)| node == sender || it.advert.lists(node))
        })
    }

    /// Repeats the searches that stand, if `node`, whose hello is about to be taken in, is a
    /// stranger both here and to the neighbours.
    pub(super) fn pass_searches_to(&mut self, cx: &mut Context, node: Addr) {
        if self.hierarchy.is_stranger(node) {
            let standing = self.searches.0.iter(cx.now).take(MAX_PASSED);
            let searches: Vec<Search> = standing.map(|(_, &search)| search).collect();
            if !searches.is_empty() {
                cx.broadcast(self.flooder.jitter, &Message::Search(searches));
            }
        }
    }
}
