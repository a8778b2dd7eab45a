//! Scenarios with several networks, and their figures.

use hmanet_experiment::meter::Transmission;
use hmanet_experiment::scenario::Simulator;
use hmanet_experiment::{Meter, Point, nanos};

use crate::meter::figure;
use crate::{plan, scenario};

const TWO: &str = "network = { nodes = 5, networks = 2 }\n";

#[test]
fn flows_join_the_networks_that_are_named() {
    let flows =
        plan(&format!("{TWO}traffic = {{ flows = 99, from_network = 1, to_network = 2 }}"), 1)
            .flows;
    let mut ends: Vec<_> = flows.iter().map(|flow| (flow.from, flow.to)).collect();
    ends.sort();
    ends.dedup();
    assert_eq!(ends, [(0, 3), (0, 4), (1, 3), (1, 4), (2, 3), (2, 4)]);
}

#[test]
fn local_protocols_are_a_list_in_any_form_or_one_for_all() {
    let protocol = |local: &str| {
        scenario(&format!("{TWO}protocol = {{ name = 'atr', local = {local} }}"))
            .map(|s| s.protocols[0].clone())
    };
    for written in ["['aodv', 'olsr']", "'AODV, Olsr'", "'aodv+olsr'"] {
        assert_eq!(protocol(written).unwrap().local, ["aodv", "olsr"]);
    }
    assert_eq!(protocol("'str'").unwrap().local, ["str", "str"]);
    let refusal = protocol("'olsr'").unwrap().check(Simulator::Omnet).unwrap_err().0;
    assert!(refusal.contains("in omnet, ATR cannot run beside olsr"));
    for (written, cause) in [
        ("'dsr'", "a list of aodv, olsr"),
        ("'atr'", "a list of"),
        ("'aodv aodv aodv'", "networks = 2"),
    ] {
        assert!(protocol(written).unwrap_err().to_string().contains(cause), "{written}");
    }
}

#[test]
fn a_network_that_is_not_there_is_refused() {
    for (keys, cause) in [
        (format!("{TWO}traffic.to_network = 3"), "at most 2"),
        (
            format!("{TWO}traffic = {{ from = 0, from_network = 1 }}"),
            "left out where a node is named",
        ),
        ("network = { nodes = 5, networks = 3 }".into(), "at most half the 5 nodes"),
    ] {
        assert!(scenario(&keys).unwrap_err().to_string().contains(cause), "{keys}");
    }
}

#[test]
fn bridges_are_gateways_of_different_networks_in_range() {
    let mut meter = Meter::new(&plan("network = { nodes = 4, networks = 2, area = 100 }", 1));
    assert!(figure(&meter, "bridges").is_nan());
    // Of the 60 s of traffic, node 0 serves all, node 1 the first 6, and node 2 twice 15.
    for (at, node, serves) in [
        (0, 0, true),
        (0, 1, true),
        (36, 1, false),
        (40, 2, true),
        (55, 2, false),
        (60, 2, true),
        (75, 2, false),
    ] {
        meter.on_gateway(nanos(at.into()), node, serves);
    }
    let figures = ["gateway_pct", "bridges", "bridge_lifetime_s"].map(|name| figure(&meter, name));
    assert_eq!(figures.map(|value| (value * 1e6).round() / 1e6), [40.0, 0.5, 15.0]);
}

#[test]
fn control_bytes_are_told_apart_by_network_and_for_atr() {
    let mut meter = Meter::new(&plan(TWO, 1));
    let control =
        |node, size, message_type| Transmission { node, size, message_type, ..Default::default() };
    let data = Transmission {
        routing_header: 7,
        tcp: true,
        between_networks: true,
        ..control(0, 99, None)
    };
    for packet in [
        control(2, 1000, None),
        control(3, 2000, Some(1)),
        control(0, 40, Some(128)),
        control(0, 30, Some(144)),
        data,
    ] {
        meter.on_transmission(nanos(31.0), packet);
    }
    let parts = ["network1", "network2", "clustering", "atr", "crossing"]
        .map(|part| figure(&meter, &format!("control_{part}_kb")));
    assert_eq!((parts, figure(&meter, "control_kb")), ([1.0, 2.0, 0.04, 0.03, 0.007], 3.077));
    assert!(figure(&meter, "control_network3_kb").is_nan());
}

#[test]
fn a_straight_path_returns_to_no_network_that_it_has_left() {
    // Nodes 0 to 2 are the first network. Each order is a row in which only neighbours are in range.
    let mut meter = Meter::new(&plan(&format!("{TWO}traffic = {{ from = 0, to = 4 }}"), 1));
    for (order, arrives) in
        [([0, 1, 2, 3, 4], true), ([0, 3, 4, 1, 2], false), ([0, 3, 1, 2, 4], true)]
    {
        let place = |node| order.iter().position(|&it| it == node).map(|at| 200.0 * at as f64);
        let places = [0, 1, 2, 3, 4].map(|node| place(node).map(|x| Point { x, y: 0.0 }));
        let number = meter.on_send(nanos(30.0), 0, &places);
        if arrives {
            meter.on_arrival(nanos(30.1), number);
        }
    }
    let names = ["reachable", "reachable_straight", "delivered_straight_pct"];
    assert_eq!(names.map(|name| figure(&meter, name)), [3.0, 2.0, 50.0]);
}
