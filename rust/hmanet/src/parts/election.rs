//! The rules that elect heads. A new one implements [`Rule`] and has a line in [`RULES`].

use super::neighbours::Neighbours;
use crate::params::Param;
use crate::{Context, Readings, Settings};

/// Every rule, under its name as a value of [`ELECTION`].
pub const RULES: &[(&str, &dyn Rule)] = &[
    // The first is the default, unless a protocol has another.
    ("weighted", &Weighted),
    ("lowest-id", &LowestId),
    ("highest-degree", &HighestDegree),
];

/// What makes one node a better head than another.
pub trait Rule {
    /// The fitness that `node` announces in its next hello. The highest leads, and among equals the
    /// lowest address.
    fn fitness(&self, node: &Candidate) -> u8;
}

/// What a node knows of itself when it says hello.
#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    /// Its battery and its speed.
    pub readings: Readings,
    /// The number of its two-way neighbours.
    pub degree: usize,
    /// The share of its links that [have lasted](Neighbours::lasting_share).
    pub lasting_share: f64,
    /// The weighted mean of the scores that its protocol has.
    pub weight: u8,
}

struct Weighted;

impl Rule for Weighted {
    fn fitness(&self, node: &Candidate) -> u8 {
        node.weight
    }
}

struct LowestId;

impl Rule for LowestId {
    fn fitness(&self, _: &Candidate) -> u8 {
        0
    }
}

struct HighestDegree;

impl Rule for HighestDegree {
    fn fitness(&self, node: &Candidate) -> u8 {
        node.degree.try_into().unwrap_or(u8::MAX)
    }
}

const NAMES: [&str; RULES.len()] = {
    let (mut names, mut place) = ([""; RULES.len()], 0);
    while place < RULES.len() {
        names[place] = RULES[place].0;
        place += 1;
    }
    names
};

/// The choice among the [`RULES`].
pub const ELECTION: Param = Param::choice(
    "election",
    &NAMES,
    "The rule that elects heads. The weights count only under the rule weighted.",
);

/// The rule that a node runs with.
#[derive(Debug)]
pub struct Election(usize);

impl Election {
    /// The one that `settings` choose.
    pub fn new(settings: &Settings) -> Self {
        Self(settings.count(&ELECTION) as usize)
    }

    /// The fitness of this node, whose protocol gives it `weight`.
    pub fn fitness<A>(&self, cx: &Context, neighbours: &Neighbours<A>, weight: u8) -> u8 {
        let (_, rule) = RULES[self.0];
        rule.fitness(&Candidate {
            readings: cx.readings,
            degree: neighbours.two_way().count(),
            lasting_share: neighbours.lasting_share(cx.now),
            weight,
        })
    }
}
