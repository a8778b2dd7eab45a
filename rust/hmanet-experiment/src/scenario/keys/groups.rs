//! The nodes: the tables `[network]`, `[battery]` and `[[group]]`.

use super::source::{Key, Source, keys};
use super::{Reading, idle, mobility};
use crate::scenario::draft::{Entry, Table, table_name};
use crate::scenario::units::{
    CURRENT, ENERGY, LENGTH, SHARE, TIME, VOLTAGE, area, choice, count, positions, switch,
};
use crate::scenario::{MAX_NETWORKS, MAX_NODES, Network, Placement, Protocol, Times, external};
use crate::study::{Battery, Conditions, Currents, Group, Misbehaviour, Model, Region};
use crate::text::fold;
use crate::{Position, Refusal, suggest};

/// The keys that say how many nodes there are, and where.
#[derive(Clone)]
pub struct Layout {
    name: String,
    nodes: usize,
    networks: usize,
    area: [f64; 3],
    altitude: Option<[f64; 2]>,
    origin: Position,
    placement: Placement,
    positions: Vec<Position>,
    is_gateway: bool,
    misbehaviour: Misbehaviour,
}

pub const NETWORK: &[Key<Layout>] = keys! { text:
    "nodes" => nodes = count(text, 2, MAX_NODES)?,
    "networks" => networks = count(text, 1, MAX_NETWORKS)?,
    "area" => area = area(text)?,
    "altitude" => altitude = Some(altitude(text)?),
    "placement" => placement = choice(text, PLACEMENTS)?,
    "positions" => positions = positions(text)?,
    "droppers" => misbehaviour.droppers = SHARE.one(text, 0.0, 1.0)?,
    "drop" => misbehaviour.drop = SHARE.one(text, 0.0, 1.0)?,
    "drop_from" => misbehaviour.start = TIME.one(text, 0.0, 3e6)?,
};
pub const GROUP: &[Key<Layout>] = keys! { text:
    "name" => name = group_name(text)?,
    "nodes" => nodes = count(text, 0, MAX_NODES)?,
    "area" => area = area(text)?,
    "altitude" => altitude = Some(altitude(text)?),
    "origin" => origin = positions(text).ok().filter(|all| all.len() == 1).map(|all| all[0])
        .ok_or("the corner of the group's area in metres, as [x, y] or [x, y, z]")?,
    "placement" => placement = choice(text, PLACEMENTS)?,
    "positions" => positions = positions(text)?,
    "gateway" => is_gateway = switch(text)?,
    "droppers" => misbehaviour.droppers = SHARE.one(text, 0.0, 1.0)?,
    "drop" => misbehaviour.drop = SHARE.one(text, 0.0, 1.0)?,
    "drop_from" => misbehaviour.start = TIME.one(text, 0.0, 3e6)?,
};
const PLACEMENTS: &[(&str, Placement)] = &[
    ("uniform", Placement::Uniform),
    ("connected", Placement::Connected),
    ("grid", Placement::Grid),
];

#[derive(Clone, Copy, Default)]
pub struct Supply {
    energy: Option<[f64; 2]>,
    voltage: Option<f64>,
    idle: Option<f64>,
    busy: Option<f64>,
    receive: Option<f64>,
    transmit: Option<f64>,
    sleep: Option<f64>,
}

pub const BATTERY: &[Key<Supply>] = keys! { text:
    "energy" => energy = Some(ENERGY.span(text, 0.1, 1e6)
        .map_err(|each| format!("LEAST-MOST, or one for all: {each}"))?),
    "voltage" => voltage = Some(VOLTAGE.one(text, 0.1, 100.0)?),
    "idle_current" => idle = Some(CURRENT.one(text, 0.0, 10.0)?),
    "busy_current" => busy = Some(CURRENT.one(text, 0.0, 10.0)?),
    "receive_current" => receive = Some(CURRENT.one(text, 0.0, 10.0)?),
    "transmit_current" => transmit = Some(CURRENT.one(text, 0.0, 10.0)?),
    "sleep_current" => sleep = Some(CURRENT.one(text, 0.0, 10.0)?),
};

impl Supply {
    /// This, with what `source` changes.
    fn with(mut self, source: Source) -> Result<Self, Refusal> {
        source.fill(&mut self, BATTERY)?;
        source.idle_unless(
            false,
            &["sleep_current"],
            "in an ad hoc network, whose radios never sleep",
        );
        Ok(self)
    }

    fn battery(&self) -> Battery {
        let (Self { energy, voltage, idle, busy, receive, transmit, sleep }, usual) =
            (*self, Currents::default());
        let currents = voltage.or(idle).or(busy).or(receive).or(transmit).map(|_| Currents {
            voltage: voltage.unwrap_or(usual.voltage),
            idle: idle.unwrap_or(usual.idle),
            busy: busy.or(idle).unwrap_or(usual.busy),
            receive: receive.unwrap_or(usual.receive),
            transmit: transmit.unwrap_or(usual.transmit),
            sleep: sleep.unwrap_or(usual.sleep),
        });
        Battery { energy, currents }
    }
}

fn altitude(text: &str) -> Result<[f64; 2], String> {
    LENGTH.span(text, 0.0, 1e5).map_err(|each| format!("LEAST-MOST, or one height: {each}"))
}

/// A group's name stands where a table's or a protocol's may, and where a node's number may.
fn group_name(text: &str) -> Result<String, String> {
    let name = text.trim();
    let is_word = name.starts_with(char::is_alphabetic)
        && name.chars().all(|c| c.is_alphanumeric() || "_- ".contains(c));
    let is_taken = table_name(name).is_some()
        || Protocol::names().chain([Group::MAIN, "random"]).any(|other| fold(other) == fold(name));
    match (is_word && name.len() <= 100, is_taken) {
        (false, _) => Err("a word that begins with a letter".into()),
        (true, true) => Err("a word that is not the name of a table or a protocol, or main".into()),
        (true, false) => Ok(name.into()),
    }
}

/// The keys of a group's `table` that begin with `prefix` and a dot, as a table called `name`.
fn part(table: &Table, name: &'static str, is_prefix: impl Fn(&str) -> bool) -> Table {
    let entries = table.entries.iter().filter_map(|entry| {
        let (_, key) = entry.key.split_once('.').filter(|(prefix, _)| is_prefix(prefix))?;
        Some(Entry { key: key.into(), ..entry.clone() })
    });
    Table { name, line: table.line, entries: entries.collect() }
}

/// Whether there are nodes outside the tables `[[group]]`.
fn has_main(reading: &Reading) -> bool {
    let network = reading.first("network");
    reading.all("group").next().is_none()
        || network.has("nodes")
        || network.has("positions")
        || !reading.first("mobility").table.entries.is_empty()
}

/// Beside groups, `[mobility]` is easily taken for theirs.
fn warn_of_unasked_nodes(reading: &Reading, main: &Group) {
    let (network, movement) = (reading.first("network"), reading.first("mobility"));
    let is_counted = network.has("nodes") || network.has("positions") || movement.has("trace");
    let beside_groups = reading.all("group").next().is_some();
    if let Some(Entry { key, .. }) =
        movement.table.entries.first().filter(|_| beside_groups && !is_counted)
    {
        let nodes = main.nodes.len();
        movement.warn(
            key,
            format!(
                "mobility.{key} adds {nodes} nodes beside the groups; a group's own key is \
             NAME.mobility.{key}, and network.nodes says that they are meant"
            ),
        );
    }
}

pub fn read(reading: &Reading, time: &Times) -> Result<(Network, Vec<Group>), Refusal> {
    let Network { nodes, area: [width, length], placement, networks } = Network::USUAL;
    let mut main = Layout {
        name: Group::MAIN.into(),
        nodes,
        networks,
        area: [width, length, 0.0],
        altitude: None,
        origin: Position::default(),
        placement,
        positions: Vec::new(),
        is_gateway: false,
        misbehaviour: Misbehaviour::TOTAL,
    };
    let network = reading.first("network");
    network.fill(&mut main, NETWORK)?;
    let supply = Supply::default().with(reading.first("battery"))?;

    let mut groups: Vec<Group> = Vec::new();
    if has_main(reading) {
        let sources = [network, reading.first("mobility")];
        groups.push(group(reading, sources, main.clone(), supply.battery(), 0, time)?);
        warn_of_unasked_nodes(reading, &groups[0]);
        note_places_used(&groups[0], network, network);
    } else {
        network.idle_unless(
            false,
            &["placement", "droppers", "drop", "drop_from"],
            "on groups, which each have their own",
        );
        network.idle_unless(false, &["area", "altitude"], "since no group takes it");
    }
    for source in reading.all("group") {
        let own = source.table.entries.iter().filter(|entry| !entry.key.contains('.')).cloned();
        let own = Table { entries: own.collect(), ..source.table.clone() };
        let [movement, battery] =
            ["mobility", "battery"].map(|name| part(source.table, name, |it| fold(it) == name));
        let [own, movement, battery] = [&own, &movement, &battery].map(|it| reading.source(it));
        let altitude = main.altitude.filter(|_| !own.has("area") && !own.has("origin"));
        let mut layout = Layout { altitude, positions: Vec::new(), placement, ..main.clone() };
        layout.misbehaviour = Misbehaviour::TOTAL;
        own.fill(&mut layout, GROUP)?;
        if !own.has("name") {
            return Err(own.refuse("name", "a group needs a name; add name = \"roadside\""));
        }
        if !own.has("nodes") && !own.has("positions") && !movement.has("trace") {
            return Err(own.refuse("name", "a group needs nodes, positions or mobility.trace"));
        }
        let is_new = groups.iter().all(|other| fold(&other.name) != fold(&layout.name));
        own.require(is_new, "name", || "a name that no other group has".into())?;
        let is_second = layout.is_gateway && groups.iter().any(|other| other.is_gateway);
        own.require(!is_second, "gateway", || "true for one group only".into())?;
        let (battery, first) = (supply.with(battery)?.battery(), count_of(&groups));
        let group = group(reading, [own, movement], layout, battery, first, time)?;
        note_places_used(&group, own, network);
        source.rest_idle_unless(
            !group.nodes.is_empty(),
            &["name", "nodes"],
            "on a group without nodes",
        );
        groups.push(group);
    }
    for Entry { key, .. } in &reading.first("battery").table.entries {
        let is_default =
            has_main(reading) || reading.all("group").any(|it| !it.has(&format!("battery.{key}")));
        reading.first("battery").idle_unless(is_default, &[key], "since every group sets its own");
    }

    let (nodes, networks) = (count_of(&groups), main.networks);
    if !(2..=MAX_NODES).contains(&nodes) {
        let source = reading.all("group").last().unwrap_or(reading.first("mobility"));
        let cause = format!("a scenario has at least 2 nodes and at most {MAX_NODES}, not {nodes}");
        return Err(source.refuse("trace", cause));
    }
    network
        .require(2 * networks <= nodes, "networks", || format!("at most half the {nodes} nodes"))?;
    let (area, placement) = ([main.area[0], main.area[1]], main.placement);
    Ok((Network { nodes, area, placement, networks }, groups))
}

/// Notes which of the keys that bound its place count for `group`: its `own`, or else those of the `network`.
fn note_places_used(group: &Group, own: Source, network: Source) {
    let is_lifted = group.positions.iter().any(|place| place.z == group.region.corner[2])
        && group.region.is_flat();
    let why = if group.mobility.trace.is_some() {
        "beside a trace"
    } else {
        "on nodes that stay at their positions"
    };
    for key in ["area", "origin", "altitude"] {
        let is_used = group.uses_region() || (key == "altitude" && is_lifted);
        own.idle_unless(is_used, &[key], why);
        let inherits = key == "area" || !(own.has("area") || own.has("origin"));
        let source = if own.has(key) || !inherits { own } else { network };
        let used = source.table.find(key).filter(|_| is_used && !group.nodes.is_empty());
        source.notes.borrow_mut().live.extend(used.map(|entry| entry.serial));
    }
}

fn count_of(groups: &[Group]) -> usize {
    groups.last().map_or(0, |group| group.nodes.end)
}

/// The group that has this `layout` from `source`, and begins with the node `first`.
fn group(
    reading: &Reading,
    [source, movement]: [Source; 2],
    layout: Layout,
    battery: Battery,
    first: usize,
    time: &Times,
) -> Result<Group, Refusal> {
    let Layout { name, area, altitude, origin, placement, positions, is_gateway, .. } = layout;
    let mobility = mobility::read(movement, reading.draft, time)?;
    let given = match &mobility.trace {
        Some(trace) => Some((trace.tracks().len(), "the trace")),
        None => (!positions.is_empty()).then_some((positions.len(), "positions")),
    };
    if let Some((nodes, giver)) = given {
        source.require(layout.nodes == nodes, "nodes", || {
            format!("{nodes}, as in {giver}, or left out")
        })?;
        let placed = || format!("left out, since {giver} places the nodes");
        source.require(placement == Placement::Uniform, "placement", placed)?;
        source.require(mobility.trace.is_none(), "positions", placed)?;
    }
    if matches!(mobility.model, Model::Manhattan | Model::Highway) {
        let placed = || "left out, since the model places the nodes on its roads".into();
        source.require(placement == Placement::Uniform, "placement", placed)?;
        source.require(false, "positions", placed)?;
    }
    source.require(area[2] == 0.0 || !source.has("area"), "altitude", || {
        "left out, since the area has a height".into()
    })?;
    let [floor, ceiling] = altitude.unwrap_or([0.0, area[2]]);
    let corner = [origin.x, origin.y, origin.z + floor];
    let region = Region { corner, size: [area[0], area[1], ceiling - floor] };
    movement.idle_unless(!region.is_flat(), &["pitch"], "in an area without height");
    // A position that has no height is at the group's, if that is one height.
    let lift = |place: Position| match altitude {
        Some([least, most]) if least == most && place.z == 0.0 => Position { z: least, ..place },
        _ => place,
    };
    let positions = positions.into_iter().map(lift).collect();
    let nodes = first..first + given.map_or(layout.nodes, |(nodes, _)| nodes);
    let is_anyone_moving =
        mobility.trace.is_some() || (mobility.share * nodes.len() as f64).round() > 0.0;
    movement.idle_unless(
        is_anyone_moving,
        &["speed", "pause", "memory", "pitch", "turn"],
        "since share rounds to no node",
    );
    let misbehaviour = misbehaviour(source, layout.misbehaviour, is_gateway, time)?;
    Ok(Group {
        name,
        nodes,
        region,
        placement,
        positions,
        mobility,
        battery,
        is_gateway,
        misbehaviour,
    })
}

/// `read`, if `source` has a key that turns it on.
fn misbehaviour(
    source: Source,
    read: Misbehaviour,
    is_gateway: bool,
    time: &Times,
) -> Result<Option<Misbehaviour>, Refusal> {
    let (is_on, end) = (source.has("droppers") || source.has("drop"), time.end());
    for key in ["droppers", "drop"] {
        source.require(!is_gateway, key, || "left out, since gateways do not misbehave".into())?;
    }
    source.require(read.start < end, "drop_from", || format!("before the run ends, at {end} s"))?;
    source.idle_unless(is_on, &["drop_from"], "without drop or droppers");
    source.idle_unless(read.droppers > 0.0, &["drop", "drop_from"], "where no node drops");
    source.idle_unless(read.drop > 0.0, &["droppers", "drop_from"], "where no packet is dropped");
    Ok(is_on.then_some(read))
}

/// Refuses a group's key that begins with neither a table of its own nor a protocol.
pub fn check_protocol_names(reading: &Reading) -> Result<(), Refusal> {
    let labels =
        reading.all("protocol").filter_map(|it| Some(it.table.find("label")?.text.as_str()));
    let own = reading.all("protocol").filter(|it| external::has_type(it.table));
    let names = own.filter_map(|it| Some(it.table.find("name")?.text.as_str()));
    let mut known: Vec<&str> = labels.chain(names).collect();
    known.extend(["mobility", "battery", "protocol"]);
    Protocol::names().for_each(|name| known.push(name));
    for source in reading.all("group") {
        for Entry { key, .. } in &source.table.entries {
            let Some((prefix, _)) = key.split_once('.') else { continue };
            if !known.iter().any(|name| fold(name) == fold(prefix)) {
                let hint = suggest(prefix, known);
                return Err(source.refuse(key, format!("a group has no keys '{prefix}.'; {hint}")));
            }
            // The protocol that takes it will say so.
            let is_table = ["mobility", "battery"].contains(&fold(prefix).as_str());
            source.idle_unless(is_table, &[key], "since no protocol takes it");
        }
    }
    Ok(())
}

/// For each group, the `protocol` of `source` with what the group sets for it.
pub fn variants(
    reading: &Reading,
    source: Source,
    protocol: &Protocol,
    conditions: &Conditions,
) -> Result<Vec<Protocol>, Refusal> {
    let every = protocol.settings.as_ref().map(|_| "protocol");
    source.rest_idle_unless(
        has_main(reading),
        &["name", "label", "only", "local"],
        "since every group sets its own",
    );
    if has_main(reading) {
        idle::judge_parameters(source, protocol, conditions);
    }
    let own = reading.all("group").map(|group| {
        let mut table = source.table.clone();
        // The more exact name wins.
        for prefix in every.into_iter().chain([protocol.name, &protocol.label]) {
            let changes = part(group.table, "protocol", |it| fold(it) == fold(prefix));
            for entry in &changes.entries {
                if !Protocol::is_own_parameter(&entry.key) {
                    let cause = "a group can set only the protocol's own parameters";
                    return Err(reading.source(&changes).refuse(&entry.key, cause));
                }
                table.set(entry.clone());
            }
        }
        let variant = Protocol::read(reading.source(&table), conditions.network.networks)?;
        idle::judge_parameters(reading.source(&table), &variant, conditions);
        Ok(variant)
    });
    has_main(reading).then(|| Ok(protocol.clone())).into_iter().chain(own).collect()
}
