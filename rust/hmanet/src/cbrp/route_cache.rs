//! The source routes that a node starts packets on.

use std::fmt;
use std::time::Duration;

use crate::parts::path::Path;
use crate::parts::table::Table;
use crate::{Addr, Instant};

const MAX_ROUTES: usize = 1024;

pub struct RouteCache {
    lifetime: Duration,
    table: Table<Addr, Path>,
}

impl RouteCache {
    pub fn new(lifetime: Duration) -> Self {
        Self { lifetime, table: Table::new(MAX_ROUTES) }
    }

    pub fn learn(&mut self, now: Instant, path: Path) {
        self.table.insert(now, path.end(), path, now + self.lifetime);
    }

    /// The route to `destination`, which this use keeps alive.
    pub fn renew(&mut self, now: Instant, destination: Addr) -> Option<&Path> {
        self.table.renew(now, &destination, now + self.lifetime).map(|path| &*path)
    }

    /// Deletes the routes that lead from `from` straight to `to`.
    pub fn break_link(&mut self, now: Instant, from: Addr, to: Addr) {
        self.table.retain(now, |_, path| path.after(from) != Some(to));
    }

    pub fn all(&self, now: Instant) -> impl Iterator<Item = &Path> {
        self.table.iter(now).map(|(_, path)| path)
    }

    pub fn describe(&self, now: Instant, out: &mut dyn fmt::Write) -> fmt::Result {
        writeln!(out, "{:<16}Route", "Destination")?;
        self.all(now).try_for_each(|path| writeln!(out, "{:<16}{path}", path.end()))
    }
}
