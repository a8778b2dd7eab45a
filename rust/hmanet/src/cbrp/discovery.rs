//! Route discovery. Only heads flood a request, and each names the gateways that carry it to the
//! next heads. A head that sees the destination sends it there. The reply retraces the request's
//! steps, and leaves out of the route every node that it can, the heads above all.

use std::collections::BTreeMap;

use super::Cbrp;
use super::wire::{Errand, Hello, Message, Reply, Request};
use crate::parts::flood::FLOOD_LIFETIME;
use crate::parts::neighbours::Mention;
use crate::parts::path::{MAX_NODES, Path};
use crate::parts::retries::RequestId;
use crate::parts::table::Table;
use crate::{Addr, Context};

const MAX_REQUESTS: usize = 4096;

/// For each request, the targets to which this node has already passed it. A head lists itself.
pub struct Served(Table<RequestId, Vec<Addr>>);

impl Default for Served {
    fn default() -> Self {
        Self(Table::new(MAX_REQUESTS))
    }
}

impl Served {
    /// Returns the `targets` to which request `id` has not been passed yet, and marks them as served.
    fn claim(&mut self, cx: &Context, id: RequestId, mut targets: Vec<Addr>) -> Vec<Addr> {
        let served = self.0.get(cx.now, &id).cloned().unwrap_or_default();
        targets.retain(|target| !served.contains(target) && served.len() < MAX_REQUESTS);
        self.0.insert(cx.now, id, [&served[..], &targets].concat(), cx.now + FLOOD_LIFETIME);
        targets
    }
}

impl Cbrp {
    pub(super) fn send_route_requests(&mut self, cx: &mut Context) {
        for (destination, _) in self.retries.take_due(cx) {
            let id = self.retries.next_id(cx);
            self.served.claim(cx, id, vec![cx.me]);
            self.disseminate(
                cx,
                Request {
                    id,
                    destination,
                    passed: Vec::new(),
                    told: Vec::new(),
                    errands: Vec::new(),
                },
            );
        }
    }

    /// Cuts the back-off short if `hello`, which is about to be taken in, opens a new way.
    pub(super) fn hasten_requests(&mut self, cx: &Context, from: Addr, hello: &Hello) {
        let neighbours = &self.hood.neighbours;
        let heads = |hello: &Hello| {
            hello.adjacent.iter().map(|way| way.head).chain(hello.head()).collect::<Vec<_>>()
        };
        let opens_a_way = || match neighbours.get(from) {
            None => hello.mention(cx.me) != Mention::None,
            Some(last) => heads(hello).iter().any(|head| !heads(&last.advert).contains(head)),
        };
        // The other end needs a moment to learn of the link too.
        self.retries.on_new_way(cx.now + neighbours.interval() / 4, |_| opens_a_way());
    }

    pub(super) fn on_request(&mut self, cx: &mut Context, from: Addr, mut request: Request) {
        let Request { id, destination, .. } = request;
        // The reply must cross this link the other way.
        if !self.hood.neighbours.is_two_way(from) {
            return;
        }
        // A gateway may have the request a second time, on its way out again from the head.
        request
            .passed
            .truncate(request.passed.iter().position(|&node| node == cx.me).unwrap_or(MAX_NODES));
        if id.requester == cx.me {
            request.passed.clear();
        }
        if destination == cx.me {
            if !self.served.claim(cx, id, vec![cx.me]).is_empty() {
                let back = Path::new([&[id.requester], &request.passed[..], &[cx.me]].concat());
                back.into_iter()
                    .for_each(|back| self.on_reply(cx, Reply { back, found: Vec::new() }));
            }
            return;
        }
        if !self.hood.clustering.serves || request.passed.len() + 3 > MAX_NODES {
            return;
        }
        request.passed.extend((id.requester != cx.me).then_some(cx.me));
        let errand = request.errands.iter().find(|errand| errand.gateway == cx.me);
        let mut targets = errand.map_or(Vec::new(), |errand| errand.targets.clone());
        // A node that has just stepped down as head still acts as one for a request that targets it.
        if (self.hood.is_head() || targets.contains(&cx.me))
            && !self.served.claim(cx, id, vec![cx.me]).is_empty()
        {
            self.disseminate(cx, request.clone());
        }
        targets.retain(|&target| target != cx.me);
        let targets = self.served.claim(cx, id, targets);
        self.pass_on(cx, request, &targets, &[from]);
    }

    /// At a head or the requester, sends `request` towards the destination if that is near, or else
    /// to the adjacent heads that have not had it.
    fn disseminate(&mut self, cx: &mut Context, mut request: Request) {
        let mut targets = vec![request.destination];
        if self.hood.next_hop_to(request.destination, &[]).is_none() {
            let heads = self.hood.adjacent_clusters().into_keys().chain(self.hood.head());
            let is_told = |head: &Addr| {
                [cx.me, request.id.requester].contains(head)
                    || request.told.contains(head)
                    || request.passed.contains(head)
            };
            targets = heads.filter(|head| !is_told(head)).collect();
            request.told = [&[cx.me], &targets[..]].concat();
        }
        self.pass_on(cx, request, &targets, &[]);
    }

    /// Sends `request` one link nearer to each of `targets`, in one frame.
    fn pass_on(&mut self, cx: &mut Context, request: Request, targets: &[Addr], shunned: &[Addr]) {
        let mut errands = BTreeMap::<Addr, Vec<Addr>>::new();
        for &target in targets {
            if let Some(gateway) = self.hood.next_hop_to(target, shunned) {
                errands.entry(gateway).or_default().push(target);
            }
        }
        let errands: Vec<Errand> =
            errands.into_iter().map(|(gateway, targets)| Errand { gateway, targets }).collect();
        let gateways: Vec<Addr> = errands.iter().map(|errand| errand.gateway).collect();
        let message = Message::Request(Request { errands, ..request });
        match gateways[..] {
            [] => {}
            [only] => cx.unicast(only, &message),
            _ => cx.broadcast(self.jitter, &message),
        }
    }

    pub(super) fn on_reply(&mut self, cx: &mut Context, Reply { back, mut found }: Reply) {
        let destination = found.first().copied().unwrap_or(cx.me);
        let Some(index) = back.iter().position(|&node| node == cx.me) else { return };
        let nearest =
            found.iter().position(|&node| self.hood.may_prefer(cx.now, node, destination));
        if let Some(nearest) = nearest.filter(|_| self.shortens_replies) {
            found.truncate(nearest + 1);
        }
        found.push(cx.me);
        match Path::new(back[..=index].to_vec()) {
            Some(_) if destination != cx.me && !self.hood.clustering.serves => {}
            Some(back) => cx.unicast(back[index - 1], &Message::Reply(Reply { back, found })),
            None => Path::new(found)
                .into_iter()
                .for_each(|path| self.routes.learn(cx.now, path.reversed())),
        }
    }
}
