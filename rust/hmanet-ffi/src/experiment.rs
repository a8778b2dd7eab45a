//! The C++ bridge to scenarios and their meter. Times are nanoseconds, and lengths metres.
//!
//! A refusal here reaches C++ as a `rust::Error`, which the generated code throws on that side.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use hmanet::{Discovery, DropReason};
use hmanet_experiment::meter::{Cause, Metric, Transmission};
use hmanet_experiment::radio::{ANTENNA_HEIGHT, Loss};
use hmanet_experiment::scenario::Simulator;
use hmanet_experiment::study::{Action, Arp, Conditions, Realisation, Timetable, Transport};
use hmanet_experiment::{IdealRouter, Meter, Position, Refusal, nanos};

use crate::ns3::{self, plain_ns3_radio};
use crate::pulse::Pulse;

#[cxx::bridge(namespace = "hmanet_ffi")]
#[allow(missing_docs, reason = "these mirror the documented types of hmanet-experiment")]
pub mod ffi {
    enum Simulator {
        Ns3,
        Omnet,
    }

    /// What a simulator needs to build the network.
    struct Setup {
        nodes: u32,
        /// The nodes in each network, which are numbered one network after the other.
        networks: Vec<u32>,
        /// The same for the groups.
        groups: Vec<u32>,
        /// The first node that has a wire to the server, and how many have.
        first_gateway: u32,
        gateways: u32,
        /// Whether the scenario asks for the simulator's ARP.
        stock_arp: bool,
        /// How far above its node an antenna must be put for the loss model's sake.
        antenna_height: f64,
        end: u64,
        /// The nodes, the area and the range, in words.
        description: String,
    }

    struct Waypoint {
        time: u64,
        x: f64,
        y: f64,
        z: f64,
    }

    struct Flow {
        from: u32,
        to: u32,
        to_server: bool,
        tcp: bool,
        size: u32,
    }

    struct Setting {
        name: String,
        value: String,
    }

    /// An object of ns-3's to make.
    struct Ns3Object {
        type_name: String,
        attributes: Vec<Setting>,
    }

    struct Ns3Radio {
        /// Its letter.
        standard: u8,
        phy: Ns3Object,
        preamble_detection: Ns3Object,
        mac: Ns3Object,
        station_manager: Ns3Object,
        basic_mode: String,
        pins_basic_mode: bool,
        losses: Vec<Ns3Object>,
    }

    struct Ns3Battery {
        joules: f64,
        /// Whether the scenario names them.
        may_run_out: bool,
        source: Ns3Object,
        consumer: Ns3Object,
    }

    /// A protocol as ns-3 needs it.
    struct Choice {
        name: String,
        /// The protocol's attributes, and the paths and values of any others.
        whole: Ns3Object,
        /// The same for each group.
        groups: Vec<Ns3Object>,
        /// Under ATR, each network's own protocol.
        local: Vec<String>,
        stock_arp: bool,
    }

    enum CueKind {
        None,
        Send,
        Fail,
        Recover,
        Leave,
        Enter,
        ReadBatteries,
    }

    struct Cue {
        kind: CueKind,
        /// The flow or the node.
        index: u32,
    }

    struct Place {
        x: f64,
        y: f64,
        z: f64,
        up: bool,
    }

    enum Cause {
        NoRoute,
        RoutingQueue,
        Loop,
        Link,
        MacQueue,
        Arp,
        NodeDown,
    }

    struct Transmission {
        node: u32,
        size: u32,
        routing_header: u32,
        tcp: bool,
        /// Negative if it carries none.
        message: i64,
        continues: bool,
        between_networks: bool,
        /// Negative unless it goes to hmanet's control port.
        message_type: i16,
        /// What `on_air` will know it by.
        key: u64,
    }

    struct Figure {
        name: String,
        /// NaN where the run gives none.
        value: f64,
    }

    extern "Rust" {
        type Draft;

        fn new_draft() -> Box<Draft>;
        fn open_draft(file: &[u8]) -> Result<Box<Draft>>;
        fn parse_draft(text: &[u8]) -> Result<Box<Draft>>;
        fn copy(self: &Draft) -> Box<Draft>;
        fn set(self: &mut Draft, path: &[u8], text: &[u8]) -> Result<()>;
        /// What is written for a key. Empty if nothing is.
        fn get(self: &Draft, path: &[u8]) -> String;
        fn setup(self: &Draft) -> Result<Setup>;
        /// The protocol with that label or name. An empty one means the first.
        fn choose_for_ns3(self: &Draft, label: &[u8]) -> Result<Choice>;

        /// 802.11b without fading. `loss` counts log-distance, two-ray and unit-disk from 0.
        fn plain_ns3_radio(range: f64, rate: f64, loss: u8, exponent: f64) -> Result<Ns3Radio>;
    }

    extern "Rust" {
        type Trial;

        fn new_trial(draft: &Draft, seed: u64, simulator: Simulator) -> Result<Box<Trial>>;
        fn setup(self: &Trial) -> Setup;
        fn ns3_radio(self: &Trial) -> Ns3Radio;
        fn ns3_battery(self: &Trial, node: u32) -> Ns3Battery;
        fn waypoints(self: &Trial, node: u32) -> Vec<Waypoint>;
        /// Whether the node exists at any time of the run.
        fn takes_part(self: &Trial, node: u32) -> bool;
        fn flow(self: &Trial, index: u32) -> Flow;
        /// Returns whether there is one.
        fn deadline(self: &Trial, at: &mut u64) -> bool;
        fn poll(self: &mut Trial, now: u64) -> Cue;
        /// Where the ideal router sends a packet. Negative if there is no path.
        fn ideal_next_hop(self: &mut Trial, now: u64, node: u32, destination: u32) -> i64;

        fn on_send(self: &mut Trial, now: u64, flow: u32, places: &[Place]) -> u32;
        /// The gateway that stands in for the server under a protocol that has no route to that.
        fn nearest_gateway(self: &Trial, flow: u32, places: &[Place]) -> u32;
        /// A message of `flow` is due, and its source is down.
        fn on_unsent(self: &mut Trial, flow: u32);
        fn on_arrival(self: &mut Trial, now: u64, message: u32);
        fn on_stream(self: &mut Trial, now: u64, flow: u32, bytes: u32);
        fn on_stream_reset(self: &mut Trial, flow: u32);
        fn on_drop(self: &mut Trial, message: u32, cause: Cause);
        /// `reason` is the name of one of an engine's.
        fn on_engine_drop(self: &mut Trial, message: u32, reason: &str);
        fn on_transmission(self: &mut Trial, now: u64, packet: &Transmission);
        /// The radio of `node` begins to send the packet with that `key`.
        fn on_air(self: &mut Trial, node: u32, key: u64);
        fn on_airtime(self: &mut Trial, node: u32, start: u64, duration: u64);
        fn on_empty_battery(self: &mut Trial, node: u32, left: f64);
        fn on_batteries(self: &mut Trial, left: &[f64]);
        /// `head` is negative for none.
        fn on_head(self: &mut Trial, now: u64, node: u32, head: i64);
        fn on_gateway(self: &mut Trial, now: u64, node: u32, is_gateway: bool);
        /// `stage` is the name of one of an engine's.
        fn on_discovery(self: &mut Trial, now: u64, stage: &str);
        /// An engine sends a message called `kind`, of so many `bytes`.
        fn on_control(self: &mut Trial, node: u32, kind: &str, bytes: u32);
        fn on_liveness(self: &mut Trial, now: u64, node: u32, up: bool);
        /// Refuses if the measurements contradict each other.
        fn results(self: &mut Trial) -> Result<Vec<Figure>>;
    }
}

/// A scenario that may still be changed.
pub struct Draft(hmanet_experiment::Draft);

fn new_draft() -> Box<Draft> {
    Box::new(Draft(Default::default()))
}

fn open_draft(file: &[u8]) -> Result<Box<Draft>, Refusal> {
    Ok(Box::new(Draft(hmanet_experiment::Draft::open(Path::new(OsStr::from_bytes(file)))?)))
}

fn parse_draft(text: &[u8]) -> Result<Box<Draft>, Refusal> {
    Ok(Box::new(Draft(hmanet_experiment::Draft::parse(
        &String::from_utf8_lossy(text),
        Path::new(""),
    )?)))
}

impl Draft {
    fn copy(&self) -> Box<Self> {
        Box::new(Self(self.0.clone()))
    }

    fn set(&mut self, path: &[u8], text: &[u8]) -> Result<(), Refusal> {
        self.0.set(&String::from_utf8_lossy(path), &String::from_utf8_lossy(text))
    }

    fn get(&self, path: &[u8]) -> String {
        self.0.get(&String::from_utf8_lossy(path)).unwrap_or_default().into()
    }

    fn setup(&self) -> Result<ffi::Setup, Refusal> {
        Ok(setup(&self.0.study()?.conditions))
    }

    fn choose_for_ns3(&self, label: &[u8]) -> Result<ffi::Choice, Refusal> {
        let mut draft = self.0.clone();
        if !label.is_empty() {
            draft.choose_protocols(&[String::from_utf8_lossy(label).into()]);
        }
        let study = draft.study()?;
        let entrant = study.entrants.first();
        let entrant =
            entrant.ok_or_else(|| Refusal("no protocol is named; add --protocol=chra".into()))?;
        ns3::choice(&study.conditions, entrant)
    }
}

fn setup(conditions: &Conditions) -> ffi::Setup {
    let (network, range) = (&conditions.network, conditions.radio.budget(Simulator::Ns3).range());
    let (nodes, [width, length]) = (network.nodes, network.area);
    let is_used = conditions.groups.iter().any(|group| group.uses_region());
    let area = if is_used { format!(" on {width} x {length} m") } else { String::new() };
    let range = (range * 1e3).round() / 1e3;
    ffi::Setup {
        nodes: nodes as u32,
        networks: (0..network.networks).map(|it| network.members(it).len() as u32).collect(),
        groups: conditions.groups.iter().map(|group| group.nodes.len() as u32).collect(),
        first_gateway: conditions.gateways().start as u32,
        gateways: conditions.gateways().len() as u32,
        stock_arp: conditions.arp == Some(Arp::Stock),
        antenna_height: if conditions.radio.loss == Loss::TwoRay { ANTENNA_HEIGHT } else { 0.0 },
        end: nanos(conditions.time.end()),
        description: format!("{nodes} nodes{area}, range {range} m"),
    }
}

fn positions(places: &[ffi::Place]) -> Vec<Option<Position>> {
    places.iter().map(|&ffi::Place { x, y, z, up }| up.then_some(Position { x, y, z })).collect()
}

/// One run: what happens in it, its timetable and its meter.
pub struct Trial {
    run: Realisation,
    simulator: Simulator,
    timetable: Timetable,
    meter: Meter,
    /// Made when it is first asked.
    ideal: Option<IdealRouter>,
    pulse: Pulse,
}

fn new_trial(draft: &Draft, seed: u64, simulator: ffi::Simulator) -> Result<Box<Trial>, Refusal> {
    let simulator =
        if simulator == ffi::Simulator::Ns3 { Simulator::Ns3 } else { Simulator::Omnet };
    let conditions = draft.0.study()?.conditions;
    conditions.check_radio(simulator)?;
    let run = Realisation::new(&conditions, seed)?;
    let (timetable, meter) = (Timetable::new(&run), Meter::of(&run, simulator));
    Ok(Box::new(Trial { run, simulator, timetable, meter, ideal: None, pulse: Pulse::new() }))
}

impl Trial {
    fn setup(&self) -> ffi::Setup {
        setup(&self.run.conditions)
    }

    fn ns3_radio(&self) -> ffi::Ns3Radio {
        ns3::radio_under(&self.run.conditions)
    }

    fn ns3_battery(&self, node: u32) -> ffi::Ns3Battery {
        let group = self.run.conditions.group_of(node as usize);
        ns3::battery(self.run.joules[node as usize], &group.battery)
    }

    fn waypoints(&self, node: u32) -> Vec<ffi::Waypoint> {
        let waypoints = self.run.tracks[node as usize].positions();
        waypoints
            .map(|(time, Position { x, y, z })| ffi::Waypoint { time: nanos(time), x, y, z })
            .collect()
    }

    fn takes_part(&self, node: u32) -> bool {
        self.run.tracks[node as usize].exists_during(&(0.0..self.run.conditions.time.end()))
    }

    fn flow(&self, index: u32) -> ffi::Flow {
        let flow = self.run.flows[index as usize];
        ffi::Flow {
            from: flow.from as u32,
            to: flow.to as u32,
            to_server: flow.to_server,
            tcp: flow.transport != Transport::Udp,
            size: flow.size as u32,
        }
    }

    fn deadline(&self, at: &mut u64) -> bool {
        self.timetable.deadline().map(|deadline| *at = deadline).is_some()
    }

    fn poll(&mut self, now: u64) -> ffi::Cue {
        use ffi::CueKind;
        self.pulse.beat(now);
        let (kind, index) = match self.timetable.poll(&self.run, &self.meter, now) {
            Some(Action::Send(flow)) => (CueKind::Send, flow),
            Some(Action::Fail(node)) => {
                self.meter.on_failure(node);
                (CueKind::Fail, node)
            }
            Some(Action::Recover(node)) => (CueKind::Recover, node),
            Some(Action::Leave(node)) => {
                self.meter.on_presence(node, false);
                (CueKind::Leave, node)
            }
            Some(Action::Enter(node)) => {
                self.meter.on_presence(node, true);
                (CueKind::Enter, node)
            }
            Some(Action::ReadBatteries) => (CueKind::ReadBatteries, 0),
            Some(other) => unreachable!("the bridge has no cue for {other:?}"),
            None => (CueKind::None, 0),
        };
        ffi::Cue { kind, index: index as u32 }
    }

    fn ideal_next_hop(&mut self, now: u64, node: u32, destination: u32) -> i64 {
        let ideal = self.ideal.get_or_insert_with(|| IdealRouter::new(&self.run, self.simulator));
        let ends = [node as usize, destination as usize];
        ideal.next_hop(&self.run, &self.meter, now, ends).map_or(-1, |next| next as i64)
    }

    fn on_send(&mut self, now: u64, flow: u32, places: &[ffi::Place]) -> u32 {
        self.meter.on_message(now, flow as usize, &positions(places))
    }

    fn nearest_gateway(&self, flow: u32, places: &[ffi::Place]) -> u32 {
        let nearest = self.meter.nearest_end(flow as usize, &positions(places));
        nearest.map_or(self.run.flows[flow as usize].to, |(_, node)| node) as u32
    }

    fn on_unsent(&mut self, flow: u32) {
        self.meter.on_unsent(flow as usize);
    }

    fn on_arrival(&mut self, now: u64, message: u32) {
        self.meter.on_arrival(now, message);
    }

    fn on_stream(&mut self, now: u64, flow: u32, bytes: u32) {
        self.meter.on_stream(now, flow as usize, bytes as usize);
    }

    fn on_stream_reset(&mut self, flow: u32) {
        self.meter.on_stream_reset(flow as usize);
    }

    fn on_drop(&mut self, message: u32, cause: ffi::Cause) {
        let cause = match cause {
            ffi::Cause::NoRoute => Cause::NoRoute,
            ffi::Cause::RoutingQueue => Cause::RoutingQueue,
            ffi::Cause::Loop => Cause::Loop,
            ffi::Cause::Link => Cause::Link,
            ffi::Cause::MacQueue => Cause::MacQueue,
            ffi::Cause::Arp => Cause::Arp,
            _ => Cause::NodeDown,
        };
        self.meter.on_drop(message, cause);
    }

    fn on_engine_drop(&mut self, message: u32, reason: &str) {
        let reason = DropReason::ALL.iter().find(|known| known.name() == reason);
        if let Some(cause) = reason.copied().and_then(Cause::of_engine) {
            self.meter.on_drop(message, cause);
        }
    }

    fn on_transmission(&mut self, now: u64, packet: &ffi::Transmission) {
        let ffi::Transmission { size, routing_header, tcp, continues, between_networks, .. } =
            *packet;
        let (node, message) = (packet.node as usize, packet.message.try_into().ok());
        let message_type = packet.message_type.try_into().ok();
        self.meter.on_handover(
            now,
            Transmission {
                node,
                size,
                routing_header,
                tcp,
                message,
                continues,
                between_networks,
                message_type,
            },
            packet.key,
        );
    }

    fn on_air(&mut self, node: u32, key: u64) {
        self.meter.on_air(node as usize, key);
    }

    fn on_airtime(&mut self, node: u32, start: u64, duration: u64) {
        self.pulse.beat(start);
        if self.meter.can_send(node as usize) {
            self.meter.on_airtime(start, duration);
        }
    }

    fn on_empty_battery(&mut self, node: u32, left: f64) {
        self.meter.on_empty_battery(node as usize, left);
    }

    fn on_batteries(&mut self, left: &[f64]) {
        self.meter.on_batteries(left);
    }

    fn on_head(&mut self, now: u64, node: u32, head: i64) {
        let head = usize::try_from(head).ok().filter(|&head| head < self.run.tracks.len());
        self.meter.on_head(now, node as usize, head);
    }

    fn on_gateway(&mut self, now: u64, node: u32, is_gateway: bool) {
        self.meter.on_gateway(now, node as usize, is_gateway);
    }

    fn on_discovery(&mut self, now: u64, stage: &str) {
        if let Some(&stage) = Discovery::ALL.iter().find(|known| known.name() == stage) {
            self.meter.on_discovery(now, stage);
        }
    }

    fn on_control(&mut self, node: u32, kind: &str, bytes: u32) {
        self.meter.on_named(node as usize, kind, bytes);
    }

    fn on_liveness(&mut self, now: u64, node: u32, up: bool) {
        self.meter.on_liveness(now, node as usize, up);
    }

    fn results(&mut self) -> Result<Vec<ffi::Figure>, Refusal> {
        self.pulse.end();
        self.meter.on_spared(self.timetable.spared());
        let faults = self.meter.faults(&self.run, self.timetable.messages());
        if !faults.is_empty() {
            return Err(Refusal(format!("the meter fails its own check: {}", faults.join("; "))));
        }
        let figure = |(metric, value): (&Metric, Option<f64>)| ffi::Figure {
            name: metric.name.into(),
            value: value.unwrap_or(f64::NAN),
        };
        Ok(self.meter.results().into_iter().map(figure).collect())
    }
}
