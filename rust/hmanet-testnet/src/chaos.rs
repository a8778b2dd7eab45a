//! Every kind of fault at once, by a seed.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

use crate::{Faults, Net, Node};

const STEPS_IN_A_SECOND: u32 = 4;

/// Spoils frames, breaks links, splits the network, and kills and restarts nodes, under traffic.
pub struct Chaos {
    links: Vec<(Node, Node)>,
    restarts: bool,
    random: Pcg32,
}

impl Chaos {
    /// For a network with these `links`.
    pub fn new(links: &[(Node, Node)], seed: u64) -> Self {
        Self { links: links.into(), restarts: true, random: Pcg32::seed_from_u64(seed) }
    }

    /// Spares the nodes, which forget everything when they restart.
    pub fn without_restarts(self) -> Self {
        Self { restarts: false, ..self }
    }

    /// Lets so many `seconds` pass, and then mends the network.
    pub fn rage(mut self, net: &mut Net, seconds: u32) {
        let chance = self.random.random_range(0.02..0.2);
        net.faults = Some(Faults::new(chance, self.random.random()).with_data());
        net.link_feedback = self.random.random_bool(0.7);
        let mut stopped = vec![false; net.count()];
        for _ in 0..seconds * STEPS_IN_A_SECOND {
            let [node, other] = [(); 2].map(|()| self.random.random_range(0..net.count()));
            let (a, b) = self.links[self.random.random_range(0..self.links.len())];
            match self.random.random_range(0..40) {
                0 if self.restarts => {
                    net.stop(node);
                    stopped[node] = true;
                }
                1..=4 if self.restarts => {
                    net.start(node);
                    stopped[node] = false;
                }
                5 => self.set_links(net, |a, b| (a < node) == (b < node)),
                6..=7 => self.set_links(net, |_, _| true),
                8..=9 => net.set_one_way(a, b, false),
                10..=11 => net.set_speed(node, self.random.random_range(0..2).into()),
                12..=20 => net.set_link(a, b, self.random.random_bool(0.6)),
                _ => {}
            }
            net.send(node, other);
            net.send(0, net.count() - 1);
            net.run(1.0 / f64::from(STEPS_IN_A_SECOND));
        }
        net.faults = None;
        self.set_links(net, |_, _| true);
        (0..net.count()).filter(|&node| stopped[node]).for_each(|node| net.start(node));
    }

    fn set_links(&self, net: &mut Net, is_up: impl Fn(Node, Node) -> bool) {
        self.links.iter().for_each(|&(a, b)| net.set_link(a, b, is_up(a, b)));
    }
}
