//! A simulator's proactive protocol: its table, and the networks that are announced through it.

use std::collections::BTreeMap;
use std::time::Duration;

use super::{dsdv, olsr, sequence_number};
use crate::atr::MAX_ENTRIES;
use crate::parts::table::Table;
use crate::{Addr, Context, LocalRoute, Subnet};

/// The most routes that are taken from a table.
const MAX_ROUTES: usize = 1 << 16;

/// Which protocol's message format is used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Olsr,
    Dsdv,
}

pub struct Proactive {
    dialect: Dialect,
    routes: BTreeMap<Addr, LocalRoute>,
    /// Networks, with the gateways that have announced them.
    gateways: Table<(Subnet, Addr), ()>,
    number: u16,
}

impl Proactive {
    pub fn new(cx: &mut Context, dialect: Dialect) -> Self {
        let number = cx.first_sequence_number();
        Self { dialect, routes: BTreeMap::new(), gateways: Table::new(MAX_ENTRIES), number }
    }

    pub fn replace(&mut self, routes: &[LocalRoute]) {
        self.routes =
            routes.iter().take(MAX_ROUTES).map(|route| (route.destination, *route)).collect();
    }

    pub fn routes(&self) -> impl Iterator<Item = &LocalRoute> {
        self.routes.values()
    }

    pub fn route(&self, destination: Addr) -> Option<LocalRoute> {
        self.routes.get(&destination).copied()
    }

    /// The other gateways that have announced the network of `destination`.
    pub fn gateways_to(&self, cx: &Context, destination: Addr) -> impl Iterator<Item = Addr> {
        let all = self.gateways.iter(cx.now).map(|(&key, ())| key);
        all.filter(move |(network, _)| network.contains(destination)).map(|(_, gateway)| gateway)
    }

    pub fn overhear(&mut self, cx: &Context, bytes: &[u8]) {
        if self.dialect == Dialect::Olsr {
            for heard in olsr::read(bytes).into_iter().flatten().filter(|a| a.gateway != cx.me) {
                self.gateways.insert(
                    cx.now,
                    (heard.network, heard.gateway),
                    (),
                    cx.now + heard.validity,
                );
            }
        }
    }

    /// Advertises through the protocol that `networks` lie behind this node. It is called every `period`.
    pub fn announce(
        &mut self,
        cx: &mut Context,
        networks: &[Subnet],
        period: Duration,
        validity: Duration,
    ) {
        match self.dialect {
            Dialect::Olsr if networks.is_empty() => {}
            Dialect::Olsr => {
                // The node's OLSR counts its own messages up from zero, and a repeated number is
                // taken for a duplicate.
                self.number = self.number.wrapping_add(1) | 0xc000;
                let packet = olsr::announcement(cx.me, self.number, networks, validity);
                cx.send_local(Duration::ZERO, None, 1, "HNA", packet);
            }
            Dialect::Dsdv => {
                for &network in networks {
                    let hello = dsdv::announcement(cx.me, sequence_number(cx, period), network);
                    cx.send_local(Duration::ZERO, None, 1, "Hello", hello);
                }
            }
        }
    }
}
