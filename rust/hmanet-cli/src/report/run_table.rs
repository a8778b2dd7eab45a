//! A table that a run has left in its folder. Runs of earlier releases have none.

use csv::StringRecord;

use crate::store::Store;

pub struct RunTable {
    pub heading: StringRecord,
    pub rows: Vec<StringRecord>,
}

impl RunTable {
    /// None if the run has no such `file`. An error is a sentence on what is wrong with it.
    pub fn read(store: &Store, id: &str, file: &str) -> Result<Option<Self>, String> {
        let inner = format!("runs/{id}/{file}");
        if !store.path(&inner).exists() {
            return Ok(None);
        }
        let read = || -> csv::Result<Self> {
            let mut reader = csv::Reader::from_path(store.path(&inner))?;
            let heading = reader.headers()?.clone();
            Ok(Self { heading, rows: reader.records().collect::<csv::Result<_>>()? })
        };
        read().map(Some).map_err(|error| format!("{inner} is damaged, and is left out ({error})"))
    }

    pub fn column(&self, name: &str) -> Option<usize> {
        self.heading.iter().position(|it| it == name)
    }

    /// Those in these `columns`, of each row that has them all.
    pub fn numbers<const N: usize>(
        &self,
        columns: [&str; N],
    ) -> impl Iterator<Item = [f64; N]> + use<'_, N> {
        let columns = columns.map(|name| self.column(name));
        self.rows.iter().filter_map(move |row| {
            let mut numbers = [0.0; N];
            for (number, column) in numbers.iter_mut().zip(columns) {
                *number = row.get(column?)?.parse().ok().filter(|it| (0.0..1e18).contains(it))?;
            }
            Some(numbers)
        })
    }
}
