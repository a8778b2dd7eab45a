//! The protocols that a network may run, and how ATR speaks with each.

pub mod aodv;
mod dsdv;
pub(super) mod embedded;
pub mod olsr;
mod proactive;

use self::embedded::Embedded;
use self::proactive::{Dialect, Proactive};
use crate::{Context, Settings, SettingsError};

/// The protocol that routes inside a node's own network.
#[derive(Clone, Debug)]
pub enum LocalProtocol {
    /// The simulator's AODV.
    Aodv,
    /// ns-3's OLSR.
    Olsr,
    /// INET's DSDV.
    Dsdv,
    /// One of hmanet's, which runs inside ATR's engine.
    Embedded(Box<Settings>),
}

impl LocalProtocol {
    /// The one that is called `name`, with its defaults.
    pub fn named(name: &str) -> Result<Self, SettingsError> {
        match name.trim().to_ascii_lowercase().as_str() {
            "aodv" => Ok(Self::Aodv),
            "olsr" => Ok(Self::Olsr),
            "dsdv" => Ok(Self::Dsdv),
            _ => Settings::new(name).and_then(Self::embedding),
        }
    }

    /// One of hmanet's, with these settings.
    pub fn embedding(settings: Settings) -> Result<Self, SettingsError> {
        if settings.protocol().joins_networks() {
            let allowed = "a protocol that routes inside one network".into();
            let value = settings.protocol().name.into();
            return Err(SettingsError::BadValue { name: "local".into(), value, allowed });
        }
        Ok(Self::Embedded(settings.into()))
    }

    /// The name that users write.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Aodv => "aodv",
            Self::Olsr => "olsr",
            Self::Dsdv => "dsdv",
            Self::Embedded(settings) => settings.protocol().name,
        }
    }
}

/// The local protocol of a running node.
pub(super) enum Local {
    Reactive,
    Proactive(Proactive),
    Embedded(Embedded),
}

impl Local {
    pub fn new(settings: &Settings, cx: &mut Context) -> Self {
        match &settings.local {
            Some(LocalProtocol::Aodv) => Self::Reactive,
            Some(LocalProtocol::Olsr) => Self::Proactive(Proactive::new(cx, Dialect::Olsr)),
            Some(LocalProtocol::Dsdv) => Self::Proactive(Proactive::new(cx, Dialect::Dsdv)),
            Some(LocalProtocol::Embedded(own)) => Self::Embedded(Embedded::new(cx, own)),
            None => {
                let mut chra =
                    Settings::new(crate::chra::CHRA.name).expect("it is in the registry");
                chra.profile = settings.profile;
                Self::Embedded(Embedded::new(cx, &chra))
            }
        }
    }
}

/// A sequence number for an address that is not this network's. Its owner's own cannot be had, and
/// the clock gives all gateways the same one, above each that came before.
fn sequence_number(cx: &Context, tick: std::time::Duration) -> u32 {
    // Nodes add one to a number at each break, which must not reach the next tick's.
    const STEP: u64 = 16;
    ((cx.now.0 / tick.as_nanos() as u64 + 1) * STEP) as u32
}
