//! The update procedure (section IV-B). Each controller asks its neighbours in its own time.

use std::collections::BTreeMap;
use std::time::Duration;

use super::Htvr;
use super::table::{Table, Via};
use super::wire::{Message, Renewal, Request, Response};
use crate::parts::backbone::Link;
use crate::parts::path::Path;
use crate::parts::rates::Rate;
use crate::{Addr, Context, Flow, Instant, Repair, Report};

/// Update periods for which a terminal that has left is still advertised, on top of the neighbour
/// timeout in which it notices the change.
const GRACE: u32 = 3;
/// Update periods after which an unreachable terminal is forgotten.
const MEMORY: u32 = 20;
/// The most renewals in one request.
const MAX_RENEWALS: usize = 128;

/// The state of a controller's requests to one neighbouring controller.
#[derive(Default)]
struct Asking {
    last: Option<Instant>,
    /// When to ask before the next regular update.
    early: Option<Instant>,
    /// The renewals of others, to pass on.
    relayed: Vec<Renewal>,
}

/// What a node has while it is a Central Controller.
pub struct Controller {
    pub table: Table,
    asking: BTreeMap<Addr, Asking>,
    next_update: Instant,
    /// When each terminal left, until it is found again or given up.
    left: BTreeMap<Addr, Instant>,
}

impl Controller {
    pub fn new(cx: &mut Context, period: Duration) -> Self {
        let next_update = cx.now + cx.jitter(period);
        Self {
            table: Table::default(),
            asking: BTreeMap::new(),
            next_update,
            left: BTreeMap::new(),
        }
    }

    pub fn deadline(&self) -> Instant {
        self.asking.values().filter_map(|asking| asking.early).fold(self.next_update, Instant::min)
    }

    /// Ends the handovers that have found their terminal, or have taken longer than `grace`.
    pub fn end_handovers(&mut self, cx: &mut Context, grace: Duration) {
        self.left.retain(|&destination, &mut since| {
            let stage = match self.table.route(destination) {
                Some(Via::Here) => Repair::Needless,
                Some(Via::Controller(_)) => Repair::Full,
                None if cx.now - since >= grace => Repair::Failed,
                None => return true,
            };
            cx.report(Report::Repair { destination, stage, elapsed: cx.now - since });
            false
        });
    }

    fn note_leaving(&mut self, cx: &mut Context, destination: Addr) {
        if self.left.insert(destination, cx.now).is_none() {
            cx.report(Report::Repair {
                destination,
                stage: Repair::Started,
                elapsed: Duration::ZERO,
            });
        }
    }
}

impl Asking {
    /// Asks as soon as a quarter of the `period` has passed since the last time.
    fn hasten(&mut self, now: Instant, period: Duration) {
        self.early = Some(self.last.map_or(now, |last| now.max(last + period / 4)));
    }
}

impl Htvr {
    /// The rate of the link to `neighbour`.
    fn rate_to(&self, neighbour: Addr) -> Rate {
        self.hierarchy.rates.to(neighbour).unwrap_or(self.fallback_rate)
    }

    /// Registers a member whose hello has just come.
    pub(super) fn register(&mut self, cx: &Context, terminal: Addr) {
        let rate = self.rate_to(terminal);
        if let Some(controller) =
            self.controller.as_mut().filter(|_| self.hierarchy.has_member(terminal))
        {
            controller.table.register(cx.now, terminal, 1, rate);
        }
    }

    /// Brings the table into line with the cluster and the forwarders.
    pub(super) fn follow_hierarchy(&mut self, cx: &mut Context) {
        let Some(controller) = &mut self.controller else { return };
        controller.table.register(cx.now, cx.me, 0, Rate::MAX);
        let gone: Vec<Addr> = controller
            .table
            .local()
            .filter(|&node| node != cx.me && !self.hierarchy.has_member(node))
            .collect();
        for terminal in gone {
            controller.table.deregister(cx.now, terminal);
            controller.note_leaving(cx, terminal);
        }

        let backbone = self.hierarchy.backbone();
        controller.asking.retain(|peer, _| {
            backbone.contains_key(peer) || {
                controller.table.unlink(cx.now, *peer);
                false
            }
        });
        for (peer, link) in backbone {
            let forwarders = match link {
                Link::Direct => vec![],
                Link::Gateway(only) => vec![only],
                Link::Pair(near, far) => vec![near, far],
            };
            let Some(way) = Path::new([vec![cx.me], forwarders, vec![peer]].concat()) else {
                continue;
            };
            controller.table.link(cx.now, &way, None);
            controller
                .asking
                .entry(peer)
                .or_insert(Asking { early: Some(cx.now), ..Asking::default() });
        }
    }

    pub(super) fn send_requests(&mut self, cx: &mut Context) {
        let Some(controller) = &mut self.controller else { return };
        let grace = self.hierarchy.neighbours().hold() + self.period * GRACE;
        let regular = cx.now >= controller.next_update;
        if regular {
            // Controllers that happen to be in step must not stay so.
            controller.next_update = cx.now + self.period * 15 / 16 + cx.jitter(self.period / 8);
            controller.table.age(cx.now, grace, grace + self.period * MEMORY);
        }
        controller.end_handovers(cx, grace);

        let expected =
            |flow: &Flow| controller.table.expects(cx.now, flow.destination, self.period * GRACE);
        let is_urgent = self.updates_early && self.waiting.flows().iter().any(expected);
        let mut requests = Vec::new();
        for (&peer, asking) in &mut controller.asking {
            if !self.updates_early {
                asking.early = None;
            } else if is_urgent {
                asking.hasten(cx.now, self.period);
            }
            if !regular && asking.early.is_none_or(|early| early > cx.now) {
                continue;
            }
            (asking.last, asking.early) = (Some(cx.now), None);
            let wishes = std::mem::take(&mut asking.relayed)
                .into_iter()
                .chain(controller.table.wanted_from(peer));
            let renew: Vec<Renewal> = wishes.take(MAX_RENEWALS).collect();
            if is_urgent {
                asking.hasten(cx.now, self.period);
            }
            let since = controller.table.mark_of(peer);
            requests.extend(controller.table.way(peer).map(|way| Request {
                way: way.clone(),
                rate: Rate::MAX,
                since,
                renew,
            }));
        }
        requests.into_iter().for_each(|request| self.on_request(cx, request));
    }

    pub(super) fn on_request(&mut self, cx: &mut Context, request: Request) {
        if let Some(next_hop) = request.way.after(cx.me) {
            let rate = request.rate.min(self.rate_to(next_hop));
            return self.pass(cx, next_hop, &Message::Request(Request { rate, ..request }));
        }
        let Request { way, rate, since, renew } = request;
        let Some(controller) = self.controller.as_mut().filter(|_| way.end() == cx.me) else {
            return;
        };
        for wish in renew {
            let next = controller
                .table
                .renew(cx.now, wish)
                .and_then(|next| controller.asking.get_mut(&next));
            if let Some(asking) = next.filter(|asking| asking.relayed.len() < MAX_RENEWALS) {
                asking.relayed.retain(|earlier| earlier.terminal != wish.terminal);
                asking.relayed.push(wish);
                asking.hasten(cx.now, self.period);
            }
        }
        for changes in controller.table.changes(since) {
            cx.unicast(
                way[way.hops() - 1],
                &Message::Response(Response { changes, way: way.clone(), rate }),
            );
        }
    }

    pub(super) fn on_response(&mut self, cx: &mut Context, response: Response) {
        if let Some(next_hop) = response.way.before(cx.me) {
            return self.pass(cx, next_hop, &Message::Response(response));
        }
        let Response { changes, way, rate } = response;
        let Some(controller) = self.controller.as_mut().filter(|_| way.start() == cx.me) else {
            return;
        };
        let Some(known) = controller.table.way(way.end()).cloned() else { return };
        // A late response may have come over another forwarder, so ignore its rate
        // unless it is the first.
        if known == way || controller.table.mark_of(way.end()) == 0 {
            controller.table.link(cx.now, &known, Some(rate));
        }

        let local: Vec<Addr> = controller.table.local().collect();
        if !controller.table.absorb(cx.now, way.end(), &changes) {
            controller.asking.entry(way.end()).or_default().hasten(cx.now, self.period);
        }
        // An update may show a handover before this controller has noticed that the terminal is gone.
        for terminal in local {
            if controller.table.route(terminal) != Some(Via::Here) {
                controller.note_leaving(cx, terminal);
            }
        }
    }

    fn pass(&self, cx: &mut Context, next_hop: Addr, message: &Message) {
        if self.hierarchy.neighbours().is_two_way(next_hop) {
            cx.unicast(next_hop, message);
        }
    }
}
