//! What an axis calls a swept key.

use hmanet::params::Kind;
use hmanet::registry::PROTOCOLS;
use hmanet_experiment::text::fold;

/// The end of a key's path, its name, its unit, and how many of that make the base unit. Keys that are
/// not here have no unit, and their own words for a name.
const KEYS: &[(&str, &str, &str, f64)] = &[
    ("nodes", "Number of nodes", "", 1.0),
    ("networks", "Number of networks", "", 1.0),
    ("area", "Area", "m", 1.0),
    ("altitude", "Altitude", "m", 1.0),
    ("positions", "Positions", "m", 1.0),
    ("origin", "Origin", "m", 1.0),
    ("radio.rate", "Data rate", "Mbit/s", 1e-6),
    ("radio.basic_rate", "Basic rate", "Mbit/s", 1e-6),
    ("radio.rts_cts", "RTS/CTS threshold", "bytes", 1.0),
    ("radio.qos", "QoS", "", 1.0),
    ("radio.range", "Radio range", "m", 1.0),
    ("radio.power", "Transmit power", "dBm", 1.0),
    ("radio.sensitivity", "Sensitivity", "dBm", 1.0),
    ("radio.noise_figure", "Noise figure", "dB", 1.0),
    ("radio.loss", "Path loss model", "", 1.0),
    ("radio.exponent", "Path loss exponent", "", 1.0),
    ("radio.shadowing", "Shadowing", "dB", 1.0),
    ("battery.energy", "Battery energy", "J", 1.0),
    ("battery.voltage", "Battery voltage", "V", 1.0),
    ("battery.idle_current", "Idle current", "mA", 1e3),
    ("battery.busy_current", "Busy current", "mA", 1e3),
    ("battery.receive_current", "Receive current", "mA", 1e3),
    ("battery.transmit_current", "Transmit current", "mA", 1e3),
    ("battery.sleep_current", "Sleep current", "mA", 1e3),
    ("mobility.model", "Mobility model", "", 1.0),
    ("mobility.share", "Moving nodes", "%", 100.0),
    ("mobility.speed", "Speed", "m/s", 1.0),
    ("mobility.pause", "Pause time", "s", 1.0),
    ("mobility.memory", "Gauss-Markov memory", "", 1.0),
    ("mobility.pitch", "Pitch", "degrees", 1.0),
    ("mobility.group_size", "Group size", "nodes", 1.0),
    ("mobility.group_radius", "Group radius", "m", 1.0),
    ("mobility.turn", "Chance of a turn", "%", 100.0),
    ("mobility.lanes", "Number of lanes", "", 1.0),
    ("mobility.lane_width", "Lane width", "m", 1.0),
    ("mobility.start", "Start in the trace", "s", 1.0),
    ("time.warm_up", "Warm-up", "s", 1.0),
    ("time.traffic", "Length of the traffic", "s", 1.0),
    ("time.drain", "Drain time", "s", 1.0),
    ("traffic.kind", "Kind of traffic", "", 1.0),
    ("traffic.flows", "Number of flows", "", 1.0),
    ("traffic.size", "Packet size", "bytes", 1.0),
    ("traffic.interval", "Packet interval", "s", 1.0),
    ("traffic.rate", "Rate of a flow", "kbit/s", 1e-3),
    ("traffic.on_time", "Mean burst", "s", 1.0),
    ("traffic.off_time", "Mean silence", "s", 1.0),
    ("traffic.renew", "Lifetime of a flow", "s", 1.0),
    ("traffic.from", "Source", "", 1.0),
    ("traffic.to", "Destination", "", 1.0),
    ("traffic.sinks", "Number of sinks", "", 1.0),
    ("traffic.from_network", "Network of the sources", "", 1.0),
    ("traffic.to_network", "Network of the destinations", "", 1.0),
    ("failure.at", "Time of the failure", "s", 1.0),
    ("failure.node", "Failed node", "", 1.0),
    ("failure.count", "Number of failed nodes", "", 1.0),
    ("failure.duration", "Length of the failure", "s", 1.0),
    ("contention_period", "Contention period", "hello periods", 1.0),
    ("sync_period", "Sync period", "hello periods", 1.0),
    ("update_period", "Update period", "hello periods", 1.0),
    ("upgrade_wait", "Upgrade wait", "hello periods", 1.0),
    ("max_hello_pace", "Longest hello gap", "hello periods", 1.0),
    ("control_budget", "Control budget", "messages/s", 1.0),
    ("fallback_rate", "Fallback rate", "Mbit/s", 1e-6),
    ("queue_length", "Queue length", "packets", 1.0),
    ("cluster_radius", "Cluster radius", "hops", 1.0),
    ("sight_radius", "Sight radius", "clusters", 1.0),
    ("min_cluster_size", "Least cluster size", "nodes", 1.0),
    ("max_cluster_size", "Largest cluster size", "nodes", 1.0),
];
const ACRONYMS: [&str; 3] = ["sam", "arp", "id"];

pub struct Key {
    pub name: String,
    pub unit: &'static str,
    /// How many of that make the base unit. None if the values are to stand as they are written.
    pub per_base: Option<f64>,
    /// The group, the protocol or the numbered table that it is of, if any.
    pub owner: String,
}

impl Key {
    pub fn at(path: &str, is_parameter: bool) -> Self {
        let parts: Vec<&str> = path.split('.').collect();
        let (last, before) = parts.split_last().unwrap_or((&path, &[]));
        if let Some(at) =
            before.iter().skip(1).position(|it| ["ns3", "omnet"].contains(&&*fold(it)))
        {
            let (name, owner) = (parts[at + 2..].join("."), before[..=at].join("."));
            return Self { name, unit: "", per_base: None, owner };
        }
        // A table's name may have a plural's s, or a number.
        let bare = |table: &str| {
            fold(table).trim_end_matches(|c: char| c.is_numeric() || c == 's').to_owned()
        };
        let table = before.last().map_or(String::new(), |it| bare(it));
        let tables =
            ["network", "radio", "battery", "mobility", "time", "traffic", "failure", "group"];
        let is_plain = |it: &&str| tables.contains(&&*bare(it)) && !it.ends_with(char::is_numeric);
        let owners = before.iter().copied().filter(|it| !is_plain(it));
        let owner = owners.collect::<Vec<_>>().join(".");

        let ends = [format!("{table}.{}", fold(last)), fold(last)];
        if let Some(&(_, name, unit, per_base)) = KEYS.iter().find(|it| ends.contains(&fold(it.0)))
        {
            return Self { name: name.into(), unit, per_base: Some(per_base), owner };
        }
        let mut params = PROTOCOLS.iter().flat_map(|entry| entry.params());
        let param = params.find(|param| is_parameter && param.is_called(last));
        let unit = if param.is_some_and(|it| it.kind == Kind::Seconds) { "s" } else { "" };
        let name = in_words(param.map_or(last, |param| param.name));
        Self { name, unit, per_base: Some(1.0), owner }
    }
}

fn in_words(key: &str) -> String {
    let word =
        |word: &str| if ACRONYMS.contains(&word) { word.to_uppercase() } else { word.into() };
    super::capitalised(&key.split(['_', '-']).map(word).collect::<Vec<_>>().join(" "))
}

#[cfg(test)]
mod tests {
    use hmanet_experiment::Draft;
    use hmanet_experiment::scenario::all_keys;

    use super::*;

    /// The refusal of a value names the unit of its key.
    #[test]
    fn every_key_that_takes_a_unit_is_shown_with_one() {
        let mut checked = 0;
        for (table, keys) in all_keys().into_iter().filter(|it| !["", "group"].contains(&it.0)) {
            for path in keys.iter().map(|key| format!("{table}.{key}")) {
                let mut draft = Draft::default();
                draft.set(&path, "1 parsec").unwrap();
                if draft.study().is_err_and(|it| it.0.contains("in one of the units")) {
                    assert_ne!(Key::at(&path, false).unit, "", "{path}");
                    checked += 1;
                }
            }
        }
        assert!(checked > 20, "{checked}");
    }

    #[test]
    fn groups_protocols_and_simulators_stand_before_a_key() {
        for (path, is_parameter, expected) in [
            ("Mobility.Speed", false, ["Speed", "m/s", ""]),
            ("drones.mobility.speed", false, ["Speed", "m/s", "drones"]),
            ("traffic2.size", false, ["Packet size", "bytes", "traffic2"]),
            ("chra.SamInterval", true, ["SAM interval", "s", "chra"]),
            ("aodv.ns3.HelloInterval", true, ["HelloInterval", "", "aodv"]),
            ("made_by", false, ["Made by", "", ""]),
        ] {
            let Key { name, unit, owner, .. } = Key::at(path, is_parameter);
            assert_eq!([&name, unit, &owner], expected);
        }
    }
}
