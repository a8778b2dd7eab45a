//! A scenario as it was written: tables of keys and texts, not yet checked.

use std::path::{Path, PathBuf};

use super::Scenario;
use crate::text::{self, fold, quoted};
use crate::{Refusal, suggest};

/// The version of the format that this release reads and writes.
pub const FORMAT: u32 = 1;
/// The largest scenario file, in megabytes.
const MAX_MB: u64 = 1;
/// Tables that stand once. The first is the top of the file.
pub(super) const SINGLE: [&str; 6] = ["", "network", "radio", "battery", "mobility", "time"];
/// Tables that may stand many times.
const REPEATED: [&str; 3] = ["traffic", "failure", "protocol"];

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

    fn set(&mut self, entry: Entry) {
        self.entries.retain(|old| fold(&old.key) != fold(&entry.key));
        self.entries.push(entry);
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
}

impl Draft {
    /// Reads a scenario file.
    pub fn open(file: &Path) -> Result<Self, Refusal> {
        Self::parse(&text::read(file, MAX_MB)?, file)
    }

    /// Reads `source`. Messages name `file`, and a trace is looked for beside it.
    pub fn parse(source: &str, file: &Path) -> Result<Self, Refusal> {
        const SPEED: &str = "mobility.speed";
        let mut draft = super::reader::parse(source, file)?;
        // A model that moves needs a speed, which a sweep may give.
        let swept = draft.sweeps.iter().find(|sweep| fold(&sweep.path) == fold(SPEED)).cloned();
        if let Some(sweep) = swept.filter(|_| draft.get(SPEED).is_none()) {
            draft.apply(&sweep, 0)?;
        }
        Ok(draft)
    }

    /// Sets `table.key` in every such table, or a key of the top by its bare name. A protocol's
    /// label or name may stand for the table: `chra.sam_interval`.
    pub fn set(&mut self, path: &str, text: &str) -> Result<(), Refusal> {
        self.set_from(0, path, text)
    }

    /// What is written for `table.key` in the first such table.
    pub fn get(&self, path: &str) -> Option<&str> {
        let (table, key) = path.split_once('.').unwrap_or(("", path));
        Some(&self.all(table_name(table)?).next()?.find(key)?.text)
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
        let meant =
            |t: &Table| known == Some(t.name) || t.is_protocol("name", table) || t.has_label(table);
        if !self.tables.iter().any(meant) {
            let protocols =
                self.all("protocol").filter_map(|t| Some(t.find("name")?.text.as_str()));
            let hint = suggest(table, table_names().chain(protocols));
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
    }

    /// The smallest scenario that has the protocol with this `label`.
    pub fn protocol_alone(&self, label: &str) -> Self {
        let small = Entry { key: "nodes".into(), text: "2".into(), line: 0 };
        let network = Table { name: "network", line: 0, entries: vec![small] };
        let protocol = self.tables.iter().filter(|table| table.has_label(label)).cloned();
        Self { tables: protocol.chain([network]).collect(), ..Self::default() }
    }

    /// The file and line of the protocol with this `label`.
    pub fn place_of_protocol(&self, label: &str) -> String {
        let line = self.tables.iter().find(|table| table.has_label(label)).map(|table| table.line);
        format!("{}:{}", self.file.display(), line.unwrap_or_default())
    }

    /// Checks everything, and reads the trace if there is one.
    pub fn build(&self) -> Result<Scenario, Refusal> {
        super::keys::build(self)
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
