//! The installed command with real simulators, Slurm and Chromium.

mod captures;
mod doubts;
mod droppers;
mod external;
mod links;
mod metrics;
mod paper;
mod precision;
mod radios;
mod report;
mod reproducing;
mod rivals;
mod running;
mod safety;
mod servers;
mod simulators;
mod traces;
mod tutorials;
mod viewing;

use std::collections::BTreeMap;
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::process::{Command, Output};

use tempfile::TempDir;

/// Makes two tests of each function that takes a simulator's name.
macro_rules! in_both_simulators {
    ($($case:ident,)*) => {
        mod ns3 {
            $(#[test]
            fn $case() {
                super::$case("ns3");
            })*
        }

        mod omnet {
            $(#[test]
            fn $case() {
                super::$case("omnet");
            })*
        }
    };
}
use in_both_simulators;

/// Takes a fraction of a second to run.
const SMALL: &str = "network = { nodes = 8, area = 500, placement = 'connected' }
time = { warm_up = 12, traffic = 8, drain = 2 }\n";

/// A scenario and a protocol whose names must stay text.
const NAME: &str = "=1+1</title><script>document.title='taken'</script>";
const LABEL: &str = "@x,\"<img src=x onerror=alert(1)>";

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

    fn hmanet(&self, arguments: &[&str], flags: &str) -> Command {
        let mut command = Command::new(installed("bin/hmanet"));
        command.current_dir(&self.0).args(arguments).args(flags.split_whitespace());
        command
    }

    fn command(&self, flags: &str) -> Command {
        self.hmanet(&["run", "my scenario.toml", "--out", "out"], flags)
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

/// Those of a campaign with these `keys`.
fn rows(keys: &str, flags: &str) -> Vec<Row> {
    let desk = Desk::new(keys);
    desk.run(flags);
    desk.rows()
}

fn installed(inner: &str) -> PathBuf {
    PathBuf::from(
        std::env::var_os("HMANET_PREFIX").expect("run these with `scripts/test campaigns`"),
    )
    .join(inner)
}

/// The document that Chromium makes of a file with this `name` and `content`, with no network.
fn in_chromium(name: &str, content: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), content).unwrap();
    let mut chromium = Command::new("chromium");
    chromium.args(["--headless", "--disable-gpu", "--disable-background-networking"]);
    // Chromium refuses to start its sandbox as root.
    chromium.args((folder.path().metadata().unwrap().uid() == 0).then_some("--no-sandbox"));
    chromium.args(["--host-resolver-rules=MAP * ~NOTFOUND", "--window-size=1280,800"]);
    chromium.args(["--virtual-time-budget=60000", "--dump-dom"]);
    chromium.arg(format!("--user-data-dir={}", folder.path().join("profile").display()));
    String::from_utf8(chromium.arg(folder.path().join(name)).output().unwrap().stdout).unwrap()
}

fn said(done: &Output) -> String {
    String::from_utf8_lossy(&[&done.stdout[..], &done.stderr].concat()).into()
}

fn number(row: &Row, figure: &str) -> f64 {
    row[figure].parse().unwrap()
}
