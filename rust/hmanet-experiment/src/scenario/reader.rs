//! From TOML to a draft, with the line of every key.

use std::path::Path;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::draft::{
    Draft, Entry, FORMAT, SINGLE, Sweep, Table, protocol_table, table_name, table_names,
};
use super::presentation::{Presentation, TABLES, takes_one};
use crate::text::fold;
use crate::{Refusal, suggest};

pub fn parse(source: &str, file: &Path) -> Result<Draft, Refusal> {
    let breaks = source.match_indices('\n').map(|(at, _)| at).collect();
    let mut reader = Reader { breaks, draft: Draft::default() };
    reader.draft.file = file.into();
    let document = DeTable::parse(source).map_err(|error| {
        let line = error.span().map_or(0, |span| reader.line(span.start));
        let written = source.lines().nth(line.saturating_sub(1)).unwrap_or_default();
        Refusal::at(file, line, format!("{}; {}", error.message(), syntax_hint(written)))
    })?;
    reader.check_format(document.get_ref())?;
    reader.document(document.get_ref())?;
    Ok(reader.draft)
}

fn syntax_hint(line: &str) -> &'static str {
    if line.contains(['\u{201c}', '\u{201d}', '\u{2018}', '\u{2019}']) {
        "use straight quotes, not curly ones"
    } else if line.contains('\u{a0}') {
        "the line has a no-break space, which must be a plain one"
    } else if line.contains('\\') {
        "write a path with forward slashes"
    } else {
        "write each key once, as key = 5 or key = \"250 m\", with names and units in quotes"
    }
}

type Value<'a> = Spanned<DeValue<'a>>;

/// Turns a TOML document into a draft.
struct Reader {
    /// Where the lines end.
    breaks: Vec<usize>,
    draft: Draft,
}

impl Reader {
    fn line(&self, offset: usize) -> usize {
        self.breaks.partition_point(|&at| at < offset) + 1
    }

    fn refuse(&self, value: &Value, cause: String) -> Refusal {
        Refusal::at(&self.draft.file, self.line(value.span().start), cause)
    }

    /// Comes first, since nothing else in a file of another format can be judged.
    fn check_format(&self, document: &DeTable) -> Result<(), Refusal> {
        let Some((_, format)) = document.iter().find(|(key, _)| fold(key.get_ref()) == "format")
        else {
            let cause = format!("a scenario must begin with the line: format = {FORMAT}");
            return Err(Refusal::at(&self.draft.file, 1, cause));
        };
        let text = self.text(format, "format")?;
        if text.trim().parse() == Ok(f64::from(FORMAT)) {
            return Ok(());
        }
        let cause = format!("format {text} is unknown to this hmanet, which reads format {FORMAT}");
        Err(self.refuse(format, cause))
    }

    fn document(&mut self, document: &DeTable) -> Result<(), Refusal> {
        let mut top = Table { name: "", line: 1, entries: Vec::new() };
        let mut shown = Vec::new();
        for (key, value) in document {
            let key: &str = key.get_ref();
            match (fold(key).as_str(), table_name(key), value.get_ref()) {
                ("format", ..) => {}
                ("sweep" | "sweeps", _, DeValue::Table(sweeps)) => self.sweeps("", sweeps)?,
                ("plot" | "plots", _, DeValue::Array(items)) => {
                    for item in items {
                        shown.push(self.shown("plot", item)?);
                    }
                }
                ("plot" | "plots", ..) => shown.push(self.shown("plot", value)?),
                ("labels", ..) => shown.push(self.shown("labels", value)?),
                ("summary", ..) => shown.push(self.shown("summary", value)?),
                (_, Some(name), DeValue::Array(items)) => {
                    items.iter().try_for_each(|item| self.table(name, item))?;
                }
                (_, Some(name), _) => self.table(name, value)?,
                (_, None, inner) if inner.is_table() || inner.is_array() => {
                    let hint = suggest(key, table_names().chain(["sweep"]).chain(TABLES));
                    return Err(self.refuse(value, format!("there is no table [{key}]; {hint}")));
                }
                _ => self.entry(&mut top, key.into(), value)?,
            }
        }
        self.draft.tables.push(top);
        self.draft.presentation = Presentation::read(&self.draft.file, shown)?;
        Ok(())
    }

    /// A table of the presentation.
    fn shown(&self, name: &'static str, value: &Value) -> Result<Table, Refusal> {
        let DeValue::Table(keys) = value.get_ref() else {
            let heading = if name == "plot" { "[plot]" } else { name };
            let cause = format!("{name} is a table; write [{heading}] and its keys below");
            return Err(self.refuse(value, cause));
        };
        let mut table = Table { name, line: self.line(value.span().start), entries: Vec::new() };
        for (key, value) in keys {
            self.entry(&mut table, key.get_ref().to_string(), value)?;
        }
        Ok(table)
    }

    fn table(&mut self, name: &'static str, value: &Value) -> Result<(), Refusal> {
        let line = self.line(value.span().start);
        let mut table = Table { name, line, entries: Vec::new() };
        match value.get_ref() {
            _ if SINGLE.contains(&name) && self.draft.all(name).next().is_some() => {
                return Err(self.refuse(value, format!("[{name}] stands twice; keep one")));
            }
            DeValue::String(protocol) if name == "protocol" => {
                table = protocol_table(protocol, line)
            }
            DeValue::Table(keys) => {
                for (key, value) in keys {
                    self.entry(&mut table, key.get_ref().to_string(), value)?;
                }
            }
            _ => {
                return Err(self.refuse(
                    value,
                    format!("{name} is a table; write [{name}] and its keys below"),
                ));
            }
        }
        self.draft.tables.push(table);
        Ok(())
    }

    fn entry(&self, table: &mut Table, key: String, value: &Value) -> Result<(), Refusal> {
        if let DeValue::Table(inner) = value.get_ref() {
            return inner.iter().try_for_each(|(name, value)| {
                self.entry(table, format!("{key}.{}", name.get_ref()), value)
            });
        }
        if let Some(earlier) = table.find(&key) {
            let cause = format!("'{key}' is also set on line {}; keep one", earlier.line);
            return Err(self.refuse(value, cause));
        }
        let text = match value.get_ref() {
            DeValue::Array(items) if TABLES.contains(&table.name) => {
                if takes_one(table.name, &key) {
                    return Err(self.refuse(value, format!("{key} takes one value")));
                }
                let items = items.iter().map(|item| self.text(item, &key));
                items.collect::<Result<Vec<_>, _>>()?.join("\n")
            }
            _ => self.text(value, &key)?,
        };
        table.entries.push(Entry::new(key, text, self.line(value.span().start)));
        Ok(())
    }

    fn sweeps(&mut self, prefix: &str, table: &DeTable) -> Result<(), Refusal> {
        for (key, value) in table {
            let path = format!("{prefix}{}", key.get_ref());
            match value.get_ref() {
                DeValue::Table(inner) => self.sweeps(&format!("{path}."), inner)?,
                _ if self.draft.sweeps.iter().any(|other| fold(&other.path) == fold(&path)) => {
                    return Err(self.refuse(value, format!("'{path}' is swept twice; keep one")));
                }
                DeValue::Array(items) if !items.is_empty() => {
                    let values = items.iter().map(|item| self.text(item, &path));
                    let values = values.collect::<Result<_, _>>()?;
                    let line = self.line(value.span().start);
                    self.draft.sweeps.push(Sweep { path, values, line });
                }
                _ => {
                    return Err(
                        self.refuse(value, format!("a sweep needs a list, as in {path} = [1, 2]"))
                    );
                }
            }
        }
        Ok(())
    }

    fn text(&self, value: &Value, key: &str) -> Result<String, Refusal> {
        // The keys whose value may be a list, what joins its items, and how many there may be.
        let lists = [
            ("area", " x ", 2..=3),
            ("blocks", " x ", 2..=2),
            ("speed", "-", 2..=2),
            ("altitude", "-", 2..=2),
            ("energy", "-", 2..=2),
            ("origin", ", ", 2..=3),
            ("positions", ", ", 2..=3),
            ("local", ", ", 0..=usize::MAX),
        ];
        let list = lists.into_iter().find(|(name, ..)| fold(key).ends_with(name));
        let joined = |items: &[Value], key: &str, separator: &str| {
            let texts = items.iter().map(|item| self.text(item, key));
            Ok(texts.collect::<Result<Vec<_>, _>>()?.join(separator))
        };
        match (value.get_ref(), list) {
            (DeValue::String(text), _) => Ok(text.to_string()),
            (DeValue::Integer(number), _) => Ok(number.to_string()),
            (DeValue::Float(number), _) => Ok(number.to_string()),
            (DeValue::Boolean(flag), _) => Ok(flag.to_string()),
            (DeValue::Array(items), Some(("positions", ..)))
                if items.iter().all(|item| item.get_ref().is_array()) =>
            {
                joined(items, key, "; ")
            }
            (DeValue::Array(items), Some((_, separator, count)))
                if count.contains(&items.len()) =>
            {
                joined(items, "", separator)
            }
            (DeValue::Array(_), Some(("positions" | "origin", ..))) => {
                Err(self.refuse(value, "a position is [x, y] or [x, y, z]".into()))
            }
            _ => Err(self.refuse(
                value,
                format!("{key} takes one value; to try several, list them under [sweep]"),
            )),
        }
    }
}
