//! What each figure is, and how it follows from the measurements.

use super::budget::Purpose;
use super::delivery::Packets;
use super::stats::{mean, millis, percent, percentile, ratio, seconds};
use super::{Cause, Loss, Meter};

/// One figure of a run.
#[derive(Debug)]
pub struct Metric {
    /// Its column in a table of results.
    pub name: &'static str,
    /// What an axis or a heading calls it.
    pub title: &'static str,
    /// Its definition.
    pub meaning: &'static str,
    pub(super) measure: fn(&Meter) -> Option<f64>,
}

macro_rules! metrics {
    ($meter:ident: $($name:literal, $title:literal, $meaning:literal, $value:expr;)*) => {
        &[$(Metric { name: $name, title: $title, meaning: $meaning, measure: |$meter| $value },)*]
    };
}

/// Every figure.
pub static METRICS: &[Metric] = metrics! { m:
    "sent", "Packets sent", "UDP datagrams, and writes to TCP connections, that the applications made.",
        Some(m.packets().sent());
    "reachable", "Packets reachable", "Those for which a path of links between live nodes existed when they were sent. A link carries at least half of the data frames, at the data rate and the mean signal.",
        m.if_links_known(Some(m.packets().reachable()));
    "received", "Packets received", "Those that reached their application, reachable or not, each counted once.",
        Some(m.packets().received());
    "reachable_pct", "Reachable, % of sent", "The ceiling of delivery. Only by holding packets can a protocol pass it.",
        m.if_links_known(percent(m.packets().reachable(), m.packets().sent()));
    "delivered_of_sent_pct", "Delivered, % of sent", "The share of all packets that arrived.",
        m.packets().percent_of_sent();
    "delivered_pct", "Delivered, % of reachable", "The share of reachable packets that arrived.",
        m.if_links_known(m.packets().percent_of_reachable());
    "on_time_pct", "On time, % of reachable", "The share of reachable packets that arrived within 100 ms.",
        m.if_links_known(m.packets().percent_on_time());
    "delay_mean_ms", "Mean delay, ms", "From application to application, over the reachable packets that arrived.",
        m.packets().mean_delay();
    "delay_p50_ms", "Median delay, ms", "Half of those took no longer.", m.packets().delay_percentile(0.5);
    "delay_p95_ms", "95th percentile of delay, ms", "95% of those took no longer.", m.packets().delay_percentile(0.95);
    "delay_p99_ms", "99th percentile of delay, ms", "99% of those took no longer.", m.packets().delay_percentile(0.99);
    "jitter_ms", "Jitter, ms", "The mean difference between the delay of one of those and of the one before it in its flow.",
        m.jitter();
    "hops", "Hops", "The mean number of links over which the UDP packets among those were sent.",
        m.packets().hops();
    "stretch", "Path stretch", "The mean of their hops over those of the shortest path when they were sent.",
        m.if_links_known(m.packets().stretch());
    "control_kb", "Control, kB", "IP bytes sent during the traffic that are not part of a plain data datagram or a TCP segment. Hellos and routing headers count. A packet counts once on each link, and only if its radio began to send it.",
        Some(m.tallies.total().control_bytes as f64 / 1e3);
    "control_hello_kb", "Hellos, kB", "Under hmanet's protocols: those of the bytes that are hellos, as the nodes name their messages.",
        m.budget.kilobytes(Purpose::Hello);
    "control_request_kb", "Requests, kB", "Those that are route requests.", m.budget.kilobytes(Purpose::Request);
    "control_reply_kb", "Replies, kB", "Those that are replies.", m.budget.kilobytes(Purpose::Reply);
    "control_repair_kb", "Repairs, kB", "Those that are errors, repairs and changes of paths.", m.budget.kilobytes(Purpose::Repair);
    "control_structure_kb", "Structure, kB", "Those of all other messages, which keep up clusters, trees and tables: SAMs under CHRA.",
        m.budget.kilobytes(Purpose::Structure);
    "control_header_kb", "Headers, kB", "Those that are routing headers.", m.budget.kilobytes(Purpose::Header);
    "control_packets", "Control packets", "IP packets sent during the traffic that carry no data, counted at every hop.",
        Some(m.tallies.total().control_packets as f64);
    "routing_load", "Routing load", "Control packets for each packet received.",
        ratio(m.tallies.total().control_packets as f64, m.packets().received());
    "airtime_s", "Airtime, s", "All radios' transmit time during the traffic, with retries, acknowledgements and ARP.",
        Some(m.airtime as f64 / 1e9);
    "energy_j", "Energy per node, J", "The mean energy used during the traffic, over the nodes that existed at some time in it and that the scenario never failed.",
        mean(m.energy_used());
    "energy_sd_mj", "Spread of energy use, mJ", "Its standard deviation over those nodes.", m.energy_spread();
    "head_availability_pct", "Live head, % of time", "The share of the time during the traffic in which a live node that is no head had a head that was alive and leading. The nodes report their heads.",
        m.heads.availability().map(|share| 100.0 * share);
    "outage_s", "Outage, s", "From the death of a head until the last of its members has a live head again, or is one. The median over the run's deaths.",
        percentile(m.heads.outages().map(seconds).collect(), 0.5);
    "flow_gap_s", "Gap in a flow, s", "For a UDP flow that a head was relaying when it died: from the receiver's last packet sent before that to its first sent after, or to the end of the run. The median over such flows.",
        percentile(m.gaps().map(seconds).collect(), 0.5);
    "discoveries", "Discoveries", "The route discoveries of hmanet's protocols that ended during the traffic, as the nodes report them. Under ATR, those that gateways began.",
        m.searches.reported.map(|[ended, _]| ended.into());
    "discoveries_found_pct", "Discoveries that succeeded, %", "The share of them that found a route.",
        m.searches.reported.and_then(|[ended, found]| percent(found.into(), ended.into()));
    "gateway_pct", "Gateways, % of nodes", "The mean share of the nodes that were gateways to another network during the traffic, as they report it.",
        m.networks.bridges().map(|bridges| 100.0 * bridges.gateway_share);
    "bridges", "Bridges", "The mean number of pairs of such gateways, of different networks, that were in range of each other.",
        m.networks.bridges().map(|bridges| bridges.count);
    "bridge_lifetime_s", "Lifetime of a bridge, s", "The mean time for which such a pair lasted. The start and the end of the traffic cut it short.",
        m.networks.bridges().and_then(|bridges| bridges.lifetime);
    "control_network1_kb", "Control of network 1, kB", "Where there are several networks: the control bytes that the first one's nodes sent for its own protocol, with the messages that gateways made in its format.",
        m.network_control(0);
    "control_network2_kb", "Control of network 2, kB", "The same for the second.",
        m.network_control(1);
    "control_network3_kb", "Control of network 3, kB", "The same for the third.",
        m.network_control(2);
    "control_network4_kb", "Control of network 4, kB", "The same for the fourth.",
        m.network_control(3);
    "control_atr_kb", "Control of ATR, kB", "ATR's requests, replies, errors and tables.",
        m.under_atr(m.networks.routing_bytes);
    "control_clustering_kb", "Control of ATR's clustering, kB", "MEPs, MAPs, RNgPs and NNIPs.",
        m.under_atr(m.networks.clustering_bytes);
    "control_crossing_kb", "Headers between networks, kB", "The routing headers on data from one network to another.",
        m.under_atr(m.networks.header_bytes);
    "lost", "Packets lost", "Reachable packets that did not arrive.", Some(m.packets().reachable() - m.packets().delivered().count() as f64);
    "lost_no_route", "Lost: no route", "Those of them that routing or IP dropped for want of a route.",
        m.packets().lost(Some(Loss::Drop(Cause::NoRoute)));
    "lost_routing_queue", "Lost: routing queue", "Those dropped from a full queue of packets that wait for routes.",
        m.packets().lost(Some(Loss::Drop(Cause::RoutingQueue)));
    "lost_loop", "Lost: loop", "Those that looped or outlived their TTL.", m.packets().lost(Some(Loss::Drop(Cause::Loop)));
    "lost_link", "Lost: link", "Those on which the MAC gave up after its retries.", m.packets().lost(Some(Loss::Drop(Cause::Link)));
    "lost_mac_queue", "Lost: MAC queue", "Those that found the MAC's queue full, or waited too long in it.",
        m.packets().lost(Some(Loss::Drop(Cause::MacQueue)));
    "lost_arp", "Lost: ARP", "Those whose next hop ARP did not resolve.", m.packets().lost(Some(Loss::Drop(Cause::Arp)));
    "lost_node_down", "Lost: node down", "Those dropped because a node or its interface was down.",
        m.packets().lost(Some(Loss::Drop(Cause::NodeDown)));
    "lost_other", "Lost: other", "The other reachable packets that did not arrive: still on their way at the end, dropped without a trace, or sent over TCP.",
        m.packets().lost(None);
    "duplicates", "Duplicates", "Copies of a packet that reached its application after the first.",
        Some(m.duplicates as f64);
    "goodput_kbps", "Goodput, kbit/s", "The payload that reached applications during the traffic, each packet counted once, over that time.",
        m.goodput();
    "dead_nodes", "Nodes that died", "The nodes whose batteries ran empty, at any time of the run.",
        Some(m.mishaps.dead.len() as f64);
    "unsent_dead", "Unsent: source dead", "The packets that such nodes would have sent afterwards. They are not among `sent`, so no share of delivery counts them. Bulk TCP is left out.",
        Some(m.mishaps.unsent[0] as f64);
    "unsent_down", "Unsent: source down", "The same for sources that had failed, or that a trace did not have.",
        Some(m.mishaps.unsent[1] as f64);
    "failed_nodes", "Nodes that failed", "The live nodes that the scenario's failures struck.",
        Some(m.mishaps.failed.len() as f64);
    "failures_missed", "Failures missed", "How many more those should have struck: there was no head or other node left, or the node was dead or absent.",
        Some(m.mishaps.spared as f64);
    "beyond_trace_s", "Traffic beyond the trace, s", "The time of the traffic after the end of a trace, in which its nodes stood still.",
        m.mishaps.beyond_trace;
    "throughput_kbps", "Throughput, kbit/s", "The payload of all packets that arrived, each counted once, over the time of the traffic. Unlike `goodput_kbps` it counts those that arrived after the traffic had stopped.",
        m.kbps(m.arrived_bytes());
    "fairness", "Fairness of throughput", "Jain's index of the throughputs of the flows that sent anything: 1 if all are equal, and 1/n if one of n has all.",
        m.fairness(|flow| flow.bytes() as f64);
    "delivery_fairness", "Fairness of delivery", "The same index of their shares of sent packets that arrived. It suits flows that offer different loads.",
        m.fairness(|flow| flow.received() / flow.sent());
    "mac_retries", "MAC retries", "The unicast frames with data, routing messages or ARP that radios sent during the traffic with 802.11's retry bit set.",
        Some(m.tallies.total().retries as f64);
    "mac_retry_pct", "MAC retries, % of unicast frames", "Their share of all such frames, first attempts included.",
        percent(m.tallies.total().retries as f64, m.tallies.total().unicasts as f64);
    "channel_load_pct", "Channel load, %", "The share of the traffic's time in which a live node's radio was sending, receiving or sensing a signal, as a mean over the nodes.",
        m.channel_load(m.nodes());
    "first_death_s", "First death, s", "The time from the start of the run until the first battery was empty. Blank if none was.",
        m.time_until_dead(1);
    "half_dead_s", "Half of the nodes dead, s", "The same until the batteries of half of the nodes were.",
        m.time_until_dead(m.half_of_nodes());
    "energy_per_bit_uj", "Energy per delivered bit, \u{b5}J", "The energy that all nodes used during the traffic while they were up, over the bits of payload that arrived. Most of it is the draw of idle radios.",
        m.per_bit(Meter::joules);
    "active_energy_per_bit_uj", "Active energy per delivered bit, \u{b5}J", "The same without what the radios would have drawn had they been idle all that time: the cost of sending and receiving.",
        m.per_bit(Meter::active_joules);
    "heads", "Cluster heads", "The mean number of live heads during the traffic. A head is a node that reports itself as its head.",
        m.mean_heads();
    "cluster_size", "Cluster size, nodes", "The mean number of live nodes that had a head, heads included, over the mean number of heads.",
        m.cluster_size();
    "head_lifetime_s", "Lifetime of a head, s", "The mean time for which a node was a head without a break. The start and the end of the traffic cut it short.",
        m.head_lifetime();
    "head_changes", "Changes of head", "The times that a node became a head during the traffic.",
        m.head_changes();
    "reaffiliations", "Reaffiliations", "The times during the traffic that a member left one head for another, at once or after a time without any.",
        m.reaffiliations();
    "head_forwarding_pct", "Forwarding by heads, %", "Of the times that a node other than its source sent a UDP packet on, the share in which that node was a head.",
        m.head_forwarding();
    "discovery_mean_ms", "Mean route discovery time, ms", "From a source's first request until the first reply reached it, over the discoveries that found a route during the traffic. hmanet's protocols report theirs; those of AODV, DSR and DYMO are read from their messages.",
        mean(m.searches.durations.iter().copied().map(millis));
    "discovery_p50_ms", "Median route discovery time, ms", "Half of those took no longer.",
        percentile(m.searches.durations.iter().copied().map(millis).collect(), 0.5);
    "dropping_nodes", "Nodes that drop data", "The nodes that the scenario has drop the data that they should forward.",
        Some(m.mishaps.droppers.len() as f64);
    "lost_misbehaviour", "Lost: misbehaviour", "The reachable UDP packets that did not arrive, and that such a node dropped last. They count in `lost` and in no other of its parts.",
        m.packets().lost(Some(Loss::Misbehaviour));
    "reachable_straight", "Packets reachable by a straight path", "With several networks, those for which a path existed that never returns to a network that it has left. It is the ceiling of ATR as published.",
        m.straight_packets().map(|packets| packets.reachable());
    "delivered_straight_pct", "Delivered, % of those with a straight path", "The share of those that arrived.",
        m.straight_packets().and_then(|packets| packets.percent_of_reachable());
    "hello_packets", "Hello packets", "Under hmanet's protocols: the control packets whose bytes are `control_hello_kb`.",
        m.budget.packets(Purpose::Hello);
    "structure_packets", "Structure packets", "Those whose bytes are `control_structure_kb`.",
        m.budget.packets(Purpose::Structure);
};

impl Meter {
    fn straight_packets(&self) -> Option<Packets<'_>> {
        let straight = self.messages.iter().filter(|message| message.is_straight);
        (self.networks.network.networks > 1).then(|| Packets(straight.collect()))
    }

    fn network_control(&self, network: usize) -> Option<f64> {
        let networks = self.networks.network.networks;
        (networks > 1 && network < networks)
            .then(|| self.networks.local_bytes[network] as f64 / 1e3)
    }

    fn under_atr(&self, bytes: u64) -> Option<f64> {
        (self.networks.clustering_bytes > 0).then(|| bytes as f64 / 1e3)
    }
}
