//! The registry and the settings, in the bridge's types.

use hmanet::LocalProtocol;
use hmanet::SettingsError;
use hmanet::params::{Kind, Param};
use hmanet::registry;

use crate::bridge::ffi::{Parameter, ParameterKind, Protocol};

/// A protocol with its profile and parameters.
pub struct Settings(pub hmanet::Settings);

pub fn protocols() -> Vec<Protocol> {
    let protocols = registry::all().map(|entry| Protocol {
        name: entry.name.into(),
        type_name: entry.type_name(),
        joins_networks: entry.joins_networks(),
        parameters: entry.params().map(parameter).collect(),
    });
    protocols.collect()
}

fn parameter(param: &Param) -> Parameter {
    Parameter {
        attribute_name: param.pascal_name(),
        ned_name: param.camel_name(),
        kind: match param.kind {
            Kind::Seconds => ParameterKind::Seconds,
            Kind::Count => ParameterKind::Count,
            Kind::Real => ParameterKind::Real,
            Kind::Choice(_) => ParameterKind::Choice,
            Kind::Flag => ParameterKind::Flag,
        },
        allowed: param.allowed(),
        help: param.help.into(),
    }
}

pub fn find_protocol(name: &[u8]) -> isize {
    let found = registry::find(&String::from_utf8_lossy(name)).map(|entry| entry.name);
    registry::all().position(|entry| Some(entry.name) == found).map_or(-1, |place| place as isize)
}

pub fn check_protocol(name: &[u8]) -> String {
    refusal(hmanet::Settings::new(&String::from_utf8_lossy(name)).map(drop))
}

pub fn new_settings(protocol: &Protocol) -> Box<Settings> {
    let settings = hmanet::Settings::new(&protocol.name);
    Box::new(Settings(settings.expect("a Protocol comes from the registry")))
}

impl Settings {
    pub fn set_number(&mut self, name: &str, value: f64) -> String {
        refusal(self.0.set(name, value))
    }

    pub fn set_text(&mut self, name: &str, text: &[u8]) -> String {
        refusal(self.0.set_text(name, &String::from_utf8_lossy(text)))
    }

    pub fn set_local(&mut self, name: &str) -> String {
        refusal(LocalProtocol::named(name).map(|local| self.0.local = Some(local)))
    }

    pub fn embed_local(&mut self, local: &Self) -> String {
        refusal(LocalProtocol::embedding(local.0.clone()).map(|local| self.0.local = Some(local)))
    }

    pub fn number(&self, name: &str) -> f64 {
        self.0.param(name).map_or(f64::NAN, |param| self.0.number(param))
    }

    pub fn text(&self, name: &str) -> String {
        self.0.param(name).map(|param| param.format(self.0.number(param))).unwrap_or_default()
    }

    pub fn profile(&self) -> String {
        self.0.profile.name().into()
    }
}

fn refusal(result: Result<(), SettingsError>) -> String {
    result.err().map(|error| error.to_string()).unwrap_or_default()
}
