//! Autonomous clustering, the choice of gateways, and connection status sharing.

use std::collections::{BTreeMap, BTreeSet};

use hmanet_testnet::{address, graphs};

use super::*;

fn clusters(net: &Net) -> BTreeMap<Node, usize> {
    let mut sizes = BTreeMap::new();
    (0..net.count())
        .filter_map(|node| net.head(node))
        .for_each(|head| *sizes.entry(head).or_default() += 1);
    sizes
}

fn state(net: &Net, node: Node) -> String {
    net.describe(node).split("; ").nth(1).unwrap().replace("state: ", "")
}

fn clique(nodes: std::ops::Range<Node>) -> Vec<(Node, Node)> {
    nodes.clone().flat_map(|a| (nodes.start..a).map(move |b| (b, a))).collect()
}

#[test]
fn each_of_the_five_states_is_taken() {
    let links = [walk(&[0, 1, 2]), walk(&[3, 4])].concat();
    let mut net = networks(&["aodv"], &links, &[("min_cluster_size", "1")], 1);
    assert_eq!([0, 1, 2, 3, 4].map(|node| state(&net, node)), ["CN", "NSN", "NSN", "CN", "NSN"]);
    net.set_link(2, 3, true);
    net.run(6.0);
    net.start(5);
    assert_eq!([0, 2, 3, 5].map(|node| state(&net, node)), ["CN", "BN", "BCN", "ON"]);
}

#[test]
fn each_round_is_one_mep_and_one_map_from_every_member_up_a_tree_of_several_hops() {
    let mut net = networks(&["aodv"], &graphs::line(12), &[], 1);
    assert_eq!(clusters(&net), BTreeMap::from([(0, 12)]));
    assert!(net.describe(11).contains("parent: 10.0.0.11; cluster size: 12"));
    net.run(100.0);
    let meps = net.frames.iter().filter(|frame| frame.kind == "MEP").count();
    let maps = sent(&net, "MAP");
    assert!((48 * 12..=51 * 12).contains(&meps), "{meps}");
    assert!((48 * 11..=51 * 11).contains(&maps.len()), "{}", maps.len());
    assert!(maps.iter().all(|&(from, to)| to + 1 == from));
}

#[test]
fn a_cluster_below_the_lower_bound_merges() {
    let mut net = networks(&["aodv"], &[clique(0..4), clique(4..16)].concat(), &[], 1);
    assert_eq!(clusters(&net), BTreeMap::from([(0, 4), (4, 12)]));
    net.set_link(3, 15, true);
    net.run(12.0);
    assert_eq!(clusters(&net), BTreeMap::from([(4, 16)]));
}

#[test]
fn a_cluster_above_the_upper_bound_divides_even_where_all_hear_each_other() {
    let net = networks(&["aodv"], &clique(0..56), &[], 1);
    assert_eq!(clusters(&net).into_values().collect::<Vec<_>>(), [28, 28]);
}

#[test]
fn clusters_on_random_graphs_settle_within_the_bounds() {
    let bounds = [("min_cluster_size", "5"), ("max_cluster_size", "20")];
    for seed in 0..30 {
        let links = graphs::random_connected(60, seed as f64 / 30.0, seed);
        let mut net = networks(&["aodv"], &links, &bounds, seed);
        net.run(60.0);
        let sizes = clusters(&net);
        assert_eq!(sizes.values().sum::<usize>(), 60, "seed {seed}");
        assert!(sizes.values().all(|size| (5..=20).contains(size)), "seed {seed}: {sizes:?}");
        forget(&mut net);
        net.run(20.0);
        assert_eq!(net.reports, [], "seed {seed}");
    }
}

#[test]
fn the_members_of_a_dead_head_form_a_new_cluster() {
    let mut net = networks(&["aodv"], &clique(0..12), &[], 1);
    net.stop(0);
    net.run(15.0);
    assert_eq!(clusters(&net), BTreeMap::from([(1, 11)]));
}

#[test]
fn a_head_names_one_gateway_for_each_network_and_replaces_one_that_loses_its_bridge() {
    let borders = vec![(2, B), (3, B + 1), (1, C)];
    let links = [clique(0..4), clique(B..B + 2), clique(C..C + 2), borders].concat();
    let mut net = networks(&["aodv"; 3], &links, &[], 1);
    let [_, own, peer, _] = gateways(&net)[..] else { panic!("{:?}", gateways(&net)) };
    assert_eq!(gateways(&net), [1, own, own - 2 + B, C]);

    net.set_link(own, peer, false);
    net.run(12.0);
    assert_eq!(gateways(&net), [1, 5 - own, 3 - own + B, C]);
    let told: BTreeSet<Node> =
        sent(&net, "RNgP").iter().filter(|(from, _)| *from == 0).map(|m| m.1).collect();
    assert_eq!(told, BTreeSet::from([1, 2, 3]));
}

/// Figure 3: cluster A has the gateway E, and head B is four links from head A.
#[test]
fn figure_3_a_head_learns_its_neighbours_connection_status_with_the_hops() {
    let (head_a, e, head_b) = (0, 2, 3);
    let links = [walk(&[B, e, head_a, 1]), walk(&[head_b, 4, 5])].concat();
    let mut net = networks(&["aodv"; 2], &links, &[("min_cluster_size", "1")], 1);
    net.set_link(1, 5, true);
    net.run(10.0);
    assert_eq!(gateways(&net), [e, B]);
    let table = net.describe(head_b);
    assert!(
        table.contains(&format!("Neighbouring cluster: ({}, 10.0.0.64/26, 4)", address(head_a))),
        "{table}"
    );
    assert!(net.describe(5).contains("Exit to 10.0.0.64/26 at 10.0.0.3"));
}
