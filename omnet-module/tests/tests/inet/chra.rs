//! CHRA's mechanisms, as INET's statistics show them.

use hmanet_omnet_tests::{Bench, FAR_AWAY, SETTLED, SPACING};

fn with_battery(bench: Bench, host: usize, share: f64) -> Bench {
    let storage = format!("*.host[{host}].energyStorage");
    bench
        .text(&format!("{storage}.typename"), "SimpleEpEnergyStorage")
        .set(&format!("{storage}.nominalCapacity"), "1J")
        .set(&format!("{storage}.initialCapacity"), format!("{share}J"))
}

#[test]
fn the_path_is_a_header_on_the_first_packet_only() {
    let run = Bench::line("Chra", 5).flow(0, 4, SETTLED, 10, 0.25).run(SETTLED + 4.0);
    assert_eq!(run.scalar("routingApp", "routingHeaderSent:count"), 3.0);
    assert_eq!(run.scalar("routingApp", "discoveryFoundPath:count"), 1.0);
}

#[test]
fn far_nodes_are_reached_over_the_backbone() {
    let bench = Bench::line("Chra", 16).set("**.routingApp.sightRadius", 1);
    let run = bench.flow(0, 15, SETTLED, 10, 0.25).run(SETTLED + 4.0);
    assert_eq!(run.scalar("routingApp", "discoveryFoundNextHop:count"), 1.0);
    assert_eq!(run.arrivals(15).len(), 10);
}

#[test]
fn the_mac_finds_a_break_and_a_repair_loses_only_that_packet() {
    let places = [0.0, 1.0, 2.0, 3.0, 4.0].map(|i| (i * SPACING, 0.0));
    let bench = Bench::new("Chra", &[&places[..], &[FAR_AWAY]].concat());
    let run = with_battery(bench, 2, 0.05)
        .flow(0, 4, SETTLED, 80, 0.25)
        .jump(SETTLED + 1.0, 5, (2.0 * SPACING, 60.0))
        .jump(SETTLED + 15.1, 2, FAR_AWAY)
        .run(SETTLED + 22.0);
    assert_eq!(run.scalar("routingApp", "repairTwoHop:count"), 1.0);
    assert_eq!(run.arrivals(4).len(), 79);
}

#[test]
fn under_tuned_that_packet_is_sent_again() {
    let places = [0.0, 1.0, 2.0, 3.0, 4.0].map(|i| (i * SPACING, 0.0));
    // The break is at the source's own link, and then at a relay's.
    for gone in [1, 2] {
        let run = Bench::new("Chra", &[&places[..], &[FAR_AWAY]].concat())
            .text("**.routingApp.profile", "tuned")
            .flow(0, 4, SETTLED, 80, 0.25)
            .jump(SETTLED + 1.0, 5, (gone as f64 * SPACING, 60.0))
            .jump(SETTLED + 15.1, gone, FAR_AWAY)
            .run(SETTLED + 22.0);
        assert_eq!(run.scalar("routingApp", "repairTwoHop:count"), 1.0);
        assert_eq!(run.arrivals(4).len(), 80);
    }
}

#[test]
fn the_nodes_battery_counts_in_the_election() {
    for (weak, strong) in [(0, 1), (1, 0)] {
        let run = with_battery(Bench::line("Chra", 2), weak, 0.2).run(SETTLED);
        assert_eq!(run.scalar(&format!("host[{strong}].routingApp"), "role:last"), 3.0);
    }
}

#[test]
fn the_parameter_election_chooses_the_rule() {
    // The first three hear each other, and only the second hears the fourth.
    // The third has the most energy.
    let places = [(0.0, 0.0), (SPACING, 0.0), (0.0, 50.0), (2.0 * SPACING, 0.0)];
    let weak = [0, 1, 3].into_iter();
    let bench =
        weak.fold(Bench::new("Chra", &places), |bench, host| with_battery(bench, host, 0.1));
    for (rule, head) in [("lowest-id", 0), ("highest-degree", 1), ("weighted", 2)] {
        let run = bench.clone().text("**.routingApp.election", rule).run(SETTLED);
        let leads =
            |host: &i32| run.scalar(&format!("host[{host}].routingApp"), "role:last") == 3.0;
        assert_eq!(Vec::from_iter((0..3).filter(leads)), [head], "{rule}");
    }
}

#[test]
fn under_tuned_a_fragment_with_a_ttl_of_one_is_not_taken_for_a_control_message() {
    let run = Bench::line("Chra", 2)
        .text("**.routingApp.profile", "tuned")
        .flow(0, 1, SETTLED, 8, 0.25)
        .set("*.host[0].app[1].messageLength", "4000B")
        .set("*.host[0].app[1].timeToLive", 1)
        .jump(SETTLED + 1.1, 1, FAR_AWAY)
        .run(SETTLED + 8.0);
    assert_eq!(run.arrivals(1).len(), 5);
}
