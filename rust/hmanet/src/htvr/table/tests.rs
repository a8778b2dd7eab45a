//! Table 1 of the paper, and the update procedure. Controller n is 0.0.0.n, and forwarder n 0.0.1.n.

use super::*;

const T1: Addr = Addr(1000);

fn at(seconds: u64) -> Instant {
    Instant(seconds * 1_000_000_000)
}

struct Controllers(Vec<Table>);

impl Controllers {
    /// Each link is two controllers, their forwarder, and the rate.
    fn new(links: &[(u32, u32, u32, Rate)]) -> Self {
        let mut tables: Vec<Table> = (0..6).map(|_| Table::default()).collect();
        for &(a, b, forwarder, rate) in links {
            for (from, to) in [(a, b), (b, a)] {
                let way = Path::new(vec![Addr(from), Addr(256 + forwarder), Addr(to)]).unwrap();
                tables[from as usize].link(at(0), &way, Some(rate));
            }
        }
        Self(tables)
    }

    /// The `askers` update at the same time, each from all its neighbours.
    fn update(&mut self, now: Instant, askers: &[usize]) {
        let mut answers = Vec::new();
        for &asker in askers {
            for (&addr, peer) in &self.0[asker].peers {
                answers.extend(
                    self.0[addr.0 as usize]
                        .changes(peer.mark)
                        .into_iter()
                        .map(|part| (asker, addr, part)),
                );
            }
        }
        answers
            .iter()
            .for_each(|(asker, from, part)| assert!(self.0[*asker].absorb(now, *from, part)));
    }

    fn settle(&mut self, now: Instant) {
        (0..5).for_each(|_| self.update(now, &[1, 2, 3, 4, 5]));
    }

    fn field(&self, controller: usize) -> String {
        self.0[controller].cells(T1).join(" ").replace("0.0.1.", "F")
    }
}

#[test]
fn table_1() {
    let mut net = Controllers::new(&[(1, 2, 1, 100), (2, 3, 2, 50), (2, 4, 3, 1), (3, 5, 5, 10)]);
    let row = |net: &Controllers| [1, 2, 3, 4, 5].map(|controller| net.field(controller));
    net.0[2].register(at(0), T1, 1, 50);
    net.settle(at(0));
    assert_eq!(
        row(&net),
        [
            "F1 3 5Mbit/s 0 0",
            "- 1 5Mbit/s 0 0",
            "F2 3 5Mbit/s 0 0",
            "F3 3 0.1Mbit/s 0 0",
            "F5 5 1Mbit/s 0 0"
        ]
    );

    net.0[2].deregister(at(1), T1);
    net.0[1].register(at(1), T1, 1, 100);
    assert_eq!(
        row(&net),
        [
            "- 1 10Mbit/s 1 1",
            "- - - - -",
            "F2 3 5Mbit/s 0 0",
            "F3 3 0.1Mbit/s 0 0",
            "F5 5 1Mbit/s 0 0"
        ]
    );

    for (time, expected) in [
        (
            2,
            [
                "- 1 10Mbit/s 1 1",
                "F1 3 10Mbit/s 1 2",
                "F2 3 5Mbit/s 0 0",
                "F3 3 0.1Mbit/s 0 0",
                "F5 5 1Mbit/s 0 0",
            ],
        ),
        (
            3,
            [
                "- 1 10Mbit/s 1 1",
                "F1 3 10Mbit/s 1 2",
                "F2 5 5Mbit/s 1 3",
                "F3 5 0.1Mbit/s 1 3",
                "F5 5 1Mbit/s 0 0",
            ],
        ),
        (
            4,
            [
                "- 1 10Mbit/s 1 1",
                "F1 3 10Mbit/s 1 2",
                "F2 5 5Mbit/s 1 3",
                "F3 5 0.1Mbit/s 1 3",
                "F5 7 1Mbit/s 1 4",
            ],
        ),
    ] {
        net.update(at(time), &[1, 2, 3, 4, 5]);
        assert_eq!(row(&net), expected, "t{time}");
    }
}

#[test]
fn newer_beats_shorter_which_beats_faster() {
    let mut net = Controllers::new(&[(1, 2, 1, 10), (1, 3, 2, 50), (2, 4, 3, 99), (3, 4, 4, 99)]);
    net.0[4].register(at(0), T1, 1, 99);
    net.settle(at(0));
    assert_eq!(net.field(1), "F2 5 5Mbit/s 0 0");

    net.0[4].deregister(at(1), T1);
    net.0[2].register(at(1), T1, 1, 99);
    net.settle(at(1));
    assert_eq!(net.field(1), "F1 3 1Mbit/s 1 1");

    net.0[4].register(at(2), T1, 1, 99);
    net.update(at(2), &[3]);
    net.update(at(2), &[1]);
    assert_eq!(net.field(1), "F2 5 5Mbit/s 2 2");
}

#[test]
fn a_response_holds_only_changes_and_survives_lost_late_and_repeated_parts() {
    let mut net = Controllers::new(&[(1, 2, 1, 10)]);
    let terminals = || (0..250u32).map(|index| Addr(index.wrapping_mul(0x9e37_79b9) | 1 << 20));
    terminals().for_each(|terminal| net.0[2].register(at(0), terminal, 1, 10));
    let first = net.0[2].changes(0);
    assert_eq!(first.len(), 3);
    assert!(first.iter().all(|part| part.to_bytes(Addr(0)).len() < 1400));

    [0, 2, 0].into_iter().for_each(|part| assert!(net.0[1].absorb(at(0), Addr(2), &first[part])));
    assert_eq!(net.0[1].rows.len(), 100);
    terminals().skip(150).take(1).for_each(|terminal| net.0[2].register(at(1), terminal, 1, 7));
    net.update(at(1), &[1]);
    first.iter().for_each(|part| assert!(net.0[1].absorb(at(1), Addr(2), part)));
    assert_eq!(net.0[1].peers[&Addr(2)].offers, net.0[2].local);
    assert_eq!(net.0[2].changes(net.0[1].mark_of(Addr(2)))[0].fields, []);
}

#[test]
fn a_longer_way_is_taken_only_in_a_new_generation() {
    let mut net = Controllers::new(&[(1, 2, 1, 10), (2, 3, 2, 10), (3, 4, 3, 10), (4, 1, 4, 10)]);
    net.0[1].register(at(0), T1, 1, 10);
    net.settle(at(0));
    net.0[2].unlink(at(1), Addr(1));
    net.settle(at(1));
    assert_eq!(net.field(2), "- - - - -");

    let wish = net.0[2].wanted_from(Addr(3)).next().unwrap();
    assert_eq!(
        [3, 4, 1].map(|controller| net.0[controller].renew(at(2), wish)),
        [Some(Addr(4)), Some(Addr(1)), None]
    );
    net.0[1].register(at(2), T1, 1, 10);
    net.settle(at(2));
    assert_eq!(net.field(2), "F2 7 1Mbit/s 2 2");
}
