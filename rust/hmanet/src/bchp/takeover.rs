//! What the backup and the members do when the head is gone.
//!
//! No node gives up its head on another node's report alone. A missed SYNC, a member's TURN and a
//! TAKEOVER each make a neighbour of the head probe it. A backup that has taken over because it
//! merely moved out of range gets an OBJECTION, and resigns.

use super::Bchp;
use super::wire::{Message, Succession};
use crate::parts::path::Path;
use crate::{Addr, Context, Instant};

/// The most routes that a backup holds.
const MAX_ROUTES: usize = 1024;

/// A backup's state.
pub struct Standby {
    head: Addr,
    synced_at: Instant,
    routes: Vec<Path>,
    /// When the next SYNC is overdue, unless the head is being probed for that.
    overdue_at: Option<Instant>,
}

/// The probe of a head that may be gone.
#[derive(Clone, Copy)]
pub enum Probe {
    /// It is sent after a random delay, so that the head's neighbours do not all probe at once.
    Planned {
        head: Addr,
        at: Instant,
    },
    Sent {
        head: Addr,
        answer_due: Instant,
    },
}

impl Bchp {
    pub(super) fn standby_deadline(&self) -> Option<Instant> {
        let probe =
            self.probe.map(|(Probe::Planned { at, .. } | Probe::Sent { answer_due: at, .. })| at);
        [probe, self.standby.as_ref().and_then(|standby| standby.overdue_at)]
            .into_iter()
            .flatten()
            .min()
    }

    pub(super) fn on_sync(&mut self, cx: &mut Context, from: Addr, mut routes: Vec<Path>) {
        if self.base.hood.head() != Some(from) || !self.base.hood.clustering.serves {
            return;
        }
        let mut synced_at = cx.now;
        // The parts of one SYNC come close together.
        if let Some(last) =
            self.standby.take().filter(|last| cx.now - last.synced_at < self.sync_interval / 2)
        {
            (synced_at, routes) = (last.synced_at, [last.routes, routes].concat());
        }
        routes.truncate(MAX_ROUTES);
        let overdue_at = Some(cx.now + self.sync_interval + self.answer_timeout());
        self.standby = Some(Standby { head: from, synced_at, routes, overdue_at });
        cx.unicast(from, &Message::Ack(Some(from)));
    }

    pub(super) fn on_ack(&mut self, cx: &mut Context, from: Addr, its_head: Option<Addr>) {
        if !matches!(self.probe, Some(Probe::Sent { head, .. }) if head == from) {
            return;
        }
        self.probe = None;
        if its_head != Some(from) {
            // A head that has lost a contention needs no successor. One that has restarted does.
            self.cluster.take_if(|_| its_head.is_some());
            self.give_up_on(cx, from);
        } else if let Some((claim, _)) = self.announced.take() {
            self.refuted.insert(cx.now, claim.backup, (), cx.now + self.answer_timeout() * 2);
            if self.base.hood.neighbours.is_two_way(claim.backup) {
                cx.unicast(claim.backup, &Message::Objection(claim));
            }
        }
    }

    pub(super) fn on_objection(&mut self, cx: &Context, succession: Succession) {
        if succession.backup == cx.me
            && self.announced.take_if(|(own, _)| *own == succession).is_some()
        {
            self.base.hood.clustering.resign(cx.now);
        }
    }

    /// One lost frame is too little for a backup to act on. Returns whether it will probe instead.
    pub(super) fn doubts_link_failure(&mut self, cx: &mut Context, neighbour: Addr) -> bool {
        let is_own_head = self.standby.as_ref().is_some_and(|standby| standby.head == neighbour);
        let doubts =
            self.probes_head && is_own_head && !matches!(self.probe, Some(Probe::Sent { .. }));
        if doubts {
            self.doubt(cx, neighbour);
        }
        doubts
    }

    pub(super) fn on_turn(&mut self, cx: &mut Context, succession: Succession) {
        let hood = &self.base.hood;
        if succession.backup == cx.me && hood.head() == Some(succession.head) {
            log::info!("{}: a member turns to the backup", cx.me);
            self.doubt(cx, succession.head);
        } else if hood.clustering.serves && hood.neighbours.is_two_way(succession.backup) {
            cx.unicast(succession.backup, &Message::Turn(succession));
        }
    }

    pub(super) fn on_takeover(&mut self, cx: &mut Context, succession: Succession) {
        let hood = &self.base.hood;
        if hood.head() != Some(succession.head)
            || hood.is_head()
            || self.announced.is_some_and(|(known, _)| known == succession)
            || self.refuted.get(cx.now, &succession.backup).is_some()
        {
            return;
        }
        let earlier = self.announced.replace((succession, cx.now));
        // Rebroadcast only the first claim: those of two backups would displace each other for ever.
        let has_rival = earlier.is_some_and(|(known, _)| known.head == succession.head);
        if hood.depth() == 1 {
            if hood.clustering.serves && !has_rival {
                cx.broadcast(self.base.jitter, &Message::Takeover(succession));
            }
            self.doubt(cx, succession.head);
        }
    }

    fn doubt(&mut self, cx: &mut Context, head: Addr) {
        if !self.probes_head {
            self.give_up_on(cx, head);
        } else if self.probe.is_none() {
            self.probe =
                Some(Probe::Planned { head, at: cx.now + cx.jitter(self.base.jitter * 4) });
        }
    }

    fn give_up_on(&mut self, cx: &mut Context, head: Addr) {
        self.base.hood.neighbours.on_link_failure(cx, head);
    }

    /// Runs the timers that detect the loss of the head.
    pub(super) fn watch(&mut self, cx: &mut Context) {
        if let Some(standby) = &mut self.standby {
            if standby.overdue_at.take_if(|at| *at <= cx.now).is_some() {
                let head = standby.head;
                log::info!("{}: no update from the head {head}", cx.me);
                self.doubt(cx, head);
            }
        }
        match self.probe {
            Some(Probe::Planned { head, at }) if at <= cx.now => {
                cx.unicast(head, &Message::Probe(()));
                self.probe = Some(Probe::Sent { head, answer_due: cx.now + self.answer_timeout() });
            }
            Some(Probe::Sent { head, answer_due }) if answer_due <= cx.now => {
                self.probe = None;
                self.give_up_on(cx, head);
            }
            _ => {}
        }
    }

    /// Acts if this node no longer has the link to its head that it had in `cluster`.
    pub(super) fn follow_succession(
        &mut self,
        cx: &mut Context,
        cluster: Succession,
        was_adjacent: bool,
    ) {
        let Succession { head, backup } = cluster;
        let hood = &mut self.base.hood;
        let lost_link = was_adjacent && !crate::parts::clustering::leads(&hood.neighbours, head);
        if !lost_link && hood.head() == Some(head) {
            return;
        }
        // A head that has lost a contention is still there, and so is the winner.
        let joined_another = hood
            .neighbours
            .get(head)
            .is_some_and(|n| n.advert.serves() && n.advert.head().is_some());
        if joined_another {
            return;
        }
        self.probe = None;
        let until = cx.now + hood.neighbours.hold();
        if backup == cx.me && hood.clustering.serves {
            hood.clustering.write_off(head, until);
            return self.take_over(cx, cluster);
        }
        let announced = self.announced.take().map(|(it, _)| it).filter(|it| it.head == head);
        let next_hop = Some(backup)
            .filter(|&node| hood.neighbours.is_two_way(node))
            .or_else(|| hood.relay_to(backup, &[head]));
        if announced.is_some() {
            hood.clustering.write_off(head, until);
        } else if let Some(next_hop) = next_hop.filter(|_| lost_link) {
            cx.unicast(next_hop, &Message::Turn(cluster));
        }
        hood.clustering.update(cx.now, &hood.neighbours);
        if next_hop.is_some() {
            hood.clustering.defer(cx.now + hood.neighbours.interval() / 2);
        }
    }

    fn take_over(&mut self, cx: &mut Context, cluster: Succession) {
        log::info!("{}: takes over from {}", cx.me, cluster.head);
        self.announced = Some((cluster, cx.now));
        let hood = &mut self.base.hood;
        hood.clustering.promote();
        hood.neighbours.hello_now(cx);
        cx.broadcast(std::time::Duration::ZERO, &Message::Takeover(cluster));

        // The routes start at the old head. Each is joined at its farthest node within two links.
        for path in self.standby.take().map_or(Vec::new(), |standby| standby.routes) {
            let joined = (1..path.len()).rev().find_map(|there| {
                let start = match path[there] {
                    node if node == cx.me => vec![],
                    node if hood.may_use(node, path.end()) => vec![cx.me],
                    node => vec![cx.me, hood.relay_to(node, &path)?],
                };
                Path::new([&start, &path[there..]].concat())
            });
            joined.into_iter().for_each(|path| self.base.routes.learn(cx.now, path));
        }
    }

    /// Ends the standby of a node that has left its head, or has been replaced.
    pub(super) fn check_standby(&mut self) {
        let hood = &self.base.hood;
        let replaced =
            |standby: &Standby| standby.overdue_at.is_none() && hood.backup() != Some(hood.me);
        self.standby.take_if(|standby| hood.head() != Some(standby.head) || replaced(standby));
    }
}
