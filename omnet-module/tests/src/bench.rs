//! Small networks, described line by line.

use std::collections::BTreeMap;
use std::fmt::Display;

use hmanet_testnet::variants;

use crate::{Run, module_root};

/// Seconds after which every protocol has settled.
pub const SETTLED: f64 = 30.0;
/// Metres between the nodes of a line. Only adjacent ones hear each other.
pub const SPACING: f64 = 200.0;
/// A place out of everyone's range.
pub const FAR_AWAY: (f64, f64) = (0.0, 9000.0);

/// Runs `case` with each protocol in the registry under each profile, named for [`Bench::new`].
pub fn for_each_protocol(case: impl Fn(&str)) {
    for settings in variants() {
        let name = format!("{} {}", settings.protocol().type_name(), settings.profile.name());
        println!("with {name}");
        case(&name);
    }
}

/// Runs `case` with each pair of INET's own protocols that ATR joins.
pub fn for_each_border(case: impl Fn(&[&str])) {
    for locals in [["Aodv", "Aodv"], ["Aodv", "Dsdv"], ["Dsdv", "Aodv"], ["Dsdv", "Dsdv"]] {
        println!("with {locals:?}");
        case(&locals);
    }
}

/// Runs `case` with each protocol in the registry, and with ATR between two networks of CHRA. The
/// border lies after the second host, and [`Bench::new`] takes the pair as one name.
pub fn for_each_protocol_and_own_border(case: impl Fn(&str)) {
    for_each_protocol(&case);
    for_each_named(&["Chra+Chra paper", "Chra+Chra tuned"], case);
}

/// The same, and across the borders between INET's own protocols too.
pub fn for_each_protocol_and_border(case: impl Fn(&str)) {
    for_each_protocol_and_own_border(&case);
    for_each_border(|locals| case(&locals.join("+")));
    for_each_named(&["Aodv+Aodv tuned", "Aodv+Dsdv tuned", "Dsdv+Aodv tuned"], case);
}

fn for_each_named(names: &[&str], case: impl Fn(&str)) {
    for name in names {
        println!("with {name}");
        case(name);
    }
}

/// Whether `protocol` is ATR beside INET's own protocols.
pub fn is_beside(protocol: &str) -> bool {
    protocol.contains("Aodv") || protocol.contains("Dsdv")
}

/// The submodule that has the statistics of `protocol`.
pub fn top_module(protocol: &str) -> &'static str {
    if protocol.contains('+') { "atr" } else { "routingApp" }
}

/// The address of `host` in a [`Bench::line`] of `protocol`.
pub fn address_of(protocol: &str, host: usize) -> String {
    match protocol.contains('+') && host >= 2 {
        true => format!("10.0.1.{}", host - 1),
        false => format!("10.0.0.{}", host + 1),
    }
}

/// The network `Bench` of `support/Bench.ned`.
#[derive(Clone, Default)]
pub struct Bench {
    lines: Vec<String>,
    script: String,
    /// For each host, its moves and the time of the last.
    turtles: Vec<(String, f64)>,
    apps: BTreeMap<String, usize>,
}

impl Bench {
    /// Hosts at `places`, all with the routing module `protocol`, which a profile may follow.
    pub fn new(protocol: &str, places: &[(f64, f64)]) -> Self {
        let (module, profile) = protocol.split_once(' ').unwrap_or((protocol, "paper"));
        let bench = match module.split_once('+') {
            Some((first, second)) => {
                Self::joined(&[first, second], 2.min(places.len() - 1), places)
            }
            None => Self::placed(places).text("*.host[*].routingApp.typename", module),
        };
        bench.text("**.routingApp.profile", profile).text("**.atr.profile", profile)
    }

    fn placed(places: &[(f64, f64)]) -> Self {
        let turtles = places.iter().map(|(x, y)| (format!("<set x='{x}' y='{y}'/>"), 0.0));
        Self { turtles: turtles.collect(), ..Self::default() }.set("*.numHosts", places.len())
    }

    /// Networks under ATR that run `locals`. Each has `size` hosts, and the last the rest.
    pub fn joined(locals: &[&str], size: usize, places: &[(f64, f64)]) -> Self {
        let (mut bench, mut subnets) = (Self::placed(places), String::new());
        for (k, &local) in locals.iter().enumerate() {
            let end = if k + 1 == locals.len() { places.len() } else { (k + 1) * size };
            let hosts = format!("host[{}..{}]", k * size, end - 1);
            let slot = if local == "Dsdv" { "routing" } else { "routingApp" };
            bench = bench.text(&format!("*.{hosts}.{slot}.typename"), local);
            subnets += &format!(
                "<interface hosts='{hosts}' names='wlan*' address='10.0.{k}.x' netmask='255.255.255.0'/>"
            );
        }
        subnets += "<interface hosts='**' address='10.1.0.x' netmask='255.255.255.0'/>";
        bench
            .text("*.host[*].typename", "hmanet.AtrRouter")
            .set("*.configurator.config", format!("xml(\"<config>{subnets}</config>\")"))
            .set("*.configurator.addStaticRoutes", false)
            .text("*.host[*].ipv4.routingTable.netmaskRoutes", "")
            // With its defaults, each of Dsdv's routes runs out just before it is renewed.
            .set("*.host[*].routing.helloInterval", "2s")
    }

    /// `count` hosts in a row.
    pub fn line(protocol: &str, count: usize) -> Self {
        Self::new(protocol, &(0..count).map(|i| (i as f64 * SPACING, 0.0)).collect::<Vec<_>>())
    }

    /// Adds an ini line, which wins over earlier ones.
    pub fn set(mut self, key: &str, value: impl Display) -> Self {
        self.lines.insert(0, format!("{key} = {value}"));
        self
    }

    /// The same for a string.
    pub fn text(self, key: &str, value: &str) -> Self {
        self.set(key, format!("\"{value}\""))
    }

    /// Has the scenario manager obey `command` at `time`.
    pub fn at(mut self, time: f64, command: &str) -> Self {
        self.script += &format!("<at t='{time}'>{command}</at>");
        self
    }

    /// Has `host` be at `place` a millisecond after `time`.
    pub fn jump(mut self, time: f64, host: usize, (x, y): (f64, f64)) -> Self {
        let (moves, last) = &mut self.turtles[host];
        *moves += &format!("<wait t='{}'/><moveto x='{x}' y='{y}' t='0.001'/>", time - *last);
        *last = time + 0.001;
        self
    }

    /// Adds an application to `node`. `params` is `name=value` pairs with spaces between.
    pub fn app(mut self, node: &str, kind: &str, params: &str) -> Self {
        let index = *self.apps.entry(node.into()).and_modify(|last| *last += 1).or_insert(1);
        let app = format!("*.{node}.app[{index}]");
        self = self
            .set(&format!("*.{node}.numApps"), index + 1)
            .text(&format!("{app}.typename"), kind);
        let pairs = params.split_whitespace().filter_map(|pair| pair.split_once('='));
        pairs.fold(self, |bench, (name, value)| bench.set(&format!("{app}.{name}"), value))
    }

    /// Has `from` send `count` packets to the sink on `to`, `interval` apart, from `start` on.
    pub fn flow(self, from: usize, to: usize, start: f64, count: u32, interval: f64) -> Self {
        self.flow_to(&format!("host[{from}]"), &format!("host[{to}]"), start, count, interval)
    }

    /// The same from any node to any address.
    pub fn flow_to(self, from: &str, to: &str, start: f64, count: u32, interval: f64) -> Self {
        let stop = start + (f64::from(count) - 0.5) * interval;
        let params = format!(
            "destAddresses=\"{to}\" destPort=9000 messageLength=512B \
             sendInterval={interval}s startTime={start}s stopTime={stop}s"
        );
        self.app(from, "UdpBasicApp", &params)
    }

    /// Replaces the unit disks by INET's scalar radios, with about the same range.
    pub fn scalar_radios(self) -> Self {
        self.text("*.radioMedium.typename", "Ieee80211ScalarRadioMedium")
            .text("*.host[*].wlan[*].radio.typename", "Ieee80211ScalarRadio")
            .set("*.host[*].wlan[*].radio.transmitter.power", "2mW")
    }

    /// Has every layer compute its checksums, without which INET cannot make bytes of a frame.
    pub fn with_checksums(self) -> Self {
        // The second is the first's name from INET 4.6 on.
        ["**.crcMode", "**.checksumMode", "**.fcsMode"]
            .iter()
            .fold(self, |it, key| it.text(key, "computed"))
    }

    /// Keeps the log of the modules that match `modules` in the run's output.
    pub fn log(self, modules: &str) -> Self {
        self.set("cmdenv-express-mode", false)
            .set("cmdenv-event-banners", false)
            .set("**.cmdenv-log-level", "off")
            .set(&format!("{modules}.cmdenv-log-level"), "detail")
    }

    /// Runs until `end`, and lets the run fail.
    pub fn attempt(mut self, end: f64) -> Run {
        for (host, (moves, _)) in self.turtles.clone().iter().enumerate() {
            let script = format!("xml(\"<movement>{moves}<wait t='9999'/></movement>\")");
            self = self.set(&format!("*.host[{host}].mobility.turtleScript"), script);
        }
        let script = format!("xml(\"<scenario>{}</scenario>\")", self.script);
        self = self.set("*.manager.script", script).set("sim-time-limit", format!("{end}s"));

        // An option may stand only once in a section.
        let defaults = std::fs::read_to_string(module_root().join("tests/support/bench.ini"));
        let defaults = defaults.expect("bench.ini is there");
        let mut keys = std::collections::BTreeSet::new();
        let lines = self.lines.iter().map(String::as_str).chain(defaults.lines());
        let first =
            lines.filter(|line| line.split_once(" = ").is_some_and(|(key, _)| keys.insert(key)));
        Run::attempt(&first.collect::<Vec<_>>().join("\n"), |_| {})
    }

    /// Runs until `end`, which must go well.
    pub fn run(self, end: f64) -> Run {
        self.attempt(end).checked()
    }
}
