//! A protocol's name, its profile and the parameters that the user set.

use std::collections::BTreeMap;
use std::str::FromStr;
use std::time::Duration;

use crate::LocalProtocol;
use crate::params::Param;
use crate::registry::{self, Entry};

/// A set of defaults.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Profile {
    /// The published protocol, with its gaps filled.
    #[default]
    Paper,
    /// With hmanet's own improvements.
    Tuned,
}

impl Profile {
    /// The name that users write.
    pub fn name(self) -> &'static str {
        match self {
            Self::Paper => "paper",
            Self::Tuned => "tuned",
        }
    }
}

impl FromStr for Profile {
    type Err = SettingsError;

    fn from_str(text: &str) -> Result<Self, SettingsError> {
        [Self::Paper, Self::Tuned]
            .into_iter()
            .find(|profile| profile.name().eq_ignore_ascii_case(text.trim()))
            .ok_or_else(|| SettingsError::UnknownProfile(text.into()))
    }
}

/// A setting that was refused. Each message names what was wrong and what is allowed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say what each variant and field is")]
pub enum SettingsError {
    #[error("there is no protocol '{name}'; the protocols are {known}")]
    UnknownProtocol { name: String, known: String },
    #[error("there is no profile '{0}'; the profiles are paper, tuned")]
    UnknownProfile(String),
    #[error("{protocol} has no parameter '{name}'; its parameters are {known}")]
    UnknownParameter { protocol: &'static str, name: String, known: String },
    #[error("{name} cannot be '{value}'; it must be {allowed}")]
    BadValue { name: String, value: String, allowed: String },
}

/// Everything that configures an engine. A value set here wins over the profile's default,
/// whichever of the two was set first.
#[derive(Clone, Debug)]
pub struct Settings {
    protocol: &'static Entry,
    /// The defaults in force.
    pub profile: Profile,
    /// For ATR, the protocol of the node's own network. Without one it is CHRA.
    pub local: Option<LocalProtocol>,
    chosen: BTreeMap<&'static str, f64>,
}

impl Settings {
    /// The defaults of the protocol called `name`.
    pub fn new(name: &str) -> Result<Self, SettingsError> {
        let protocol = registry::find(name).ok_or_else(|| SettingsError::UnknownProtocol {
            name: name.into(),
            known: list(registry::all().map(|entry| entry.name)),
        })?;
        Ok(Self { protocol, profile: Profile::default(), local: None, chosen: BTreeMap::new() })
    }

    /// The protocol that these settings are for.
    pub fn protocol(&self) -> &'static Entry {
        self.protocol
    }

    /// What ATR embeds where [`Settings::local`] names nothing.
    pub(crate) fn default_local(&self) -> Self {
        let default = Self::new(registry::DEFAULT_LOCAL).expect("it is in the registry");
        Self { profile: self.profile, ..default }
    }

    /// The declaration of the parameter called `name`.
    pub fn param(&self, name: &str) -> Result<&'static Param, SettingsError> {
        self.protocol.params().find(|param| param.is_called(name)).ok_or_else(|| {
            SettingsError::UnknownParameter {
                protocol: self.protocol.name,
                name: name.into(),
                known: list(self.protocol.params().map(|param| param.name)),
            }
        })
    }

    /// Sets a parameter to a number in the unit of its [`Kind`](crate::params::Kind).
    pub fn set(&mut self, name: &str, value: f64) -> Result<(), SettingsError> {
        let param = self.param(name)?;
        self.choose(param, Some(value), name, &param.format(value))
    }

    /// Sets a parameter, or `profile`, from text such as `500ms`, `3` or `true`.
    pub fn set_text(&mut self, name: &str, text: &str) -> Result<(), SettingsError> {
        if name.trim().eq_ignore_ascii_case("profile") {
            self.profile = text.parse()?;
            return Ok(());
        }
        let param = self.param(name)?;
        self.choose(param, param.parse(text), name, text)
    }

    fn choose(
        &mut self,
        param: &Param,
        value: Option<f64>,
        name: &str,
        text: &str,
    ) -> Result<(), SettingsError> {
        let value =
            value.filter(|&value| param.allows(value)).ok_or_else(|| SettingsError::BadValue {
                name: name.into(),
                value: text.into(),
                allowed: param.allowed(),
            })?;
        self.chosen.insert(param.name, value);
        Ok(())
    }

    /// The value in force.
    pub fn number(&self, param: &Param) -> f64 {
        // A protocol may give a shared parameter a default of its own.
        let own = self.protocol.params().find(|own| own.name == param.name).unwrap_or(param);
        self.chosen.get(param.name).copied().unwrap_or(own.default(self.profile))
    }

    /// The value in force, if the protocol has this parameter.
    pub fn count_if_any(&self, param: &Param) -> Option<u32> {
        self.protocol.params().any(|own| own.name == param.name).then(|| self.count(param))
    }

    /// Whether the protocol has this switch, and it is on.
    pub fn is_on(&self, param: &Param) -> bool {
        self.count_if_any(param) == Some(1)
    }

    /// Whether a node that runs with these settings must restart to take up `other`.
    pub fn needs_restart_for(&self, other: &Self) -> bool {
        let mut fixed = self.protocol.params().filter(|param| !param.live);
        let local = |settings: &Self| settings.local.as_ref().map(LocalProtocol::name);
        self.protocol.name != other.protocol.name
            || local(self) != local(other)
            || fixed.any(|param| self.number(param) != other.number(param))
    }

    /// The value in force of a time.
    pub fn duration(&self, param: &Param) -> Duration {
        Duration::from_nanos((self.number(param) * 1e9).round() as u64)
    }

    /// The value in force of a whole number.
    pub fn count(&self, param: &Param) -> u32 {
        self.number(param) as u32
    }

    /// The value in force of a switch.
    pub fn flag(&self, param: &Param) -> bool {
        self.number(param) != 0.0
    }
}

fn list<'a>(names: impl Iterator<Item = &'a str>) -> String {
    names.collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parts::neighbours::HELLO_INTERVAL;

    #[test]
    fn a_value_set_by_the_user_wins_over_the_profile() {
        const DIFFERING: Param = Param { tuned: 7.0, ..HELLO_INTERVAL };
        static ENTRY: Entry = Entry { groups: &[&[DIFFERING]], ..crate::chra::CHRA };
        let mut settings = Settings { protocol: &ENTRY, ..Settings::new("chra").unwrap() };
        settings.set_text("Profile", "tuned").unwrap();
        assert_eq!(settings.number(&HELLO_INTERVAL), 7.0);
        settings.set("HelloInterval", DIFFERING.paper).unwrap();
        assert_eq!(settings.number(&HELLO_INTERVAL), DIFFERING.paper);
    }

    #[test]
    fn a_refusal_names_the_cause_and_what_is_allowed() {
        let mut settings = Settings::new("CHRA").unwrap();
        let mut refusal = |name, text| settings.set_text(name, text).unwrap_err().to_string();
        assert_eq!(
            refusal("sightRadius", "2.5"),
            "sightRadius cannot be '2.5'; it must be a whole number from 1 to 7"
        );
        assert!(refusal("helo", "1").contains("'helo'; its parameters are hello_interval, "));
        assert!(refusal("profile", "fast").ends_with("paper, tuned"));
        assert!(Settings::new("dsr").unwrap_err().to_string().contains("are chra, backbone"));
    }
}
