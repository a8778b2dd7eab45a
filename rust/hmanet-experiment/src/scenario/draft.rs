//! A scenario as it was written: tables of keys and texts, not yet checked.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Presentation, Scenario};
use crate::movement::{Excerpt, Shelf, Trace};
use crate::study::{Group, Idle, Study};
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
    /// The path by which a sweep or a flag has set it.
    pub setter: Option<String>,
    /// What tells it from all others while the draft is checked.
    pub serial: usize,
}

impl Entry {
    pub fn new(key: impl Into<String>, text: impl Into<String>, line: usize) -> Self {
        Self { key: key.into(), text: text.into(), line, setter: None, serial: 0 }
    }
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

/// A scenario that may still be changed. An empty one has all the defaults.
#[derive(Clone, Debug, Default)]
pub struct Draft {
    pub(super) file: PathBuf,
    pub(super) tables: Vec<Table>,
    /// What the table `[sweep]` says.
    pub sweeps: Vec<Sweep>,
    /// What the tables `[[plot]]`, `[labels]` and `[summary]` say.
    pub presentation: Presentation,
    /// The traces that it or a copy of it has read.
    traces: Arc<Mutex<Shelf>>,
}

impl Draft {
    /// Reads a scenario file.
    pub fn open(file: &Path) -> Result<Self, Refusal> {
        Self::parse(&text::read(file, MAX_MB)?, file)
    }

    /// Reads another scenario file, which shares the traces that this one has read.
    pub fn open_beside(&self, file: &Path) -> Result<Self, Refusal> {
        Ok(Self { traces: self.traces.clone(), ..Self::open(file)? })
    }

    /// Reads `source`. Messages name `file`, and a trace is looked for beside it.
    pub fn parse(source: &str, file: &Path) -> Result<Self, Refusal> {
        let mut draft = super::reader::parse(source, file)?;
        // A model that moves needs a speed, which a sweep may give.
        for sweep in draft.sweeps.clone() {
            if fold(&sweep.path).ends_with("mobility.speed") && draft.get(&sweep.path).is_none() {
                draft.apply(&sweep, 0)?;
            }
            let path = fold(&sweep.path);
            draft.shelf().expects_more |= path.starts_with("time") || path.ends_with(".start");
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
        let entry = Entry { setter: Some(path.into()), ..Entry::new(key, text, line) };
        self.tables.iter_mut().filter(|t| meant(t)).for_each(|t| t.set(entry.clone()));
        Ok(())
    }

    /// Whether anything is left of what was set by this very `path`.
    pub fn is_set_by(&self, path: &str) -> bool {
        self.tables.iter().flat_map(|it| &it.entries).any(|it| it.setter.as_deref() == Some(path))
    }

    /// The path and the text of each key. A group's keys begin with its name, and those of a second
    /// table `[[traffic]]` with `traffic2`.
    pub fn keys(&self) -> Vec<(String, &str)> {
        let tables = SINGLE.iter().chain(&REPEATED).flat_map(|name| (1..).zip(self.all(name)));
        let keys = tables.flat_map(|(number, table)| {
            let prefix = match (table.name, table.find("name")) {
                ("", _) => String::new(),
                ("group", Some(name)) => format!("{}.", name.text),
                (name, _) if number > 1 => format!("{name}{number}."),
                (name, _) => format!("{name}."),
            };
            table.entries.iter().map(move |it| (format!("{prefix}{}", it.key), it.text.as_str()))
        });
        keys.collect()
    }

    /// Keeps only the protocols with these `labels`, in that order. Any other word is a protocol's
    /// name, and stands for that protocol with its defaults.
    pub fn choose_protocols(&mut self, labels: &[String]) {
        self.choose(labels, false);
    }

    /// The same, but a name stands for the file's protocols of that name, if it has any.
    pub fn choose_protocols_or_kinds(&mut self, labels: &[String]) {
        self.choose(labels, true);
    }

    fn choose(&mut self, labels: &[String], by_name: bool) {
        let (protocols, others): (Vec<Table>, _) =
            std::mem::take(&mut self.tables).into_iter().partition(|t| t.name == "protocol");
        self.tables = others;
        for label in labels {
            let is_asked = |table: &Table| labels.iter().any(|label| table.has_label(label));
            let labelled = protocols.iter().find(|table| table.has_label(label));
            let named = protocols
                .iter()
                .filter(|it| by_name && it.is_protocol("name", label) && !is_asked(it));
            let written: Vec<_> = labelled.map_or_else(|| named.collect(), |table| vec![table]);
            self.tables.extend(written.is_empty().then(|| protocol_table(label, 0)));
            self.tables.extend(written.into_iter().cloned());
        }
        // What groups set for a protocol that is left out goes with it.
        let kept: Vec<Table> = self.all("protocol").cloned().collect();
        let is_gone = |label: &str| {
            protocols.iter().any(|table| table.is_protocol("label", label))
                && !kept.iter().any(|table| table.has_label(label))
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
                table.entries.extend(file.map(|file| Entry::new(key, file, 0)));
            }
        }
    }

    pub(super) fn trace(&self, excerpt: Excerpt) -> Result<Arc<Trace>, Refusal> {
        self.shelf().get(&excerpt)
    }

    fn shelf(&self) -> MutexGuard<'_, Shelf> {
        self.traces.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The smallest scenario that has the protocol with this `label`, with its radio and its
    /// battery, and with what the groups set for it.
    pub fn protocol_alone(&self, label: &str) -> Self {
        let small = Entry::new("nodes", "2", 0);
        let network = Table { name: "network", line: 0, entries: vec![small] };
        let mut alone = self.clone();
        alone.choose_protocols(&[label.into()]);
        alone.tables.retain(|it| ["protocol", "radio", "battery", "group"].contains(&it.name));
        for group in alone.tables.iter_mut().filter(|table| table.name == "group") {
            group.entries.retain(|Entry { key, .. }| match key.split_once('.') {
                Some((prefix, _)) => fold(prefix) != "mobility",
                None => fold(key) == "name",
            });
            group.set(Entry::new("nodes", "1", 0));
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
        super::keys::build(&self.numbered())
    }

    /// The same for a scenario that the flat view can show. It leaves out `radio.arp`.
    pub fn build(&self) -> Result<Scenario, Refusal> {
        let cause = "this scenario has more than a flat one can show; read it with Draft::study";
        Scenario::of(self.study()?).ok_or_else(|| Refusal::at(&self.file, 0, cause))
    }

    /// The draft as a file, without its sweeps and its presentation.
    pub fn to_toml(&self) -> String {
        self.to_toml_marking(&[])
    }

    /// The same, with a comment on each of the `idle` keys.
    pub fn to_toml_marking(&self, idle: &[Idle]) -> String {
        let mut out = format!("format = {FORMAT}\n");
        for table in SINGLE.iter().chain(&REPEATED).flat_map(|name| self.all(name)) {
            match table.name {
                "" => {}
                name if REPEATED.contains(&name) => out += &format!("\n[[{name}]]\n"),
                name => out += &format!("\n[{name}]\n"),
            }
            for Entry { key, text, line, .. } in &table.entries {
                let is_idle = idle.iter().any(|it| it.place.0 == *line && it.place.1 == *key);
                let bare = key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
                let key = if bare { key.clone() } else { quoted(key) };
                out += &format!("{key} = {}", quoted(text));
                out += if is_idle { " # has no effect\n" } else { "\n" };
            }
        }
        out
    }

    /// A copy without sweeps, whose entries have their serials.
    pub(super) fn numbered(&self) -> Self {
        let mut tables = self.tables.clone();
        let entries = tables.iter_mut().flat_map(|table| &mut table.entries);
        entries.enumerate().for_each(|(serial, entry)| entry.serial = serial);
        Self { file: self.file.clone(), tables, traces: self.traces.clone(), ..Self::default() }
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
    let entries = vec![Entry::new("name", name, line)];
    Table { name: "protocol", line, entries }
}
