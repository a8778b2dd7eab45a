//! A controller's routing table (section IV-A), and the update criteria that fill it.
//!
//! It keeps what each neighbouring controller has offered, since a response holds only changes. So
//! when a forwarder or a controller is gone, the next best way is at hand.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::time::Duration;

use super::wire::{Changes, Field, Mark, Offer, Renewal};
use crate::parts::distance::Distance;
use crate::parts::path::Path;
use crate::parts::rates::Rate;
use crate::wire::{Wire, checksum, in_parts};
use crate::{Addr, Instant, Timestamp};

/// The most terminals that a controller knows.
const MAX_TERMINALS: usize = 16_384;
/// The most fields in one response, which keeps it within 1400 bytes.
const MAX_FIELDS: usize = 100;

/// Where a packet for a terminal goes from here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Via {
    /// To the terminal itself, which is in this cluster.
    Here,
    Controller(Addr),
}

#[derive(Debug)]
struct Row {
    route: Option<(Via, Offer)>,
    /// What responses advertise. For a while after a terminal has left, that is still its last route.
    told: Option<Offer>,
    /// The best distance that this controller has had.
    bound: Distance,
    registered: Instant,
    mark: Mark,
}

#[derive(Debug)]
struct Peer {
    way: Path,
    rate: Rate,
    mark: Mark,
    offers: BTreeMap<Addr, Offer>,
}

#[derive(Debug, Default)]
pub struct Table {
    rows: BTreeMap<Addr, Row>,
    /// This controller and its terminals.
    local: BTreeMap<Addr, Offer>,
    /// The local terminals that get a new generation once a hello shows that they are still here.
    renewing: BTreeSet<Addr>,
    peers: BTreeMap<Addr, Peer>,
    mark: Mark,
    /// The terminals whose best offered route fails the loop-freedom check, each with the
    /// controller that offers it and the generation to exceed.
    starved: BTreeMap<Addr, (Addr, Timestamp)>,
}

fn sum(fields: impl Iterator<Item = (Addr, Offer)>) -> u32 {
    let hash =
        |(terminal, offer)| checksum(&Field { terminal, offer: Some(offer) }.to_bytes(Addr(0)));
    fields.map(hash).fold(0, u32::wrapping_add)
}

impl Table {
    pub fn route(&self, terminal: Addr) -> Option<Via> {
        Some(self.rows.get(&terminal)?.route?.0)
    }

    /// Whether an update with a route to `terminal` is to be expected: its route was lost within
    /// `span`, or awaits a new generation.
    pub fn expects(&self, now: Instant, terminal: Addr, span: Duration) -> bool {
        self.starved.contains_key(&terminal)
            || self.rows.get(&terminal).is_some_and(|row| now - row.registered < span)
    }

    /// The terminals that are registered here.
    pub fn local(&self) -> impl Iterator<Item = Addr> {
        self.local.keys().copied()
    }

    /// The way to a neighbouring controller.
    pub fn way(&self, peer: Addr) -> Option<&Path> {
        self.peers.get(&peer).map(|peer| &peer.way)
    }

    /// The last of the changes of `peer` that this controller knows.
    pub fn mark_of(&self, peer: Addr) -> Mark {
        self.peers.get(&peer).map_or(0, |peer| peer.mark)
    }

    /// Notes that `terminal` is `hops` from this controller. A new or renewed entry is generated now.
    pub fn register(&mut self, now: Instant, terminal: Addr, hops: u8, rate: Rate) {
        if self.renewing.remove(&terminal) {
            self.local.remove(&terminal);
        }
        match self.local.get_mut(&terminal) {
            Some(offer) if offer.rate == rate => return,
            Some(offer) => offer.rate = rate,
            None => {
                let last = self
                    .rows
                    .get(&terminal)
                    .map(|row| Timestamp(row.bound.generated.0.wrapping_add(1)));
                let generated =
                    last.filter(|last| last.is_after(now.timestamp())).unwrap_or(now.timestamp());
                self.local.insert(terminal, Offer { distance: Distance { generated, hops }, rate });
            }
        }
        self.choose(now, terminal);
    }

    pub fn deregister(&mut self, now: Instant, terminal: Addr) {
        self.local.remove(&terminal);
        self.renewing.remove(&terminal);
        self.choose(now, terminal);
    }

    /// Sets the way to the controller at its end, and its rate if that has been measured.
    pub fn link(&mut self, now: Instant, way: &Path, rate: Option<Rate>) {
        let new = || Peer { way: way.clone(), rate: 0, mark: 0, offers: BTreeMap::new() };
        let peer = self.peers.entry(way.end()).or_insert_with(new);
        let before = (peer.way.hops(), peer.rate);
        (peer.way, peer.rate) = (way.clone(), rate.unwrap_or(peer.rate));
        if before != (peer.way.hops(), peer.rate) {
            let offered: Vec<Addr> = peer.offers.keys().copied().collect();
            offered.into_iter().for_each(|terminal| self.choose(now, terminal));
        }
    }

    pub fn unlink(&mut self, now: Instant, peer: Addr) {
        let offered = self.peers.remove(&peer).map_or(BTreeMap::new(), |peer| peer.offers);
        offered.into_keys().for_each(|terminal| self.choose(now, terminal));
    }

    /// The answer to a controller that knows this table up to `since`.
    pub fn changes(&self, since: Mark) -> Vec<Changes> {
        let mut changed: Vec<_> = self.rows.iter().filter(|(_, row)| row.mark > since).collect();
        changed.sort_by_key(|(_, row)| row.mark);
        let mut parts: Vec<Changes> = Vec::new();
        for part in in_parts(changed.into_iter(), MAX_FIELDS, |_| 1) {
            let after = parts.last().map_or(since, |part| part.up_to);
            let up_to = part.last().map_or(after, |(_, row)| row.mark);
            let mut fields: Vec<Field> =
                part.iter().map(|&(&terminal, row)| Field { terminal, offer: row.told }).collect();
            fields.sort_by_key(|field| field.terminal);
            parts.push(Changes { fields, after, up_to, checksum: None });
        }
        if let Some(last) = parts.last_mut() {
            last.checksum = Some(sum(self
                .rows
                .iter()
                .filter_map(|(&terminal, row)| Some((terminal, row.told?)))));
        }
        parts
    }

    /// Takes in a part of a response, unless an earlier part is missing or a later has come.
    /// Returns false if the whole table must be asked for again.
    pub fn absorb(&mut self, now: Instant, from: Addr, changes: &Changes) -> bool {
        let in_turn = |peer: &&mut Peer| (changes.after..=changes.up_to).contains(&peer.mark);
        let Some(peer) = self.peers.get_mut(&from).filter(in_turn) else { return true };
        peer.mark = changes.up_to;
        let mut touched: BTreeSet<Addr> =
            changes.fields.iter().map(|field| field.terminal).collect();
        for &Field { terminal, offer } in &changes.fields {
            match offer {
                Some(offer) if peer.offers.len() < MAX_TERMINALS => {
                    _ = peer.offers.insert(terminal, offer)
                }
                _ => _ = peer.offers.remove(&terminal),
            }
        }
        // The checksums differ if the peer has restarted or silently forgotten a terminal, or if a
        // message was corrupted.
        let agrees = changes
            .checksum
            .is_none_or(|theirs| theirs == sum(peer.offers.iter().map(|(&t, &offer)| (t, offer))));
        if !agrees {
            peer.mark = 0;
            touched.extend(std::mem::take(&mut peer.offers).into_keys());
        }
        touched.into_iter().for_each(|terminal| self.choose(now, terminal));
        agrees
    }

    /// The update criteria: the newest way, of those the shortest, and of those the fastest.
    fn choose(&mut self, now: Instant, terminal: Addr) {
        let row = self.rows.get(&terminal);
        let (current, bound) = (row.and_then(|row| row.route), row.map(|row| row.bound));
        let soon = (now + Duration::from_secs(1)).timestamp();
        let offered = self.peers.iter().filter_map(|(&addr, peer)| {
            let offer = peer
                .offers
                .get(&terminal)
                .filter(|offer| !offer.distance.generated.is_after(soon))?;
            let from_here = Offer {
                distance: offer.distance.plus(peer.way.hops() as u8)?,
                rate: offer.rate.min(peer.rate),
            };
            Some((
                Via::Controller(addr),
                from_here,
                bound.is_none_or(|bound| offer.distance.beats(bound)),
            ))
        });
        let ways = || {
            offered.clone().chain(self.local.get(&terminal).map(|&offer| (Via::Here, offer, true)))
        };
        let rank = |&(via, Offer { distance, rate }, _): &(Via, Offer, bool)| {
            let age = now.timestamp().0.wrapping_sub(distance.generated.0) as i32;
            (
                Reverse(age),
                Reverse(distance.hops),
                rate,
                current.is_some_and(|(old, _)| old == via),
                Reverse(via),
            )
        };
        let route =
            ways().filter(|&(.., safe)| safe).max_by_key(rank).map(|(via, offer, _)| (via, offer));
        match (ways().max_by_key(rank), bound) {
            (Some((Via::Controller(peer), _, false)), Some(bound)) => {
                _ = self.starved.insert(terminal, (peer, bound.generated))
            }
            _ => _ = self.starved.remove(&terminal),
        }
        if route.is_some_and(|(via, _)| via != Via::Here) {
            self.local.remove(&terminal);
        }
        if route == current || (row.is_none() && self.rows.len() >= MAX_TERMINALS) {
            return;
        }

        let Some(bound) =
            route.map(|(_, offer)| offer.distance).into_iter().chain(bound).reduce(Distance::best)
        else {
            return;
        };
        let row = self.rows.entry(terminal).or_insert(Row {
            route,
            told: None,
            bound,
            registered: now,
            mark: 0,
        });
        (row.route, row.bound, row.registered) = (route, bound, now);
        // A terminal that has left is most likely in an adjacent cluster. Delaying the withdrawal
        // keeps its data coming.
        let has_left = route.is_none() && current.is_some_and(|(via, _)| via == Via::Here);
        let told = route.map(|(_, offer)| offer);
        if !has_left && row.told != told {
            self.mark += 1;
            (row.told, row.mark) = (told, self.mark);
        }
    }

    /// Withdraws the terminals that left `grace` ago, and forgets those unreachable for `memory`.
    pub fn age(&mut self, now: Instant, grace: Duration, memory: Duration) {
        let mut forgotten = Vec::new();
        for (&terminal, row) in self.rows.iter_mut().filter(|(_, row)| row.route.is_none()) {
            if now - row.registered >= grace && row.told.take().is_some() {
                self.mark += 1;
                row.mark = self.mark;
            }
            forgotten.extend((now - row.registered >= memory).then_some(terminal));
        }
        for terminal in forgotten {
            self.rows.remove(&terminal);
            self.choose(now, terminal);
        }
    }

    /// The renewals to ask of `peer`.
    pub fn wanted_from(&self, peer: Addr) -> impl Iterator<Item = Renewal> {
        let starved = self.starved.iter().filter(move |(_, (offerer, _))| *offerer == peer);
        starved.map(|(&terminal, &(_, after))| Renewal { terminal, after })
    }

    /// Schedules the renewal `wish` if the terminal is here. If not, returns the
    /// controller to pass it to.
    pub fn renew(&mut self, now: Instant, wish: Renewal) -> Option<Addr> {
        let (via, offer) = self.rows.get(&wish.terminal)?.route?;
        match via {
            _ if offer.distance.generated.is_after(wish.after) => None,
            _ if wish.after.is_after(now.timestamp()) => None,
            Via::Controller(next) => Some(next),
            Via::Here => {
                self.renewing.insert(wish.terminal);
                None
            }
        }
    }

    /// The cells of a terminal's field, as in the paper's table.
    fn cells(&self, terminal: Addr) -> [String; 5] {
        let Some((row, (via, offer))) =
            self.rows.get(&terminal).and_then(|row| Some((row, row.route?)))
        else {
            return ["-"; 5].map(String::from);
        };
        let forwarder = match via {
            Via::Here => "-".into(),
            Via::Controller(peer) => Addr::or_none(self.way(peer).map(|way| way[1])),
        };
        [
            forwarder,
            offer.distance.hops.to_string(),
            match offer.rate {
                // The controller itself, which no link limits.
                Rate::MAX => "-".into(),
                rate => format!("{}Mbit/s", f64::from(rate) / 10.0),
            },
            (f64::from(offer.distance.generated.0) / 1e3).to_string(),
            (f64::from(row.registered.timestamp().0) / 1e3).to_string(),
        ]
    }

    pub fn describe(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        let updated = self.rows.values().map(|row| row.registered).max().unwrap_or(Instant::ZERO);
        writeln!(out, "t_up: {}", f64::from(updated.timestamp().0) / 1e3)?;
        writeln!(
            out,
            "{:<16}{:<16}{:<4}{:<12}{:<10}t_reg",
            "Terminal", "Forwarder", "PL", "MTR", "t_gen"
        )?;
        self.rows.keys().try_for_each(|&terminal| {
            let [forwarder, length, rate, generated, registered] = self.cells(terminal);
            writeln!(
                out,
                "{terminal:<16}{forwarder:<16}{length:<4}{rate:<12}{generated:<10}{registered}"
            )
        })
    }
}

#[cfg(test)]
mod tests;
