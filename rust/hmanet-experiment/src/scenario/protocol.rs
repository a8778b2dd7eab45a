//! The protocols that a scenario compares: hmanet's, and the simulators' own.

use hmanet::LocalProtocol;
use hmanet::Settings;
use hmanet::registry;

use super::draft::Entry;
use super::keys::Source;
use super::units::label;
use super::{Simulator, external};
use crate::text::fold;
use crate::{Refusal, suggest};

/// A table `[[protocol]]`.
#[derive(Clone, Debug)]
pub struct Protocol {
    /// Its name in the registry or in the simulator.
    pub name: &'static str,
    /// What results call it.
    pub label: String,
    /// The one simulator in which it runs unasked.
    pub only: Option<Simulator>,
    /// The profile and parameters of one of hmanet's.
    pub settings: Option<Settings>,
    /// Under ATR, each network's own protocol. Any other protocol takes all nodes for one network.
    pub local: Vec<&'static str>,
    /// Names and values that go to a simulator as they are.
    pub native: Vec<(Simulator, String, String)>,
}

impl Protocol {
    /// The name of [`IdealRouter`](crate::IdealRouter), which runs in both simulators.
    pub const IDEAL: &str = "ideal";

    /// Those of all protocols: hmanet's, the ideal router, and the simulators' own.
    pub fn names() -> impl Iterator<Item = &'static str> {
        let [ns3, omnet] = Simulator::NAMES.map(|(_, simulator)| simulator.built_in());
        let built_in = ns3.iter().chain(omnet.iter().filter(|name| !ns3.contains(name))).copied();
        registry::all().map(|entry| entry.name).chain([Self::IDEAL]).chain(built_in)
    }

    /// Whether `key` of its table sets something in the routing protocol, and not around it.
    pub(super) fn is_own_parameter(key: &str) -> bool {
        !["name", "label", "only", "local"].contains(&fold(key).as_str())
            && !key.split_once('.').is_some_and(|(_, name)| external::is_key(name))
            && !key.contains("::")
            && key.matches('.').count() <= 1
    }

    /// A parameter of ARP that it sets in `simulator`, if there is one.
    pub fn arp_setting(&self, simulator: Simulator) -> Option<&str> {
        let is_arps = |name: &&str| {
            ["ArpCache::", "ArpL3Protocol::", "ipv4.arp."].iter().any(|part| name.contains(part))
        };
        self.native_settings(simulator).map(|(name, _)| name).find(is_arps)
    }

    pub(super) fn read(source: Source, networks: usize) -> Result<Self, Refusal> {
        let written = source.table.find("name");
        let written = written
            .ok_or_else(|| source.refuse("name", "a protocol needs a name; add name = \"chra\""))?;
        let known = Self::names;
        let found = known().find(|name| fold(name) == fold(&written.text));
        let name = match (found, external::has_type(source.table)) {
            (Some(name), false) => name,
            (Some(_), true) => {
                return Err(
                    source.refuse_value(written, "a name of its own, since the table names a type")
                );
            }
            (None, true) => {
                external::name(&written.text).map_err(|it| source.refuse_value(written, &it))?
            }
            (None, false) => {
                let has_library =
                    source.table.entries.iter().any(|it| fold(&it.key).ends_with("library"));
                let hint = match has_library {
                    true => "for one of your own, add ns3.type or omnet.type".into(),
                    false => suggest(&written.text, known()),
                };
                let name = written.text.escape_debug();
                return Err(source.refuse("name", format!("there is no protocol '{name}'; {hint}")));
            }
        };
        let settings = Settings::new(name).ok();
        let joins = registry::find(name).is_some_and(|entry| entry.joins_networks());
        let local = vec![registry::DEFAULT_LOCAL; if joins { networks } else { 0 }];
        let mut protocol =
            Self { name, label: name.into(), only: None, settings, local, native: Vec::new() };
        for entry in &source.table.entries {
            protocol.take(source, entry)?;
        }
        protocol.native.sort_by(|a, b| a.1.cmp(&b.1));
        Ok(protocol)
    }

    fn take(&mut self, source: Source, entry: &Entry) -> Result<(), Refusal> {
        let Entry { key, text, .. } = entry;
        let refuse_value = |allowed: String| source.refuse_value(entry, &allowed);
        let native = key
            .split_once('.')
            .and_then(|(prefix, name)| Some((Simulator::parse(prefix).ok()?, name)));
        match (fold(key).as_str(), native, &mut self.settings) {
            ("name", ..) => {}
            ("label", ..) => self.label = label(text).map_err(refuse_value)?,
            ("only", ..) => self.only = Some(Simulator::parse(text).map_err(refuse_value)?),
            ("local", ..) if !self.local.is_empty() => {
                self.local = locals(text, self.local.len()).map_err(refuse_value)?;
            }
            _ if self.name == Self::IDEAL
                && Self::is_own_parameter(key)
                && fold(key) != "profile" =>
            {
                return Err(source.refuse(key, "ideal has no parameters"));
            }
            (_, Some((simulator, name)), _) if external::is_key(name) => {
                let value = external::value(simulator, name, text, source.file);
                self.native.push((simulator, fold(name), value.map_err(refuse_value)?));
            }
            ("rule", None, Some(settings)) => {
                let can_choose = settings.clone().choose_custom_rule();
                // ATR's own parameters stay as they are.
                _ = self.local.is_empty() && settings.choose_custom_rule();
                if !can_choose {
                    return Err(source.refuse(key, format!("{} elects no heads", self.name)));
                }
                for key in ["ns3.Rule", "omnet.rule"] {
                    self.take(source, &Entry { key: key.into(), ..entry.clone() })?;
                }
            }
            (_, Some((simulator, name)), _) => {
                // These go into a command line or an ini file, where anything else has a meaning.
                let plain = |text: &str, also: &str| {
                    !text.is_empty()
                        && text.chars().all(|c| c.is_ascii_alphanumeric() || also.contains(c))
                };
                if !plain(name, "_:.") || !plain(text, "_:.+-/ ") {
                    return Err(refuse_value(
                        "a plain number, time or word, under a plain name".into(),
                    ));
                }
                self.native.push((simulator, name.into(), text.clone()));
            }
            ("profile", _, None) => {}
            (_, _, None) => {
                let name = self.name;
                let cause = format!(
                    "{name} is the simulator's own; set its parameters as ns3.{key} or omnet.{key}"
                );
                return Err(source.refuse(key, cause));
            }
            (folded, _, Some(settings)) => {
                if folded != "profile" && settings.param(key).is_err() {
                    let params = settings.protocol().params().map(|param| param.name);
                    let hint = suggest(
                        key,
                        params
                            .chain(["label", "only", "profile", "rule"])
                            .chain(self.local.first().map(|_| "local")),
                    );
                    return Err(source
                        .refuse(key, format!("{} has no parameter '{key}'; {hint}", self.name)));
                }
                settings.set_text(key, text).map_err(|error| source.refuse(key, error))?;
            }
        }
        Ok(())
    }

    /// Why `simulator` cannot run it, if it cannot.
    pub fn check(&self, simulator: Simulator) -> Result<(), Refusal> {
        let Self { name, label, .. } = self;
        let runs_anywhere = registry::find(name).is_some() || *name == Self::IDEAL;
        if self.is_external() && self.external(simulator).type_name.is_none() {
            return Err(Refusal(format!(
                "'{label}' names no type for {simulator}; add {simulator}.type, or say with the key only where it runs"
            )));
        }
        if !runs_anywhere && !self.is_external() && !simulator.built_in().contains(name) {
            let own = simulator.built_in().join(", ");
            return Err(Refusal(format!("{simulator} has no {name}; its own protocols are {own}")));
        }
        let own = simulator.local();
        if let Some(local) =
            self.local.iter().find(|l| registry::find(l).is_none() && !own.contains(l))
        {
            let own = own.join(", ");
            return Err(Refusal(format!(
                "in {simulator}, ATR cannot run beside {local}; it can beside {own} and hmanet's protocols"
            )));
        }
        match self.only.filter(|&only| only != simulator) {
            Some(only) => {
                Err(Refusal(format!("'{label}' is only for {only}, not for {simulator}")))
            }
            None => Ok(()),
        }
    }

    /// All of it that can change a result in `simulator`, as text.
    pub fn essence(&self, simulator: Simulator) -> String {
        let values = self
            .settings
            .iter()
            .flat_map(|settings| settings.protocol().params().map(|param| settings.number(param)));
        let own = self
            .native
            .iter()
            .filter(|(whose, name, _)| *whose == simulator && !external::is_path(name));
        let mut native: Vec<_> =
            own.map(|(_, name, value)| (name.as_str(), value.as_str())).collect();
        // A library that is a file counts by its digest.
        let external = self.external(simulator);
        native.extend(
            external.library.filter(|_| external.digest.is_none()).map(|it| ("library", it)),
        );
        // ATR's profile is also that of a local protocol of hmanet's.
        native.extend(
            self.local.first().and(self.settings.as_ref()).map(|own| ("", own.profile.name())),
        );
        format!("{} {:?} {:?} {native:?}", self.name, self.local, values.collect::<Vec<_>>())
    }

    /// What goes to `simulator` as it is.
    pub fn native_settings(&self, simulator: Simulator) -> impl Iterator<Item = (&str, &str)> {
        let own = self
            .native
            .iter()
            .filter(move |(whose, name, _)| *whose == simulator && !external::is_key(name));
        own.map(|(_, name, value)| (name.as_str(), value.as_str()))
    }
}

/// The protocols of so many `networks`, from a list with one name for each or one for all.
fn locals(text: &str, networks: usize) -> Result<Vec<&'static str>, String> {
    let names = text.split([',', '+', ' ']).filter(|name| !name.is_empty());
    let names: Result<Vec<_>, _> =
        names.map(|name| LocalProtocol::named(name).map(|l| l.name())).collect();
    match names {
        Ok(names) if names.len() == networks => Ok(names),
        Ok(names) if names.len() == 1 => Ok(vec![names[0]; networks]),
        Ok(_) => Err(format!(
            "one protocol, or one for each network; [network] has networks = {networks}"
        )),
        Err(_) => {
            let own =
                registry::all().filter(|entry| !entry.joins_networks()).map(|entry| entry.name);
            Err(format!("a list of aodv, olsr, dsdv, {}", own.collect::<Vec<_>>().join(", ")))
        }
    }
}
