//! The tables `[[traffic]]`.

use super::source::{Key, Source, keys};
use super::{MAX_TIME, a_node};
use crate::Refusal;
use crate::scenario::units::{SIZE, TIME, bit_rate, choice, count};
use crate::scenario::{MAX_NETWORKS, MAX_NODES};
use crate::study::{Arrivals, Conditions, End, Flow, Traffic, Transport};
use crate::text::fold;

/// The most packets in a run.
const MAX_PACKETS: f64 = 2e7;
const LEAST_INTERVAL: f64 = 1e-4;
/// The mean length of a burst and of a silence, unless the table names them.
const PERIOD: f64 = 1.0;

#[derive(Default)]
pub struct Written {
    traffic: Traffic,
    bits_per_second: Option<f64>,
    on: Option<f64>,
    off: Option<f64>,
    /// What these name is known only once the groups are.
    has_end: bool,
    from_network: Option<usize>,
    to_network: Option<usize>,
}

pub const TRAFFIC: &[Key<Written>] = keys! { text:
    "kind" => traffic.transport = choice(text, &[
        ("udp", Transport::Udp), ("tcp", Transport::Tcp), ("bulk-tcp", Transport::BulkTcp),
    ])?,
    "flows" => traffic.flows = count(text, 0, 10_000).map(Some)
        .or_else(|number| choice(text, &[("each", None)]).map_err(|_| number + ", or \"each\""))?,
    "size" => traffic.size = SIZE.one(text, 1.0, 60_000.0)?.round() as usize,
    "interval" => traffic.interval = TIME.one(text, LEAST_INTERVAL, MAX_TIME)?,
    "rate" => bits_per_second = Some(bit_rate(text)?),
    "arrivals" => traffic.arrivals = choice(text, &[
        ("constant", Arrivals::Constant), ("poisson", Arrivals::Poisson),
        ("on-off", Arrivals::OnOff { on: PERIOD, off: PERIOD }),
    ])?,
    "on_time" => on = Some(TIME.one(text, 0.01, MAX_TIME)?),
    "off_time" => off = Some(TIME.one(text, 0.01, MAX_TIME)?),
    "renew" => traffic.renew = Some(TIME.one(text, 0.1, MAX_TIME)?),
    "from" => has_end = !text.is_empty(),
    "to" => has_end = !text.is_empty(),
    "sinks" => traffic.sinks = Some(count(text, 1, MAX_NODES)?),
    "from_network" => from_network = Some(count(text, 1, MAX_NETWORKS)? - 1),
    "to_network" => to_network = Some(count(text, 1, MAX_NETWORKS)? - 1),
};

pub fn read(source: Source, conditions: &mut Conditions) -> Result<(), Refusal> {
    let mut written = Written::default();
    source.fill(&mut written, TRAFFIC)?;
    let mut traffic = paced(source, &written)?;
    traffic.from = end(source, ["from", "from_network"], written.from_network, conditions)?;
    traffic.to_server = is_for_server(source, &traffic, conditions)?;
    traffic.to = match traffic.to_server {
        true => End::Node(conditions.gateways().start),
        false => end(source, ["to", "to_network"], written.to_network, conditions)?,
    };
    let [sources, sinks] =
        [&traffic.from, &traffic.to].map(|end| end.nodes(conditions.network.nodes));
    source.require(sources.len() != 1 || sources != sinks, "to", || {
        "another node than 'from'".into()
    })?;
    source.require(traffic.sinks.is_none_or(|count| count <= sinks.len()), "sinks", || {
        format!("at most {}, the nodes that 'to' allows", sinks.len())
    })?;
    if let (End::Node(_), End::Node(_)) = (&traffic.from, &traffic.to) {
        traffic.flows = if source.has("flows") { traffic.flows } else { Some(1) };
        if source.has("renew") {
            source.warn("renew", "renew only starts the flow again, since both its ends are fixed");
        }
    }
    source.rest_idle_unless(traffic.flows != Some(0), &["flows"], "where there are no flows");
    source.idle_unless(sinks.len() > 1, &["sinks"], "where only one node can be the destination");
    let renews = traffic.renew.is_some_and(|renew| renew < conditions.time.traffic);
    source.idle_unless(renews, &["renew"], "unless it is shorter than the traffic");
    conditions.traffic.push(traffic);
    check_limits(source, conditions)
}

/// The traffic with its interval and its arrivals.
fn paced(source: Source, written: &Written) -> Result<Traffic, Refusal> {
    let mut traffic = written.traffic.clone();
    source.exclude(&["rate"], "interval")?;
    if let Some(rate) = written.bits_per_second {
        traffic.interval = 8.0 * traffic.size as f64 / rate;
        source.require((LEAST_INTERVAL..=MAX_TIME).contains(&traffic.interval), "rate", || {
            let most = 8e-6 * traffic.size as f64 / LEAST_INTERVAL;
            format!("at most {most:.2} Mbit/s at this size; a bare number is in Mbit/s")
        })?;
    }
    let has_periods = written.on.or(written.off).is_some() && !source.has("arrivals");
    let is_bursty = has_periods || matches!(traffic.arrivals, Arrivals::OnOff { .. });
    if is_bursty {
        let [on, off] = [written.on, written.off].map(|mean| mean.unwrap_or(PERIOD));
        traffic.arrivals = Arrivals::OnOff { on, off };
    }
    source.idle_unless(is_bursty, &["on_time", "off_time"], "unless arrivals is \"on-off\"");
    if traffic.transport == Transport::BulkTcp {
        let keys = ["interval", "rate", "arrivals", "on_time", "off_time"];
        source.idle_unless(false, &keys, "on bulk-tcp, which sends all that it can");
        traffic.arrivals = Arrivals::Constant;
    }
    Ok(traffic)
}

/// Whether `to` names the server, and no group.
fn is_for_server(
    source: Source,
    traffic: &Traffic,
    conditions: &Conditions,
) -> Result<bool, Refusal> {
    let is_server = |name: &str| fold(name) == "server";
    let is_named = source.table.find("to").is_some_and(|entry| is_server(&entry.text));
    if !is_named || conditions.groups.iter().any(|group| is_server(&group.name)) {
        return Ok(false);
    }
    let (gateways, sources) = (conditions.gateways(), traffic.from.nodes(conditions.network.nodes));
    if gateways.is_empty() {
        return Err(source.refuse("to", "the server needs a group of nodes with gateway = true"));
    }
    if gateways.len() > 1 && sources.start < gateways.end && gateways.start < sources.end {
        let cause =
            "with several gateways, 'from' must name a node or a group that is none of them";
        return Err(source.refuse("to", cause));
    }
    source.require(traffic.transport == Transport::Udp, "kind", || {
        "udp, towards the server".into()
    })?;
    source.require(false, "to_network", || "left out where the server is named".into())?;
    Ok(true)
}

/// Who may be at the end that `key` names, or the key of its `network`.
fn end(
    source: Source,
    [key, network_key]: [&str; 2],
    network: Option<usize>,
    conditions: &Conditions,
) -> Result<End, Refusal> {
    let networks = conditions.network.networks;
    source.require(network.is_none_or(|network| network < networks), network_key, || {
        format!("at most {networks}, the key networks under [network]")
    })?;
    let Some(entry) = source.table.find(key).filter(|entry| fold(&entry.text) != "random") else {
        return Ok(network.map_or(End::Any, |it| End::Among(conditions.network.members(it))));
    };
    source.require(false, network_key, || "left out where a node is named, or a group".into())?;
    let node = count(&entry.text, 0, conditions.network.nodes - 1).ok().map(End::Node);
    let group = conditions.groups.iter().find(|group| fold(&group.name) == fold(&entry.text));
    node.or(group.map(|group| End::Among(group.nodes.clone()))).ok_or_else(|| {
        let names: Vec<&str> = conditions.groups.iter().map(|group| &*group.name).collect();
        let groups = (names.len() > 1).then(|| format!(", or a group: {}", names.join(", ")));
        source.refuse_value(entry, &(a_node(conditions) + &groups.unwrap_or_default()))
    })
}

fn check_limits(source: Source, conditions: &Conditions) -> Result<(), Refusal> {
    let span = conditions.time.traffic;
    let total = |per_flow: &dyn Fn(&Traffic) -> f64| -> f64 {
        let slots = |traffic: &Traffic| traffic.slots(conditions.network.nodes) as f64;
        conditions.traffic.iter().map(|traffic| slots(traffic) * per_flow(traffic)).sum()
    };
    let top_rate = match conditions.radio.rate {
        crate::radio::Rate::Fixed(mode) => mode.mbps,
        _ => conditions.radio.standard.modes().iter().map(|mode| mode.mbps).fold(0.0, f64::max),
    };
    let packets = total(&|traffic| match (traffic.transport, traffic.arrivals) {
        // Headers, contention and acknowledgements leave it less than half of the channel.
        (Transport::BulkTcp, _) => span * top_rate * 1e6 / 16.0 / traffic.size as f64,
        (_, Arrivals::OnOff { on, off }) => span * (on / traffic.interval).max(1.0) / (on + off),
        _ => span / traffic.interval,
    });
    let flows = total(&|traffic| traffic.renew.map_or(1.0, |renew| span / renew));
    let is_bulk = conditions.traffic.last().is_some_and(|it| it.transport == Transport::BulkTcp);
    let pace = if is_bulk || source.has("rate") { "size" } else { "interval" };
    for (what, amount, limit, key) in
        [("packets", packets, MAX_PACKETS, pace), ("flows", flows, Flow::MAX as f64, "renew")]
    {
        if amount > limit {
            let cause = format!(
                "a run would have {amount:.0} {what}, and the limit is {limit}; raise {key}"
            );
            return Err(source.refuse(key, cause));
        }
    }
    Ok(())
}
