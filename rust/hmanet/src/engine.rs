//! One node's engine: a protocol, and the rules that hold for every protocol.

use crate::parts::resends::Resends;
use crate::{
    Addr, Context, Custody, DropReason, Flow, Input, Instant, Output, Packet, Protocol, Report,
    Settings, Structure,
};

/// The routing engine of one node. See the [crate] documentation for the run loop.
pub struct Engine {
    settings: Settings,
    cx: Context,
    running: Option<Box<dyn Protocol>>,
    resends: Resends,
    malformed: u64,
}

impl Engine {
    /// A stopped engine. The same settings, seed and inputs always give the same outputs.
    pub fn new(settings: Settings, seed: u64) -> Self {
        let resends = Resends::new(&settings);
        Self { settings, cx: Context::new(seed), running: None, resends, malformed: 0 }
    }

    /// Handles one event. A time earlier than the last one counts as the last one.
    pub fn handle(&mut self, now: Instant, input: Input<'_>) {
        self.cx.now = self.cx.now.max(now);
        match (input, &mut self.running) {
            (Input::Start(address), _) => {
                self.stop();
                self.cx.me = address;
                self.resends = Resends::new(&self.settings);
                self.running = Some((self.settings.protocol().start)(&self.settings, &mut self.cx));
            }
            (Input::Stop, _) => self.stop(),
            (Input::Readings(readings), _) => self.cx.readings = readings,
            (Input::Prefix(bits), _) => self.cx.prefix = bits,
            (Input::LocalRoutes(routes), Some(protocol)) => {
                protocol.on_local_routes(&mut self.cx, routes)
            }
            (Input::Configure(settings), running) => {
                let old = std::mem::replace(&mut self.settings, settings.clone());
                match running {
                    Some(_) if old.needs_restart_for(settings) => {
                        self.handle(now, Input::Start(self.cx.me))
                    }
                    Some(protocol) => protocol.on_settings(&mut self.cx, settings),
                    None => {}
                }
            }
            (Input::Data { packet, header }, _) => self.decide(packet, header),
            (Input::Returned { packet, header }, _) => {
                if self.resends.admits(self.cx.now, &packet) {
                    // A source has no route but its own to follow.
                    let header = if packet.local { &[] } else { header };
                    self.decide(packet, header);
                } else {
                    self.cx.drop(packet, DropReason::RouteBroken);
                }
            }
            (Input::Control { from, bytes }, Some(protocol)) if from != self.cx.me => {
                if let Err(error) = protocol.on_control(&mut self.cx, from, bytes) {
                    log::warn!("{}: a message from {from} {error}", self.cx.me);
                    self.malformed += 1;
                    self.cx.report(Report::Malformed(from));
                }
            }
            (Input::Timer, Some(protocol)) => {
                self.cx.release_delayed();
                if protocol.deadline().is_some_and(|at| at <= self.cx.now) {
                    protocol.on_timer(&mut self.cx);
                }
            }
            (Input::LinkFailure(neighbour), Some(protocol)) => {
                log::debug!("{}: the link to {neighbour} failed", self.cx.me);
                protocol.on_link_failure(&mut self.cx, neighbour);
            }
            (Input::LinkRate { neighbour, bits_per_second }, Some(protocol)) => {
                protocol.on_link_rate(neighbour, bits_per_second);
            }
            (
                Input::Control { .. }
                | Input::Timer
                | Input::LocalRoutes(_)
                | Input::LinkFailure(_)
                | Input::LinkRate { .. },
                _,
            ) => {}
        }
    }

    /// Who decides on a packet of `flow` that has no routing header. Only ATR leaves any to others.
    pub fn custody(&mut self, now: Instant, flow: Flow) -> Custody {
        self.cx.now = self.cx.now.max(now);
        self.running.as_ref().map_or(Custody::Local, |protocol| protocol.custody(&self.cx, flow))
    }

    /// An input: a neighbour's message for the simulator's own protocol, which runs beside ATR.
    /// Returns whether that protocol may have it.
    pub fn overhear(&mut self, now: Instant, from: Addr, bytes: &[u8]) -> bool {
        self.cx.now = self.cx.now.max(now);
        self.running
            .as_mut()
            .is_some_and(|protocol| protocol.on_local_control(&mut self.cx, from, bytes))
    }

    /// Whether the host should give back the packets on which the MAC gives up.
    pub fn resends(&self) -> bool {
        self.running.is_some() && self.resends.is_on()
    }

    /// Takes the next thing for the host to do.
    pub fn poll(&mut self) -> Option<Output> {
        self.cx.next_output()
    }

    /// What [`Engine::poll`] has yet to give, in order.
    pub fn pending(&self) -> impl ExactSizeIterator<Item = &Output> {
        self.cx.pending()
    }

    /// When the engine next needs [`Input::Timer`]. It may change with every input.
    pub fn deadline(&self) -> Option<Instant> {
        let timers = [self.running.as_ref()?.deadline(), self.cx.next_delayed()];
        timers.into_iter().flatten().min().map(|at| at.max(self.cx.now))
    }

    /// The node's tables, as lines of text.
    pub fn describe(&self, now: Instant) -> String {
        let Some(protocol) = &self.running else {
            return "Stopped\n".into();
        };
        let mut text = String::new();
        protocol.describe(now, &mut text).expect("writing to a string cannot fail");
        if self.malformed > 0 {
            text += &format!("Malformed messages: {}\n", self.malformed);
        }
        text
    }

    /// The node's part of the hierarchy.
    pub fn structure(&self, now: Instant) -> Structure {
        self.running.as_ref().map(|protocol| protocol.structure(now)).unwrap_or_default()
    }

    fn decide(&mut self, packet: Packet, header: &[u8]) {
        match &mut self.running {
            None => self.cx.drop(packet, DropReason::Stopped),
            Some(_) if packet.flow.destination == self.cx.me => self.cx.deliver(packet),
            Some(_) if !packet.local && packet.ttl <= 1 => {
                self.cx.drop(packet, DropReason::TtlExpired);
            }
            Some(protocol) => protocol.on_data(&mut self.cx, packet, header),
        }
    }

    fn stop(&mut self) {
        if let Some(mut protocol) = self.running.take() {
            protocol.on_stop(&mut self.cx);
            self.cx.cancel_delayed();
        }
    }
}
