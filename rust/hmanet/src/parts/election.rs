//! The choice of the rule that elects heads, and the simple rules. [`rules`] has those that look at links.

use super::neighbours::Neighbours;
use super::rules;
use crate::params::{Kind, Param};
use crate::{Context, Readings, Settings};

/// The simple rules, each under its name as a value of [`ELECTION`].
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

/// The name of a host's own rule.
pub(crate) const CUSTOM: &str = "custom";
/// The names of the rules that need a view of the node's links.
const BY_VIEW: [&str; 3] = ["mobic", "wca", CUSTOM];

const NAMES: [&str; RULES.len() + BY_VIEW.len()] = {
    let (mut names, mut place) = ([""; RULES.len() + BY_VIEW.len()], 0);
    while place < names.len() {
        names[place] =
            if place < RULES.len() { RULES[place].0 } else { BY_VIEW[place - RULES.len()] };
        place += 1;
    }
    names
};

/// The parameter of the rule `wca`.
pub const IDEAL_DEGREE: Param = Param::new(
    "ideal_degree",
    Kind::Count,
    10.0,
    (0.0, 255.0),
    "Under the rule wca, the number of neighbours that suits a head best.",
);

/// The choice among all rules.
pub const ELECTION: Param = Param::choice(
    "election",
    &NAMES,
    "The rule that elects heads. The weights count only under the rule weighted.",
);

/// The rule that a node runs with.
#[derive(Debug)]
pub struct Election {
    place: usize,
    ideal_degree: f64,
}

impl Election {
    /// The rule that `settings` choose.
    pub fn new(settings: &Settings) -> Self {
        let place = settings.count(&ELECTION) as usize;
        Self { place, ideal_degree: settings.number(&IDEAL_DEGREE) }
    }

    /// The fitness of this node, whose protocol gives it `weight`.
    pub fn fitness<A>(&self, cx: &Context, neighbours: &Neighbours<A>, weight: u8) -> u8 {
        let Some((_, rule)) = RULES.get(self.place) else {
            let fitness = match NAMES[self.place] {
                "mobic" => rules::mobic(&cx.view(neighbours)),
                "wca" => rules::wca(&cx.view(neighbours), self.ideal_degree),
                _ => cx.custom_fitness(neighbours),
            };
            return (255.0 * fitness).round() as u8;
        };
        rule.fitness(&Candidate {
            readings: cx.readings,
            degree: neighbours.two_way().count(),
            lasting_share: neighbours.lasting_share(cx.now),
            weight,
        })
    }
}
