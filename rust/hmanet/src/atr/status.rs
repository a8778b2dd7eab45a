//! Connection status sharing: heads tell each other by NNIP which networks they reach.

use std::collections::BTreeMap;
use std::fmt;

use super::clustering::MAX_DEPTH;
use super::head::Head;
use super::wire::{Message, Nnip, Status};
use super::{Atr, MAX_ENTRIES, MAX_NETWORKS};
use crate::parts::table::Table;
use crate::{Addr, Context, Instant, Subnet};

/// The most clusters between a head and a gateway that it knows of.
const MAX_CLUSTERS: usize = 16;
/// The most hops of an NNIP before it is discarded.
const MAX_HOPS: u8 = 48;

/// The paper's neighbouring cluster list: what each neighbouring head last said.
pub struct Statuses(Table<Addr, Vec<Status>>);

impl Default for Statuses {
    fn default() -> Self {
        Self(Table::new(MAX_ENTRIES))
    }
}

impl Statuses {
    pub fn describe(&self, now: Instant, out: &mut dyn fmt::Write) -> fmt::Result {
        for (head, statuses) in self.0.iter(now) {
            for Status { exit, hops, .. } in statuses {
                writeln!(out, "Neighbouring cluster: ({head}, {}, {hops})", exit.network)?;
            }
        }
        Ok(())
    }
}

impl Head {
    /// Every known way to another network: through own gateways, and through other clusters.
    pub(super) fn ways(&self, now: Instant) -> Vec<Status> {
        let (mut ways, mut spare) = (Vec::new(), Vec::new());
        for (record, _) in self.roster.reachable(now) {
            for border in &record.borders {
                let first = self.appointments.get(&border.network).map(|&(node, _)| node);
                let list = match first == Some(record.node) {
                    true => &mut ways,
                    false if self.spares.contains(&(border.network, record.node)) => &mut spare,
                    false => continue,
                };
                let exits = border.exits.iter().cloned();
                list.extend(exits.map(|exit| Status { exit, hops: 0, heads: Vec::new() }));
            }
        }
        ways.extend(spare);
        ways.extend(self.statuses.0.iter(now).flat_map(|(_, statuses)| statuses.iter().cloned()));
        // The fewest networks come first, so that each one passed is a step nearer.
        ways.sort_by_key(|way| (way.exit.through.len(), way.hops));
        ways
    }

    /// The best way to each network.
    pub(super) fn connection_status(&self, now: Instant) -> Vec<Status> {
        let mut best: BTreeMap<Subnet, Status> = BTreeMap::new();
        for way in self.ways(now) {
            best.entry(way.exit.network).or_insert(way);
        }
        best.into_values().take(MAX_NETWORKS).collect()
    }

    /// An NNIP for each neighbouring cluster with its first hop, if there is or was anything to tell.
    pub(super) fn nnips(&self, cx: &Context, statuses: &[Status]) -> Vec<(Addr, Nnip)> {
        if statuses.is_empty() && self.appointments.is_empty() {
            return Vec::new();
        }
        let nnip = |(_, mut route): (_, Vec<Addr>)| {
            (route.remove(0), Nnip { route, head: cx.me, hops: 0, statuses: statuses.to_vec() })
        };
        self.roster.adjacent(cx.now).into_values().map(nnip).collect()
    }
}

impl Atr {
    pub(super) fn on_nnip(&mut self, cx: &mut Context, mut nnip: Nnip) {
        // An NNIP goes down one tree and up another. More hops than that mean a loop of parents.
        if nnip.hops > 2 * MAX_DEPTH {
            return;
        }
        nnip.hops += 1;
        let expiry = cx.now + self.quarters(9);
        match &mut self.head {
            Some(head) if nnip.route.is_empty() && nnip.head != cx.me => {
                nnip.statuses
                    .retain(|way| !way.heads.contains(&cx.me) && way.heads.len() < MAX_CLUSTERS);
                nnip.statuses.truncate(MAX_NETWORKS);
                for status in &mut nnip.statuses {
                    status.hops = status.hops.saturating_add(nnip.hops);
                    status.heads.insert(0, nnip.head);
                }
                head.statuses.0.insert(cx.now, nnip.head, nnip.statuses, expiry);
            }
            _ => {
                let next =
                    if nnip.route.is_empty() { self.parent() } else { Some(nnip.route.remove(0)) };
                if let Some(next) = next.filter(|_| nnip.hops < MAX_HOPS) {
                    cx.unicast(next, &Message::Nnip(nnip));
                }
            }
        }
    }
}
