//! What feeds the estimates: the host's observations, the section in hellos, and probes.
//!
//! Hellos go at a low bit rate, and may reach much farther than data does. So a node now and then
//! sends a unicast probe to a neighbour whose signal is weaker than any that has carried a unicast.

use super::wire::{SECTION, Said};
use super::{Link, Links};
use crate::parts::neighbours::MAX_NEIGHBOURS;
use crate::parts::pace::Pace;
use crate::wire::Malformed;
use crate::{Addr, Instant, Observation};

/// The most nodes whose links are estimated. Those that are not admitted need room too.
const MAX_LINKS: usize = 2 * MAX_NEIGHBOURS;
/// The signal levels are advertised once in this many hellos, and in the first few after a change.
const LEVELS_EVERY: u8 = 16;
const LEVELS_AGAIN: u8 = 2;
/// The most hellos between probes, as a power of two.
const MAX_DOUBLINGS: u8 = 7;

#[derive(Debug, Default)]
pub struct Probing {
    /// The probes in a row that have had no ACK, and the hellos until the next.
    failures: u8,
    wait: u8,
    last: Option<Addr>,
}

impl Links {
    fn link(&mut self, now: Instant, node: Addr) -> Option<&mut Link> {
        if !self.table.contains_key(&node) && self.measures && self.table.len() < MAX_LINKS {
            let mut link =
                Link { own_cost: 1.0, cost: 1.0, admitted: !self.are_fading(), ..Link::default() };
            link.estimate.begin(now, self.interval);
            self.table.insert(node, link);
        }
        self.table.get_mut(&node)
    }

    pub(crate) fn observe(&mut self, now: Instant, observation: Observation) {
        match observation {
            Observation::Frame { from, signal, snr, unicast } => {
                let signal = signal.or(snr.map(|snr| snr - 100.0)).filter(|it| it.abs() < 1e3);
                self.on_frame(now, from, signal.map(|it| it as f32), unicast);
            }
            Observation::Unicast { to, acked, retries } => self.on_unicast(now, to, acked, retries),
            Observation::Queue(frames) => self.load.on_queue(now, frames),
            Observation::Motion { .. } => {}
        }
    }

    fn on_frame(&mut self, now: Instant, from: Addr, signal: Option<f32>, unicast: bool) {
        let is_new = !self.table.contains_key(&from);
        self.link(now, from);
        let Some(link) = self.table.get_mut(&from) else { return };
        link.broken = false;
        if let Some(signal) = signal {
            link.estimate.on_signal(now, signal, &mut self.radio);
            if unicast {
                self.radio.on_carried(signal);
            }
        }
        if is_new && self.are_fading() {
            self.judge(now, from);
        }
    }

    fn on_unicast(&mut self, now: Instant, to: Addr, acked: bool, retries: u8) {
        let (acks, attempts) = (f32::from(u8::from(acked)), f32::from(retries) + 1.0);
        let link = self.table.get(&to);
        // Only an acknowledged frame is evidence of collisions: otherwise the receiver may be gone.
        if acked && link.is_none_or(|link| link.estimate.is_strong(self.around(now))) {
            self.load.on_frames(attempts - acks, acks);
        }
        if self.probing.last.take_if(|&mut last| last == to).is_some() && acked {
            self.probing = Probing::default();
        }
        let Some(link) = self.table.get_mut(&to) else { return };
        link.estimate.on_unicast(now, acks, attempts);
        if acked {
            (link.give_ups, link.broken) = (0, false);
        }
        match link.estimate.level(&self.radio) {
            Some(level) if !acked => self.radio.on_refused(level),
            Some(level) if self.radio.fading().is_none() => self.radio.on_carried(level),
            _ => {}
        }
        self.appraise(now, to);
    }

    /// Takes in the section of a message from `from`, if it has one. Returns the rest.
    pub(crate) fn take_section<'a>(
        &mut self,
        now: Instant,
        from: Addr,
        bytes: &'a [u8],
    ) -> Result<&'a [u8], Malformed> {
        self.announced = (from, Pace::default());
        self.lost.take_if(|lost| *lost == from);
        let Some((&SECTION, rest)) = bytes.split_first().filter(|_| self.takes_part) else {
            return Ok(bytes);
        };
        let (Said { sequence, mut costs, levels, pace, aloof }, rest) = Said::read(rest, from)?;
        // A node that does not measure links needs the pace too.
        self.announced = (from, pace);
        self.link(now, from);
        let Some(mut link) = self.table.remove(&from) else { return Ok(rest) };
        levels.into_iter().for_each(|levels| self.radio.on_levels(levels));
        let was_strong = link.estimate.is_strong(self.around(now));
        match link.estimate.on_hello(self.around(now), sequence) {
            Some(missed) if was_strong && missed < 4.0 => self.load.on_frames(missed, 1.0),
            Some(_) => {}
            None => link.admitted = false,
        }
        costs.truncate(MAX_NEIGHBOURS);
        costs.sort_unstable_by_key(|&(node, _)| node);
        (link.theirs, link.aloof, link.give_ups, link.broken) = (costs, aloof, 0, false);
        self.table.insert(from, link);
        Ok(rest)
    }

    /// The hello that has just come from `from` lists these two-way neighbours, and keeps this `pace`.
    pub(crate) fn on_listed(
        &mut self,
        now: Instant,
        from: Addr,
        pace: Pace,
        two_way: impl Iterator<Item = Addr>,
    ) {
        let Some(link) = self.table.get_mut(&from) else { return };
        let listed = two_way.take(MAX_NEIGHBOURS);
        let mut theirs: Vec<_> =
            listed.map(|node| (node, link.cost_to(node).unwrap_or(1.0))).collect();
        theirs.sort_unstable_by_key(|&(node, _)| node);
        theirs.shrink_to_fit();
        link.theirs = theirs;
        link.estimate.on_listed(now, pace.stretch(self.interval));
        self.judge(now, from);
    }

    /// The section for the hello that is due, which is empty if there is nothing to say.
    pub(crate) fn section(&mut self, pace: Pace) -> Vec<u8> {
        if !self.measures && pace == Pace::default() {
            return Vec::new();
        }
        self.sequence = self.sequence.wrapping_add(1);
        let levels = self.radio.levels();
        let floors = levels.map(|it| (it.heard, it.carried));
        let since =
            if self.told.0 == floors { self.told.1.wrapping_add(1) % LEVELS_EVERY } else { 0 };
        self.told = (floors, since);
        let admitted = self.table.iter().filter(|(_, link)| link.admitted && !link.broken);
        let said = Said {
            sequence: self.sequence,
            costs: admitted.map(|(&node, link)| (node, link.own_cost)).collect(),
            levels: levels.filter(|_| since < LEVELS_AGAIN),
            pace,
            aloof: self.aloof,
        };
        said.to_bytes(self.me)
    }

    /// The neighbour to probe after this hello. The weakest link comes first, since it usually answers,
    /// which proves all stronger ones too. After a failure the strongest unproven link comes first.
    pub(crate) fn next_probe(&mut self, now: Instant) -> Option<Addr> {
        if self.probing.wait > 0 {
            self.probing.wait -= 1;
            return None;
        }
        let heard =
            self.table.iter().filter(|(_, link)| link.estimate.periods_since_hello(now) < 1.2);
        let levels =
            heard.filter_map(|(&node, link)| Some((node, link.estimate.level(&self.radio)?)));
        let doubtful = levels.filter(|&(_, level)| self.radio.is_unproven(level));
        let sign =
            if self.radio.data_floor().is_some() || self.probing.failures > 0 { -1.0 } else { 1.0 };
        let (node, _) = doubtful.min_by(|a, b| (sign * a.1).total_cmp(&(sign * b.1)))?;
        let failures = self.probing.failures;
        self.probing = Probing {
            failures: (failures + 1).min(MAX_DOUBLINGS),
            wait: (1 << failures) - 1,
            last: Some(node),
        };
        Some(node)
    }
}
