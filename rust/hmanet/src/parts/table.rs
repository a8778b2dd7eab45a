//! A bounded map whose entries expire.

use std::collections::BTreeMap;

use crate::Instant;

/// A map in key order. An entry is invisible from its expiry on, and needs no timer to go.
/// When the table is full, the entry that would expire first makes room.
#[derive(Debug)]
pub struct Table<K, V> {
    entries: BTreeMap<K, (Instant, V)>,
    capacity: usize,
    sweep_at: usize,
}

impl<K: Ord + Copy, V> Table<K, V> {
    /// An empty table of at most `capacity` entries.
    pub fn new(capacity: usize) -> Self {
        Self { entries: BTreeMap::new(), capacity, sweep_at: 0 }
    }

    /// Adds or replaces an entry, which lasts until `expiry`.
    pub fn insert(&mut self, now: Instant, key: K, value: V, expiry: Instant) {
        if self.entries.len() >= self.sweep_at && !self.entries.contains_key(&key) {
            self.make_room(now);
        }
        self.entries.insert(key, (expiry, value));
    }

    /// Sweeping only when the table has doubled keeps the cost of an insertion constant.
    fn make_room(&mut self, now: Instant) {
        self.entries.retain(|_, (expiry, _)| *expiry > now);
        if self.entries.len() >= self.capacity {
            let first = self.entries.iter().min_by_key(|(_, (expiry, _))| *expiry);
            if let Some((&key, _)) = first {
                self.entries.remove(&key);
            }
        }
        self.sweep_at = (2 * self.entries.len()).max(8).min(self.capacity);
    }

    /// The live entry for `key`.
    pub fn get(&self, now: Instant, key: &K) -> Option<&V> {
        self.entries.get(key).filter(|(expiry, _)| *expiry > now).map(|(_, value)| value)
    }

    /// The live entry for `key`, to change.
    pub fn get_mut(&mut self, now: Instant, key: &K) -> Option<&mut V> {
        self.entries.get_mut(key).filter(|(expiry, _)| *expiry > now).map(|(_, value)| value)
    }

    /// The live entry for `key`, which from now on lasts until `expiry`.
    pub fn renew(&mut self, now: Instant, key: &K, expiry: Instant) -> Option<&mut V> {
        let entry = self.entries.get_mut(key).filter(|(expiry, _)| *expiry > now)?;
        entry.0 = expiry;
        Some(&mut entry.1)
    }

    /// Removes the entry for `key`.
    pub fn remove(&mut self, key: &K) {
        self.entries.remove(key);
    }

    /// Keeps the live entries that `keep` accepts. It may change them.
    pub fn retain(&mut self, now: Instant, mut keep: impl FnMut(&K, &mut V) -> bool) {
        self.entries.retain(|key, (expiry, value)| *expiry > now && keep(key, value));
    }

    /// The live entries.
    pub fn iter(&self, now: Instant) -> impl Iterator<Item = (&K, &V)> {
        let live = self.entries.iter().filter(move |(_, (expiry, _))| *expiry > now);
        live.map(|(key, (_, value))| (key, value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_entry_is_gone_at_its_expiry_unless_renewed() {
        let mut table = Table::new(4);
        table.insert(Instant(0), 'a', (), Instant(10));
        table.insert(Instant(0), 'b', (), Instant(10));
        assert!(table.renew(Instant(9), &'a', Instant(20)).is_some());
        assert!(table.renew(Instant(10), &'b', Instant(20)).is_none());
        assert_eq!(table.iter(Instant(10)).collect::<Vec<_>>(), [(&'a', &())]);
    }

    #[test]
    fn a_full_table_gives_up_what_would_expire_first() {
        let mut table = Table::new(3);
        for key in 0..100 {
            table.insert(Instant(0), key, (), Instant(if key == 1 { 999 } else { 100 + key }));
        }
        assert_eq!(table.entries.keys().copied().collect::<Vec<_>>(), [1, 98, 99]);
    }
}
