//! HTVR on a network. Table 1 and the update criteria are tested beside the table itself.

use std::collections::{BTreeMap, BTreeSet};

use hmanet::{Input, Settings};
use hmanet_testnet::{Faults, Net, Node, address, graphs};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

use crate::sketch::{Sketch, node};

/// Three clusters in a row, joined by a forwarder and by a pair.
const ROW: &str = "dapbqrce";

fn htvr(walks: &str, heads: &str) -> Sketch {
    Sketch::new("htvr", walks, heads, &[])
}

/// The lines under `heading` in a node's tables, by their first word, each as its other words.
fn section(net: &Net, node: Node, heading: &str) -> BTreeMap<String, Vec<String>> {
    let tables = net.describe(node);
    let lines = tables.lines().skip_while(|line| !line.starts_with(heading)).skip(1);
    let rows = lines
        .take_while(|line| line.starts_with("10."))
        .map(|line| line.split_whitespace().map(String::from));
    rows.filter_map(|mut words| Some((words.next()?, words.collect()))).collect()
}

fn field(net: &Net, controller: Node, terminal: Node) -> Option<Vec<String>> {
    section(net, controller, "Terminal").remove(&address(terminal).to_string())
}

#[test]
fn data_goes_by_the_controllers_and_a_pair_of_forwarders_counts_three_links() {
    let mut net = htvr(&format!("{ROW} dp"), "abc");
    assert_eq!(net.trace("de"), ROW);
    assert_eq!(
        field(&net, node('a'), node('e')).unwrap()[..3],
        [address(node('p')).to_string(), "6".into(), "11Mbit/s".into()]
    );
}

#[test]
fn a_quiet_network_sends_requests_at_different_times_and_no_fields() {
    let mut net = htvr(ROW, "abc");
    net.run(10.0);
    let of_kind = |kind: &'static str| net.frames.iter().filter(move |frame| frame.kind == kind);
    assert!(of_kind("UPDATE-RESPONSE").all(|frame| frame.bytes[1] == 0));
    let times = |asker| {
        of_kind("UPDATE-REQUEST")
            .filter(|f| f.from == node(asker))
            .map(|f| f.at)
            .collect::<BTreeSet<_>>()
    };
    assert!((9..=11).contains(&times('a').len()) && times('a').is_disjoint(&times('c')));
}

#[test]
fn a_flow_goes_on_through_a_handover_before_its_source_has_the_news() {
    let mut net = Sketch::new("htvr", "dapbqcrfsg ge", "abcfg", &[("update_period", "3")]);
    net.run(30.0);
    let before = field(&net, node('a'), node('e'));
    net.set_links("ef", true);
    net.run(3.0);
    net.set_links("eg", false);
    net.trace("eg");
    net.trace("de");
    net.run(1.0);
    assert_eq!(net.trace("de"), "dapbqcrfe");
    assert_eq!(field(&net, node('a'), node('e')), before);
    net.run(4.0);
    assert!(net.stages().contains("g repair full"));
}

#[test]
fn of_two_forwarders_the_faster_carries_the_data() {
    for (slow, trail) in [('p', "daqbe"), ('q', "dapbe")] {
        let mut net = htvr("dapbe aqb", "ab");
        for forwarder in ['p', 'q'] {
            net.set_rate(node('a'), node(forwarder), 11e6);
            net.set_rate(node(forwarder), node('b'), if forwarder == slow { 2e6 } else { 5.5e6 });
        }
        net.run(4.0);
        assert_eq!(net.trace("de"), trail);
        assert_eq!(field(&net, node('a'), node('e')).unwrap()[2], "5.5Mbit/s");
    }
}

#[test]
fn a_route_heals_by_a_longer_way_and_a_terminal_that_vanishes_is_forgotten() {
    let mut net = htvr("dapbe aqcrfsb", "abcf");
    net.stop(node('p'));
    net.run(10.0);
    assert_eq!(net.trace("de"), "daqcrfsbe");
    net.stop(node('e'));
    net.run(40.0);
    assert!("abcf".chars().all(|controller| field(&net, node(controller), node('e')).is_none()));
}

/// Each controller's field for each terminal must be the shortest way over its own neighbours' fields.
fn assert_tables_are_right(net: &Net, links: &[(Node, Node)], alive: &[bool]) {
    let controllers: Vec<Node> =
        (0..alive.len()).filter(|&node| net.head(node) == Some(node)).collect();
    let tables: BTreeMap<String, _> = controllers
        .iter()
        .map(|&node| (address(node).to_string(), section(net, node, "Terminal")))
        .collect();
    for &controller in &controllers {
        let (reachable, peers) =
            (graphs::component(links, controller), section(net, controller, "Adjacent"));
        for terminal in 0..alive.len() {
            let name = address(terminal).to_string();
            let length = |of: &String| {
                tables[of].get(&name).and_then(|field| field[1].parse::<usize>().ok())
            };
            let over_peers = peers.iter().filter_map(|(peer, forwarders)| {
                Some(
                    length(peer)?
                        + forwarders.iter().filter(|word| word.starts_with("10.")).count()
                        + 1,
                )
            });
            let expected = match net.head(terminal) {
                _ if !reachable.contains(&terminal) => None,
                Some(head) if head == controller => Some(usize::from(terminal != controller)),
                _ => Some(over_peers.min().expect("a neighbour has a way")),
            };
            assert_eq!(
                length(&address(controller).to_string()),
                expected,
                "{controller} to {terminal}"
            );
            assert!(
                expected.is_some() || !tables[&address(controller).to_string()].contains_key(&name)
            );
        }
    }
}

#[test]
fn after_faults_handovers_and_deaths_every_table_is_right_and_no_route_loops() {
    const COUNT: usize = 30;
    for seed in 0..20 {
        let (mut random, all) =
            (Pcg32::seed_from_u64(seed), graphs::random_connected(COUNT, 0.4, seed));
        let mut net = Net::new(&Settings::new("htvr").unwrap(), COUNT, &all, seed);
        let (mut up, mut alive) = (vec![true; all.len()], [true; COUNT]);
        net.faults = Some(Faults::new(0.1, seed));
        for step in 0..120 {
            let (link, node) = (random.random_range(0..all.len()), random.random_range(0..COUNT));
            up[link] = random.random_bool(0.6);
            net.set_link(all[link].0, all[link].1, up[link]);
            if step % 10 == 0 {
                alive[node] = random.random_bool(0.5);
                if alive[node] { net.start(node) } else { net.stop(node) }
            }
            net.run(0.3);
        }
        net.faults = None;
        net.run(70.0);

        let links = all.iter().zip(up).filter(|&(&(a, b), up)| up && alive[a] && alive[b]);
        let links: Vec<_> = links.map(|(&link, _)| link).collect();
        assert_tables_are_right(&net, &links, &alive);
        for to in graphs::component(&links, links[0].0) {
            let packet = net.send(links[0].0, to);
            net.run(0.1);
            assert_eq!(net.journey(packet).fate, Some(hmanet_testnet::Fate::Delivered));
        }
    }
}

#[test]
fn a_packet_that_a_forwarder_sends_back_waits_for_another_way() {
    let mut net = htvr("dapbe aqb", "ab");
    net.set_links("pb", false);
    net.send("de");
    net.run(0.0015);
    assert_eq!(net.trace("de"), "dapaqbe");
}

#[test]
fn so_does_one_that_has_waited_before() {
    let mut net = htvr("dapbe aqb arb", "ab");
    net.set_links("pb", false);
    net.send("pb");
    net.run(0.0015);
    let packet = net.send("de");
    // The second forwarder finds its link gone while the packet is on its way to it.
    while net.journey(packet).header_lengths.len() < 4 && net.journey(packet).fate.is_none() {
        net.run(0.0002);
    }
    net.set_links("qb", false);
    net.input(node('q'), Input::LinkFailure(address(node('b'))));
    net.run(2.0);
    assert_eq!(net.trail(packet), "dapaqarbe");
}
