//! Reaching every address: a node's second one, and those behind gateways and static routes.

use hmanet_omnet_tests::{
    Bench, Run, SETTLED, for_each_protocol, for_each_protocol_and_own_border, module_root,
    top_module,
};

/// A row whose last host has a wire to the server. Only the server has a route.
fn wired(protocol: &str, count: usize, routes: &str) -> Bench {
    let first = if protocol.contains('+') { "host[0..1]" } else { "host[*]" };
    let config = format!(
        "xml(\"<config><interface hosts='{first}' names='wlan0' address='10.0.0.x' netmask='255.255.255.0'/>\
         <interface names='wlan0' address='10.0.1.x' netmask='255.255.255.0'/>\
         <interface hosts='**' address='10.1.0.x' netmask='255.255.255.0'/>\
         <route hosts='server' destination='*' netmask='*' gateway='host[{}]%eth0'/>{routes}</config>\")",
        count - 1
    );
    Bench::line(protocol, count)
        .set("*.wired", true)
        .text("*.host[*].ipv4.routingTable.netmaskRoutes", "*")
        .set("*.configurator.addStaticRoutes", false)
        .set("*.configurator.config", config)
}

fn transfer(bench: Bench, from: &str, to: &str) -> Bench {
    let params = format!(
        "connectAddress=\"{to}\" connectPort=80 tOpen={SETTLED}s tSend=0s sendBytes=20000B tClose=-1s"
    );
    bench.app(to, "TcpSinkApp", "localPort=80").app(from, "TcpSessionApp", &params)
}

fn at_server(run: &Run) -> f64 {
    run.scalar("server.app[0]", "packetReceived:count")
}

#[test]
fn udp_and_tcp_reach_a_server_behind_a_gateway_and_its_wired_address_is_reached_too() {
    for_each_protocol_and_own_border(|protocol| {
        let bench = wired(protocol, 5, "")
            .text(&format!("*.host[4].{}.gateway", top_module(protocol)), "default");
        let run = transfer(transfer(bench, "host[0]", "server"), "server", "host[1]")
            .flow_to("host[0]", "server", SETTLED + 10.0, 5, 0.25)
            .flow_to("host[0]", "host[4]%eth0", SETTLED + 12.0, 5, 0.25)
            .run(SETTLED + 15.0);
        assert_eq!((at_server(&run), run.arrivals(4).len()), (5.0, 5));
        for sink in ["server.app[1]", "host[1].app[1]"] {
            assert_eq!(run.scalar(sink, "packetReceived:sum(packetBytes)"), 20000.0);
        }
    });
}

#[test]
fn a_default_route_is_obeyed_over_several_hops() {
    let route =
        "<route hosts='host[0]' destination='*' netmask='*' gateway='10.0.0.5' interface='wlan0'/>";
    for_each_protocol(|protocol| {
        let run = wired(protocol, 5, route)
            .flow_to("host[0]", "server", SETTLED, 5, 0.25)
            .flow(0, 2, SETTLED + 2.0, 5, 0.25)
            .run(SETTLED + 5.0);
        assert_eq!((at_server(&run), run.arrivals(2).len()), (5.0, 5));
    });
}

#[test]
fn two_radios_share_a_channel_and_each_has_its_address() {
    for_each_protocol(|protocol| {
        let run = Bench::line(protocol, 4)
            .set("*.host[*].numWlanInterfaces", 2)
            .set("*.configurator.addStaticRoutes", false)
            .set("*.configurator.config", "xml(\"<config><interface hosts='**' address='10.0.0.x' netmask='255.255.255.0'/></config>\")")
            .flow(0, 3, SETTLED, 5, 0.25)
            .flow_to("host[3]", "host[0]%wlan1", SETTLED + 2.1, 5, 0.25)
            .run(SETTLED + 6.0);
        assert_eq!((run.arrivals(3).len(), run.arrivals(0).len()), (5, 5));
    });
}

#[test]
fn the_flow_of_the_configuration_gateways_survives_the_loss_of_one() {
    let ini = module_root().join("simulations/omnetpp.ini");
    for_each_protocol(|protocol| {
        let (module, profile) = protocol.split_once(' ').unwrap();
        let text = format!(
            "[Config Case]\nextends = Gateways\n*.host[*].routingApp.typename = \"{module}\"\n\
             *.host[*].routingApp.profile = \"{profile}\"\ninclude {}",
            ini.display()
        );
        let run = Run::attempt(&text, |command| _ = command.args(["-c", "Case"])).checked();
        let arrivals = run.vector("server.app[0]", "rcvdPkSeqNo:vector");
        let gap = arrivals.windows(2).map(|two| two[1].0 - two[0].0).fold(0.0, f64::max);
        println!("the gap is {gap} s");
        assert!(gap > 0.5 && gap < 7.5 && arrivals.len() > 500, "{gap} s, {}", arrivals.len());
    });
}

#[test]
fn what_cannot_be_a_gateway_is_refused_by_name() {
    let run = Bench::line("Chra", 2).text("**.gateway", "10.1/16").attempt(1.0);
    assert!(!run.succeeded && run.output.contains("prefix cannot be '10.1/16'"), "{}", run.output);
    let run = Bench::line("Aodv+Dsdv", 3).text("**.gateway", "default").attempt(1.0);
    assert!(!run.succeeded && run.output.contains("cannot be a gateway"), "{}", run.output);
}
