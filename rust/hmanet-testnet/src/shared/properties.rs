//! What must hold for every protocol in the registry and both profiles, on random graphs. The seed is fixed.

use std::collections::BTreeSet;

use hmanet::parts::election::RULES;
use hmanet::registry::{self, Shape};
use hmanet::{DropReason, Profile, Report, Role, Settings};
use hmanet_testnet::{Fate, Net, Node, graphs, variants};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

/// Seconds in which a network settles, and in which every held packet ends.
const SETTLE: f64 = 35.0;

#[derive(Clone, Debug)]
struct World {
    count: usize,
    spread: f64,
    seed: u64,
}

impl World {
    fn links(&self) -> Vec<(Node, Node)> {
        graphs::random_connected(self.count, self.spread, self.seed)
    }

    /// The settled network under each protocol.
    fn nets(&self) -> impl Iterator<Item = (&'static str, Net)> {
        variants().map(|settings| {
            println!("with {} under {}", settings.protocol().name, settings.profile.name());
            let mut net = Net::new(&settings, self.count, &self.links(), self.seed);
            net.run(SETTLE);
            (settings.protocol().name, net)
        })
    }

    fn pairs(&self, picks: &[(Index, Index)]) -> Vec<(Node, Node)> {
        picks.iter().map(|(a, b)| (a.index(self.count), b.index(self.count))).collect()
    }
}

fn worlds() -> impl Strategy<Value = World> {
    (2..45usize, 0.0..1.0, any::<u64>()).prop_map(|(count, spread, seed)| World {
        count,
        spread,
        seed,
    })
}

fn picks(most: usize) -> impl Strategy<Value = Vec<(Index, Index)>> {
    prop::collection::vec(any::<(Index, Index)>(), 1..most)
}

fn config() -> ProptestConfig {
    // PROPTEST_CASES asks for a longer search.
    let cases = std::env::var("PROPTEST_CASES").map_or(48, |cases| cases.parse().unwrap());
    let rng_seed = RngSeed::Fixed(1);
    // A case takes up to seconds, so a failure would otherwise shrink for hours.
    let (max_shrink_iters, failure_persistence) = (30, None);
    ProptestConfig {
        cases,
        rng_seed,
        max_shrink_iters,
        failure_persistence,
        ..ProptestConfig::default()
    }
}

fn shape(name: &str) -> Shape {
    registry::find(name).unwrap().shape
}

/// Sends between each pair, and expects every packet to arrive without passing a node twice or,
/// where it goes by a head, without taking a link twice in one direction.
fn assert_delivers(name: &str, net: &mut Net, pairs: &[(Node, Node)]) {
    let packets: Vec<usize> = pairs.iter().map(|&(from, to)| net.send(from, to)).collect();
    net.run(3.0);
    for journey in packets.into_iter().map(|packet| net.journey(packet)) {
        assert_eq!(journey.fate, Some(Fate::Delivered), "{name}: {journey:?}");
        let steps = journey.nodes.windows(if shape(name).doubles_back { 2 } else { 1 });
        assert_eq!(
            steps.clone().collect::<BTreeSet<_>>().len(),
            steps.len(),
            "{name}: {journey:?}"
        );
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn every_node_gets_a_role_and_a_head_in_range(world in worlds()) {
        let links = world.links();
        for (name, mut net) in world.nets() {
            for node in 0..world.count {
                let Some(radius) = shape(name).radius else {
                    prop_assert_eq!(net.role(node), Role::Undecided, "{} is declared flat", name);
                    continue;
                };
                let head = net.head(node).unwrap_or_else(|| panic!("{name}: {node} is undecided"));
                prop_assert_eq!(net.role(head), Role::Head);
                prop_assert!(graphs::within(&links, head, radius).contains(&node), "{}", name);
            }
            let is_head = |node| net.role(node) == Role::Head;
            prop_assert!(!shape(name).heads_apart || !links.iter().any(|&(a, b)| is_head(a) && is_head(b)), "{}", name);

            net.reports.clear();
            net.run(10.0);
            prop_assert_eq!(&net.reports, &[], "{}: a still network keeps its roles", name);
        }
    }

    #[test]
    fn the_backbone_is_connected(world in worlds()) {
        for (name, net) in world.nets().filter(|&(name, _)| shape(name).backbone) {
            let on_backbone = |node: &Node| !matches!(net.role(*node), Role::Member | Role::Undecided);
            let backbone: BTreeSet<Node> = (0..world.count).filter(on_backbone).collect();
            let mut links = world.links();
            links.retain(|(a, b)| on_backbone(a) && on_backbone(b));
            let reached = graphs::component(&links, *backbone.first().unwrap());
            prop_assert_eq!(reached, backbone, "{}", name);
        }
    }

    #[test]
    fn a_still_network_delivers_everything_with_no_loop(world in worlds(), picks in picks(30)) {
        for (name, mut net) in world.nets() {
            // The first packets find the routes, and the second follow what those left behind.
            assert_delivers(name, &mut net, &world.pairs(&picks));
            assert_delivers(name, &mut net, &world.pairs(&picks));
        }
    }

    #[test]
    fn under_change_no_packet_loops_and_every_handle_ends_once(
        world in worlds(),
        flows in picks(8),
        changes in prop::collection::vec(any::<(Index, bool)>(), 40),
        link_feedback: bool,
    ) {
        let (links, flows) = (world.links(), world.pairs(&flows));
        for (name, mut net) in world.nets() {
            net.link_feedback = link_feedback;
            for (step, (pick, up)) in changes.iter().enumerate() {
                let (a, b) = *pick.get(&links);
                match (step % 8, up) {
                    (0, true) => net.start(a),
                    (0, false) => net.stop(a),
                    _ => net.set_link(a, b, *up),
                }
                for pause in [0.004, 0.2] {
                    flows.iter().for_each(|&(from, to)| _ = net.send(from, to));
                    net.run(pause);
                }
            }
            links.iter().for_each(|&(a, b)| net.set_link(a, b, true));
            let stopped = |net: &Net, node| net.describe(node).starts_with("Stopped");
            (0..world.count).for_each(|node| if stopped(&net, node) { net.start(node) });
            net.run(SETTLE);

            // The network panics on a second decision, so this leaves exactly one.
            prop_assert_eq!(net.held(), 0, "{}", name);
            for journey in net.journeys() {
                let ran_out = journey.fate == Some(Fate::Dropped(DropReason::TtlExpired));
                prop_assert!(journey.fate.is_some() && !ran_out, "{}: {:?}", name, journey);
                // A packet that waited for a new route may have to retrace a link, but once only,
                // and once more for each link that failed it.
                let crossings = |link| journey.nodes.windows(2).filter(|&l| l == link).count();
                let most = journey.nodes.windows(2).map(crossings).max();
                prop_assert!(most <= Some(2 + journey.returns), "{}: {:?}", name, journey);
            }
            assert_delivers(name, &mut net, &flows);
        }
    }

    #[test]
    fn damaged_messages_are_survived(
        world in worlds(),
        flows in picks(8),
        damage in prop::collection::vec(any::<(Index, Index, u8)>(), 300),
    ) {
        let links = world.links();
        for (name, mut net) in world.nets() {
            net.frames.clear();
            for (round, &(a, b)) in links.iter().take(4).enumerate() {
                world.pairs(&flows).into_iter().for_each(|(from, to)| _ = net.send(from, to));
                net.run(0.5);
                net.set_link(a, b, round % 2 == 0);
            }
            net.run(2.0);
            while net.frames.is_empty() {
                net.run(2.0);
            }
            let frames = net.frames.clone();
            for (frame, place, byte) in &damage {
                let mut frame = frame.get(&frames).clone();
                *place.get_mut(&mut frame.bytes) = *byte;
                let around = links.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
                for (_, to) in around.filter(|&(from, _)| from == frame.from) {
                    net.inject(to, frame.from, &frame.bytes);
                }
                net.run(0.005);
            }
            let counted = net.reports.iter().any(|(_, r)| matches!(r, Report::Malformed(_)));
            prop_assert!(counted, "{}", name);
            links.iter().for_each(|&(a, b)| net.set_link(a, b, true));
            net.run(SETTLE);
            assert_delivers(name, &mut net, &world.pairs(&flows));
        }
    }

    #[test]
    fn the_same_inputs_give_the_same_outputs(world in worlds(), flows in picks(8)) {
        let run = |(_, mut net): (&str, Net)| {
            world.pairs(&flows).into_iter().for_each(|(from, to)| _ = net.send(from, to));
            net.run(2.0);
            net.frames
        };
        prop_assert!(world.nets().map(run).eq(world.nets().map(run)));
    }
}

#[test]
fn a_one_way_link_is_not_used_and_routes_recover_without_the_mac() {
    for settings in variants() {
        let name = settings.protocol().name;
        let ring = [graphs::line(6), vec![(0, 5)]].concat();
        let mut net = Net::new(&settings, 6, &ring, 1);
        net.link_feedback = false;
        net.run(SETTLE);
        assert_delivers(name, &mut net, &[(0, 4), (4, 0)]);
        net.set_one_way(0, 5, false);
        net.run(SETTLE);
        assert_delivers(name, &mut net, &[(0, 5), (5, 0)]);
        assert_eq!(net.journeys().last().unwrap().nodes, [5, 4, 3, 2, 1, 0]);
    }
}

#[test]
fn under_tuned_the_packet_that_finds_a_break_arrives_too() {
    let resends = |it: &Settings| it.profile == Profile::Tuned && it.param("max_resends").is_ok();
    for settings in variants().filter(resends) {
        let ring = [graphs::line(6), vec![(0, 5)]].concat();
        for hop in 0..3 {
            let (name, mut net) = (settings.protocol().name, Net::new(&settings, 6, &ring, 1));
            net.run(SETTLE);
            assert_delivers(name, &mut net, &[(0, 3)]);
            let way = net.journeys()[0].nodes.clone();
            net.set_link(way[hop], way[hop + 1], false);
            let packet = net.send(0, 3);
            net.run(SETTLE);
            let journey = net.journey(packet);
            assert_eq!(journey.fate, Some(Fate::Delivered), "{name}: {journey:?}");
        }
    }
}

#[test]
fn timeouts_follow_the_hello_period() {
    for (mut settings, period) in variants().flat_map(|it| [(it.clone(), 0.25), (it, 5.0)]) {
        let name = settings.protocol().name;
        settings.set("hello_interval", period).unwrap();
        let mut net = Net::new(&settings, 30, &graphs::random_connected(30, 0.8, 1), 1);
        net.run(25.0 * period);
        assert_delivers(name, &mut net, &[(0, 29), (29, 0), (7, 20)]);
    }
}

#[test]
fn data_arrives_whichever_rule_elects_the_heads() {
    for mut settings in variants().filter(|it| it.param("election").is_ok()) {
        for (seed, (rule, _)) in (1..).zip(RULES) {
            println!("with {rule}");
            settings.set_text("election", rule).unwrap();
            let mut net = Net::new(&settings, 30, &graphs::random_connected(30, 0.6, seed), seed);
            net.run(SETTLE);
            let pairs: Vec<_> = (0..30).map(|from| (from, (from + 11) % 30)).collect();
            assert_delivers(settings.protocol().name, &mut net, &pairs);
        }
    }
}

#[test]
fn a_destination_out_of_reach_cannot_crowd_out_another() {
    for settings in variants() {
        let mut net = Net::new(&settings, 4, &graphs::line(3), 1);
        let wanted = net.send(0, 2);
        (0..1000).for_each(|_| _ = net.send(0, 3));
        assert_eq!(net.held(), 128);
        net.run(SETTLE);
        assert_eq!(net.journey(wanted).fate, Some(Fate::Delivered));
        assert_eq!(net.held(), 0);
    }
}
