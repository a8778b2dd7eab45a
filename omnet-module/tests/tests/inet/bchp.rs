//! BCHP with INET's lifecycle, mobility and parameters.

use hmanet_omnet_tests::{Bench, SETTLED};

const HEAD: f64 = 3.0;
const BACKUP: f64 = 4.0;

#[test]
fn a_moving_node_is_not_elected_and_the_backup_takes_over_from_a_crashed_head() {
    let run = Bench::new("Bchp", &[(0.0, 0.0), (9.0, 0.0), (0.0, 9.0), (9.0, 9.0)])
        .text("*.host[0].mobility.typename", "CircleMobility")
        .set("*.host[0].mobility.c?", "0m")
        .set("*.host[0].mobility.r", "20m")
        .set("*.host[0].mobility.speed", "5mps")
        .at(SETTLED, "<crash module='host[1]'/>")
        .run(SETTLED + 4.0);
    let roles = run.vector("host[2].routingApp", "role:vector");
    assert_eq!(
        roles.iter().rev().take(2).map(|&(_, role)| role).collect::<Vec<_>>(),
        [HEAD, BACKUP]
    );
    assert_eq!(run.scalar("host[3].routingApp", "role:last"), BACKUP);
}

#[test]
fn a_script_can_make_a_node_selfish() {
    let run = Bench::line("Bchp", 3)
        .flow(0, 2, SETTLED, 20, 0.25)
        .flow(1, 0, SETTLED, 20, 0.25)
        .at(SETTLED + 0.9, "<set-param module='host[1].routingApp' par='selfish' value='true'/>")
        .run(SETTLED + 6.0);
    assert_eq!((run.arrivals(2).len(), run.arrivals(0).len()), (4, 20));
}
