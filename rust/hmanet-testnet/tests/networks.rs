//! What must hold between two and three of ATR's networks, under both profiles, on random graphs.
//! The seeds are fixed.

use std::collections::BTreeMap;

use hmanet::{DropReason, Profile, Report, Role};
use hmanet_testnet::networks::{Networks, SPAN};
use hmanet_testnet::{Chaos, Fate, Net, Node, Radio};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

/// Seconds in which networks settle, and in which every held packet ends.
const SETTLE: f64 = 60.0;

struct Case {
    title: String,
    members: Vec<Node>,
    links: Vec<(Node, Node)>,
    seed: u64,
    is_tuned: bool,
    net: Net,
}

/// Each variant on several graphs, just started.
fn cases() -> impl Iterator<Item = Case> {
    (0..5).flat_map(|seed| {
        Networks::variants().map(move |networks| {
            let links = networks.random_links(seed as f64 / 5.0, seed);
            Case {
                title: format!("{}, seed {seed}", networks.title()),
                members: networks.members(),
                is_tuned: networks.0[0].profile == Profile::Tuned,
                net: networks.start(&links, seed),
                links,
                seed,
            }
        })
    })
}

impl Case {
    /// Sends a packet from each node, most of them to another network.
    fn send_all(&mut self) -> Vec<usize> {
        let partners = self.members.iter().cycle().skip(17);
        self.members.iter().zip(partners).map(|(&from, &to)| self.net.send(from, to)).collect()
    }

    fn assert_delivers(&mut self) {
        let packets = self.send_all();
        self.net.run(3.0);
        for journey in packets.into_iter().map(|packet| self.net.journey(packet)) {
            assert_eq!(journey.fate, Some(Fate::Delivered), "{}: {journey:?}", self.title);
        }
    }

    fn assert_all_have_ended(&self) {
        // The network panics on a second decision, so this leaves exactly one.
        assert_eq!(self.net.held(), 0, "{}", self.title);
        for journey in self.net.journeys() {
            let ran_out = journey.fate == Some(Fate::Dropped(DropReason::TtlExpired));
            assert!(journey.fate.is_some() && !ran_out, "{}: {journey:?}", self.title);
        }
    }
}

#[test]
fn still_networks_have_gateways_and_deliver_everything() {
    for mut case in cases() {
        case.net.run(SETTLE);
        for network in case.members.chunk_by(|a, b| a / SPAN == b / SPAN) {
            let is_gateway = |&node: &Node| case.net.role(node) == Role::NetworkGateway;
            assert!(network.iter().any(is_gateway), "{}", case.title);
        }
        // The first packets find the routes, and the second follow what those left behind.
        case.assert_delivers();
        case.assert_delivers();
    }
}

#[test]
fn after_chaos_every_packet_is_accounted_for_and_delivery_returns() {
    for mut case in cases() {
        case.net.run(20.0);
        Chaos::new(&case.links, case.seed).rage(&mut case.net, 40);
        case.net.run(SETTLE);
        case.assert_all_have_ended();
        let crossed = case.net.journeys().iter().filter(|it| {
            it.fate == Some(Fate::Delivered) && it.nodes[0] / SPAN != it.destination / SPAN
        });
        assert_ne!(crossed.count(), 0, "{}", case.title);
        case.assert_delivers();
    }
}

#[test]
fn damaged_messages_are_survived() {
    for mut case in cases() {
        let mut random = Pcg32::seed_from_u64(case.seed);
        case.net.run(30.0);
        case.send_all();
        case.net.run(2.0);
        let frames = case.net.frames.clone();
        for _ in 0..300 {
            let mut frame = frames[random.random_range(0..frames.len())].clone();
            let place = random.random_range(0..frame.bytes.len());
            frame.bytes[place] = random.random();
            let around = case.links.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
            for (_, to) in around.filter(|&(from, _)| from == frame.from) {
                case.net.inject(to, frame.from, &frame.bytes);
            }
            case.net.run(0.005);
        }
        assert!(case.net.reports.iter().any(|(_, it)| matches!(it, Report::Malformed(_))));
        case.net.run(SETTLE);
        case.assert_delivers();
    }
}

#[test]
fn the_same_inputs_give_the_same_outputs() {
    let run = |mut case: Case| {
        case.net.run(20.0);
        case.send_all();
        case.net.run(2.0);
        case.net.frames
    };
    assert!(cases().take(4).map(run).eq(cases().take(4).map(run)));
}

#[test]
fn under_tuned_lost_acks_make_no_packet_arrive_twice() {
    for mut case in cases().filter(|case| case.is_tuned) {
        let mut radio = Radio::new(case.seed);
        for (from, to) in case.links.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
            radio.set_loss(from, to, 0.1);
            radio.set_ack_loss(from, to, 0.7);
        }
        case.net.radio = Some(radio);
        case.net.run(20.0);
        for _ in 0..10 {
            case.send_all();
            case.net.run(1.0);
        }
        case.net.run(SETTLE);
        assert!(case.net.journeys().iter().any(|it| it.returns > 0), "{}", case.title);
        let mut arrivals = BTreeMap::<u16, usize>::new();
        for journey in case.net.journeys().iter().filter(|it| it.fate == Some(Fate::Delivered)) {
            *arrivals.entry(journey.identification).or_default() += 1;
        }
        assert_eq!(arrivals.values().max(), Some(&1), "{}", case.title);
    }
}
