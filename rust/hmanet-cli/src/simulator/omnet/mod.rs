//! Runs in OMNeT++, on the network `hmanet.experiment.Experiment`.

mod ini;
mod mended;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use hmanet_experiment::Draft;
use hmanet_experiment::scenario::Simulator;

use super::{INI, Launcher, NED, Purpose, ask, external, installed_folder, variable};

/// The folder with `libhmanet.so` and the NED files.
const MODULE: &str = "HMANET_OMNET";
const OMNETPP: &str = "OMNETPP_ROOT";
const INET: &str = "INET_ROOT";
/// Written beside the installed module: a line `VARIABLE=folder` for each that it was built with.
const BUILT_WITH: &str = "built-with.txt";

pub struct Omnet {
    module: PathBuf,
    omnetpp: PathBuf,
    inet: PathBuf,
}

impl Omnet {
    pub fn find() -> Result<Self> {
        let module = variable(MODULE).or_else(|| installed_folder("lib/hmanet/omnet")).with_context(|| {
            format!("hmanet was installed without its OMNeT++ module. Once that is built, say where it is, in the checkout: export {MODULE}=$PWD/omnet-module/src")
        })?;
        let built_with = fs::read_to_string(module.join(BUILT_WITH)).unwrap_or_default();
        let root = |name: &str, sourced: Option<PathBuf>| {
            let recorded =
                built_with.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix('='));
            let found = variable(name).or(sourced).or(recorded.map(PathBuf::from));
            found.with_context(|| {
                format!("{name} is not set; source the setenv of OMNeT++ and of INET")
            })
        };
        Ok(Self {
            omnetpp: root(OMNETPP, variable("__omnetpp_root_dir"))?,
            inet: root(INET, None)?,
            module,
        })
    }

    fn opp_run(&self) -> Command {
        Command::new(self.omnetpp.join("bin/opp_run_release"))
    }
}

impl Launcher for Omnet {
    fn variables(&self) -> Vec<(&'static str, &Path)> {
        vec![(MODULE, &self.module), (OMNETPP, &self.omnetpp), (INET, &self.inet)]
    }

    fn identify(&self) -> Result<(String, Vec<PathBuf>)> {
        let banner = ask(self.opp_run().arg("-v"))?;
        let omnetpp = banner.split_once("Version: ").and_then(|(_, rest)| rest.split(',').next());
        let definitions = fs::read_to_string(self.inet.join("src/inet/common/INETDefs.h"))
            .with_context(|| format!("{} is not INET's folder", self.inet.display()))?;
        let defined = |name: &str| {
            let value =
                definitions.split_once(&format!("#define {name}"))?.1.split_whitespace().next()?;
            u32::from_str_radix(value.trim_start_matches("0x"), 16).ok()
        };
        let (inet, patch) =
            (defined("INET_VERSION").unwrap_or(0), defined("INET_PATCH_LEVEL").unwrap_or(0));
        let version = format!(
            "OMNeT++ {}, INET {}.{}.{patch}",
            omnetpp.unwrap_or("?"),
            inet >> 8,
            inet & 0xff
        );
        Ok((
            version,
            ["libhmanet.so", "experiment/Experiment.ned"].map(|file| self.module.join(file)).into(),
        ))
    }

    fn command(
        &self,
        folder: &Path,
        draft: &Draft,
        log: File,
        purpose: Purpose,
    ) -> Result<Command> {
        let study = &draft.study()?;
        let own = study.entrants[0].protocol.external(Simulator::Omnet);
        let own_slot = own.type_name.map(|_| external::slot(&own, &self.inet.join("src")));
        fs::write(folder.join(INI), ini::text(study, purpose, own_slot))?;
        let mut ned_path = vec![self.module.clone(), self.inet.join("src")];
        ned_path.extend(own.ned.map(PathBuf::from));
        if let Some(ned) = mended::ned(study) {
            fs::write(folder.join(NED), ned)?;
            ned_path.push(".".into());
        }
        let excluded = fs::read_to_string(self.inet.join(".nedexclusions")).unwrap_or_default();
        let mut command = self.opp_run();
        command.args(["-u", "Cmdenv", "-x", &excluded.replace('\n', ";")]);
        command.arg("-n").arg(std::env::join_paths(ned_path)?);
        command.arg("-l").arg(self.inet.join("src/INET")).arg("-l").arg(self.module.join("hmanet"));
        command.args(own.library.iter().flat_map(|library| ["-l", library]));
        command.stdout(log.try_clone()?).stderr(log);
        Ok(command)
    }
}
