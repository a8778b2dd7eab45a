//! Nodes whose paths are out of date must find that out.

use hmanet::chra::wire::{Message, RouteError};
use hmanet::parts::path::Path;
use hmanet::wire::Wire;
use hmanet::{Addr, Flow, Timestamp};
use hmanet_testnet::address;

use crate::sketch::{Sketch, node};

fn at(letter: char) -> Addr {
    address(node(letter))
}

/// Whether `holder` has a path for the flow between the two letters of `ends`.
fn has_path(net: &Sketch, holder: char, ends: &str) -> bool {
    let ends: Vec<String> = ends.chars().map(|letter| at(letter).to_string()).collect();
    let tables = net.describe(node(holder));
    tables.lines().any(|line| line.contains('>') && line.split_whitespace().take(2).eq(&ends))
}

fn tell(net: &mut Sketch, from: char, to: char, message: &Message) {
    net.inject(node(to), node(from), &message.to_bytes(at(from)));
}

#[test]
fn the_source_believes_an_error_about_a_stand_in_that_it_never_heard_of() {
    let mut net = Sketch::new("chra", "abcef ga gb hc hd hxg if ie", "ghi", &[]);
    net.trace("af");
    net.set_links("cdf", true);
    (0..20).for_each(|_| _ = net.trace("af"));
    net.set_links("ce ef", false);
    net.trace("af");
    assert_eq!(net.trace("af"), "abcdf");

    net.stop(node('d'));
    assert_eq!(net.trace("af"), "abc lost");
    assert!(!has_path(&net, 'a', "af"));
}

#[test]
fn a_relay_without_a_way_stops_the_source() {
    let mut net = Sketch::new("chra", "abcde ga gb hc hxg id ie iyh", "ghi", &[]);
    assert_eq!(net.trace("ae"), "abcde");
    tell(&mut net, 'd', 'c', &Message::Unreachable(vec![at('e')]));
    net.run(0.1);
    assert_eq!(net.sent("RERR"), "c* b*");
    assert!("abc".chars().all(|holder| !has_path(&net, holder, "ae")));
}

#[test]
fn a_source_takes_a_replacement_though_another_error_has_deleted_its_path() {
    let mut net = Sketch::new("chra", "abcde ga gb hc hxg id ie iyh", "ghi", &[]);
    let error = RouteError {
        flow: Flow { source: at('a'), destination: at('e') },
        reporter: at('c'),
        lost: at('z'),
        at: Timestamp(30_000),
        replacement: Path::new("abchyie".chars().map(at).collect()),
        notify: vec![],
    };
    tell(&mut net, 'g', 'a', &Message::ErrorNotice(error));
    assert_eq!(net.trace("ae"), "abchyie");
}

#[test]
fn the_destination_gives_up_its_way_back_when_the_last_link_breaks() {
    let mut net = Sketch::new("chra", "abcd ga gb gxh hc hd", "gh", &[("repair", "false")]);
    assert_eq!(net.trace("ad"), "abcd");
    assert!(has_path(&net, 'd', "da"));
    net.set_links("cd", false);
    assert_eq!(net.trace("ad"), "abc lost");
    assert!(!has_path(&net, 'd', "da"));
}

#[test]
fn heads_tell_the_source_when_a_replacement_breaks_under_another_flow() {
    let walks = "abcdef gxhyizj ga gb hc id je jf dklf ik jl";
    let mut net = Sketch::new("chra", walks, "ghij", &[]);
    net.trace("af");
    net.stop(node('e'));
    net.trace("af");
    assert_eq!(net.trace("af"), "abcdklf");
    // So long that k no longer counts the flow as active, and does not repair it too.
    net.run(2.5);
    assert_eq!(net.trace("kf"), "klf");
    assert!(has_path(&net, 'a', "af"));

    net.stop(node('l'));
    assert_eq!(net.trace("kf"), "k lost");
    assert!(!has_path(&net, 'a', "af"));
}
