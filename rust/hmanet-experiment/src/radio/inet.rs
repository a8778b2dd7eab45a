//! A radio as lines of an ini file for INET, on the network `hmanet.experiment.Experiment`.

use super::{Loss, Radio, Rate, RateControl, Standard};
use crate::scenario::Simulator;
use crate::study::Currents;

/// Parameters, each with its path and its value.
pub type Lines = Vec<(String, String)>;

/// Those of the radios and the medium, with paths from the network.
pub fn settings(radio: &Radio) -> Lines {
    let (mut lines, budget) = (Lines::new(), radio.budget(Simulator::Omnet));
    let mut set = |path: &str, value: String| {
        let path = path.replace("WLAN", "host[*].wlan[0]").replace("LOSS", "radioMedium.pathLoss");
        lines.push((path, value));
    };
    let word = |text: &str| format!("\"{text}\"");

    let (op_mode, band, channel) = match radio.standard {
        Standard::A => ("a", "5 GHz", 36),
        Standard::B => ("b", "2.4 GHz", 0),
        Standard::G => ("g(mixed)", "2.4 GHz", 0),
        Standard::N => ("n(mixed-2.4Ghz)", "2.4 GHz", 0),
        Standard::P => ("p", "5.9 GHz", 0),
    };
    set("WLAN.opMode", word(op_mode));
    set("WLAN.radio.bandName", word(band));
    set("WLAN.radio.channelNumber", channel.to_string());
    match radio.rate {
        Rate::Fixed(mode) => set("WLAN.bitrate", format!("{}Mbps", mode.mbps)),
        Rate::Controlled(control) => set(
            "WLAN.mac.*.rateControl.typename",
            word(match control {
                RateControl::Arf => "ArfRateControl",
                _ => "AarfRateControl",
            }),
        ),
    }
    for frames in ["multicast", "responseAck", "responseCts", "control"] {
        let path = format!("WLAN.mac.*.rateSelection.{frames}FrameBitrate");
        set(&path, format!("{}Mbps", radio.basic_rate.mbps));
    }
    if let Some(bytes) = radio.rts_threshold {
        // INET's threshold is the least size that needs an RTS.
        set("WLAN.mac.*.rtsPolicy.rtsThreshold", format!("{}B", bytes + 1));
    }
    if radio.qos == Some(true) {
        set("WLAN.mac.qosStation", "true".into());
        set("WLAN.classifier.typename", word("QosClassifier"));
    }

    if radio.basic_rate.mbps.min(radio.slowest_data_mode().mbps) < 2.0 {
        // INET ends the run at a frame of over 10 ms.
        set("radioMedium.mediumLimitCache.maxTransmissionDuration", "20ms".into());
    }

    if radio.loss == Loss::UnitDisk {
        set("radioMedium.typename", word("UnitDiskRadioMedium"));
        set("WLAN.radio.typename", word("Ieee80211UnitDiskRadio"));
        // The range is the transmitter's in INET 4.5, and its analog model's in later releases.
        set("WLAN.radio.**.communicationRange", format!("{}m", budget.range()));
        return lines;
    }
    set("radioMedium.typename", word("Ieee80211ScalarRadioMedium"));
    set("radioMedium.backgroundNoise.power", format!("{}dBm", budget.noise));
    set("WLAN.radio.receiver.sensitivity", format!("{}dBm", budget.sensitivity));
    set("WLAN.radio.receiver.energyDetection", format!("{}dBm", budget.sensitivity));
    let milliwatts = 10f64.powf((budget.power + budget.gain) / 10.0);
    set("WLAN.radio.transmitter.power", format!("{milliwatts}mW"));

    let mut mean = "LOSS";
    if radio.fading.or(radio.shadowing).is_some() {
        set("LOSS.typename", word("hmanet.experiment.FadingPathLoss"));
        mean = "LOSS.mean";
    }
    if let Some(m) = radio.fading {
        set("LOSS.fading.typename", word("NakagamiFading"));
        set("LOSS.fading.shapeFactor", m.to_string());
    }
    if let Some(sigma) = radio.shadowing {
        set("LOSS.shadowing.typename", word("LogNormalShadowing"));
        set("LOSS.shadowing.sigma", sigma.to_string());
    }
    match radio.loss {
        Loss::LogDistance(exponent) => set(&format!("{mean}.alpha"), exponent.to_string()),
        Loss::TwoRay => {
            set(&format!("{mean}.typename"), word("TwoRayGroundReflection"));
            set("physicalEnvironment.typename", word("PhysicalEnvironment"));
            set("physicalEnvironment.ground.typename", word("FlatGround"));
        }
        Loss::FreeSpace | Loss::UnitDisk => {}
    }
    lines
}

/// Those that let the MAC wait for answers as with a [long slot](super::long_slot) of so many `micros`.
/// INET's slot itself cannot be set.
pub fn timeouts(radio: &Radio, micros: u32) -> Lines {
    // No less than SIFS and the time until a receiver reports a frame, in any mode of the standard.
    let rest = match radio.standard {
        Standard::A => 16 + 25,
        Standard::P => 32 + 49,
        Standard::B | Standard::G | Standard::N => 10 + 192,
    };
    let paths = ["originatorAckPolicy.ackTimeout", "rtsPolicy.ctsTimeout"];
    paths.map(|it| (format!("host[*].wlan[0].mac.*.{it}"), format!("{}us", rest + micros))).into()
}

/// Those of what a radio draws, with paths from its host.
pub fn supply(Currents { voltage, idle, busy, receive, transmit, sleep }: Currents) -> Lines {
    let states = [
        ("sleep", sleep),
        ("switching", idle),
        ("receiverIdle", idle),
        ("receiverBusy", busy),
        ("receiverReceiving", receive),
        ("transmitterIdle", idle),
        ("transmitterTransmitting", transmit),
    ];
    let line = |(state, amperes): (&str, f64)| {
        let path = format!("wlan[0].radio.energyConsumer.{state}PowerConsumption");
        (path, format!("{}W", voltage * amperes))
    };
    states.map(line).into()
}
