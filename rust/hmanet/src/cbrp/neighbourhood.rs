//! What a node learns from hellos: its neighbours and theirs, and its cluster.

use std::fmt;

use super::params;
use super::wire::{Extension, Hello, Message, Way};
use crate::parts::clustering::{Clustering, Reported};
use crate::parts::election::Election;
use crate::parts::neighbours::Neighbours;
use crate::parts::pace::Pacer;
use crate::{Addr, Context, Instant, Role, Settings, Structure};

pub struct Neighbourhood {
    pub me: Addr,
    pub neighbours: Neighbours<Hello>,
    pub clustering: Clustering,
    /// BCHP's part of this node's hello. CBRP has it only to announce a fitness other than 0.
    pub extension: Option<Extension>,
    pub election: Election,
    pacer: Pacer,
    reported: Reported,
    /// The cluster as the last update left it.
    cluster: Option<Way>,
    needs_fresh_links: bool,
}

impl Neighbourhood {
    pub fn new(settings: &Settings, cx: &mut Context, radius: u8) -> Self {
        let neighbours = Neighbours::new(settings, cx);
        let interval = neighbours.interval();
        let contention = interval.mul_f64(settings.number(&params::CONTENTION));
        let clustering = Clustering::new(cx, interval, radius, contention);
        Self {
            me: cx.me,
            neighbours,
            clustering,
            extension: None,
            election: Election::new(settings),
            pacer: Pacer::new(settings, cx),
            reported: Reported::UNDECIDED,
            cluster: None,
            needs_fresh_links: settings.flag(&params::FRESH_LINKS),
        }
    }

    pub fn head(&self) -> Option<Addr> {
        self.clustering.head()
    }

    pub fn is_head(&self) -> bool {
        self.head() == Some(self.me)
    }

    /// The links between this node and its head.
    pub fn depth(&self) -> u8 {
        self.clustering.way_up().map_or(0, |(_, depth)| depth)
    }

    /// The neighbours that relay for others, with their hellos.
    pub fn relays(&self) -> impl Iterator<Item = (Addr, &Hello)> {
        self.neighbours
            .two_way()
            .map(|(addr, n)| (addr, &n.advert))
            .filter(|(_, hello)| hello.serves())
    }

    /// Whether a packet for `destination` may go to `node` next.
    pub fn may_use(&self, node: Addr, destination: Addr) -> bool {
        self.neighbours.get(node).is_some_and(|n| node == destination || n.advert.serves())
    }

    /// Whether a packet for `destination` may go to `node` next, over a link that has missed no
    /// more hellos than usual. Only such a link is worth leaving a route for.
    pub fn may_prefer(&self, now: Instant, node: Addr, destination: Addr) -> bool {
        self.may_use(node, destination)
            && (!self.needs_fresh_links || self.neighbours.is_fresh(now, node))
    }

    /// The two-hop table: a neighbour, not among `shunned`, that relays and has a link to `node`.
    /// The one with the most recent hello wins.
    pub fn relay_to(&self, node: Addr, shunned: &[Addr]) -> Option<Addr> {
        let able = self
            .relays()
            .filter(|(addr, hello)| !shunned.contains(addr) && hello.two_way.contains(&node));
        able.map(|(addr, _)| addr).max_by_key(|&addr| self.neighbours.get(addr).map(|n| n.heard_at))
    }

    /// Applies the rules of clustering, and reports the role.
    pub fn update(&mut self, cx: &mut Context) {
        self.clustering.update(cx.now, &self.neighbours);
        let cluster = self.head().map(|head| Way { head, hops: self.depth() });
        if std::mem::replace(&mut self.cluster, cluster) != cluster {
            self.neighbours.hasten_hello(cx);
        }
        let role = match self.head() {
            None => Role::Undecided,
            Some(head) if head == self.me => Role::Head,
            Some(_) if self.backup() == Some(self.me) => Role::Backup,
            Some(_) if self.clustering.serves && self.ways_out().next().is_some() => Role::Gateway,
            Some(_) => Role::Member,
        };
        self.reported.set(cx, role, self.head());
    }

    /// The backup head of this node's cluster: a head's own choice, or what the parent says.
    pub fn backup(&self) -> Option<Addr> {
        match self.clustering.way_up() {
            Some((parent, _)) => self.neighbours.get(parent)?.advert.extension?.backup,
            None => self.extension.filter(|_| self.is_head())?.backup,
        }
    }

    pub fn say_hello(&mut self, cx: &mut Context) {
        self.clustering.advertised_weight = self.extension.map_or(0, |extension| extension.metric);
        let (two_way, heard) = self.neighbours.lists();
        let adjacent = self
            .adjacent_clusters()
            .into_iter()
            .filter(|_| self.clustering.serves && !self.is_head());
        let hello = Hello {
            cluster: self.cluster,
            two_way,
            heard,
            adjacent: adjacent.map(|(head, (hops, _))| Way { head, hops }).collect(),
            extension: self.extension.map(|own| Extension { backup: self.backup(), ..own }),
        };
        cx.links.aloof = !self.clustering.serves;
        let pace = self.pacer.while_still(cx, &mut self.neighbours, &hello);
        cx.broadcast_hello(pace, &Message::Hello(hello));
    }

    pub fn on_stop(&mut self, cx: &mut Context) {
        self.reported.set(cx, Role::Undecided, None);
    }

    pub fn deadline(&self) -> Instant {
        let sensing = self.neighbours.deadline();
        self.clustering.deadline().map_or(sensing, |at| at.min(sensing))
    }

    pub fn structure(&self) -> Structure {
        let adjacent = self.is_head().then(|| self.adjacent_clusters()).into_iter().flatten();
        Structure {
            parent: self.clustering.way_up().map(|(parent, _)| parent),
            backbone: adjacent.map(|(head, (_, gateway))| vec![gateway, head]).collect(),
        }
    }

    pub fn describe(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        write!(out, "Role: {}, head: {}", self.reported.role.name(), Addr::or_none(self.head()))?;
        if let Some(Extension { metric, selfish, .. }) = self.extension {
            write!(
                out,
                ", backup: {}, metric: {metric}, selfish: {selfish}",
                Addr::or_none(self.backup())
            )?;
        }
        writeln!(out)?;
        self.neighbours.describe(out, "Head", |hello| Addr::or_none(hello.head()))?;
        writeln!(out, "{:<16}{:<16}Hops", "Adjacent head", "Gateway")?;
        let mut adjacent = self.adjacent_clusters().into_iter();
        adjacent
            .try_for_each(|(head, (hops, gateway))| writeln!(out, "{head:<16}{gateway:<16}{hops}"))
    }
}
