//! Runs in ns-3, through the program `hmanet-scenario`.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use hmanet_experiment::Draft;

use super::{FIGURES, Launcher, Purpose, RECORDING, SCENARIO, ask, installed_folder, variable};

const VARIABLE: &str = "HMANET_NS3";

pub struct Ns3(PathBuf);

impl Ns3 {
    pub fn find() -> Result<Self> {
        variable(VARIABLE).or_else(|| installed_folder("bin/hmanet-scenario")).map(Self).with_context(|| {
            format!("the program hmanet-scenario is not beside this one; build hmanet with CMake, or name it in {VARIABLE}")
        })
    }

    fn program(&self) -> Command {
        command_for(&self.0)
    }
}

fn command_for(program: &Path) -> Command {
    let mut command = Command::new(program);
    // These would change results behind the scenario's back.
    command.env_remove("NS_ATTRIBUTE_DEFAULT").env_remove("NS_GLOBAL_VALUE");
    command
}

/// The example `name`, which is built beside `hmanet-scenario`. An ns-3 tree adds to both names.
pub fn example(name: &str) -> Result<Command> {
    let Ns3(known) = Ns3::find()?;
    let file = known.file_name().unwrap_or_default().to_string_lossy();
    let program = known.with_file_name(file.replace("hmanet-scenario", name));
    ensure!(program != known && program.is_file(), "{name} is not beside {}", known.display());
    Ok(command_for(&program))
}

impl Launcher for Ns3 {
    fn variables(&self) -> Vec<(&'static str, &Path)> {
        vec![(VARIABLE, &self.0)]
    }

    fn identify(&self) -> Result<(String, Vec<PathBuf>)> {
        let libraries = ask(self.program().args(["--mode=check", "--protocol=aodv"]))?;
        let (core, ours) =
            libraries.trim().split_once('\n').context("hmanet-scenario names no libraries")?;
        Ok((release(Path::new(core)), vec![self.0.clone(), ours.into()]))
    }

    fn command(
        &self,
        folder: &Path,
        draft: &Draft,
        log: File,
        purpose: Purpose,
    ) -> Result<Command> {
        let (mut command, seed) = (self.program(), draft.get("first_seed").unwrap_or("1"));
        command.arg(format!("--scenario={SCENARIO}")).arg(format!("--RngRun={seed}"));
        command.args(match purpose {
            Purpose::Run => vec!["--tables=./".into()],
            Purpose::Packets => vec!["--tables=./".into(), "--packets=true".into()],
            Purpose::Recording => vec![format!("--record={RECORDING}")],
            Purpose::Rehearsal => vec!["--mode=check".into()],
        });
        command.stdout(File::create(folder.join(FIGURES))?).stderr(log);
        Ok(command)
    }
}

/// Not every ns-3 can say its release, but the name of its core library does.
fn release(core: &Path) -> String {
    let name = core.file_name().unwrap_or_default().to_string_lossy();
    let own = name.strip_prefix("libns3.").and_then(|rest| rest.split('-').next());
    let debian = name.split_once(".so.").map(|(_, number)| number);
    own.or(debian).map_or("ns-3-dev".into(), |number| format!("ns-3.{number}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_release_is_read_from_either_kind_of_name() {
        assert_eq!(release("/lib/libns3-core.so.37".as_ref()), "ns-3.37");
        assert_eq!(release("libns3.46.1-core-default.so".as_ref()), "ns-3.46.1");
    }
}
