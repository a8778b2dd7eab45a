//! Throughput, lifetime, clustering and discovery, and the tidy tables, on runs worked out by hand.

use hmanet::Role;
use hmanet_experiment::Meter;
use hmanet_experiment::meter::{Cause, Table, Transmission};
use hmanet_experiment::scenario::Simulator;
use hmanet_experiment::study::Transport;

use crate::meter::figure;
use crate::run;

const MS: u64 = 1_000_000;
const S: u64 = 1000 * MS;

/// So many `nodes`, with traffic from 10 to 20 s and an end at 22 s.
fn meter(nodes: usize) -> Meter {
    let mut meter = Meter::open(nodes);
    meter.set_times(10 * S..20 * S, 22 * S);
    meter
}

#[track_caller]
fn assert_figures(meter: &Meter, expected: &[(&str, f64)]) {
    for &(name, value) in expected {
        let found = figure(meter, name);
        assert!(
            (found - value).abs() < 1e-9 || found.is_nan() && value.is_nan(),
            "{name}: {found}"
        );
    }
}

/// Flow 0 gets three packets of 1000 bytes through, the last after the traffic. Flow 1 gets one of two.
fn two_flows() -> Meter {
    let mut meter = meter(4);
    let flows = [(0, 2), (1, 2), (3, 0)].map(|(from, to)| meter.add_flow(from, to, Transport::Udp));
    for (flow, sent, delay) in [(0, 10, 2), (1, 10, 10), (0, 11, 1000), (1, 12, 0), (0, 19, 1500)] {
        let message = meter.on_datagram(sent * S, flows[flow], 1000, Some(2));
        for node in [flow, 3] {
            let packet = Transmission { node, message: Some(message), ..Default::default() };
            meter.on_transmission(sent * S, packet);
        }
        match delay {
            0 => meter.on_drop(message, Cause::Link),
            _ => meter.on_arrival(sent * S + delay * MS, message),
        }
    }
    meter
}

#[test]
fn throughput_and_fairness() {
    assert_figures(
        &two_flows(),
        &[
            ("throughput_kbps", 4.0 * 8.0 / 10.0),
            ("goodput_kbps", 3.0 * 8.0 / 10.0),
            ("fairness", 16.0 / (2.0 * (9.0 + 1.0))),
            ("delivery_fairness", 2.25 / (2.0 * 1.25)),
        ],
    );
    assert_figures(&meter(2), &[("throughput_kbps", 0.0), ("fairness", f64::NAN)]);
}

#[test]
fn retries_and_channel_load() {
    let mut meter = meter(3);
    for (at, is_retry) in [(9, true), (10, false), (11, true), (12, false), (13, false), (20, true)]
    {
        meter.on_unicast(at * S, 0, is_retry);
    }
    // Node 0 is busy from 10 to 11 s and from 12 to 16 s, which is told in pieces and out of order.
    meter.on_sending(0, 9 * S, 2 * S);
    meter.on_busy(0, 14 * S, 2 * S);
    meter.on_sending(0, 12 * S, S);
    meter.on_busy(0, 12 * S, 3 * S);
    meter.on_busy(1, 19 * S, 3 * S);
    meter.on_liveness(14 * S, 2, false);
    meter.on_busy(2, 15 * S, S);
    assert_figures(
        &meter,
        &[("mac_retries", 1.0), ("mac_retry_pct", 25.0), ("channel_load_pct", 100.0 * 6.0 / 24.0)],
    );
}

#[test]
fn lifetime_and_energy_for_each_bit() {
    let mut meter = two_flows();
    (0..4).for_each(|node| meter.set_idle_power(node, 0.5));
    let die = |meter: &mut Meter, at, node| {
        meter.on_death(at, node, 0.0);
        meter.on_liveness(at, node, false);
    };
    meter.on_batteries(&[9.0, 9.0, 9.0, 3.0]);
    die(&mut meter, 14 * S, 3);
    meter.on_batteries(&[3.0, 3.5, 3.5, 0.0]);
    assert_figures(&meter, &[("first_death_s", 14.0), ("half_dead_s", f64::NAN)]);
    die(&mut meter, 21 * S, 0);
    // Of 20 J, 34 s of idling have taken 17. 32,000 bits have arrived.
    assert_figures(
        &meter,
        &[("half_dead_s", 21.0), ("energy_per_bit_uj", 625.0), ("active_energy_per_bit_uj", 93.75)],
    );
}

#[test]
fn a_failed_node_uses_the_same_energy_in_both_simulators() {
    // It idles at 0.819 W, and is down for 20 of the 60 s. Only in ns-3 is its battery drawn on then.
    for (simulator, drawing) in [(Simulator::Ns3, 60.0), (Simulator::Omnet, 40.0)] {
        let mut meter = Meter::of(&run("network.nodes = 2\ntraffic.flows = 1", 1), simulator);
        meter.on_batteries(&[100.0; 2]);
        meter.on_liveness(70 * S, 0, false);
        meter.on_batteries(&[100.0 - 0.819 * drawing - 1.0, 100.0]);
        let table = meter.table(Table::Nodes);
        assert!(table.lines().nth(1).unwrap().ends_with(",33.76,1,40,,,"), "{table}");
    }
}

/// Node 0 leads throughout. Node 3 leads from 12 to 16 s, with node 2, which has no head for a second.
fn clusters() -> Meter {
    let mut meter = meter(4);
    let (flow, member) = (meter.add_flow(1, 2, Transport::Udp), Role::Member);
    let relay = |meter: &mut Meter, at: u64, node| {
        let message = Some(meter.on_datagram(at, flow, 1, None));
        meter.on_transmission(at, Transmission { node: 1, message, ..Default::default() });
        meter.on_transmission(at, Transmission { node, message, ..Default::default() });
    };
    meter.on_role(S, 0, Role::Head, Some(0));
    (1..4).for_each(|node| meter.on_role(2 * S, node, member, Some(0)));
    relay(&mut meter, 11 * S, 3);
    meter.on_role(12 * S, 3, Role::Head, Some(3));
    meter.on_role(13 * S, 2, member, Some(3));
    meter.on_role(13 * S, 1, Role::Gateway, Some(0));
    relay(&mut meter, 14 * S, 3);
    relay(&mut meter, 15 * S, 0);
    meter.on_role(16 * S, 3, member, Some(0));
    meter.on_role(16 * S, 2, Role::Undecided, None);
    meter.on_role(17 * S, 2, member, Some(0));
    relay(&mut meter, 18 * S, 0);
    meter.on_role(21 * S, 1, Role::Head, Some(1));
    meter
}

#[test]
fn clustering() {
    assert_figures(
        &clusters(),
        &[
            ("heads", 1.4),
            ("cluster_size", 39.0 / 14.0),
            ("head_lifetime_s", 7.0),
            ("head_changes", 1.0),
            ("reaffiliations", 2.0),
            ("head_forwarding_pct", 75.0),
        ],
    );
    let flat = ["heads", "cluster_size", "head_changes", "reaffiliations", "head_forwarding_pct"];
    assert_figures(&two_flows(), &flat.map(|name| (name, f64::NAN)));
}

#[test]
fn a_discovery_lasts_from_its_first_request_to_the_first_reply() {
    let mut meter = two_flows();
    // A widening ring takes 600 ms, and a second reply is no discovery.
    [(0, 1), (200, 3), (500, 35)]
        .into_iter()
        .for_each(|(at, ring)| meter.on_request(10 * S + at * MS, 0, 1, ring));
    meter.on_reply(10 * S + 600 * MS, 0, 1);
    meter.on_reply(10 * S + 700 * MS, 0, 1);
    // One is given up, and the next starts with a small ring again.
    meter.on_request(11 * S, 0, 3, 35);
    meter.on_request(13 * S, 0, 3, 1);
    meter.on_reply(13 * S + 20 * MS, 0, 3);
    // One ends as the source sends by a route that it has learnt otherwise.
    meter.on_request(14 * S, 0, 2, 1);
    let message = Some(meter.on_datagram(14 * S, 0, 1, None));
    meter.on_transmission(14 * S + MS, Transmission { message, ..Default::default() });
    meter.on_request(16 * S, 0, 2, 3);
    meter.on_reply(16 * S + 40 * MS, 0, 2);
    meter.on_route_found(17 * S, 60 * MS);
    meter.on_route_found(21 * S, S);
    assert_figures(&meter, &[("discovery_mean_ms", 180.0), ("discovery_p50_ms", 50.0)]);
}

#[test]
fn a_tcp_segment_counts_once_and_arrives_when_the_gap_before_it_is_filled() {
    let mut meter = meter(2);
    let flow = meter.add_flow(0, 1, Transport::Tcp);
    let [first, second] = [(u32::MAX - 49, 100), (50, 400)];
    [first, second, first]
        .into_iter()
        .for_each(|segment| meter.on_segment(10 * S, flow, segment, Some(1)));
    meter.on_segment_arrival(10 * S + 10 * MS, flow, second);
    assert_figures(&meter, &[("sent", 2.0), ("received", 0.0)]);
    [30, 40].into_iter().for_each(|at| meter.on_segment_arrival(10 * S + at * MS, flow, first));
    assert_figures(
        &meter,
        &[("delay_mean_ms", 30.0), ("throughput_kbps", 0.4), ("duplicates", 0.0)],
    );
}

#[test]
fn the_tables() {
    let mut meter = two_flows();
    meter.on_transmission(9 * S, Transmission { size: 70, ..Default::default() });
    meter.on_transmission(12 * S, Transmission { node: 3, size: 50, ..Default::default() });
    meter.on_sending(3, 12 * S, 500 * MS);
    meter.on_liveness(12 * S + 750 * MS, 1, false);
    let rows = |meter: &Meter, table, rows: &[usize]| {
        let text = meter.table(table);
        rows.iter().map(|&row| text.lines().nth(row + 1).unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(
        rows(&meter, Table::Flows, &[1, 2]),
        ["1,1,2,udp,1000,10,12,2,2,1,50,50,10,10,2,0.8", "2,3,0,udp,0,,,0,0,0,,,,,,0"]
    );
    assert_eq!(
        rows(&meter, Table::Nodes, &[2, 3]),
        ["2,main,0,4,0,0,0,0,0,0,,,10,,,", "3,main,0,0,5,1,0.05,0.5,0,5,,,10,,,"]
    );
    assert_eq!(
        rows(&meter, Table::Seconds, &[9, 12, 20]),
        ["9,0,0,0,,,0,0.07,0,4,", "12,1,1,0,0,0,8,0.05,0.5,3.75,", "20,0,0,0,,,8,0,0,3,"]
    );
    assert_eq!(meter.table(Table::Seconds).lines().count(), 1 + 22);
    assert_eq!(
        rows(&meter, Table::Packets, &[0, 3]),
        ["0,0,0,2,1000,10,2,2,2,arrived", "3,1,1,2,1000,12,2,2,,link"]
    );
    assert_eq!(rows(&meter, Table::Delays, &[0, 1]), ["2.089296131,1", "10,1"]);
    assert_eq!(rows(&clusters(), Table::Roles, &[0, 8]), ["1,0,head,0", "16,2,undecided,"]);
    assert!(rows(&clusters(), Table::Seconds, &[12])[0].ends_with(",4,2"));
}
