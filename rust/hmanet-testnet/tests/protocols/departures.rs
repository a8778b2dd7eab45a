//! The switches of the optimisations that depart from the papers. Each case runs with one on, and then off.

use hmanet::chra::wire::{Message, RouteError};
use hmanet::params::Kind;
use hmanet::registry::PROTOCOLS;
use hmanet::wire::Wire;
use hmanet::{Flow, Role, Settings, Timestamp};
use hmanet_testnet::{Fate, Net, address, graphs};

use crate::sketch::{Sketch, node};

/// What `case` gives on the network of `protocol`, with `switch` on and with it off.
fn on_and_off<T>(
    [protocol, walks, heads]: [&str; 3],
    switch: &str,
    case: impl Fn(&mut Sketch) -> T,
) -> [T; 2] {
    ["true", "false"]
        .map(|value| case(&mut Sketch::new(protocol, walks, heads, &[(switch, value)])))
}

#[test]
fn direct_delivery_spares_the_request_for_a_neighbour() {
    let case = |net: &mut Sketch| format!("{} {}", net.trace("ab"), net.sent("RREQ"));
    assert_eq!(on_and_off(["chra", "abga", "g"], "direct_delivery", case), ["ab ", "ab ag"]);
    assert_eq!(on_and_off(["backbone", "abga", "g"], "direct_delivery", case), ["ab ", "agb ag"]);
    assert_eq!(
        on_and_off(["backbone", "abga", "g"], "direct_delivery", |net| net.trace("ga")),
        ["ga"; 2]
    );
}

#[test]
fn relay_discovery_saves_a_packet_that_comes_without_a_path() {
    let trails = on_and_off(["chra", "dabc ga gb gc gd", "g"], "relay_discovery", |net| {
        let packet = net.hand(node('d'), node('a'), node('c'), &[]);
        net.run(0.5);
        net.trail(packet)
    });
    assert_eq!(trails, ["dabc", "da no-route"]);
}

#[test]
fn early_retries_end_the_wait_when_a_link_appears() {
    for protocol in ["chra", "backbone", "cbrp"] {
        for (early, asks_again) in [("true", true), ("false", false)] {
            let params = [("early_retries", early), ("discovery_timeout", "60")];
            let mut net = Sketch::new(protocol, "ac bd ef", "abe", &params);
            net.send("cf");
            net.run(1.0);
            assert!(net.sent("RREQ").contains('c'), "{protocol}");
            net.forget();
            net.set_links("cb", true);
            net.run(8.5);
            assert_eq!(net.sent("RREQ").contains('c'), asks_again, "{protocol}");
        }
    }
}

#[test]
fn early_repair_does_not_wait_for_the_next_packet() {
    let repairs =
        on_and_off(["chra", "abcef ga gb hc hxg if ie hyi", "ghi"], "early_repair", |net| {
            assert_eq!(net.trace("af"), "abcef");
            net.stop(node('e'));
            net.trace("af");
            net.sent("RPREQ")
        });
    assert_eq!(repairs, ["ch", ""]);
}

#[test]
fn flexible_repair_puts_a_node_before_a_destination_that_has_moved() {
    let stages = on_and_off(["chra", "abc ga gb gd dc bd", "cg"], "flexible_repair", |net| {
        assert_eq!(net.trace("ac"), "abc");
        net.forget();
        net.set_links("bc", false);
        net.trace("ac");
        net.stages()
    });
    assert_eq!(stages, ["b repair started, b repair two-hop", "b repair started, b repair full"]);
}

#[test]
fn hello_lifts_ban_lets_a_live_node_back_into_paths() {
    let trails = on_and_off(["chra", "abc ga gb gc", "g"], "hello_lifts_ban", |net| {
        let [a, b, c] = ['a', 'b', 'c'].map(|letter| address(node(letter)));
        let flow = Flow { source: a, destination: c };
        let error = RouteError {
            flow,
            reporter: a,
            lost: b,
            at: Timestamp(30_000),
            replacement: None,
            notify: vec![],
        };
        net.inject(node('g'), node('a'), &Message::ErrorNotice(error).to_bytes(a));
        net.run(3.0);
        net.trace("ac")
    });
    assert_eq!(trails, ["abc", "agc"]);
}

#[test]
fn gateways_read_errors_on_their_way_between_heads() {
    let bans = on_and_off(["chra", "agphb", "gh"], "gateways_read_errors", |net| {
        net.trace("ab");
        net.stop(node('b'));
        net.trace("ab");
        ['g', 'p'].map(|it| net.describe(node(it)).contains("Banned"))
    });
    assert_eq!(bans, [[true, true], [true, false]]);
}

#[test]
fn reply_shortening_takes_a_route_off_the_backbone() {
    let headers = on_and_off(["cbrp", "daebfgch ef gh", "abc"], "reply_shortening", |net| {
        let packet = net.send("dh");
        net.run(0.5);
        net.journey(packet).header_lengths[0]
    });
    assert!(headers[0] < headers[1], "{headers:?}");
}

#[test]
fn fresh_links_keep_a_route_off_a_link_whose_hello_is_overdue() {
    let trails = on_and_off(["cbrp", "daebfgch ef", "abc"], "fresh_links", |net| {
        net.set_links("ef", false);
        net.run(3.5);
        net.trace("dh")
    });
    assert_eq!(trails, ["daebfgch", "dae lost"]);
}

/// The head a, its backup b, and the member c.
fn with_backup(param: (&str, &str)) -> Sketch {
    let mut net = Sketch::new("bchp", "abca", "a", &[("position_weight", "0"), param]);
    net.set_energy(node('b'), 0.8);
    net.run(10.0);
    assert_eq!(net.role(node('b')), Role::Backup);
    net.forget();
    net
}

#[test]
fn backup_margin_keeps_the_backup_against_a_slightly_better_member() {
    for (margin, backup) in [("12", 'b'), ("0", 'c')] {
        let mut net = with_backup(("backup_margin", margin));
        net.set_energy(node('c'), 0.85);
        net.run(10.0);
        assert_eq!(net.role(node(backup)), Role::Backup);
    }
}

#[test]
fn probe_head_keeps_a_head_that_only_a_member_has_lost() {
    for (probes, takes_over) in [("true", false), ("false", true)] {
        let mut net = with_backup(("probe_head", probes));
        net.set_links("ac", false);
        net.trace("ca");
        assert_eq!(net.sent("TAKEOVER").starts_with("b*"), takes_over);
        assert_eq!(net.sent("PROBE").is_empty(), takes_over);
    }
}

#[test]
fn early_updates_ask_more_often_while_a_route_heals() {
    let asks = on_and_off(["htvr", "dapbe aqcrfsb", "abcf"], "early_updates", |net| {
        net.stop(node('p'));
        net.send("de");
        net.run(0.1);
        let packet = net.send("de");
        net.run(9.0);
        assert_eq!(net.trail(packet), "daqcrfsbe");
        net.sent("UPDATE-REQUEST").matches("aq").count()
    });
    assert!(asks[0] > asks[1] && asks[1] <= 10, "{asks:?}");
}

#[test]
fn step_down_leaves_one_root_where_two_partitions_meet() {
    for (steps_down, roots) in [("true", 1), ("false", 2)] {
        let mut settings = Settings::new("str").unwrap();
        settings.set_text("step_down", steps_down).unwrap();
        let mut net = Net::new(&settings, 2, &[], 1);
        net.run(20.0);
        net.set_link(0, 1, true);
        net.run(60.0);
        assert_eq!((0..2).filter(|&node| net.role(node) == Role::Head).count(), roots);
    }
}

#[test]
fn with_every_switch_off_a_still_network_delivers_all() {
    for entry in PROTOCOLS.iter().filter(|entry| !entry.joins_networks()) {
        let mut settings = Settings::new(entry.name).unwrap();
        for switch in entry.params().filter(|param| param.kind == Kind::Flag) {
            settings.set(switch.name, 0.0).unwrap();
        }
        for seed in 0..5 {
            let mut net = Net::new(&settings, 30, &graphs::random_connected(30, 0.5, seed), seed);
            net.run(60.0);
            for from in 0..30 {
                let packet = net.send(from, (from * 7 + 5) % 30);
                net.run(1.0);
                let journey = net.journey(packet);
                assert_eq!(journey.fate, Some(Fate::Delivered), "{}: {journey:?}", entry.name);
            }
        }
    }
}
