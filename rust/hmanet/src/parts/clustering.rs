//! Clustering that changes heads as seldom as it can.
//!
//! A node without a head joins the best neighbouring cluster whose head is within the radius. If
//! there is none, it becomes a head once it is the best of the undecided nodes around it. A member
//! stays with its head for as long as it has a route there, and a head steps down only after a
//! better head has stayed in range for a while.

use std::cmp::Reverse;
use std::time::Duration;

use super::neighbours::Neighbours;
use crate::{Addr, Context, Instant, Report, Role};

/// Hello periods for which a new node only listens: its links take that long to become two-way.
const LISTEN: u32 = 2;
/// Hello periods after which an undecided node stops waiting for better neighbours to decide.
const MAX_WAIT: u32 = 3;

/// What a hello says of its sender's place in the clustering.
#[derive(Clone, Copy, Debug)]
pub struct Standing {
    /// Its head: itself if it is one, and none while it is undecided.
    pub head: Option<Addr>,
    /// The links between it and that head.
    pub depth: u8,
    /// Its fitness to be a head. Where all are equal, the lowest address wins.
    pub weight: u8,
    /// Whether it may lead, and relay for others.
    pub serves: bool,
}

/// A hello that clustering can work from.
pub trait Clustered {
    /// The standing of `sender`, who sent it.
    fn standing(&self, sender: Addr) -> Standing;
}

#[derive(Clone, Copy, Debug)]
enum State {
    Undecided { may_lead_at: Instant },
    Member { head: Addr, parent: Addr, depth: u8 },
    Head { outranked_since: Option<Instant> },
}

/// One node's part in the clustering.
#[derive(Debug)]
pub struct Clustering {
    me: Addr,
    interval: Duration,
    contention: Duration,
    radius: u8,
    state: State,
    updated_at: Instant,
    /// A head that is known to be gone, and until when hellos may still say otherwise.
    gone: Option<(Addr, Instant)>,
    /// The weight in this node's last hello. Comparing with that, and not with a newer one,
    /// makes both ends of a link agree on which is better.
    pub advertised_weight: u8,
    /// Whether this node may lead.
    pub serves: bool,
    /// The head to prefer to all others if the present one is lost, and until when.
    pub successor: Option<(Addr, Instant)>,
}

/// Greater is better: the higher weight, then the lower address.
type Rank = (u8, Reverse<Addr>);

impl Clustering {
    /// An undecided node, whose hellos are `interval` apart. Members are at most `radius` links
    /// from their head. Two heads may be neighbours for `contention`, so passing by changes nothing.
    pub fn new(cx: &Context, interval: Duration, radius: u8, contention: Duration) -> Self {
        Self {
            me: cx.me,
            interval,
            contention,
            radius,
            state: State::Undecided { may_lead_at: cx.now + interval * LISTEN },
            updated_at: cx.now,
            gone: None,
            advertised_weight: 0,
            serves: true,
            successor: None,
        }
    }

    /// This node's head, which may be itself.
    pub fn head(&self) -> Option<Addr> {
        match self.state {
            State::Undecided { .. } => None,
            State::Member { head, .. } => Some(head),
            State::Head { .. } => Some(self.me),
        }
    }

    /// A member's next hop towards its head, and its distance from there.
    pub fn way_up(&self) -> Option<(Addr, u8)> {
        match self.state {
            State::Member { parent, depth, .. } => Some((parent, depth)),
            _ => None,
        }
    }

    /// Makes this node a head at once.
    pub fn promote(&mut self) {
        self.state = State::Head { outranked_since: None };
    }

    /// Undoes the promotion, and accepts the old head again.
    pub fn resign(&mut self, now: Instant) {
        self.state = State::Undecided { may_lead_at: now + self.interval };
        self.gone = None;
    }

    /// Ignores, until `until`, the routes to `head` that other nodes advertise.
    pub fn write_off(&mut self, head: Addr, until: Instant) {
        self.gone = Some((head, until));
    }

    /// Keeps an undecided node from leading before `at`.
    pub fn defer(&mut self, at: Instant) {
        if let State::Undecided { may_lead_at } = &mut self.state {
            *may_lead_at = at.max(*may_lead_at);
        }
    }

    /// Applies the rules to the present neighbours.
    pub fn update<A: Clustered>(&mut self, now: Instant, neighbours: &Neighbours<A>) {
        self.updated_at = now;
        let mine: Rank = (self.advertised_weight, Reverse(self.me));
        let best = |wanted: fn(Addr, Standing) -> bool| -> Option<Rank> {
            let candidates =
                standings(neighbours).filter(|&(addr, it)| it.serves && wanted(addr, it));
            candidates.map(|(addr, it)| (it.weight, Reverse(addr))).max()
        };
        // Wait for the hellos of the others who have lost the same head.
        let headless = State::Undecided { may_lead_at: now + self.interval / 4 };
        let join = |head| self.join(now, neighbours, head);

        self.state = match self.state {
            State::Member { head, parent, .. } if leads(neighbours, head) && parent == head => {
                return;
            }
            State::Member { head, .. } => {
                join(Some(head)).or_else(|| join(None)).unwrap_or(headless)
            }
            State::Undecided { may_lead_at } => match join(None) {
                Some(member) => member,
                None if now < may_lead_at || !self.serves => return,
                None => {
                    let outranked = best(|_, it| it.head.is_none()) > Some(mine);
                    if outranked && now < may_lead_at + self.interval * MAX_WAIT {
                        return;
                    }
                    State::Head { outranked_since: None }
                }
            },
            State::Head { .. } if !self.serves => join(None).unwrap_or(headless),
            State::Head { outranked_since } => {
                match best(|addr, it| it.head == Some(addr)).filter(|&other| other > mine) {
                    None => State::Head { outranked_since: None },
                    Some((_, Reverse(rival))) => {
                        let since = outranked_since.unwrap_or(now);
                        // A rival that has left stays in the table for a while, so step down only
                        // on a hello that it sends after the contention period.
                        let end = since + self.contention;
                        match neighbours.get(rival).is_some_and(|n| n.heard_at >= end) {
                            true => State::Member { head: rival, parent: rival, depth: 1 },
                            false => State::Head { outranked_since: Some(since) },
                        }
                    }
                }
            }
        };
    }

    /// The best membership that a neighbour offers, of the cluster of `wanted` if that is given.
    fn join<A: Clustered>(
        &self,
        now: Instant,
        neighbours: &Neighbours<A>,
        wanted: Option<Addr>,
    ) -> Option<State> {
        let believed = |head: Addr| match neighbours.get(head) {
            Some(_) => leads(neighbours, head),
            None => {
                head != self.me
                    && self.gone.is_none_or(|(gone, until)| gone != head || now >= until)
            }
        };
        let offers = standings(neighbours)
            .filter(|(_, it)| {
                it.serves && it.depth < self.radius && (wanted.is_none() || it.head == wanted)
            })
            .filter_map(|(addr, it)| Some((addr, it, it.head.filter(|&head| believed(head))?)));
        let successor = self.successor.filter(|&(_, until)| now < until).map(|(node, _)| node);
        let is_parent = |addr| self.way_up().is_some_and(|(parent, _)| parent == addr);
        let (parent, standing, head) = offers.max_by_key(|&(addr, it, _)| {
            let is_cheap = neighbours.get(addr).is_some_and(|it| !it.is_dear());
            (
                it.head == successor,
                Reverse(it.depth),
                is_parent(addr),
                is_cheap,
                it.weight,
                Reverse(addr),
            )
        })?;
        Some(State::Member { head, parent, depth: standing.depth + 1 })
    }

    /// When an undecided node may first become a head, if that is yet to come. The other timeouts
    /// are noticed with the next hello.
    pub fn deadline(&self) -> Option<Instant> {
        match self.state {
            State::Undecided { may_lead_at } if may_lead_at > self.updated_at => Some(may_lead_at),
            _ => None,
        }
    }
}

fn standings<A: Clustered>(neighbours: &Neighbours<A>) -> impl Iterator<Item = (Addr, Standing)> {
    neighbours.two_way().map(|(addr, neighbour)| (addr, neighbour.advert.standing(addr)))
}

/// Whether `node` is a neighbour and a head.
pub fn leads<A: Clustered>(neighbours: &Neighbours<A>, node: Addr) -> bool {
    neighbours.get(node).is_some_and(|n| n.advert.standing(node).head == Some(node))
}

/// The role and head that a node has last reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reported {
    /// The role.
    pub role: Role,
    /// The head.
    pub head: Option<Addr>,
}

impl Reported {
    /// What holds before the first report.
    pub const UNDECIDED: Self = Self { role: Role::Undecided, head: None };

    /// Reports `role` and `head`, unless both are unchanged.
    pub fn set(&mut self, cx: &mut Context, role: Role, head: Option<Addr>) {
        if std::mem::replace(self, Self { role, head }) != *self {
            cx.report(Report::Role { role, head });
        }
    }
}
