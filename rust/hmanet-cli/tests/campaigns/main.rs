//! The installed command with real simulators, Slurm and Chromium.

mod captures;
mod report;
mod running;
mod simulators;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::{Command, Output};

use tempfile::TempDir;

/// Takes a fraction of a second to run.
const SMALL: &str = "network = { nodes = 8, area = 500, placement = 'connected' }
time = { warm_up = 12, traffic = 8, drain = 2 }\n";

type Row = BTreeMap<String, String>;

/// A user's folder, with an awkward name and a scenario in it.
struct Desk(TempDir);

impl Desk {
    fn new(keys: &str) -> Self {
        let desk = Self(tempfile::Builder::new().prefix("it's 100% $(mine) ").tempdir().unwrap());
        desk.write(keys);
        desk
    }

    fn write(&self, keys: &str) {
        std::fs::write(self.path("my scenario.toml"), format!("format = 1\n{keys}")).unwrap();
    }

    fn path(&self, inner: &str) -> PathBuf {
        self.0.path().join(inner)
    }

    fn command(&self, flags: &str) -> Command {
        let mut command = Command::new(installed("bin/hmanet"));
        command
            .current_dir(&self.0)
            .args(["run", "my scenario.toml", "--out", "out"])
            .args(flags.split_whitespace());
        command
    }

    /// Runs the campaign, which must succeed, and returns what it said.
    fn run(&self, flags: &str) -> String {
        let done = self.command(flags).output().unwrap();
        assert!(done.status.success(), "{}", said(&done));
        said(&done)
    }

    /// The rows of `results.csv`, without the time that each took.
    fn rows(&self) -> Vec<Row> {
        let mut reader = csv::Reader::from_path(self.path("out/results.csv")).unwrap();
        let heading = reader.headers().unwrap().clone();
        let row = |record: csv::StringRecord| {
            let cells = heading.iter().zip(&record).filter(|(name, _)| *name != "cpu_s");
            cells.map(|(name, cell)| (name.into(), cell.into())).collect()
        };
        reader.records().map(|record| row(record.unwrap())).collect()
    }
}

fn installed(inner: &str) -> PathBuf {
    PathBuf::from(
        std::env::var_os("HMANET_PREFIX").expect("run these with `scripts/test campaigns`"),
    )
    .join(inner)
}

fn said(done: &Output) -> String {
    String::from_utf8_lossy(&[&done.stdout[..], &done.stderr].concat()).into()
}

fn number(row: &Row, figure: &str) -> f64 {
    row[figure].parse().unwrap()
}
