//! The modules of INET that a run replaces by the `Mended*.cc` of the OMNeT++ module. Their NED types
//! are written for each run, since only an INET that has the originals can load them.

use hmanet::params::pascal_case;
use hmanet_experiment::Study;
use hmanet_experiment::radio::inet::Lines;
use hmanet_experiment::radio::{Rate, Standard};
use hmanet_experiment::scenario::Protocol;

const PROTOCOLS: [&str; 2] = ["dsdv", "dymo"];
/// The coordination functions of 802.11, without QoS and with it.
const MACS: [&str; 2] = ["dcf", "hcf"];

/// The NED type of the protocol called `name`.
pub fn module(name: &str) -> String {
    if PROTOCOLS.contains(&name) { mended(name) } else { pascal_case(name) }
}

fn mended(name: &str) -> String {
    format!("Mended{}", pascal_case(name))
}

/// Plain 802.11b keeps INET's own MAC, so that stored figures can be had again. There the next
/// frame that it hears soon wakes it, unless the router is the ideal one, which may send none.
fn mends_mac(study: &Study) -> bool {
    let radio = &study.conditions.radio;
    let is_plain = radio.standard == Standard::B
        && matches!(radio.rate, Rate::Fixed(_))
        && radio.fading.or(radio.shadowing).is_none()
        && radio.rts_threshold.is_none()
        && radio.qos != Some(true);
    !is_plain || study.entrants[0].protocol.name == Protocol::IDEAL
}

/// The ini lines that choose the MAC.
pub fn mac(study: &Study) -> Lines {
    let line =
        |name| (format!("host[*].wlan[*].mac.{name}.typename"), format!("\"{}\"", mended(name)));
    MACS.into_iter().filter(|_| mends_mac(study)).map(line).collect()
}

/// The NED file that the run needs, if it needs one.
pub fn ned(study: &Study) -> Option<String> {
    let declare = |kind: &str, package: &str, name: &str, interface: &str| {
        let (own, base) = (mended(name), pascal_case(name));
        format!(
            "{kind} {own} extends inet.{package}.{base} like inet.{interface}\n\
             {{\n    @class(hmanet::{own});\n}}\n"
        )
    };
    let (mut text, protocol) = (String::new(), &study.entrants[0].protocol);
    for name in
        PROTOCOLS.into_iter().filter(|name| *name == protocol.name || protocol.local.contains(name))
    {
        text +=
            &declare("simple", &format!("routing.{name}"), name, "routing.contract.IManetRouting");
    }
    for name in MACS.into_iter().filter(|_| mends_mac(study)) {
        let interface = format!("linklayer.ieee80211.mac.contract.I{}", pascal_case(name));
        text +=
            &declare("module", "linklayer.ieee80211.mac.coordinationfunction", name, &interface);
    }
    Some(text).filter(|text| !text.is_empty())
}
