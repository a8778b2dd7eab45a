//! ATR beside INET's own Aodv and Dsdv.

use hmanet_omnet_tests::{Bench, FAR_AWAY, Run, SETTLED, SPACING, for_each_border};

fn at(x: f64, y: f64) -> (f64, f64) {
    (SPACING * x, SPACING * y)
}

fn count(run: &Run, statistic: &str) -> f64 {
    run.scalar(".atr", &format!("{statistic}:count"))
}

#[test]
fn the_four_cases_cross_and_with_atr_off_nothing_does() {
    // Two grids of 4 x 3 hosts, each connected, that share half their field.
    let grid = |shift: f64| {
        (0..12).map(move |i| at(f64::from(i % 4) + shift, f64::from(i / 4) + shift / 3.0))
    };
    let places: Vec<_> = grid(0.0).chain(grid(1.5)).collect();
    for_each_border(|locals| {
        let bench = Bench::joined(locals, 12, &places)
            .flow(0, 23, SETTLED, 100, 0.25)
            .flow(15, 8, SETTLED + 0.1, 100, 0.25)
            .flow(1, 11, SETTLED + 0.2, 100, 0.25);
        let on = bench.clone().run(SETTLED + 30.0);
        let off = bench.set("**.atr.enabled", false).run(SETTLED + 30.0);
        for host in [23, 8] {
            assert!(on.arrivals(host).len() >= 97, "{} at {host}", on.arrivals(host).len());
            assert_eq!(off.arrivals(host), []);
        }
        let inside = [&on, &off].map(|run| run.arrivals(11).len());
        assert!(inside[0] >= 95 && inside[0] + 3 >= inside[1], "{inside:?}");
    });
}

#[test]
fn three_networks_in_a_row_one_of_them_running_chra() {
    let places: Vec<_> = (0..9).map(|i| at(f64::from(i), 0.0)).collect();
    for locals in [["Aodv", "Chra", "Dsdv"], ["Chra", "Aodv", "Aodv"], ["Aodv", "Dsdv", "Chra"]] {
        let run = Bench::joined(&locals, 3, &places)
            .flow(0, 8, SETTLED, 20, 0.25)
            .flow(8, 0, SETTLED + 10.0, 20, 0.25)
            .run(SETTLED + 20.0);
        assert_eq!((run.arrivals(8).len(), run.arrivals(0).len()), (20, 20), "{locals:?}");
    }
}

#[test]
fn a_flow_goes_on_after_a_break_in_either_network() {
    // The row 0 1 2 = 4 5 6. Hosts 3 and 7 come later, to stand in for host 1 and for host 5.
    let places = [
        at(0.0, 0.0),
        at(1.0, 0.0),
        at(2.0, 0.0),
        FAR_AWAY,
        at(3.0, 0.0),
        at(4.0, 0.0),
        at(5.0, 0.0),
        (9000.0, 0.0),
    ];
    for (local, (relay, spare)) in
        ["Aodv", "Dsdv"].into_iter().flat_map(|l| [(l, (1, 3)), (l, (5, 7))])
    {
        let run = Bench::joined(&[local; 2], 4, &places)
            // Otherwise two lost hellos end a route of Dsdv's, which is a break of its own.
            .set("*.host[*].routing.routeLifetime", "9s")
            // The stand-in needs up to three rounds to become a two-way neighbour.
            .set("**.atr.repairTimeout", "8s")
            .flow(0, 6, SETTLED, 160, 0.25)
            .jump(SETTLED + 10.0, spare, (places[relay].0, 60.0))
            .jump(SETTLED + 10.1, relay, (0.0, -9000.0))
            .run(SETTLED + 45.0);
        assert_eq!(run.arrived(6, SETTLED + 30.0, SETTLED + 40.0), 40, "{local} {relay}");
        assert_eq!(
            count(&run, "repairStarted") > 0.0 && count(&run, "repairFull") > 0.0,
            relay == 5,
            "{local} {relay}"
        );
    }
}

#[test]
fn a_broken_bridge_is_passed_by_way_of_the_heads() {
    // 0 1 = 5 6    Hosts 2 and 7 come between the two clusters of their network once those have
    // 2       7    formed.
    // 3 4 = 8 9
    let first = [at(0.0, 0.0), at(1.0, 0.0), at(0.0, -1.0), at(0.0, 2.0), at(1.0, 2.0)];
    let second = [at(2.0, 0.0), at(3.0, 0.0), at(3.0, -1.0), at(2.0, 2.0), at(3.0, 2.0)];
    for local in ["Aodv", "Dsdv"] {
        let run = Bench::joined(&[local; 2], 5, &[first, second].concat())
            .set("**.atr.minClusterSize", 1)
            .jump(15.0, 2, at(0.0, 1.0))
            .jump(15.0, 7, at(3.0, 1.0))
            .flow(0, 6, SETTLED, 120, 0.25)
            .jump(SETTLED + 10.1, 5, at(2.5, -0.5))
            .run(SETTLED + 35.0);
        assert!(count(&run, "repairDetour") > 0.0, "{local}");
        assert!(run.arrived(6, SETTLED + 10.3, SETTLED + 12.0) >= 6, "{local}");
        assert!(run.arrivals(6).len() >= 117, "{local}: {}", run.arrivals(6).len());
    }
}

#[test]
fn a_local_protocol_that_atr_does_not_know_is_refused_by_name() {
    let run = Bench::joined(&["UdpEchoApp"], 2, &[at(0.0, 0.0), at(1.0, 0.0)])
        .set("**.routingApp.localPort", 7)
        .attempt(1.0);
    assert!(run.output.contains("cannot be UdpEchoApp; it must be Aodv, Dsdv or one of hmanet's"));
}
