//! The keys of each table, the values that they allow, and the rules between them.

use std::path::Path;
use std::sync::Arc;

use super::draft::{Draft, Entry, Table};
use super::units::{ENERGY, LENGTH, NUMBER, RATE, SHARE, SIZE, SPEED, TIME, choice, count, label};
use super::{
    Failure, Loss, MAX_NETWORKS, MAX_NODES, MAX_RUNS, Mobility, Model, Network, Placement,
    Protocol, Radio, Scenario, Times, Traffic, Victim, World,
};
use crate::movement::Trace;
use crate::text::fold;
use crate::{Refusal, suggest};

/// The longest stretch of a run, in seconds.
const MAX_TIME: f64 = 1e6;
/// The most packets in a run.
const MAX_PACKETS: f64 = 2e7;
const MAX_FLOWS: f64 = 1e6;

/// A key's name, and what takes its text or says what that must be.
type Key<T> = (&'static str, fn(&mut T, &str) -> Result<(), String>);

macro_rules! keys {
    ($text:ident: $($name:literal => $field:ident = $value:expr,)*) => {
        &[$(($name, |target, $text| {
            target.$field = $value;
            Ok(())
        }),)*]
    };
}

const TOP: &[Key<Scenario>] = keys! { text:
    "name" => name = label(text)?,
    "seeds" => seeds = count(text, 1, MAX_RUNS)?,
    "first_seed" => first_seed = count(text, 1, 1_000_000_000)?,
};
const NETWORK: &[Key<Network>] = keys! { text:
    "nodes" => nodes = count(text, 2, MAX_NODES)?,
    "networks" => networks = count(text, 1, MAX_NETWORKS)?,
    "area" => area = LENGTH.two(text, &["x", "\u{d7}", "*"], 1.0, 1e6)
        .map_err(|side| format!("WIDTHxHEIGHT, or the side of a square, each {side}"))?,
    "placement" => placement = choice(text, &[
        ("uniform", Placement::Uniform), ("connected", Placement::Connected), ("grid", Placement::Grid),
    ])?,
};
const RADIO: &[Key<Radio>] = keys! { text:
    "range" => range = LENGTH.one(text, 1.0, 1e4)?,
    "rate" => rate = RATE.one(text, 1.0, 11.0).ok().filter(|rate| [1.0, 2.0, 5.5, 11.0].contains(rate))
        .ok_or("a rate of 802.11b: 1, 2, 5.5 or 11 Mbit/s")?,
    "loss" => loss = choice(text, &[
        ("log-distance", Loss::LogDistance), ("two-ray", Loss::TwoRay), ("unit-disk", Loss::UnitDisk),
    ])?,
    "exponent" => exponent = NUMBER.one(text, 2.0, 6.0)?,
};
const BATTERY: &[Key<World>] = keys! { text:
    "energy" => battery = Some(ENERGY.one(text, 0.1, 1e6)?),
};
const MOBILITY: &[Key<Mobility>] = keys! { text:
    "model" => model = choice(text, &[
        ("still", Model::Still), ("random-waypoint", Model::RandomWaypoint),
        ("gauss-markov", Model::GaussMarkov), ("group", Model::Group), ("trace", Model::Trace),
    ])?,
    "share" => share = SHARE.one(text, 0.0, 1.0)?,
    "speed" => speed = SPEED.two(text, &["-", "\u{2013}", "to", ".."], 0.0, 1000.0)
        .and_then(|[least, most]| if least <= most { Ok([least, most]) } else { Err("in that order".into()) })
        .map_err(|each| format!("LEAST-MOST, or one speed: {each}"))?,
    "pause" => pause = TIME.one(text, 0.0, MAX_TIME)?,
    "memory" => memory = SHARE.one(text, 0.0, 1.0)?,
    "group_size" => group_size = count(text, 1, MAX_NODES)?,
    "group_radius" => group_radius = LENGTH.one(text, 0.0, 1e6)?,
    // The file is read once the other keys are known to be right.
    "trace" => trace = Some(text).filter(|path| !path.is_empty()).map(|_| None).ok_or("a file")?,
};
const TIMES: &[Key<Times>] = keys! { text:
    "warm_up" => warm_up = TIME.one(text, 0.0, MAX_TIME)?,
    "traffic" => traffic = TIME.one(text, 1.0, MAX_TIME)?,
    "drain" => drain = TIME.one(text, 0.0, MAX_TIME)?,
};
const TRAFFIC: &[Key<Traffic>] = keys! { text:
    "kind" => tcp = choice(text, &[("udp", false), ("tcp", true)])?,
    "flows" => flows = count(text, 0, 10_000)?,
    "size" => size = SIZE.one(text, 1.0, 60_000.0)?.round() as usize,
    "interval" => interval = TIME.one(text, 1e-4, MAX_TIME)?,
    "renew" => renew = Some(TIME.one(text, 0.1, MAX_TIME)?),
    "from" => from = Some(count(text, 0, MAX_NODES - 1)?),
    "to" => to = Some(count(text, 0, MAX_NODES - 1)?),
    "from_network" => from_network = Some(count(text, 1, MAX_NETWORKS)? - 1),
    "to_network" => to_network = Some(count(text, 1, MAX_NETWORKS)? - 1),
};
const FAILURE: &[Key<Failure>] = keys! { text:
    "at" => at = TIME.one(text, 0.0, 3.0 * MAX_TIME)?,
    "node" => node = count(text, 0, MAX_NODES - 1).map(Victim::Node)
        .or_else(|_| choice(text, &[("random", Victim::Random), ("head", Victim::Head)]))
        .map_err(|_| "a node's number from 0, \"random\" or \"head\"")?,
    "count" => count = count(text, 0, MAX_NODES)?,
    "duration" => duration = Some(TIME.one(text, 0.001, MAX_TIME)?),
};

/// A table, and the file that it is in.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub file: &'a Path,
    pub table: &'a Table,
}

impl Source<'_> {
    /// A refusal of the line of `key`, or of the table if the key is not written.
    pub fn refuse(self, key: &str, cause: impl std::fmt::Display) -> Refusal {
        Refusal::at(
            self.file,
            self.table.find(key).map_or(self.table.line, |entry| entry.line),
            cause,
        )
    }

    pub fn refuse_value(self, Entry { key, text, .. }: &Entry, allowed: &str) -> Refusal {
        self.refuse(key, format!("{key} cannot be '{}'; it must be {allowed}", text.escape_debug()))
    }

    fn require(
        self,
        holds: bool,
        key: &str,
        allowed: impl FnOnce() -> String,
    ) -> Result<(), Refusal> {
        let wrong = self.table.find(key).filter(|_| !holds);
        wrong.map_or(Ok(()), |entry| Err(self.refuse_value(entry, &allowed())))
    }

    fn fill<T>(self, target: &mut T, keys: &[Key<T>]) -> Result<(), Refusal> {
        for entry in &self.table.entries {
            let Some((_, set)) = keys.iter().find(|(name, _)| fold(name) == fold(&entry.key))
            else {
                return Err(self.refuse(&entry.key, unknown(self.table.name, &entry.key, keys)));
            };
            set(target, &entry.text).map_err(|allowed| self.refuse_value(entry, &allowed))?;
        }
        Ok(())
    }
}

fn names<T>(keys: &[Key<T>]) -> Vec<&'static str> {
    keys.iter().map(|&(name, _)| name).collect()
}

fn unknown<T>(table: &str, key: &str, keys: &[Key<T>]) -> String {
    let homes = [
        ("at the top of the file", names(TOP)),
        ("under [network]", names(NETWORK)),
        ("under [radio]", names(RADIO)),
        ("under [battery]", names(BATTERY)),
        ("under [mobility]", names(MOBILITY)),
        ("under [time]", names(TIMES)),
        ("under [[traffic]]", names(TRAFFIC)),
        ("under [[failure]]", names(FAILURE)),
    ];
    let home = homes.iter().find(|(_, names)| names.iter().any(|name| fold(name) == fold(key)));
    let hint =
        home.map_or_else(|| suggest(key, names(keys)), |(home, _)| format!("it belongs {home}"));
    let place = if table.is_empty() { "the top of the file".into() } else { format!("[{table}]") };
    format!("{place} has no key '{key}'; {hint}")
}

pub(super) fn build(draft: &Draft) -> Result<Scenario, Refusal> {
    let sources = |name| draft.all(name).map(|table| Source { file: &draft.file, table });
    let stem = draft.file.file_stem().and_then(|stem| label(&stem.to_string_lossy()).ok());
    let mut scenario = Scenario {
        name: stem.unwrap_or_else(|| "scenario".into()),
        seeds: 3,
        first_seed: 1,
        world: World::default(),
        protocols: Vec::new(),
    };
    sources("").try_for_each(|source| source.fill(&mut scenario, TOP))?;
    let world = &mut scenario.world;
    sources("network").try_for_each(|source| source.fill(&mut world.network, NETWORK))?;
    sources("radio").try_for_each(|source| source.fill(&mut world.radio, RADIO))?;
    sources("battery").try_for_each(|source| source.fill(world, BATTERY))?;
    sources("time").try_for_each(|source| source.fill(&mut world.time, TIMES))?;
    sources("mobility")
        .try_for_each(|source| mobility(source, sources("network").next(), world))?;
    let Network { nodes, networks, .. } = world.network;
    sources("network").try_for_each(|source| {
        source.require(2 * networks <= nodes, "networks", || {
            format!("at most half the {nodes} nodes")
        })
    })?;
    sources("traffic").try_for_each(|source| traffic(source, world))?;
    if world.traffic.is_empty() {
        let table = Table { name: "traffic", line: 0, entries: Vec::new() };
        traffic(Source { file: &draft.file, table: &table }, world)?;
    }
    sources("failure").try_for_each(|source| failure(source, world))?;
    for source in sources("protocol") {
        let protocol = Protocol::read(source, networks)?;
        if scenario.protocols.iter().any(|other| fold(&other.label) == fold(&protocol.label)) {
            let cause = format!("two protocols are called '{}'; give one a label", protocol.label);
            return Err(source.refuse("label", cause));
        }
        let fails_heads = scenario
            .world
            .failures
            .iter()
            .any(|failure| failure.node == Victim::Head && failure.count > 0);
        if fails_heads && protocol.settings.is_none() {
            let cause = format!(
                "{} has no heads to fail; leave it out, or fail random nodes",
                protocol.name
            );
            return Err(source.refuse("name", cause));
        }
        scenario.protocols.push(protocol);
    }
    Ok(scenario)
}

fn mobility(source: Source, network: Option<Source>, world: &mut World) -> Result<(), Refusal> {
    source.fill(&mut world.mobility, MOBILITY)?;
    let chosen = source.table.find("model").map(|_| world.mobility.model);
    let path = source.table.find("trace");
    let Some(path) = path.filter(|_| chosen.is_none_or(|model| model == Model::Trace)) else {
        return match chosen {
            Some(Model::Trace) => {
                Err(source.refuse("model", "this model needs a file; add trace = \"FILE\""))
            }
            Some(Model::Still) | None => Ok(()),
            Some(_) if source.table.find("speed").is_some() => Ok(()),
            Some(_) => {
                Err(source.refuse("model", "this model needs a speed; add speed = \"1-5 m/s\""))
            }
        };
    };
    let file = source.file.parent().unwrap_or(Path::new("")).join(path.text.replace('\\', "/"));
    if !file.is_file() {
        return Err(source.refuse_value(path, "a file, named from the scenario's own folder"));
    }
    let trace = Trace::open(&file)?;
    let nodes = trace.tracks().len();
    if let Some(network) = network {
        let allowed = || format!("{nodes}, as in the trace, or left out");
        network.require(world.network.nodes == nodes, "nodes", allowed)?;
        let uniform = world.network.placement == Placement::Uniform;
        network.require(uniform, "placement", || {
            "left out, since the trace places the nodes".into()
        })?;
    }
    world.network.nodes = nodes;
    world.mobility.model = Model::Trace;
    world.mobility.trace = Some(Arc::new(trace));
    Ok(())
}

fn a_node(world: &World) -> String {
    format!("a node's number, from 0 to {}", world.network.nodes - 1)
}

fn traffic(source: Source, world: &mut World) -> Result<(), Refusal> {
    let mut traffic = Traffic::default();
    source.fill(&mut traffic, TRAFFIC)?;
    for (key, node) in [("from", traffic.from), ("to", traffic.to)] {
        source
            .require(node.is_none_or(|node| node < world.network.nodes), key, || a_node(world))?;
    }
    let networks = world.network.networks;
    for (key, network, node) in [
        ("from_network", traffic.from_network, traffic.from),
        ("to_network", traffic.to_network, traffic.to),
    ] {
        let exists = network.is_none_or(|network| network < networks);
        source.require(exists, key, || {
            format!("at most {networks}, the key networks under [network]")
        })?;
        source.require(node.is_none(), key, || "left out where a node is named".into())?;
    }
    source.require(traffic.from != traffic.to, "to", || "another node than 'from'".into())?;
    if traffic.from.is_some() && traffic.to.is_some() && source.table.find("flows").is_none() {
        traffic.flows = 1;
    }
    world.traffic.push(traffic);

    let span = world.time.traffic;
    let total = |per_flow: &dyn Fn(&Traffic) -> f64| -> f64 {
        world.traffic.iter().map(|traffic| traffic.flows as f64 * per_flow(traffic)).sum()
    };
    let packets = total(&|traffic| span / traffic.interval);
    let flows = total(&|traffic| traffic.renew.map_or(1.0, |renew| span / renew));
    for (what, amount, limit, key) in
        [("packets", packets, MAX_PACKETS, "interval"), ("flows", flows, MAX_FLOWS, "renew")]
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

fn failure(source: Source, world: &mut World) -> Result<(), Refusal> {
    let mut failure = Failure { at: f64::NAN, node: Victim::Random, count: 1, duration: None };
    source.fill(&mut failure, FAILURE)?;
    if failure.at.is_nan() {
        return Err(source.refuse("at", "a failure needs a time; add at = \"50 s\""));
    }
    let (end, nodes) = (world.time.end(), world.network.nodes);
    source.require(failure.at < end, "at", || format!("before the run ends, at {end} s"))?;
    source.require(failure.count <= nodes, "count", || format!("at most the {nodes} nodes"))?;
    if let Victim::Node(node) = failure.node {
        source.require(node < nodes, "node", || a_node(world))?;
        source.require(failure.count <= 1, "count", || "0 or 1 where a node is named".into())?;
    }
    world.failures.push(failure);
    Ok(())
}
