//! The parts of 802.11, their rates, and the SNR that each rate needs.

use std::fmt;

use crate::scenario::Simulator;

/// A part of 802.11. Each has one antenna, and 802.11n has 20 MHz and the long guard interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the letters are the standard's")]
pub enum Standard {
    A,
    B,
    G,
    N,
    P,
}

/// A rate, with its modulation and coding.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mode {
    /// In Mbit/s.
    pub mbps: f64,
    coding: Coding,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Coding {
    Dbpsk,
    Dqpsk,
    Cck4,
    Cck8,
    Bpsk12,
    Bpsk34,
    Qpsk12,
    Qpsk34,
    Qam16_12,
    Qam16_34,
    Qam64_23,
    Qam64_34,
    Qam64_56,
}

macro_rules! modes {
    ($($mbps:literal $coding:ident),*) => {
        &[$(Mode { mbps: $mbps, coding: Coding::$coding }),*]
    };
}

impl Standard {
    /// Each, under the name that users write.
    pub const NAMES: [(&str, Self); 5] = [
        ("802.11a", Self::A),
        ("802.11b", Self::B),
        ("802.11g", Self::G),
        ("802.11n", Self::N),
        ("802.11p", Self::P),
    ];

    /// Its modes, from the slowest. Those of 802.11n are MCS 0 to 7.
    pub fn modes(self) -> &'static [Mode] {
        match self {
            Self::A => modes!(
                6.0 Bpsk12, 9.0 Bpsk34, 12.0 Qpsk12, 18.0 Qpsk34,
                24.0 Qam16_12, 36.0 Qam16_34, 48.0 Qam64_23, 54.0 Qam64_34
            ),
            Self::B => modes!(1.0 Dbpsk, 2.0 Dqpsk, 5.5 Cck4, 11.0 Cck8),
            Self::G => modes!(
                1.0 Dbpsk, 2.0 Dqpsk, 5.5 Cck4, 6.0 Bpsk12, 9.0 Bpsk34, 11.0 Cck8, 12.0 Qpsk12,
                18.0 Qpsk34, 24.0 Qam16_12, 36.0 Qam16_34, 48.0 Qam64_23, 54.0 Qam64_34
            ),
            Self::N => modes!(
                6.5 Bpsk12, 13.0 Qpsk12, 19.5 Qpsk34, 26.0 Qam16_12,
                39.0 Qam16_34, 52.0 Qam64_23, 58.5 Qam64_34, 65.0 Qam64_56
            ),
            Self::P => modes!(
                3.0 Bpsk12, 4.5 Bpsk34, 6.0 Qpsk12, 9.0 Qpsk34,
                12.0 Qam16_12, 18.0 Qam16_34, 24.0 Qam64_23, 27.0 Qam64_34
            ),
        }
    }

    /// Its mode of so many Mbit/s.
    pub fn mode(self, mbps: f64) -> Option<Mode> {
        self.modes().iter().copied().find(|mode| mode.mbps == mbps)
    }

    fn known_mode(self, mbps: f64) -> Mode {
        self.mode(mbps).expect("a rate of this standard")
    }

    /// The data rate of a scenario that names none. At this rate data frames reach the range.
    pub fn usual_mode(self) -> Mode {
        self.known_mode(match self {
            Self::B => 11.0,
            Self::N => 6.5,
            Self::A | Self::G | Self::P => 6.0,
        })
    }

    pub(super) fn fastest_mandatory(self) -> Mode {
        self.known_mode(match self {
            Self::A | Self::G => 24.0,
            Self::B => 11.0,
            Self::N => 65.0,
            Self::P => 12.0,
        })
    }

    /// The carrier, in Hz. That of 802.11a is the nearest to channel 36 that INET has.
    pub fn frequency(self) -> f64 {
        match self {
            Self::A => 5.1825e9,
            Self::B | Self::G | Self::N => 2.412e9,
            Self::P => 5.86e9,
        }
    }

    /// The width of the channel, in Hz.
    pub fn bandwidth(self) -> f64 {
        if self == Self::P { 10e6 } else { 20e6 }
    }
}

impl fmt::Display for Standard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Self::NAMES[*self as usize].0)
    }
}

impl Mode {
    /// Whether it is one of 802.11b's.
    pub fn is_dsss(self) -> bool {
        matches!(self.coding, Coding::Dbpsk | Coding::Dqpsk | Coding::Cck4 | Coding::Cck8)
    }

    /// The rate of 802.11g that stands for this one of 802.11n in control frames.
    pub fn non_ht_reference(self) -> Self {
        let modes = Standard::G.modes();
        *modes.iter().find(|mode| mode.coding == self.coding).unwrap_or(&modes[modes.len() - 1])
    }

    /// How the default error model of `simulator` treats a frame of so many `bytes`: the SNR at
    /// which half are lost, and the dB more that make errors ten times rarer.
    ///
    /// These are fitted to ns-3's `TableBasedErrorRateModel` and INET's `Ieee80211NistErrorModel`,
    /// to within about 0.3 dB. INET gives MCS 7 the curve of MCS 5.
    pub(super) fn error_curve(self, simulator: Simulator, bytes: usize) -> (f64, f64) {
        const FITTED_BYTES: f64 = 576.0;
        let [ns3, inet] = match self.coding {
            Coding::Dbpsk => [-4.3, -4.3],
            Coding::Dqpsk => [0.2, 0.2],
            Coding::Cck4 => [2.8, 5.1],
            Coding::Cck8 => [5.8, 9.2],
            Coding::Bpsk12 => [0.0, 3.1],
            Coding::Bpsk34 => [1.8, 6.0],
            Coding::Qpsk12 => [2.9, 6.2],
            Coding::Qpsk34 => [5.4, 9.0],
            Coding::Qam16_12 => [8.5, 12.6],
            Coding::Qam16_34 => [11.6, 15.7],
            Coding::Qam64_23 => [15.7, 20.4],
            Coding::Qam64_34 => [17.1, 21.7],
            Coding::Qam64_56 => [18.3, 20.4],
        };
        let (snr, per_decade) = match simulator {
            _ if self.is_dsss() => (if simulator == Simulator::Ns3 { ns3 } else { inet }, 1.35),
            Simulator::Ns3 => (ns3, 1.1),
            Simulator::Omnet => (inet, 0.72),
        };
        (snr + per_decade * (bytes as f64 / FITTED_BYTES).log10(), per_decade)
    }
}
