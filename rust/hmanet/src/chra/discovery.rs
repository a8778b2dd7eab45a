//! Route discovery (Algorithm 1): a request goes to the head and on over the backbone, until a
//! head can answer it. The reply retraces its steps.

use super::Chra;
use super::wire::{Message, PathReply, Request, RequestId};
use crate::parts::flood::{FLOOD_LIFETIME, Flooded, Reach};
use crate::parts::hello::Hello;
use crate::parts::neighbours::Mention;
use crate::parts::path::{MAX_NODES, Path};
use crate::parts::table::Table;
use crate::{Addr, Context, Flow, Instant};

const MAX_REQUESTS: usize = 4096;
/// The most replies that a node forwards for one request: far more than there are heads to answer.
/// It stops a reply whose reverse path has a loop.
const MAX_REPLIES: u8 = 64;
/// A request searches the whole backbone.
const REACH: Reach = Reach::Links(127);

/// Where the requests of others came from, and how many more replies may go there.
pub struct Requests {
    came_from: Table<RequestId, (Addr, u8)>,
}

impl Requests {
    pub fn new() -> Self {
        Self { came_from: Table::new(MAX_REQUESTS) }
    }

    /// The neighbour to which a reply to `id` goes next.
    pub fn way_back(&mut self, now: Instant, id: RequestId) -> Option<Addr> {
        let (back, left) = self.came_from.get_mut(now, &id)?;
        *left = left.checked_sub(1)?;
        Some(*back)
    }

    fn note(&mut self, cx: &Context, id: RequestId, from: Addr) {
        self.note_until(cx, id, from, cx.now + FLOOD_LIFETIME);
    }

    pub fn note_until(&mut self, cx: &Context, id: RequestId, from: Addr, expiry: Instant) {
        if id.requester != cx.me {
            self.came_from.insert(cx.now, id, (from, MAX_REPLIES), expiry);
        }
    }
}

impl Chra {
    /// Whether this node has anyone to send a request to.
    pub(super) fn can_ask(&self) -> bool {
        self.hierarchy.head().is_some() || self.improvements.wide_search
    }

    /// Sends the requests that are due to this node's head. Returns whether there were any.
    pub(super) fn send_route_requests(&mut self, cx: &mut Context) -> bool {
        if !self.can_ask() {
            return false;
        }
        let due = self.retries.take_due(cx);
        for &(destination, is_retry) in &due {
            let is_wide = self.improvements.wide_search && is_retry;
            let Some(head) = self.hierarchy.head().filter(|_| !is_wide) else {
                self.begin_search(cx, destination);
                continue;
            };
            let is_retry = is_retry || self.repairs.has_just_failed(cx.now, destination);
            let request = Request {
                id: self.retries.next_id(cx),
                destination,
                // A retry ignores cached routes, so that the destination's own head answers.
                newer_than: match is_retry {
                    true => Some(cx.now.timestamp()),
                    false => self.vectors.issued(cx.now, destination),
                },
            };
            self.tell(cx, head, Message::Request(request));
        }
        !due.is_empty()
    }

    /// Cuts the back-off short if `hello`, which is about to be taken in, opens a new way: it
    /// comes over a new link, or shows the destination two hops off.
    pub(super) fn hasten_requests(&mut self, cx: &Context, from: Addr, hello: &Hello) {
        let neighbours = self.hierarchy.neighbours();
        let last = neighbours.get(from).map(|neighbour| &neighbour.advert);
        let is_news = |to| match last {
            None => hello.mention(cx.me) != Mention::None,
            Some(last) => hello.head_of(to).is_some() && hello.head_of(to) != last.head_of(to),
        };
        // The other end needs a moment to learn of the link too.
        self.retries.on_new_way(cx.now + neighbours.interval() / 4, is_news);
    }

    pub(super) fn on_request(&mut self, cx: &mut Context, from: Addr, request: Request) {
        if !self.hierarchy.is_head() {
            return;
        }
        self.requests.note(cx, request.id, from);
        if !self.answer(cx, from, &request) {
            if let Some(envelope) = self.flooder.begin(cx, &self.hierarchy, REACH) {
                let flooded = Flooded { envelope, body: request };
                cx.broadcast(self.flooder.jitter, &Message::FloodedRequest(flooded));
            }
        }
    }

    pub(super) fn on_flooded_request(
        &mut self,
        cx: &mut Context,
        from: Addr,
        flooded: Flooded<Request>,
    ) {
        if self.improvements.patience {
            let links = REACH.left().saturating_sub(flooded.envelope.reach.left());
            self.retries.wait_at_least(self.flooder.jitter * links.into());
        }
        let verdict = self.flooder.on_flood(cx, &self.hierarchy, from, &flooded.envelope);
        if verdict.first {
            self.requests.note(cx, flooded.body.id, from);
            if self.hierarchy.is_head() && self.answer(cx, from, &flooded.body) {
                return;
            }
        }
        if let Some(envelope) = verdict.onward {
            let onward = Message::FloodedRequest(Flooded { envelope, ..flooded });
            cx.broadcast(self.flooder.jitter, &onward);
        }
    }

    /// Replies to `back` with a path, or else with a next hop. Returns whether this head could.
    fn answer(&mut self, cx: &mut Context, back: Addr, request: &Request) -> bool {
        let Request { id, destination, .. } = *request;
        let gathers = self.improvements.long_paths && back != cx.me;
        let distrusts = self.improvements.quiet_repair && request.newer_than.is_some();
        let may_see = |node| {
            self.sight_area
                .as_ref()
                .is_some_and(|area| area.may_show(cx.now, &self.hierarchy, node))
        };
        let is_worthwhile = !distrusts && may_see(destination) && may_see(id.requester);
        let matrix = is_worthwhile.then(|| self.matrix(cx.now)).flatten();
        if let Some(path) = matrix.and_then(|m| m.shortest_path(id.requester, destination)) {
            self.on_path_reply(cx, PathReply { id, path });
        } else if gathers {
            let is_near = self.hierarchy.has_member(destination);
            let start = if destination == cx.me { back } else { cx.me };
            match Path::new(vec![start, destination]).filter(|_| is_near || start == back) {
                Some(path) => cx.unicast(back, &Message::PathReply(PathReply { id, path })),
                None => return false,
            }
        } else if let Some(reply) = self.vector_reply(cx, request, back).filter(|_| back != cx.me) {
            self.paths.remove(Flow { source: id.requester, destination });
            cx.unicast(back, &Message::VectorReply(reply));
        } else {
            return false;
        }
        true
    }

    pub(super) fn on_path_reply(&mut self, cx: &mut Context, mut reply: PathReply) {
        let gathers = reply.path.start() != reply.id.requester;
        if gathers {
            match self.gather(cx, &reply.path) {
                Some(path) => reply.path = path,
                None => return self.go_on_by_vector(cx, reply),
            }
        }
        if self.hierarchy.is_head() {
            self.grants.record(cx.now, &reply.path);
        }
        if let Some(back) = self.requests.way_back(cx.now, reply.id) {
            if gathers {
                // Use the reverse path only once, since a restart may have put a loop in it.
                self.requests.came_from.remove(&reply.id);
            }
            if gathers && reply.path.len() == MAX_NODES {
                // The nodes before this one may get only vectors, so it must know the way itself.
                let flow = Flow { source: reply.id.requester, destination: reply.path.end() };
                self.paths.learn(cx, flow, &reply.path);
            }
            self.send_reply(cx, back, reply);
        } else if reply.path.start() == cx.me {
            if self.improvements.standing_search {
                // No other reply to that search will come, so retry soon if the path does not work.
                self.retries
                    .hasten(cx.now + self.retries.first_wait(), |to| to == reply.path.end());
            }
            // Several heads may answer, and the shortest path is kept. It also serves the flows
            // that wait here because they arrived without one.
            let own = Flow { source: cx.me, destination: reply.path.end() };
            for flow in self.waiting.flows().into_iter().chain([own]) {
                let held = self.paths.get(cx.now, flow).and_then(|path| path.onward_from(cx.me));
                if held.is_none_or(|held| reply.path.hops() < held.hops()) {
                    self.paths.learn(cx, flow, &reply.path);
                }
            }
        }
    }
}
