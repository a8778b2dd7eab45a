//! Protocols and libraries of the user's own, which a simulator loads.
//!
//! Their keys are held among a protocol's native settings, and are no parameters of the simulator's.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::draft::{Entry, Table};
use super::{Draft, Protocol, Simulator};
use crate::Refusal;
use crate::text::fold;

/// The TypeId or the NED type.
const TYPE: &str = "type";
const LIBRARY: &str = "library";
/// The folder of the NED files.
const NED: &str = "ned";
/// The submodule of a host that it goes into.
const SLOT: &str = "slot";
/// Of the library and the NED files, as a campaign has found them.
const DIGEST: &str = "digest";
const KEYS: [&str; 5] = [TYPE, LIBRARY, NED, SLOT, DIGEST];

/// What a protocol's table says of the user's own code, for one simulator.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct External<'a> {
    /// The TypeId or NED type of the routing protocol, if it is the user's.
    pub type_name: Option<&'a str>,
    /// A shared library to load: a whole path, or a name for the system to find.
    pub library: Option<&'a str>,
    /// The folder that has its NED files.
    pub ned: Option<&'a Path>,
    /// `routingApp` or `routing`, if the table says.
    pub slot: Option<&'a str>,
    /// That of its files when a campaign began.
    pub digest: Option<&'a str>,
}

impl External<'_> {
    /// The library, unless it is left to the system to find.
    pub fn file(&self) -> Option<&Path> {
        self.library.map(Path::new).filter(|path| path.is_absolute())
    }
}

/// Whether `name`, after `ns3.` or `omnet.`, is one of these keys.
pub(super) fn is_key(name: &str) -> bool {
    KEYS.contains(&fold(name).as_str())
}

/// Whether it names a file, and so does not decide a result by itself.
pub(super) fn is_path(name: &str) -> bool {
    [LIBRARY, NED].contains(&fold(name).as_str())
}

/// Whether `table` names a type for some simulator.
pub(super) fn has_type(table: &Table) -> bool {
    Simulator::NAMES.iter().any(|(prefix, _)| table.find(&format!("{prefix}.{TYPE}")).is_some())
}

/// `written` as the name of such a protocol. Each is kept once, for as long as the process runs.
pub(super) fn name(written: &str) -> Result<&'static str, String> {
    static NAMES: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let name = written.trim();
    let is_word = name.starts_with(char::is_alphabetic)
        && name.chars().all(|c| c.is_alphanumeric() || "_-".contains(c));
    if !is_word || name.len() > 100 || super::draft::table_name(name).is_some() {
        return Err("a word that begins with a letter, and is not the name of a table".into());
    }
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    let name = names.get(name).copied().unwrap_or_else(|| String::from(name).leak());
    names.insert(name);
    Ok(name)
}

/// The value of one of these keys in a scenario `file`, or what it must be.
pub(super) fn value(
    simulator: Simulator,
    key: &str,
    text: &str,
    file: &Path,
) -> Result<String, String> {
    let text = text.trim();
    let is_plain = |also: &str| {
        !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || also.contains(c))
    };
    match (fold(key).as_str(), simulator) {
        (NED | SLOT, Simulator::Ns3) => Err("left out, since it is for OMNeT++".into()),
        (TYPE, Simulator::Ns3) if is_plain("_:") => Ok(text.into()),
        (TYPE, Simulator::Ns3) => Err("a TypeId, such as ns3::mine::RoutingProtocol".into()),
        (TYPE, _) if is_plain("_.") => Ok(text.into()),
        (TYPE, _) => Err("a NED type with its package, such as mine.Router".into()),
        (SLOT, _) if ["routingApp", "routing"].contains(&text) => Ok(text.into()),
        (SLOT, _) => Err("routingApp, for an IApp, or routing, for an IManetRouting".into()),
        (DIGEST, _) => Ok(text.into()),
        (key, _) => {
            let beside = file.parent().unwrap_or(Path::new("")).join(text);
            let is_for_system = key == LIBRARY && !text.contains('/') && !beside.exists();
            let path =
                if is_for_system { Ok(PathBuf::from(text)) } else { std::path::absolute(beside) };
            let path = path.ok().and_then(|it| it.into_os_string().into_string().ok());
            // OMNeT++ takes these for separators.
            let is_fit = |it: &String| {
                let is_barred = |c: char| c.is_control() || (key == NED && ":;".contains(c));
                !text.is_empty() && !text.starts_with('-') && !it.contains(is_barred)
            };
            path.filter(is_fit)
                .ok_or("a path without control characters, colons or semicolons".into())
        }
    }
}

impl Protocol {
    /// What `simulator` must load for it.
    pub fn external(&self, simulator: Simulator) -> External<'_> {
        let get = |key: &str| {
            let mut own = self.native.iter().filter(|(whose, ..)| *whose == simulator);
            own.find(|(_, name, _)| fold(name) == key).map(|(.., value)| value.as_str())
        };
        let mut external = External {
            type_name: get(TYPE),
            library: get(LIBRARY),
            ned: get(NED).map(Path::new),
            slot: get(SLOT),
            digest: get(DIGEST),
        };
        if external.ned.is_none() && external.type_name.is_some() && simulator == Simulator::Omnet {
            external.ned =
                get(LIBRARY).map(Path::new).filter(|it| it.is_absolute()).and_then(Path::parent);
        }
        external
    }

    /// Whether it is the user's own, in any simulator.
    pub fn is_external(&self) -> bool {
        Simulator::NAMES.iter().any(|&(_, simulator)| self.external(simulator).type_name.is_some())
    }
}

impl Draft {
    /// Makes each protocol's paths whole, so that the scenario may be stored anywhere, and notes the
    /// `digest` of its files in `simulator`, so that a run is never taken for one of other code.
    pub fn pin_external(
        &mut self,
        simulator: Simulator,
        digest: impl Fn(&External) -> Result<Option<String>, String>,
    ) -> Result<(), Refusal> {
        let names_any = |table: &Table| {
            table.entries.iter().any(|it| it.key.split_once('.').is_some_and(|it| is_key(it.1)))
        };
        if !self.all("protocol").any(names_any) {
            return Ok(());
        }
        let (entrants, file) = (self.study()?.entrants, self.file.clone());
        let tables = self.tables.iter_mut().filter(|table| table.name == "protocol");
        for (table, entrant) in tables.zip(entrants) {
            for Entry { key, text, .. } in &mut table.entries {
                let Some((prefix, name)) = key.split_once('.').filter(|it| is_path(it.1)) else {
                    continue;
                };
                let whose = Simulator::parse(prefix).unwrap_or(simulator);
                *text = value(whose, name, text, &file).unwrap_or(text.clone());
            }
            let found = digest(&entrant.protocol.external(simulator));
            let found = found.map_err(|cause| Refusal::at(&file, table.line, cause))?;
            found
                .into_iter()
                .for_each(|it| table.set(Entry::new(format!("{simulator}.{DIGEST}"), it, 0)));
        }
        Ok(())
    }
}
