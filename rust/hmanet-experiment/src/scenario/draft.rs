//! A scenario as it was written: tables of keys and texts, not yet checked.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::Scenario;
use crate::movement::{Excerpt, Trace};
use crate::study::{Group, Study};
use crate::text::{self, fold, quoted};
use crate::{Refusal, suggest};

/// The version of the format that this release reads and writes.
pub const FORMAT: u32 = 1;
/// The largest scenario file, in megabytes.
const MAX_MB: u64 = 1;
/// Tables that stand once. The first is the top of the file.
pub(super) const SINGLE: [&str; 6] = ["", "network", "radio", "battery", "mobility", "time"];
/// Tables that may stand many times.
const REPEATED: [&str; 4] = ["group", "traffic", "failure", "protocol"];
/// A table, and two of its keys that say the same in different ways.
const ALTERNATIVES: [(&str, [&str; 2]); 3] = [
    ("radio", ["range", "power"]),
    ("radio", ["range", "sensitivity"]),
    ("traffic", ["interval", "rate"]),
];

/// A key and its value.
#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub key: String,
    pub text: String,
    /// The line of the file, or 0 for what was set in another way.
    pub line: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Table {
    pub name: &'static str,
    pub line: usize,
    pub entries: Vec<Entry>,
}

impl Table {
    pub fn find(&self, key: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| fold(&entry.key) == fold(key))
    }

    /// Sets a key, and takes out its alternatives.
    pub fn set(&mut self, entry: Entry) {
        let key = fold(&entry.key);
        for (table, pair) in ALTERNATIVES {
            if table == self.name && pair.contains(&key.as_str()) {
                pair.into_iter().for_each(|key| self.remove(key));
            }
        }
        self.remove(&key);
        self.entries.push(entry);
    }

    fn remove(&mut self, key: &str) {
        self.entries.retain(|old| fold(&old.key) != fold(key));
    }

    fn is_group(&self, name: &str) -> bool {
        self.name == "group" && self.find("name").is_some_and(|own| fold(&own.text) == fold(name))
    }

    /// Whether this is a protocol whose `key` is `name`.
    fn is_protocol(&self, key: &str, name: &str) -> bool {
        self.name == "protocol" && self.find(key).is_some_and(|own| fold(&own.text) == fold(name))
    }

    fn has_label(&self, label: &str) -> bool {
        self.is_protocol(if self.find("label").is_some() { "label" } else { "name" }, label)
    }
}

/// A key, and the values that a campaign tries for it.
#[derive(Clone, Debug)]
pub struct Sweep {
    /// As for [`Draft::set`].
    pub path: String,
    /// As they were written.
    pub values: Vec<String>,
    pub(super) line: usize,
}

type ReadTraces = Vec<(Excerpt, Arc<Trace>)>;

/// A scenario that may still be changed. An empty one has all the defaults.
#[derive(Clone, Debug, Default)]
pub struct Draft {
    pub(super) file: PathBuf,
    pub(super) tables: Vec<Table>,
    /// What the table `[sweep]` says.
    pub sweeps: Vec<Sweep>,
    /// The traces that it or a copy of it has read.
    traces: Arc<Mutex<ReadTraces>>,
}

impl Draft {
    /// Reads a scenario file.
    pub fn open(file: &Path) -> Result<Self, Refusal> {
        Self::parse(&text::read(file, MAX_MB)?, file)
    }

    /// Reads `source`. Messages name `file`, and a trace is looked for beside it.
    pub fn parse(source: &str, file: &Path) -> Result<Self, Refusal> {
        let mut draft = super::reader::parse(source, file)?;
        // A model that moves needs a speed, which a sweep may give.
        for sweep in draft.sweeps.clone() {
            if fold(&sweep.path).ends_with("mobility.speed") && draft.get(&sweep.path).is_none() {
                draft.apply(&sweep, 0)?;
            }
        }
        Ok(draft)
    }

    /// Sets `table.key` in every such table, or a key of the top by its bare name. A protocol's
    /// label or name may stand for the table, and so may a group's name: `chra.sam_interval`,
    /// `drones.mobility.speed`. To set `radio.power` ends `radio.range`, and so with all alternatives.
    pub fn set(&mut self, path: &str, text: &str) -> Result<(), Refusal> {
        self.set_from(0, path, text)
    }

    /// What is written for `table.key` in the first such table.
    pub fn get(&self, path: &str) -> Option<&str> {
        let (table, key) = path.split_once('.').unwrap_or(("", path));
        let is_it = |it: &&Table| table_name(table) == Some(it.name) || it.is_group(table);
        Some(&self.tables.iter().find(is_it)?.find(key)?.text)
    }

    /// Gives `sweep` its value number `index`.
    pub fn apply(&mut self, sweep: &Sweep, index: usize) -> Result<(), Refusal> {
        self.set_from(sweep.line, &sweep.path, &sweep.values[index])
    }

    fn set_from(&mut self, line: usize, path: &str, text: &str) -> Result<(), Refusal> {
        let (table, key) = path.trim().split_once('.').unwrap_or(("", path.trim()));
        let known = table_name(table);
        if let Some(name) =
            known.filter(|&name| name != "protocol" && self.all(name).next().is_none())
        {
            self.tables.push(Table { name, line, entries: Vec::new() });
        }
        let meant = |t: &Table| {
            known == Some(t.name)
                || t.is_protocol("name", table)
                || t.has_label(table)
                || t.is_group(table)
        };
        if !self.tables.iter().any(meant) {
            let named = self.all("protocol").chain(self.all("group"));
            let names = named.filter_map(|t| Some(t.find("name")?.text.as_str()));
            let hint = suggest(table, table_names().chain(names));
            return Err(Refusal::at(&self.file, line, format!("'{path}' names no table; {hint}")));
        }
        let entry = Entry { key: key.into(), text: text.into(), line };
        self.tables.iter_mut().filter(|t| meant(t)).for_each(|t| t.set(entry.clone()));
        Ok(())
    }

    /// Keeps only the protocols with these `labels`, in that order. One that the file does not
    /// have is taken as a protocol's name, with its defaults.
    pub fn choose_protocols(&mut self, labels: &[String]) {
        let (protocols, others): (Vec<Table>, _) =
            std::mem::take(&mut self.tables).into_iter().partition(|t| t.name == "protocol");
        self.tables = others;
        for label in labels {
            let written = protocols.iter().find(|table| table.has_label(label)).cloned();
            self.tables.push(written.unwrap_or_else(|| protocol_table(label, 0)));
        }
        // What groups set for a protocol that is left out goes with it.
        let is_gone = |label: &str| {
            protocols.iter().any(|table| table.is_protocol("label", label))
                && !labels.iter().any(|kept| fold(kept) == fold(label))
                && !super::Protocol::names().any(|name| fold(name) == fold(label))
        };
        for group in self.tables.iter_mut().filter(|table| table.name == "group") {
            group.entries.retain(|it| !it.key.split_once('.').is_some_and(|(to, _)| is_gone(to)));
        }
    }

    /// Gives the group with this `name` a trace that starts with the run, and its `activity` file.
    pub fn replace_trace(&mut self, name: &str, trace: &str, activity: Option<&str>) {
        let (is_main, files) =
            (name == Group::MAIN, [("trace", Some(trace)), ("activity", activity)]);
        let prefix = if is_main { "" } else { "mobility." };
        let is_it =
            |it: &&mut Table| if is_main { it.name == "mobility" } else { it.is_group(name) };
        for table in self.tables.iter_mut().filter(is_it) {
            for (key, file) in files.into_iter().chain([("start", None)]) {
                let key = format!("{prefix}{key}");
                table.remove(&key);
                table.entries.extend(file.map(|file| Entry { key, text: file.into(), line: 0 }));
            }
        }
    }

    pub(super) fn trace(&self, excerpt: Excerpt) -> Result<Arc<Trace>, Refusal> {
        let mut traces = self.traces.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, trace)) = traces.iter().find(|(read, _)| *read == excerpt) {
            return Ok(trace.clone());
        }
        let trace = Arc::new(Trace::read(&excerpt)?);
        traces.push((excerpt, trace.clone()));
        Ok(trace)
    }

    /// The smallest scenario that has the protocol with this `label`, with its radio and its
    /// battery, and with what the groups set for it.
    pub fn protocol_alone(&self, label: &str) -> Self {
        let small = Entry { key: "nodes".into(), text: "2".into(), line: 0 };
        let network = Table { name: "network", line: 0, entries: vec![small] };
        let mut alone = self.clone();
        alone.choose_protocols(&[label.into()]);
        alone.tables.retain(|it| ["protocol", "radio", "battery", "group"].contains(&it.name));
        for group in alone.tables.iter_mut().filter(|table| table.name == "group") {
            group.entries.retain(|Entry { key, .. }| match key.split_once('.') {
                Some((prefix, _)) => fold(prefix) != "mobility",
                None => fold(key) == "name",
            });
            group.set(Entry { key: "nodes".into(), text: "1".into(), line: 0 });
        }
        alone.tables.push(network);
        Self { tables: alone.tables, ..Self::default() }
    }

    /// The file and line of the protocol with this `label`.
    pub fn place_of_protocol(&self, label: &str) -> String {
        let line = self.tables.iter().find(|table| table.has_label(label)).map(|table| table.line);
        format!("{}:{}", self.file.display(), line.unwrap_or_default())
    }

    /// Checks everything, and reads the traces.
    pub fn study(&self) -> Result<Study, Refusal> {
        super::keys::build(self)
    }

    /// The same for a scenario that the flat view can show. It leaves out `radio.arp`.
    pub fn build(&self) -> Result<Scenario, Refusal> {
        let cause = "this scenario has more than a flat one can show; read it with Draft::study";
        Scenario::of(self.study()?).ok_or_else(|| Refusal::at(&self.file, 0, cause))
    }

    /// The draft as a file, without its sweeps.
    pub fn to_toml(&self) -> String {
        let mut out = format!("format = {FORMAT}\n");
        for table in SINGLE.iter().chain(&REPEATED).flat_map(|name| self.all(name)) {
            match table.name {
                "" => {}
                name if REPEATED.contains(&name) => out += &format!("\n[[{name}]]\n"),
                name => out += &format!("\n[{name}]\n"),
            }
            for Entry { key, text, .. } in &table.entries {
                let bare = key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
                let key = if bare { key.clone() } else { quoted(key) };
                out += &format!("{key} = {}\n", quoted(text));
            }
        }
        out
    }

    pub(super) fn all(&self, name: &str) -> impl Iterator<Item = &Table> {
        self.tables.iter().filter(move |table| table.name == name)
    }
}

pub(super) fn table_names<'a>() -> impl Iterator<Item = &'a str> {
    SINGLE[1..].iter().chain(&REPEATED).copied()
}

pub(super) fn table_name(written: &str) -> Option<&'static str> {
    let written = fold(written);
    let is_it = |name: &&str| written == *name || written.strip_suffix('s') == Some(name);
    table_names().find(is_it).or(written.is_empty().then_some(""))
}

pub(super) fn protocol_table(name: &str, line: usize) -> Table {
    let entries = vec![Entry { key: "name".into(), text: name.into(), line }];
    Table { name: "protocol", line, entries }
}
