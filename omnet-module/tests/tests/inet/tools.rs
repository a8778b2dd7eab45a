//! What INET's statistics, routing tables and raw IP applications see of the protocols.

use hmanet_omnet_tests::{
    Bench, SETTLED, address_of, for_each_protocol_and_border, for_each_protocol_and_own_border,
};

#[test]
fn the_share_of_time_as_a_head_is_right_after_a_warm_up_without_a_change() {
    let run = Bench::line("Chra", 3).set("warmup-period", format!("{SETTLED}s")).run(SETTLED + 5.0);
    let share = |host| run.scalar(&format!("host[{host}].routingApp"), "leading:timeavg");
    let shares = [0, 1, 2].map(share);
    assert!(shares == [0.0, 1.0, 0.0] || shares == [1.0, 0.0, 1.0], "{shares:?}");
}

#[test]
fn the_routing_table_has_the_next_hops_in_use() {
    for_each_protocol_and_own_border(|protocol| {
        let [first, second, last] = [1, 2, 3].map(|host| address_of(protocol, host));
        let ask =
            |host| format!("<route module='probe' host='.host[{host}]' destination='{last}'/>");
        let run = Bench::line(protocol, 4)
            .set("*.configurator.addStaticRoutes", false)
            .flow(0, 3, SETTLED, 8, 0.25)
            .at(SETTLED + 2.0, &(ask(0) + &ask(1) + &ask(2)))
            .at(SETTLED + 12.0, &ask(0))
            .run(SETTLED + 13.0);
        let hops = run.output.lines().filter_map(|line| line.strip_prefix("next hop "));
        assert_eq!(hops.collect::<Vec<_>>(), [&first, &second, &last, "<unspec>"]);
    });
}

#[test]
fn an_applications_own_protocol_253_arrives() {
    for_each_protocol_and_border(|protocol| {
        let run = Bench::line(protocol, 5)
            .app("host[0]", "RawIp", &format!("destination=\"host[4]\" start={SETTLED}s count=4"))
            .app("host[4]", "RawIp", "")
            .run(SETTLED + 6.0);
        assert_eq!(run.scalar("host[4].app[1]", "intact"), 4.0);
    });
}
