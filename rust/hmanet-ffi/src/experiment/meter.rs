//! The meter, as the simulators' probes feed it.

use hmanet::{Discovery, DropReason, Role};
use hmanet_experiment::meter::{Cause, Metric, Table, Transmission};
use hmanet_experiment::study::Transport;

use super::ffi;
use crate::pulse::Pulse;

/// The measurements of a trial, or of a network that no scenario describes.
pub struct Meter {
    pub(super) inner: hmanet_experiment::Meter,
    pub(super) pulse: Pulse,
}

pub(super) fn open_meter(nodes: u32) -> Box<Meter> {
    Box::new(Meter::new(hmanet_experiment::Meter::open(nodes as usize), Pulse::default()))
}

impl Meter {
    pub(super) fn new(inner: hmanet_experiment::Meter, pulse: Pulse) -> Self {
        Self { inner, pulse }
    }

    pub(super) fn on_unsent(&mut self, flow: u32) {
        self.inner.on_unsent(flow as usize);
    }

    pub(super) fn on_arrival(&mut self, now: u64, message: u32) {
        self.inner.on_arrival(now, message);
    }

    pub(super) fn on_stream(&mut self, now: u64, flow: u32, bytes: u32) {
        self.inner.on_stream(now, flow as usize, bytes as usize);
    }

    pub(super) fn on_stream_reset(&mut self, flow: u32) {
        self.inner.on_stream_reset(flow as usize);
    }

    pub(super) fn on_drop(&mut self, message: u32, cause: ffi::Cause) {
        let cause = match cause {
            ffi::Cause::NoRoute => Cause::NoRoute,
            ffi::Cause::RoutingQueue => Cause::RoutingQueue,
            ffi::Cause::Loop => Cause::Loop,
            ffi::Cause::Link => Cause::Link,
            ffi::Cause::MacQueue => Cause::MacQueue,
            ffi::Cause::Arp => Cause::Arp,
            _ => Cause::NodeDown,
        };
        self.inner.on_drop(message, cause);
    }

    pub(super) fn on_engine_drop(&mut self, message: u32, reason: &str) {
        let reason = DropReason::ALL.iter().find(|known| known.name() == reason);
        if let Some(cause) = reason.copied().and_then(Cause::of_engine) {
            self.inner.on_drop(message, cause);
        }
    }

    pub(super) fn on_transmission(&mut self, now: u64, packet: &ffi::Transmission) {
        let ffi::Transmission { size, routing_header, tcp, continues, between_networks, .. } =
            *packet;
        let (node, message) = (packet.node as usize, packet.message.try_into().ok());
        let message_type = packet.message_type.try_into().ok();
        self.inner.on_handover(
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

    pub(super) fn on_air(&mut self, node: u32, key: u64) {
        self.inner.on_air(node as usize, key);
    }

    pub(super) fn on_sending(&mut self, node: u32, start: u64, duration: u64) {
        self.pulse.beat(start);
        self.inner.on_sending(node as usize, start, duration);
    }

    pub(super) fn on_busy(&mut self, node: u32, start: u64, duration: u64) {
        self.inner.on_busy(node as usize, start, duration);
    }

    pub(super) fn on_unicast(&mut self, now: u64, node: u32, is_retry: bool) {
        self.inner.on_unicast(now, node as usize, is_retry);
    }

    pub(super) fn on_death(&mut self, now: u64, node: u32, left: f64) {
        self.inner.on_death(now, node as usize, left);
    }

    pub(super) fn on_batteries(&mut self, left: &[f64]) {
        self.inner.on_batteries(left);
    }

    pub(super) fn on_role(&mut self, now: u64, node: u32, role: &str, head: i64) {
        if let Some(&role) = Role::ALL.iter().find(|known| known.name() == role) {
            self.inner.on_role(now, node as usize, role, head.try_into().ok());
        }
    }

    pub(super) fn on_discovery(&mut self, now: u64, stage: &str, elapsed: u64) {
        if let Some(&stage) = Discovery::ALL.iter().find(|known| known.name() == stage) {
            self.inner.on_discovery(now, stage);
            if ![Discovery::Started, Discovery::Failed].contains(&stage) {
                self.inner.on_route_found(now, elapsed);
            }
        }
    }

    pub(super) fn on_request(&mut self, now: u64, source: u32, destination: u32, hop_limit: u8) {
        self.inner.on_request(now, source as usize, destination as usize, hop_limit);
    }

    pub(super) fn on_reply(&mut self, now: u64, source: u32, destination: u32) {
        self.inner.on_reply(now, source as usize, destination as usize);
    }

    pub(super) fn on_control(&mut self, node: u32, kind: &str, bytes: u32) {
        self.inner.on_named(node as usize, kind, bytes);
    }

    pub(super) fn on_liveness(&mut self, now: u64, node: u32, up: bool) {
        self.inner.on_liveness(now, node as usize, up);
    }

    pub(super) fn figures(&self) -> Vec<ffi::Figure> {
        let figure = |(metric, value): (&Metric, Option<f64>)| ffi::Figure {
            name: metric.name.into(),
            value: value.unwrap_or(f64::NAN),
        };
        self.inner.results().into_iter().map(figure).collect()
    }

    pub(super) fn tables(&self, with_packets: bool) -> Vec<ffi::Table> {
        let all = Table::USUAL.into_iter().chain(with_packets.then_some(Table::Packets));
        all.map(|it| ffi::Table { file: it.file().into(), text: self.inner.table(it) }).collect()
    }
}

/// What a network without a scenario must say of itself.
impl Meter {
    pub(super) fn set_times(&mut self, start: u64, stop: u64, end: u64) {
        self.inner.set_times(start..stop, end);
    }

    pub(super) fn without_links(&mut self) {
        self.inner.without_links();
    }

    pub(super) fn set_idle_power(&mut self, node: u32, watts: f64) {
        self.inner.set_idle_power(node as usize, watts);
    }

    pub(super) fn set_wired(&mut self, node: u32) {
        self.inner.set_wired(node as usize);
    }

    pub(super) fn add_flow(&mut self, from: u32, to: u32, tcp: bool) -> u32 {
        let transport = if tcp { Transport::Tcp } else { Transport::Udp };
        self.inner.add_flow(from as usize, to as usize, transport) as u32
    }

    pub(super) fn on_datagram(&mut self, now: u64, flow: u32, size: u32, shortest: i32) -> u32 {
        self.inner.on_datagram(now, flow as usize, size, shortest.try_into().ok())
    }

    pub(super) fn on_segment(
        &mut self,
        now: u64,
        flow: u32,
        number: u32,
        size: u32,
        shortest: i32,
    ) {
        self.inner.on_segment(now, flow as usize, (number, size), shortest.try_into().ok());
    }

    pub(super) fn on_segment_arrival(&mut self, now: u64, flow: u32, number: u32, size: u32) {
        self.inner.on_segment_arrival(now, flow as usize, (number, size));
    }
}
