//! A campaign's folder. A run is made under `work/` and then renamed, so it is whole or absent.

mod finished;
mod owned;

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use hmanet_experiment::movement::Trace;
use rustix::fs::{FlockOperation, flock};
use sha2::{Digest, Sha256};
use tempfile::TempDir;

pub use self::finished::{Build, Fault, Finished, VERSIONS};
pub use self::owned::Edition;
use crate::layout::{Layout, Run};
use crate::simulator::{Installation, LOG, PACKETS, SCENARIO, run_files};

const ID_LENGTH: usize = 20;
const LOCK: &str = ".hmanet/lock";

/// A short name for `bytes`.
pub fn digest(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))[..ID_LENGTH].into()
}

/// Whether `name` can be that of a run.
pub fn is_id(name: &str) -> bool {
    name.len() == ID_LENGTH && name.bytes().all(|byte| byte.is_ascii_hexdigit())
}

pub struct Store {
    folder: PathBuf,
    /// As the user named it.
    named: PathBuf,
    /// Held until the process ends, however it does.
    _lock: Option<File>,
    /// Whether a run is done only once it has the table of its packets.
    pub wants_packets: bool,
}

impl Store {
    /// A folder that exists, to be read or to have runs filed in.
    pub fn visit(folder: &Path) -> Result<Self> {
        let whole = folder.canonicalize().ok().filter(|it| it.join("runs").is_dir());
        let whole = whole.with_context(|| {
            format!("{} is not a campaign's folder: it has no runs/", folder.display())
        })?;
        Ok(Self { folder: whole, named: folder.into(), _lock: None, wants_packets: false })
    }

    /// A folder that this command has to itself. It waits for any other that has it.
    pub fn open(folder: &Path) -> Result<Self> {
        let open = || -> Result<File> {
            ["runs", ".hmanet"].iter().try_for_each(|it| fs::create_dir_all(folder.join(it)))?;
            Ok(File::options().append(true).create(true).open(folder.join(LOCK))?)
        };
        let lock = open().with_context(|| format!("cannot write to {}", folder.display()))?;
        let locked = match flock(&lock, FlockOperation::NonBlockingLockExclusive) {
            Err(rustix::io::Errno::WOULDBLOCK) => {
                eprintln!("Waiting for another hmanet that is using {}", folder.display());
                flock(&lock, FlockOperation::LockExclusive)
            }
            other => other,
        };
        if let Err(error) = locked {
            let folder = folder.display();
            eprintln!(
                "Warning: {folder} cannot be locked ({error}); run one command on it at a time"
            );
        }
        Ok(Self { _lock: Some(lock), ..Self::visit(folder)? })
    }

    pub fn path(&self, inner: impl AsRef<Path>) -> PathBuf {
        self.folder.join(inner)
    }

    /// The path of `inner` for a message.
    pub fn shown(&self, inner: &str) -> String {
        let path = if inner.is_empty() { self.named.clone() } else { self.named.join(inner) };
        path.display().to_string()
    }

    /// Replaces the file `inner` in one step.
    pub fn write(&self, inner: &str, bytes: impl AsRef<[u8]>) -> Result<()> {
        let path = self.path(inner);
        let write = || -> Result<()> {
            let folder = path.parent().unwrap_or(&self.folder);
            fs::create_dir_all(folder)?;
            let usual = fs::Permissions::from_mode(0o666);
            let mut file = tempfile::Builder::new().permissions(usual).tempfile_in(folder)?;
            file.write_all(bytes.as_ref())?;
            Ok(file.persist(&path).map(drop)?)
        };
        write().with_context(|| format!("cannot write {}", path.display()))
    }

    /// `inner`, with a number if that is taken.
    fn unused(&self, inner: &str) -> String {
        let mut names =
            [inner.into()].into_iter().chain((2..).map(|number| format!("{inner}-{number}")));
        names.find(|name| self.path(name).symlink_metadata().is_err()).unwrap_or_default()
    }

    fn rename(&self, from: &str, to: &str) -> Result<()> {
        let (from, to) = (self.path(from), self.path(to));
        let made = to.parent().map_or(Ok(()), fs::create_dir_all);
        made.and_then(|()| fs::rename(&from, to))
            .with_context(|| format!("cannot move {}", from.display()))
    }

    /// Moves the folder of a run out of the way. Returns where it is then.
    fn set_aside(&self, kind: &str, id: &str) -> Result<String> {
        let place = self.unused(&format!("aside/{id}"));
        self.rename(&format!("{kind}/{id}"), &place).map(|()| self.shown(&place))
    }

    /// Keeps a copy of `trace`. Returns its path from a run's folder, and that of its activity file.
    pub fn keep_trace(&self, trace: &Trace) -> Result<(String, Option<String>)> {
        let keep = |text: String, extension: &str| -> Result<String> {
            let name = format!("{}.{extension}", digest(text.as_bytes()));
            let inner = format!("traces/{name}");
            match fs::read(self.path(&inner)) {
                Ok(kept) if kept == text.as_bytes() => {}
                Ok(_) => {
                    let place = self.set_aside("traces", &name)?;
                    eprintln!("{} has changed, and is now {place}", self.shown(&inner));
                    self.write(&inner, text)?;
                }
                Err(_) => self.write(&inner, text)?,
            }
            Ok(format!("../../{inner}"))
        };
        let activity = trace.activity().map(|text| keep(text, "activity")).transpose()?;
        Ok((keep(trace.to_string(), "movements")?, activity))
    }

    /// Keeps the scenario of a run that has yet to be done.
    pub fn keep_input(&self, id: &str, scenario: &str) -> Result<()> {
        if self.is_done(id) { Ok(()) } else { self.write(&format!("work/{id}.toml"), scenario) }
    }

    pub fn finished(&self, id: &str) -> Result<Finished, Fault> {
        Finished::read(&self.path("runs").join(id))
    }

    pub fn is_done(&self, id: &str) -> bool {
        self.finished(id).is_ok() && !self.lacks_packets(id)
    }

    fn lacks_packets(&self, id: &str) -> bool {
        self.wants_packets && !self.path("runs").join(id).join(PACKETS).exists()
    }

    pub fn has_failed(&self, id: &str) -> bool {
        self.path("failed").join(id).exists()
    }

    /// The ids of all that is under `runs/`.
    pub fn ids(&self) -> BTreeSet<String> {
        let entries = fs::read_dir(self.path("runs")).into_iter().flatten().flatten();
        entries
            .filter_map(|it| it.file_name().into_string().ok().filter(|name| is_id(name)))
            .collect()
    }

    /// The runs of `layout` that are still to do, each once. Their earlier failures are forgotten.
    pub fn pending<'a>(&self, layout: &'a Layout) -> Result<Vec<&'a Run>> {
        let (mut seen, mut pending) = (BTreeSet::new(), Vec::new());
        for run in layout.runs.iter().filter(|run| seen.insert(&run.id)) {
            let fault = self.finished(&run.id).err();
            if fault.is_none() && !self.lacks_packets(&run.id) {
                continue;
            }
            if let Some(fault) = fault.filter(|_| self.path("runs").join(&run.id).exists()) {
                let (title, place) = (layout.title(run), self.set_aside("runs", &run.id)?);
                eprintln!(
                    "The stored run {} ({title}) {fault}. It is run again, and kept as {place}",
                    run.id
                );
            }
            self.forget_failure(&run.id)?;
            pending.push(run);
        }
        Ok(pending)
    }

    fn forget_failure(&self, id: &str) -> Result<()> {
        let folder = self.path("failed").join(id);
        let Ok(mut files) = fs::read_dir(&folder) else { return Ok(()) };
        if files.all(|it| it.is_ok_and(|it| run_files().any(|own| it.file_name() == own))) {
            fs::remove_dir_all(&folder)
                .with_context(|| format!("cannot remove {}", folder.display()))
        } else {
            let place = self.set_aside("failed", id)?;
            eprintln!(
                "The failed run {id} has files that hmanet did not write, and is now {place}"
            );
            Ok(())
        }
    }

    /// A new folder with the scenario of a run that has yet to be done.
    pub fn workplace(&self, id: &str) -> Result<TempDir> {
        let work = self.scratch(id)?;
        fs::copy(self.path(format!("work/{id}.toml")), work.path().join(SCENARIO))?;
        Ok(work)
    }

    fn scratch(&self, id: &str) -> Result<TempDir> {
        fs::create_dir_all(self.path("work"))?;
        Ok(tempfile::Builder::new().prefix(&format!("{id}.")).tempdir_in(self.path("work"))?)
    }

    /// Does a run, and files it under `runs/` or `failed/`. An error means that it could not be filed.
    pub fn execute(&self, id: &str, installation: &Installation) -> Result<()> {
        if self.is_done(id) {
            return Ok(());
        }
        let execute = || -> Result<()> {
            let work = self.workplace(id)?;
            let folder = work.path();
            let outcome = installation.run(folder, self.wants_packets).and_then(|()| {
                finished::read_figures(folder)
                    .map_err(|it| anyhow!("the simulator gave no figures: {it}"))
            });
            let versions =
                finished::versions(folder, &installation.versions(), outcome.as_ref().ok());
            fs::write(folder.join(VERSIONS), versions)?;
            if let Err(error) = &outcome {
                let mut log = File::options().append(true).create(true).open(folder.join(LOG))?;
                writeln!(log, "hmanet: {error:#}")?;
            }
            self.file(folder, if outcome.is_ok() { "runs" } else { "failed" }, id)
        };
        execute().with_context(|| format!("cannot store a run in {}", self.folder.display()))
    }

    fn file(&self, folder: &Path, kind: &str, id: &str) -> Result<()> {
        for file in fs::read_dir(folder)? {
            File::open(file?.path())?.sync_all()?;
        }
        fs::create_dir_all(self.path(kind))?;
        let place = self.path(kind).join(id);
        if place.exists() && folder.join(PACKETS).exists() && self.lacks_packets(id) {
            return Ok(fs::rename(folder.join(PACKETS), place.join(PACKETS))?);
        }
        // A task of Slurm's may have filed the same run meanwhile.
        Ok(fs::rename(folder, &place).or_else(|error| place.exists().then_some(()).ok_or(error))?)
    }

    /// Copies the whole runs of `other` that are not here, and its traces.
    pub fn take_in(&self, other: &Self) -> Result<()> {
        for trace in fs::read_dir(other.path("traces")).into_iter().flatten().flatten() {
            let inner = format!("traces/{}", trace.file_name().to_string_lossy());
            if trace.path().is_file() && !self.path(&inner).exists() {
                self.write(&inner, fs::read(trace.path())?)?;
            }
        }
        for id in other.ids().iter().filter(|id| !self.is_done(id)) {
            let from = format!("runs/{id}");
            if let Err(fault) = other.finished(id) {
                eprintln!("Warning: {} {fault}. It is left out", other.shown(&from));
                continue;
            }
            if self.path(&from).exists() {
                self.set_aside("runs", id)?;
            }
            let work = self.scratch(id)?;
            for name in run_files() {
                let (from, to) = (other.path(&from).join(name), work.path().join(name));
                if from.is_file() {
                    fs::write(&to, fs::read(&from)?)?;
                    File::options()
                        .write(true)
                        .open(to)?
                        .set_modified(from.metadata()?.modified()?)?;
                }
            }
            self.file(work.path(), "runs", id)?;
        }
        Ok(())
    }

    /// Removes what interrupted attempts have left of runs that are finished now, or are `replaced`.
    pub fn tidy(&self, replaced: &BTreeSet<String>) {
        for entry in fs::read_dir(self.path("work")).into_iter().flatten().flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            let id = name.split('.').next().unwrap_or_default();
            if is_id(id) && (replaced.contains(id) || self.is_done(id)) {
                _ = fs::remove_dir_all(entry.path()).or_else(|_| fs::remove_file(entry.path()));
            }
        }
        _ = fs::remove_dir(self.path("work"));
        _ = fs::remove_dir(self.path("failed"));
    }
}
