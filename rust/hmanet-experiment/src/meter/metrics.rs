//! What each figure is, and how it follows from the measurements.

use super::budget::Purpose;
use super::{Cause, Message, Meter};

const ON_TIME: u64 = 100_000_000;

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
        Some(m.count(|_| true));
    "reachable", "Packets reachable", "Those for which a path of links between live nodes existed when they were sent. A link carries at least half of the data frames, at the data rate and the mean signal.",
        Some(m.count(is_reachable));
    "received", "Packets received", "Those that reached their application, reachable or not, each counted once.",
        Some(m.count(has_arrived));
    "reachable_pct", "Reachable, % of sent", "The ceiling of delivery. Only by holding packets can a protocol pass it.",
        percent(m.count(is_reachable), m.count(|_| true));
    "delivered_of_sent_pct", "Delivered, % of sent", "The share of all packets that arrived.",
        percent(m.count(has_arrived), m.count(|_| true));
    "delivered_pct", "Delivered, % of reachable", "The share of reachable packets that arrived.",
        percent(m.delivered().count() as f64, m.count(is_reachable));
    "on_time_pct", "On time, % of reachable", "The share of reachable packets that arrived within 100 ms.",
        percent(m.delivered().filter(|&(_, delay)| delay <= ON_TIME).count() as f64, m.count(is_reachable));
    "delay_mean_ms", "Mean delay, ms", "From application to application, over the reachable packets that arrived.",
        mean(m.delivered().map(|(_, delay)| millis(delay)));
    "delay_p50_ms", "Median delay, ms", "Half of those took no longer.", m.delay_percentile(0.5);
    "delay_p95_ms", "95th percentile of delay, ms", "95% of those took no longer.", m.delay_percentile(0.95);
    "delay_p99_ms", "99th percentile of delay, ms", "99% of those took no longer.", m.delay_percentile(0.99);
    "jitter_ms", "Jitter, ms", "The mean difference between the delay of one of those and of the one before it in its flow.",
        m.jitter();
    "hops", "Hops", "The mean number of links over which the UDP packets among those were sent.",
        mean(m.paths().map(|(links, _)| links));
    "stretch", "Path stretch", "The mean of their hops over those of the shortest path when they were sent.",
        mean(m.paths().map(|(links, shortest)| links / shortest));
    "control_kb", "Control, kB", "IP bytes sent during the traffic that are not part of a plain data datagram or a TCP segment. Hellos and routing headers count. A packet counts once on each link, and only if its radio began to send it.",
        Some(m.control_bytes as f64 / 1e3);
    "control_hello_kb", "Hellos, kB", "Under hmanet's protocols: those of the bytes that are hellos, as the nodes name their messages.",
        m.budget.kilobytes(Purpose::Hello);
    "control_request_kb", "Requests, kB", "Those that are route requests.", m.budget.kilobytes(Purpose::Request);
    "control_reply_kb", "Replies, kB", "Those that are replies.", m.budget.kilobytes(Purpose::Reply);
    "control_repair_kb", "Repairs, kB", "Those that are errors, repairs and changes of paths.", m.budget.kilobytes(Purpose::Repair);
    "control_structure_kb", "Structure, kB", "Those of all other messages, which keep up clusters, trees and tables: SAMs under CHRA.",
        m.budget.kilobytes(Purpose::Structure);
    "control_header_kb", "Headers, kB", "Those that are routing headers.", m.budget.kilobytes(Purpose::Header);
    "control_packets", "Control packets", "IP packets sent during the traffic that carry no data, counted at every hop.",
        Some(m.control_packets as f64);
    "routing_load", "Routing load", "Control packets for each packet received.",
        ratio(m.control_packets as f64, m.count(has_arrived));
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
        m.discoveries.map(|[ended, _]| ended.into());
    "discoveries_found_pct", "Discoveries that succeeded, %", "The share of them that found a route.",
        m.discoveries.and_then(|[ended, found]| percent(found.into(), ended.into()));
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
    "lost", "Packets lost", "Reachable packets that did not arrive.", Some(m.count(is_reachable) - m.delivered().count() as f64);
    "lost_no_route", "Lost: no route", "Those of them that routing or IP dropped for want of a route.",
        m.lost(Some(Cause::NoRoute));
    "lost_routing_queue", "Lost: routing queue", "Those dropped from a full queue of packets that wait for routes.",
        m.lost(Some(Cause::RoutingQueue));
    "lost_loop", "Lost: loop", "Those that looped or outlived their TTL.", m.lost(Some(Cause::Loop));
    "lost_link", "Lost: link", "Those on which the MAC gave up after its retries.", m.lost(Some(Cause::Link));
    "lost_mac_queue", "Lost: MAC queue", "Those that found the MAC's queue full, or waited too long in it.",
        m.lost(Some(Cause::MacQueue));
    "lost_arp", "Lost: ARP", "Those whose next hop ARP did not resolve.", m.lost(Some(Cause::Arp));
    "lost_node_down", "Lost: node down", "Those dropped because a node or its interface was down.",
        m.lost(Some(Cause::NodeDown));
    "lost_other", "Lost: other", "The other reachable packets that did not arrive: still on their way at the end, dropped without a trace, or sent over TCP.",
        m.lost(None);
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
};

fn is_reachable(message: &Message) -> bool {
    message.shortest.is_some()
}

fn has_arrived(message: &Message) -> bool {
    message.delay.is_some()
}

fn millis(nanos: u64) -> f64 {
    nanos as f64 / 1e6
}

fn seconds(nanos: u64) -> f64 {
    nanos as f64 / 1e9
}

fn ratio(part: f64, whole: f64) -> Option<f64> {
    (whole > 0.0).then(|| part / whole)
}

fn percent(part: f64, whole: f64) -> Option<f64> {
    ratio(100.0 * part, whole)
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    ratio(sum, count)
}

/// The value below which `share` of `values` lie, between the two nearest.
fn percentile(mut values: Vec<f64>, share: f64) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    let rank = share * values.len().checked_sub(1)? as f64;
    let (below, above) = (values[rank.floor() as usize], values[rank.ceil() as usize]);
    Some(below + (above - below) * rank.fract())
}

impl Meter {
    fn goodput(&self) -> Option<f64> {
        let in_time =
            |it: &&Message| it.delay.is_some_and(|delay| it.sent + delay < self.window.end);
        let bytes: usize =
            self.messages.iter().filter(in_time).map(|it| self.flows[it.flow as usize].size).sum();
        Some(8e6 * bytes as f64 / (self.window.end - self.window.start) as f64)
    }

    fn count(&self, wanted: fn(&Message) -> bool) -> f64 {
        self.messages.iter().filter(|message| wanted(message)).count() as f64
    }

    fn reachable(&self) -> impl Iterator<Item = &Message> {
        self.messages.iter().filter(|message| is_reachable(message))
    }

    fn delivered(&self) -> impl Iterator<Item = (&Message, u64)> {
        self.reachable().filter_map(|message| Some((message, message.delay?)))
    }

    fn delay_percentile(&self, share: f64) -> Option<f64> {
        percentile(self.delivered().map(|(_, delay)| millis(delay)).collect(), share)
    }

    fn jitter(&self) -> Option<f64> {
        let mut last = vec![None; self.flows.len()];
        mean(self.delivered().filter_map(|(message, delay)| {
            Some(millis(last[message.flow as usize].replace(delay)?.abs_diff(delay)))
        }))
    }

    /// The links that each UDP packet took, and the fewest that it could have.
    fn paths(&self) -> impl Iterator<Item = (f64, f64)> {
        let traced = self.delivered().filter(|(message, _)| message.links > 0);
        traced.filter_map(|(message, _)| Some((message.links.into(), message.shortest?.into())))
    }

    fn gaps(&self) -> impl Iterator<Item = u64> {
        let struck = self
            .heads
            .deaths
            .iter()
            .flat_map(|death| death.flows.iter().map(|&flow| (death.at, flow)));
        struck.filter_map(|(death, flow)| {
            let own = || self.messages.iter().filter(move |message| message.flow == flow);
            let arrivals = |after: bool| {
                own()
                    .filter(move |message| (message.sent >= death) == after)
                    .filter_map(|message| Some(message.sent + message.delay?))
            };
            // A flow that ends with the head has no gap.
            own().next_back().filter(|last| last.sent >= death)?;
            let resumed = arrivals(true).min().unwrap_or(self.end);
            Some(resumed - arrivals(false).filter(|&at| at <= resumed).max()?)
        })
    }

    fn network_control(&self, network: usize) -> Option<f64> {
        let networks = self.networks.network.networks;
        (networks > 1 && network < networks)
            .then(|| self.networks.local_bytes[network] as f64 / 1e3)
    }

    fn under_atr(&self, bytes: u64) -> Option<f64> {
        (self.networks.clustering_bytes > 0).then(|| bytes as f64 / 1e3)
    }

    fn lost(&self, cause: Option<Cause>) -> Option<f64> {
        let lost =
            self.reachable().filter(|message| !has_arrived(message) && message.lost == cause);
        Some(lost.count() as f64)
    }

    fn energy_used(&self) -> impl Iterator<Item = f64> {
        let pairs = self.batteries.iter().take(1).zip(self.batteries.get(1));
        let used = pairs.flat_map(|(before, after)| before.iter().zip(after).map(|(a, b)| a - b));
        used.enumerate().filter(|(node, _)| !self.left_out.contains(node)).map(|(_, used)| used)
    }

    fn energy_spread(&self) -> Option<f64> {
        let average = mean(self.energy_used())?;
        Some(1e3 * mean(self.energy_used().map(|used| (used - average).powi(2)))?.sqrt())
    }
}
