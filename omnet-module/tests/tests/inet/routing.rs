//! Routes must follow changes of the network and of a node's own interfaces.

use hmanet_omnet_tests::{
    Bench, FAR_AWAY, Run, SETTLED, SPACING, address_of, for_each_protocol,
    for_each_protocol_and_border, for_each_protocol_and_own_border, is_beside, top_module,
};

/// Leaves time for the slowest protocol to settle again, and for old packets to expire.
const LATER: f64 = SETTLED + 40.0;

#[test]
fn a_neighbour_or_a_relay_that_returns_is_soon_used_again() {
    for_each_protocol_and_border(|protocol| {
        for last in [1, 2] {
            let back = SETTLED + 15.0;
            // A gateway must first be named again, and the local protocol must learn of it.
            let end = back + if protocol.contains('+') { 10.0 } else { 3.0 };
            let run = Bench::line(protocol, last + 1)
                .set(&format!("**.{}.helloInterval", top_module(protocol)), "1s")
                .flow(0, last, SETTLED, 100, 0.25)
                .jump(SETTLED + 1.1, 1, FAR_AWAY)
                .jump(back, 1, (SPACING, 0.0))
                .run(end);
            assert_eq!(run.arrived(last, 0.0, back), 5);
            assert!(run.arrived(last, back, end) > 0);
        }
    });
}

#[test]
fn an_interface_goes_down_and_up() {
    for_each_protocol_and_border(|protocol| {
        for host in [0, 2, 4] {
            let run = Bench::line(protocol, 5)
                .flow_to("host[0]", &address_of(protocol, 4), SETTLED, 24, 0.25)
                .at(SETTLED + 0.9, &format!("<shutdown module='host[{host}].wlan[0]'/>"))
                .at(SETTLED + 8.0, &format!("<startup module='host[{host}].wlan[0]'/>"))
                .flow(0, 4, LATER, 10, 0.25)
                .attempt(LATER + 5.0);
            // INET never deletes what its own protocols send to an interface that is down.
            let mut leaked = run.output.lines().filter(|line| line.contains("undisposed object"));
            let is_inets = |line: &str| line.contains(".ip.aodv::") || line.contains(".ip.Hello");
            assert!(
                run.succeeded && leaked.all(|line| is_beside(protocol) && is_inets(line)),
                "{}",
                run.output
            );
            assert_eq!(run.arrived(4, 0.0, SETTLED + 8.0), 4);
            assert_eq!(run.arrived(4, LATER, f64::MAX), 10, "with host {host} down");
        }
    });
}

#[test]
fn an_address_is_added_late_or_changed() {
    let give = |host, address: &str| {
        format!("<address module='changer' interface='.host[{host}].wlan[0]' value='{address}'/>")
    };
    for_each_protocol_and_own_border(|protocol| {
        let [late, changed, moved] = [33, 44, 55].map(|host| address_of(protocol, host));
        let run = Bench::line(protocol, 5)
            .at(0.0, &give(2, "0.0.0.0"))
            .flow(0, 4, 10.0, 10, 0.25)
            .at(SETTLED, &give(2, &late))
            .flow(0, 4, LATER, 10, 0.25)
            .at(LATER + 5.0, &(give(2, &changed) + &give(4, &moved)))
            .flow_to("host[0]", &moved, 2.0 * LATER, 10, 0.25)
            .run(2.0 * LATER + 5.0);
        assert_eq!(run.arrived(4, 0.0, LATER), 0);
        assert_eq!(run.arrivals(4).len(), 20);
    });
}

#[test]
fn requests_for_an_unreachable_node_back_off_and_every_drop_has_a_reason() {
    for_each_protocol_and_own_border(|protocol| {
        let quiet = Bench::line(protocol, 6).jump(0.0, 5, FAR_AWAY);
        // The first part overfills a queue however soon its packets expire.
        let burst = quiet.clone().flow(0, 5, SETTLED, 200, 0.005);
        let run = burst.flow(0, 5, SETTLED + 1.0, 1000, 0.059).run(SETTLED + 80.0);
        let count =
            |run: &Run, what: &str| run.scalar(top_module(protocol), &format!("{what}:count"));
        let (full, no_route) =
            (count(&run, "packetDropQueueOverflow"), count(&run, "packetDropNoRouteFound"));
        assert!(full > 0.0);
        assert_eq!(full + no_route, 1200.0);
        let extra = count(&run, "controlSent") - count(&quiet.run(SETTLED + 80.0), "controlSent");
        assert!(extra < 5.0 * 30.0, "{extra}");
    });
}

#[test]
fn traffic_crosses_a_relay_with_two_radios() {
    for_each_protocol(|protocol| {
        let run = Bench::line(protocol, 5)
            .scalar_radios()
            .set("*.host[2].numWlanInterfaces", 2)
            .set("*.host[2].wlan[1].radio.channelNumber", 10)
            .set("*.host[3..4].wlan[0].radio.channelNumber", 10)
            .set("*.configurator.addStaticRoutes", false)
            .set("*.configurator.config", "xml(\"<config><interface hosts='**' address='10.0.x.x' netmask='255.255.x.x'/></config>\")")
            .flow(0, 4, SETTLED, 5, 0.25)
            .flow(4, 0, SETTLED + 2.1, 5, 0.25)
            .run(SETTLED + 6.0);
        assert_eq!((run.arrivals(4).len(), run.arrivals(0).len()), (5, 5));
    });
}

#[test]
fn a_wired_link_with_static_routes_works_beside_the_protocol() {
    for_each_protocol(|protocol| {
        let run = Bench::line(protocol, 4)
            .set("*.wired", true)
            .flow_to("server", "host[0]", SETTLED, 5, 0.25)
            .flow_to("host[3]", "server", SETTLED, 5, 0.25)
            .run(SETTLED + 4.0);
        assert_eq!(run.arrivals(0).len(), 5);
        assert_eq!(run.scalar("server.app[0]", "packetReceived:count"), 5.0);
    });
}

#[test]
fn hellos_find_a_break_where_the_mac_is_silent() {
    for_each_protocol_and_border(|protocol| {
        let diamond = [(0.0, 0.0), (SPACING, 60.0), FAR_AWAY, (2.0 * SPACING, 0.0)];
        let run = Bench::new(protocol, &diamond)
            .text("*.host[*].wlan[*].typename", "AckingWirelessInterface")
            .text("*.host[*].wlan[*].radio.typename", "UnitDiskRadio")
            .set("*.host[*].wlan[*].mac.useAck", false)
            .flow(0, 3, SETTLED, 200, 0.25)
            .jump(SETTLED + 1.0, 2, (SPACING, -60.0))
            .jump(SETTLED + 10.0, 1, FAR_AWAY)
            .run(SETTLED + 51.0);
        assert!(run.arrived(3, SETTLED + 40.0, SETTLED + 50.0) >= 39);
    });
}
