//! Neighbour sensing, clustering and the backbone, run together from one kind of hello.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::backbone::{self, Link};
use super::clustering::{Clustering, Reported};
use super::election::Election;
use super::hello::{Group, Hello, Relay};
use super::neighbours::{Mention, Neighbour, Neighbours};
use super::pace::{Pace, Pacer, is_stirred};
use super::rates::Rates;
use super::weight::{self, Weights};
use crate::{Addr, Context, Instant, Role, Settings, Structure};

/// Hello periods for which two heads may be neighbours.
const CONTENTION: u32 = 2;

/// What a node knows of the hierarchy around it.
#[derive(Debug)]
pub struct Hierarchy {
    /// The rates of links, for a protocol that cares to fill them in.
    pub rates: Rates,
    me: Addr,
    neighbours: Neighbours<Hello>,
    pacer: Pacer,
    /// The last hello sent, kept while nothing nearby moves, to detect a change.
    said: Option<Hello>,
    election: Election,
    weights: Weights,
    clustering: Clustering,
    reported: Reported,
}

impl Hierarchy {
    /// A node that knows nobody.
    pub fn new(settings: &Settings, cx: &mut Context) -> Self {
        let neighbours = Neighbours::new(settings, cx);
        Self {
            rates: Rates::default(),
            me: cx.me,
            pacer: Pacer::new(settings, cx),
            said: None,
            election: Election::new(settings),
            weights: Weights::new(settings, weight::INPUTS),
            clustering: Clustering::new(
                cx,
                neighbours.interval(),
                1,
                neighbours.interval() * CONTENTION,
            ),
            neighbours,
            reported: Reported::UNDECIDED,
        }
    }

    /// The neighbour table.
    pub fn neighbours(&self) -> &Neighbours<Hello> {
        &self.neighbours
    }

    /// This node's head, which may be itself.
    pub fn head(&self) -> Option<Addr> {
        self.clustering.head()
    }

    /// This node's role.
    pub fn role(&self) -> Role {
        self.reported.role
    }

    /// Whether this node is a head.
    pub fn is_head(&self) -> bool {
        self.head() == Some(self.me)
    }

    /// Whether `node` is a neighbour that has this node as its head.
    pub fn has_member(&self, node: Addr) -> bool {
        self.neighbours.get(node).is_some_and(|n| n.advert.head == Some(self.me))
    }

    /// Whether `node` is new or back, and no neighbour lists it.
    fn is_stranger(&self, node: Addr) -> bool {
        self.neighbours.heard(node).is_none_or(Neighbour::has_failed)
            && !self.neighbours.two_way().any(|(_, other)| other.advert.lists(node))
    }

    /// A head's links to the heads around it.
    pub fn backbone(&self) -> BTreeMap<Addr, Link> {
        backbone::links(self.me, &self.neighbours, &self.rates)
    }

    /// Takes in a neighbour's hello.
    pub fn on_hello(&mut self, cx: &mut Context, from: Addr, hello: Hello) {
        self.on_paced_hello(cx, from, hello, cx.links.pace_of(from));
    }

    /// Takes in a neighbour's hello that announces a `pace`.
    pub fn on_paced_hello(&mut self, cx: &mut Context, from: Addr, hello: Hello, pace: Pace) {
        if !self.neighbours.sense(cx, from, pace, hello.two_way()) {
            return self.update(cx);
        }
        let last = self.neighbours.heard(from);
        let is_stranger = self.pacer.is_on() && self.is_stranger(from);
        let is_news = self.said.is_some()
            && last.is_none_or(|last| !last.advert.agrees_with(&hello) || last.pace != pace);
        self.neighbours.on_hello(cx, from, hello.mention(self.me), hello);
        self.neighbours.on_pace(from, pace);
        self.update(cx);
        // This link may be the new neighbour's only one, so it must not wait for a slow hello.
        if is_stranger {
            self.neighbours.hasten_hello(cx);
        }
        if is_news {
            self.wake_if_changed(cx);
        }
    }

    /// The pace that this node's last hello announced.
    pub fn pace(&self) -> Pace {
        self.pacer.pace()
    }

    /// Brings the next hello forward if the last one is out of date, or a node nearby has begun to move.
    fn wake_if_changed(&mut self, cx: &mut Context) {
        let is_stale = |said: &Hello| !said.agrees_with(&self.hello());
        if self.said.as_ref().is_some_and(|said| is_stale(said) || is_stirred(cx, &self.neighbours))
        {
            self.said = None;
            self.neighbours.hasten_hello(cx);
        }
    }

    /// Takes the link to `neighbour` into use: it has answered this node.
    pub fn confirm_link(&mut self, cx: &mut Context, neighbour: Addr) {
        if self.neighbours.heard(neighbour).is_none() && cx.links.admits(neighbour) {
            self.neighbours.on_hello(cx, neighbour, Mention::None, Hello::default());
            self.neighbours.hasten_hello(cx);
        }
        if self.neighbours.confirm(cx.now, neighbour) {
            self.update(cx);
        }
    }

    /// Takes the link to `neighbour` out of use.
    pub fn on_link_failure(&mut self, cx: &mut Context, neighbour: Addr) {
        self.neighbours.on_link_failure(cx, neighbour);
        self.update(cx);
    }

    /// Runs the timers. Returns the hello to broadcast, if one is due.
    pub fn on_timer(&mut self, cx: &mut Context) -> Option<Hello> {
        self.neighbours.expire(cx.now);
        self.rates.retain(|node| self.neighbours.is_two_way(node));
        self.update(cx);
        self.wake_if_changed(cx);
        if !self.neighbours.hello_due(cx) {
            return None;
        }
        let weight = weight::weigh(&self.weights, cx, &self.neighbours);
        self.clustering.advertised_weight = self.election.fitness(cx, &self.neighbours, weight);
        let hello = self.hello();
        if self.pacer.is_on() {
            let said = self.said.take();
            let is_calm = hello.head.is_some() && said.is_some_and(|said| said.agrees_with(&hello));
            let pace = self.pacer.choose(cx, &self.neighbours, is_calm);
            self.neighbours.keep_pace(cx, pace);
            self.said = (!is_stirred(cx, &self.neighbours)).then(|| hello.clone());
        }
        Some(hello)
    }

    /// Reports that the node has left its cluster.
    pub fn on_stop(&mut self, cx: &mut Context) {
        self.reported.set(cx, Role::Undecided, None);
    }

    /// The neighbours whose two-way link has ended since the last call.
    pub fn take_lost(&mut self) -> Vec<Addr> {
        self.neighbours.take_lost()
    }

    /// When [`Hierarchy::on_timer`] is next due.
    pub fn deadline(&self) -> Instant {
        let sensing = self.neighbours.deadline();
        self.clustering.deadline().map_or(sensing, |at| at.min(sensing))
    }

    fn update(&mut self, cx: &mut Context) {
        self.clustering.update(cx.now, &self.neighbours);
        let head = self.head();
        let role = match head {
            None => Role::Undecided,
            Some(head) if head == self.me => Role::Head,
            Some(_) if self.namings().next().is_some() => Role::Gateway,
            Some(_) => Role::Member,
        };
        if head != self.reported.head {
            self.neighbours.hasten_hello(cx);
        }
        self.reported.set(cx, role, head);
    }

    /// The entries in the neighbours' hellos that name this node as a gateway.
    fn namings(&self) -> impl Iterator<Item = &Relay> {
        self.neighbours.two_way().filter_map(|(_, neighbour)| neighbour.advert.names(self.me))
    }

    fn hello(&self) -> Hello {
        let mut clusters = BTreeMap::<_, Vec<Addr>>::new();
        let mut heard = Vec::new();
        for (addr, neighbour) in self.neighbours.all() {
            match neighbour.two_way_since {
                Some(_) => clusters.entry(neighbour.advert.head).or_default().push(addr),
                None => heard.push(addr),
            }
        }
        let gateways = if self.is_head() {
            backbone::relays(self.backbone().into_values())
        } else {
            // The far gateway of a pair is out of the head's range, and is told by the near one.
            let partners: BTreeSet<Addr> =
                self.namings().flat_map(|relay| relay.partners.iter().copied()).collect();
            let in_range = partners.into_iter().filter(|&node| self.neighbours.is_two_way(node));
            in_range.map(Relay::alone).collect()
        };
        Hello {
            head: self.head(),
            weight: self.clustering.advertised_weight,
            clusters: clusters.into_iter().map(|(head, nodes)| Group { head, nodes }).collect(),
            heard,
            gateways,
        }
    }

    /// The way to the node's head, or a head's backbone links.
    pub fn structure(&self) -> Structure {
        let way = |(head, link)| match link {
            Link::Direct => vec![head],
            Link::Gateway(only) => vec![only, head],
            Link::Pair(near, far) => vec![near, far, head],
        };
        let links = self.is_head().then(|| self.backbone()).into_iter().flatten();
        Structure {
            parent: self.head().filter(|_| !self.is_head()),
            backbone: links.map(way).collect(),
        }
    }

    /// Writes the role, the neighbours and a head's backbone links.
    pub fn describe(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        let (role, weight) = (self.reported.role.name(), self.clustering.advertised_weight);
        writeln!(out, "Role: {role}, head: {}, weight: {weight}", Addr::or_none(self.head()))?;
        let said = |hello: &Hello| format!("{:<16}{}", Addr::or_none(hello.head), hello.weight);
        self.neighbours.describe(out, "Head            Weight", said)?;
        if self.is_head() {
            writeln!(out, "{:<16}Gateways", "Adjacent head")?;
            for (head, link) in self.backbone() {
                match link {
                    Link::Direct => writeln!(out, "{head:<16}none")?,
                    Link::Gateway(only) => writeln!(out, "{head:<16}{only}")?,
                    Link::Pair(near, far) => writeln!(out, "{head:<16}{near} > {far}")?,
                }
            }
        }
        Ok(())
    }
}
