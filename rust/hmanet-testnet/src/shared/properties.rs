//! What must hold for every protocol, mostly on random graphs. The seed is fixed.
//! `PROPTEST_CASES=1000` searches longer.

use std::collections::BTreeSet;

use hmanet::parts::election::RULES;
use hmanet::registry::{self, Shape};
use hmanet::{DropReason, Profile, Report, Role, Settings};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{RngSeed, TestRunner};

use crate::{Fate, Net, Node, graphs};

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
    fn nets(&self, variants: &[Settings]) -> impl Iterator<Item = (&'static str, Net)> {
        variants.iter().map(|settings| {
            println!("with {} under {}", settings.protocol().name, settings.profile.name());
            let mut net = Net::new(settings, self.count, &self.links(), self.seed);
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

/// Panics with the simplest of `cases` that is found to make `check` panic.
fn for_any<S: Strategy>(cases: S, check: impl Fn(S::Value)) {
    let count = super::number_in("PROPTEST_CASES", 48);
    let rng_seed = RngSeed::Fixed(1);
    // A case takes up to seconds, so a failure would otherwise shrink for hours.
    let (max_shrink_iters, failure_persistence) = (30, None);
    let config = ProptestConfig {
        cases: count,
        rng_seed,
        max_shrink_iters,
        failure_persistence,
        ..ProptestConfig::default()
    };
    let outcome = TestRunner::new(config).run(&cases, |case| {
        check(case);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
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

/// A still network builds the declared [`Shape`], and keeps it.
pub fn every_node_gets_a_role_and_a_head_in_range(variants: &[Settings]) {
    for_any(worlds(), |world| {
        let links = world.links();
        for (name, mut net) in world.nets(variants) {
            for node in 0..world.count {
                let Some(radius) = shape(name).radius else {
                    assert_eq!(net.role(node), Role::Undecided, "{name} is declared flat");
                    continue;
                };
                let head = net.head(node).unwrap_or_else(|| panic!("{name}: {node} is undecided"));
                assert_eq!(net.role(head), Role::Head);
                assert!(graphs::within(&links, head, radius).contains(&node), "{name}");
            }
            let is_head = |node| net.role(node) == Role::Head;
            assert!(
                !shape(name).heads_apart || !links.iter().any(|&(a, b)| is_head(a) && is_head(b)),
                "{name}"
            );

            net.reports.clear();
            net.run(10.0);
            assert_eq!(&net.reports, &[], "{name}: a still network keeps its roles");
        }
    });
}

/// Where the [`Shape`] promises a backbone, it is in one piece.
pub fn the_backbone_is_connected(variants: &[Settings]) {
    for_any(worlds(), |world| {
        for (name, net) in world.nets(variants).filter(|&(name, _)| shape(name).backbone) {
            let on_backbone =
                |node: &Node| !matches!(net.role(*node), Role::Member | Role::Undecided);
            let backbone: BTreeSet<Node> = (0..world.count).filter(on_backbone).collect();
            let mut links = world.links();
            links.retain(|(a, b)| on_backbone(a) && on_backbone(b));
            let reached = graphs::component(&links, *backbone.first().unwrap());
            assert_eq!(reached, backbone, "{name}");
        }
    });
}

/// Packets between random pairs arrive, before and after routes are known.
pub fn a_still_network_delivers_everything_with_no_loop(variants: &[Settings]) {
    let cases = (worlds(), picks(30));
    for_any(cases, |(world, picks)| {
        for (name, mut net) in world.nets(variants) {
            // The first packets find the routes, and the second follow what those left behind.
            assert_delivers(name, &mut net, &world.pairs(&picks));
            assert_delivers(name, &mut net, &world.pairs(&picks));
        }
    });
}

/// Links and nodes come and go under traffic, and then delivery returns.
pub fn under_change_no_packet_loops_and_every_handle_ends_once(variants: &[Settings]) {
    let cases =
        (worlds(), picks(8), prop::collection::vec(any::<(Index, bool)>(), 40), any::<bool>());
    for_any(cases, |(world, flows, changes, link_feedback)| {
        let (links, flows) = (world.links(), world.pairs(&flows));
        for (name, mut net) in world.nets(variants) {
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
            (0..world.count).for_each(|node| {
                if stopped(&net, node) {
                    net.start(node)
                }
            });
            net.run(SETTLE);

            // The network panics on a second decision, so this leaves exactly one.
            assert_eq!(net.held(), 0, "{name}");
            for journey in net.journeys() {
                let ran_out = journey.fate == Some(Fate::Dropped(DropReason::TtlExpired));
                assert!(journey.fate.is_some() && !ran_out, "{name}: {journey:?}");
                // A packet that waited for a new route may have to retrace a link, but once only,
                // and once more for each link that failed it.
                let crossings = |link| journey.nodes.windows(2).filter(|&l| l == link).count();
                let most = journey.nodes.windows(2).map(crossings).max();
                assert!(most <= Some(2 + journey.returns), "{name}: {journey:?}");
            }
            assert_delivers(name, &mut net, &flows);
        }
    });
}

/// Messages with one byte changed are counted, and do no lasting harm.
pub fn damaged_messages_are_survived(variants: &[Settings]) {
    let cases = (worlds(), picks(8), prop::collection::vec(any::<(Index, Index, u8)>(), 300));
    for_any(cases, |(world, flows, damage)| {
        let links = world.links();
        for (name, mut net) in world.nets(variants) {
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
            assert!(counted, "{name}");
            links.iter().for_each(|&(a, b)| net.set_link(a, b, true));
            net.run(SETTLE);
            assert_delivers(name, &mut net, &world.pairs(&flows));
        }
    });
}

/// Two runs with one seed send the same frames.
pub fn the_same_inputs_give_the_same_outputs(variants: &[Settings]) {
    let cases = (worlds(), picks(8));
    for_any(cases, |(world, flows)| {
        let run = |(_, mut net): (&str, Net)| {
            world.pairs(&flows).into_iter().for_each(|(from, to)| _ = net.send(from, to));
            net.run(2.0);
            net.frames
        };
        assert!(world.nets(variants).map(run).eq(world.nets(variants).map(run)));
    });
}

/// A link of a ring fails in one direction, and the MAC reports nothing.
pub fn a_one_way_link_is_not_used_and_routes_recover_without_the_mac(variants: &[Settings]) {
    for settings in variants {
        let name = settings.protocol().name;
        let ring = [graphs::line(6), vec![(0, 5)]].concat();
        let mut net = Net::new(settings, 6, &ring, 1);
        net.link_feedback = false;
        net.run(SETTLE);
        assert_delivers(name, &mut net, &[(0, 4), (4, 0)]);
        net.set_one_way(0, 5, false);
        net.run(SETTLE);
        assert_delivers(name, &mut net, &[(0, 5), (5, 0)]);
        assert_eq!(net.journeys().last().unwrap().nodes, [5, 4, 3, 2, 1, 0]);
    }
}

/// A protocol with `max_resends` finds another way for a packet that the MAC gave up on.
pub fn under_tuned_the_packet_that_finds_a_break_arrives_too(variants: &[Settings]) {
    let resends = |it: &&Settings| it.profile == Profile::Tuned && it.param("max_resends").is_ok();
    for settings in variants.iter().filter(resends) {
        let ring = [graphs::line(6), vec![(0, 5)]].concat();
        for hop in 0..3 {
            let (name, mut net) = (settings.protocol().name, Net::new(settings, 6, &ring, 1));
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

/// A network settles within 25 hello periods, be they short or long.
pub fn timeouts_follow_the_hello_period(variants: &[Settings]) {
    for (mut settings, period) in
        variants.iter().cloned().flat_map(|it| [(it.clone(), 0.25), (it, 5.0)])
    {
        let name = settings.protocol().name;
        settings.set("hello_interval", period).unwrap();
        let mut net = Net::new(&settings, 30, &graphs::random_connected(30, 0.8, 1), 1);
        net.run(25.0 * period);
        assert_delivers(name, &mut net, &[(0, 29), (29, 0), (7, 20)]);
    }
}

/// A protocol with `election` delivers under each of the simple [`RULES`].
pub fn data_arrives_whichever_rule_elects_the_heads(variants: &[Settings]) {
    for mut settings in variants.iter().filter(|it| it.param("election").is_ok()).cloned() {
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

/// A node holds 128 packets, and a flood of others does not push out one that can arrive.
pub fn a_destination_out_of_reach_cannot_crowd_out_another(variants: &[Settings]) {
    for settings in variants {
        let mut net = Net::new(settings, 4, &graphs::line(3), 1);
        let wanted = net.send(0, 2);
        (0..1000).for_each(|_| _ = net.send(0, 3));
        assert_eq!(net.held(), 128);
        net.run(SETTLE);
        assert_eq!(net.journey(wanted).fate, Some(Fate::Delivered));
        assert_eq!(net.held(), 0);
    }
}
