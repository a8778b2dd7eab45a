//! The choice of network gateways: in each cluster, one for each neighbouring network.

use std::collections::{BTreeMap, BTreeSet};

use super::head::Head;
use super::wire::{Border, Message, Rngp};
use super::{Atr, MAX_NETWORKS};
use crate::{Addr, Context, Subnet};

/// A bridge needs a gateway on each side, and heads that both change theirs would miss each other.
/// So the network with the lower address keeps a gateway without a bridge for this many rounds.
const ROUNDS_TO_STAY: u8 = 3;

/// For each network the gateway, and for how many rounds it has had no bridge.
pub type Appointments = BTreeMap<Subnet, (Addr, u8)>;

impl Atr {
    /// Names the gateways for this round, and dismisses the others. Returns the RNgPs that say so.
    pub(super) fn appoint(&self, cx: &Context, head: &mut Head) -> Vec<Rngp> {
        let mut candidates: BTreeMap<Subnet, Vec<(Addr, &Border)>> = BTreeMap::new();
        let mut duties: BTreeMap<Addr, BTreeSet<Subnet>> = BTreeMap::new();
        for (record, _) in head.roster.reachable(cx.now) {
            for border in &record.borders {
                if border.neighbours > 0 {
                    candidates.entry(border.network).or_default().push((record.node, border));
                }
                if border.serving {
                    duties.entry(record.node).or_default();
                }
            }
        }
        let before = std::mem::take(&mut head.appointments);
        head.spares.clear();
        for (network, candidates) in candidates.into_iter().take(MAX_NETWORKS) {
            let (old, idle) = before.get(&network).copied().unzip();
            let stays = self.subnet < network && idle.is_some_and(|idle| idle < ROUNDS_TO_STAY);
            let best = candidates.iter().copied().max_by_key(|&(node, border)| {
                let is_old = Some(node) == old;
                (
                    is_old && stays,
                    !border.exits.is_empty(),
                    is_old,
                    border.serving,
                    border.neighbours,
                )
            });
            if let Some((node, border)) = best {
                let waited = idle.filter(|_| Some(node) == old && border.exits.is_empty());
                head.appointments
                    .insert(network, (node, waited.map_or(0, |w| w.saturating_add(1))));
                let others = candidates.iter().filter(|it| it.0 != node && !it.1.exits.is_empty());
                let spare = others.max_by_key(|(_, border)| (border.serving, border.neighbours));
                if let Some(&(spare, _)) = spare.filter(|_| self.has_spare_gateway) {
                    head.spares.push((network, spare));
                    duties.entry(spare).or_default().insert(network);
                }
                duties.entry(node).or_default().insert(network);
            }
        }
        let rngp = |(node, networks): (Addr, BTreeSet<Subnet>)| {
            Some(Rngp {
                route: head.roster.route(cx.now, node)?,
                networks: networks.into_iter().collect(),
            })
        };
        duties.into_iter().filter_map(rngp).collect()
    }

    pub(super) fn on_rngp(&mut self, cx: &mut Context, mut rngp: Rngp) {
        if !rngp.route.is_empty() {
            let next = rngp.route.remove(0);
            return cx.unicast(next, &Message::Rngp(rngp));
        }
        rngp.networks.truncate(MAX_NETWORKS);
        if self.departures.early_meps && rngp.networks != self.bridges.served(cx.now) {
            self.neighbours.hasten_hello(cx);
        }
        self.bridges.appoint(rngp.networks, cx.now + self.neighbours.hold());
    }
}
