//! Each improvement of the `tuned` profile, beside what happens without it.

use hmanet::chra::wire::{Message, PathReply, RequestId, Search};
use hmanet::parts::path::Path;
use hmanet::wire::Wire;
use hmanet::{Profile, Settings};
use hmanet_testnet::{Fate, Net, address, graphs};

use crate::sketch::{Sketch, node};

fn tuned(walks: &str, heads: &str, off: &[(&str, &str)]) -> Sketch {
    Sketch::new("chra", walks, heads, &[&[("profile", "tuned")], off].concat())
}

fn hellos_in_a_minute(net: &mut Sketch) -> usize {
    net.forget();
    net.run(60.0);
    net.frames.iter().filter(|frame| frame.kind == "HELLO" && frame.from == node('a')).count()
}

/// A flow from a to e over c, whose link from b then breaks. f could stand in for c.
fn with_a_break(off: &[(&str, &str)]) -> Sketch {
    let mut net = tuned("abcde fg", "bdf", off);
    assert_eq!(net.trace("ae"), "abcde");
    net.set_links("bgd", true);
    for _ in 0..24 {
        assert_eq!(net.trace("ae"), "abcde");
    }
    net.set_links("bc", false);
    net.forget();
    net
}

#[test]
fn a_packet_that_the_mac_gave_up_on_goes_another_way() {
    assert_eq!(with_a_break(&[]).trace("ae"), "abgde");
    assert_eq!(with_a_break(&[("max_resends", "0")]).trace("ae"), "ab lost");
}

#[test]
fn a_node_mends_a_path_without_its_head() {
    for (local_repair, requests) in [("true", ""), ("false", "ba")] {
        let mut net = tuned("abcde bfd af", "ad", &[("local_repair", local_repair)]);
        net.set_links("af", false);
        net.run(40.0);
        let relay = net.trace("ae").chars().nth(2).unwrap();
        net.set_links(&format!("b{relay}"), false);
        net.forget();
        assert_eq!(net.trace("ae").len(), 5);
        assert_eq!(net.sent("RPREQ"), requests);
    }
}

#[test]
fn a_repair_floods_no_route_error() {
    for (quiet_repair, floods) in [("true", false), ("false", true)] {
        let mut net = tuned("fbcd ba ae", "bde", &[("quiet_repair", quiet_repair)]);
        assert_eq!(net.trace("fd"), "fbcd");
        net.set_links("bc", false);
        net.forget();
        let trail = net.trace("fd");
        let is_flood = |message: &Message| matches!(message, Message::FloodedError(_));
        assert_eq!(net.messages('b').iter().any(is_flood), floods);
        assert_eq!(trail, "fb held");
    }
}

#[test]
fn a_flow_takes_a_new_link_that_saves_a_hop() {
    for (shortcuts, trail) in [("true", "abde"), ("false", "abcde")] {
        let mut net = tuned("abcde", "ace", &[("shortcuts", shortcuts)]);
        assert_eq!(net.trace("ae"), "abcde");
        net.set_links("bd", true);
        let last = (0..24).map(|_| net.trace("ae")).last();
        assert_eq!(last.unwrap(), trail);
    }
}

#[test]
fn a_reply_from_afar_gathers_a_path() {
    let line = "abcdefghijklmno";
    for (long_paths, found) in [("true", "found-path"), ("false", "found-next-hop")] {
        let mut net = tuned(line, "behkn", &[("long_paths", long_paths), ("sight_radius", "1")]);
        assert_eq!(net.trace("ao"), line);
        assert_eq!(net.stages(), format!("a discovery started, a discovery {found}"));
    }
}

/// The requests that the fourth of 60 nodes in a row makes for ten packets to the last, after it has
/// heard one from there.
fn requests_along_a_line(changes: &[(&str, &str)]) -> usize {
    let mut settings = Settings::new("chra").unwrap();
    settings.profile = Profile::Tuned;
    changes.iter().for_each(|(name, value)| settings.set_text(name, value).unwrap());
    let mut net = Net::new(&settings, 60, &graphs::line(60), 1);
    net.run(60.0);
    net.send(59, 60);
    net.run(5.0);
    net.frames.clear();
    for _ in 0..10 {
        let packet = net.send(3, 59);
        net.run(1.0);
        assert_eq!(net.journey(packet).fate, Some(Fate::Delivered));
    }
    net.frames.iter().filter(|frame| frame.from == 3 && frame.kind == "RREQ").count()
}

#[test]
fn a_way_too_long_for_a_header_is_asked_for_once() {
    assert_eq!(requests_along_a_line(&[]), 1);
}

#[test]
fn a_node_that_has_heard_far_requests_waits_longer_for_its_reply() {
    assert!(requests_along_a_line(&[("patience", "false")]) > 1);
}

#[test]
fn a_search_finds_a_node_whose_head_has_died_unnoticed() {
    for (wide_search, trail) in [("true", "abcdefghij"), ("false", "a held")] {
        let off = [("wide_search", wide_search), ("sight_radius", "1")];
        let mut net = tuned("abcdefghijk", "behk", &off);
        net.stop(node('k'));
        let packet = net.send("aj");
        net.run(1.5);
        assert_eq!(net.trail(packet), trail);
    }
}

#[test]
fn a_search_that_stands_is_answered_when_the_partition_ends() {
    let wait = |standing_search| {
        let mut net = tuned(
            "abc def",
            "be",
            &[("standing_search", standing_search), ("queue_timeout", "30")],
        );
        net.set_speed(node('d'), 1.0);
        let packet = net.send("af");
        net.run(12.0);
        net.set_links("cd", true);
        (1..300).find(|_| {
            net.run(0.1);
            net.trail(packet) == "abcdef"
        })
    };
    let tenths = wait("true").unwrap();
    assert!(tenths <= 10 && wait("false").unwrap() > tenths);
}

#[test]
fn a_search_whose_way_back_is_gone_is_recalled() {
    let mut net = tuned("abc gc def", "beg", &[("queue_timeout", "30")]);
    "cd".chars().for_each(|name| net.set_speed(node(name), 1.0));
    net.run(10.0);
    let packet = net.send("af");
    net.run(7.0);
    net.set_links("ag", true);
    net.run(10.0);
    net.set_links("ab", false);
    net.set_links("cd", true);
    net.run(1.5);
    assert_eq!(net.trail(packet), "agcdef");
}

#[test]
fn a_search_is_not_repeated_for_those_that_have_heard_it() {
    let mut net = tuned("abcd ac ad bd ef", "ae", &[]);
    net.send("af");
    net.run(2.0);
    let searches = |name| net.messages(name).iter().any(|it| matches!(it, Message::Search(_)));
    assert_eq!("abcd".chars().filter(|&name| searches(name)).collect::<String>(), "a");
}

#[test]
fn a_search_needs_no_hello() {
    let mut net = tuned("abc", "b", &[]);
    "abc".chars().for_each(|name| net.start(node(name)));
    let packet = net.send("ac");
    net.run(0.05);
    assert_eq!(net.trail(packet), "abc");
}

#[test]
fn hellos_slow_down_until_a_node_in_range_moves() {
    let mut net = tuned("abc", "b", &[]);
    assert!((6..=8).contains(&hellos_in_a_minute(&mut net)));
    net.set_speed(node('b'), 1.0);
    assert!(hellos_in_a_minute(&mut net) > 30);
    assert_eq!(net.heads(), "b");
    assert!(hellos_in_a_minute(&mut tuned("abc", "b", &[("max_hello_pace", "1")])) > 70);
}

#[test]
fn a_reply_whose_way_back_is_a_circle_ends() {
    let mut net = tuned("abcd", "bd", &[]);
    net.run(10.0);
    let [b, c, far, farther] = [node('b'), node('c'), 50, 51];
    let id = RequestId { requester: address(far), number: 1 };
    // Each believes that it had the search from the other.
    let search = Search {
        id,
        destination: address(farther),
        issued: net.frames.last().unwrap().at.timestamp(),
    };
    for (to, from) in [(b, c), (c, b)] {
        net.inject(to, from, &Message::Search(vec![search]).to_bytes(address(from)));
    }
    let path = Path::new(vec![address(far), address(farther)]).unwrap();
    net.inject(b, c, &Message::PathReply(PathReply { id, path }).to_bytes(address(c)));
    net.run(0.5);
    assert!((3..200).contains(&net.frames.iter().filter(|frame| frame.kind == "RREP").count()));
}
