//! From a claim and the rows to a verdict.

use std::collections::BTreeMap;

use super::paper::{Claim, Paper};
use super::rows::{Cell, Rows};
use crate::statistics::{ALPHA, Estimate};

/// The numbers of seeds at which a claim is looked at.
pub const LOOKS: [usize; 5] = [5, 10, 20, 40, 80];
/// The risk of each look. Those of all looks then add up to no more than the usual risk.
const RISK: f64 = ALPHA / LOOKS.len() as f64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Reproduced,
    Contradicted,
    Undecided,
}

impl Verdict {
    pub fn word(self) -> &'static str {
        match self {
            Self::Reproduced => "reproduced",
            Self::Contradicted => "contradicted",
            Self::Undecided => "undecided",
        }
    }
}

/// A claim in one experiment, at the points that it is about.
pub struct Test<'a> {
    paper: &'a Paper,
    pub claim: &'a Claim,
    pub experiment: &'a str,
    pub points: Vec<f64>,
    pub printed: Option<&'a str>,
}

/// Every test of `paper`.
pub fn tests<'a>(paper: &'a Paper, rows: &Rows) -> Vec<Test<'a>> {
    let mut tests = Vec::new();
    for claim in &paper.claims {
        for experiment in &claim.experiments {
            let ran = rows.points(experiment);
            let meant = if claim.at.is_empty() { &ran } else { &claim.at };
            let groups = meant.chunks(if claim.each { 1 } else { meant.len().max(1) });
            for (index, group) in groups.enumerate() {
                let points = group.iter().copied().filter(|x| ran.contains(x)).collect();
                let printed = claim.printed.get(index).map(String::as_str);
                tests.push(Test { paper, claim, experiment, points, printed });
            }
        }
    }
    tests.retain(|test| test.points.len() > usize::from(test.claim.trend));
    tests
}

/// The weight of each of `points` in their mean, or in the rise of the least-squares line across them.
fn weights(points: &[f64], trend: bool) -> Vec<f64> {
    let count = points.len() as f64;
    let middle = points.iter().sum::<f64>() / count;
    let squares: f64 = points.iter().map(|x| (x - middle).powi(2)).sum();
    let span = points[points.len() - 1] - points[0];
    points.iter().map(|x| if trend { span * (x - middle) / squares } else { 1.0 / count }).collect()
}

impl Test<'_> {
    /// Those that it needs in `simulator`.
    pub fn cells(&self, simulator: &str) -> Vec<Cell> {
        let arms = self.claim.of.iter().chain(&self.claim.minus);
        let at =
            |arm| self.points.iter().map(move |&x| Cell::new(self.experiment, simulator, arm, x));
        arms.flat_map(|arm| at(arm.as_str())).collect()
    }

    /// The sum over `arms` of the mean or the trend, under each seed that has all its values.
    fn sums(
        &self,
        rows: &Rows,
        simulator: &str,
        arms: &[String],
        trend: bool,
    ) -> BTreeMap<usize, f64> {
        let (metric, weights) =
            (self.paper.metric(&self.claim.metric), weights(&self.points, trend));
        let mut terms: BTreeMap<usize, Vec<f64>> = BTreeMap::new();
        for arm in arms {
            for (&x, weight) in self.points.iter().zip(&weights) {
                let values = rows.values(&Cell::new(self.experiment, simulator, arm, x), &metric);
                values
                    .iter()
                    .for_each(|(&seed, it)| terms.entry(seed).or_default().push(it * weight));
            }
        }
        terms.retain(|_, terms| terms.len() == arms.len() * self.points.len());
        terms.into_iter().map(|(seed, terms)| (seed, terms.iter().sum())).collect()
    }

    /// Its quantity, with the interval of one look.
    pub fn estimate(&self, rows: &Rows, simulator: &str) -> Option<Estimate> {
        let Claim { of, minus, trend, relative, .. } = self.claim;
        let mut values = self.sums(rows, simulator, of, *trend);
        if !minus.is_empty() {
            let theirs = self.sums(rows, simulator, minus, *trend);
            let less = |(seed, own): (usize, f64)| Some((seed, own - theirs.get(&seed)?));
            values = values.into_iter().filter_map(less).collect();
        }
        let mut scale = 1.0;
        if *relative {
            let base = self.sums(rows, simulator, if minus.is_empty() { of } else { minus }, false);
            scale = 100.0 * values.len() as f64 / values.keys().map(|seed| base[seed]).sum::<f64>();
        }
        let values: Vec<f64> = values.values().map(|value| value * scale).collect();
        Estimate::of(&values).filter(|it| it.mean.is_finite()).map(|it| it.with_risk(RISK))
    }

    /// None if the claim only gives a number.
    pub fn verdict(&self, estimate: Option<Estimate>) -> Option<Verdict> {
        let Claim { above, below, .. } = *self.claim;
        above.or(below)?;
        let (above, below) = (above.unwrap_or(f64::NEG_INFINITY), below.unwrap_or(f64::INFINITY));
        let estimate = estimate.filter(|it| it.samples >= LOOKS[0]);
        Some(match estimate.and_then(|it| Some((it.mean - it.margin?, it.mean + it.margin?))) {
            Some((low, high)) if above < low && high < below => Verdict::Reproduced,
            Some((low, high)) if high <= above || below <= low => Verdict::Contradicted,
            _ => Verdict::Undecided,
        })
    }
}
