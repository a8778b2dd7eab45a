//! The ini file of a run.

use std::f64::consts::PI;

use hmanet::params::pascal_case;
use hmanet_experiment::Scenario;
use hmanet_experiment::scenario::{Loss, Network, Protocol, Radio, Simulator};

use crate::simulator::{FIGURES, Purpose, RECORDING, SCENARIO};

pub fn text(scenario: &Scenario, purpose: Purpose) -> String {
    let end = if purpose == Purpose::Rehearsal { 1e-9 } else { scenario.world.time.end() };
    let recording = match purpose {
        Purpose::Recording => format!("*.host[*].*.recording = \"{RECORDING}.hmrec\"\n"),
        _ => String::new(),
    };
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
{recording}",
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
