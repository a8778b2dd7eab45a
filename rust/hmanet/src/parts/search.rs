//! The wide search: a route request that every node rebroadcasts, unless its neighbours
//! have all heard it.
//!
//! It needs no head and no two-way link, so it gets through where a hierarchy is out of date. This
//! part holds what a node knows of searches. Its user sends the messages, and answers them.

use std::collections::BTreeMap;
use std::time::Duration;

use super::retries::RequestId;
use super::table::Table;
use crate::wire::{Message, checksum};
use crate::{Addr, Context, Flow, Instant, Timestamp, wire_struct};

/// The most searches that a node knows.
pub const MAX_SEARCHES: usize = 1024;
/// The most searches in one message.
const MAX_PASSED: usize = 64;
/// A broadcast is assumed to have crossed a link whose ETX is below this.
const SURE: f32 = 1.4;
/// A link whose ETX is above this loses most broadcasts, so up to `MAX_UNICASTS` such neighbours
/// get the search by unicast too.
const UNSURE: f32 = 3.5;
const MAX_UNICASTS: usize = 2;
/// How long the neighbours may still be rebroadcasting a new search. Digests are ignored meanwhile.
const SPREADING: Duration = Duration::from_millis(40);

/// A request that goes to every node, and that the destination itself answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Search {
    /// Which request it is.
    pub id: RequestId,
    /// The node sought. If that is the requester, this is a recall: a reply to `id` was lost.
    pub destination: Addr,
    /// When it began. All nodes forget it at one time, so none can hand it back to another.
    pub issued: Timestamp,
}
wire_struct!(Search { id, destination, issued });

impl Search {
    fn ends(self) -> Flow {
        Flow { source: self.id.requester, destination: self.destination }
    }
}

/// One node's part in all searches.
#[derive(Debug)]
pub struct Searches {
    lifetime: Duration,
    jitter: Duration,
    /// The latest search of each requester for each destination.
    latest: Table<Flow, Search>,
    quiet_until: Instant,
    /// The searches to rebroadcast at `due`, each with the neighbours that have yet to hear it.
    owed: BTreeMap<Flow, (Search, Vec<Addr>)>,
    due: Option<Instant>,
}

impl Searches {
    /// Each search is remembered for `lifetime`, and repeated within `jitter`.
    pub fn new(lifetime: Duration, jitter: Duration) -> Self {
        Self {
            lifetime,
            jitter,
            latest: Table::new(MAX_SEARCHES),
            quiet_until: Instant::ZERO,
            owed: BTreeMap::new(),
            due: None,
        }
    }

    /// Notes `search`. Returns whether it is unexpired, and newer than any known between the same ends.
    pub fn note(&mut self, cx: &Context, search: Search) -> bool {
        let (ends, expiry) = (search.ends(), self.expiry(cx, search));
        let last = self.latest.get(cx.now, &ends);
        let is_news =
            expiry > cx.now && last.is_none_or(|last| search.issued.is_after(last.issued));
        if is_news {
            self.latest.insert(cx.now, ends, search, expiry);
            self.quiet_until = cx.now + SPREADING;
        }
        is_news
    }

    /// The latest search between these `ends`.
    pub fn latest(&self, now: Instant, ends: Flow) -> Option<Search> {
        self.latest.get(now, &ends).copied()
    }

    /// When `search` is forgotten.
    pub fn expiry(&self, cx: &Context, search: Search) -> Instant {
        // Round down to whole milliseconds, so that every node computes the same expiry.
        let issued = search.issued.instant(cx.now);
        Instant(issued.0 - issued.0 % 1_000_000) + self.lifetime
    }

    /// Schedules a rebroadcast of `search`, which is cancelled if other nodes' broadcasts reach all
    /// of `nodes` first. A search that came over a link of high `cost` waits longer, so that
    /// cheaper paths tend to win.
    pub fn owe(&mut self, cx: &mut Context, search: Search, cost: f32, nodes: Vec<Addr>) {
        if self.owed.len() < MAX_PASSED {
            self.owed.insert(search.ends(), (search, nodes));
            self.due.get_or_insert_with(|| {
                let handicap = self.jitter * (2.0 * (cost - 1.0)).min(8.0) as u32 / 4;
                cx.now + handicap + cx.jitter(self.jitter)
            });
        }
    }

    /// Notes that `sender` has broadcast `search`. The nodes that it `lists` over good links need
    /// no rebroadcast from this node.
    pub fn cover(
        &mut self,
        cx: &Context,
        search: Search,
        sender: Addr,
        lists: impl Fn(Addr) -> bool,
    ) {
        let owed = self.owed.get_mut(&search.ends()).filter(|owed| owed.0 == search);
        let is_sure = |node| cx.links.between(sender, node).is_none_or(|cost| cost < SURE);
        if let Some((_, nodes)) = owed {
            nodes.retain(|&node| node != sender && !(lists(node) && is_sure(node)));
        }
    }

    /// When [`Searches::send_due`] is next due.
    pub fn deadline(&self) -> Option<Instant> {
        self.due
    }

    /// Sends the searches that are due, as the `message` that they make.
    pub fn send_due<M: Message>(&mut self, cx: &mut Context, message: fn(Vec<Search>) -> M) {
        if self.due.take_if(|due| *due <= cx.now).is_none() {
            return;
        }
        let mut owed = std::mem::take(&mut self.owed);
        owed.retain(|_, (_, nodes)| !nodes.is_empty());
        if !owed.is_empty() {
            let message = message(owed.values().map(|&(search, _)| search).collect());
            cx.broadcast(Duration::ZERO, &message);
            insist(cx, &message, |node| owed.values().any(|(_, nodes)| nodes.contains(&node)));
        }
    }

    /// Sends a `search` of this node's own, within `jitter`.
    pub fn issue<M: Message>(
        &mut self,
        cx: &mut Context,
        jitter: Duration,
        search: Search,
        message: fn(Vec<Search>) -> M,
    ) {
        self.note(cx, search);
        let message = message(vec![search]);
        cx.broadcast(jitter, &message);
        insist(cx, &message, |_| true);
    }

    fn standing(&self, now: Instant) -> impl Iterator<Item = Search> {
        self.latest.iter(now).take(MAX_PASSED).map(|(_, &search)| search)
    }

    /// A digest of the searches that are remembered, for a hello. It is zero if there are none.
    pub fn digest(&self, now: Instant) -> u8 {
        let hash = |it: Search| checksum(&(it.issued.0 ^ it.destination.0 << 16).to_be_bytes());
        let sum = self.standing(now).map(hash).reduce(u32::wrapping_add);
        sum.map_or(0, |sum| (sum % 255) as u8 + 1)
    }

    /// Schedules a rebroadcast of all remembered searches if the `digest` from `node` differs from
    /// this node's. Further digests are then ignored for `quiet`.
    pub fn compare(&mut self, cx: &mut Context, node: Addr, digest: u8, quiet: Duration) {
        let own = self.digest(cx.now);
        if own != 0 && own != digest && self.quiet_until <= cx.now {
            self.quiet_until = cx.now + cx.links.backed_off(quiet);
            for search in self.standing(cx.now).collect::<Vec<_>>() {
                self.owe(cx, search, 1.0, vec![node]);
            }
        }
    }
}

/// Unicasts `message` to the `wanting` neighbours whose links lose most broadcasts. Such a link is
/// admitted only for lack of a better one, so it may be the only path.
fn insist(cx: &mut Context, message: &impl Message, wanting: impl Fn(Addr) -> bool) {
    let links = &cx.links;
    let unsure = links.admitted().filter(|&node| links.are_fading() && links.cost(node) > UNSURE);
    let mut unsure: Vec<Addr> = unsure.filter(|&node| wanting(node)).collect();
    unsure.sort_by(|&a, &b| links.cost(a).total_cmp(&links.cost(b)));
    unsure.into_iter().take(MAX_UNICASTS).for_each(|node| cx.unicast_once(node, message));
}
