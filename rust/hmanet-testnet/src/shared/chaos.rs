//! What must hold while everything goes wrong at once.
//! `HMANET_CHAOS=1000` runs so many networks for each variant, in place of a few.

use hmanet::{Instant, Settings};

use crate::{Chaos, Fate, Net, graphs};

/// Seconds in which a network settles, and in which every held packet ends.
const SETTLE: f64 = 60.0;
/// When the times in messages wrap round.
const WRAP: Instant = Instant(1_000_000 << 32);

/// Sends a packet from each node, and expects all to arrive. A failure is headed by `context`.
pub fn assert_delivers(net: &mut Net, context: &str) {
    let count = net.count();
    let packets: Vec<usize> = (0..count).map(|from| net.send(from, (from + 7) % count)).collect();
    net.run(3.0);
    for journey in packets.into_iter().map(|packet| net.journey(packet)) {
        assert_eq!(journey.fate, Some(Fate::Delivered), "{context}: {journey:?}");
    }
}

/// Such as "chra under tuned".
pub fn title(settings: &Settings) -> String {
    format!("{} under {}", settings.protocol().name, settings.profile.name())
}

/// After 40 s of [`Chaos`] every packet has ended once, and new ones arrive.
pub fn every_packet_is_accounted_for_and_delivery_returns(variants: &[Settings]) {
    let networks = u64::from(super::number_in("HMANET_CHAOS", 6));
    for (seed, settings) in (0..networks).flat_map(|seed| variants.iter().map(move |it| (seed, it)))
    {
        let context = format!("{}, seed {seed}", title(settings));
        println!("with {context}");
        let count = 8 + seed as usize * 5 % 23;
        let links = graphs::random_connected(count, seed as f64 % 7.0 / 7.0, seed);
        // In every other network the clock wraps in the midst of the faults.
        let start = if seed % 2 == 0 { Instant::ZERO } else { Instant(WRAP.0 - 20_000_000_000) };
        let mut net = Net::starting_at(start, settings, count, &links, seed);
        Chaos::new(&links, seed).rage(&mut net, 40);
        net.run(SETTLE);

        // The network panics on a second decision, so this leaves exactly one.
        assert_eq!(net.held(), 0, "{context}");
        assert!(net.journeys().iter().all(|journey| journey.fate.is_some()), "{context}");
        assert!(net.journeys().iter().any(|it| it.fate == Some(Fate::Delivered)), "{context}");
        assert_delivers(&mut net, &context);
    }
}
