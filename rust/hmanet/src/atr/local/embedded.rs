//! One of hmanet's protocols as the local one. It runs as it does alone, and sees a packet between
//! networks as one between the two ends of its leg through this network.

use std::collections::BTreeMap;

use crate::wire::{Wire, checksum};
use crate::{
    Addr, Context, DropReason, Engine, Flow, Handle, Input, Instant, Observation, Output, Packet,
    Report, Settings,
};

/// What the protocol has decided that concerns ATR.
pub enum Outcome {
    Forward {
        packet: Packet,
        next_hop: Addr,
        /// The ends of its leg, unless it never leaves this network.
        ends: Option<Flow>,
        header: Vec<u8>,
    },
    /// It has dropped a packet from another network for this destination.
    NoRoute(Addr),
}

pub struct Embedded {
    engine: Box<Engine>,
    lent: BTreeMap<Handle, (Packet, Option<Flow>)>,
}

impl Embedded {
    pub fn new(cx: &mut Context, settings: &Settings) -> Self {
        let mut engine = Box::new(Engine::new(settings.clone(), cx.seed()));
        cx.rule.clone().into_iter().for_each(|rule| engine.set_rule(rule));
        let mut embedded = Self { engine, lent: BTreeMap::new() };
        embedded.give(cx, Input::Start(cx.me));
        embedded
    }

    fn give(&mut self, cx: &Context, input: Input<'_>) {
        self.engine.handle(cx.now, Input::Readings(cx.readings));
        self.engine.handle(cx.now, input);
    }

    pub fn on_control(&mut self, cx: &Context, from: Addr, bytes: &[u8]) {
        self.give(cx, Input::Control { from, bytes });
    }

    pub fn on_data(&mut self, cx: &Context, packet: Packet, ends: Option<Flow>, header: &[u8]) {
        let mut seen = Packet { ..packet };
        if let Some(ends) = ends {
            // Flows that share a leg number their packets alike, which would look like a loop.
            seen.identification ^= checksum(&packet.flow.to_bytes(Addr(0))) as u16;
            (seen.flow, seen.local) = (ends, ends.source == cx.me && header.is_empty());
        }
        self.lent.insert(packet.handle, (packet, ends));
        self.give(cx, Input::Data { packet: seen, header });
    }

    pub fn on_timer(&mut self, cx: &Context) {
        self.give(cx, Input::Timer);
    }

    pub fn on_link_failure(&mut self, cx: &Context, neighbour: Addr) {
        self.give(cx, Input::LinkFailure(neighbour));
    }

    pub fn on_link_rate(&mut self, neighbour: Addr, bits_per_second: f64) {
        self.engine.handle(Instant::ZERO, Input::LinkRate { neighbour, bits_per_second });
    }

    pub fn observe(&mut self, now: Instant, observation: Observation) {
        self.engine.observe(now, observation);
    }

    pub fn on_settings(&mut self, cx: &Context, settings: &Settings) {
        self.give(cx, Input::Configure(settings));
    }

    pub fn on_stop(&mut self, cx: &Context) {
        self.give(cx, Input::Stop);
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.engine.deadline()
    }

    pub fn describe(&self, now: Instant) -> String {
        self.engine.describe(now)
    }

    /// Passes the protocol's outputs on to the host, up to the next that concerns ATR.
    pub fn poll(&mut self, cx: &mut Context) -> Option<Outcome> {
        loop {
            match self.engine.poll()? {
                Output::Forward { handle, next_hop, header } => {
                    let (packet, ends) = self.lent.remove(&handle)?;
                    return Some(Outcome::Forward { packet, next_hop, ends, header });
                }
                // A node has one role in the traces, which is its role in ATR.
                Output::Report(Report::Role { .. }) => {}
                output @ Output::Drop(handle, reason) => {
                    cx.emit(output);
                    if let (Some((packet, Some(_))), DropReason::NoRoute) =
                        (self.lent.remove(&handle), reason)
                    {
                        return Some(Outcome::NoRoute(packet.flow.destination));
                    }
                }
                output => cx.emit(output),
            }
        }
    }
}
