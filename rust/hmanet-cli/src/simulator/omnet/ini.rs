//! The ini file of a run.

use std::ops::Range;

use hmanet_experiment::Study;
use hmanet_experiment::radio::inet::{self, Lines};
use hmanet_experiment::radio::long_slot;
use hmanet_experiment::scenario::{Protocol, Simulator};
use hmanet_experiment::study::{Arp, Conditions, Entrant};

use super::mended;
use crate::simulator::{FIGURES, Purpose, RECORDING, SCENARIO};

/// A protocol of the user's own goes into `own_slot`.
pub fn text(study: &Study, purpose: Purpose, own_slot: Option<&str>) -> String {
    let (conditions, seed, entrant) = (&study.conditions, study.first_seed, &study.entrants[0]);
    let end = if purpose == Purpose::Rehearsal { 1e-9 } else { conditions.time.end() };
    let mut lines = routing(entrant, conditions, own_slot.unwrap_or(slot(entrant.protocol.name)));
    lines.extend(networks(&entrant.protocol, conditions));
    lines.extend(inet::settings(&conditions.radio));
    let slot = long_slot(conditions, Simulator::Omnet);
    lines.extend(slot.into_iter().flat_map(|micros| inet::timeouts(&conditions.radio, micros)));
    lines.extend(mended::mac(study));
    lines.extend(batteries(conditions, seed));
    if conditions.arp_for(&entrant.protocol, Simulator::Omnet) == Arp::Permanent {
        lines.push(("*.ipv4.arp.typename".into(), word("GlobalArp")));
    }
    if purpose == Purpose::Packets {
        lines.push(("driver.withPackets".into(), "true".into()));
    }
    if purpose == Purpose::Recording {
        lines.push(("host[*].*.recording".into(), word(&format!("{RECORDING}.hmrec"))));
    }
    format!(
        "[General]
network = hmanet.experiment.Experiment
sim-time-limit = {end:.9}s
seed-set = {seed}
cmdenv-status-frequency = 60s
**.statistic-recording = false
**.scalar-recording = false
**.vector-recording = false
**.param-recording = false
*.driver.scenarioFile = \"{SCENARIO}\"
*.driver.figuresFile = \"{FIGURES}\"
*.driver.seed = {seed}
*.numHosts = {}
{}",
        conditions.network.nodes,
        lines.iter().map(|(path, value)| format!("*.{path} = {value}\n")).collect::<String>(),
    )
}

fn word(text: &str) -> String {
    format!("\"{text}\"")
}

fn hosts(nodes: &Range<usize>) -> String {
    format!("host[{}..{}]", nodes.start, nodes.end - 1)
}

/// `lines`, whose paths are from a host, for each of `nodes`.
fn for_hosts(nodes: &Range<usize>, lines: Lines) -> impl Iterator<Item = (String, String)> {
    let lines = lines.into_iter().filter(|_| !nodes.is_empty());
    lines.map(|(path, value)| (format!("{}.{path}", hosts(nodes)), value))
}

/// The submodule of a host that the protocol called `name` goes into.
fn slot(name: &str) -> &'static str {
    match name {
        "dsdv" | "dymo" | "gpsr" | Protocol::IDEAL => "routing",
        "atr" => "atr",
        _ => "routingApp",
    }
}

/// Under one of hmanet's protocols, the wires to the server, and their part of the configurator's XML.
fn wires(protocol: &Protocol, gateways: Range<usize>) -> (Lines, String) {
    if gateways.is_empty() || protocol.settings.is_none() {
        return Default::default();
    }
    let lines = vec![
        ("firstGateway".into(), gateways.start.to_string()),
        ("numGateways".into(), gateways.len().to_string()),
        (format!("{}.{}.gateway", hosts(&gateways), slot(protocol.name)), word("default")),
    ];
    let route = |(wire, host)| {
        format!(
            "<route hosts='host[{host}]' destination='*' netmask='*' gateway='server%eth{wire}' interface='eth0'/>"
        )
    };
    let addresses = "<interface names='eth*' address='192.168.x.x' netmask='255.255.255.252'/>";
    (lines, addresses.to_string() + &gateways.enumerate().map(route).collect::<String>())
}

/// Those wires, and under ATR each network's subnet and protocol.
fn networks(protocol: &Protocol, conditions: &Conditions) -> Lines {
    let (network, (mut lines, mut subnets)) =
        (&conditions.network, wires(protocol, conditions.gateways()));
    if !subnets.is_empty() && protocol.local.is_empty() {
        subnets += "<interface hosts='**' address='10.0.x.x' netmask='255.255.0.0'/>";
    }
    for (index, local) in protocol.local.iter().enumerate() {
        let hosts = hosts(&network.members(index));
        lines.push((format!("{hosts}.{}.typename", slot(local)), word(&mended::module(local))));
        subnets += &format!(
            "<interface hosts='{hosts}' address='10.{}.x.x' netmask='255.255.0.0'/>",
            index + 1
        );
    }
    if !subnets.is_empty() {
        lines.push(("configurator.config".into(), format!("xml(\"<config>{subnets}</config>\")")));
    }
    lines
}

fn routing(entrant: &Entrant, conditions: &Conditions, slot: &str) -> Lines {
    let native = |protocol| native(protocol, slot);
    let mut expected: Vec<String> =
        entrant.in_groups.iter().flat_map(native).map(|(path, _)| path).collect();
    expected.dedup();
    let mut lines = vec![("driver.expectedParameters".into(), word(&expected.join(" ")))];
    for (group, protocol) in conditions.groups.iter().zip(&entrant.in_groups) {
        // The first line that matches a parameter holds.
        lines.extend(for_hosts(&group.nodes, [native(protocol), own(protocol, slot)].concat()));
    }
    lines
}

/// What the scenario gives INET as it is.
fn native(protocol: &Protocol, slot: &str) -> Lines {
    let line = |(name, value): (&str, &str)| {
        let is_word = value.starts_with(char::is_alphabetic) && !["true", "false"].contains(&value);
        let path = if name.contains('.') { name.into() } else { format!("{slot}.{name}") };
        (path, if is_word { word(value) } else { value.into() })
    };
    protocol.native_settings(Simulator::Omnet).map(line).collect()
}

/// The routing module's type, and the parameters of one of hmanet's.
fn own(protocol: &Protocol, slot: &str) -> Lines {
    let path = |name: &str| format!("{slot}.{name}");
    let own = protocol.external(Simulator::Omnet).type_name;
    let module = own.map_or_else(|| mended::module(protocol.name), String::from);
    let mut lines = vec![(path("typename"), word(&module))];
    if let Some(settings) = &protocol.settings {
        let profile = word(settings.profile.name());
        // ATR's profile is also that of a local protocol of hmanet's.
        lines
            .extend(protocol.local.first().map(|_| ("routingApp.profile".into(), profile.clone())));
        lines.push((path("profile"), profile));
        let params = settings.protocol().params();
        lines
            .extend(params.map(|it| (path(&it.camel_name()), it.ned_literal(settings.number(it)))));
    }
    lines
}

fn batteries(conditions: &Conditions, seed: usize) -> Lines {
    let (mut lines, mut first) = (Lines::new(), 0);
    for alike in conditions.joules(seed as u64).chunk_by(|a, b| a == b) {
        let nodes = first..first + alike.len();
        let capacity = ("energyStorage.nominalCapacity".into(), format!("{}J", alike[0]));
        lines.extend(for_hosts(&nodes, vec![capacity]));
        first = nodes.end;
    }
    for group in &conditions.groups {
        let supply = group.battery.currents.map(inet::supply).unwrap_or_default();
        lines.extend(for_hosts(&group.nodes, supply));
    }
    lines
}
