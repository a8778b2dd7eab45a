//! ns-3's objects and attributes, in the form in which they cross the bridge.

use hmanet_experiment::Refusal;
use hmanet_experiment::radio::{Loss, Radio, Standard, long_slot, ns3};
use hmanet_experiment::scenario::{Protocol, Simulator};
use hmanet_experiment::study::{Arp, Battery, Conditions, Entrant};

use crate::experiment::ffi;

fn setting(name: &str, value: &str) -> ffi::Setting {
    ffi::Setting { name: name.into(), value: value.into() }
}

fn object(object: &ns3::Object) -> ffi::Ns3Object {
    let attributes = object.attributes.iter().map(|(name, value)| setting(name, value)).collect();
    ffi::Ns3Object { type_name: format!("ns3::{}", object.type_name), attributes }
}

pub fn radio_under(conditions: &Conditions) -> ffi::Ns3Radio {
    let (mut settings, slot) = (radio(&conditions.radio), long_slot(conditions, Simulator::Ns3));
    settings.phy.attributes.extend(slot.map(|micros| setting("Slot", &format!("{micros}us"))));
    settings
}

fn radio(radio: &Radio) -> ffi::Ns3Radio {
    let settings = ns3::settings(radio);
    ffi::Ns3Radio {
        standard: radio.standard.to_string().bytes().last().unwrap_or_default(),
        phy: object(&settings.phy),
        preamble_detection: object(&settings.preamble_detection),
        mac: object(&settings.mac),
        station_manager: object(&settings.station_manager),
        losses: settings.losses.iter().map(object).collect(),
        pins_basic_mode: settings.pins_basic_mode,
        basic_mode: settings.basic_mode,
    }
}

pub fn plain_ns3_radio(
    range: f64,
    rate: f64,
    loss: u8,
    exponent: f64,
) -> Result<ffi::Ns3Radio, Refusal> {
    let mode = Standard::B.mode(rate).or(Standard::B.mode(rate.round()));
    let mode = mode.ok_or_else(|| Refusal(format!("802.11b has no rate of {rate} Mbit/s")))?;
    let loss = match loss {
        0 => Loss::LogDistance(exponent),
        1 => Loss::TwoRay,
        _ => Loss::UnitDisk,
    };
    Ok(radio(&Radio::plain(range, mode, loss)))
}

pub fn battery(joules: f64, battery: &Battery) -> ffi::Ns3Battery {
    let [source, consumer] = ns3::supply(battery.currents).each_ref().map(object);
    ffi::Ns3Battery { joules, may_run_out: battery.energy.is_some(), source, consumer }
}

pub fn choice(conditions: &Conditions, entrant: &Entrant) -> Result<ffi::Choice, Refusal> {
    conditions.check(entrant, Simulator::Ns3)?;
    let protocol = &entrant.protocol;
    let external = protocol.external(Simulator::Ns3);
    Ok(ffi::Choice {
        name: protocol.name.into(),
        type_name: external.type_name.unwrap_or_default().into(),
        library: external.library.unwrap_or_default().into(),
        whole: attributes(protocol),
        groups: entrant.in_groups.iter().map(attributes).collect(),
        local: protocol.local.iter().map(|&name| name.into()).collect(),
        stock_arp: conditions.arp_for(protocol, Simulator::Ns3) == Arp::Stock,
    })
}

fn attributes(protocol: &Protocol) -> ffi::Ns3Object {
    let mut attributes = Vec::new();
    if let Some(settings) = &protocol.settings {
        attributes.push(setting("Profile", settings.profile.name()));
        for param in settings.protocol().params() {
            attributes.push(setting(&param.pascal_name(), &param.format(settings.number(param))));
        }
    }
    let native = protocol.native_settings(Simulator::Ns3);
    attributes.extend(native.map(|(name, value)| setting(name, value)));
    ffi::Ns3Object { type_name: protocol.name.into(), attributes }
}
