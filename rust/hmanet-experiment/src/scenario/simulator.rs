//! The simulators, and the protocols that come with each.

use std::fmt;

use super::units::choice;

/// A simulator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Simulator {
    /// ns-3.
    Ns3,
    /// OMNeT++ with INET.
    Omnet,
}

impl Simulator {
    /// Each, under the name that users write.
    pub const NAMES: [(&str, Self); 2] = [("ns3", Self::Ns3), ("omnet", Self::Omnet)];

    /// The one that `name` names.
    pub fn parse(name: &str) -> Result<Self, String> {
        choice(name.trim().trim_end_matches("++").trim_end_matches("pp"), &Self::NAMES)
    }

    /// The routing protocols that come with it.
    pub fn built_in(self) -> &'static [&'static str] {
        match self {
            Self::Ns3 => &["aodv", "olsr", "dsdv", "dsr"],
            Self::Omnet => &["aodv", "dsdv", "dymo", "gpsr"],
        }
    }

    /// Those of them that ATR can run beside.
    pub(super) fn local(self) -> [&'static str; 2] {
        match self {
            Self::Ns3 => ["aodv", "olsr"],
            Self::Omnet => ["aodv", "dsdv"],
        }
    }
}

impl fmt::Display for Simulator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Self::NAMES[*self as usize].0)
    }
}
