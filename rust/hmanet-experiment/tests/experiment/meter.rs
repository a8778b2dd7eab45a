//! The figures, on runs small enough to work out by hand.

use hmanet_experiment::meter::{Cause, Transmission};
use hmanet_experiment::{Cue, Director, Meter, Point};

use crate::plan;

const MS: u64 = 1_000_000;
const START: u64 = 30_000 * MS;

pub fn figure(meter: &Meter, name: &str) -> f64 {
    meter
        .results()
        .into_iter()
        .find(|(metric, _)| metric.name == name)
        .unwrap()
        .1
        .unwrap_or(f64::NAN)
}

/// Three nodes in a row, exactly in range.
fn row() -> [Option<Point>; 3] {
    [0.0, 250.0, 500.0].map(|x| Some(Point { x, y: 0.0 }))
}

fn meter(kind: &str) -> Meter {
    Meter::new(&plan(
        &format!(
            "network.nodes = 3\ntraffic = {{ kind = '{kind}', from = 0, to = 2, size = 100 }}"
        ),
        1,
    ))
}

#[test]
fn delivery_and_delay_count_reachable_packets_once() {
    let mut meter = meter("udp");
    for delay in [10, 30, 200] {
        let number = meter.on_send(START, 0, &row());
        for _ in 0..3 {
            meter.on_transmission(
                START,
                Transmission { size: 128, message: Some(number), ..Default::default() },
            );
        }
        meter.on_drop(number, Cause::Link);
        meter.on_arrival(START + delay * MS, number);
        meter.on_arrival(START + 999 * MS, number);
    }
    let lost = meter.on_send(START, 0, &row());
    meter.on_drop(lost, Cause::Link);
    meter.on_drop(lost, Cause::NoRoute);
    let unreachable = meter.on_send(START, 0, &[row()[0], None, row()[2]]);
    meter.on_arrival(START + 5000 * MS, unreachable);

    for (name, value) in [
        ("reachable_pct", 80.0),
        ("delivered_of_sent_pct", 80.0),
        ("delivered_pct", 75.0),
        ("on_time_pct", 50.0),
        ("delay_mean_ms", 80.0),
        ("delay_p50_ms", 30.0),
        ("delay_p95_ms", 183.0),
        ("jitter_ms", 95.0),
        ("hops", 3.0),
        ("stretch", 1.5),
        ("control_kb", 0.0),
        ("lost_no_route", 1.0),
        ("lost_link", 0.0),
        ("lost_other", 0.0),
    ] {
        assert!((figure(&meter, name) - value).abs() < 1e-9, "{name}");
    }
}

#[test]
fn control_is_all_but_plain_data_during_the_traffic() {
    let mut meter = meter("udp");
    let number = meter.on_send(START, 0, &row());
    meter.on_arrival(START, number);
    let hello = Transmission { size: 50, ..Default::default() };
    for at in [START - 1, START, 3 * START - 1, 3 * START] {
        meter.on_transmission(at, hello);
        meter.on_airtime(at, 250 * MS);
    }
    meter.on_transmission(
        START,
        Transmission { size: 135, routing_header: 7, message: Some(number), ..hello },
    );
    meter.on_transmission(START, Transmission { size: 43, routing_header: 3, tcp: true, ..hello });
    assert_eq!(
        ["control_kb", "routing_load", "airtime_s"].map(|name| figure(&meter, name)),
        [0.11, 2.0, 0.5]
    );
}

#[test]
fn control_is_split_by_what_the_messages_are_for() {
    let mut meter = meter("udp");
    for (at, kind) in [(START - 1, "HELLO"), (START, "HELLO"), (START, "SAM"), (START, "TNUM")] {
        meter.on_control(at, kind, 22);
    }
    meter.on_control(START, "ATR-RREQ", 12);
    meter.on_transmission(
        START,
        Transmission { routing_header: 3, tcp: true, ..Default::default() },
    );
    let parts = ["hello", "structure", "request", "reply", "header"];
    let kilobytes = parts.map(|part| figure(&meter, &format!("control_{part}_kb")));
    assert_eq!(kilobytes, [0.05, 0.1, 0.04, 0.0, 0.003]);
}

#[test]
fn a_tcp_message_arrives_with_its_last_byte() {
    let mut meter = meter("tcp");
    (0..3).for_each(|_| _ = meter.on_send(START, 0, &row()));
    meter.on_stream(START + MS, 0, 99);
    meter.on_stream(START + 4 * MS, 0, 151);
    meter.on_stream_reset(0);
    meter.on_send(START, 0, &row());
    meter.on_stream(START + 10 * MS, 0, 100);
    assert_eq!(
        ["received", "delay_mean_ms", "lost_other"].map(|name| figure(&meter, name)),
        [3.0, 6.0, 1.0]
    );
    assert!(figure(&meter, "hops").is_nan());
}

#[test]
fn energy_leaves_out_failed_nodes() {
    let mut meter = meter("udp");
    meter.on_batteries(&[10.0, 10.0, 10.0]);
    meter.on_failure(2);
    meter.on_batteries(&[9.0, 7.0, 10.0]);
    assert_eq!(["energy_j", "energy_sd_mj"].map(|name| figure(&meter, name)), [2.0, 1000.0]);
}

#[test]
fn the_death_of_a_head_that_relays_is_chosen_and_measured() {
    let keys =
        "network.nodes = 5\ntraffic = { from = 0, to = 2 }\nfailure = { at = 31, node = 'head' }";
    let plan = plan(keys, 1);
    let (mut meter, death) = (Meter::new(&plan), START + 1000 * MS);
    for (node, head) in [1, 1, 1, 3, 3].into_iter().enumerate() {
        meter.on_head(0, node, Some(head));
    }
    let send = |meter: &mut Meter, at: u64, arrives: bool| {
        let number = meter.on_send(at, 0, &row());
        meter.on_transmission(
            at,
            Transmission { node: 1, message: Some(number), ..Default::default() },
        );
        arrives.then(|| meter.on_arrival(at + MS, number));
    };
    send(&mut meter, death - 500 * MS, true);
    let mut director = Director::new(&plan);
    let mut cues = std::iter::from_fn(|| director.poll(&plan, &meter, death));
    assert_eq!(cues.find(|cue| matches!(cue, Cue::Fail(_))), Some(Cue::Fail(1)));

    meter.on_liveness(death, 1, false);
    send(&mut meter, death + 500 * MS, false);
    send(&mut meter, death + 1500 * MS, true);
    meter.on_head(death + 2000 * MS, 0, Some(3));
    meter.on_head(death + 3000 * MS, 2, None);
    meter.on_head(death + 4000 * MS, 2, Some(3));
    assert_eq!(["outage_s", "flow_gap_s"].map(|name| figure(&meter, name)), [4.0, 2.0]);
    assert!((figure(&meter, "head_availability_pct") - 100.0 * (1.0 - 6.0 / 180.0)).abs() < 1e-9);
}
