//! The tidy tables of a run: a row for each flow, node, second, change of role or packet.
//!
//! `docs/metrics.md` defines their columns. No cell needs quotes, since a group's name is a word.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;

use hmanet::Role;

use super::delivery::Packets;
use super::states::time_in;
use super::stats::{millis, overlap, seconds};
use super::tallies::SECOND;
use super::{Cause, Loss, Meter};
use crate::study::Transport;

/// The histogram of delays has so many bins for each factor of ten.
const BINS_A_DECADE: f64 = 50.0;

/// One of the tables of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Table {
    /// A row for each flow.
    Flows,
    /// A row for each node.
    Nodes,
    /// A row for each second of the run.
    Seconds,
    /// A row for each time that a node's role or head changed.
    Roles,
    /// A histogram of the delays.
    Delays,
    /// A row for each packet that an application sent.
    Packets,
}

impl Table {
    /// Those that every run of a campaign has.
    pub const USUAL: [Self; 5] =
        [Self::Flows, Self::Nodes, Self::Seconds, Self::Roles, Self::Delays];

    /// The name of its file.
    pub const fn file(self) -> &'static str {
        match self {
            Self::Flows => "flows.csv",
            Self::Nodes => "nodes.csv",
            Self::Seconds => "seconds.csv",
            Self::Roles => "roles.csv",
            Self::Delays => "delays.csv",
            Self::Packets => "packets.csv",
        }
    }
}

/// What a node has reported, and when.
#[derive(Clone, Copy, Debug)]
pub(super) struct RoleChange {
    pub at: u64,
    pub node: usize,
    pub role: Role,
    pub head: Option<usize>,
}

/// A value as it stands in a table.
trait Cell {
    fn text(&self) -> String;
}

macro_rules! cells_as_displayed {
    ($($type:ty),*) => {$(
        impl Cell for $type {
            fn text(&self) -> String {
                self.to_string()
            }
        }
    )*};
}
cells_as_displayed!(&str, u16, u32, u64, usize);

impl Cell for f64 {
    fn text(&self) -> String {
        ((self * 1e9).round() / 1e9 + 0.0).to_string()
    }
}

impl<T: Cell> Cell for Option<T> {
    fn text(&self) -> String {
        self.as_ref().map_or(String::new(), Cell::text)
    }
}

/// CSV with a row for each of `$rows`, and these columns.
macro_rules! csv {
    ($rows:expr, |$row:pat_param| { $($name:literal: $value:expr,)* }) => {{
        let mut out = [$($name),*].join(",") + "\n";
        for $row in $rows {
            _ = writeln!(out, "{}", [$(Cell::text(&$value)),*].join(","));
        }
        out
    }};
}

impl Loss {
    /// As in the columns that count it, after `lost_`.
    fn name(self) -> &'static str {
        match self {
            Self::Drop(Cause::NoRoute) => "no_route",
            Self::Drop(Cause::RoutingQueue) => "routing_queue",
            Self::Drop(Cause::Loop) => "loop",
            Self::Drop(Cause::Link) => "link",
            Self::Drop(Cause::MacQueue) => "mac_queue",
            Self::Drop(Cause::Arp) => "arp",
            Self::Drop(Cause::NodeDown) => "node_down",
            Self::Misbehaviour => "misbehaviour",
        }
    }
}

impl Meter {
    /// `table` as CSV.
    pub fn table(&self, table: Table) -> String {
        match table {
            Table::Flows => self.by_flow(),
            Table::Nodes => self.by_node(),
            Table::Seconds => self.by_second(),
            Table::Roles => csv!(&self.roles, |change| {
                "time_s": seconds(change.at),
                "node": change.node,
                "role": change.role.name(),
                "head": change.head,
            }),
            Table::Delays => self.histogram(),
            Table::Packets => self.by_packet(),
        }
    }

    /// The server has the number after the last node's.
    fn destination(&self, flow: usize) -> usize {
        if self.flows[flow].to_server { self.nodes().end } else { self.flows[flow].to }
    }

    fn by_flow(&self) -> String {
        csv!(self.packets_by_flow().iter().zip(&self.flows).enumerate(), |(index, (own, flow))| {
            "flow": index,
            "source": flow.from,
            "destination": self.destination(index),
            "transport": if flow.transport == Transport::Udp { "udp" } else { "tcp" },
            "size_bytes": flow.size,
            "first_sent_s": own.0.first().map(|it| seconds(it.sent)),
            "last_sent_s": own.0.last().map(|it| seconds(it.sent)),
            "sent": own.sent(),
            "reachable": self.if_links_known(Some(own.reachable())),
            "received": own.received(),
            "delivered_pct": self.if_links_known(own.percent_of_reachable()),
            "delivered_of_sent_pct": own.percent_of_sent(),
            "delay_mean_ms": own.mean_delay(),
            "delay_p95_ms": own.delay_percentile(0.95),
            "hops": own.hops(),
            "throughput_kbps": self.kbps(own.bytes()),
        })
    }

    fn by_node(&self) -> String {
        let count = self.nodes().end;
        let sent = self.packets_by(count, |it| self.flows[it.flow as usize].from);
        let meant = self.packets_by(count, |it| self.destination(it.flow as usize));
        let group = |node: usize| {
            let own = self.groups.iter().find(|(_, nodes)| nodes.contains(&node));
            own.map_or("", |(name, _)| name)
        };
        let during = |spans: &mut dyn Iterator<Item = _>| seconds(time_in(spans, &self.window));
        csv!(self.tallies.nodes.iter().enumerate(), |(node, tally)| {
            "node": node,
            "group": group(node),
            "sent": sent[node].sent(),
            "received": meant[node].received(),
            "forwarded": tally.forwarded,
            "control_packets": tally.control_packets,
            "control_kb": tally.control_bytes as f64 / 1e3,
            "airtime_s": seconds(tally.airtime),
            "mac_retries": tally.retries,
            "channel_load_pct": self.channel_load(node..node + 1),
            "energy_j": self.joules(node),
            "active_energy_j": self.active_joules(node),
            "up_s": during(&mut self.states.lives(node)),
            "head_s": self.with_heads(|| Some(during(&mut self.states.terms(node)))),
            "died_s": self.death(node).map(seconds),
            "withheld": self.mishaps.droppers.binary_search(&node).ok().map(|_| tally.withheld),
        })
    }

    /// For each second, the mean number of `spans` that cover it.
    fn mean_counts(&self, spans: impl Iterator<Item = Range<u64>>) -> Vec<f64> {
        let mut times = vec![0; self.end.div_ceil(SECOND) as usize];
        for span in spans {
            let touched = span.start / SECOND..span.end.min(self.end).div_ceil(SECOND);
            touched.for_each(|it| times[it as usize] += overlap(&span, &self.second(it)));
        }
        let length = |second| self.second(second).end - second * SECOND;
        (0..).zip(times).map(|(second, time)| time as f64 / length(second) as f64).collect()
    }

    /// The part of the run that a second is.
    fn second(&self, second: u64) -> Range<u64> {
        second * SECOND..((second + 1) * SECOND).min(self.end)
    }

    fn by_second(&self) -> String {
        let live = self.mean_counts(self.nodes().flat_map(|node| self.states.lives(node)));
        let heads = self.mean_counts(self.nodes().flat_map(|node| self.states.terms(node)));
        // The last instant of the run belongs to its last second.
        let index = |at: u64| ((at / SECOND) as usize).min(live.len().saturating_sub(1));
        let sent = self.packets_by(live.len(), |it| index(it.sent));
        let arrived = self.packets_by(live.len(), |it| index(it.sent + it.delay.unwrap_or(0)));
        let tally = |second: usize| self.tallies.seconds.get(second).copied().unwrap_or_default();
        csv!(sent.iter().enumerate(), |(second, own)| {
            "second": second,
            "sent": own.sent(),
            "reachable": self.if_links_known(Some(own.reachable())),
            "received": own.received(),
            "delivered_pct": self.if_links_known(own.percent_of_reachable()),
            "delivered_of_sent_pct": own.percent_of_sent(),
            "throughput_kbps": 8e-3 * Packets::bytes(&arrived[second]) as f64,
            "control_kb": tally(second).control_bytes as f64 / 1e3,
            "airtime_s": seconds(tally(second).airtime),
            "live_nodes": live[second],
            "heads": self.with_heads(|| Some(heads[second])),
        })
    }

    fn histogram(&self) -> String {
        let mut bins = BTreeMap::<i32, u64>::new();
        for (_, delay) in self.packets().delivered() {
            let bin = (BINS_A_DECADE * millis(delay.max(1000)).log10() - 1e-9).ceil();
            *bins.entry(bin as i32).or_default() += 1;
        }
        csv!(bins, |(bin, packets)| {
            "delay_ms": 10f64.powf(f64::from(bin) / BINS_A_DECADE),
            "packets": packets,
        })
    }

    fn by_packet(&self) -> String {
        csv!(self.messages.iter().enumerate(), |(number, it)| {
            "packet": number,
            "flow": it.flow,
            "source": self.flows[it.flow as usize].from,
            "destination": self.destination(it.flow as usize),
            "size_bytes": it.size,
            "sent_s": seconds(it.sent),
            "shortest_hops": it.shortest.filter(|_| self.knows_links),
            "hops": Some(it.links).filter(|_| self.flows[it.flow as usize].transport == Transport::Udp),
            "delay_ms": it.delay.map(millis),
            "outcome": if it.delay.is_some() { "arrived" } else { it.lost.map_or("other", Loss::name) },
        })
    }
}
