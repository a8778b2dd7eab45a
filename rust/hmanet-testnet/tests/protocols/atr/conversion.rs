//! What gateways make of the messages of AODV, OLSR and DSDV, on the row S - E = G - P - D.

use hmanet::atr::local::aodv::{self, Heard};
use hmanet::atr::local::olsr;
use hmanet::atr::wire::{Reply, Request};
use hmanet::{Custody, DropReason, Flow, LocalRoute, Observation};
use hmanet_testnet::{Fate, address};

use super::*;

const S: Node = A;
const E: Node = A + 1;
const G: Node = B;
const P: Node = B + 1;
const D: Node = B + 2;

fn row(locals: [&str; 2], repair: &str) -> Net {
    networks(&locals, &walk(&[S, E, G, P, D]), &[("repair", repair)], 1)
}

fn flow(source: Node) -> Flow {
    Flow { source: address(source), destination: address(D) }
}

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_be_bytes()).collect()
}

/// As RFC 3561 has them.
fn rreq(id: u32, destination: Node) -> Vec<u8> {
    words(&[0x0108_0000, id, address(destination).0, 0, address(S).0, 1])
}

fn rrep(originator: Node) -> Vec<u8> {
    words(&[0x0200_0001, address(D).0, 1, address(originator).0, 3000])
}

fn rerr() -> Vec<u8> {
    words(&[0x0300_0001, address(D).0, 2])
}

/// What `node` has said in AODV's format since the last call, and to whom.
fn said(net: &mut Net, node: Node) -> Vec<(Option<Node>, Heard)> {
    net.run(0.05);
    let (own, others) = net.local_frames.drain(..).partition(|frame| frame.from == node);
    net.local_frames = others;
    own.iter().map(|frame| (frame.to, aodv::read(&frame.bytes).unwrap())).collect()
}

fn give_table(net: &mut Net, node: Node, routes: &[(Node, Node, u8)]) {
    let routes = routes.iter().map(|&(to, over, hops)| LocalRoute {
        destination: address(to),
        next_hop: address(over),
        hops,
    });
    net.input(node, Input::LocalRoutes(&routes.collect::<Vec<_>>()));
}

/// Sends a packet from the gateway E, and returns how far ATR has taken it.
fn send(net: &mut Net) -> usize {
    let packet = net.send(E, D);
    net.run(0.0025);
    packet
}

fn reached(net: &Net, packet: usize) -> &[Node] {
    &net.journey(packet).nodes
}

/// Case (a), up to a route that carries data.
fn with_route(repair: &str) -> Net {
    let mut net = row(["aodv", "aodv"], repair);
    assert!(net.overhear(E, S, &rreq(7, D)));
    assert_eq!(
        said(&mut net, G),
        [(None, Heard::Request(Request { flow: flow(S), id: 7, hops: 2 }, 0))]
    );
    assert!(!net.overhear(G, P, &rreq(7, D)), "the echo of its own flood");
    assert!(!net.overhear(G, P, &rrep(S)));
    assert_eq!(said(&mut net, E), [(Some(S), Heard::Reply(Reply { flow: flow(S), hops: 3 }))]);
    assert_eq!((sent(&net, "ATR-RREQ"), sent(&net, "ATR-RREP")), (vec![(E, G)], vec![(G, E)]));
    assert_eq!(net.custody(E, address(S), address(D)), Custody::Engine);
    let packet = send(&mut net);
    assert_eq!(reached(&net, packet), [E, G, P]);
    net.run(0.05);
    forget(&mut net);
    net
}

#[test]
fn a_request_crosses_and_its_reply_comes_back_and_the_next_is_answered_at_once() {
    let mut net = with_route("true");
    assert!(!net.overhear(E, S, &rreq(8, D)));
    assert_eq!(said(&mut net, E).len(), 1);
    assert_eq!(sent(&net, "ATR-RREQ"), []);
}

#[test]
fn what_stays_inside_a_network_is_left_to_its_protocol_and_a_foreign_message_is_not_heard() {
    let mut net = row(["aodv", "aodv"], "true");
    assert!(net.overhear(E, S, &rreq(7, A + 9)));
    assert!(!net.overhear(G, E, &rreq(8, D)));
    assert_eq!((said(&mut net, G), sent(&net, "ATR-RREQ")), (vec![], vec![]));
    assert_eq!(net.custody(E, address(S), address(A + 9)), Custody::Local);
    assert_eq!(net.custody(S, address(S), address(D)), Custody::Local);
}

#[test]
fn a_proactive_gateway_answers_only_from_its_table() {
    let mut net = row(["aodv", "olsr"], "true");
    net.overhear(E, S, &rreq(7, D));
    assert_eq!(said(&mut net, E), []);
    give_table(&mut net, G, &[(D, P, 2)]);
    net.overhear(E, S, &rreq(8, D));
    assert_eq!(said(&mut net, E), [(Some(S), Heard::Reply(Reply { flow: flow(S), hops: 3 }))]);
}

#[test]
fn a_proactive_network_learns_of_its_gateway_and_a_reactive_one_looks_when_data_comes() {
    let mut net = row(["olsr", "aodv"], "true");
    net.run(2.0);
    let hna = net.local_frames.iter().find(|frame| frame.from == E).unwrap().bytes.clone();
    let [announced] = &olsr::read(&hna).unwrap()[..] else { panic!() };
    assert_eq!(
        (announced.gateway, announced.network.to_string()),
        (address(E), "10.0.0.64/26".into())
    );
    assert!(net.overhear(S, E, &hna));
    give_table(&mut net, S, &[(E, E, 1)]);

    let packet = net.send(S, D);
    assert!(
        matches!(said(&mut net, G)[..], [(None, Heard::Request(request, _))] if request.flow == flow(S))
    );
    assert_eq!(reached(&net, packet), [S, E, G]);
    net.overhear(G, P, &rrep(S));
    net.run(0.0015);
    assert_eq!(reached(&net, packet), [S, E, G, P]);
}

#[test]
fn proactive_gateways_exchange_tables_and_dsdv_is_offered_a_route_to_the_network() {
    let mut net = row(["dsdv", "olsr"], "true");
    give_table(&mut net, G, &[(P, P, 1)]);
    net.run(2.0);
    assert!(sent(&net, "ATR-TABLE").contains(&(G, E)));
    let hello = &net.local_frames.iter().find(|frame| frame.from == E).unwrap().bytes;
    assert_eq!((&hello[..4], &hello[8..]), (&[10, 0, 0, 64][..], &[10, 0, 0, 2, 0, 0, 0, 1][..]));

    let packet = send(&mut net);
    assert!(!reached(&net, packet).contains(&G), "the table has no D");
    give_table(&mut net, G, &[(P, P, 1), (D, P, 2)]);
    net.run(6.0);
    assert!(reached(&net, packet).ends_with(&[E, G, P]));
}

#[test]
fn a_gateway_repairs_a_break_in_its_network_and_the_source_hears_nothing() {
    let mut net = with_route("true");
    assert!(net.overhear(G, P, &rerr()));
    let packet = send(&mut net);
    assert!(matches!(said(&mut net, G)[..], [(None, Heard::Request(..))]));
    net.overhear(G, P, &rrep(E));
    net.run(3.0);
    assert_eq!(reached(&net, packet), [E, G, P]);
    assert_eq!((sent(&net, "ATR-RERR"), said(&mut net, E)), (vec![], vec![]));
}

#[test]
fn a_repair_asks_for_a_newer_route_than_the_one_that_broke() {
    let mut net = with_route("true");
    net.overhear(G, P, &rerr());
    net.run(0.05);
    let request = &net.local_frames.iter().find(|frame| frame.from == G).unwrap().bytes;
    assert_eq!(
        (request[1], &request[12..16]),
        (0, &[0, 0, 0, 2][..]),
        "no flag, and the next number"
    );
}

#[test]
fn a_late_reply_has_the_number_of_an_early_one_so_the_shorter_wins() {
    let number_after = |seconds| {
        let mut net = row(["aodv", "aodv"], "true");
        net.overhear(E, S, &rreq(7, D));
        net.run(seconds);
        net.overhear(G, P, &rrep(S));
        net.run(0.05);
        net.local_frames.iter().find(|frame| frame.from == E).unwrap().bytes[8..12].to_vec()
    };
    assert_eq!(number_after(0.02), number_after(0.9));
}

#[test]
fn without_repair_no_gateway_searches_for_a_source_that_can_ask_by_itself() {
    let mut net = with_route("false");
    // The gateway's route expires, and the crossing before it does not.
    net.run(3.5);
    let packet = net.hand(S, E, D, &[]);
    assert_eq!(said(&mut net, G), []);
    assert_eq!(net.journey(packet).fate, Some(Fate::Dropped(DropReason::RouteBroken)));
    assert_eq!(said(&mut net, E), [(None, Heard::Error(vec![address(D)]))]);
}

#[test]
fn with_back_off_the_searches_for_an_absent_node_become_rare() {
    let requests = |back_off| {
        let links = walk(&[S, E, G, P, D]);
        let mut net = networks(&["olsr", "aodv"], &links, &[("back_off", back_off)], 1);
        for _ in 0..240 {
            net.send(E, D);
            net.run(0.25);
        }
        net.local_frames.iter().filter(|frame| frame.kind == "RREQ").count()
    };
    assert!(requests("true") * 2 < requests("false"));
}

#[test]
fn a_repair_that_fails_is_reported_to_the_source() {
    let mut net = with_route("true");
    net.overhear(G, P, &rerr());
    net.run(1.9);
    assert_eq!(said(&mut net, E), []);
    net.run(0.1);
    assert_eq!(said(&mut net, E), [(None, Heard::Error(vec![address(D)]))]);
    assert_eq!(sent(&net, "ATR-RERR"), [(G, E)]);
}

#[test]
fn without_repair_a_break_is_reported_at_once() {
    let mut net = with_route("false");
    net.overhear(G, P, &rerr());
    let packet = send(&mut net);
    assert_eq!(net.journey(packet).fate, Some(Fate::Dropped(DropReason::RouteBroken)));
    assert_eq!(said(&mut net, E), [(None, Heard::Error(vec![address(D)]))]);
    assert_eq!(said(&mut net, G), []);
}

#[test]
fn a_proactive_gateway_with_no_other_route_sends_an_error() {
    let mut net = row(["aodv", "olsr"], "true");
    give_table(&mut net, G, &[(D, P, 2)]);
    send(&mut net);
    give_table(&mut net, G, &[]);
    send(&mut net);
    net.run(2.0);
    assert_eq!(said(&mut net, E), [(None, Heard::Error(vec![address(D)]))]);
}

#[test]
fn messages_that_are_cut_short_are_refused() {
    for message in [rreq(1, D), rrep(S), rerr()] {
        assert!((0..message.len()).all(|cut| aodv::read(&message[..cut]).is_err()));
    }
    let hna =
        words(&[0x0018_0001, 0x0486_0014, address(E).0, 0xff00_0001, 0x0a02_0000, 0xffff_0000]);
    assert_eq!(olsr::read(&hna).unwrap()[0].validity.as_secs_f64(), 6.0);
    assert!((5..hna.len()).all(|cut| olsr::read(&hna[..cut]).is_err()));
}

#[test]
fn a_gateway_that_finds_no_first_route_says_so_and_its_peer_stops_sending() {
    let mut net = row(["aodv", "aodv"], "true");
    let packet = send(&mut net);
    net.run(2.1);
    assert_eq!(net.journey(packet).fate, Some(Fate::Dropped(DropReason::RouteBroken)));
    assert_eq!(sent(&net, "ATR-RERR"), [(G, E)]);
    net.run(10.0);
    assert_eq!(net.custody(E, address(E), address(D)), Custody::Local);
}

#[test]
fn a_packet_that_only_passes_a_gateway_stays_on_its_route() {
    let mut net = row(["aodv", "aodv"], "true");
    assert_eq!(net.custody(E, address(S), address(D)), Custody::Local);
}

#[test]
fn one_of_hmanets_protocols_that_finds_no_route_causes_an_error_too() {
    let mut net = row(["aodv", "chra"], "true");
    net.stop(D);
    for _ in 0..12 {
        send(&mut net);
        net.run(1.0);
    }
    assert!(sent(&net, "ATR-RERR").contains(&(G, E)));
}

#[test]
fn a_relay_without_a_route_tells_its_neighbours_of_a_foreign_sources_packet_only() {
    let mut net = with_route("true");
    let packet = net.hand_unrouted(S, P, D);
    assert_eq!(said(&mut net, P), [(None, Heard::Error(vec![address(D)]))]);
    assert_eq!(net.journey(packet).fate, Some(Fate::Dropped(DropReason::NoRoute)));

    let packet = net.hand_unrouted(G, P, D);
    assert_eq!((said(&mut net, P), net.journey(packet).fate), (vec![], Some(Fate::Local)));
}

#[test]
fn with_rescue_a_packet_that_a_relay_cannot_route_arrives_in_either_network() {
    for (rescue, ends) in [("true", [D, D]), ("false", [S, P])] {
        let links = walk(&[S, E, G, P, D]);
        let mut net = networks(&["aodv", "aodv"], &links, &[("rescue", rescue)], 1);
        let packets = [net.hand_unrouted(E, S, D), net.hand_unrouted(G, P, D)];
        net.run(1.0);
        assert_eq!(packets.map(|packet| *reached(&net, packet).last().unwrap()), ends);
        assert!(net.local_frames.iter().all(|frame| frame.kind != "RREQ"));
    }
}

#[test]
fn without_repair_a_broken_bridge_is_reported_before_the_next_packet_comes() {
    for (repair, errors) in
        [("false", vec![(None, Heard::Error(vec![address(D)]))]), ("true", vec![])]
    {
        let mut net = with_route(repair);
        net.input(E, Input::LinkFailure(address(G)));
        assert_eq!(said(&mut net, E), errors);
    }
}

#[test]
fn a_request_is_not_answered_from_a_crossing_whose_route_behind_has_expired() {
    let mut net = with_route("false");
    net.run(3.5);
    net.overhear(E, S, &rreq(8, D));
    assert_eq!((said(&mut net, E), sent(&net, "ATR-RREQ")), (vec![], vec![(E, G)]));
}

#[test]
fn a_crossing_that_only_data_has_shown_does_not_claim_to_be_short() {
    let mut net = row(["aodv", "aodv"], "true");
    send(&mut net);
    net.overhear(E, S, &rreq(7, D));
    assert!(matches!(said(&mut net, E)[..], [(_, Heard::Reply(reply))] if reply.hops > 3));
}

#[test]
fn the_reply_to_a_repair_stays_at_the_gateway_and_one_for_another_gateway_serves_it_too() {
    for another_floods in [false, true] {
        let mut net = with_route("true");
        net.hand(S, E, D, &[]);
        net.run(0.01);
        net.overhear(G, P, &rerr());
        let packet = net.hand(S, E, D, &[]);
        net.run(0.05);
        if another_floods {
            net.overhear(G, P, &rreq(9, D));
        }
        assert_eq!(net.overhear(G, P, &rrep(S)), another_floods);
        net.run(0.0015);
        assert_eq!((reached(&net, packet), sent(&net, "ATR-RREP")), (&[S, E, G, P][..], vec![]));
    }
}

#[test]
fn a_rescue_that_has_backed_off_searches_again_when_a_bridge_returns() {
    let mut net = networks(&["aodv", "aodv"], &walk(&[S, E, G, P, D]), &[("rescue", "true")], 1);
    net.set_link(E, G, false);
    let step = |net: &mut Net| {
        let packet = net.hand_unrouted(E, S, D);
        net.run(0.25);
        (reached(net, packet).last() == Some(&D), net.describe(S).contains("Exit to"))
    };
    (0..120).for_each(|_| _ = step(&mut net));
    net.set_link(E, G, true);
    assert!((0..60).any(|_| step(&mut net).1));
    assert!((0..8).any(|_| step(&mut net).0));
}

#[test]
fn beside_a_simulators_protocol_only_the_queue_counts_as_load() {
    for (local, load) in [("aodv", "Load: 0.00"), ("chra", "Load: 1.00")] {
        let params = [("link_quality", "true"), ("back_off", "true")];
        let mut net = networks(&[local; 2], &walk(&[S, E, G, P, D]), &params, 1);
        let collided = Observation::Unicast { to: address(A + 9), acked: true, retries: 6 };
        (0..20).for_each(|_| net.observe(S, collided));
        assert!(net.describe(S).contains(load), "{}", net.describe(S));
    }
}
