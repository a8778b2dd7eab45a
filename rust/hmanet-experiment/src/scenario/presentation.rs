//! The tables `[[plot]]`, `[labels]` and `[summary]`. They shape a report, and no run knows of them.

use std::path::{Path, PathBuf};

use super::Protocol;
use super::draft::{Entry, Table};
use super::units::{label, switch};
use crate::meter::METRICS;
use crate::text::{fold, quoted};
use crate::{Refusal, suggest};

/// The names of the tables.
pub(super) const TABLES: [&str; 3] = ["plot", "labels", "summary"];
/// Their keys that take a list. In an entry, each item has a line.
const LISTS: [&str; 3] = ["series", "protocols", "columns"];
const PLOT_KEYS: [&str; 10] =
    ["y", "name", "x", "series", "protocols", "minus", "x_label", "y_label", "log_x", "log_y"];

/// What a plot shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// The means of the metric with this name.
    Metric(&'static str),
    /// The distribution of the packets' delays.
    DelayCdf,
    /// This column of the runs' tables by second.
    OverTime(&'static str),
    /// The lost packets, stacked by cause.
    Losses,
    /// The control bytes, stacked by purpose.
    ControlBytes,
}

impl Subject {
    const OTHERS: [(&str, Self); 8] = [
        ("delay_cdf", Self::DelayCdf),
        ("delivery_over_time", Self::OverTime("delivered_of_sent_pct")),
        ("live_nodes_over_time", Self::OverTime("live_nodes")),
        ("heads_over_time", Self::OverTime("heads")),
        ("throughput_over_time", Self::OverTime("throughput_kbps")),
        ("control_over_time", Self::OverTime("control_kb")),
        ("losses", Self::Losses),
        ("control_bytes", Self::ControlBytes),
    ];

    /// Each with the name that a scenario gives it.
    pub fn all() -> impl Iterator<Item = (&'static str, Self)> {
        METRICS.iter().map(|it| (it.name, Self::Metric(it.name))).chain(Self::OTHERS)
    }
}

/// A table `[[plot]]`.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each field is a key of the file")]
pub struct Plot {
    pub y: Subject,
    pub name: String,
    pub x: Option<String>,
    pub series: Option<Vec<String>>,
    pub protocols: Option<Vec<String>>,
    pub minus: Option<String>,
    pub x_label: Option<String>,
    pub y_label: Option<String>,
    pub log_x: Option<bool>,
    pub log_y: Option<bool>,
}

impl Plot {
    /// What `x` and `series` call the protocols.
    pub const PROTOCOL: &str = "protocol";

    /// The plot that has only this for `y`, if there is one.
    pub fn of(y: &str) -> Option<Self> {
        let (name, y) = Subject::all().find(|(name, _)| fold(name) == fold(y))?;
        let [x, minus, x_label, y_label] = Default::default();
        let (name, [series, protocols], [log_x, log_y]) =
            (name.into(), Default::default(), Default::default());
        Some(Self { y, name, x, series, protocols, minus, x_label, y_label, log_x, log_y })
    }
}

/// What a campaign has for a report to show.
#[derive(Clone, Debug, Default)]
pub struct Contents {
    /// The path of each swept key, and its values.
    pub sweeps: Vec<(String, Vec<String>)>,
    /// The protocols' labels.
    pub labels: Vec<String>,
}

/// How a scenario wants its results shown. An empty one leaves all to the report.
#[derive(Clone, Debug, Default)]
pub struct Presentation {
    file: PathBuf,
    /// As they were written. The fields below are read from them.
    tables: Vec<Table>,
    plots: Vec<Plot>,
    columns: Option<Vec<&'static str>>,
}

impl Presentation {
    pub(super) fn read(file: &Path, tables: Vec<Table>) -> Result<Self, Refusal> {
        let mut all = Self { file: file.into(), ..Self::default() };
        for table in &tables {
            match table.name {
                "plot" => all.plots.push(all.plot(table)?),
                "summary" => all.columns = all.summary(table)?,
                _ => table.entries.iter().try_for_each(|it| all.take(it, label).map(drop))?,
            }
        }
        Ok(Self { tables, ..all })
    }

    /// The plots that are chosen, if any are.
    pub fn plots(&self) -> &[Plot] {
        &self.plots
    }

    /// The metrics of the summary, if they are chosen.
    pub fn columns(&self) -> Option<&[&'static str]> {
        self.columns.as_deref()
    }

    /// What `[labels]` calls a protocol, a metric, a swept key or a swept value.
    pub fn label(&self, of: &str) -> Option<&str> {
        let entries =
            self.tables.iter().filter(|it| it.name == "labels").flat_map(|it| &it.entries);
        entries.into_iter().find(|it| fold(&it.key) == fold(of)).map(|it| it.text.trim())
    }

    /// Takes out the keys that name what `contents` lack, and returns a refusal of each.
    pub fn fit(&mut self, contents: &Contents) -> Vec<Refusal> {
        let (mut refusals, mut tables) = (Vec::new(), self.tables.clone());
        for Table { name, entries, .. } in &mut tables {
            entries.retain_mut(|entry| {
                let mut keep = |item: &str| {
                    let cause = contents.lack(name, &entry.key, item);
                    refusals.extend(cause.iter().map(|it| Refusal::at(&self.file, entry.line, it)));
                    cause.is_none()
                };
                let kept: Vec<&str> = entry.text.lines().filter(|item| keep(item)).collect();
                let is_kept = !kept.is_empty() || entry.text.is_empty();
                entry.text = kept.join("\n");
                is_kept
            });
        }
        // Without its `minus`, a plot would show something else under the same name and label.
        let mut written = self.tables.iter();
        tables.retain(|table| {
            let had = written.next().is_some_and(|it| it.find("minus").is_some());
            table.name != "plot" || had == table.find("minus").is_some()
        });
        *self = Self::read(&self.file, tables).unwrap_or_default();
        refusals
    }

    /// The tables as the end of a scenario file.
    pub fn to_toml(&self) -> String {
        let mut out = String::new();
        for Table { name, entries, .. } in &self.tables {
            out += &if *name == "plot" { "\n[[plot]]\n".into() } else { format!("\n[{name}]\n") };
            for Entry { key, text, .. } in entries {
                let items: Vec<String> = text.lines().map(quoted).collect();
                out += &match fold(key) {
                    _ if *name == "labels" => format!("{} = {}\n", quoted(key), quoted(text)),
                    key if LISTS.contains(&&*key) => format!("{key} = [{}]\n", items.join(", ")),
                    _ => format!("{} = {}\n", known(key).unwrap_or_default(), quoted(text)),
                };
            }
        }
        out
    }

    /// What `read` makes of the text of `entry`. It fails with what that must be.
    fn take<T>(
        &self,
        entry: &Entry,
        read: impl FnOnce(&str) -> Result<T, String>,
    ) -> Result<T, Refusal> {
        let Entry { key, text, line, .. } = entry;
        read(text).map_err(|allowed| {
            let text = text.replace('\n', ", ");
            let cause = format!("{key} cannot be '{}'; it must be {allowed}", text.escape_debug());
            Refusal::at(&self.file, *line, cause)
        })
    }

    fn summary(&self, table: &Table) -> Result<Option<Vec<&'static str>>, Refusal> {
        if let Some(Entry { key, line, .. }) =
            table.entries.iter().find(|it| fold(&it.key) != "columns")
        {
            let cause = format!("[summary] has no key '{key}'; {}", suggest(key, ["columns"]));
            return Err(Refusal::at(&self.file, *line, cause));
        }
        let names = || METRICS.iter().map(|metric| metric.name);
        let metric = |item: &str| {
            let found = names().find(|name| fold(name) == fold(item));
            found.ok_or_else(|| {
                format!("a list of metrics: for '{item}', {}", suggest(item, names()))
            })
        };
        let read = |text: &str| filled(text)?.iter().map(|item| metric(item)).collect();
        table.find("columns").map(|entry| self.take(entry, read)).transpose()
    }

    fn plot(&self, table: &Table) -> Result<Plot, Refusal> {
        let refuse = |key: &str, cause: &str| {
            Refusal::at(&self.file, table.find(key).map_or(table.line, |it| it.line), cause)
        };
        if let Some(Entry { key, .. }) = table.entries.iter().find(|it| known(&it.key).is_none()) {
            let hint = suggest(key, PLOT_KEYS);
            return Err(refuse(key, &format!("[[plot]] has no key '{key}'; {hint}")));
        }
        let y = table.find("y");
        let y = y.ok_or_else(|| refuse("y", "a plot needs a y; add y = \"delivered_pct\""))?;
        let mut plot = self.take(y, |text| {
            let hint = || suggest(text, Subject::all().map(|(name, _)| name));
            Plot::of(text).ok_or_else(|| format!("a metric or a kind of plot: {}", hint()))
        })?;
        for entry in &table.entries {
            match known(&entry.key).unwrap_or_default() {
                "name" => plot.name = self.take(entry, file_name)?,
                "x" => plot.x = Some(self.take(entry, label)?),
                "series" => plot.series = Some(entry.text.lines().map(String::from).collect()),
                "protocols" => plot.protocols = Some(self.take(entry, filled)?),
                "minus" => plot.minus = Some(self.take(entry, label)?),
                "x_label" => plot.x_label = Some(self.take(entry, label)?),
                "y_label" => plot.y_label = Some(self.take(entry, label)?),
                "log_x" => plot.log_x = Some(self.take(entry, switch)?),
                "log_y" => plot.log_y = Some(self.take(entry, switch)?),
                _ => {}
            }
        }

        let foreign: &[&str] = match plot.y {
            Subject::Metric(_) => &[],
            Subject::DelayCdf | Subject::OverTime(_) => &["x", "minus"],
            Subject::Losses | Subject::ControlBytes => &["minus", "log_x", "log_y", "y_label"],
        };
        if let Some(key) = foreign.iter().find(|key| table.find(key).is_some()) {
            return Err(refuse(key, &format!("a plot of {} takes no {key}", y.text)));
        }
        if plot.minus.is_some() && plot.log_y == Some(true) {
            return Err(refuse("log_y", "differences may be negative, so they have no log axis"));
        }
        let is_series = |x: &&String| plot.series.iter().flatten().any(|it| fold(it) == fold(x));
        if let Some(x) = plot.x.as_ref().filter(is_series).filter(|x| fold(x) != Plot::PROTOCOL) {
            return Err(refuse("series", &format!("{x} is the x axis, so it is no series")));
        }
        // A plot that is drawn for several settings has their numbers after its name.
        let stem = |name: &str| {
            let numbered = name.rsplit_once('-').filter(|it| it.1.parse::<u32>().is_ok());
            numbered.map(|(stem, _)| stem.to_lowercase())
        };
        let clashes = |other: &Plot| {
            let [ours, theirs] = [&plot.name, &other.name].map(|it| it.to_lowercase());
            ours == theirs || stem(&ours).as_ref() == Some(&theirs) || stem(&theirs) == Some(ours)
        };
        if let Some(other) = self.plots.iter().find(|other| clashes(other)) {
            let cause = format!(
                "this plot's files would be those of '{}'; give it another name",
                other.name
            );
            return Err(refuse("name", &cause));
        }
        Ok(plot)
    }
}

impl Contents {
    /// Why `item`, which `key` has in `table`, names nothing here, if it does not.
    fn lack(&self, table: &str, key: &str, item: &str) -> Option<String> {
        let paths = self.sweeps.iter().map(|(path, _)| path.as_str());
        let labels = self.labels.iter().map(String::as_str);
        let (name, what, known): (_, _, Vec<&str>) = match (table, &*fold(key)) {
            ("plot", "x" | "series") => {
                (item, "is not swept", paths.chain([Plot::PROTOCOL]).collect())
            }
            ("plot", "protocols" | "minus") => (item, "is no protocol's label", labels.collect()),
            ("labels", _) => {
                let values = self.sweeps.iter().flat_map(|it| &it.1).map(String::as_str);
                let mut known: Vec<&str> = labels.chain(paths).chain(values).collect();
                Protocol::names()
                    .chain(METRICS.iter().map(|it| it.name))
                    .for_each(|it| known.push(it));
                (key, "is no protocol, metric, swept key or swept value", known)
            }
            _ => return None,
        };
        let is_known = known.iter().any(|it| fold(it) == fold(name));
        (!is_known).then(|| format!("'{name}' {what}; {}", suggest(name, known)))
    }
}

/// Whether `key` is one that takes no list in `table`.
pub(super) fn takes_one(table: &str, key: &str) -> bool {
    table == "labels" || known(key).is_some_and(|key| !LISTS.contains(&key))
}

/// The key of `[[plot]]` that `key` spells.
fn known(key: &str) -> Option<&'static str> {
    PLOT_KEYS.into_iter().find(|name| fold(name) == fold(key))
}

fn filled(list: &str) -> Result<Vec<String>, String> {
    let items: Vec<String> = list.lines().map(String::from).collect();
    if items.is_empty() { Err("a list of at least one".into()) } else { Ok(items) }
}

fn file_name(text: &str) -> Result<String, String> {
    let is_plain = text.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
    let fits = is_plain && (1..=60).contains(&text.len());
    fits.then(|| text.into()).ok_or_else(|| "1 to 60 letters, digits, '_' and '-'".into())
}
