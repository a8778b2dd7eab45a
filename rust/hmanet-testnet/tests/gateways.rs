//! Second addresses, gateways and static routes, under every protocol.

use hmanet::parts::prefixes::Offer;
use hmanet::{Addr, Settings, Subnet};
use hmanet_testnet::{Fate, Faults, Net, Node, address, graphs, node_at, variants};

const SERVER: Addr = Addr::new(192, 168, 1, 9);
const SETTLED: f64 = 30.0;

fn gateway(prefix: u8) -> Offer {
    Offer { gateway: vec![Subnet::of(SERVER, prefix)], ..Offer::default() }
}

fn line(settings: &Settings, count: usize, offers: &[(Node, Offer)]) -> Net {
    println!("{} {}", settings.protocol().name, settings.profile.name());
    let mut net = Net::new(settings, count, &graphs::line(count), 1);
    offers.iter().for_each(|(node, offer)| net.announce(*node, offer.clone()));
    net.run(SETTLED);
    net
}

/// The node at which a packet leaves the network, if it does within a second.
fn exit(net: &mut Net, source: Node, destination: Addr) -> Option<Node> {
    let packet = net.send(source, node_at(destination));
    net.run(1.0);
    let journey = net.journey(packet);
    (journey.fate == Some(Fate::Delivered)).then(|| *journey.nodes.last().unwrap())
}

fn announcements(net: &Net) -> usize {
    net.frames.iter().filter(|frame| frame.kind == "ANNOUNCE").count()
}

#[test]
fn a_network_with_nothing_to_announce_sends_what_it_did() {
    for settings in variants() {
        let told = line(&settings, 5, &[(2, Offer::default())]);
        assert_eq!(told.frames, line(&settings, 5, &[]).frames);
        assert_eq!(announcements(&told), 0);
    }
}

#[test]
fn a_second_address_is_reached_inside_and_outside_the_subnet_until_it_is_withdrawn() {
    let addresses = vec![SERVER, Addr::new(10, 0, 7, 7)];
    for settings in variants() {
        let offer = Offer { addresses: addresses.clone(), ..Offer::default() };
        let mut net = line(&settings, 6, &[(5, offer), (0, gateway(0))]);
        assert!(addresses.iter().all(|&it| exit(&mut net, 1, it) == Some(5)));
        assert_eq!(net.journeys()[0].header_lengths.last(), Some(&0));
        net.announce(5, Offer::default());
        net.run(2.0);
        assert_eq!(exit(&mut net, 1, SERVER), Some(0));
    }
}

#[test]
fn the_longest_prefix_wins_and_then_the_nearest_gateway() {
    for settings in variants() {
        let mut net = line(&settings, 8, &[(0, gateway(0)), (7, gateway(0))]);
        assert_eq!([2, 3, 4, 5].map(|it| exit(&mut net, it, SERVER)), [0, 0, 7, 7].map(Some));
        assert_eq!(exit(&mut net, 2, address(6)), Some(6));
        net.announce(7, gateway(24));
        net.run(2.0);
        assert_eq!(exit(&mut net, 1, SERVER), Some(7));
        assert_eq!(exit(&mut net, 6, Addr::new(8, 8, 8, 8)), Some(0));
    }
}

#[test]
fn a_flow_changes_to_another_gateway_and_back() {
    for settings in variants() {
        let mut net = line(&settings, 7, &[(0, gateway(0)), (6, gateway(0))]);
        assert_eq!(exit(&mut net, 2, SERVER), Some(0));
        net.stop(0);
        net.run(8.0);
        assert_eq!(exit(&mut net, 2, SERVER), Some(6));
        net.start(0);
        net.run(SETTLED);
        assert_eq!(exit(&mut net, 2, SERVER), Some(0));
    }
}

#[test]
fn more_gateways_cost_no_more_messages() {
    let settings = Settings::new("chra").unwrap();
    let cost = |gateways: &[Node]| {
        let offers: Vec<_> = gateways.iter().map(|&node| (node, gateway(0))).collect();
        announcements(&line(&settings, 20, &offers))
    };
    let one = cost(&[0]);
    assert!(one >= 20 * 15 && cost(&[0, 6, 12, 19]) < one * 11 / 10, "{one}");
}

#[test]
fn a_static_route_leads_to_its_next_hop_over_many_links() {
    for settings in variants() {
        let offer = Offer { addresses: vec![Addr::new(10, 0, 7, 7)], ..Offer::default() };
        let mut net = line(&settings, 6, &[(4, offer)]);
        for via in [address(4), Addr::new(10, 0, 7, 7)] {
            let packet = net.send_by_way_of(0, node_at(SERVER), via);
            net.run(1.0);
            let journey = net.journey(packet);
            let at = journey.header_lengths.iter().position(|&length| length == 0);
            assert_eq!(at.map(|link| journey.nodes[link + 1]), Some(4), "{journey:?}");
        }
    }
}

#[test]
fn lost_late_and_repeated_announcements_cause_no_storm_and_lose_no_packet_unnoticed() {
    for settings in variants() {
        let mut net = Net::new(&settings, 15, &graphs::random_connected(15, 0.3, 4), 4);
        for node in 0..15 {
            let addresses = vec![Addr::new(10, 0, 9, node as u8)];
            let gateway = gateway(0).gateway.into_iter().filter(|_| node % 7 == 0).collect();
            net.announce(node, Offer { addresses, gateway });
        }
        net.faults = Some(Faults::new(0.2, 4));
        for second in 0..40 {
            exit(&mut net, 1 + second % 6, SERVER);
        }
        assert!(announcements(&net) < 15 * 40 * 4);
        net.faults = None;
        net.run(40.0);
        assert_eq!(net.held(), 0);
        assert!((1..7).all(|node| exit(&mut net, node, SERVER).is_some()));
        assert_eq!(exit(&mut net, 1, Addr::new(10, 0, 9, 13)), Some(13));
    }
}
