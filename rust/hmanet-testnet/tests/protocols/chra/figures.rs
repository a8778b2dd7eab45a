//! Figures 3 to 7 of the paper.

use hmanet::chra::wire::Message;
use hmanet_testnet::address;

use crate::sketch::{Sketch, node, spell};

/// The path a-b-c-d-e-f, with the backbone g-x-h-y-i-z-j beside it. The source's head g is three
/// steps from the destination's head j, and h is within two of both.
const FIGURE_3: &str = "abcdef gxhyizj ga gb hc id je jf";
const FIGURE_3_HEADS: &str = "ghij";

/// Sends a packet from a to f that finds a break, and another that arrives during the repair.
fn send_two(net: &mut Sketch) -> (usize, usize) {
    let first = net.send("af");
    net.run(0.0015);
    let second = net.send("af");
    net.run(0.5);
    (first, second)
}

#[test]
fn figure_3_a_head_that_sees_both_ends_gives_a_path_off_the_backbone() {
    let mut net = Sketch::new("chra", FIGURE_3, FIGURE_3_HEADS, &[]);
    let first = net.send("af");
    net.run(0.5);

    assert_eq!(net.sent("RREQ"), "ag g* x*", "g cannot answer, and h does not pass it on");
    assert_eq!(net.sent("RREP"), "hx xg ga");
    assert_eq!(net.trail(first), "abcdef");
    assert_eq!(net.stages(), "a discovery started, a discovery found-path");

    // The relays have cached the path, so it is left off.
    let second = net.send("af");
    net.run(0.5);
    assert_eq!(net.journey(first).header_lengths, [7, 7, 7, 7, 0]);
    assert_eq!(net.journey(second).header_lengths, [0; 5]);
}

#[test]
fn figure_3_a_cached_path_starts_no_flow_but_the_destination_keeps_the_way_back() {
    let mut net = Sketch::new("chra", FIGURE_3, FIGURE_3_HEADS, &[]);
    net.trace("af");
    net.forget();
    assert_eq!(net.trace("fa"), "fedcba");
    assert_eq!(net.stages(), "");
    assert_eq!(net.trace("cf"), "cdef");
    assert_eq!(net.stages(), "c discovery started, c discovery found-path");
}

#[test]
fn figure_4_a_route_error_reaches_every_head_and_the_sources() {
    // A second flow, from k, also leads through e.
    let mut net =
        Sketch::new("chra", &format!("{FIGURE_3} hkd"), FIGURE_3_HEADS, &[("repair", "false")]);
    assert_eq!(net.trace("af"), "abcdef");
    assert_eq!(net.trace("kf"), "kdef");
    net.run(3.0);
    assert_eq!(net.trace("af"), "abcdef");
    net.forget();
    net.stop(node('e'));
    assert_eq!(net.trace("af"), "abcd lost");

    let report = net.messages('d').into_iter().find_map(|message| match message {
        Message::ErrorReport(error) => Some(error),
        _ => None,
    });
    let report = report.expect("d tells its head");
    assert_eq!(spell(&[report.flow.source, report.lost]), "ae");

    let errors = net.sent("RERR");
    for notice in ["di", "ga", "jf", "hk"] {
        assert_eq!(errors.matches(notice).count(), 1, "{notice} in {errors}");
    }
    assert!(errors.matches("h*").count() == 1 && errors.matches("i*").count() == 1, "{errors}");
    let banned = format!("Banned: {}", address(node('e')));
    assert!("ghij".chars().all(|head| net.describe(node(head)).contains(&banned)));

    net.forget();
    for flow in ["af", "kf"] {
        let trail = net.trace(flow);
        assert!(trail.ends_with("jf") && !trail.contains('e'), "{trail}");
    }
    assert_eq!(net.stages().matches("discovery started").count(), 2);
}

/// The path a-b-c-e-f. The node d, which can stand in for e, comes once it is in use.
#[test]
fn figure_5_two_hop_repair_replaces_one_node_and_tells_nobody() {
    let mut net = Sketch::new("chra", "abcef ga gb hc hd hxg if ie", "ghi", &[]);
    assert_eq!(net.trace("af"), "abcef");
    net.set_links("cdf", true);
    (0..20).for_each(|_| assert_eq!(net.trace("af"), "abcef"));
    net.forget();

    net.set_links("ce ef", false);
    let (lost, held) = send_two(&mut net);

    assert_eq!(net.trail(lost), "abc lost");
    assert_eq!(net.trail(held), "abcdf");
    assert_eq!(net.stages(), "c repair started, c repair two-hop");
    assert_eq!((net.sent("RPREQ"), net.sent("RPREP")), ("ch".into(), "hc".into()));
    assert_eq!(net.sent("RERR"), "");
    assert_eq!(net.trace("af"), "abcdf");
}

/// No one node joins d to f, but k and l together do.
#[test]
fn figure_6_full_repair_draws_a_new_tail_and_announces_it() {
    let mut net = Sketch::new("chra", &format!("{FIGURE_3} dklf ik jl"), FIGURE_3_HEADS, &[]);
    assert_eq!(net.trace("af"), "abcdef");
    net.forget();

    net.stop(node('e'));
    let (lost, held) = send_two(&mut net);

    assert_eq!(net.trail(lost), "abcd lost");
    assert_eq!(net.trail(held), "abcdklf");
    assert_eq!((net.sent("RPREQ"), net.sent("RPREP")), ("di".into(), "id".into()));
    let announced = net.messages('i').into_iter().find_map(|message| match message {
        Message::FloodedError(flooded) => flooded.body.replacement,
        _ => None,
    });
    assert_eq!(spell(&announced.expect("i floods a route error")), "abcdklf");

    // Both ends have the new path without asking.
    assert_eq!(net.trace("af"), "abcdklf");
    assert_eq!(net.trace("fa"), "flkdcba");
    assert_eq!(net.stages(), "d repair started, d repair full");
}

/// Seven clusters in a row: no head sees both a and f.
const FIGURE_7: &str = "agphqirjsktlumf";
const FIGURE_7_HEADS: &str = "ghijklm";

#[test]
fn figure_7_far_nodes_are_reached_by_distance_vectors_on_the_backbone() {
    let mut net = Sketch::new("chra", FIGURE_7, FIGURE_7_HEADS, &[]);
    let packet = net.send("af");
    net.run(0.5);

    assert_eq!(net.sent("RREQ"), "ag g* p* h* q* i* r* j* s* k* t* l* u*");
    assert_eq!(net.sent("RREP"), "mu ul lt tk ks sj jr ri iq qh hp pg ga");
    assert_eq!(net.trail(packet), FIGURE_7);
    assert_eq!(net.journey(packet).header_lengths, [0; 14]);
    assert_eq!(net.stages(), "a discovery started, a discovery found-next-hop");
}

#[test]
fn figure_7_a_break_goes_back_to_the_source_which_asks_again() {
    let mut net = Sketch::new("chra", &format!("{FIGURE_7} jwk"), FIGURE_7_HEADS, &[]);
    assert_eq!(net.trace("af"), FIGURE_7);
    net.forget();

    net.stop(node('s'));
    assert_eq!(net.trace("af"), "agphqirj lost");
    assert_eq!(net.sent("RERR"), "j* r* i* q* h* p* g*");
    // The head k has no way to know yet that s is gone, but j's request names w.
    assert_eq!(net.trace("af"), FIGURE_7.replace('s', "w"));
    assert_eq!(net.stages(), "a discovery started, a discovery found-next-hop");
}
