//! A radio as ns-3's types and attributes.

use super::{ANTENNA_HEIGHT, Loss, Mode, Radio, Rate, RateControl, Standard, Strength};
use crate::scenario::Simulator;
use crate::study::Currents;

/// ns-3's default for the weakest signal that it takes notice of, even as interference.
const RX_SENSITIVITY: f64 = -101.0;

/// See [`Settings::pins_basic_mode`].
pub const MAX_PINNED: usize = 2000;

/// An object to make.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Object {
    /// Its TypeId's name, after `ns3::`.
    pub type_name: &'static str,
    /// The attributes that do not keep their defaults, with their values.
    pub attributes: Vec<(&'static str, String)>,
}

impl Object {
    fn new(type_name: &'static str) -> Self {
        Self { type_name, attributes: Vec::new() }
    }

    fn with(self, name: &'static str, value: impl ToString) -> Self {
        self.with_any(name, Some(value))
    }

    fn with_any(mut self, name: &'static str, value: Option<impl ToString>) -> Self {
        self.attributes.extend(value.map(|value| (name, value.to_string())));
        self
    }
}

/// What makes a radio and its channel.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is the part of a WifiNetDevice of that name")]
pub struct Settings {
    pub phy: Object,
    pub preamble_detection: Object,
    pub mac: Object,
    pub station_manager: Object,
    /// The only mode of the basic rate set, which ACKs and CTSs have.
    pub basic_mode: String,
    /// Whether ns-3 would answer at a faster mode by itself. To keep it from that, every station
    /// must be told of every other, so such a network has at most [`MAX_PINNED`] nodes.
    pub pins_basic_mode: bool,
    /// The channel's chain of loss models.
    pub losses: Vec<Object>,
}

/// The settings of `radio`.
pub fn settings(radio: &Radio) -> Settings {
    let budget = radio.budget(Simulator::Ns3);
    let sensitivity = Some(budget.sensitivity).filter(|&level| level != Strength::SENSITIVITY);
    let phy = Object::new("YansWifiPhy")
        .with("TxPowerStart", budget.power)
        .with("TxPowerEnd", budget.power)
        .with_any("RxNoiseFigure", radio.noise_figure)
        .with_any("CcaSensitivity", sensitivity)
        .with_any(
            "RxSensitivity",
            Some(budget.noise - 7.0).filter(|&it| it < RX_SENSITIVITY - 3.5),
        );

    // 802.11n answers and broadcasts in the format of 802.11g.
    let basic_mode = match radio.standard {
        Standard::N => mode_name(Standard::G, radio.basic_rate.non_ht_reference()),
        standard => mode_name(standard, radio.basic_rate),
    };
    let station_manager = match radio.rate {
        Rate::Fixed(mode) => Object::new("ConstantRateWifiManager")
            .with("DataMode", mode_name(radio.standard, mode))
            .with("ControlMode", &basic_mode),
        Rate::Controlled(control) => Object::new(match control {
            RateControl::Arf => "ArfWifiManager",
            RateControl::Aarf => "AarfWifiManager",
            RateControl::Onoe => "OnoeWifiManager",
            RateControl::Ideal => "IdealWifiManager",
            _ if radio.standard == Standard::N => "MinstrelHtWifiManager",
            RateControl::Auto | RateControl::Minstrel => "MinstrelWifiManager",
        }),
    };

    let power_law = |exponent: f64, at_one_metre: f64| {
        Object::new("LogDistancePropagationLossModel")
            .with("Exponent", exponent)
            .with("ReferenceLoss", at_one_metre - budget.gain)
    };
    let physical = |name| Object::new(name).with("Frequency", radio.standard.frequency());
    let mut losses = match radio.loss {
        Loss::LogDistance(exponent) => vec![power_law(exponent, budget.reference_loss())],
        Loss::FreeSpace => vec![physical("FriisPropagationLossModel"), power_law(0.0, 0.0)],
        Loss::TwoRay => vec![
            physical("TwoRayGroundPropagationLossModel").with("HeightAboveZ", ANTENNA_HEIGHT),
            power_law(0.0, 0.0),
        ],
        Loss::UnitDisk => {
            vec![Object::new("RangePropagationLossModel").with("MaxRange", budget.range())]
        }
    };
    losses.extend(radio.shadowing.map(|sigma| {
        let variable = format!("ns3::NormalRandomVariable[Mean=0|Variance={}]", sigma * sigma);
        Object::new("RandomPropagationLossModel").with("Variable", variable)
    }));
    losses.extend(radio.fading.map(|m| {
        Object::new("NakagamiPropagationLossModel").with("m0", m).with("m1", m).with("m2", m)
    }));

    Settings {
        phy,
        preamble_detection: Object::new("ThresholdPreambleDetectionModel")
            .with_any("MinimumRssi", sensitivity),
        mac: Object::new("AdhocWifiMac").with_any("QosSupported", radio.qos),
        station_manager: station_manager
            .with("NonUnicastMode", &basic_mode)
            .with_any("RtsCtsThreshold", radio.rts_threshold),
        basic_mode,
        pins_basic_mode: radio.rate != Rate::Fixed(radio.basic_rate),
        losses,
    }
}

fn mode_name(standard: Standard, mode: Mode) -> String {
    let mbps = mode.mbps.to_string().replace('.', "_");
    match standard {
        _ if mode.is_dsss() => format!("DsssRate{mbps}Mbps"),
        Standard::N => {
            format!("HtMcs{}", standard.modes().iter().take_while(|&&it| it != mode).count())
        }
        Standard::P => format!("OfdmRate{mbps}MbpsBW10MHz"),
        Standard::G => format!("ErpOfdmRate{mbps}Mbps"),
        Standard::A | Standard::B => format!("OfdmRate{mbps}Mbps"),
    }
}

/// The battery, and the model of what the radio draws from it.
pub fn supply(currents: Option<Currents>) -> [Object; 2] {
    let each = |part: fn(Currents) -> f64| currents.map(part);
    [
        Object::new("BasicEnergySource")
            .with_any("BasicEnergySupplyVoltageV", each(|it| it.voltage)),
        Object::new("WifiRadioEnergyModel")
            .with_any("IdleCurrentA", each(|it| it.idle))
            .with_any("SwitchingCurrentA", each(|it| it.idle))
            .with_any("CcaBusyCurrentA", each(|it| it.busy))
            .with_any("RxCurrentA", each(|it| it.receive))
            .with_any("TxCurrentA", each(|it| it.transmit))
            .with_any("SleepCurrentA", each(|it| it.sleep)),
    ]
}
