//! The simulators' radios against the formulas of their models, and against `reachable`.

use std::f64::consts::PI;

use hmanet_experiment::Draft;
use hmanet_experiment::scenario::Simulator;
use statrs::distribution::{Continuous, ContinuousCDF, Gamma, Normal};

use crate::{Desk, Row, in_both_simulators, number, rows, said};

in_both_simulators! {
    reachable_agrees_with_every_standard,
    each_loss_model_ends_the_link_where_its_formula_does,
    frame_loss_under_fading_is_that_of_the_formula,
    rates_rts_and_qos_show_in_the_airtime,
    a_radio_draws_the_currents_that_it_is_given,
}

/// One flow between two nodes at each of `distances`. `more` has the traffic's other keys.
fn pair(simulator: &str, protocol: &str, radio: &str, more: &str, distances: &[f64]) -> Vec<Row> {
    let areas: Vec<String> = distances.iter().map(|metres| format!("{metres} x 1")).collect();
    let keys = format!(
        "seeds = 1\nprotocols = ['{protocol}']\nradio = {{ {radio} }}
        network = {{ nodes = 2, placement = 'grid' }}\ntime = {{ warm_up = 1, traffic = 62, drain = 2 }}
        traffic = {{ from = 0, to = 1, {more} }}\nsweep.network.area = {areas:?}"
    );
    rows(&keys, &format!("--simulator {simulator}"))
}

/// Nodes up to `range` apart must be reachable and be reached, and no others. AODV finds out by itself.
fn assert_range(simulator: &str, radio: &str, range: f64, shares: [f64; 3]) {
    let rows = pair(simulator, "aodv", radio, "interval = 1", &shares.map(|share| share * range));
    for (row, share) in rows.iter().zip(shares) {
        let (reachable, arrived) =
            (number(row, "reachable_pct"), number(row, "delivered_of_sent_pct"));
        let agrees = if share <= 1.0 {
            reachable == 100.0 && arrived > 90.0
        } else {
            reachable == 0.0 && arrived < 40.0
        };
        assert!(
            agrees,
            "{radio}, at {share} of {range} m: {reachable}% reachable, {arrived}% arrive"
        );
    }
}

fn reachable_agrees_with_every_standard(simulator: &str) {
    // The lowest rates end at the sensitivity, and the highest where their errors begin.
    let radios = [
        ("a", 6.0),
        ("a", 54.0),
        ("g", 11.0),
        ("g", 48.0),
        ("n", 6.5),
        ("n", 65.0),
        ("p", 6.0),
        ("p", 27.0),
    ];
    let radios = radios.map(|(standard, rate)| format!("standard = '{standard}', rate = {rate}"));
    let others =
        ["standard = 'b'", "standard = 'b', sensitivity = -95", "standard = 'a', rate = 'aarf'"];
    for radio in radios.iter().map(String::as_str).chain(others) {
        let draft = Draft::parse(&format!("format = 1\nradio = {{ {radio} }}"), "".as_ref());
        let conditions = draft.unwrap().study().unwrap().conditions;
        let range = conditions.link(Simulator::parse(simulator).unwrap()).range();
        assert_range(simulator, radio, range, [0.5, 0.94, 1.1]);
    }
}

/// The loss in dB over `metres` at 2.412 GHz, with this `exponent` after the first metre.
fn power_law(metres: f64, exponent: f64) -> f64 {
    20.0 * (4.0 * PI * 2.412e9 / 299_792_458.0).log10() + 10.0 * exponent * metres.log10()
}

/// The same over flat ground, between antennas 1.5 m high.
fn two_ray(metres: f64) -> f64 {
    power_law(metres, 2.0).max(40.0 * (metres / 1.5).log10())
}

/// The distance at which `loss` is so many dB.
fn distance_for(loss: fn(f64) -> f64, db: f64) -> f64 {
    (1..).map(|step| f64::from(step) / 100.0).find(|&metres| loss(metres) > db).unwrap()
}

type Model = (&'static str, fn(f64) -> f64);
const LOG_DISTANCE: Model = ("exponent = 2.7", |metres| power_law(metres, 2.7));
const FREE_SPACE: Model = ("loss = 'free-space'", |metres| power_law(metres, 2.0));
const TWO_RAY: Model = ("loss = 'two-ray'", two_ray);
/// Leaves 95 dB for the path, and much more signal than noise.
const LEVELS: &str = "power = 20, sensitivity = -75";

fn each_loss_model_ends_the_link_where_its_formula_does(simulator: &str) {
    for (keys, loss) in [LOG_DISTANCE, FREE_SPACE, TWO_RAY] {
        assert_range(
            simulator,
            &format!("{LEVELS}, {keys}"),
            distance_for(loss, 95.0),
            [0.3, 0.995, 1.005],
        );
    }
    for loss in ["unit-disk", "log-distance", "two-ray"] {
        assert_range(simulator, &format!("loss = '{loss}', range = 120"), 120.0, [0.3, 1.0, 1.005]);
    }
}

/// The share of frames that are lost, from the airtime that a packet took.
///
/// A packet is sent up to seven times, until both it and an ACK get through.
fn frame_loss(row: &Row) -> f64 {
    // In seconds at 2 Mbit/s, after a preamble of 192 us.
    let [data, ack] = [1464.0, 14.0].map(|bytes| 192e-6 + bytes * 8.0 / 2e6);
    let airtime = |loss: f64| {
        let failure = 1.0 - (1.0 - loss).powi(2);
        (0..7).map(|retries| failure.powi(retries)).sum::<f64>() * (data + (1.0 - loss) * ack)
    };
    let measured = number(row, "airtime_s") / number(row, "sent");
    (0..1000).map(|step| f64::from(step) / 1000.0).find(|&loss| airtime(loss) >= measured).unwrap()
}

fn frame_loss_under_fading_is_that_of_the_formula(simulator: &str) {
    // The share of frames that fade by more than a margin in dB.
    fn nakagami(m: f64, margin: f64) -> f64 {
        Gamma::new(m, m).unwrap().cdf(10f64.powf(-margin / 10.0))
    }
    fn shadowing() -> Normal {
        Normal::new(0.0, 6.0).unwrap()
    }
    let both = |margin: f64| {
        let shadows = (-300..=300).map(|step| f64::from(step) / 10.0);
        shadows.map(|db| 0.1 * shadowing().pdf(db) * nakagami(2.0, margin + db)).sum()
    };
    let cases: [(Model, Model); 5] = [
        (LOG_DISTANCE, ("fading = 'rayleigh'", |margin| nakagami(1.0, margin))),
        (FREE_SPACE, ("nakagami_m = 3", |margin| nakagami(3.0, margin))),
        (TWO_RAY, ("nakagami_m = 0.75", |margin| nakagami(0.75, margin))),
        (TWO_RAY, ("shadowing = 6", |margin| shadowing().cdf(-margin))),
        (LOG_DISTANCE, ("shadowing = 6, nakagami_m = 2", both)),
    ];
    for ((model, loss), (fading, formula)) in cases {
        let margins = [9.0, 4.0, 1.5];
        let radio = format!("rate = 2, {LEVELS}, {model}, {fading}");
        let distances = margins.map(|margin| distance_for(loss, 95.0 - margin));
        let rows = pair(simulator, "ideal", &radio, "size = 1400, interval = 0.08", &distances);
        for (row, margin) in rows.iter().zip(margins) {
            let (measured, expected) = (frame_loss(row), formula(margin));
            assert!(
                (measured - expected).abs() < 0.035,
                "{radio}, {margin} dB: {measured}, not {expected}"
            );
        }
    }
}

fn rates_rts_and_qos_show_in_the_airtime(simulator: &str) {
    let microseconds = |radio: &str| {
        let row = &pair(simulator, "ideal", radio, "size = 1000, interval = 0.1", &[20.0])[0];
        assert_eq!(number(row, "delivered_pct"), 100.0, "{radio}");
        1e6 * number(row, "airtime_s") / number(row, "sent")
    };
    // 802.11b: a preamble of 192 us, then 1064 bytes of data, 14 of an ACK or a CTS, or 20 of an RTS.
    let dsss = |bytes: f64, rate: f64| 192.0 + bytes * 8.0 / rate;
    // OFDM: 20 us, and symbols of 4 us that also hold 22 bits more. All takes twice as long in 802.11p.
    let ofdm = |bytes: f64, rate: f64| 20.0 + 4.0 * ((22.0 + 8.0 * bytes) / (4.0 * rate)).ceil();
    let plain = dsss(1064.0, 11.0) + dsss(14.0, 11.0);
    for (radio, expected) in [
        ("rate = 11", plain),
        ("rate = 11, basic_rate = 1", dsss(1064.0, 11.0) + dsss(14.0, 1.0)),
        ("rts_cts = true", plain + dsss(20.0, 11.0) + dsss(14.0, 11.0)),
        ("rts_cts = 1064", plain),
        ("standard = 'a', rate = 54", ofdm(1064.0, 54.0) + ofdm(14.0, 6.0)),
        ("standard = 'a', rate = 54, basic_rate = 24", ofdm(1064.0, 54.0) + ofdm(14.0, 24.0)),
        ("standard = 'p', rate = 12", 2.0 * (ofdm(1064.0, 24.0) + ofdm(14.0, 12.0))),
        // A QoS header has two bytes more.
        ("rate = 1, qos = true", dsss(1066.0, 1.0) + dsss(14.0, 1.0)),
    ] {
        let measured = microseconds(radio);
        assert!((measured - expected).abs() < 9.0, "{radio}: {measured} us, not {expected}");
    }
    // Over so short a link, rate control soon goes far above the lowest rate.
    for radio in ["standard = 'a', rate = 'auto'", "standard = 'a', rate = 'arf'"] {
        assert!(microseconds(radio) < ofdm(1064.0, 18.0), "{radio}");
    }
}

fn a_radio_draws_the_currents_that_it_is_given(simulator: &str) {
    let keys = "seeds = 1\nprotocols = ['ideal']\ntime = { warm_up = 1, traffic = 20, drain = 1 }
        network.positions = [[0, 0], [10, 0]]\ntraffic = { from = 0, to = 1, interval = 0.01, size = 1400 }
        battery = { voltage = 5, idle_current = '10 mA', busy_current = 0.1, receive_current = 0.1, transmit_current = 0.5 }\n";
    let flags = format!("--simulator {simulator}");
    let row = &rows(keys, &flags)[0];
    // Whenever one sends, the other receives.
    let expected = 5.0 * (0.01 * 20.0 + number(row, "airtime_s") * (0.49 + 0.09) / 2.0);
    assert!((number(row, "energy_j") / expected - 1.0).abs() < 0.03, "{expected} {row:?}");

    // At 50 mW, the source's own battery lasts for half of the traffic, and its sink's for all.
    let unequal = "seeds = 1\nprotocols = ['ideal']\ntime = { warm_up = 0, traffic = 40 }
        battery = { voltage = 5, idle_current = '10 mA', energy = 9 }\ntraffic = { from = 0, to = 1 }
        group = [{ name = 'weak', positions = [0, 0], battery.energy = 1.1 }, { name = 'sink', positions = [9, 0] }]";
    let row = &rows(unequal, &flags)[0];
    assert!(
        (37.0..44.0).contains(&number(row, "sent")) && number(row, "delivered_pct") == 100.0,
        "{row:?}"
    );
}

#[test]
fn an_override_of_the_power_is_refused_and_the_key_takes_effect() {
    let keys =
        "seeds = 1\nnetwork.positions = [[0, 0], [400, 0]]\ntime = { warm_up = 2, traffic = 5 }\n";
    for attribute in ["TxPowerStart", "TxGain"] {
        let desk = Desk::new(&format!(
            "{keys}protocol = {{ name = 'aodv', ns3.'WifiPhy::{attribute}' = 40 }}"
        ));
        let refused = desk.command("").output().unwrap();
        assert!(!refused.status.success() && said(&refused).contains("use the key radio.power"));
    }
    let rows = rows(&format!("{keys}protocols = ['aodv']\nsweep.radio.power = [16, 40]"), "");
    let seen =
        rows.iter().map(|row| [number(row, "reachable_pct"), number(row, "delivered_of_sent_pct")]);
    assert_eq!(seen.collect::<Vec<_>>(), [[0.0; 2], [100.0; 2]]);
}
