//! The link layer and the parts on it, under every protocol that has them.

use hmanet::{DropReason, LocalProtocol, Profile, Settings};
use hmanet_testnet::{Fate, Net, Node, Radio, graphs, variants};

fn tuned() -> impl Iterator<Item = Settings> {
    let has_links =
        |it: &Settings| it.profile == Profile::Tuned && it.param("link_quality").is_ok();
    variants().filter(has_links).inspect(|it| println!("with {}", it.protocol().name))
}

fn with(settings: &Settings, name: &str, value: &str) -> Settings {
    let mut settings = settings.clone();
    settings.set_text(name, value).unwrap();
    // ATR's local protocol has switches of its own.
    if settings.protocol().joins_networks() {
        let mut local = Settings::new("cbrp").unwrap();
        local.profile = settings.profile;
        settings.local = Some(LocalProtocol::Embedded(with(&local, name, value).into()));
    }
    settings
}

fn settled(settings: &Settings, count: usize, links: &[(Node, Node)], radio: Radio) -> Net {
    let mut net = Net::new(settings, count, links, 1);
    net.radio = Some(radio);
    net.run(40.0);
    net
}

/// Sends 100 packets, and returns the ways of all that are delivered.
fn stream(net: &mut Net, from: Node, to: Node) -> Vec<Vec<Node>> {
    let before = net.journeys().len();
    for _ in 0..100 {
        net.send(from, to);
        net.run(0.2);
    }
    net.run(3.0);
    let delivered = net.journeys()[before..].iter().filter(|it| it.fate == Some(Fate::Delivered));
    delivered.map(|journey| journey.nodes.clone()).collect()
}

const TRIANGLE: [(Node, Node); 3] = [(0, 1), (1, 2), (0, 2)];

/// Two strong links, and one at this `signal` between their ends.
fn triangle(signal: f64) -> Radio {
    let mut radio = Radio::new(1);
    [(0, 1, -70.0), (1, 2, -70.0), (0, 2, signal)]
        .into_iter()
        .for_each(|(a, b, it)| radio.set_signal(a, b, it));
    radio
}

fn direct(ways: &[Vec<Node>]) -> usize {
    ways.iter().filter(|way| way.len() == 2).count()
}

#[test]
fn a_fading_link_is_left_for_two_good_ones_and_is_used_where_it_is_the_only_way() {
    for settings in tuned() {
        let fading = || {
            let mut radio = triangle(-82.0);
            radio.fades = true;
            radio
        };
        let ways = stream(&mut settled(&settings, 3, &TRIANGLE, fading()), 0, 2);
        assert!(ways.len() >= 99 && direct(&ways) <= 10, "{} {}", ways.len(), direct(&ways));
        let ways = stream(&mut settled(&settings, 3, &[(0, 1), (0, 2)], fading()), 1, 2);
        assert!((90..=100).contains(&ways.len()), "{}", ways.len());
    }
}

#[test]
fn a_link_that_carries_only_hellos_is_found_out_before_any_data_tries_it() {
    for settings in tuned() {
        let grey = |data_floor| {
            let mut radio = triangle(-80.0);
            radio.data_floor = data_floor;
            settled(&settings, 3, &TRIANGLE, radio)
        };
        let mut net = grey(-76.0);
        let ways = stream(&mut net, 0, 2);
        assert_eq!((ways.len(), direct(&ways)), (100, 0));
        assert!(net.journeys().iter().all(|journey| journey.returns == 0));
        assert_eq!(direct(&stream(&mut grey(Radio::FLOOR), 0, 2)), 100);
    }
}

#[test]
fn without_signals_a_link_that_is_bad_one_way_is_left_both_ways() {
    for settings in tuned() {
        let mut radio = Radio::new(1);
        radio.set_loss(0, 2, 0.8);
        let mut net = settled(&settings, 3, &TRIANGLE, radio);
        for (from, to) in [(0, 2), (2, 0)] {
            let ways = stream(&mut net, from, to);
            assert!(ways.len() >= 99 && direct(&ways) <= 25, "{} {}", ways.len(), direct(&ways));
        }
    }
}

#[test]
fn a_flow_leaves_a_link_that_is_getting_worse_before_it_breaks() {
    for settings in tuned() {
        let links = [&TRIANGLE[..], &[(0, 3)]].concat();
        let mut radio = triangle(-76.0);
        radio.set_signal(0, 3, Radio::FLOOR);
        // A neighbour that falls silent shows how weak a signal can be.
        let mut net = settled(&settings, 4, &links, radio);
        net.stop(3);
        net.run(40.0);
        for step in 0..100 {
            net.radio.as_mut().unwrap().set_signal(0, 2, -76.0 - 0.1 * f64::from(step));
            net.send(0, 2);
            net.run(0.2);
        }
        let journeys = net.journeys();
        assert!(journeys.iter().all(|it| it.fate == Some(Fate::Delivered) && it.returns == 0));
        assert_eq!((journeys[0].nodes.len(), journeys[99].nodes.len()), (2, 3));
    }
}

#[test]
fn a_copy_from_a_lost_ack_is_dropped_by_the_node_that_has_forwarded_the_packet() {
    for settings in tuned() {
        let run = |settings: &Settings| {
            let mut radio = Radio::new(1);
            radio.set_ack_loss(1, 0, 0.75);
            let mut net = settled(settings, 4, &graphs::line(4), radio);
            (stream(&mut net, 0, 3).len(), net)
        };
        let (delivered, net) = run(&settings);
        let copies =
            net.journeys().iter().filter(|it| it.fate == Some(Fate::Dropped(DropReason::Loop)));
        assert!(delivered == 100 && copies.clone().count() > 3, "{delivered}");
        assert!(copies.skip(1).all(|copy| copy.nodes.last() == Some(&1)));
        assert!(run(&with(&settings, "drop_copies", "false")).0 > 103);
    }
}

#[test]
fn a_packet_is_rescued_while_its_protocol_has_yet_to_build_anything() {
    for settings in tuned().filter(|it| it.param("rescue").is_ok()) {
        for (rescue, fate) in [("true", Some(Fate::Delivered)), ("false", None)] {
            let mut net = Net::new(&with(&settings, "rescue", rescue), 6, &graphs::line(6), 1);
            net.run(2.5 * settings.number(settings.param("hello_interval").unwrap()));
            let packet = net.send(0, 5);
            net.run(0.1);
            assert_eq!(net.journey(packet).fate, fate);
        }
    }
}

#[test]
fn a_packet_that_finds_a_break_goes_round_it_at_once() {
    for settings in tuned().filter(|it| it.param("detours").is_ok()) {
        let mut net = settled(&with(&settings, "rescue", "false"), 3, &TRIANGLE, Radio::new(1));
        let way = stream(&mut net, 0, 2).remove(0);
        net.set_link(way[0], way[1], false);
        let packet = net.send(0, 2);
        net.run(0.05);
        assert_eq!(net.journey(packet).fate, Some(Fate::Delivered), "{:?}", net.journey(packet));
    }
}

#[test]
fn hellos_slow_down_where_nothing_moves() {
    for settings in tuned().filter(|it| it.param("max_hello_pace").is_ok()) {
        let [paced, plain] = [settings.clone(), with(&settings, "max_hello_pace", "1")].map(|it| {
            let mut net = settled(&it, 5, &graphs::line(5), Radio::new(1));
            net.frames.clear();
            net.run(60.0);
            net.frames.iter().filter(|frame| frame.to.is_none()).count()
        });
        assert!(paced * 10 < plain * 7, "{paced} {plain}");
    }
}

#[test]
fn under_tuned_every_engine_wants_observations_and_under_paper_none() {
    for settings in variants() {
        let engine = Net::new(&settings, 1, &[], 1).into_engines().remove(0);
        let has_links =
            settings.param("link_quality").is_ok() || settings.protocol().joins_networks();
        assert_eq!(
            engine.observes(),
            has_links && settings.profile == Profile::Tuned,
            "{settings:?}"
        );
    }
}
