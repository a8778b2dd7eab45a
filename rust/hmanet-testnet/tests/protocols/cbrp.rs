//! CBRP. The letters are the ids, so the earliest letter around leads.

use hmanet::cbrp::wire::{Message, Way};
use hmanet::{Report, Role};
use hmanet_testnet::address;

use crate::sketch::{Sketch, node};

/// Three clusters in a row: a and b share the gateway e, and b and c are joined by f and g.
const ROW: &str = "daebfgch";

fn cbrp(walks: &str, heads: &str) -> Sketch {
    Sketch::new("cbrp", walks, heads, &[])
}

#[test]
fn the_lowest_id_leads_and_a_lower_newcomer_changes_nothing() {
    let mut net = cbrp("bcdb de az", "abe");
    net.stop(node('a'));
    net.set_links("az", false);
    net.set_links("ab ac", true);
    net.start(node('a'));
    net.run(20.0);
    assert_eq!(net.head(node('a')), Some(node('b')));
    assert!(
        !net.reports
            .iter()
            .any(|&(who, report)| who == node('b') && matches!(report, Report::Role { .. }))
    );
}

#[test]
fn heads_that_pass_by_stay_and_of_two_that_meet_the_lower_id_remains() {
    let mut net = Sketch::new("cbrp", "ac bd", "ab", &[("contention_period", "3")]);
    net.set_links("ab", true);
    net.run(5.5);
    net.set_links("ab", false);
    net.run(20.0);
    assert_eq!(net.heads(), "ab");
    net.set_links("ab", true);
    net.run(20.0);
    assert_eq!(net.heads(), "ad");
}

#[test]
fn hellos_carry_the_neighbour_and_adjacent_cluster_tables() {
    let mut net = cbrp(ROW, "abc");
    net.run(2.5);
    let Message::Hello(hello) = net.messages('f').remove(0) else { panic!("only hellos are sent") };
    assert_eq!(hello.two_way, ['b', 'g'].map(|letter| address(node(letter))));
    assert_eq!(hello.adjacent, [Way { head: address(node('c')), hops: 2 }]);
    assert_eq!(
        "defh".chars().map(|letter| net.role(node(letter))).collect::<Vec<_>>(),
        [Role::Member, Role::Gateway, Role::Gateway, Role::Member]
    );
}

#[test]
fn only_heads_flood_and_the_route_is_a_header_on_every_packet() {
    let mut net = cbrp(&format!("{ROW} ai bj ck kl"), "abcl");
    assert_eq!(net.trace("dh"), ROW);
    assert_eq!(net.sent("RREQ"), "da ae eb bf fg gc ch", "i, j and k stay silent, and c sees h");
    assert_eq!(net.sent("RREP"), "hc cg gf fb be ea ad");
    let second = net.send("dh");
    net.run(0.5);
    assert_eq!(net.journey(second).header_lengths, [10, 10, 10, 10, 10, 10, 0]);
}

#[test]
fn a_head_with_several_gateways_broadcasts_once() {
    let mut net = cbrp(&format!("{ROW} bj"), "abc");
    net.trace("jh");
    assert_eq!(net.sent("RREQ").matches("b*").count(), 1);
}

#[test]
fn the_reply_leaves_the_heads_out_where_it_can() {
    let mut net = cbrp(&format!("{ROW} ef gh"), "abc");
    assert_eq!(net.trace("dh"), "daefgh");
    assert!(net.sent("RREP").contains("fb be"));
}

#[test]
fn a_destination_two_hops_away_needs_no_discovery() {
    let mut net = cbrp(ROW, "abc");
    assert_eq!((net.trace("de"), net.sent("RREQ")), ("dae".into(), "".into()));
}

#[test]
fn a_relay_shortens_the_route_and_the_source_learns_it() {
    for (shortening, trail, header) in [("true", "daegch", 8), ("false", ROW, 10)] {
        let mut net = Sketch::new("cbrp", ROW, "abc", &[("route_shortening", shortening)]);
        net.trace("dh");
        net.set_links("eg", true);
        (0..12).for_each(|_| _ = net.trace("dh"));
        assert_eq!(net.trace("dh"), trail);
        assert_eq!(net.journeys().last().unwrap().header_lengths[0], header);
        assert_eq!(net.stages().matches("discovery started").count(), 1);
    }
}

/// A flow along the row, beside which `detour` then appears, and from which f vanishes unseen.
fn broken_row(detour: &str, repair: &str) -> Sketch {
    let params = [("local_repair", repair), ("route_lifetime", "60")];
    let mut net = Sketch::new("cbrp", &format!("{ROW} bi"), "abc", &params);
    assert_eq!(net.trace("dh"), ROW);
    net.set_links(detour, true);
    net.stop(node('f'));
    net.run(10.0);
    net.forget();
    net
}

#[test]
fn a_relay_repairs_locally_and_the_source_keeps_the_repaired_route() {
    let mut net = broken_row("ig", "true");
    assert_eq!(net.trace("dh"), "daebigch");
    assert_eq!(
        (net.sent("RERR"), net.sent("RREP")),
        ("be ea ad".into(), "cg gi ib be ea ad".into())
    );
    assert_eq!(net.trace("dh"), "daebigch");
    assert_eq!(net.stages(), "b repair started, b repair two-hop");
}

#[test]
fn without_a_repair_the_packet_is_dropped_and_the_source_asks_again() {
    let mut net = broken_row("ig", "false");
    assert_eq!(net.trace("dh"), "daeb route-broken");
    assert_eq!(net.trace("dh"), "daebigch");
    assert_eq!(net.stages(), "d discovery started, d discovery found-path");
}

#[test]
fn a_frame_that_the_mac_gives_up_on_brings_a_route_error_at_once() {
    let mut net = cbrp(ROW, "abc");
    net.trace("dh");
    net.stop(node('f'));
    assert_eq!(net.trace("dh"), "daeb lost");
    assert_eq!(net.sent("RERR"), "be ea ad");
    assert_eq!(net.trace("dh"), "d held");
}
