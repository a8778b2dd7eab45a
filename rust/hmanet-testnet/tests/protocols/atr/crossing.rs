//! Data between networks that run hmanet's own protocols, and the repair of a bridge.

use std::collections::BTreeSet;

use hmanet::registry::PROTOCOLS;
use hmanet::{Custody, DropReason, Repair, Report};
use hmanet_testnet::{Fate, address, graphs};
use rand::{Rng, SeedableRng};

use super::*;

fn trip(net: &mut Net, from: Node, to: Node) -> (Option<Fate>, Vec<Node>) {
    let packet = net.send(from, to);
    net.run(0.5);
    (net.journey(packet).fate, net.journey(packet).nodes.clone())
}

#[test]
fn each_of_hmanets_protocols_can_be_the_local_one() {
    let row = [A, A + 1, A + 2, A + 3, B, B + 1, B + 2, B + 3];
    for entry in PROTOCOLS.iter().filter(|entry| !entry.joins_networks()) {
        let mut net = networks(&[entry.name, "chra"], &walk(&row), &[], 1);
        for (from, to) in [(A, B + 3), (B + 3, A), (A + 3, B), (A, A + 3)] {
            assert_eq!(trip(&mut net, from, to).0, Some(Fate::Delivered), "{}", entry.name);
        }
    }
}

#[test]
fn a_local_protocol_hears_nothing_of_another_network_and_with_atr_off_nothing_crosses() {
    let mut net = networks(&["chra"; 2], &walk(&[A, A + 1, B, B + 1]), &[("enabled", "false")], 1);
    assert!(!net.describe(A + 1).contains(&address(B).to_string()));
    assert_eq!(trip(&mut net, A, B + 1).0, Some(Fate::Dropped(DropReason::NoRoute)));
    assert_eq!(trip(&mut net, A, A + 1).0, Some(Fate::Delivered));
    net.run(5.0);
    assert!(net.frames.iter().all(|frame| frame.kind != "MEP"));
    for broadcast in [address(B + 62), hmanet::Addr(u32::MAX)] {
        assert_eq!(net.custody(A + 1, address(B), broadcast), Custody::Nobody);
    }
}

#[test]
fn traffic_crosses_a_network_in_the_middle_until_there_is_a_direct_bridge() {
    let row = [A, A + 1, B, B + 1, B + 2, B + 3, C, C + 1];
    let mut net = networks(&["chra"; 3], &walk(&row), &[], 1);
    assert_eq!(trip(&mut net, A, C + 1), (Some(Fate::Delivered), row.to_vec()));
    net.set_link(A, C, true);
    net.run(15.0);
    assert_eq!(trip(&mut net, A + 1, C + 1).1, [A + 1, A, C, C + 1]);

    // The two that are left must not tell each other that they still reach the third.
    net.stop(C);
    net.run(20.0);
    assert!([A, B + 1].iter().all(|&node| !net.describe(node).contains("Exit to 10.0.0.128")));
}

#[test]
fn random_networks_deliver_everything_and_no_packet_returns_to_one_that_it_has_left() {
    for seed in 0..20 {
        let mut random = rand_pcg::Pcg32::seed_from_u64(seed);
        let mut node_of = |network: Node| network * SPAN + random.random_range(0..25);
        let inside = (0..4).flat_map(|network| {
            let links = graphs::random_connected(25, 0.5, seed * 4 + network as u64);
            links.into_iter().map(move |(a, b)| (network * SPAN + a, network * SPAN + b))
        });
        let ring = (0..8).map(|i| (node_of(i % 4), node_of((i + 1) % 4)));
        let links: Vec<_> = inside.chain(ring).collect();
        let bounds = [("min_cluster_size", "4"), ("max_cluster_size", "12")];
        let mut net = networks(&["chra"; 4], &links, &bounds, seed);
        net.run(60.0);
        for (from, to) in (0..16).map(|i| (node_of(i / 4), node_of(i % 4))) {
            let (fate, nodes) = trip(&mut net, from, to);
            assert_eq!(fate, Some(Fate::Delivered), "seed {seed}: {nodes:?} to {to}");
            let mut visited: Vec<Node> = nodes.iter().map(|node| node / SPAN).collect();
            visited.dedup();
            assert_eq!(
                visited.len(),
                BTreeSet::from_iter(&visited).len(),
                "seed {seed}: {nodes:?}"
            );
        }
    }
}

/// Figure 4: heads A and B with the gateways E and F, whose peers are G and H.
fn figure_4(param: (&str, &str)) -> Net {
    let clusters = [
        walk(&[S, HEAD_A, I, E]),
        walk(&[F, HEAD_B, 6]),
        walk(&[E, G, P, D]),
        walk(&[F, H, B + 4]),
    ];
    let mut net =
        networks(&["chra"; 2], &clusters.concat(), &[("min_cluster_size", "1"), param], 1);
    net.set_link(I, 6, true);
    net.set_link(B + 4, D, true);
    net.run(15.0);
    assert_eq!(gateways(&net), [E, F, G, H]);
    net
}

const HEAD_A: Node = 0;
const S: Node = 1;
const I: Node = 2;
const E: Node = 3;
const HEAD_B: Node = 4;
const F: Node = 5;
const G: Node = B;
const P: Node = B + 1;
const D: Node = B + 2;
const H: Node = B + 3;

#[test]
fn figure_4_a_broken_bridge_is_passed_by_way_of_the_heads() {
    let mut net = figure_4(("repair", "true"));
    assert_eq!(trip(&mut net, S, D).1, [S, HEAD_A, I, E, G, P, D]);
    net.set_link(E, G, false);
    assert_eq!(trip(&mut net, S, D).0, Some(Fate::Lost));
    let detour = vec![S, HEAD_A, I, E, I, HEAD_A, I, 6, HEAD_B, F, H, B + 4, D];
    assert_eq!(trip(&mut net, S, D), (Some(Fate::Delivered), detour));
    net.run(8.0);
    let ended = |(node, report): &(Node, Report)| {
        *node == E && matches!(report, Report::Repair { stage: Repair::Detour, .. })
    };
    assert!(net.reports.iter().any(ended));
    assert_eq!(trip(&mut net, S, D).1, [S, HEAD_A, I, 6, HEAD_B, F, H, B + 4, D]);
}

#[test]
fn a_repair_that_finds_no_way_round_is_reported_as_failed() {
    let mut net = figure_4(("repair", "true"));
    trip(&mut net, S, D);
    net.set_link(E, G, false);
    net.set_link(E, I, false);
    for _ in 0..4 {
        trip(&mut net, E, D);
    }
    net.run(8.0);
    let mut ends = net.reports.iter().filter_map(|(node, report)| match report {
        Report::Repair { destination, stage, .. } if (*node, *destination) == (E, address(D)) => {
            Some(*stage)
        }
        _ => None,
    });
    assert_eq!(ends.next_back(), Some(Repair::Failed));
}

#[test]
fn without_repair_the_gateway_drops_what_it_cannot_take_across() {
    let mut net = figure_4(("repair", "false"));
    trip(&mut net, S, D);
    net.set_link(E, G, false);
    trip(&mut net, S, D);
    assert_eq!(
        trip(&mut net, S, D),
        (Some(Fate::Dropped(DropReason::RouteBroken)), vec![S, HEAD_A, I, E])
    );
}

#[test]
fn a_detour_passes_no_more_heads_than_it_may() {
    for (heads, fate) in [("2", Fate::Delivered), ("1", Fate::Dropped(DropReason::NoRoute))] {
        let mut net = figure_4(("detour_heads", heads));
        trip(&mut net, S, D);
        net.set_link(E, G, false);
        trip(&mut net, S, D);
        assert_eq!(trip(&mut net, S, D).0, Some(fate));
    }
}
