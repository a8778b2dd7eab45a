//! What runs on top of IP must not notice the routing protocol.

use hmanet_omnet_tests::{
    Bench, FAR_AWAY, SETTLED, for_each_protocol, for_each_protocol_and_border,
};

#[test]
fn udp_crosses_four_hops_with_either_arp_and_either_radio() {
    for_each_protocol_and_border(|protocol| {
        let bench = Bench::line(protocol, 5).flow(0, 4, SETTLED, 20, 0.25);
        for bench in [bench.clone(), bench.scalar_radios().text("**.arp.typename", "GlobalArp")] {
            let run = bench.run(SETTLED + 8.0);
            assert_eq!(run.scalar("host[0].app[1]", "packetSent:count"), 20.0);
            assert_eq!(run.arrivals(4).len(), 20);
        }
    });
}

#[test]
fn tcp_connects_before_any_route_exists() {
    for_each_protocol_and_border(|protocol| {
        let client = "connectAddress=\"host[4]\" connectPort=1000 tOpen=0s tSend=0s tClose=-1s \
                      sendBytes=100000B dataTransferMode=\"bytestream\"";
        let run = Bench::line(protocol, 5)
            .with_checksums()
            .app("host[0]", "TcpSessionApp", client)
            .app("host[4]", "TcpEchoApp", "localPort=1000")
            .set("**.tcp.mss", 1460)
            .run(SETTLED + 40.0);
        assert_eq!(run.scalar("host[0].app[1]", "packetReceived:sum(packetBytes)"), 100_000.0);
    });
}

#[test]
fn ping_is_answered() {
    for_each_protocol_and_border(|protocol| {
        let ping = format!("destAddr=\"host[4]\" startTime={SETTLED}s count=5");
        let run = Bench::line(protocol, 5).app("host[0]", "PingApp", &ping).run(SETTLED + 8.0);
        assert_eq!(run.scalar("host[0].app[1]", "pingRxSeq:count"), 5.0);
    });
}

#[test]
fn a_ttl_that_runs_out_brings_an_icmp_error_and_one_that_is_just_enough_does_not() {
    for_each_protocol_and_border(|protocol| {
        let run = Bench::line(protocol, 5)
            .flow(0, 4, SETTLED, 1, 1.0)
            .flow(0, 4, SETTLED + 2.0, 1, 1.0)
            .set("*.host[0].app[1].timeToLive", 3)
            .set("*.host[0].app[2].timeToLive", 4)
            .log("*.host[0].udp")
            .run(SETTLED + 5.0);
        if !protocol.contains('+') {
            assert_eq!(run.scalar("host[3].routingApp", "packetDropHopLimitReached:count"), 1.0);
        }
        assert_eq!(run.output.matches("ICMP error received: type=11").count(), 1);
        assert_eq!(run.arrivals(4).len(), 1);
    });
}

#[test]
fn an_undeliverable_icmp_error_causes_no_loop() {
    for_each_protocol_and_border(|protocol| {
        // Nothing listens on that port, and the source is gone before the error comes back.
        let run = Bench::line(protocol, 5)
            .flow(0, 4, SETTLED, 3, 0.5)
            .flow(0, 4, SETTLED + 2.0, 1, 1.0)
            .set("*.host[0].app[2].destPort", 9)
            .jump(SETTLED + 2.0015, 0, FAR_AWAY)
            .log("**.icmp")
            .run(SETTLED + 40.0);
        assert_eq!(run.output.matches("sending ICMP error").count(), 1);
    });
}

#[test]
fn datagrams_of_one_and_of_three_mtus_arrive() {
    for_each_protocol_and_border(|protocol| {
        // Each is the first of its flow, so it carries whatever header the protocol has.
        let run = Bench::line(protocol, 5)
            .with_checksums()
            .flow(0, 4, SETTLED, 1, 1.0)
            .flow(3, 0, SETTLED + 2.0, 1, 1.0)
            .set("*.host[0].app[1].messageLength", "1472B")
            .set("*.host[3].app[1].messageLength", "4500B")
            .run(SETTLED + 5.0);
        assert_eq!(run.scalar("host[4].app[0]", "packetReceived:sum(packetBytes)"), 1472.0);
        assert_eq!(run.scalar("host[0].app[0]", "packetReceived:sum(packetBytes)"), 4500.0);
    });
}

#[test]
fn twenty_waiting_packets_arrive_in_order() {
    for_each_protocol_and_border(|protocol| {
        let run = Bench::line(protocol, 4).scalar_radios().flow(0, 3, SETTLED, 20, 1e-6);
        let run = run.run(SETTLED + 3.0);
        let numbers: Vec<f64> = run.arrivals(3).iter().map(|&(_, number)| number).collect();
        assert_eq!(numbers, (0..20).map(f64::from).collect::<Vec<_>>());
    });
}

#[test]
fn broadcasts_and_packets_to_oneself_need_no_route() {
    for_each_protocol(|protocol| {
        let run = Bench::line(protocol, 3)
            .flow_to("host[0]", "10.0.0.255", 1.0, 1, 1.0)
            .flow(2, 2, 1.0, 1, 1.0)
            .set("**.ip.limitedBroadcast", true)
            .run(1.1);
        assert_eq!(
            run.scalar("host[1].udp", "packetReceived:count")
                - run.scalar("host[1].routingApp", "controlReceived:count"),
            1.0
        );
        assert_eq!(run.arrivals(2).len(), 1);
    });
}

#[test]
fn packet_filters_know_a_routing_header_by_name() {
    let run = Bench::line("Chra", 4)
        .with_checksums()
        .set("*.host[1].numPcapRecorders", 1)
        .text("**.pcapFile", "shims.pcap")
        .set("**.pcapRecorder[*].packetFilter", "expr(has(hmanet))")
        .flow(0, 3, SETTLED, 1, 0.25)
        .run(SETTLED + 2.0);
    // The data packet is there, and none of the many hellos.
    let size = std::fs::metadata(run.folder.path().join("shims.pcap")).unwrap().len();
    assert!((512..3 * 512).contains(&size), "{size}");
}
