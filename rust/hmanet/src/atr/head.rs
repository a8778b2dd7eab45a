//! A head's round: it counts its members, merges or divides the cluster, and sends the MEP.

use super::gateways::Appointments;
use super::roster::Roster;
use super::status::Statuses;
use super::wire::{Cluster, Message, Order};
use super::{Atr, MAX_ENTRIES};
use crate::parts::distance::Distance;
use crate::parts::table::Table;
use crate::{Addr, Context, Instant, Subnet};

/// The rounds that a new or a divided cluster needs before its size is known.
const SETTLING_ROUNDS: u8 = 3;

/// What only a head keeps.
pub struct Head {
    pub next_round: Instant,
    pub roster: Roster,
    pub appointments: Appointments,
    /// The second gateway for each network that has one.
    pub spares: Vec<(Subnet, Addr)>,
    pub statuses: Statuses,
    /// Gateways, with a destination, from which a packet has just come back.
    pub avoided: Table<(Addr, Addr), ()>,
    settling: u8,
}

impl Head {
    pub fn new(cx: &Context) -> Self {
        Self {
            next_round: cx.now,
            roster: Roster::new(cx.me),
            appointments: Appointments::default(),
            spares: Vec::new(),
            statuses: Statuses::default(),
            avoided: Table::new(MAX_ENTRIES),
            settling: SETTLING_ROUNDS,
        }
    }
}

impl Atr {
    /// Begins a round, if this node is a head and one is due.
    pub(super) fn lead(&mut self, cx: &mut Context) {
        let Some(mut head) = self.head.take_if(|head| head.next_round <= cx.now) else {
            return;
        };
        head.next_round = cx.now + self.round(cx) + cx.jitter(self.quarters(1) / 8);
        head.roster.insert(cx.now, self.record(cx), cx.now + self.quarters(9));
        head.settling = head.settling.saturating_sub(1);
        let size = head.roster.size(cx.now);
        let order = self.order(cx, &mut head, size);
        let rngps = self.appoint(cx, &mut head);
        let statuses = head.connection_status(cx.now);
        let nnips = head.nnips(cx, &statuses);
        self.membership.cluster = Some(Cluster {
            head: cx.me,
            distance: Distance { generated: cx.now.timestamp(), hops: 0 },
            size,
            exits: statuses.into_iter().map(|status| status.exit).collect(),
            order,
        });
        self.head = Some(head);
        // The MEP goes first. It is never retransmitted, and would collide with the
        // relayed RNgPs and NNIPs.
        self.send_mep(cx);
        rngps.into_iter().for_each(|rngp| self.on_rngp(cx, rngp));
        nnips.into_iter().for_each(|(next, nnip)| cx.unicast(next, &Message::Nnip(nnip)));
    }

    fn order(&self, cx: &Context, head: &mut Head, size: u16) -> Option<Order> {
        let (least, most) = (self.membership.min_size, self.membership.max_size);
        if head.settling > 0 {
            return None;
        }
        if size < least {
            // Two small clusters must not merge into each other.
            let clusters = head.roster.adjacent(cx.now).into_values().map(|(cluster, _)| cluster);
            let target = clusters
                .filter(|other| other.size >= least || other.head < cx.me)
                .min_by_key(|other| other.size)?;
            return Some(Order { head: target.head, members: Vec::new() });
        }
        let linked = |a: Addr, b: Addr| {
            self.neighbours.get(a).is_some_and(|neighbour| neighbour.advert.two_way.contains(&b))
        };
        let (leader, members) = (size > most).then(|| head.roster.half(cx.now, linked))??;
        members.iter().for_each(|&member| head.roster.remove(member));
        head.settling = SETTLING_ROUNDS;
        Some(Order { head: leader, members })
    }
}
