//! The attributes of ns-3 that a scenario's own keys decide.
//!
//! To set one for a single protocol would either be undone, or give it other links than its rivals
//! and than `reachable` assumes. INET's radio has no parameter that a protocol's table can name.

use super::ns3;
use crate::study::Conditions;

/// The end of a type's name, the start of its attribute's, and the key to use.
const OWNED: &[(&str, &str, &str)] = &[
    ("WifiPhy", "TxPower", "radio.power"),
    ("WifiPhy", "TxGain", "radio.power"),
    ("WifiPhy", "RxGain", "radio.power"),
    ("WifiPhy", "RxSensitivity", "radio.sensitivity"),
    ("WifiPhy", "RxNoiseFigure", "radio.noise_figure"),
    ("WifiPhy", "Slot", "radio.standard"),
    ("WifiPhy", "Sifs", "radio.standard"),
    ("WifiPhy", "ChannelSettings", "radio.standard"),
    ("PreambleDetectionModel", "", "radio.sensitivity"),
    ("NakagamiPropagationLossModel", "", "radio.fading"),
    ("RandomPropagationLossModel", "", "radio.shadowing"),
    ("RangePropagationLossModel", "", "radio.range"),
    ("PropagationLossModel", "Exponent", "radio.exponent"),
    ("PropagationLossModel", "", "radio.loss"),
    ("ConstantRateWifiManager", "DataMode", "radio.rate"),
    ("ConstantRateWifiManager", "ControlMode", "radio.basic_rate"),
    ("WifiRemoteStationManager", "NonUnicastMode", "radio.basic_rate"),
    ("BasicEnergySource", "BasicEnergySourceInitialEnergyJ", "battery.energy"),
    ("BasicEnergySource", "BasicEnergyLowBatteryThreshold", "battery.energy"),
    ("MobilityModel", "", "mobility.model"),
];

/// The key that decides the attribute at `path` under these `conditions`, if one does.
pub fn key_for_ns3(path: &str, conditions: &Conditions) -> Option<&'static str> {
    let (owner, attribute) = path.rsplit_once("::")?;
    let is_it = |(end, start, _): &&(&str, &str, &str)| {
        owner.ends_with(end) && attribute.starts_with(start)
    };
    let ns3::Settings { phy, mac, station_manager: manager, .. } = ns3::settings(&conditions.radio);
    let sets = |object: &ns3::Object| object.attributes.iter().any(|(name, _)| *name == attribute);
    let mut supplies = conditions.groups.iter().flat_map(|it| ns3::supply(it.battery.currents));
    let is_another_manager =
        owner.ends_with("WifiManager") && owner.trim_start_matches("ns3::") != manager.type_name;
    OWNED.iter().find(is_it).map(|&(.., key)| key).or(match () {
        () if is_another_manager => Some("radio.rate"),
        () if sets(&manager) => Some("radio.rts_cts"),
        () if sets(&mac) => Some("radio.qos"),
        () if sets(&phy) => Some("radio.sensitivity"),
        () if supplies.any(|object| sets(&object)) => Some("battery.idle_current or its like"),
        () => None,
    })
}
