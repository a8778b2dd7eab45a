//! One node's engine: a protocol, and the rules that hold for every protocol.

mod data;

use crate::parts::budget::Budget;
use crate::parts::copies::{Copies, DROP_COPIES};
use crate::parts::detours::{DETOURS, Detours};
use crate::parts::links::Links;
use crate::parts::prefixes::{Offer, Prefixes, Reach};
use crate::parts::rescue::Rescue;
use crate::parts::resends::Resends;
use crate::parts::rules::CustomRule;
use crate::parts::shared;
use crate::parts::view::Lookout;
use crate::wire::{Malformed, Wire};
use crate::{
    Addr, Context, Custody, Flow, Input, Instant, LocalProtocol, Observation, Output, Packet,
    Protocol, Report, Settings, Structure,
};

/// The routing engine of one node. See the [crate] documentation for the run loop.
pub struct Engine {
    settings: Settings,
    cx: Context,
    running: Option<Box<dyn Protocol>>,
    resends: Resends,
    copies: Option<Copies>,
    prefixes: Prefixes,
    malformed: u64,
}

impl Engine {
    /// A stopped engine. The same settings, seed and inputs always give the same outputs.
    pub fn new(settings: Settings, seed: u64) -> Self {
        let resends = Resends::new(&settings);
        Self {
            prefixes: Prefixes::new(&settings, Offer::default()),
            settings,
            cx: Context::new(seed),
            running: None,
            resends,
            copies: None,
            malformed: 0,
        }
    }

    /// Handles one event. A time earlier than the last one counts as the last one.
    pub fn handle(&mut self, now: Instant, input: Input<'_>) {
        self.cx.now = self.cx.now.max(now);
        if matches!(input, Input::Timer | Input::Control { .. } | Input::Data { .. }) {
            self.review_links();
        }
        match (input, &mut self.running) {
            (Input::Start(address), _) => {
                self.stop();
                self.cx.me = address;
                self.cx.uses_envelopes = self.settings.protocol().joins_networks();
                self.prefixes = Prefixes::new(&self.settings, self.prefixes.offer.clone());
                self.resends = Resends::new(&self.settings);
                self.cx.links = Links::new(&self.settings, address);
                self.cx.budget = Budget::new(&self.settings);
                self.cx.detours = Detours::new(self.settings.is_on(&DETOURS));
                self.cx.rescue = Rescue::new(&self.settings, &mut self.cx);
                self.cx.lookout =
                    self.settings.needs_view().then(|| Lookout::new(self.cx.now).into());
                self.copies = self.settings.is_on(&DROP_COPIES).then(Copies::default);
                self.running = Some((self.settings.protocol().start)(&self.settings, &mut self.cx));
                self.prefixes.revise(&mut self.cx);
            }
            (Input::Stop, _) => self.stop(),
            (Input::Readings(readings), _) => {
                let speed = std::mem::replace(&mut self.cx.readings, readings).speed;
                self.cx.lookout.iter_mut().for_each(|it| it.on_speed(self.cx.now, speed));
            }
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
            (Input::Data { packet, header }, _) => self.on_data(packet, header),
            (Input::Returned { packet, header }, _) => self.on_return(packet, header),
            (Input::Control { from, bytes }, Some(_)) if from != self.cx.me => {
                if let Err(error) = self.on_control(from, bytes) {
                    log::warn!("{}: a message from {from} {error}", self.cx.me);
                    self.malformed += 1;
                    self.cx.report(Report::Malformed(from));
                }
            }
            (Input::Timer, Some(protocol)) => {
                self.cx.release_delayed();
                Rescue::with(&mut self.cx, Rescue::on_timer);
                self.prefixes.on_timer(&mut self.cx);
                if protocol.deadline().is_some_and(|at| at <= self.cx.now) {
                    protocol.on_timer(&mut self.cx);
                }
            }
            (Input::LinkFailure(neighbour), Some(protocol)) => {
                protocol.on_give_up(&mut self.cx, neighbour);
                if self.cx.links.on_give_up(self.cx.now, neighbour) {
                    log::debug!("{}: the link to {neighbour} failed", self.cx.me);
                    protocol.on_link_failure(&mut self.cx, neighbour);
                } else {
                    self.cx.resend_control(neighbour);
                }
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

    /// An input: from now on the node announces `offer`, also after a restart. Of each kind, the
    /// first [`MAX_PREFIXES`](crate::parts::prefixes::MAX_PREFIXES) count.
    pub fn announce(&mut self, now: Instant, offer: Offer) {
        self.cx.now = self.cx.now.max(now);
        self.prefixes.offer = offer;
        if self.running.is_some() {
            self.prefixes.revise(&mut self.cx);
        }
    }

    /// What it was last told to announce.
    pub fn offer(&self) -> &Offer {
        &self.prefixes.offer
    }

    /// What has been announced for `destination`, by this node or another.
    pub fn reach(&self, now: Instant, destination: Addr) -> Option<Reach> {
        self.running.as_ref()?;
        self.prefixes.find(&self.cx, self.cx.now.max(now), destination)
    }

    /// An input that has no output, so that a host may give it in the middle of the MAC's work.
    pub fn observe(&mut self, now: Instant, observation: Observation) {
        self.cx.now = self.cx.now.max(now);
        if let Some(protocol) = &mut self.running {
            self.cx.links.observe(self.cx.now, observation);
            self.cx.lookout.iter_mut().for_each(|it| it.observe(self.cx.now, observation));
            if let Observation::Unicast { to, acked: true, .. } = observation {
                self.cx.unacked.on_ack(self.cx.now, to);
            }
            protocol.on_observation(self.cx.now, observation);
        }
    }

    /// Whether observations are of any use to it. If not, a host may spare itself the work.
    pub fn observes(&self) -> bool {
        let observes = match &self.settings.local {
            _ if Links::are_observed_under(&self.settings) => true,
            _ if !self.settings.protocol().joins_networks() => false,
            Some(LocalProtocol::Embedded(own)) => Links::are_observed_under(own),
            Some(_) => false,
            None => Links::are_observed_under(&self.settings.default_local()),
        };
        (observes && self.running.is_some()) || self.wants_motion()
    }

    /// Whether [`Observation::Motion`] is of any use to it.
    pub fn wants_motion(&self) -> bool {
        self.cx.lookout.is_some() && self.running.is_some()
    }

    /// From the next start on, `rule` elects heads where the settings
    /// [choose a custom one](Settings::choose_custom_rule). It is asked before each hello.
    pub fn set_rule(&mut self, rule: CustomRule) {
        self.cx.rule = Some(rule);
    }

    /// An input: `packet` has reached this node, its destination, and the host delivers it without
    /// asking for a decision. Returns whether the host may deliver it, which is false for a duplicate.
    pub fn admits(&mut self, now: Instant, packet: &Packet) -> bool {
        self.cx.now = self.cx.now.max(now);
        self.copies.as_mut().is_none_or(|copies| !copies.was_delivered(self.cx.now, packet))
    }

    /// Whether [`Engine::admits`] ever refuses.
    pub fn drops_copies(&self) -> bool {
        self.copies.is_some()
    }

    /// Who decides on a packet of `flow` that has no routing header. Only ATR leaves any to others.
    pub fn custody(&mut self, now: Instant, flow: Flow) -> Custody {
        self.cx.now = self.cx.now.max(now);
        self.running.as_ref().map_or(Custody::Local, |protocol| protocol.custody(&self.cx, flow))
    }

    /// Whether the engine takes over a packet of `flow` for which the simulator's own protocol has no
    /// route. `would_hold` says whether that protocol would queue the packet, rather than drop it.
    pub fn takes_over(&self, flow: Flow, would_hold: bool) -> bool {
        self.running.as_ref().is_some_and(|it| it.takes_over(&self.cx, flow, would_hold))
    }

    /// An input: a neighbour's message for the simulator's own protocol, which runs beside ATR.
    /// Returns whether that protocol may receive it.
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
        let rescue = self.cx.rescue.as_ref().and_then(|rescue| rescue.deadline());
        let timers = [
            self.running.as_ref()?.deadline(),
            self.cx.next_delayed(),
            rescue,
            self.prefixes.deadline(),
        ];
        timers.into_iter().flatten().min().map(|at| at.max(self.cx.now))
    }

    /// The node's tables, as lines of text.
    pub fn describe(&self, now: Instant) -> String {
        let Some(protocol) = &self.running else {
            return "Stopped\n".into();
        };
        let mut text = String::new();
        protocol.describe(now, &mut text).expect("writing to a string cannot fail");
        self.cx.links.describe(&mut text).expect("writing to a string cannot fail");
        self.prefixes.describe(now, &mut text).expect("writing to a string cannot fail");
        if self.cx.budget.refused > 0 {
            text += &format!("Messages over the budget: {}\n", self.cx.budget.refused);
        }
        if self.malformed > 0 {
            text += &format!("Malformed messages: {}\n", self.malformed);
        }
        text
    }

    /// The node's part of the hierarchy.
    pub fn structure(&self, now: Instant) -> Structure {
        self.running.as_ref().map(|protocol| protocol.structure(now)).unwrap_or_default()
    }

    fn on_control(&mut self, from: Addr, bytes: &[u8]) -> Result<(), Malformed> {
        let opened = shared::out_of_envelope(bytes).filter(|_| self.cx.uses_envelopes);
        let is_embeddeds = self.cx.uses_envelopes && opened.is_none();
        let bytes = match is_embeddeds {
            // The embedded protocol's message has no section for ATR, but shows that
            // its sender is in range.
            true => self.cx.links.take_section(self.cx.now, from, &[]).map(|_| bytes)?,
            false => self.cx.links.take_section(self.cx.now, from, opened.unwrap_or(bytes))?,
        };
        self.prefixes.note(&self.cx, from);
        if let Some(all) = shared::announcements(bytes, from) {
            self.prefixes.on_message(&mut self.cx, from, all);
            return Ok(());
        }
        let is_shared =
            bytes.first().is_some_and(|first| (shared::FIRST_TYPE..128).contains(first));
        match &mut self.running {
            Some(protocol) if is_shared && !is_embeddeds && self.cx.links.takes_part() => {
                let message = shared::Message::from_bytes(bytes, from)?;
                let found =
                    Rescue::with(&mut self.cx, |rescue, cx| rescue.on_message(cx, from, message));
                if found == Some(true) {
                    protocol.on_timer(&mut self.cx);
                }
                Ok(())
            }
            Some(protocol) => protocol.on_control(&mut self.cx, from, bytes),
            None => Ok(()),
        }
    }

    fn review_links(&mut self) {
        let Some(protocol) = &mut self.running else { return };
        for neighbour in self.cx.links.review(self.cx.now, self.cx.readings.speed) {
            log::debug!("{}: the link to {neighbour} costs too much", self.cx.me);
            protocol.on_link_failure(&mut self.cx, neighbour);
        }
    }

    fn stop(&mut self) {
        if let Some(mut protocol) = self.running.take() {
            protocol.on_stop(&mut self.cx);
            self.cx.cancel_delayed();
            self.copies = None;
        }
    }
}
