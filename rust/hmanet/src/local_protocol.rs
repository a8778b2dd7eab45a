//! What a protocol that joins networks runs beside.

use crate::{Settings, SettingsError};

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
