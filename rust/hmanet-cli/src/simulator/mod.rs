//! Finding a simulator, and having it do one run.

pub mod external;
mod ns3;
mod omnet;
mod watch;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use hmanet_experiment::Draft;
use hmanet_experiment::meter::Table;
use hmanet_experiment::scenario::Simulator;

pub use self::ns3::example;
pub use self::watch::Limits;
use crate::store::{Build, VERSIONS, digest};

/// The files in a run's folder.
pub const SCENARIO: &str = "scenario.toml";
pub const FIGURES: &str = "figures.csv";
pub const LOG: &str = "log.txt";
const INI: &str = "omnetpp.ini";
const NED: &str = "run.ned";
pub const PACKETS: &str = Table::Packets.file();
/// The name of a recording there, before its `.hmrec`.
const RECORDING: &str = "run";

/// All that hmanet may write there.
pub fn run_files() -> impl Iterator<Item = &'static str> {
    let tables = Table::USUAL.into_iter().map(Table::file);
    [SCENARIO, FIGURES, LOG, VERSIONS, INI, NED, PACKETS].into_iter().chain(tables)
}

/// What a simulator is started for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Run,
    /// A run that writes the table of its packets too.
    Packets,
    /// A run that records every node.
    Recording,
    /// To stop once the settings are taken.
    Rehearsal,
}

/// How to start one simulator.
trait Launcher: Sync {
    /// The environment variables that lead to the same one, with their values.
    fn variables(&self) -> Vec<(&'static str, &Path)>;

    /// Its name and release, and the files of hmanet's that it runs.
    fn identify(&self) -> Result<(String, Vec<PathBuf>)>;

    /// The command that runs the first protocol and seed of the scenario in `folder`, and writes
    /// its figures there.
    fn command(&self, folder: &Path, draft: &Draft, log: File, purpose: Purpose)
    -> Result<Command>;
}

/// A simulator with hmanet's module.
pub struct Installation {
    pub simulator: Simulator,
    /// Such as "ns-3.37".
    pub version: String,
    /// A digest that changes with the simulator's release and with any build of hmanet's module.
    pub build: String,
    pub limits: Limits,
    launcher: Box<dyn Launcher>,
    /// Through this, all runs share the traces that have been read.
    shelf: Draft,
}

impl Installation {
    pub fn find(simulator: Simulator, limits: Limits) -> Result<Self> {
        let launcher: Box<dyn Launcher> = match simulator {
            Simulator::Ns3 => Box::new(ns3::Ns3::find()?),
            Simulator::Omnet => Box::new(omnet::Omnet::find()?),
        };
        let (version, files) = launcher.identify()?;
        let mut all = format!("{version} {}", env!("CARGO_PKG_VERSION")).into_bytes();
        for file in files {
            all.extend(fs::read(&file).with_context(|| format!("cannot read {}", file.display()))?);
        }
        Ok(Self {
            simulator,
            version,
            build: digest(&all),
            limits,
            launcher,
            shelf: Draft::default(),
        })
    }

    pub fn variables(&self) -> Vec<(&'static str, &Path)> {
        self.launcher.variables()
    }

    pub fn versions(&self) -> Build {
        let hmanet = env!("CARGO_PKG_VERSION").into();
        Build { hmanet, simulator: self.version.clone(), digest: self.build.clone() }
    }

    /// Runs the scenario in `folder`.
    pub fn run(&self, folder: &Path, with_packets: bool) -> Result<()> {
        self.launch(folder, if with_packets { Purpose::Packets } else { Purpose::Run })
    }

    /// The same with every node recorded. Returns the recording, which a failed run may leave too.
    pub fn record(&self, folder: &Path) -> (PathBuf, Result<()>) {
        (folder.join(RECORDING).with_extension("hmrec"), self.launch(folder, Purpose::Recording))
    }

    /// Fails with the simulator's own words if it refuses a setting of `draft`.
    pub fn rehearse(&self, draft: &Draft) -> Result<()> {
        let folder = tempfile::tempdir()?;
        fs::write(folder.path().join(SCENARIO), draft.to_toml())?;
        if let Err(error) = self.launch(folder.path(), Purpose::Rehearsal) {
            let log = fs::read_to_string(folder.path().join(LOG))?;
            ensure!(!log.trim().is_empty(), error);
            bail!(
                "{}",
                log.lines().find_map(|line| line.strip_prefix("<!> Error: ")).unwrap_or(log.trim())
            );
        }
        Ok(())
    }

    fn launch(&self, folder: &Path, purpose: Purpose) -> Result<()> {
        let log = File::create(folder.join(LOG))?;
        let draft = self.shelf.open_beside(&folder.join(SCENARIO))?;
        if draft.get(&format!("protocol.{}.digest", self.simulator)).is_some() {
            let study = draft.study()?;
            let own = study.entrants[0].protocol.external(self.simulator);
            let now = external::digest_of(&own).map_err(anyhow::Error::msg)?;
            ensure!(
                now.as_deref() == own.digest,
                "the protocol's files have changed since the campaign began"
            );
        }
        self.limits.run(self.launcher.command(folder, &draft, log, purpose)?, folder)
    }
}

/// The path in an environment variable, unless that is empty.
fn variable(name: &str) -> Option<PathBuf> {
    std::env::var_os(name)
        .filter(|value| !value.is_empty())
        .and_then(|path| std::path::absolute(path).ok())
}

/// `inner` under the prefix where this program is installed, if it exists.
pub fn installed_folder(inner: &str) -> Option<PathBuf> {
    let program = std::env::current_exe().ok()?;
    Some(program.parent()?.parent()?.join(inner)).filter(|path| path.exists())
}

/// What `command` prints, if it succeeds.
pub fn ask(command: &mut Command) -> Result<String> {
    let program = Path::new(command.get_program()).display().to_string();
    let done = command.output().with_context(|| format!("cannot start {program}"))?;
    ensure!(
        done.status.success(),
        "{program} does not work: {}",
        String::from_utf8_lossy(&done.stderr).trim()
    );
    Ok(String::from_utf8_lossy(&done.stdout).into())
}
