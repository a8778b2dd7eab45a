//! The table `[radio]`.

use super::source::{Key, Source, keys};
use crate::Refusal;
use crate::radio::{Loss, Mode, Radio, Rate, RateControl, Standard, Strength};
use crate::scenario::units::{GAIN, LENGTH, NUMBER, RATE, SIZE, choice, level, switch};
use crate::study::Arp;
use crate::text::fold;

#[derive(Clone, Copy, PartialEq)]
enum Fading {
    None,
    Rayleigh,
    Nakagami,
}

/// The keys as they are written. What a rate means depends on the standard.
#[derive(Default)]
pub struct Written {
    standard: Option<Standard>,
    rate: Option<String>,
    basic_rate: Option<String>,
    rts_threshold: Option<u32>,
    qos: Option<bool>,
    range: Option<f64>,
    power: Option<f64>,
    sensitivity: Option<f64>,
    noise_figure: Option<f64>,
    loss: Option<Loss>,
    exponent: Option<f64>,
    fading: Option<Fading>,
    shape: Option<f64>,
    shadowing: Option<f64>,
    arp: Option<Arp>,
}

const EXPONENT: f64 = 3.0;

pub const RADIO: &[Key<Written>] = keys! { text:
    "standard" => standard = Some(standard(text)?),
    "rate" => rate = Some(text.into()),
    "basic_rate" => basic_rate = Some(text.into()),
    "rts_cts" => rts_threshold = SIZE.one(text, 0.0, 2346.0).map(|bytes| Some(bytes as u32))
        .or_else(|_| switch(text).map(|on| on.then_some(0)))
        .map_err(|_| "true, false, or the size up to 2346 B above which a frame needs an RTS")?,
    "qos" => qos = Some(switch(text)?),
    "range" => range = Some(LENGTH.one(text, 1.0, 1e4)?),
    "power" => power = Some(level(text, -40.0, 50.0)?),
    "sensitivity" => sensitivity = Some(level(text, -110.0, -40.0)?),
    "noise_figure" => noise_figure = Some(GAIN.one(text, 0.0, 30.0)?),
    "loss" => loss = Some(choice(text, &[
        ("log-distance", Loss::LogDistance(EXPONENT)), ("free-space", Loss::FreeSpace),
        ("two-ray", Loss::TwoRay), ("unit-disk", Loss::UnitDisk),
    ])?),
    "exponent" => exponent = Some(NUMBER.one(text, 2.0, 6.0)?),
    "fading" => fading = Some(choice(text, &[
        ("none", Fading::None), ("rayleigh", Fading::Rayleigh), ("nakagami", Fading::Nakagami),
    ])?),
    "nakagami_m" => shape = Some(NUMBER.one(text, 0.5, 100.0)?),
    "shadowing" => shadowing = Some(GAIN.one(text, 0.0, 20.0)?).filter(|&sigma| sigma > 0.0),
    "arp" => arp = Some(choice(text, &Arp::NAMES)?),
};

fn standard(text: &str) -> Result<Standard, String> {
    let letter = fold(text).replace("ieee", "").replace("802.11", "").replace("80211", "");
    choice(&format!("802.11{letter}"), &Standard::NAMES)
        .map_err(|_| "802.11a, 802.11b, 802.11g, 802.11n or 802.11p".into())
}

fn mode(text: &str, standard: Standard) -> Option<Mode> {
    let index = fold(text).trim_start_matches("ht").strip_prefix("mcs").map(str::parse::<usize>);
    match index {
        Some(index) => {
            standard.modes().get(index.ok()?).copied().filter(|_| standard == Standard::N)
        }
        None => standard.mode(RATE.one(text, 0.0, f64::MAX).ok()?),
    }
}

fn a_rate(standard: Standard) -> String {
    let rates: Vec<String> = standard.modes().iter().map(|mode| mode.mbps.to_string()).collect();
    let (last, others) = rates.split_last().unzip();
    let (last, others) = (last.cloned().unwrap_or_default(), others.unwrap_or_default().join(", "));
    let indices = if standard == Standard::N { ", which are mcs0 to mcs7" } else { "" };
    format!("a rate of {standard}: {others} or {last} Mbit/s{indices}")
}

pub fn read(source: Source) -> Result<(Radio, Option<Arp>), Refusal> {
    let mut written = Written::default();
    source.fill(&mut written, RADIO)?;
    let standard = written.standard.unwrap_or(Standard::B);
    let (rate, basic_rate) = rates(source, &written, standard)?;

    source.exclude(&["power", "sensitivity"], "range")?;
    let strength = match (written.power, written.sensitivity) {
        (None, None) => Strength::Range(written.range.unwrap_or(250.0)),
        (transmit, sensitivity) => Strength::Power {
            transmit: transmit.unwrap_or(Strength::TRANSMIT),
            sensitivity: sensitivity.unwrap_or(Strength::SENSITIVITY),
        },
    };
    let loss = match written.loss {
        None | Some(Loss::LogDistance(_)) => {
            Loss::LogDistance(written.exponent.unwrap_or(EXPONENT))
        }
        Some(other) => other,
    };
    source.idle_unless(matches!(loss, Loss::LogDistance(_)), &["exponent"], "under this loss");
    let fading = match written.fading {
        Some(Fading::None) => None,
        Some(Fading::Rayleigh) => Some(1.0),
        Some(Fading::Nakagami) => written.shape.or(Some(1.0)),
        None => written.shape,
    };
    let takes_shape = written.fading.is_none_or(|it| it == Fading::Nakagami);
    source.idle_unless(takes_shape, &["nakagami_m"], "unless fading is \"nakagami\"");

    let Written { rts_threshold, qos, noise_figure, shadowing, arp, .. } = written;
    let levels = [
        ("power", written.power),
        ("sensitivity", written.sensitivity),
        ("noise_figure", noise_figure),
        (if source.has("fading") { "fading" } else { "nakagami_m" }, fading),
        ("shadowing", shadowing),
    ];
    for (key, value) in levels {
        source.require(loss != Loss::UnitDisk || value.is_none(), key, || {
            "left out under unit-disk, whose signal has no strength; choose another loss".into()
        })?;
    }
    let radio = Radio {
        standard,
        rate,
        basic_rate,
        rts_threshold,
        qos,
        strength,
        noise_figure,
        loss,
        fading,
        shadowing,
    };
    let heard = radio.budget(crate::scenario::Simulator::Ns3).sensitivity;
    if written.sensitivity.is_some_and(|asked| asked < heard) {
        let cause =
            format!("no frame is detected below {heard:.1} dBm, which is 4 dB above the noise");
        source.warn("sensitivity", format!("{cause}; to go lower, lower noise_figure too"));
    }
    Ok((radio, arp))
}

/// That of data, and the basic one.
fn rates(source: Source, written: &Written, standard: Standard) -> Result<(Rate, Mode), Refusal> {
    let rate = written.rate.as_ref().map_or(Some(Rate::Fixed(standard.usual_mode())), |text| {
        let controlled = choice(text, &RateControl::NAMES).ok().map(Rate::Controlled);
        mode(text, standard).map(Rate::Fixed).or(controlled)
    });
    let controls = RateControl::NAMES.map(|(name, _)| name).join(", ");
    source.require(rate.is_some(), "rate", || {
        format!("{}; or a rate control: {controls}", a_rate(standard))
    })?;
    let rate = rate.unwrap_or(Rate::Fixed(standard.usual_mode()));
    let usual = match rate {
        Rate::Fixed(data) if data.is_dsss() || data.mbps < standard.usual_mode().mbps => data,
        Rate::Fixed(_) => standard.usual_mode(),
        Rate::Controlled(_) => standard.modes()[0],
    };
    let basic = written.basic_rate.as_ref().map_or(Some(usual), |text| mode(text, standard));
    source.require(basic.is_some(), "basic_rate", || a_rate(standard))?;
    let basic = basic.unwrap_or(usual);
    // An ACK is never faster than its frame, and a DSSS frame is answered in DSSS.
    let (holds, allowed) = match rate {
        Rate::Fixed(data) if data.is_dsss() && !basic.is_dsss() => {
            (false, "a rate of 802.11b, since the data rate is one".into())
        }
        Rate::Fixed(data) => {
            (basic.mbps <= data.mbps, format!("at most the data rate, {}", data.mbps))
        }
        Rate::Controlled(_) => {
            (basic == usual, format!("{} under rate control, which may go that low", usual.mbps))
        }
    };
    source.require(holds, "basic_rate", || allowed)?;
    Ok((rate, basic))
}
