//! The C++ bridge to scenarios and their meter. Times are nanoseconds, and lengths metres.
//!
//! A refusal here reaches C++ as a `rust::Error`, which the generated code throws on that side.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use hmanet::{Discovery, DropReason};
use hmanet_experiment::meter::{Cause, Transmission};
use hmanet_experiment::scenario::{Loss, Simulator};
use hmanet_experiment::{Cue, Director, Meter, Plan, Point, Refusal};

#[cxx::bridge(namespace = "hmanet_ffi")]
#[allow(missing_docs, reason = "these mirror the documented types of hmanet-experiment")]
pub mod ffi {
    enum Loss {
        LogDistance,
        TwoRay,
        UnitDisk,
    }

    /// What a simulator needs to build the network.
    struct Setup {
        nodes: u32,
        /// The nodes in each network, which are numbered one network after the other.
        networks: Vec<u32>,
        width: f64,
        height: f64,
        range: f64,
        rate: f64,
        loss: Loss,
        exponent: f64,
        battery: f64,
        end: u64,
    }

    struct Waypoint {
        time: u64,
        x: f64,
        y: f64,
    }

    struct Flow {
        from: u32,
        to: u32,
        tcp: bool,
        size: u32,
    }

    struct Setting {
        name: String,
        value: String,
    }

    /// A protocol as ns-3 needs it.
    struct Choice {
        name: String,
        attributes: Vec<Setting>,
        /// Under ATR, each network's own protocol.
        local: Vec<String>,
    }

    enum CueKind {
        None,
        Send,
        Fail,
        Recover,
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
    }

    extern "Rust" {
        type Trial;

        fn new_trial(draft: &Draft, seed: u64) -> Result<Box<Trial>>;
        fn setup(self: &Trial) -> Setup;
        fn waypoints(self: &Trial, node: u32) -> Vec<Waypoint>;
        fn flow(self: &Trial, index: u32) -> Flow;
        /// Returns whether there is one.
        fn deadline(self: &Trial, at: &mut u64) -> bool;
        fn poll(self: &mut Trial, now: u64) -> Cue;

        fn on_send(self: &mut Trial, now: u64, flow: u32, places: &[Place]) -> u32;
        fn on_arrival(self: &mut Trial, now: u64, message: u32);
        fn on_stream(self: &mut Trial, now: u64, flow: u32, bytes: u32);
        fn on_stream_reset(self: &mut Trial, flow: u32);
        fn on_drop(self: &mut Trial, message: u32, cause: Cause);
        /// `reason` is the name of one of an engine's.
        fn on_engine_drop(self: &mut Trial, message: u32, reason: &str);
        fn on_transmission(self: &mut Trial, now: u64, packet: &Transmission);
        fn on_airtime(self: &mut Trial, start: u64, duration: u64);
        fn on_batteries(self: &mut Trial, left: &[f64]);
        /// `head` is negative for none.
        fn on_head(self: &mut Trial, now: u64, node: u32, head: i64);
        fn on_gateway(self: &mut Trial, now: u64, node: u32, is_gateway: bool);
        /// `stage` is the name of one of an engine's.
        fn on_discovery(self: &mut Trial, now: u64, stage: &str);
        /// An engine sends a message called `kind`, of so many `bytes`.
        fn on_control(self: &mut Trial, now: u64, kind: &str, bytes: u32);
        fn on_liveness(self: &mut Trial, now: u64, node: u32, up: bool);
        fn results(self: &Trial) -> Vec<Figure>;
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
        Ok(setup(&self.0.build()?.world))
    }

    fn choose_for_ns3(&self, label: &[u8]) -> Result<ffi::Choice, Refusal> {
        let mut draft = self.0.clone();
        if !label.is_empty() {
            draft.choose_protocols(&[String::from_utf8_lossy(label).into()]);
        }
        let first = draft.build()?.protocols.into_iter().next();
        let protocol =
            first.ok_or_else(|| Refusal("no protocol is named; add --protocol=chra".into()))?;
        protocol.check(Simulator::Ns3)?;
        let mut attributes = Vec::new();
        let mut add = |name: &str, value: &str| {
            attributes.push(ffi::Setting { name: name.into(), value: value.into() });
        };
        if let Some(settings) = &protocol.settings {
            add("Profile", settings.profile.name());
            for param in settings.protocol().params() {
                add(&param.pascal_name(), &param.format(settings.number(param)));
            }
        }
        protocol.native_settings(Simulator::Ns3).for_each(|(name, value)| add(name, value));
        let local = protocol.local.iter().map(|&name| name.into()).collect();
        Ok(ffi::Choice { name: protocol.name.into(), attributes, local })
    }
}

fn setup(world: &hmanet_experiment::scenario::World) -> ffi::Setup {
    ffi::Setup {
        nodes: world.network.nodes as u32,
        networks: (0..world.network.networks)
            .map(|i| world.network.members(i).len() as u32)
            .collect(),
        width: world.network.area[0],
        height: world.network.area[1],
        range: world.radio.range,
        rate: world.radio.rate,
        loss: match world.radio.loss {
            Loss::LogDistance => ffi::Loss::LogDistance,
            Loss::TwoRay => ffi::Loss::TwoRay,
            Loss::UnitDisk => ffi::Loss::UnitDisk,
        },
        exponent: world.radio.exponent,
        battery: world.joules(),
        end: hmanet_experiment::nanos(world.time.end()),
    }
}

/// One run: its plan, timetable and meter.
pub struct Trial {
    plan: Plan,
    director: Director,
    meter: Meter,
}

fn new_trial(draft: &Draft, seed: u64) -> Result<Box<Trial>, Refusal> {
    let plan = Plan::new(&draft.0.build()?.world, seed)?;
    Ok(Box::new(Trial { director: Director::new(&plan), meter: Meter::new(&plan), plan }))
}

impl Trial {
    fn setup(&self) -> ffi::Setup {
        setup(&self.plan.world)
    }

    fn waypoints(&self, node: u32) -> Vec<ffi::Waypoint> {
        let waypoints = self.plan.tracks[node as usize].waypoints().iter();
        let time = hmanet_experiment::nanos;
        waypoints
            .map(|w| ffi::Waypoint { time: time(w.time), x: w.place.x, y: w.place.y })
            .collect()
    }

    fn flow(&self, index: u32) -> ffi::Flow {
        let flow = self.plan.flows[index as usize];
        ffi::Flow {
            from: flow.from as u32,
            to: flow.to as u32,
            tcp: flow.tcp,
            size: flow.size as u32,
        }
    }

    fn deadline(&self, at: &mut u64) -> bool {
        self.director.deadline().map(|deadline| *at = deadline).is_some()
    }

    fn poll(&mut self, now: u64) -> ffi::Cue {
        use ffi::CueKind;
        let (kind, index) = match self.director.poll(&self.plan, &self.meter, now) {
            None => (CueKind::None, 0),
            Some(Cue::Send(flow)) => (CueKind::Send, flow),
            Some(Cue::Fail(node)) => {
                self.meter.on_failure(node);
                (CueKind::Fail, node)
            }
            Some(Cue::Recover(node)) => (CueKind::Recover, node),
            Some(Cue::ReadBatteries) => (CueKind::ReadBatteries, 0),
        };
        ffi::Cue { kind, index: index as u32 }
    }

    fn on_send(&mut self, now: u64, flow: u32, places: &[ffi::Place]) -> u32 {
        let places =
            places.iter().map(|place| place.up.then_some(Point { x: place.x, y: place.y }));
        self.meter.on_send(now, flow as usize, &places.collect::<Vec<_>>())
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
        self.meter.on_transmission(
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
        );
    }

    fn on_airtime(&mut self, start: u64, duration: u64) {
        self.meter.on_airtime(start, duration);
    }

    fn on_batteries(&mut self, left: &[f64]) {
        self.meter.on_batteries(left);
    }

    fn on_head(&mut self, now: u64, node: u32, head: i64) {
        let head = usize::try_from(head).ok().filter(|&head| head < self.plan.tracks.len());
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

    fn on_control(&mut self, now: u64, kind: &str, bytes: u32) {
        self.meter.on_control(now, kind, bytes);
    }

    fn on_liveness(&mut self, now: u64, node: u32, up: bool) {
        self.meter.on_liveness(now, node as usize, up);
    }

    fn results(&self) -> Vec<ffi::Figure> {
        let figures = self.meter.results().into_iter();
        figures
            .map(|(metric, value)| ffi::Figure {
                name: metric.name.into(),
                value: value.unwrap_or(f64::NAN),
            })
            .collect()
    }
}
