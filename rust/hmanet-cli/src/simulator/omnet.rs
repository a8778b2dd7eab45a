//! Runs in OMNeT++, on the network `hmanet.experiment.Experiment`.

use std::f64::consts::PI;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use hmanet::params::pascal_case;
use hmanet_experiment::Scenario;
use hmanet_experiment::scenario::{Loss, Network, Protocol, Radio, Simulator};

use super::{FIGURES, Launcher, Purpose, RECORDING, SCENARIO, ask, installed_folder, variable};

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
            format!("hmanet was installed without its OMNeT++ module; build it, and name omnet-module/src in {MODULE}")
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
        scenario: &Scenario,
        log: File,
        purpose: Purpose,
    ) -> Result<Command> {
        let end = if purpose == Purpose::Rehearsal { 1e-9 } else { scenario.world.time.end() };
        let mut ini = ini(scenario, end);
        if purpose == Purpose::Recording {
            ini += &format!("*.host[*].*.recording = \"{RECORDING}.hmrec\"\n");
        }
        fs::write(folder.join("omnetpp.ini"), ini)?;
        let excluded = fs::read_to_string(self.inet.join(".nedexclusions")).unwrap_or_default();
        let mut command = self.opp_run();
        command.args(["-u", "Cmdenv", "-x", &excluded.replace('\n', ";")]);
        command.arg("-n").arg(std::env::join_paths([self.module.clone(), self.inet.join("src")])?);
        command.arg("-l").arg(self.inet.join("src/INET")).arg("-l").arg(self.module.join("hmanet"));
        command.stdout(log.try_clone()?).stderr(log);
        Ok(command)
    }
}

fn ini(scenario: &Scenario, end: f64) -> String {
    let (world, seed) = (&scenario.world, scenario.first_seed);
    format!(
        "[General]
network = hmanet.experiment.Experiment
sim-time-limit = {end:.9}s
seed-set = {seed}
cmdenv-status-frequency = 60s
**.statistic-recording = false
**.scalar-recording = false
**.vector-recording = false
**.param-recording = false
*.driver.scenarioFile = \"{SCENARIO}\"
*.driver.figuresFile = \"{FIGURES}\"
*.driver.seed = {seed}
*.numHosts = {}
{}{}*.host[*].energyStorage.nominalCapacity = {}J
",
        world.network.nodes,
        routing(&scenario.protocols[0]) + &networks(&scenario.protocols[0], &world.network),
        radio(&world.radio),
        world.joules(),
    )
}

/// The submodule of a host that the protocol called `name` goes into.
fn slot(name: &str) -> &'static str {
    match name {
        "dsdv" => "routing",
        "atr" => "atr",
        _ => "routingApp",
    }
}

/// Under ATR, each network's subnet and protocol.
fn networks(protocol: &Protocol, network: &Network) -> String {
    let Some(settings) = protocol.settings.as_ref().filter(|_| !protocol.local.is_empty()) else {
        return String::new();
    };
    let (mut lines, mut subnets) = (String::new(), String::new());
    for (index, local) in protocol.local.iter().enumerate() {
        let members = network.members(index);
        let hosts = format!("host[{}..{}]", members.start, members.end - 1);
        lines += &format!("*.{hosts}.{}.typename = \"{}\"\n", slot(local), pascal_case(local));
        subnets += &format!(
            "<interface hosts='{hosts}' address='10.{}.x.x' netmask='255.255.0.0'/>",
            index + 1
        );
    }
    format!(
        "{lines}*.host[*].routingApp.profile = \"{}\"\n*.configurator.config = xml(\"<config>{subnets}</config>\")\n",
        settings.profile.name()
    )
}

fn routing(protocol: &Protocol) -> String {
    let slot = slot(protocol.name);
    let mut lines = Vec::new();
    for (name, value) in protocol.native_settings(Simulator::Omnet) {
        let is_word = value.starts_with(char::is_alphabetic) && !["true", "false"].contains(&value);
        let path = if name.contains('.') { name.into() } else { format!("{slot}.{name}") };
        lines.push((path, if is_word { format!("\"{value}\"") } else { value.into() }));
    }
    let expected: Vec<&str> = lines.iter().map(|(path, _)| path.as_str()).collect();
    let expected = format!("*.driver.expectedParameters = \"{}\"\n", expected.join(" "));

    let mut own = vec![("typename".into(), format!("\"{}\"", pascal_case(protocol.name)))];
    if let Some(settings) = &protocol.settings {
        own.push(("profile".into(), format!("\"{}\"", settings.profile.name())));
        own.extend(
            settings
                .protocol()
                .params()
                .map(|param| (param.camel_name(), param.ned_literal(settings.number(param)))),
        );
    }
    for (name, value) in own {
        let path = format!("{slot}.{name}");
        if lines.iter().all(|(native, _)| *native != path) {
            lines.push((path, value));
        }
    }
    lines
        .iter()
        .fold(expected, |text, (path, value)| text + &format!("*.host[*].{path} = {value}\n"))
}

/// The transmit power is chosen so that the signal falls to INET's default sensitivity at the range.
fn radio(&Radio { range, rate, loss, exponent }: &Radio) -> String {
    const SENSITIVITY_DBM: f64 = -85.0;
    const WAVELENGTH: f64 = 299_792_458.0 / 2.412e9;
    const HEIGHT: f64 = 1.5;
    let free_space =
        |exponent: f64| 20.0 * (4.0 * PI / WAVELENGTH).log10() + 10.0 * exponent * range.log10();
    let scalar = |loss_db: f64| {
        let power = 10f64.powf((SENSITIVITY_DBM + loss_db) / 10.0);
        format!(
            "*.radioMedium.typename = \"Ieee80211ScalarRadioMedium\"
*.host[*].wlan[0].radio.transmitter.power = {power}mW\n"
        )
    };
    let medium = match loss {
        Loss::LogDistance => {
            scalar(free_space(exponent)) + &format!("*.radioMedium.pathLoss.alpha = {exponent}\n")
        }
        Loss::TwoRay => {
            scalar(free_space(2.0).max(40.0 * (range / HEIGHT).log10()))
                + "*.radioMedium.pathLoss.typename = \"TwoRayGroundReflection\"
*.physicalEnvironment.typename = \"PhysicalEnvironment\"
*.physicalEnvironment.ground.typename = \"FlatGround\"\n"
        }
        // The range is the transmitter's in INET 4.5, and its analog model's in later releases.
        Loss::UnitDisk => format!(
            "*.radioMedium.typename = \"UnitDiskRadioMedium\"
*.host[*].wlan[0].radio.typename = \"Ieee80211UnitDiskRadio\"
*.host[*].wlan[0].radio.**.communicationRange = {range}m\n"
        ),
    };
    format!("{medium}*.host[*].wlan[0].opMode = \"b\"\n*.host[*].wlan[0].bitrate = {rate}Mbps\n")
}
