//! Collisions, one-way links and unusual periods must not stop a protocol.

use hmanet_omnet_tests::{
    Bench, SETTLED, SPACING, for_each_protocol_and_border, is_beside, top_module,
};

#[test]
fn floods_cross_a_diamond_whose_nodes_start_at_once() {
    // Hosts 2 and 5 are hidden from each other.
    let places = [(0.0, 0.0), (1.0, 0.0), (2.0, 0.7), (3.0, 0.0), (4.0, 0.0), (2.0, -0.7)];
    for_each_protocol_and_border(|protocol| {
        // INET's own protocols give up on a packet before there are gateways.
        let first = if is_beside(protocol) { SETTLED - 5.0 } else { 0.0 };
        let run = Bench::new(protocol, &places.map(|(x, y)| (x * SPACING, y * SPACING)))
            .flow(0, 4, first, 1, 1.0)
            .flow(4, 0, SETTLED, 10, 0.25)
            .run(SETTLED + 5.0);
        assert_eq!((run.arrivals(4).len(), run.arrivals(0).len()), (1, 10));
    });
}

#[test]
fn many_sources_that_start_at_once_are_all_served() {
    let place = |i: u8| (f64::from(i % 4) * SPACING, f64::from(i / 4) * SPACING);
    for_each_protocol_and_border(|protocol| {
        let mut bench = Bench::new(protocol, &(0..12).map(place).collect::<Vec<_>>());
        // Dsdv's sources would send their ARP requests, and each repeat, at the same instant.
        if protocol.contains("+Dsdv") {
            bench = bench.text("**.arp.typename", "GlobalArp");
        }
        for source in 0..11 {
            bench = bench
                .flow(source, 11, SETTLED, 4, 1.0)
                .set(&format!("*.host[{source}].app[1].destPort"), 9001 + source)
                .app("host[11]", "UdpSink", &format!("localPort={}", 9001 + source));
        }
        let run = bench.run(SETTLED + 8.0);
        for sink in 1..=11 {
            let received = run.scalar(&format!("host[11].app[{sink}]"), "packetReceived:count");
            assert!(received > 0.0, "nothing from host {}", sink - 1);
        }
    });
}

#[test]
fn a_one_way_link_is_not_used() {
    for_each_protocol_and_border(|protocol| {
        let run = Bench::line(protocol, 4)
            .set("*.host[0].wlan[0].radio.**.communicationRange", "450m")
            .flow(0, 3, SETTLED, 10, 0.25)
            .flow(3, 0, SETTLED + 3.0, 10, 0.25)
            .run(SETTLED + 8.0);
        assert_eq!((run.arrivals(3).len(), run.arrivals(0).len()), (10, 10));
    });
}

#[test]
fn timeouts_follow_the_hello_period() {
    for_each_protocol_and_border(|protocol| {
        for period in [0.25, 5.0] {
            // A local protocol keeps its own period.
            let start =
                SETTLED * if protocol.contains('+') { f64::max(period, 1.0) } else { period };
            let run = Bench::line(protocol, 6)
                .set(&format!("**.{}.helloInterval", top_module(protocol)), format!("{period}s"))
                .flow(0, 5, start, 10, 0.25)
                .run(start + 5.0);
            assert_eq!(run.arrivals(5).len(), 10);
        }
    });
}
