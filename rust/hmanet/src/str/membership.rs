//! What a node is, and what it says of that in its beacon. Being a root comes first, then being on
//! a route between roots, then having a father.

use super::Str;
use super::wire::{Beacon, Kind, Message};
use crate::{Addr, Context, Role, Timestamp};

impl Str {
    /// Chooses this node's routes to the roots, its kind and its father anew after a change.
    pub(super) fn take_place(&mut self, cx: &mut Context) {
        for lost in self.neighbours.take_lost() {
            self.lists.forget(lost);
        }
        let known = self.routes.table.len();
        if self.choose_root_routes(cx) {
            self.neighbours.hasten_hello(cx);
        }
        if self.routes.table.len() > known {
            self.retries.on_new_way(cx.now + self.neighbours.interval() / 4, |_| true);
        }
        let before = (self.kind, self.up, std::mem::take(&mut self.ancestors));
        if let Some(kind) = self.root_kind(cx) {
            self.turn(cx, kind);
            self.up = None;
        } else if self.interconnects(cx.me) {
            self.turn(cx, Kind::Interconnect);
            self.up = self.routes.nearest().map(|(_, next_hop)| next_hop);
        } else {
            if self.kind != Kind::Tree || self.father(cx).is_none() {
                self.lost_root = before.2.first().copied().or(self.lost_root);
                self.turn(cx, Kind::Initial);
            }
            match self.father(cx) {
                Some((father, ancestors)) => {
                    self.turn(cx, Kind::Tree);
                    (self.up, self.ancestors) = (Some(father), ancestors);
                }
                None => self.up = self.upgrade_wish(cx),
            }
        }
        if before != (self.kind, self.up, self.ancestors.clone()) {
            self.neighbours.hasten_hello(cx);
        }
        let (role, head) = match self.kind {
            Kind::Initial => (Role::Undecided, None),
            Kind::Tree => (Role::Member, self.ancestors.first().copied()),
            Kind::Interconnect => (Role::Gateway, self.routes.nearest().map(|(root, _)| root)),
            Kind::Root | Kind::StandIn => (Role::Head, Some(cx.me)),
        };
        self.reported.set(cx, role, head);
    }

    fn turn(&mut self, cx: &mut Context, kind: Kind) {
        if kind == self.kind {
            return;
        }
        if self.kind.takes_children() && !kind.takes_children() {
            self.release(cx);
        }
        (self.kind, self.since, self.search, self.needless_until) = (kind, cx.now, None, None);
    }

    /// The interconnect node that an initial node asks to become a root, once it has waited for a tree.
    fn upgrade_wish(&self, cx: &Context) -> Option<Addr> {
        let near = || self.neighbours.two_way().map(|(addr, neighbour)| (addr, &neighbour.advert));
        // A neighbour that has asked already will bring a tree here.
        let another_asks = near().any(|(addr, it)| {
            it.kind == Kind::Initial && it.up.is_some() && (self.up.is_none() || addr < cx.me)
        });
        let wanted = near().find(|(_, it)| it.kind == Kind::Interconnect).map(|(addr, _)| addr);
        wanted.filter(|_| cx.now - self.since >= self.upgrade_wait && !another_asks)
    }

    pub(super) fn send_beacon(&mut self, cx: &mut Context) {
        let own_root = self.ancestors.first().copied();
        let has_spare = self
            .possible_fathers(cx)
            .any(|(addr, beacon)| own_root.is_some() && beacon.root(addr) != own_root);
        let (two_way, heard) = self.neighbours.lists();
        let beacon = Beacon {
            kind: self.kind,
            ancestors: self.ancestors.clone(),
            offspring: self.lists.all(cx.me).len() as u16,
            up: self.up,
            checksum: self.lists.checksum(),
            missed: self.lists.missed.clone(),
            has_spare,
            two_way,
            heard,
            routes: self.tell_root_routes(cx),
        };
        // The roots' timestamps advance all the time, so they do not count as a change of the beacon.
        let mut lasting = beacon.clone();
        lasting.routes.iter_mut().for_each(|route| route.distance.generated = Timestamp(0));
        let pace = self.pacer.while_still(cx, &mut self.neighbours, &lasting);
        let message =
            if self.kind.takes_children() { Message::Stem(beacon) } else { Message::Hello(beacon) };
        cx.broadcast_hello(pace, &message);
    }
}
