//! A table as it was written, and how its keys are taken or refused.

use std::cell::RefCell;
use std::fmt::Display;
use std::path::Path;

use super::idle::Notes;
use crate::Refusal;
use crate::scenario::draft::{Entry, Table};
use crate::text::fold;

/// A key's name, and what takes its text or says what that must be.
pub type Key<T> = (&'static str, fn(&mut T, &str) -> Result<(), String>);

macro_rules! keys {
    ($text:ident: $($name:literal => $($field:ident).+ = $value:expr,)*) => {
        &[$(($name, |target, $text| {
            target.$($field).+ = $value;
            Ok(())
        }),)*]
    };
}
pub(super) use keys;

pub fn names<T>(keys: &[Key<T>]) -> Vec<&'static str> {
    keys.iter().map(|&(name, _)| name).collect()
}

/// A table, and the file that it is in.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub file: &'a Path,
    pub table: &'a Table,
    pub notes: &'a RefCell<Notes>,
}

impl Source<'_> {
    pub fn has(self, key: &str) -> bool {
        self.table.find(key).is_some()
    }

    /// A refusal of the line of `key`, or of the table if the key is not written.
    pub fn refuse(self, key: &str, cause: impl Display) -> Refusal {
        Refusal::at(
            self.file,
            self.table.find(key).map_or(self.table.line, |entry| entry.line),
            cause,
        )
    }

    pub fn refuse_value(self, Entry { key, text, .. }: &Entry, allowed: &str) -> Refusal {
        self.refuse(key, format!("{key} cannot be '{}'; it must be {allowed}", text.escape_debug()))
    }

    /// Refuses `key` if it is written and the rule does not hold.
    pub fn require(
        self,
        holds: bool,
        key: &str,
        allowed: impl FnOnce() -> String,
    ) -> Result<(), Refusal> {
        let wrong = self.table.find(key).filter(|_| !holds);
        wrong.map_or(Ok(()), |entry| Err(self.refuse_value(entry, &allowed())))
    }

    /// Refuses `keys` where `rival` is written too, which says the same in another way.
    pub fn exclude(self, keys: &[&str], rival: &str) -> Result<(), Refusal> {
        let both = keys.iter().find(|key| self.has(key) && self.has(rival));
        both.map_or(Ok(()), |key| {
            Err(self.refuse(key, format!("{key} is an alternative to {rival}; keep one")))
        })
    }

    pub fn warn(self, key: &str, cause: impl Display) {
        self.notes.borrow_mut().warnings.push(self.refuse(key, cause).0);
    }

    /// Warns of those of `keys` that are written, unless they `apply`.
    pub fn idle_unless(self, apply: bool, keys: &[&str], why: impl Display) {
        for entry in keys.iter().filter(|_| !apply).filter_map(|key| self.table.find(key)) {
            self.notes.borrow_mut().idle.entry(entry.serial).or_insert_with(|| why.to_string());
        }
    }

    /// The same for all its keys but these.
    pub fn rest_idle_unless(self, apply: bool, but: &[&str], why: impl Display) {
        let keys = self.table.entries.iter().map(|entry| entry.key.as_str());
        let rest = keys.filter(|key| !but.iter().any(|it| fold(it) == fold(key)));
        self.idle_unless(apply, &rest.collect::<Vec<_>>(), why);
    }

    pub fn fill<T>(self, target: &mut T, keys: &[Key<T>]) -> Result<(), Refusal> {
        for entry in &self.table.entries {
            let Some((_, set)) = keys.iter().find(|(name, _)| fold(name) == fold(&entry.key))
            else {
                let cause = super::unknown(self.table.name, &entry.key, names(keys));
                return Err(self.refuse(&entry.key, cause));
            };
            set(target, &entry.text).map_err(|allowed| self.refuse_value(entry, &allowed))?;
        }
        Ok(())
    }
}
