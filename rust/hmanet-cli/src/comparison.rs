//! The paired differences of a metric, and which of them are significant.

use crate::lineup::{Contender, Lineup, Setting};
use crate::statistics::{ALPHA, Estimate, holm};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    /// The first of the pair is, significantly.
    Higher,
    Lower,
    /// Every seed gave both the same value.
    Same,
    Undecided,
}

impl Verdict {
    pub fn is_significant(self) -> bool {
        matches!(self, Self::Higher | Self::Lower)
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Higher => "higher",
            Self::Lower => "lower",
            Self::Same => "same",
            Self::Undecided => "undecided",
        }
    }
}

/// Two contenders in a setting.
#[derive(Clone, Copy)]
pub struct Match<'a> {
    pub setting: &'a Setting<'a>,
    pub pair: [&'a Contender<'a>; 2],
}

pub struct Comparison {
    /// The first less the second, seed by seed.
    pub difference: Estimate,
    /// Before and after the correction. One seed gives none.
    pub p_values: Option<[f64; 2]>,
    pub verdict: Verdict,
}

/// All matches of a report.
pub struct Matches<'a> {
    pub lineup: &'a Lineup<'a>,
    pub all: Vec<Match<'a>>,
}

impl<'a> Matches<'a> {
    pub fn new(lineup: &'a Lineup<'a>) -> Self {
        let within = |setting: &'a Setting<'a>| {
            setting.pairs().into_iter().map(move |pair| Match { setting, pair })
        };
        Self { lineup, all: lineup.settings.iter().flat_map(within).collect() }
    }

    pub fn difference(&self, Match { pair: [a, b], .. }: &Match, figure: &str) -> Option<Estimate> {
        self.lineup.results.difference((a.point, a.label), (b.point, b.label), figure)
    }

    /// The number of seeds under which both of the pair have finished.
    pub fn seeds(&self, it: &Match) -> usize {
        self.difference(it, "sent").map_or(0, |difference| difference.samples)
    }

    /// One for each match in which both have values of `figure`. Together they are one family of tests.
    pub fn compare(&self, figure: &str) -> Vec<Option<Comparison>> {
        let differences: Vec<_> = self.all.iter().map(|it| self.difference(it, figure)).collect();
        let raw: Vec<Option<f64>> = differences.iter().map(|it| (*it)?.p_value()).collect();
        let mut adjusted = holm(&raw.iter().flatten().copied().collect::<Vec<_>>()).into_iter();
        let judge = |(difference, p): (Option<Estimate>, Option<f64>)| {
            let (difference, p_values) = (difference?, p.and_then(|p| Some([p, adjusted.next()?])));
            let verdict = match p_values {
                _ if difference.is_nil() => Verdict::Same,
                Some([_, p]) if p < ALPHA && difference.mean > 0.0 => Verdict::Higher,
                Some([_, p]) if p < ALPHA => Verdict::Lower,
                _ => Verdict::Undecided,
            };
            Some(Comparison { difference, p_values, verdict })
        };
        differences.into_iter().zip(raw).map(judge).collect()
    }
}
