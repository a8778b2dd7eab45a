//! The paths of the ideal router.

use hmanet_experiment::scenario::Simulator;
use hmanet_experiment::{IdealRouter, Meter};

use crate::run;

/// The path from the first node to the last, after the nodes in `down` have failed.
fn path(keys: &str, down: &[usize]) -> Vec<usize> {
    let run = run(keys, 1);
    let mut meter = Meter::of(&run, Simulator::Ns3);
    let (mut router, last) = (IdealRouter::new(&run, Simulator::Ns3), run.tracks.len() - 1);
    router.next_hop(&run, &meter, 0, [0, last]);
    down.iter().for_each(|&node| meter.on_liveness(0, node, false));
    std::iter::successors(Some(0), |&node| router.next_hop(&run, &meter, 0, [node, last])).collect()
}

const ROW: &str = "network = { nodes = 5, area = '480 x 1', placement = 'grid' }\n";

#[test]
fn on_perfect_links_it_takes_the_fewest_hops() {
    assert_eq!(path(ROW, &[]), [0, 2, 4]);
    assert_eq!(path(ROW, &[2]), [0, 1, 3, 4]);
    assert_eq!(path(ROW, &[1, 2]), [0]);
}

#[test]
fn under_fading_it_takes_more_hops_that_need_fewer_transmissions() {
    // An attempt succeeds 80 times in 100 over 120 m, and 17 times over 240 m.
    assert_eq!(path(&format!("{ROW}radio.fading = 'rayleigh'"), &[]), [0, 1, 2, 3, 4]);
    assert_eq!(path(&format!("{ROW}radio.fading = 'rayleigh'"), &[1, 2]), [0, 3, 4]);
}

#[test]
fn it_shuns_links_that_only_hellos_would_cross_and_minds_heights() {
    assert_eq!(
        path(&format!("{ROW}radio = {{ standard = 'a', rate = 54 }}"), &[]),
        [0, 1, 2, 3, 4]
    );
    assert_eq!(path("network.positions = [[0, 0, 0], [0, 0, 200], [0, 0, 400]]", &[]), [0, 1, 2]);
}
