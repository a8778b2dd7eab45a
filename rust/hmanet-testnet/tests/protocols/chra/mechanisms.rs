//! What the paper says outside its figures, and the gaps that hmanet fills.

use hmanet::chra::wire::{Message, RouteError};
use hmanet::parts::flood::Reach;
use hmanet::wire::Wire;
use hmanet::{Flow, Timestamp};
use hmanet_testnet::address;

use crate::sketch::{Sketch, node};

const ROW: &str = "agphqirjsktlumf";
const ROW_HEADS: &str = "ghijklm";

fn sees(net: &Sketch, head: char) -> String {
    let tables = net.describe(node(head));
    tables.lines().find(|line| line.starts_with("Sight area")).unwrap().into()
}

#[test]
fn sams_follow_the_fish_eye_schedule() {
    let mut net = Sketch::new("chra", ROW, ROW_HEADS, &[("sight_radius", "3")]);
    net.run(36.0);
    let repeated_by = |gateway| {
        let from_g = |m: &Message| matches!(m, Message::Sam(sam) if sam.envelope.origin == address(node('g')));
        net.messages(gateway).into_iter().filter(from_g).count()
    };
    // Of twelve rounds, every second goes two steps and every third three, passing the second.
    assert_eq!(['p', 'q', 'r', 's'].map(repeated_by), [12, 8, 4, 0]);
}

#[test]
fn a_head_sees_the_clusters_within_its_radius() {
    for (radius, last_head, last_gateway, nodes) in [("1", 'h', 'q', 5), ("2", 'i', 'r', 7)] {
        let net = Sketch::new("chra", ROW, ROW_HEADS, &[("sight_radius", radius)]);
        // If the last gateway is in the last cluster, its link to the next head is seen too.
        let nodes = nodes + usize::from(net.head(node(last_gateway)) == Some(node(last_head)));
        assert_eq!(sees(&net, 'g'), format!("Sight area: {nodes} nodes, {} links", nodes - 1));
    }
}

#[test]
fn a_banned_node_stays_out_of_sight_whatever_sams_say() {
    let mut net = Sketch::new("chra", ROW, ROW_HEADS, &[]);
    let before = sees(&net, 'g');
    let [a, f, h, q] = ['a', 'f', 'h', 'q'].map(|letter| address(node(letter)));
    let error = RouteError {
        flow: Flow { source: a, destination: f },
        reporter: h,
        lost: q,
        at: Timestamp(30_000),
        replacement: None,
        notify: vec![],
    };
    net.inject(node('g'), node('p'), &Message::ErrorNotice(error).to_bytes(address(node('p'))));
    for _ in 0..9 {
        net.run(1.0);
        assert_ne!(sees(&net, 'g'), before);
    }
    net.run(8.0);
    assert_eq!(sees(&net, 'g'), before);
}

#[test]
fn a_route_error_goes_no_farther_than_a_path_can_be_long() {
    let mut net = Sketch::new("chra", ROW, ROW_HEADS, &[("sight_radius", "1")]);
    assert_eq!(net.trace("ah"), "agph");
    net.stop(node('a'));
    assert_eq!(net.trace("ha"), "hpg lost");
    let is_error = |message| match message {
        Message::FloodedError(flooded) => Some(flooded.envelope.reach),
        _ => None,
    };
    assert_eq!(net.messages('g').into_iter().find_map(is_error), Some(Reach::Links(8)));
    assert_eq!(net.sent("RERR"), "g* p* h* q* i* r* j* s*");
}

#[test]
fn data_held_for_a_repair_that_cannot_be_made_is_dropped() {
    let mut net = Sketch::new("chra", "abcd ga gb hc", "dgh", &[]);
    assert_eq!(net.trace("ad"), "abcd");
    net.stop(node('d'));
    net.send("ad");
    net.run(0.0015);
    assert_eq!(net.trace("ad"), "abc route-broken");
    assert!(net.stages().contains("c repair failed"));
    assert_eq!(net.sent("RPREP"), "");
}

#[test]
fn a_repair_may_send_held_data_back_the_way_it_came() {
    let mut net = Sketch::new("chra", "abcde bklme ga gb hc hd ik il je jm", "ghij", &[]);
    assert_eq!(net.trace("ae"), "abcde");
    net.stop(node('d'));
    net.send("ae");
    net.run(0.0015);
    assert_eq!(net.trace("ae"), "abcbklme");
    assert_eq!(net.trace("ae"), "abklme");
}

#[test]
fn a_relay_that_missed_the_path_finds_its_own() {
    let mut net = Sketch::new("chra", "abcde ga gb hc hxg id ie iyh", "ghi", &[]);
    net.link_feedback = false;
    net.set_one_way(node('b'), node('c'), false);
    let first = net.send("ae");
    net.run(0.1);
    net.set_one_way(node('b'), node('c'), true);
    assert_eq!(net.trail(first), "ab lost");
    assert_eq!(net.trace("ae"), "abcde");
    assert!(net.stages().contains("c discovery found-path"));
}

#[test]
fn a_head_answers_from_its_distance_vectors() {
    let mut net = Sketch::new("chra", &format!("{ROW} bg"), ROW_HEADS, &[]);
    net.trace("af");
    net.forget();
    assert_eq!(net.trace("bf"), ROW.replace('a', "b"));
    assert_eq!((net.sent("RREQ"), net.sent("RREP")), ("bg".into(), "gb".into()));
}

#[test]
fn the_baseline_keeps_to_the_backbone_where_chra_leaves_it() {
    let walks = "abcd ga gb gxh hc hd";
    assert_eq!(Sketch::new("chra", walks, "gh", &[]).trace("ad"), "abcd");
    let mut baseline = Sketch::new("backbone", walks, "gh", &[]);
    assert_eq!(baseline.trace("ad"), "agxhd");
    baseline.run(10.0);
    assert_eq!(baseline.sent("SAM"), "");
}

#[test]
fn of_two_equal_paths_the_one_without_a_head_is_taken() {
    assert_eq!(Sketch::new("chra", "bac bdc ad", "a", &[]).trace("bc"), "bdc");
}

#[test]
fn a_vector_that_a_relay_holds_for_others_starts_no_flow_of_its_own() {
    let mut net = Sketch::new("chra", &format!("{ROW} tvf vl"), ROW_HEADS, &[]);
    assert!(net.trace("af").ends_with("mf"));
    assert_eq!(net.trace("tf"), "tvf");
}
