//! The data plane: choosing a route, following it, and shortening it.

use super::wire::{Change, Message, SourceRoute};
use super::{Cbrp, Duty};
use crate::parts::path::Path;
use crate::wire::Wire;
use crate::{Addr, Context, Discovery, DropReason, Packet};

/// How a packet that has no route in its header goes on.
#[derive(Clone)]
enum Choice {
    Route(Path),
    /// To this neighbour, on the way to the head.
    Up(Addr),
}

impl Cbrp {
    /// Sends `packet` on, drops it, or holds it.
    pub(super) fn route(&mut self, cx: &mut Context, packet: Packet, header: &[u8]) {
        let flow = packet.flow;
        let route = (!header.is_empty()).then(|| SourceRoute::from_bytes(header, flow.source));
        match route {
            Some(Ok(route))
                if route.path.end() == flow.destination && route.path.contains(&cx.me) =>
            {
                self.follow(cx, packet, route);
            }
            Some(_) => cx.drop(packet, DropReason::Malformed),
            None if !packet.local && !self.hood.clustering.serves => {
                cx.drop(packet, DropReason::NoRoute)
            }
            None => match self.choose(cx, flow.destination).filter(|_| !self.waiting.holds(flow)) {
                Some(choice) => self.start(cx, packet, choice),
                None => self.waiting.push(cx, packet),
            },
        }
    }

    /// Sends every waiting packet that has a route now, and starts a discovery for the others.
    pub(super) fn release_waiting(&mut self, cx: &mut Context) {
        let asks = self.duty == Duty::EverySource || self.hood.is_head();
        for flow in self.waiting.flows() {
            if flow.source != cx.me && !self.hood.clustering.serves {
                self.waiting.drop_flow(cx, flow, DropReason::NoRoute);
            } else if let Some(choice) = self.choose(cx, flow.destination) {
                let found = if let Choice::Up(_) = choice {
                    Discovery::FoundNextHop
                } else {
                    Discovery::FoundPath
                };
                self.retries.end(cx, flow.destination, found);
                while let Some(packet) = self.waiting.pop(flow) {
                    self.start(cx, packet, choice.clone());
                }
            } else if asks {
                self.retries.begin(cx, flow.destination);
            }
        }
        self.retries.abandon_unless(cx, |destination| asks && self.waiting.holds_for(destination));
    }

    /// Chooses among the three levels of routing: a neighbour, the two-hop table, and longer routes.
    fn choose(&mut self, cx: &Context, destination: Addr) -> Option<Choice> {
        if self.hood.neighbours.is_two_way(destination) {
            return Path::new(vec![cx.me, destination]).map(Choice::Route);
        }
        let stored = self.routes.renew(cx.now, destination).cloned();
        if let Some(path) = stored.as_ref().filter(|path| !self.hood.may_use(path[1], destination))
        {
            self.routes.break_link(cx.now, cx.me, path[1]);
        }
        let stored = stored.filter(|path| self.hood.may_use(path[1], destination));
        if stored.as_ref().is_none_or(|path| path.hops() > 2) {
            if let Some(near) =
                self.hood.relay_to(destination, &self.doubted.at(cx.now, destination))
            {
                let path = Path::new(vec![cx.me, near, destination])?;
                // Staying with one relay keeps a flow's packets in order.
                self.routes.learn(cx.now, path.clone());
                return Some(Choice::Route(path));
            }
        }
        let up = self.hood.next_hop_up().filter(|_| self.duty == Duty::Heads);
        let short = stored.filter(|path| up.is_none() || path.hops() <= 2);
        short.map(Choice::Route).or(up.map(Choice::Up))
    }

    fn start(&mut self, cx: &mut Context, packet: Packet, choice: Choice) {
        match choice {
            Choice::Route(path) => {
                self.send_along(cx, packet, SourceRoute { change: Change::None, path })
            }
            Choice::Up(next_hop) => self.loop_guard.forward(cx, packet, next_hop, Vec::new()),
        }
    }

    fn follow(&mut self, cx: &mut Context, packet: Packet, mut route: SourceRoute) {
        let (path, destination) = (&route.path, route.path.end());
        let here = path.position(cx.me).unwrap_or_default();
        if !self.hood.clustering.serves {
            self.report_break(cx, &path[..=here]);
            return cx.drop(packet, DropReason::RouteBroken);
        }
        let farthest =
            path.iter().rposition(|&node| self.hood.may_prefer(cx.now, node, destination));
        if let Some(there) = farthest.filter(|&there| self.shortens && there > here + 1) {
            route.change = route.change.max(Change::Shortened);
            route.path = Path::new([&path[..=here], &path[there..]].concat()).unwrap_or(route.path);
        }
        match route.path.after(cx.me).filter(|&next_hop| self.hood.may_use(next_hop, destination)) {
            Some(_) => self.send_along(cx, packet, route),
            None => self.on_break(cx, packet, route),
        }
    }

    pub(super) fn send_along(&mut self, cx: &mut Context, packet: Packet, route: SourceRoute) {
        let Some(next_hop) = route.path.after(cx.me) else {
            return cx.drop(packet, DropReason::Malformed);
        };
        self.relayed.note(cx.now, &route.path);
        let mut header = Vec::new();
        if next_hop != packet.flow.destination {
            header = route.to_bytes(packet.flow.source);
        } else if route.change != Change::None {
            // The last hop can carry no header, so the last relay reports the changed route to its start.
            self.on_improved(cx, route.path);
        }
        self.loop_guard.forward(cx, packet, next_hop, header);
    }

    pub(super) fn on_improved(&mut self, cx: &mut Context, path: Path) {
        match path.before(cx.me) {
            Some(back) if self.hood.clustering.serves => cx.unicast(back, &Message::Improved(path)),
            None if path.start() == cx.me => self.routes.learn(cx.now, path),
            _ => {}
        }
    }
}
