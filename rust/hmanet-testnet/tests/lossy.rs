//! What must hold for every protocol that has the link layer, on random graphs whose links fade, lose
//! frames unequally each way and lose ACKs. The seeds are fixed.

use std::collections::BTreeMap;

use hmanet::atr::wire::Owner;
use hmanet::parts::budget::SAVINGS;
use hmanet::parts::links::wire::SECTION;
use hmanet::parts::shared::out_of_envelope;
use hmanet::{Profile, Settings};
use hmanet_testnet::{Fate, Net, Radio, graphs, variants};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

const SEEDS: u64 = 12;
const SECONDS: usize = 20;

fn tuned() -> impl Iterator<Item = Settings> {
    variants().filter(|it| it.profile == Profile::Tuned && it.param("link_quality").is_ok())
}

/// A network that has carried eight flows, one of them to a node that is not there.
fn after_traffic(settings: &Settings, seed: u64) -> Net {
    let mut random = Pcg32::seed_from_u64(seed);
    let count = random.random_range(5..25);
    let links = graphs::random_connected(count, random.random(), seed);
    let mut radio = Radio::new(seed);
    radio.fades = seed % 2 == 0;
    for &(a, b) in &links {
        if seed % 3 != 0 {
            radio.set_signal(a, b, random.random_range(-80.0..-62.0));
        }
        for (from, to) in [(a, b), (b, a)] {
            radio.set_loss(from, to, 0.6 * random.random::<f64>().powi(3));
            radio.set_ack_loss(from, to, 0.9 * random.random::<f64>().powi(3));
        }
    }
    let mut net = Net::new(settings, count + 1, &links, seed);
    net.radio = Some(radio);
    net.run(20.0);
    let mut flows =
        [(); 8].map(|()| (random.random_range(0..count), random.random_range(0..count)));
    flows[0].1 = count;
    for _ in 0..4 * SECONDS {
        flows.iter().for_each(|&(from, to)| _ = net.send(from, to));
        net.run(0.25);
    }
    net.run(30.0);
    net
}

#[test]
fn a_packet_reaches_its_application_at_most_once() {
    for settings in tuned() {
        let (mut sent, mut delivered, mut copies) = (0, 0, 0);
        for seed in 0..SEEDS {
            let net = after_traffic(&settings, seed);
            let mut arrivals = BTreeMap::<u16, usize>::new();
            for journey in net.journeys() {
                let has_arrived = journey.fate == Some(Fate::Delivered);
                *arrivals.entry(journey.identification).or_default() += usize::from(has_arrived);
            }
            let name = settings.protocol().name;
            assert!(arrivals.values().all(|&count| count <= 1), "{name}, seed {seed}");
            sent += arrivals.len();
            delivered += arrivals.values().sum::<usize>();
            copies += net.journeys().len() - arrivals.len();
        }
        // Seven flows in eight have a destination.
        let counts = format!("{}: {sent} {delivered} {copies}", settings.protocol().name);
        assert!(delivered * 100 > sent * 78 && copies * 100 > sent, "{counts}");
    }
}

#[test]
fn control_traffic_keeps_to_its_budget_and_hellos_to_their_period() {
    const BUDGET: f64 = 1.0;
    for mut settings in tuned() {
        settings.set("control_budget", BUDGET).unwrap();
        let period = settings.number(settings.param("hello_interval").unwrap());
        let joins = settings.protocol().joins_networks();
        let mut was_reached = false;
        for seed in 0..SEEDS {
            let net = after_traffic(&settings, seed);
            for (node, is_hello) in (0..net.count()).flat_map(|it| [(it, false), (it, true)]) {
                let own = net.frames.iter().filter(|it| {
                    // The protocol that ATR embeds has a budget of its own.
                    let counts = !joins || Owner::of(it.bytes[0]) != Owner::Other;
                    let first = out_of_envelope(&it.bytes).unwrap_or(&it.bytes)[0];
                    it.from == node && counts && (first == SECTION) == is_hello
                });
                let times: Vec<f64> = own.map(|frame| frame.at.0 as f64 / 1e9).collect();
                // A broadcast is paid for before its jitter, and a takeover may add a hello.
                let (burst, rate) = if is_hello {
                    (3.0, 4.0 / period)
                } else {
                    (BUDGET * f64::from(SAVINGS) + 0.1, BUDGET)
                };
                for (first, start) in times.iter().enumerate() {
                    let mut later = (1..).zip(&times[first..]);
                    let keeps =
                        later.all(|(count, end)| f64::from(count) <= burst + rate * (end - start));
                    assert!(
                        keeps,
                        "{}, seed {seed}: node {node} from {start} s",
                        settings.protocol().name
                    );
                }
                was_reached |= net.describe(node).contains("over the budget");
            }
        }
        assert!(was_reached, "{} never needs its budget", settings.protocol().name);
    }
}
