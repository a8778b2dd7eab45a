//! The keys of each table, the values that they allow, and the rules between them.

mod groups;
mod idle;
mod mobility;
mod radio;
mod source;
mod traffic;

use std::cell::RefCell;

use self::idle::Notes;
pub(super) use self::source::Source;
use self::source::{Key, keys, names};
use super::draft::{Draft, SINGLE, Table};
use super::units::{TIME, choice, count, label};
use super::{Failure, MAX_NODES, MAX_RUNS, Protocol, Simulator, Times, Victim};
use crate::study::{Conditions, Entrant, Study};
use crate::text::fold;
use crate::{Refusal, suggest};

/// The longest stretch of a run, in seconds.
const MAX_TIME: f64 = 1e6;

struct Top {
    name: String,
    seeds: usize,
    first_seed: usize,
}

const TOP: &[Key<Top>] = keys! { text:
    "name" => name = label(text)?,
    "seeds" => seeds = count(text, 1, MAX_RUNS)?,
    "first_seed" => first_seed = count(text, 1, 1_000_000_000)?,
};
const TIMES: &[Key<Times>] = keys! { text:
    "warm_up" => warm_up = TIME.one(text, 0.0, MAX_TIME)?,
    "traffic" => traffic = TIME.one(text, 1.0, MAX_TIME)?,
    "drain" => drain = TIME.one(text, 0.0, MAX_TIME)?,
};
const FAILURE: &[Key<Failure>] = keys! { text:
    "at" => at = TIME.one(text, 0.0, 3.0 * MAX_TIME)?,
    "node" => node = count(text, 0, MAX_NODES - 1).map(Victim::Node)
        .or_else(|_| choice(text, &[("random", Victim::Random), ("head", Victim::Head)]))
        .map_err(|_| "a node's number from 0, \"random\" or \"head\"")?,
    "count" => count = count(text, 0, MAX_NODES)?,
    "duration" => duration = Some(TIME.one(text, 0.001, MAX_TIME)?),
};

/// Each table's name, and its keys. Those of protocols are their parameters.
pub fn all_keys() -> [(&'static str, Vec<&'static str>); 9] {
    [
        ("", names(TOP)),
        ("network", names(groups::NETWORK)),
        ("radio", names(radio::RADIO)),
        ("battery", names(groups::BATTERY)),
        ("mobility", names(mobility::MOBILITY)),
        ("time", names(TIMES)),
        ("traffic", names(traffic::TRAFFIC)),
        ("failure", names(FAILURE)),
        ("group", names(groups::GROUP)),
    ]
}

/// What to say of a `key` that is not among those `known` in its `table`.
fn unknown(table: &str, key: &str, known: Vec<&str>) -> String {
    let homes = all_keys();
    let home = homes.iter().find(|(_, names)| names.iter().any(|name| fold(name) == fold(key)));
    let hint = match (table, fold(key).as_str(), home.map(|(home, _)| *home)) {
        ("time", "duration", _) => "the length of the traffic is the key traffic".into(),
        ("group", "count", _) => "the number of its nodes is the key nodes".into(),
        ("group", _, Some(home @ ("mobility" | "battery"))) => format!("write {home}.{key}"),
        (.., Some("")) => "it belongs at the top of the file".into(),
        (.., Some(home)) if SINGLE.contains(&home) => format!("it belongs under [{home}]"),
        (.., Some(home)) => format!("it belongs under [[{home}]]"),
        (.., None) => suggest(key, known),
    };
    let place = if table.is_empty() { "the top of the file".into() } else { format!("[{table}]") };
    format!("{place} has no key '{key}'; {hint}")
}

/// A draft that is being checked.
struct Reading<'a> {
    draft: &'a Draft,
    blank: Table,
    notes: RefCell<Notes>,
}

impl Reading<'_> {
    fn source<'a>(&'a self, table: &'a Table) -> Source<'a> {
        Source { file: &self.draft.file, table, notes: &self.notes }
    }

    fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = Source<'a>> {
        self.draft.all(name).map(|table| self.source(table))
    }

    /// The first table of that name, or an empty one.
    fn first<'a>(&'a self, name: &'a str) -> Source<'a> {
        self.all(name).next().unwrap_or(self.source(&self.blank))
    }
}

pub(super) fn build(draft: &Draft) -> Result<Study, Refusal> {
    let blank = Table { name: "", line: 0, entries: Vec::new() };
    let reading = Reading { draft, blank, notes: RefCell::default() };
    let stem = draft.file.file_stem().and_then(|stem| label(&stem.to_string_lossy()).ok());
    let mut top = Top { name: stem.unwrap_or_else(|| "scenario".into()), seeds: 3, first_seed: 1 };
    reading.first("").fill(&mut top, TOP)?;
    let (radio, arp) = radio::read(reading.first("radio"))?;
    let mut time = Times::USUAL;
    reading.first("time").fill(&mut time, TIMES)?;
    let (network, groups) = groups::read(&reading, &time)?;
    let (traffic, failures) = Default::default();
    let mut conditions = Conditions { network, groups, radio, arp, time, traffic, failures };
    for source in [reading.first("traffic")].into_iter().chain(reading.all("traffic").skip(1)) {
        traffic::read(source, &mut conditions)?;
    }
    reading.all("failure").try_for_each(|source| failure(source, &mut conditions))?;
    let entrants = entrants(&reading, &conditions)?;
    let (Top { name, seeds, first_seed }, notes) = (top, reading.notes.into_inner());
    let idle = notes.idle_keys(draft);
    let warnings = notes.warnings.into_iter().chain(idle.iter().map(|it| it.warning.clone()));
    Ok(Study { name, seeds, first_seed, conditions, entrants, warnings: warnings.collect(), idle })
}

fn entrants(reading: &Reading, conditions: &Conditions) -> Result<Vec<Entrant>, Refusal> {
    groups::check_protocol_names(reading)?;
    let fails_heads = conditions.failures.iter().any(|it| it.node == Victim::Head && it.count > 0);
    let mut entrants: Vec<Entrant> = Vec::new();
    for source in reading.all("protocol") {
        let protocol = Protocol::read(source, conditions.network.networks)?;
        if entrants.iter().any(|other| fold(&other.protocol.label) == fold(&protocol.label)) {
            let cause = format!("two protocols are called '{}'; give one a label", protocol.label);
            return Err(source.refuse("label", cause));
        }
        if fails_heads && protocol.settings.is_none() {
            let cause = format!(
                "{} has no heads to fail; leave it out, or fail random nodes",
                protocol.name
            );
            return Err(source.refuse("name", cause));
        }
        let mut simulators = Simulator::NAMES.iter().filter(|_| conditions.arp.is_none());
        if let Some(name) = simulators.find_map(|&(_, simulator)| protocol.arp_setting(simulator)) {
            let cause = "so it runs with stock ARP, while other protocols have permanent entries";
            source.warn("name", format!("'{}' sets {name}, {cause}", protocol.label));
        }
        let in_groups = groups::variants(reading, source, &protocol, conditions)?;
        entrants.push(Entrant { protocol, in_groups });
    }
    Ok(entrants)
}

fn a_node(conditions: &Conditions) -> String {
    format!("a node's number, from 0 to {}", conditions.network.nodes - 1)
}

fn failure(source: Source, conditions: &mut Conditions) -> Result<(), Refusal> {
    let mut failure = Failure { at: f64::NAN, node: Victim::Random, count: 1, duration: None };
    source.fill(&mut failure, FAILURE)?;
    if failure.at.is_nan() {
        return Err(source.refuse("at", "a failure needs a time; add at = \"50 s\""));
    }
    let (end, nodes) = (conditions.time.end(), conditions.network.nodes);
    source.require(failure.at < end, "at", || format!("before the run ends, at {end} s"))?;
    source.require(failure.count <= nodes, "count", || format!("at most the {nodes} nodes"))?;
    if let Victim::Node(node) = failure.node {
        source.require(node < nodes, "node", || a_node(conditions))?;
        source.require(failure.count <= 1, "count", || "0 or 1 where a node is named".into())?;
    }
    source.rest_idle_unless(failure.count > 0, &["count"], "where no node fails");
    let ends = failure.duration.is_some_and(|duration| failure.at + duration < end);
    source.idle_unless(ends, &["duration"], "since the run ends before the failure does");
    conditions.failures.push(failure);
    Ok(())
}
