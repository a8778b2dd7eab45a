//! The radio of a scenario, described once for both simulators. Levels are in dBm, and gains in dB.
//!
//! A [`Radio`] is what the user asked for. Its [`Budget`] in one simulator has the levels to give
//! that simulator, and says which links exist there. [`ns3`] and [`inet`] turn it into each
//! simulator's own settings.

mod budget;
mod fading;
pub mod inet;
pub mod ns3;
pub(crate) mod overrides;
mod standard;
mod timing;

use std::fmt;

pub use budget::{ANTENNA_HEIGHT, Budget, Link};
pub use fading::Delivery;
pub use standard::{Mode, Standard};
pub use timing::long_slot;

use crate::Refusal;
use crate::scenario::Simulator;

/// The radio that every node has.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Radio {
    /// The part of 802.11.
    pub standard: Standard,
    /// Of unicast data frames.
    pub rate: Rate,
    /// Of broadcasts, ACKs, RTSs and CTSs.
    pub basic_rate: Mode,
    /// Frames of more bytes than this follow an RTS. Without it, the simulator's default holds.
    pub rts_threshold: Option<u32>,
    /// Whether the MAC is EDCA. Without it, the simulator's default for the standard holds.
    pub qos: Option<bool>,
    /// How far the signal carries.
    pub strength: Strength,
    /// The receiver's noise figure, if the scenario names one.
    pub noise_figure: Option<f64>,
    /// How the mean signal falls with distance.
    pub loss: Loss,
    /// The shape m of Nakagami fading, which is Rayleigh's at 1.
    pub fading: Option<f64>,
    /// The standard deviation of log-normal shadowing.
    pub shadowing: Option<f64>,
}

/// How the rate of data frames is chosen.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Rate {
    /// It is always this.
    Fixed(Mode),
    /// By an algorithm of the simulator's.
    Controlled(RateControl),
}

/// The simulators' rate control algorithms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names are those of the literature")]
pub enum RateControl {
    /// Minstrel in ns-3, and AARF in INET.
    Auto,
    Arf,
    Aarf,
    Onoe,
    Minstrel,
    /// ns-3's choice by the SNR at the receiver.
    Ideal,
}

impl RateControl {
    /// Each, under the name that users write.
    pub const NAMES: [(&str, Self); 6] = [
        ("auto", Self::Auto),
        ("arf", Self::Arf),
        ("aarf", Self::Aarf),
        ("onoe", Self::Onoe),
        ("minstrel", Self::Minstrel),
        ("ideal", Self::Ideal),
    ];

    /// The one that runs in `simulator`.
    pub fn in_simulator(self, simulator: Simulator) -> Self {
        match (self, simulator) {
            (Self::Auto, Simulator::Ns3) => Self::Minstrel,
            (Self::Auto, Simulator::Omnet) => Self::Aarf,
            (named, _) => named,
        }
    }

    /// The name that users write.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

/// What sets the strength of the signal.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Strength {
    /// The loss is scaled so that the mean signal is just detected at so many metres.
    Range(f64),
    /// The loss is the model's own at the standard's frequency.
    Power {
        /// What is sent.
        transmit: f64,
        /// The weakest signal that is detected.
        sensitivity: f64,
    },
}

impl Strength {
    /// ns-3's default.
    pub const TRANSMIT: f64 = 16.0;
    /// ns-3's default, and what 802.11 asks for at the lowest OFDM rate.
    pub const SENSITIVITY: f64 = -82.0;
}

/// A path loss model.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Loss {
    /// That of free space up to 1 m, and then with this power of the distance.
    LogDistance(f64),
    /// Friis's equation.
    FreeSpace,
    /// Free space up to the crossover distance, and beyond it a reflection from flat ground.
    TwoRay,
    /// None up to the range, and no signal beyond.
    UnitDisk,
}

impl Radio {
    /// 802.11b that sends every frame at `rate`, without fading.
    pub fn plain(range: f64, rate: Mode, loss: Loss) -> Self {
        Self {
            standard: Standard::B,
            rate: Rate::Fixed(rate),
            basic_rate: rate,
            rts_threshold: None,
            qos: None,
            strength: Strength::Range(range),
            noise_figure: None,
            loss,
            fading: None,
            shadowing: None,
        }
    }

    /// The levels that it has in `simulator`.
    pub fn budget(&self, simulator: Simulator) -> Budget {
        Budget::new(self, simulator)
    }

    /// The slowest mode that a data frame may have.
    pub fn slowest_data_mode(&self) -> Mode {
        match self.rate {
            Rate::Fixed(mode) => mode,
            Rate::Controlled(_) => self.standard.modes()[0],
        }
    }

    /// The mode of an RTS in `simulator`. INET's DCF does not let it be chosen.
    pub fn rts_mode(&self, simulator: Simulator) -> Mode {
        match simulator {
            Simulator::Omnet if self.qos != Some(true) => self.standard.fastest_mandatory(),
            _ => self.basic_rate,
        }
    }

    /// What `simulator` does otherwise than the scenario says, where that is no reason to refuse.
    pub fn warning(&self, simulator: Simulator) -> Option<String> {
        let rts = self.rts_mode(simulator);
        (self.rts_threshold.is_some() && rts != self.basic_rate).then(|| {
            format!(
                "radio.rts_cts: without qos, INET sends an RTS at {} Mbit/s, not at basic_rate",
                rts.mbps
            )
        })
    }

    /// Refuses, by the name of its key, what `simulator` has no model for.
    pub fn check(&self, simulator: Simulator) -> Result<(), Refusal> {
        use RateControl::{Ideal, Minstrel};
        let control = match self.rate {
            Rate::Controlled(control) => Some(control.in_simulator(simulator)),
            Rate::Fixed(_) => None,
        };
        let is_n = self.standard == Standard::N;
        let (key, cause) = match (simulator, control) {
            (Simulator::Ns3, Some(control)) if is_n && ![Minstrel, Ideal].contains(&control) => {
                ("rate", format!("ns-3's {} has no 802.11n rates; use minstrel", control.name()))
            }
            (Simulator::Ns3, _) if is_n && self.qos == Some(false) => {
                ("qos", "ns-3's 802.11n always has QoS; leave qos out".into())
            }
            (Simulator::Omnet, Some(RateControl::Onoe)) => {
                ("rate", "INET's onoe crashes as it starts; use arf or aarf".into())
            }
            (Simulator::Omnet, Some(control @ (Minstrel | Ideal))) => {
                ("rate", format!("INET has no rate control {}; use arf or aarf", control.name()))
            }
            (Simulator::Omnet, Some(_)) if is_n => (
                "rate",
                "INET has no rate control for 802.11n with one antenna; name a rate".into(),
            ),
            (Simulator::Omnet, _)
                if self.qos == Some(true) && self.rate != Rate::Fixed(self.basic_rate) =>
            {
                let cause = "with qos, INET sends broadcasts at the data rate";
                ("qos", format!("{cause}; give rate and basic_rate the same number"))
            }
            _ => return Ok(()),
        };
        Err(Refusal(format!("radio.{key}: {cause}")))
    }
}

/// The standard, the rates and the channel, in words.
impl fmt::Display for Radio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.rate {
            Rate::Fixed(mode) => write!(f, "{} at {} Mbit/s", self.standard, mode.mbps)?,
            Rate::Controlled(by) => write!(f, "{} with rate control {}", self.standard, by.name())?,
        }
        if self.rate != Rate::Fixed(self.basic_rate) {
            write!(f, ", broadcasts and ACKs at {} Mbit/s", self.basic_rate.mbps)?;
        }
        self.rts_threshold.map_or(Ok(()), |bytes| write!(f, ", RTS/CTS above {bytes} B"))?;
        self.qos.filter(|&qos| qos).map_or(Ok(()), |_| write!(f, ", QoS"))?;
        if let Strength::Power { transmit, sensitivity } = self.strength {
            write!(f, ", {transmit:.1} dBm, sensitivity {sensitivity:.1} dBm")?;
        }
        match self.loss {
            Loss::LogDistance(exponent) => write!(f, "; log-distance loss, exponent {exponent}")?,
            Loss::FreeSpace => write!(f, "; free-space loss")?,
            Loss::TwoRay => write!(f, "; two-ray loss")?,
            Loss::UnitDisk => write!(f, "; unit disk")?,
        }
        self.fading.map_or(Ok(()), |m| write!(f, ", Nakagami fading with m = {m}"))?;
        self.shadowing.map_or(Ok(()), |sigma| write!(f, ", shadowing of {sigma} dB"))
    }
}
