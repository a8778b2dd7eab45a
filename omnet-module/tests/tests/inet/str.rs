//! STR with INET's parameters.

use hmanet_omnet_tests::{Bench, SETTLED};

#[test]
fn the_rule_for_roots_is_chosen_by_name() {
    let with_rule =
        |rule| Bench::line("Str", 5).text("**.rootRule", rule).set("**.rootNeighbours", 2);
    let run = with_rule("neighbours").flow(0, 4, SETTLED, 4, 0.25).run(SETTLED + 2.0);
    let roles =
        [0, 1, 2, 3, 4].map(|host| run.scalar(&format!("host[{host}].routingApp"), "role:last"));
    assert_eq!((roles, run.arrivals(4).len()), ([1.0, 3.0, 3.0, 3.0, 1.0], 4));
    assert!(with_rule("degree").attempt(1.0).output.contains("one of id, neighbours"));
}
