//! The radio's keys, its link budget, and the chance that a frame gets through.

use hmanet_experiment::radio::{Budget, Delivery, Radio};
use hmanet_experiment::scenario::Simulator::{self, Ns3, Omnet};
use hmanet_experiment::study::Arp;
use hmanet_experiment::{Draft, Position};

use crate::{assert_refused, study};

fn radio(keys: &str) -> Radio {
    study(&format!("[radio]\n{keys}")).unwrap().conditions.radio
}

fn at(x: f64, z: f64) -> Position {
    Position { x, y: 0.0, z }
}

fn signal(budget: &Budget, distance: f64) -> f64 {
    budget.signal(at(0.0, 0.0), at(distance, 0.0))
}

#[test]
fn a_radio_means_the_same_however_it_is_typed() {
    let clean = radio(
        "standard = '802.11n'\nrate = 26\npower = 20\nsensitivity = -80\nfading = 'rayleigh'\nrts_cts = true",
    );
    for typed in [
        "Standard = 'N'\nrate = 'MCS 3'\npower = '100 mW'\nsensitivity = '\u{2212}80 dBm'\nnakagami-m = 1\nRtsCts = 0",
        "standard = 'IEEE 802.11n'\nrate = 'HtMcs3'\npower = '0.1W'\nsensitivity = '-80dbm'\nfading = 'Nakagami'\nrts_cts = 'on'",
    ] {
        assert_eq!(radio(typed), clean, "{typed}");
    }
}

#[test]
fn the_signal_follows_each_loss_model() {
    // At 2.412 GHz free space loses 40.1 dB in the first metre.
    for (loss, distance, expected) in [
        ("loss = 'free-space'", 100.0, 20.0 - 80.1),
        ("exponent = 3.5", 100.0, 20.0 - 110.1),
        ("loss = 'two-ray'", 100.0, 20.0 - 80.1),
        ("loss = 'two-ray'", 1500.0, 20.0 - 120.0),
    ] {
        for simulator in [Ns3, Omnet] {
            let budget = radio(&format!("power = 20\n{loss}")).budget(simulator);
            assert!((signal(&budget, distance) - expected).abs() < 0.02, "{loss}");
        }
    }
}

#[test]
fn a_range_is_where_the_signal_is_just_detected_and_is_a_link_itself() {
    for loss in ["log-distance", "free-space", "two-ray", "unit-disk"] {
        for simulator in [Ns3, Omnet] {
            let link = radio(&format!("range = 333\nloss = '{loss}'")).budget(simulator).link(512);
            assert!(link.joins(at(0.0, 0.0), at(333.0, 0.0)), "{loss}");
            assert!(!link.joins(at(0.0, 0.0), at(333.001, 0.0)), "{loss}");
        }
    }
}

#[test]
fn fast_rates_and_long_frames_reach_less_far_and_antennas_up_high_farther() {
    let range = |keys: &str, simulator: Simulator, payload| {
        radio(&format!("standard = 'a'\n{keys}")).budget(simulator).link(payload).range()
    };
    assert!((range("rate = 12", Ns3, 512) - 250.0).abs() < 1e-3);
    assert!((range("rate = 'auto'", Omnet, 512) - 250.0).abs() < 1e-3);
    assert!((165.0..173.0).contains(&range("rate = 54", Ns3, 512)));
    assert!((115.0..122.0).contains(&range("rate = 54", Omnet, 512)));
    assert!(range("rate = 54", Ns3, 2000) < range("rate = 54", Ns3, 50) - 10.0);

    let link = radio("loss = 'two-ray'\nrange = 500").budget(Ns3).link(512);
    assert!(
        link.joins(at(0.0, 30.0), at(1000.0, 30.0)) && !link.joins(at(0.0, 0.0), at(501.0, 0.0))
    );
}

#[test]
fn the_chance_of_an_attempt_is_that_of_the_frame_and_of_its_ack() {
    // Under Nakagami fading of a whole m, a frame is detected with the chance that a Poisson
    // variable of mean m * threshold / mean signal is below m.
    let nakagami = |m: f64, ratio: f64| {
        let terms = (0..m as i32).scan(1.0, |term, k| {
            Some(std::mem::replace(term, *term * m * ratio / f64::from(k + 1)))
        });
        (-m * ratio).exp() * terms.sum::<f64>()
    };
    for m in [1.0, 3.0] {
        let delivery = Delivery::new(&radio(&format!("nakagami_m = {m}")).budget(Ns3), 512);
        for distance in [60.0, 150.0, 250.0, 290.0] {
            let expected = nakagami(m, (distance / 250f64).powi(3)).powi(2);
            let chance = delivery.between(at(0.0, 0.0), at(distance, 0.0));
            assert!((chance - expected).abs() < 0.005, "{m} {distance}: {chance} {expected}");
        }
    }
    // 125 m is 9 dB above the threshold, which is one standard deviation.
    let delivery = Delivery::new(&radio("shadowing = 9.03").budget(Omnet), 512);
    for (distance, once) in [(250.0, 0.5f64), (125.0, 0.8413)] {
        assert!((delivery.between(at(0.0, 0.0), at(distance, 0.0)) - once.powi(2)).abs() < 0.005);
    }
    let steady = Delivery::new(&radio("").budget(Ns3), 512);
    assert!(steady.between(at(0.0, 0.0), at(249.0, 0.0)) > 0.999);
    assert_eq!(steady.between(at(0.0, 0.0), at(251.0, 0.0)), 0.0);
}

#[test]
fn what_no_radio_can_be_is_refused() {
    assert_refused(&[
        ("radio = { standard = 'ac' }", "802.11a, 802.11b, 802.11g, 802.11n or 802.11p"),
        (
            "radio = { standard = 'p', rate = 54 }",
            "a rate of 802.11p: 3, 4.5, 6, 9, 12, 18, 24 or 27",
        ),
        ("radio = { rate = 2, basic_rate = 11 }", "at most the data rate, 2"),
        ("radio = { standard = 'g', rate = 11, basic_rate = 6 }", "a rate of 802.11b"),
        ("radio = { range = 100, power = 20 }", "power is an alternative to range"),
        ("radio = { loss = 'unit-disk', fading = 'rayleigh' }", "left out under unit-disk"),
        ("radio.power = '20 dB'", "dBm"),
    ]);
}

#[test]
fn what_one_simulator_cannot_do_is_refused_by_name() {
    for (keys, simulator, other, message) in [
        ("rate = 'minstrel'", Omnet, Ns3, "radio.rate: INET has no rate control minstrel"),
        (
            "standard = 'n'\nrate = 'auto'",
            Omnet,
            Ns3,
            "radio.rate: INET has no rate control for 802.11n",
        ),
        ("qos = true\nbasic_rate = 1", Omnet, Ns3, "radio.qos: with qos, INET sends broadcasts"),
        ("standard = 'n'\nqos = false", Ns3, Omnet, "radio.qos: ns-3's 802.11n always has QoS"),
    ] {
        assert!(radio(keys).check(simulator).unwrap_err().0.starts_with(message), "{keys}");
        assert_eq!(radio(keys).check(other), Ok(()));
    }
}

#[test]
fn an_override_that_the_scenario_would_undo_names_the_key_to_use() {
    let check = |keys: &str, attribute: &str| {
        let keys = format!("{keys}\nprotocol = {{ name = 'aodv', ns3.'{attribute}' = 20 }}");
        let study = study(&keys).unwrap();
        assert_eq!(study.conditions.check(&study.entrants[0], Omnet), Ok(()));
        study.conditions.check(&study.entrants[0], Ns3).map_err(|refusal| refusal.0)
    };
    for (keys, attribute, key) in [
        ("", "WifiPhy::TxPowerStart", "radio.power"),
        ("", "ns3::WifiPhy::RxGain", "radio.power"),
        ("", "LogDistancePropagationLossModel::Exponent", "radio.exponent"),
        ("", "MinstrelWifiManager::LookAroundRate", "radio.rate"),
        ("radio.rts_cts = true", "WifiRemoteStationManager::RtsCtsThreshold", "radio.rts_cts"),
        ("battery.voltage = 5", "WifiRadioEnergyModel::TxCurrentA", "battery.idle_current"),
        ("radio.arp = 'permanent'", "ArpCache::DeadTimeout", "arp = \"stock\""),
    ] {
        assert!(check(keys, attribute).unwrap_err().contains(key), "{attribute}");
    }
    for (keys, attribute) in [
        ("", "WifiRemoteStationManager::RtsCtsThreshold"),
        ("", "WifiRadioEnergyModel::TxCurrentA"),
        ("radio.rate = 'auto'", "MinstrelWifiManager::LookAroundRate"),
    ] {
        assert_eq!(check(keys, attribute), Ok(()));
    }
}

#[test]
fn a_protocol_that_sets_a_parameter_of_arp_runs_with_it_and_says_so() {
    let study =
        study("protocols = ['chra', { name = 'aodv', omnet.'ipv4.arp.retryCount' = 5 }]").unwrap();
    let arp = |index: usize, simulator| {
        study.conditions.arp_for(&study.entrants[index].protocol, simulator)
    };
    assert_eq!(
        [arp(0, Omnet), arp(1, Ns3), arp(1, Omnet)],
        [Arp::Permanent, Arp::Permanent, Arp::Stock]
    );
    assert!(study.warnings[0].contains("so it runs with stock ARP"), "{:?}", study.warnings);
}

#[test]
fn to_set_a_key_ends_its_alternative() {
    let source = "format = 1\nradio.range = 35\ntraffic.interval = 1";
    let mut draft = Draft::parse(source, "".as_ref()).unwrap();
    draft.set("radio.power", "20 dBm").unwrap();
    draft.set("traffic.rate", "8192 bit/s").unwrap();
    let conditions = draft.study().unwrap().conditions;
    assert_eq!((conditions.radio, conditions.traffic[0].interval), (radio("power = 20"), 0.5));
    assert!(draft.build().unwrap_err().0.contains("Draft::study"));
}
