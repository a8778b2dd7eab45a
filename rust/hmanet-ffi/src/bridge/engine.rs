//! One node's engine and its recording, in the bridge's types.

use std::ffi::OsStr;
use std::net::Ipv4Addr;
use std::os::unix::ffi::OsStrExt;

use hmanet::{Addr, Flow, Input, Instant, Observation, Subnet};
use hmanet_recording::format::PacketId;
use hmanet_recording::{Guarded, Recorder};

use super::{ffi, frame, unicast};
use crate::catalogue::Settings;
use crate::rules::Rule;

/// One node's way into a recording, if it has one.
pub struct Recording(Option<Recorder>);

pub(super) fn new_recording() -> Box<Recording> {
    Box::new(Recording(None))
}

impl Recording {
    pub(super) fn open(&mut self, file: &[u8], node_name: &[u8], now: u64) -> String {
        let opened = Recorder::open(
            OsStr::from_bytes(file).as_ref(),
            &String::from_utf8_lossy(node_name),
            now,
        );
        opened.map(|recorder| self.0 = Some(recorder)).err().unwrap_or_default()
    }
}

/// One node's engine, the broadcast address of its subnet, and its host's election rule.
pub struct Engine(pub(crate) Guarded, u32, Rule);

pub(super) fn new_engine(
    settings: &Settings,
    seed: u64,
    now: u64,
    recording: &Recording,
    rule: &Rule,
) -> Box<Engine> {
    let settings = rule.applied_to(&settings.0);
    let mut engine = match recording.0.clone() {
        Some(recorder) => Guarded::recorded(settings, seed, now, recorder),
        None => Guarded::new(settings, seed),
    };
    rule.0.clone().into_iter().for_each(|rule| engine.set_rule(rule));
    Box::new(Engine(engine, u32::MAX, rule.clone()))
}

impl Engine {
    pub(super) fn start(&mut self, now: u64, address: u32, prefix: u8) {
        if prefix < 31 {
            self.1 = address | !Subnet::of(Addr(address), prefix).mask();
        }
        self.0.handle(now, Input::Prefix(prefix));
        self.0.handle(now, Input::Start(Addr(address)));
    }

    pub(super) fn stop(&mut self, now: u64) {
        self.0.handle(now, Input::Stop);
    }

    pub(super) fn control(&mut self, now: u64, from: u32, bytes: &[u8]) {
        self.0.handle(now, Input::Control { from: Addr(from), bytes });
    }

    pub(super) fn data(&mut self, now: u64, handle: u64, packet: &ffi::Packet, header: &[u8]) {
        self.0.handle(now, Input::Data { packet: packet.under(handle), header });
    }

    pub(super) fn resends(&mut self) -> bool {
        self.0.ask(hmanet::Engine::resends).unwrap_or(false)
    }

    pub(super) fn returned(&mut self, now: u64, handle: u64, packet: &ffi::Packet, header: &[u8]) {
        self.0.handle(now, Input::Returned { packet: packet.under(handle), header });
    }

    pub(super) fn custody(&mut self, now: u64, source: u32, destination: u32) -> ffi::Custody {
        let flow = Flow { source: Addr(source), destination: Addr(destination) };
        self.0.custody(now, flow).map_or(ffi::Custody::Nobody, Into::into)
    }

    pub(super) fn overhear(&mut self, now: u64, from: u32, bytes: &[u8]) -> bool {
        self.0.overhear(now, Addr(from), bytes)
    }

    pub(super) fn local_routes(&mut self, now: u64, routes: &[ffi::LocalRoute]) {
        let routes = routes.iter().map(|route| hmanet::LocalRoute {
            destination: Addr(route.destination),
            next_hop: Addr(route.next_hop),
            hops: route.hops.try_into().unwrap_or(u8::MAX),
        });
        self.0.handle(now, Input::LocalRoutes(&routes.collect::<Vec<_>>()));
    }

    pub(super) fn timer(&mut self, now: u64) {
        self.0.handle(now, Input::Timer);
    }

    pub(super) fn link_failure(&mut self, now: u64, neighbour: u32) {
        self.0.handle(now, Input::LinkFailure(Addr(neighbour)));
    }

    pub(super) fn link_rate(&mut self, now: u64, neighbour: u32, bits_per_second: f64) {
        self.0.handle(now, Input::LinkRate { neighbour: Addr(neighbour), bits_per_second });
    }

    pub(super) fn observes(&mut self) -> bool {
        self.0.ask(hmanet::Engine::observes).unwrap_or(false)
    }

    pub(super) fn observe(&mut self, now: u64, observation: &ffi::Observation) {
        let ffi::Observation { kind, neighbour, flag, count, signal, snr } = *observation;
        let observation = match kind {
            ffi::Observed::Frame => frame(neighbour, signal, snr, flag),
            ffi::Observed::Unicast => unicast(neighbour, flag, count),
            _ => Observation::Queue(count),
        };
        self.0.observe(now, observation);
    }

    pub(super) fn drops_copies(&mut self) -> bool {
        self.0.ask(hmanet::Engine::drops_copies).unwrap_or(false)
    }

    pub(super) fn admits(&mut self, now: u64, packet: &ffi::Packet) -> bool {
        self.0.admits(now, &packet.under(0))
    }

    pub(super) fn readings(&mut self, now: u64, readings: &ffi::Readings) {
        let ffi::Readings { energy, speed, x, y, z, velocity } = *readings;
        self.0.note_place(now, x, y);
        self.0.note_height(now, z);
        self.0.handle(now, Input::Readings(hmanet::Readings { energy, speed }));
        if self.0.ask(hmanet::Engine::wants_motion) == Some(true) {
            self.0.observe(now, Observation::Motion { position: [x, y, z], velocity });
        }
    }

    pub(super) fn configure(&mut self, now: u64, settings: &Settings) {
        self.0.handle(now, Input::Configure(&self.2.applied_to(&settings.0)));
    }

    pub(super) fn sighting(&mut self, now: u64, packet: &ffi::Packet) {
        let to = Ipv4Addr::from(packet.destination);
        if !to.is_broadcast() && !to.is_multicast() && packet.destination != self.1 {
            self.0.note_sighting(now, PacketId::of(&packet.under(0)));
        }
    }

    pub(super) fn poll(&mut self) -> ffi::Output {
        self.0.poll().map_or_else(|| ffi::Output::new(ffi::Action::None, None, ""), Into::into)
    }

    pub(super) fn deadline(&mut self, at: &mut u64) -> bool {
        self.0.deadline().map(|deadline| *at = deadline).is_some()
    }

    pub(super) fn describe(&mut self, now: u64) -> String {
        self.0.ask(|engine| engine.describe(Instant(now))).unwrap_or_default()
    }

    pub(super) fn failure(&self) -> &str {
        self.0.failure().unwrap_or_default()
    }
}
