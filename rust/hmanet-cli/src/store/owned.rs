//! The files of a report. hmanet replaces or deletes only those that it wrote and that are unchanged.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Component, Path};

use anyhow::Result;

use super::{Store, digest};

/// The digests of what hmanet has written, by path. While a file is replaced it has two.
const LEDGER: &str = ".hmanet/written.json";
/// Where files go that may have been edited, for all that is known.
const EARLIER: &str = "earlier";

/// The files that one report is about to have.
pub struct Edition<'a> {
    store: &'a Store,
    ledger: BTreeMap<String, BTreeSet<String>>,
    files: Vec<(String, Vec<u8>)>,
}

impl<'a> Edition<'a> {
    /// A folder of format 1 has no ledger. Its `unlisted` files look like hmanet's, and are moved aside
    /// by the first edition that `replaces` them.
    pub fn new(
        store: &'a Store,
        replaces: bool,
        unlisted: impl FnOnce() -> Vec<String>,
    ) -> Result<Self> {
        let ledger =
            fs::read(store.path(LEDGER)).ok().and_then(|it| serde_json::from_slice(&it).ok());
        let ledger: BTreeMap<String, _> = ledger.unwrap_or_default();
        let is_first = replaces && ledger.keys().all(|path| path.contains('/'));
        let unlisted = if is_first { unlisted() } else { Vec::new() };
        if !unlisted.is_empty() {
            let folder = store.unused(EARLIER);
            unlisted.iter().try_for_each(|file| store.rename(file, &format!("{folder}/{file}")))?;
            eprintln!(
                "The earlier report, which may have been edited, is now in {}",
                store.shown(&folder)
            );
        }
        Ok(Self { store, ledger, files: Vec::new() })
    }

    fn is_own(&self, inner: &str) -> bool {
        let is_inside = Path::new(inner).components().all(|it| matches!(it, Component::Normal(_)));
        let (path, sums) = (self.store.path(inner), self.ledger.get(inner).filter(|_| is_inside));
        !path.is_symlink()
            && sums.is_some_and(|sums| fs::read(path).is_ok_and(|it| sums.contains(&digest(&it))))
    }

    /// Adds the file `inner`. Returns its path, which is another if a user's file has that one.
    pub fn add(&mut self, inner: &str, bytes: impl Into<Vec<u8>>) -> String {
        let (stem, extension) = inner.rsplit_once('.').unwrap_or((inner, ""));
        let others = (1..).map(|number| match number {
            1 => format!("{stem}.new.{extension}"),
            _ => format!("{stem}.new{number}.{extension}"),
        });
        let is_free =
            |it: &String| self.store.path(it).symlink_metadata().is_err() || self.is_own(it);
        let path = [inner.into()].into_iter().chain(others).find(is_free).unwrap_or_default();
        if path != inner {
            let [theirs, ours] = [inner, &path].map(|it| self.store.shown(it));
            eprintln!(
                "Warning: {theirs} is not as hmanet wrote it, and stays as it is; the new one is {ours}"
            );
        }
        self.files.push((path.clone(), bytes.into()));
        path
    }

    /// Writes the files, and deletes the earlier ones whose paths begin with `prefix`.
    pub fn publish(mut self, prefix: &str) -> Result<()> {
        let sums: BTreeMap<String, String> =
            self.files.iter().map(|(path, bytes)| (path.clone(), digest(bytes))).collect();
        for (path, sum) in &sums {
            self.ledger.entry(path.clone()).or_default().insert(sum.clone());
        }
        self.store.write(LEDGER, serde_json::to_vec(&self.ledger)?)?;
        self.files.iter().try_for_each(|(path, bytes)| self.store.write(path, bytes))?;

        let old = self.ledger.keys().filter(|it| it.starts_with(prefix) && !sums.contains_key(*it));
        for path in old.filter(|path| self.is_own(path)) {
            fs::remove_file(self.store.path(path))?;
            for folder in Path::new(path).ancestors().skip(1).filter(|it| *it != Path::new("")) {
                _ = fs::remove_dir(self.store.path(folder));
            }
        }
        self.ledger.retain(|path, _| !path.starts_with(prefix));
        self.ledger.extend(sums.into_iter().map(|(path, sum)| (path, [sum].into())));
        self.store.write(LEDGER, serde_json::to_vec(&self.ledger)?)
    }
}
