//! One-hop clustering that keeps its heads while it can.
//!
//! A node without a head joins the best one in range. If there is none, it becomes a head once it
//! is the best of the undecided nodes around it. A member stays with its head for as long as the
//! link lasts, and a head steps down only after a better head has stayed in range for a while.

use std::cmp::Reverse;
use std::time::Duration;

use super::hello::Hello;
use super::neighbours::Neighbours;
use crate::{Addr, Context, Instant};

/// Hello periods for which a new node only listens: its links take that long to become two-way.
const LISTEN: u32 = 2;
/// Hello periods after which an undecided node stops waiting for better neighbours to decide.
const PATIENCE: u32 = 3;
/// Hello periods for which two heads may be neighbours, so that passing by changes nothing.
const CONTENTION: u32 = 2;

#[derive(Clone, Copy, Debug)]
enum State {
    Undecided { may_lead_at: Instant },
    Member { head: Addr },
    Head { outranked_since: Option<Instant> },
}

/// One node's part in the clustering.
#[derive(Debug)]
pub struct Clustering {
    me: Addr,
    interval: Duration,
    state: State,
    /// The weight in this node's last hello. Comparing with that, and not with a newer one,
    /// makes both ends of a link agree on which is better.
    pub advertised_weight: u8,
}

/// Greater is better: the higher weight, then the lower address.
type Rank = (u8, Reverse<Addr>);

impl Clustering {
    /// An undecided node, whose hellos are `interval` apart.
    pub fn new(cx: &Context, interval: Duration) -> Self {
        let state = State::Undecided { may_lead_at: cx.now + interval * LISTEN };
        Self { me: cx.me, interval, state, advertised_weight: 0 }
    }

    /// This node's head, which may be itself.
    pub fn head(&self) -> Option<Addr> {
        match self.state {
            State::Undecided { .. } => None,
            State::Member { head } => Some(head),
            State::Head { .. } => Some(self.me),
        }
    }

    /// Applies the rules to the present neighbours.
    pub fn update(&mut self, now: Instant, neighbours: &Neighbours<Hello>) {
        let mine: Rank = (self.advertised_weight, Reverse(self.me));
        let best = |wanted: fn(Addr, &Hello) -> bool| -> Option<Rank> {
            let candidates = neighbours.two_way().filter(|(addr, n)| wanted(*addr, &n.advert));
            candidates.map(|(addr, n)| (n.advert.weight, Reverse(addr))).max()
        };
        let best_head = || best(|addr, hello| hello.head == Some(addr));
        let join = |(_, Reverse(head)): Rank| State::Member { head };

        self.state = match self.state {
            State::Member { head } => {
                if neighbours.get(head).is_some_and(|n| n.advert.head == Some(head)) {
                    return;
                }
                // Wait for the hellos of the others who have lost the same head.
                let may_lead_at = now + self.interval / 4;
                best_head().map_or(State::Undecided { may_lead_at }, join)
            }
            State::Undecided { may_lead_at } => match best_head() {
                Some(head) => join(head),
                None if now < may_lead_at => return,
                None => {
                    let outranked = best(|_, hello| hello.head.is_none()) > Some(mine);
                    if outranked && now < may_lead_at + self.interval * PATIENCE {
                        return;
                    }
                    State::Head { outranked_since: None }
                }
            },
            State::Head { outranked_since } => match best_head().filter(|&other| other > mine) {
                None => State::Head { outranked_since: None },
                Some(better @ (_, Reverse(rival))) => {
                    let since = outranked_since.unwrap_or(now);
                    // A rival that has left stays in the table for a while, so it must be heard.
                    let end = since + self.interval * CONTENTION;
                    match neighbours.get(rival).is_some_and(|n| n.heard_at >= end) {
                        true => join(better),
                        false => State::Head { outranked_since: Some(since) },
                    }
                }
            },
        };
    }

    /// When an undecided node may first become a head, if that is after `now`. The other timeouts
    /// are whole hello periods, and are noticed with the next hello.
    pub fn deadline(&self, now: Instant) -> Option<Instant> {
        match self.state {
            State::Undecided { may_lead_at } if may_lead_at > now => Some(may_lead_at),
            _ => None,
        }
    }
}
