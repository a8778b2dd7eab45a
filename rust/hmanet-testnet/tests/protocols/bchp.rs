//! BCHP: its election, its backup, and its roles.

use hmanet::{Role, Settings};
use hmanet_testnet::{Fate, Net, address, graphs};

use crate::sketch::{Sketch, node};

/// The head a has the members b, c and d, which all hear each other, and e beyond d.
/// The row e-f-g-h-i leads on to the cluster of g.
const CLUSTERS: &str = "abcdac bd defghi";

/// The head a has the fullest battery, and b the second.
fn bchp(walks: &str, heads: &str) -> Sketch {
    let mut net =
        Sketch::new("bchp", walks, heads, &[("position_weight", "0"), ("route_lifetime", "30")]);
    net.set_energy(node('b'), 0.9);
    net.run(6.0);
    assert_eq!(net.role(node('b')), Role::Backup);
    net.forget();
    net
}

fn heads_of(net: &Sketch, members: &str) -> String {
    members
        .chars()
        .map(|member| net.head(node(member)).map_or('-', crate::sketch::letter))
        .collect()
}

/// Lets time pass until a has just sent a SYNC, and then forgets what was sent.
fn just_after_a_sync(net: &mut Sketch) {
    while !net.sent("SYNC").contains("ab") {
        net.run(0.01);
    }
    net.run(0.01);
    net.forget();
}

fn make_selfish(net: &mut Net, node: usize, selfish: bool, params: &[(&str, &str)]) {
    let mut settings = Settings::new("bchp").unwrap();
    params.iter().for_each(|(name, value)| settings.set_text(name, value).unwrap());
    settings.set("selfish", f64::from(selfish)).unwrap();
    net.configure(node, &settings);
}

#[test]
fn speed_battery_and_position_each_decide_the_election() {
    let triangle = [(0, 1), (0, 2), (1, 2)];
    let elected = |links: &[(usize, usize)], prepare: fn(&mut Net)| {
        let mut net = Net::new(&Settings::new("bchp").unwrap(), 3, links, 1);
        prepare(&mut net);
        net.run(30.0);
        [Role::Head, Role::Backup].map(|role| (0..3).find(|&node| net.role(node) == role))
    };
    assert_eq!(
        elected(&triangle, |net| (0..3).for_each(|n| net.set_speed(n, 2.0 - n as f64))),
        [Some(2), Some(1)]
    );
    assert_eq!(
        elected(&triangle, |net| (0..3).for_each(|n| net.set_energy(n, [0.7, 0.9, 0.8][n]))),
        [Some(1), Some(2)]
    );
    assert_eq!(elected(&[(0, 2), (1, 2)], |_| {})[0], Some(2));
}

#[test]
fn members_two_hops_away_know_the_head_and_the_backup() {
    let net = bchp(CLUSTERS, "ag");
    let both = format!("head: {}, backup: {}", address(node('a')), address(node('b')));
    assert!("abcd".chars().all(|member| net.describe(node(member)).contains(&both)));
    assert!(bchp("abcdac de", "a").describe(node('e')).contains(&both));
    Sketch::new("bchp", "abcdac de", "ae", &[("cluster_radius", "1"), ("position_weight", "0")]);
}

#[test]
fn heads_that_meet_contend_and_elect_a_backup_again() {
    let mut net = bchp("ab cd", "ac");
    net.set_energy(node('c'), 0.92);
    net.set_links("ac", true);
    net.run(15.0);
    assert_eq!((net.heads(), net.role(node('c'))), ("a".into(), Role::Backup));
}

#[test]
fn the_three_levels_of_routing() {
    let mut net = bchp(CLUSTERS, "ag");
    assert_eq!((net.trace("bc"), net.trace("be")), ("bc".into(), "bde".into()));
    assert_eq!(net.sent("RREQ"), "");
    assert_eq!(net.trace("bi"), "badefghi");
    net.forget();
    assert_eq!(net.trace("ci"), "cadefghi");
    assert_eq!(net.sent("RREQ"), "", "the head has the entry");
}

#[test]
fn a_backup_that_hears_no_update_takes_over_with_the_heads_routes() {
    for link_feedback in [true, false] {
        let mut net = bchp(CLUSTERS, "ag");
        net.link_feedback = link_feedback;
        net.trace("ci");
        net.forget();
        just_after_a_sync(&mut net);
        net.stop(node('a'));
        net.run(2.2);
        assert_eq!(net.sent("TAKEOVER"), "");
        net.run(1.3);

        assert!(net.sent("TAKEOVER").starts_with("b*"));
        assert_eq!(heads_of(&net, "bcd"), "bbb");
        assert_eq!(net.trace("ci"), "cbdefghi");
        assert_eq!(net.sent("RREQ"), "");
        net.run(3.0);
        assert_eq!(net.role(node('c')), Role::Backup);
    }
}

#[test]
fn a_head_that_gets_no_acknowledgement_names_another_backup() {
    let mut net = bchp(CLUSTERS, "ag");
    net.link_feedback = false;
    just_after_a_sync(&mut net);
    net.stop(node('b'));
    net.run(2.4);
    assert!(
        net.sent("SYNC").replace("gf", "").replace("gh", "").split_whitespace().eq(["ab", "ac"])
    );
    net.run(1.0);
    assert_eq!(net.role(node('c')), Role::Backup);
}

#[test]
fn a_member_that_finds_the_head_gone_turns_to_the_backup() {
    let mut net = bchp(CLUSTERS, "ag");
    just_after_a_sync(&mut net);
    net.stop(node('a'));
    assert_eq!(net.trace("ci"), "c lost");
    assert_eq!(net.sent("TURN"), "cb");
    assert_eq!(heads_of(&net, "bcd"), "bbb", "long before the next update is due");
}

#[test]
fn a_member_or_a_backup_that_only_loses_its_link_deposes_nobody() {
    let mut net = bchp(CLUSTERS, "ag");
    net.set_links("ac", false);
    net.trace("ci");
    assert_eq!((net.sent("TURN"), net.sent("TAKEOVER")), ("cb".into(), "".into()));

    net.set_links("ab", false);
    net.run(10.0);
    assert_eq!((net.sent("OBJECTION"), heads_of(&net, "abcd")), ("db".into(), "aaaa".into()));
}

#[test]
fn a_claim_that_the_head_has_disproved_is_not_repeated_again() {
    let members = "bcdefghijk";
    let links = members.chars().flat_map(|x| members.chars().map(move |y| (x, y)));
    let mut walks: Vec<_> = links.filter(|(x, y)| x < y).map(|(x, y)| format!("{x}{y}")).collect();
    walks.extend(members.chars().map(|member| format!("a{member}")));
    let mut net = bchp(&walks.join(" "), "a");
    net.set_links("ab", false);
    net.run(10.0);
    let claims = net.sent("TAKEOVER");
    let mut senders: Vec<_> = claims.split(' ').collect();
    senders.sort();
    assert_eq!(senders.concat().replace('*', ""), members, "{claims}");
}

#[test]
fn one_lost_frame_does_not_make_the_backup_take_over() {
    let mut net = bchp(CLUSTERS, "ag");
    just_after_a_sync(&mut net);
    net.set_links("ab", false);
    net.send("ba");
    net.set_links("ab", true);
    net.run(5.0);
    assert_eq!((net.sent("PROBE"), net.sent("TAKEOVER")), ("ba".into(), "".into()));
}

#[test]
fn when_head_and_backup_die_together_the_members_elect_anew() {
    let mut net = bchp(CLUSTERS, "ag");
    net.stop(node('a'));
    net.stop(node('b'));
    net.run(16.0);
    assert!(!heads_of(&net, "cde").contains(['a', 'b', '-']));
    assert_eq!(net.trace("ci"), "cdefghi");
}

#[test]
fn a_head_that_returns_causes_no_lasting_split() {
    for restarts in [true, false] {
        let mut net = bchp("abcdac bd", "a");
        net.set_links("ab ac ad", false);
        net.run(15.0);
        assert_eq!(net.heads(), "ab");
        net.set_links("ab ac ad", true);
        if restarts {
            net.start(node('a'));
        }
        net.run(15.0);
        assert_eq!(heads_of(&net, "abcd"), if restarts { "bbbb" } else { "aaaa" });
    }
}

#[test]
fn a_selfish_node_changes_its_mind_without_a_restart() {
    let params = [("position_weight", "0"), ("route_lifetime", "30")];
    let mut net = bchp("abc bd", "a");
    assert_eq!(net.trace("ac"), "abc");
    make_selfish(&mut net, node('b'), true, &params);
    assert_eq!(net.trace("ba"), "ba", "it still knows its neighbours");
    assert_eq!(net.trace("ac"), "a held");
    make_selfish(&mut net, node('b'), false, &params);
    net.run(3.0);
    assert_eq!(net.trail(2), "abc");
}

#[test]
fn selfish_nodes_send_and_receive_but_never_relay_or_lead() {
    for seed in 0..20 {
        let links = graphs::random_connected(30, 0.5, seed);
        let mut net = Net::new(&Settings::new("bchp").unwrap(), 30, &links, seed);
        let selfish = |node: usize| node % 4 == 1;
        let send_all = |net: &mut Net| {
            (0..30).map(|from| net.send(from, (from * 7 + 5) % 30)).collect::<Vec<_>>()
        };
        // They turn selfish in the middle of everything, heads and relays among them.
        net.run(20.0);
        send_all(&mut net);
        net.run(3.0);
        (0..30)
            .filter(|&node| selfish(node))
            .for_each(|node| make_selfish(&mut net, node, true, &[]));
        let mut packets = send_all(&mut net);
        net.run(40.0);
        let settled = send_all(&mut net);
        net.run(9.0);

        packets.extend(&settled);
        for journey in packets.iter().map(|&packet| net.journey(packet)) {
            let mut relays = journey.nodes.iter().take(journey.header_lengths.len()).skip(1);
            assert!(relays.all(|&node| !selfish(node)), "{journey:?}");
        }
        let open: Vec<_> =
            links.iter().copied().filter(|&(a, b)| !selfish(a) && !selfish(b)).collect();
        for journey in settled.iter().map(|&packet| net.journey(packet)) {
            let heads = [journey.nodes[0], journey.destination].map(|end| net.head(end));
            if let [Some(near), Some(far)] = heads {
                let reachable = graphs::component(&open, near).contains(&far);
                assert!(!reachable || journey.fate == Some(Fate::Delivered), "{seed}: {journey:?}");
            }
        }
        assert!((0..30).all(|node| !selfish(node)
            || !matches!(net.role(node), Role::Head | Role::Backup | Role::Gateway)));
    }
}

#[test]
fn a_selfish_node_too_far_from_any_head_still_sends_and_receives() {
    let mut net = bchp("abcdac de", "a");
    make_selfish(&mut net, node('e'), true, &[("cluster_radius", "1")]);
    net.run(15.0);
    assert_eq!(net.role(node('e')), Role::Undecided);
    net.set_links("ad", false);
    net.run(15.0);
    assert_eq!((net.trace("ea"), net.trace("ae")), ("edca".into(), "acde".into()));
}
