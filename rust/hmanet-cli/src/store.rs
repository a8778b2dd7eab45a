//! A campaign's folder. A run is made under `work/` and then renamed, so it is whole or absent.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use hmanet_experiment::movement::Trace;
use sha2::{Digest, Sha256};
use tempfile::TempDir;

use crate::campaign::Run;
use crate::simulator::{FIGURES, Installation, LOG, SCENARIO};

/// The version of what a run's folder holds.
const FORMAT: u32 = 1;
/// The file in it that says what the run was made with.
pub const VERSIONS: &str = "versions.toml";
const ID_LENGTH: usize = 20;

/// Each figure's name, and its value as the simulator wrote it. That is empty where there is none.
pub type Figures = Vec<(String, String)>;

/// A short name for `bytes`.
pub fn digest(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))[..ID_LENGTH].into()
}

pub struct Store(PathBuf);

impl Store {
    pub fn open(folder: &Path) -> Result<Self> {
        let cannot = || format!("cannot write to {}", folder.display());
        fs::create_dir_all(folder.join("runs")).with_context(cannot)?;
        Ok(Self(folder.canonicalize().with_context(cannot)?))
    }

    pub fn path(&self, inner: impl AsRef<Path>) -> PathBuf {
        self.0.join(inner)
    }

    /// Replaces the file `inner` in one step.
    pub fn write(&self, inner: &str, bytes: impl AsRef<[u8]>) -> Result<()> {
        let path = self.path(inner);
        let write = || -> Result<()> {
            let folder = path.parent().unwrap_or(&self.0);
            fs::create_dir_all(folder)?;
            let usual = fs::Permissions::from_mode(0o666);
            let mut file = tempfile::Builder::new().permissions(usual).tempfile_in(folder)?;
            file.write_all(bytes.as_ref())?;
            Ok(file.persist(&path).map(drop)?)
        };
        write().with_context(|| format!("cannot write {}", path.display()))
    }

    /// Keeps a copy of `trace`. Returns its path from a run's folder, and that of its activity file.
    pub fn keep_trace(&self, trace: &Trace) -> Result<(String, Option<String>)> {
        let keep = |text: String, extension: &str| {
            let inner = format!("traces/{}.{extension}", digest(text.as_bytes()));
            self.write(&inner, text).map(|()| format!("../../{inner}"))
        };
        let activity = trace.activity().map(|text| keep(text, "activity")).transpose()?;
        Ok((keep(trace.to_string(), "movements")?, activity))
    }

    /// Keeps the scenario of a run that has yet to be done.
    pub fn keep_input(&self, id: &str, scenario: &str) -> Result<()> {
        if self.figures(id).is_some() {
            Ok(())
        } else {
            self.write(&format!("work/{id}.toml"), scenario)
        }
    }

    pub fn figures(&self, id: &str) -> Option<Figures> {
        read_figures(&self.path("runs").join(id))
    }

    pub fn has_failed(&self, id: &str) -> bool {
        self.path("failed").join(id).exists()
    }

    /// Those of `runs` that are still to do, each once. Their earlier failures are forgotten.
    pub fn pending<'a>(&self, runs: &'a [Run]) -> Result<Vec<&'a Run>> {
        let mut seen = BTreeSet::new();
        let pending: Vec<&Run> = runs
            .iter()
            .filter(|run| seen.insert(&run.id) && self.figures(&run.id).is_none())
            .collect();
        for folder in pending
            .iter()
            .flat_map(|run| ["failed", "runs"].map(|kind| self.path(kind).join(&run.id)))
        {
            if folder.exists() {
                fs::remove_dir_all(&folder)
                    .with_context(|| format!("cannot remove {}", folder.display()))?;
            }
        }
        Ok(pending)
    }

    /// A new folder with the scenario of a run that has yet to be done.
    pub fn workplace(&self, id: &str) -> Result<TempDir> {
        let work =
            tempfile::Builder::new().prefix(&format!("{id}.")).tempdir_in(self.path("work"))?;
        fs::copy(self.path(format!("work/{id}.toml")), work.path().join(SCENARIO))?;
        Ok(work)
    }

    /// Does a run, and files it under `runs/` or `failed/`. An error means that it could not be filed.
    pub fn execute(&self, id: &str, installation: &Installation) -> Result<()> {
        if self.figures(id).is_some() {
            return Ok(());
        }
        let execute = || -> Result<()> {
            let work = self.workplace(id)?;
            let folder = work.path();
            fs::write(
                folder.join(VERSIONS),
                format!("format = {FORMAT}\n{}", installation.versions()),
            )?;
            let outcome = installation.run(folder).and_then(|()| {
                read_figures(folder).map(drop).context("the simulator wrote no figures")
            });
            if let Err(error) = &outcome {
                let mut log = File::options().append(true).create(true).open(folder.join(LOG))?;
                writeln!(log, "hmanet: {error:#}")?;
            }
            for file in fs::read_dir(folder)? {
                File::open(file?.path())?.sync_all()?;
            }
            let kind = self.path(if outcome.is_ok() { "runs" } else { "failed" });
            fs::create_dir_all(&kind)?;
            // Another process may have filed the same run meanwhile.
            fs::rename(folder, kind.join(id))
                .or_else(|error| kind.join(id).exists().then_some(()).ok_or(error))?;
            Ok(())
        };
        execute().with_context(|| format!("cannot store a run in {}", self.0.display()))
    }

    /// Removes what interrupted attempts have left of runs that are finished now.
    pub fn tidy(&self) {
        for entry in fs::read_dir(self.path("work")).into_iter().flatten().flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            let id = name.split('.').next().unwrap_or_default();
            if id.len() == ID_LENGTH && self.figures(id).is_some() {
                _ = fs::remove_dir_all(entry.path()).or_else(|_| fs::remove_file(entry.path()));
            }
        }
        _ = fs::remove_dir(self.path("work"));
        _ = fs::remove_dir(self.path("failed"));
    }
}

fn read_figures(folder: &Path) -> Option<Figures> {
    let text = fs::read_to_string(folder.join(FIGURES)).ok()?;
    let (names, values) = text.strip_suffix('\n')?.split_once('\n')?;
    let is_figure = |value: &str| value.is_empty() || value.parse::<f64>().is_ok();
    let whole =
        names.split(',').count() == values.split(',').count() && values.split(',').all(is_figure);
    whole.then(|| {
        names.split(',').map(String::from).zip(values.split(',').map(String::from)).collect()
    })
}
