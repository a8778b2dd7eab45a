//! The wide search: a request that every node repeats, for when the backbone has found nothing.
//!
//! It needs no head and no two-way link, so it gets through where the hierarchy is out of date.
//!
//! If searches stand, each hello has a digest of those that its sender knows, and a node that knows
//! others repeats them. That makes up for lost broadcasts, and tells the source at once when a
//! partition ends. By then the way back may be gone. The node that finds so sends a *recall*, a
//! search for the requester in its own name, upon which that asks again.

use std::collections::BTreeMap;
use std::time::Duration;

use super::Chra;
use super::wire::{Message, PathReply, RequestId, Search};
use crate::parts::path::Path;
use crate::parts::table::Table;
use crate::wire::checksum;
use crate::{Addr, Context, Flow, Instant};

const MAX_SEARCHES: usize = 1024;
/// The most searches in one message.
const MAX_PASSED: usize = 64;
/// A search that stands needs few successors, so each doubles the wait so many more times.
const BACK_OFF: u32 = 3;
/// For so long after news, the neighbours are still passing it round.
const SPREADING: Duration = Duration::from_millis(40);
/// How long after a reply the MAC may still give up on it.
const IN_FLIGHT: Duration = Duration::from_millis(200);

pub struct Searches {
    lifetime: Duration,
    /// The latest of each requester for each destination.
    latest: Table<Flow, Search>,
    quiet_until: Instant,
    /// Those to repeat, each with the neighbours that have yet to hear it, and when.
    owed: BTreeMap<Flow, (Search, Vec<Addr>)>,
    due: Option<Instant>,
    /// The replies that have just left, by next hop and requester.
    replies: Table<(Addr, Addr), RequestId>,
}

impl Searches {
    /// Each outlasts `longest_wait`, after which its requester sends the next.
    pub fn new(longest_wait: Duration) -> Self {
        Self {
            lifetime: longest_wait * 5 / 4,
            latest: Table::new(MAX_SEARCHES),
            quiet_until: Instant::ZERO,
            owed: BTreeMap::new(),
            due: None,
            replies: Table::new(MAX_SEARCHES),
        }
    }

    /// Notes `search`. Returns whether it is news.
    fn note(&mut self, cx: &Context, search: Search) -> bool {
        let (ends, expiry) = (ends(search), self.expiry(cx, search));
        let last = self.latest.get(cx.now, &ends);
        let is_news =
            expiry > cx.now && last.is_none_or(|last| search.issued.is_after(last.issued));
        if is_news {
            self.latest.insert(cx.now, ends, search, expiry);
            self.quiet_until = cx.now + SPREADING;
        }
        is_news
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.due
    }

    /// Repeats `search` within `jitter`, unless others do so for all of `nodes` first.
    fn owe(&mut self, cx: &mut Context, jitter: Duration, search: Search, nodes: Vec<Addr>) {
        if self.owed.len() < MAX_PASSED {
            self.owed.insert(ends(search), (search, nodes));
            self.due.get_or_insert_with(|| cx.now + cx.jitter(jitter));
        }
    }

    pub fn on_timer(&mut self, cx: &mut Context) {
        if self.due.take_if(|due| *due <= cx.now).is_some() {
            let owed = std::mem::take(&mut self.owed).into_values();
            let unheard: Vec<Search> =
                owed.filter(|(_, nodes)| !nodes.is_empty()).map(|(search, _)| search).collect();
            if !unheard.is_empty() {
                cx.broadcast(Duration::ZERO, &Message::Search(unheard));
            }
        }
    }

    fn expiry(&self, cx: &Context, search: Search) -> Instant {
        // By whole milliseconds, as every other node has it.
        let issued = search.issued.instant(cx.now);
        Instant(issued.0 - issued.0 % 1_000_000) + self.lifetime
    }

    fn standing(&self, now: Instant) -> impl Iterator<Item = Search> {
        self.latest.iter(now).take(MAX_PASSED).map(|(_, &search)| search)
    }

    /// Zero if no search stands.
    fn digest(&self, now: Instant) -> u8 {
        let hash = |it: Search| checksum(&(it.issued.0 ^ it.destination.0 << 16).to_be_bytes());
        let sum = self.standing(now).map(hash).reduce(u32::wrapping_add);
        sum.map_or(0, |sum| (sum % 255) as u8 + 1)
    }
}

fn ends(search: Search) -> Flow {
    Flow { source: search.id.requester, destination: search.destination }
}

impl Chra {
    pub(super) fn begin_search(&mut self, cx: &mut Context, destination: Addr) {
        if self.improvements.standing_search {
            self.retries.back_off(cx, destination, BACK_OFF);
        }
        let id = self.retries.next_id(cx);
        self.issue(cx, id, destination);
    }

    fn issue(&mut self, cx: &mut Context, id: RequestId, destination: Addr) {
        let search = Search { id, destination, issued: cx.now.timestamp() };
        self.searches.note(cx, search);
        cx.broadcast(self.flooder.jitter, &Message::Search(vec![search]));
    }

    pub(super) fn on_searches(&mut self, cx: &mut Context, from: Addr, searches: Vec<Search>) {
        for search in searches {
            if self.searches.note(cx, search) && self.take_up(cx, from, search) {
                // A sender whose neighbours are not known stays on the list, and stands for them.
                let known = self.hierarchy.neighbours().all().map(|(node, _)| node);
                self.searches.owe(cx, self.flooder.jitter, search, known.chain([from]).collect());
            }
            // Those that the sender's latest hello lists have heard it too.
            let neighbours = self.hierarchy.neighbours();
            let sender = neighbours.get(from).filter(|_| neighbours.is_fresh(cx.now, from));
            let owed = self.searches.owed.get_mut(&ends(search)).filter(|owed| owed.0 == search);
            if let Some(((_, nodes), sender)) = owed.zip(sender) {
                nodes.retain(|&node| node != from && !sender.advert.lists(node));
            }
        }
    }

    /// Acts on a search that is news. Returns whether it goes on.
    fn take_up(&mut self, cx: &mut Context, from: Addr, search: Search) -> bool {
        let Search { id, destination, .. } = search;
        if destination == id.requester {
            self.retries.hasten(cx.now, |_| destination == cx.me);
            return true;
        }
        self.requests.note_until(cx, id, from, self.searches.expiry(cx, search));
        if let Some(path) = Path::new(vec![from, cx.me]).filter(|_| destination == cx.me) {
            self.send_reply(cx, from, PathReply { id, path });
        }
        destination != cx.me || self.improvements.standing_search
    }

    /// What this node's hello says of the searches that stand.
    pub(super) fn search_digest(&self, now: Instant) -> u8 {
        if self.improvements.standing_search { self.searches.digest(now) } else { 0 }
    }

    /// Repeats the searches that stand, if the `digest` of `node` is of others.
    pub(super) fn compare_searches(&mut self, cx: &mut Context, node: Addr, digest: u8) {
        let own = self.search_digest(cx.now);
        if own != 0 && own != digest && self.searches.quiet_until <= cx.now {
            self.searches.quiet_until = cx.now + self.hierarchy.neighbours().interval() / 4;
            for search in self.searches.standing(cx.now).collect::<Vec<_>>() {
                self.searches.owe(cx, self.flooder.jitter, search, vec![node]);
            }
        }
    }

    /// Sends `reply` one link back.
    pub(super) fn send_reply(&mut self, cx: &mut Context, back: Addr, reply: PathReply) {
        let ends = Flow { source: reply.id.requester, destination: reply.path.end() };
        let search = self.searches.latest.get(cx.now, &ends);
        if self.improvements.standing_search && search.is_some_and(|it| it.id == reply.id) {
            self.searches.replies.insert(cx.now, (back, ends.source), reply.id, cx.now + IN_FLIGHT);
        }
        cx.unicast(back, &Message::PathReply(reply));
    }

    /// Recalls the searches whose replies the MAC has failed to hand to `neighbour`.
    pub(super) fn recall_searches(&mut self, cx: &mut Context, neighbour: Addr) {
        let mut lost = Vec::new();
        self.searches.replies.retain(cx.now, |&(back, _), id| {
            lost.extend((back == neighbour).then_some(*id));
            back != neighbour
        });
        lost.into_iter().for_each(|id| self.issue(cx, id, id.requester));
    }
}
