//! A fallback route discovery for any protocol: a [wide search](super::search) on behalf of the
//! packets in its [`Waiting`](super::waiting::Waiting) queue.
//!
//! Once a packet has waited a moment, its node floods a search. The reply gathers a path, which the
//! packets [follow](super::detours) for a short while, until the protocol's own structure has caught
//! up. Nothing is searched for on a busy channel.

use std::time::Duration;

use super::detours::{self, Way};
use super::flood::MAX_JITTER;
use super::path::Path;
use super::retries::RequestId;
use super::search::{MAX_SEARCHES, Search, Searches};
use super::shared::{Found, Message};
use super::table::Table;
use crate::params::Param;
use crate::{Addr, Context, Instant, Packet, Settings};

/// The switch.
pub const RESCUE: Param = Param::improvement(
    "rescue",
    "Whether a packet that finds no route has a path searched for by every node, and takes that.",
);

/// The parameters of the parts that carry a packet where its protocol cannot.
pub const PARAMS: &[Param] = &[detours::DETOURS, RESCUE];

/// How long the protocol has to find a route by itself, before a search is flooded.
pub(crate) const GRACE: Duration = Duration::from_millis(15);
/// The wait for the first reply, and how often it doubles.
const FIRST_WAIT: Duration = Duration::from_millis(200);
const MAX_DOUBLINGS: u32 = 6;
/// How long a path is used, and a search remembered.
const LIFETIME: Duration = Duration::from_secs(3);
/// The channel load from which a flood would cost more packets than it saves.
const BUSY: f32 = 0.5;

#[derive(Debug)]
pub(crate) struct Rescue {
    searches: Searches,
    number: u16,
    /// For each destination, the searches in a row without a reply, and when the next may be.
    asked: Table<Addr, (u32, Instant)>,
    came_from: Table<RequestId, Addr>,
    paths: Table<Addr, Path>,
}

impl Rescue {
    pub fn new(settings: &Settings, cx: &mut Context) -> Option<Box<Self>> {
        settings.is_on(&RESCUE).then(|| {
            Box::new(Self {
                searches: Searches::new(LIFETIME, settings.duration(&MAX_JITTER)),
                number: cx.first_sequence_number(),
                asked: Table::new(MAX_SEARCHES),
                came_from: Table::new(MAX_SEARCHES),
                paths: Table::new(MAX_SEARCHES),
            })
        })
    }

    /// Whether rescue is on, and the channel load is low enough for a search.
    pub fn is_at_hand(cx: &Context) -> bool {
        cx.rescue.is_some() && cx.links.load() < BUSY
    }

    /// Whether a path to `destination` has been found.
    pub fn has_path(cx: &Context, destination: Addr) -> bool {
        cx.rescue.as_ref().is_some_and(|it| it.paths.get(cx.now, &destination).is_some())
    }

    /// Ends the back-off of all searches, since a path has become likely.
    pub fn end_back_off(cx: &mut Context) {
        if let Some(rescue) = &mut cx.rescue {
            rescue.asked = Table::new(MAX_SEARCHES);
        }
    }

    /// [Carries](Self::carry) `packet` if `cx` has a rescue, or else gives it back.
    pub fn offer(cx: &mut Context, packet: Packet) -> Option<Packet> {
        match cx.rescue {
            Some(_) => Self::with(cx, |rescue, cx| rescue.carry(cx, packet)).flatten(),
            None => Some(packet),
        }
    }

    /// Does `action` with the rescue of `cx`, if there is one.
    pub fn with<T>(
        cx: &mut Context,
        action: impl FnOnce(&mut Self, &mut Context) -> T,
    ) -> Option<T> {
        let mut rescue = cx.rescue.take()?;
        let result = action(&mut rescue, cx);
        cx.rescue = Some(rescue);
        Some(result)
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.searches.deadline()
    }

    pub fn on_timer(&mut self, cx: &mut Context) {
        self.searches.send_due(cx, Message::Search);
    }

    /// Sends `packet` on a path that was found, or else gives it back.
    pub fn carry(&mut self, cx: &mut Context, packet: Packet) -> Option<Packet> {
        let destination = packet.flow.destination;
        let Some(path) = self.paths.get(cx.now, &destination) else { return Some(packet) };
        // The path has looped back to this node, so discard it. The packet may take the next one found.
        if cx.detours.has_come_back(cx.now, &packet) {
            cx.detours.forget(&packet);
            self.paths.remove(&destination);
            return Some(packet);
        }
        let way = Way { nodes: path[1..].into(), header: Vec::new(), is_own: false };
        detours::follow(cx, packet, way).inspect(|_| self.paths.remove(&destination))
    }

    /// Searches for `destination` if that is due. Returns when it next is.
    pub fn ask(&mut self, cx: &mut Context, destination: Addr) -> Instant {
        let (made, due) = self.asked.get(cx.now, &destination).copied().unwrap_or((0, cx.now));
        if due > cx.now {
            return due;
        }
        if cx.links.load() >= BUSY {
            return cx.now + FIRST_WAIT;
        }
        let wait = cx.links.backed_off(FIRST_WAIT * (1 << made));
        let next = cx.now + wait + cx.jitter(wait / 8);
        self.asked.insert(
            cx.now,
            destination,
            (MAX_DOUBLINGS.min(made + 1), next),
            next + LIFETIME,
        );
        self.number = self.number.wrapping_add(1);
        let id = RequestId { requester: cx.me, number: self.number };
        let search = Search { id, destination, issued: cx.now.timestamp() };
        self.searches.issue(cx, Duration::ZERO, search, Message::Search);
        next
    }

    /// Returns whether `message` has brought this node a path.
    pub fn on_message(&mut self, cx: &mut Context, from: Addr, message: Message) -> bool {
        match message {
            Message::Probe(()) | Message::Announce(_) => {}
            Message::Search(all) => all.into_iter().for_each(|it| self.on_search(cx, from, it)),
            Message::Found(found) => return self.on_found(cx, found),
        }
        false
    }

    fn on_search(&mut self, cx: &mut Context, from: Addr, search: Search) {
        if !cx.links.may_answer(cx.now, from) {
            return;
        }
        if self.searches.note(cx, search) {
            self.came_from.insert(cx.now, search.id, from, cx.now + LIFETIME);
            if search.destination == cx.me {
                self.on_found(cx, Found { id: search.id, nodes: Vec::new() });
            } else if !cx.links.aloof {
                // Without a list of neighbours, always rebroadcast: no other broadcast covers this node.
                let unknown = (!cx.links.are_measured()).then_some(cx.me);
                self.searches.owe(
                    cx,
                    search,
                    cx.links.cost(from),
                    cx.links.admitted().chain(unknown).collect(),
                );
            }
        }
        self.searches.cover(cx, search, from, |node| cx.links.told_by(from).any(|it| it.0 == node));
    }

    fn on_found(&mut self, cx: &mut Context, Found { id, mut nodes }: Found) -> bool {
        nodes.insert(0, cx.me);
        // Shorten the path where a direct link from this node is cheaper.
        let saves = |there: &usize| {
            let node = nodes[*there];
            cx.links.is_two_way(node) && cx.links.cost(node) < cx.links.along(&nodes[..=*there])
        };
        if let Some(there) = (2..nodes.len()).rev().find(saves) {
            nodes.drain(1..there);
        }
        if id.requester != cx.me {
            if let Some(&back) = self.came_from.get(cx.now, &id) {
                self.came_from.remove(&id);
                cx.unicast(back, &Message::Found(Found { id, nodes }));
            }
            return false;
        }
        let Some(path) = Path::new(nodes) else { return false };
        let end = path.end();
        self.asked.insert(cx.now, end, (0, cx.now + FIRST_WAIT), cx.now + FIRST_WAIT);
        self.paths.insert(cx.now, end, path, cx.now + LIFETIME);
        true
    }
}
