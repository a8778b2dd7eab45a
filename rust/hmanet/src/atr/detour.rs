//! The repair between two gateways: packets go round a broken bridge by way of the heads.

use super::Atr;
use super::forwarding::{Stage, Step};
use super::head::Head;
use super::wire::{Detour, Header};
use crate::{Addr, Context, DropReason};

impl Atr {
    /// The first step from a gateway that cannot take a packet across.
    pub(super) fn begin_detour(&mut self, cx: &Context, destination: Addr) -> Step {
        let detour = Detour { route: Vec::new(), failed: cx.me, heads: Vec::new() };
        self.avoid(cx, cx.me, destination);
        self.detour_step(cx, destination, &detour)
    }

    pub(super) fn on_detour(
        &mut self,
        cx: &Context,
        destination: Addr,
        mut detour: Detour,
    ) -> Stage {
        if detour.route == [cx.me] {
            // If the packet cannot cross here either, the head must learn that this gateway has failed.
            detour.failed = cx.me;
        }
        detour.route.retain(|&node| node != cx.me);
        self.avoid(cx, detour.failed, destination);
        Stage::Detour(detour)
    }

    /// At a head, avoids `gateway` for packets to `destination` for one round.
    fn avoid(&mut self, cx: &Context, gateway: Addr, destination: Addr) {
        if let Some(head) = self.head.as_mut().filter(|head| !head.avoids(cx, gateway, destination))
        {
            head.avoided.insert(
                cx.now,
                (gateway, destination),
                (),
                cx.now + self.neighbours.interval(),
            );
        }
    }

    /// The next step: along the route that a head has chosen, or else up the tree.
    pub(super) fn detour_step(&self, cx: &Context, destination: Addr, detour: &Detour) -> Step {
        let mut detour = detour.clone();
        let next = match (&self.head, detour.route.first()) {
            (_, Some(&next)) if self.neighbours.is_two_way(next) => Some(next),
            (_, Some(_)) => return Step::Drop(DropReason::RouteBroken),
            (None, None) => self.parent(),
            (Some(_), None) if detour.heads.len() >= self.departures.detour_heads => {
                return Step::Drop(DropReason::NoRoute);
            }
            (Some(head), None) => {
                let routes = head.ways_round(cx, destination, &detour.heads).into_iter();
                let open = routes.filter(|route| {
                    route.first().is_some_and(|&hop| self.neighbours.is_two_way(hop))
                });
                let best = open.min_by_key(|route| self.is_doubtful(cx, route[0]));
                detour.route = best.unwrap_or_default();
                detour.heads.push(cx.me);
                detour.route.first().copied()
            }
        };
        next.map_or(Step::Wait, |next| Step::Forward(next, Some(Header::Detour(detour))))
    }
}

impl Head {
    fn avoids(&self, cx: &Context, gateway: Addr, destination: Addr) -> bool {
        self.avoided.get(cx.now, &(gateway, destination)).is_some()
    }

    /// The routes to this cluster's gateway and into the clusters that have one, the nearest first.
    fn ways_round(&self, cx: &Context, destination: Addr, passed: &[Addr]) -> Vec<Vec<Addr>> {
        let mut adjacent = self.roster.adjacent(cx.now);
        let ways = self.ways(cx.now).into_iter().filter(|way| {
            way.exit.network.contains(destination)
                && !self.avoids(cx, way.exit.gateway, destination)
                && !way.heads.iter().any(|head| passed.contains(head))
        });
        ways.filter_map(|way| match way.heads.first() {
            None => self.roster.route(cx.now, way.exit.gateway),
            Some(head) => adjacent.remove(head).map(|(_, route)| route),
        })
        .collect()
    }
}
