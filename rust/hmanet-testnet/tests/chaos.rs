//! Every protocol under both profiles, while everything goes wrong at once.
//! `HMANET_CHAOS=1000` runs so many networks for each, in place of a few.

use hmanet::{Instant, Settings};
use hmanet_testnet::{Chaos, Fate, Net, graphs, variants};

/// Seconds in which a network settles, and in which every held packet ends.
const SETTLE: f64 = 60.0;
/// When the times in messages wrap round.
const WRAP: Instant = Instant(1_000_000 << 32);

fn assert_delivers(net: &mut Net, context: &str) {
    let count = net.count();
    let packets: Vec<usize> = (0..count).map(|from| net.send(from, (from + 7) % count)).collect();
    net.run(3.0);
    for journey in packets.into_iter().map(|packet| net.journey(packet)) {
        assert_eq!(journey.fate, Some(Fate::Delivered), "{context}: {journey:?}");
    }
}

fn title(settings: &Settings) -> String {
    format!("{} under {}", settings.protocol().name, settings.profile.name())
}

#[test]
fn every_packet_is_accounted_for_and_delivery_returns() {
    let networks = std::env::var("HMANET_CHAOS").map_or(6, |count| count.parse().unwrap());
    for (seed, settings) in (0..networks).flat_map(|seed| variants().map(move |it| (seed, it))) {
        let context = format!("{}, seed {seed}", title(&settings));
        println!("with {context}");
        let count = 8 + seed as usize * 5 % 23;
        let links = graphs::random_connected(count, seed as f64 % 7.0 / 7.0, seed);
        // In every other network the clock wraps in the midst of the faults.
        let start = if seed % 2 == 0 { Instant::ZERO } else { Instant(WRAP.0 - 20_000_000_000) };
        let mut net = Net::starting_at(start, &settings, count, &links, seed);
        Chaos::new(&links, seed).rage(&mut net, 40);
        net.run(SETTLE);

        // The network panics on a second decision, so this leaves exactly one.
        assert_eq!(net.held(), 0, "{context}");
        assert!(net.journeys().iter().all(|journey| journey.fate.is_some()), "{context}");
        assert!(net.journeys().iter().any(|it| it.fate == Some(Fate::Delivered)), "{context}");
        assert_delivers(&mut net, &context);
    }
}

#[test]
fn the_numbers_of_requests_and_floods_wrap() {
    // Wherever a node's numbers begin, so many requests take them all the way round.
    for mut settings in variants().filter(|it| ["chra", "cbrp"].contains(&it.protocol().name)) {
        settings.set("queue_timeout", 0.1).unwrap();
        let mut net = Net::new(&settings, 6, &graphs::line(6), 1);
        net.run(SETTLE);
        net.frames.clear();
        let mut requests = 0;
        for absent in (1000..).take(1 << 16) {
            net.send(0, absent);
            net.run(0.2);
            requests += net.frames.drain(..).filter(|it| it.from == 0 && it.kind == "RREQ").count();
            net.reports.clear();
        }
        assert!(requests >= 1 << 16, "{}: {requests}", title(&settings));
        assert_delivers(&mut net, &title(&settings));
    }
}
