//! What the profile `tuned` adds to ATR.

use hmanet::Profile;
use hmanet_testnet::Fate;
use hmanet_testnet::networks::{self, Networks};

use super::*;

const B: Node = networks::SPAN;

fn settled(profile: Profile, links: &[(Node, Node)]) -> Net {
    let mut net = Networks::new(&["chra"; 2], profile).start(links, 1);
    net.run(30.0);
    net
}

fn fate(net: &mut Net, from: Node, to: Node) -> Option<Fate> {
    let packet = net.send(from, to);
    net.run(1.0);
    net.journey(packet).fate
}

#[test]
fn networks_have_a_bridge_within_five_seconds() {
    let networks = Networks::new(&["chra"; 2], Profile::Tuned);
    for seed in 0..20 {
        let mut net = networks.start(&networks.random_links(0.5, seed), seed);
        net.run(5.0);
        let has_exit = |&node: &Node| net.describe(node).contains("Exit to");
        let (first, second): (Vec<_>, Vec<_>) = networks.members().iter().partition(|&&it| it < B);
        assert!(first.iter().any(has_exit) && second.iter().any(has_exit), "seed {seed}");
    }
}

#[test]
fn a_packet_crosses_another_network_to_join_two_parts_of_its_own() {
    let row = walk(&[0, 1, B, B + 1, 2, 3, B + 2, B + 3]);
    for (profile, arrives) in [(Profile::Paper, false), (Profile::Tuned, true)] {
        let mut net = settled(profile, &row);
        for to in [3, B + 3] {
            assert_eq!(fate(&mut net, 0, to) == Some(Fate::Delivered), arrives, "to {to}");
        }
    }
}

#[test]
fn a_part_that_gets_no_bridge_still_reaches_the_rest_of_its_network() {
    // Four parts of two nodes each border one cluster, which names only two gateways.
    let mut links = walk(&[B, B + 1, B + 2, B + 3]);
    links.extend((0..4).flat_map(|part| walk(&[2 * part, 2 * part + 1, B + part])));
    let mut net = settled(Profile::Tuned, &links);
    assert!((0..8).any(|node| !net.describe(node).contains("Exit to")));
    for from in 0..8 {
        assert_eq!(fate(&mut net, from, (from + 2) % 8), Some(Fate::Delivered), "from {from}");
    }
}

#[test]
fn the_packet_that_finds_a_break_arrives_too_on_each_leg_and_on_the_bridge() {
    let ring = walk(&[0, 1, 2, B, B + 1, B + 2, B + 3, B + 4, 4, 3, 0]);
    for hop in 0..5 {
        let mut net = settled(Profile::Tuned, &ring);
        assert_eq!(fate(&mut net, 0, B + 2), Some(Fate::Delivered));
        let way = net.journeys()[0].nodes.clone();
        net.set_link(way[hop], way[hop + 1], false);
        assert_eq!(fate(&mut net, 0, B + 2), Some(Fate::Delivered), "hop {hop} of {way:?}");
    }
}

#[test]
fn a_head_with_short_rounds_hears_from_members_that_started_long_before() {
    let mut net = settled(Profile::Tuned, &walk(&[0, 1, 2]));
    let head = net.head(1).unwrap();
    net.start(head);
    net.run(5.5);
    let head = net.head(head).unwrap();
    assert!(!net.describe(head).contains("cluster size: 1\n"), "{}", net.describe(head));
}

#[test]
fn a_cluster_has_a_spare_gateway() {
    let links = [walk(&[1, 0, 2]), walk(&[B + 1, B, B + 2]), vec![(1, B + 1), (2, B + 1)]].concat();
    assert_eq!(gateways(&settled(Profile::Paper, &links)).len(), 2);
    assert_eq!(gateways(&settled(Profile::Tuned, &links)), [1, 2, B + 1]);
}
