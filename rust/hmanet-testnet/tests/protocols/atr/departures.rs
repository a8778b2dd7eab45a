//! The switches of the optimisations that depart from the paper.

use hmanet::Custody;
use hmanet_testnet::address;

use super::*;

/// Every node may stay the head of a small cluster.
fn with(switch: &str, value: &str, local: &str, links: &[(Node, Node)]) -> Net {
    networks(&[local; 2], links, &[("min_cluster_size", "1"), (switch, value)], 1)
}

/// Lets a packet travel, and returns the nodes that it has passed.
fn trip(net: &mut Net, from: Node, to: Node) -> Vec<Node> {
    let packet = net.send(from, to);
    net.run(0.3);
    net.journey(packet).nodes.clone()
}

/// The gateway A has the peers B and B + 2, which lead clusters of their own.
fn with_two_peers(switch: &str, value: &str) -> Net {
    let mut net = with(switch, value, "chra", &[(A, B), (A, B + 2), (B, B + 1), (B + 2, B + 3)]);
    net.set_link(B + 1, B + 3, true);
    net.run(15.0);
    assert_eq!(gateways(&net), [A, B, B + 2]);
    net
}

#[test]
fn other_peers_take_the_packets_of_a_broken_bridge() {
    for (value, nodes) in [("true", &[A, B + 2, B + 3, B + 1][..]), ("false", &[A])] {
        let mut net = with_two_peers("other_peers", value);
        assert_eq!(trip(&mut net, A, B + 1), [A, B, B + 1]);
        net.set_link(A, B, false);
        trip(&mut net, A, B + 1);
        assert_eq!(trip(&mut net, A, B + 1), nodes);
    }
}

#[test]
fn fresh_links_pass_over_a_peer_that_has_missed_a_mep() {
    for (value, nodes) in [("true", &[A, B + 2, B + 3][..]), ("false", &[A])] {
        let mut net = with_two_peers("fresh_links", value);
        net.set_link(A, B, false);
        net.run(3.0);
        assert_eq!(trip(&mut net, A, B + 3), nodes);
    }
}

#[test]
fn cross_unasked_takes_a_gateways_own_packets_from_its_aodv() {
    for (value, custody) in [("true", Custody::Engine), ("false", Custody::Local)] {
        let mut net = with("cross_unasked", value, "aodv", &walk(&[A, A + 1, B, B + 1]));
        assert_eq!(net.custody(A + 1, address(A + 1), address(B + 1)), custody);
    }
}

#[test]
fn early_meps_tell_of_a_failed_link_before_the_next_round() {
    for (value, meps) in [("true", 2), ("false", 1)] {
        let mut net = with("early_meps", value, "aodv", &walk(&[A, A + 1, B, B + 1]));
        let count =
            |net: &Net| net.frames.iter().filter(|it| it.from == A + 1 && it.kind == "MEP").count();
        while count(&net) == 0 {
            net.run(0.01);
        }
        net.set_link(A + 1, B, false);
        net.input(A + 1, Input::LinkFailure(address(B)));
        net.run(1.0);
        assert_eq!(count(&net), meps);
    }
}
