//! Links that lose frames, each way by itself.

use std::collections::BTreeMap;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

use crate::Node;

/// The losses and signals of a network's links. With one, unicasts have retries and ACKs, and engines
/// are told what a real radio would tell them. Frames still never collide.
pub struct Radio {
    /// Whether signals have Rayleigh fading.
    pub fades: bool,
    /// The weakest signal in dBm that carries a unicast. A broadcast or an ACK needs [`Radio::FLOOR`].
    pub data_floor: f64,
    losses: BTreeMap<(Node, Node), f64>,
    ack_losses: BTreeMap<(Node, Node), f64>,
    signals: BTreeMap<(Node, Node), f64>,
    random: Pcg32,
}

/// What a frame is, for the signal that it needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Broadcast,
    Unicast,
    Ack,
}

impl Radio {
    /// The weakest signal in dBm that is heard.
    pub const FLOOR: f64 = -82.0;

    /// Links that lose nothing and give no signal.
    pub fn new(seed: u64) -> Self {
        Self {
            fades: false,
            data_floor: Self::FLOOR,
            losses: BTreeMap::new(),
            ack_losses: BTreeMap::new(),
            signals: BTreeMap::new(),
            random: Pcg32::seed_from_u64(seed),
        }
    }

    /// Has the link lose a frame in this direction with this `chance`.
    pub fn set_loss(&mut self, from: Node, to: Node, chance: f64) {
        self.losses.insert((from, to), chance);
    }

    /// The same, on top of that, for ACKs alone.
    pub fn set_ack_loss(&mut self, from: Node, to: Node, chance: f64) {
        self.ack_losses.insert((from, to), chance);
    }

    /// Gives the link a mean signal in dBm, both ways.
    pub fn set_signal(&mut self, a: Node, b: Node, signal: f64) {
        self.signals.extend([((a, b), signal), ((b, a), signal)]);
    }

    /// If a frame arrives, its signal, where the link has one.
    pub(crate) fn carry(&mut self, from: Node, to: Node, kind: Kind) -> Option<Option<f64>> {
        let ack_loss = self.ack_losses.get(&(from, to)).filter(|_| kind == Kind::Ack);
        let mut chances = self.losses.get(&(from, to)).into_iter().chain(ack_loss);
        let is_lost = chances.any(|&chance| self.random.random_bool(chance));
        let gain =
            if self.fades { 10.0 * (-self.random.random::<f64>().ln()).log10() } else { 0.0 };
        let signal = self.signals.get(&(from, to)).map(|mean| mean + gain);
        let floor = if kind == Kind::Unicast { self.data_floor } else { Self::FLOOR };
        (!is_lost && signal.is_none_or(|signal| signal >= floor)).then_some(signal)
    }
}
