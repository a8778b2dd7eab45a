//! How CHRA uses the [wide search](crate::parts::search), when the backbone has found nothing.
//!
//! Under `standing_search`, nodes cache searches, and each hello has a digest of its sender's
//! cache. A neighbour whose cache differs rebroadcasts its searches. That makes up for lost
//! broadcasts, and tells the source at once when a partition ends. By then the reverse path may be
//! gone. The node that fails to forward the reply sends a *recall*, a search for the requester
//! under the requester's own id, which makes that ask again.

use std::time::Duration;

use super::Chra;
use super::wire::{Message, PathReply, RequestId, Search};
use crate::parts::path::Path;
use crate::{Addr, Context, Flow, Instant};

/// Extra back-off doublings under `standing_search`, because neighbours cache the request. The second
/// is for fading links, which lose more requests.
const BACK_OFF: (u32, u32) = (3, 1);
/// How long after a reply the MAC may still give up on it.
const IN_FLIGHT: Duration = Duration::from_millis(200);

impl Chra {
    pub(super) fn begin_search(&mut self, cx: &mut Context, destination: Addr) {
        if self.improvements.standing_search {
            self.retries.back_off(
                cx,
                destination,
                if cx.links.are_fading() { BACK_OFF.1 } else { BACK_OFF.0 },
            );
        }
        let id = self.retries.next_id(cx);
        self.issue(cx, id, destination);
    }

    fn issue(&mut self, cx: &mut Context, id: RequestId, destination: Addr) {
        let search = Search { id, destination, issued: cx.now.timestamp() };
        self.searches.issue(cx, self.flooder.jitter, search, Message::Search);
    }

    pub(super) fn on_searches(&mut self, cx: &mut Context, from: Addr, searches: Vec<Search>) {
        // No reply could go back that way.
        if !cx.links.may_answer(cx.now, from) {
            return;
        }
        for search in searches {
            if self.searches.note(cx, search) && self.take_up(cx, from, search) {
                // If the sender's neighbours are unknown, it stays on the list, so this node rebroadcasts.
                let known = self.hierarchy.neighbours().all().map(|(node, _)| node);
                self.searches.owe(cx, search, cx.links.cost(from), known.chain([from]).collect());
            }
            // Those that the sender's latest hello lists have heard it too.
            let neighbours = self.hierarchy.neighbours();
            if let Some(sender) = neighbours.get(from).filter(|_| neighbours.is_fresh(cx.now, from))
            {
                self.searches.cover(cx, search, from, |node| sender.advert.lists(node));
            }
        }
    }

    /// Acts on a new search. Returns whether to rebroadcast it.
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

    /// The digest of the cached searches, for this node's hello.
    pub(super) fn search_digest(&self, now: Instant) -> u8 {
        if self.improvements.standing_search { self.searches.digest(now) } else { 0 }
    }

    /// Sends `reply` one link back.
    pub(super) fn send_reply(&mut self, cx: &mut Context, back: Addr, reply: PathReply) {
        let ends = Flow { source: reply.id.requester, destination: reply.path.end() };
        let search = self.searches.latest(cx.now, ends);
        if self.improvements.standing_search && search.is_some_and(|it| it.id == reply.id) {
            self.replies.insert(cx.now, (back, ends.source), reply.id, cx.now + IN_FLIGHT);
        }
        cx.unicast(back, &Message::PathReply(reply));
    }

    /// Recalls the searches whose replies the MAC has failed to hand to `neighbour`.
    pub(super) fn recall_searches(&mut self, cx: &mut Context, neighbour: Addr) {
        let mut lost = Vec::new();
        self.replies.retain(cx.now, |&(back, _), id| {
            lost.extend((back == neighbour).then_some(*id));
            back != neighbour
        });
        lost.into_iter().for_each(|id| self.issue(cx, id, id.requester));
    }
}
