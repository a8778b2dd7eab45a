//! What the meter counts as having been on the air, and its check of itself.

use hmanet_experiment::meter::Transmission;
use hmanet_experiment::scenario::Simulator;
use hmanet_experiment::study::Realisation;
use hmanet_experiment::{Meter, Position};

use crate::meter::figure;

const NOW: u64 = 31_000_000_000;

fn pair() -> (Realisation, Meter) {
    let run = crate::run(
        "network.nodes = 2\nbattery.energy = 20\ntraffic = { from = 0, to = 1, size = 1100 }",
        1,
    );
    let meter = Meter::of(&run, Simulator::Ns3);
    (run, meter)
}

#[test]
fn control_traffic_counts_once_and_only_if_it_leaves_its_radio() {
    let (_, mut meter) = pair();
    for (key, kind, bytes) in [(1, "HELLO", 12), (2, "RREQ", 72), (3, "RREP", 172)] {
        meter.on_named(0, kind, bytes);
        meter.on_handover(NOW, Transmission { size: bytes + 28, ..Default::default() }, key);
    }
    // The first is sent twice, and the second dropped. The third's key is seen elsewhere, and too late.
    [(0, 1), (0, 1), (1, 3)].into_iter().for_each(|(node, key)| meter.on_air(node, key));
    meter.on_liveness(NOW, 0, false);
    meter.on_air(0, 3);
    let names = [
        "control_kb",
        "control_packets",
        "control_hello_kb",
        "control_request_kb",
        "control_reply_kb",
    ];
    assert_eq!(names.map(|name| figure(&meter, name)), [0.04, 1.0, 0.04, 0.0, 0.0]);
}

#[test]
fn the_fragments_of_a_message_count_for_its_purpose() {
    let (_, mut meter) = pair();
    meter.on_named(0, "SAM", 2972);
    for (size, continues) in [(2296, false), (724, true)] {
        meter.on_handover(NOW, Transmission { size, continues, ..Default::default() }, 7);
    }
    (0..3).for_each(|_| meter.on_air(0, 7));
    assert_eq!(["control_kb", "control_structure_kb"].map(|name| figure(&meter, name)), [3.02; 2]);
    assert_eq!(["hello_packets", "structure_packets"].map(|name| figure(&meter, name)), [0.0, 2.0]);
}

/// What a simulator has told of a run in which one packet was due.
#[derive(Clone, Copy)]
struct Told {
    is_sent: bool,
    is_handed_over: bool,
    is_on_air: bool,
    arrives_as: u32,
    airtime: u64,
    joules: [f64; 2],
    left_at_death: Option<f64>,
}

#[test]
fn traces_that_contradict_each_other_are_faults() {
    let faults = |told: Told| {
        let (run, mut meter) = pair();
        if told.is_sent {
            meter.on_message(NOW, 0, &[Some(Position::default()); 2]);
        }
        if told.is_handed_over {
            meter.on_handover(
                NOW,
                Transmission { size: 1128, message: Some(0), ..Default::default() },
                1,
            );
        }
        meter.on_air(0, u64::from(told.is_on_air));
        meter.on_arrival(NOW, told.arrives_as);
        meter.on_airtime(NOW, told.airtime);
        told.joules.iter().for_each(|&joules| meter.on_batteries(&[joules, 9.0]));
        told.left_at_death.into_iter().for_each(|left| meter.on_empty_battery(0, left));
        meter.faults(&run, 1).concat()
    };
    let good = Told {
        is_sent: true,
        is_handed_over: true,
        is_on_air: true,
        arrives_as: 0,
        airtime: 1_000_000,
        joules: [15.0, 5.0],
        left_at_death: None,
    };
    assert_eq!(faults(good), "");
    assert_eq!(faults(Told { joules: [15.0, -1e-9], left_at_death: Some(1e-9), ..good }), "");
    for (told, fault) in [
        (Told { airtime: 700_000, ..good }, "1100 bytes cannot have been sent in 0.0007 s"),
        (Told { airtime: 121_000_000_000, ..good }, "cannot have sent for 121 s"),
        (Told { is_on_air: false, ..good }, "none was seen on the air"),
        (Told { joules: [20.2, 5.0], ..good }, "node 0 had 20.2 J and then 5 J, of 20 J"),
        (Told { joules: [15.0, -0.2], ..good }, "then -0.2 J"),
        (Told { joules: [5.0, 15.0], ..good }, "had 5 J and then 15 J"),
        (Told { joules: [15.0, 0.0], ..good }, "went on with an empty battery"),
        (Told { left_at_death: Some(2.0), ..good }, "stopped with 2 J left"),
        (Told { is_sent: false, ..good }, "of 1 packets that were due, 0 were sent"),
        (Told { arrives_as: 5, ..good }, "1 packets arrived unsent"),
        (Told { is_handed_over: false, ..good }, "arrived without crossing a link"),
    ] {
        assert!(faults(told).contains(fault), "{fault}: {}", faults(told));
    }
}
