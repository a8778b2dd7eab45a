//! When the seeds are enough.
//!
//! To stop as soon as an interval is narrow favours the seeds that happen to agree, and such an interval
//! misses the mean too often. So the rule does not judge a few seeds, and goes by how large the spread
//! may be and not by how large it looks.

use statrs::distribution::{ChiSquared, ContinuousCDF};

use crate::statistics::Estimate;

/// The seeds of the first round.
pub const LEAST_SEEDS: usize = 15;
/// The chance that the standard deviation is larger than the rule takes it to be.
const RISK: f64 = 0.1;
/// A round adds at least this share of the seeds, since under Slurm each waits in the queue.
const LEAST_GROWTH: f64 = 0.2;

/// By what factor the seeds of `estimate` fall short of a margin of `target`. At 1 or less they are enough.
pub fn shortfall(estimate: &Estimate, target: f64) -> f64 {
    let freedom = estimate.samples as f64 - 1.0;
    match estimate.margin.zip(ChiSquared::new(freedom).ok()) {
        Some((margin, spread)) if estimate.samples >= LEAST_SEEDS => {
            (margin / target).powi(2) * freedom / spread.inverse_cdf(RISK)
        }
        _ => f64::INFINITY,
    }
}

/// The seeds of the round after one with `seeds` and this `shortfall`, if there is one.
pub fn next(seeds: usize, shortfall: f64, cap: usize) -> Option<usize> {
    // The bound tightens with more seeds, so a round goes only a part of the way.
    let factor = shortfall.sqrt().clamp(1.0 + LEAST_GROWTH, 2.0);
    (shortfall > 1.0 && seeds < cap).then(|| ((seeds as f64 * factor).ceil() as usize).min(cap))
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{E, TAU};
    use std::path::Path;

    use hmanet_testnet::assert_table_up_to_date;
    use rand::{Rng, SeedableRng};
    use rand_pcg::Pcg64;

    use super::*;

    const CAMPAIGNS: usize = 4000;
    const CAP: usize = 100;

    /// Draws a difference with a mean of 0 and a standard deviation of 1.
    type Draw = fn(&mut Pcg64) -> f64;

    fn normal(random: &mut Pcg64) -> f64 {
        (2.0 * (1.0 + exponential(random))).sqrt() * (TAU * random.random::<f64>()).cos()
    }

    fn exponential(random: &mut Pcg64) -> f64 {
        -(1.0 - random.random::<f64>()).ln() - 1.0
    }

    fn log_normal(random: &mut Pcg64) -> f64 {
        (normal(random).exp() - E.sqrt()) / (E * (E - 1.0)).sqrt()
    }

    /// The percentage of campaigns whose last interval holds the true mean, and their mean number of seeds.
    /// Each has `first` seeds, and then as many as `more` says.
    fn coverage(draw: Draw, first: usize, more: impl Fn(&Estimate) -> Option<usize>) -> (f64, f64) {
        let (mut random, mut covered, mut seeds) = (Pcg64::seed_from_u64(1), 0, 0);
        for _ in 0..CAMPAIGNS {
            let (mut values, mut wanted) = (Vec::new(), first);
            let last = loop {
                values.resize_with(wanted, || draw(&mut random));
                let estimate = Estimate::of(&values).unwrap();
                let Some(next) = more(&estimate) else { break estimate };
                wanted = next;
            };
            covered += usize::from(last.mean.abs() <= last.margin.unwrap());
            seeds += last.samples;
        }
        (100.0 * covered as f64 / CAMPAIGNS as f64, seeds as f64 / CAMPAIGNS as f64)
    }

    #[test]
    fn the_guards_keep_the_coverage_of_the_intervals_up() {
        let mut table = "| Differences | Margin | Seeds | Coverage | With as many seeds, fixed | \
            With `--seeds 30` | Without the guards |\n|---|---|---|---|---|---|---|\n"
            .to_owned();
        // Under skew, Student's interval falls short of 95% with any rule.
        let shapes: [(&str, Draw, f64); 3] = [
            ("Normal", normal, 93.0),
            ("Exponential", exponential, 88.0),
            ("Log-normal", log_normal, 79.0),
        ];
        for (name, draw, least) in shapes {
            for target in [1.0, 0.5, 0.3] {
                let by_rule = |it: &Estimate| next(it.samples, shortfall(it, target), CAP);
                let at_once = |it: &Estimate| {
                    (it.margin > Some(target) && it.samples < CAP).then_some(it.samples + 1)
                };
                let (covered, seeds) = coverage(draw, LEAST_SEEDS, by_rule);
                let (fixed, _) = coverage(draw, seeds.round() as usize, |_| None);
                let ((later, _), (unguarded, _)) =
                    (coverage(draw, 30, by_rule), coverage(draw, 3, at_once));
                let shares =
                    [covered, fixed, later, unguarded].map(|it| format!("{it:.1}%")).join(" | ");
                let row = format!("| {name} | {target} \u{3c3} | {seeds:.0} | {shares} |\n");
                assert!(covered >= least && covered > unguarded, "{row}");
                table += &row;
            }
        }
        let page = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/seeds.md");
        assert_table_up_to_date(&page, &table);
    }

    #[test]
    fn a_few_seeds_that_agree_are_not_enough_and_the_cap_holds() {
        let alike = |seeds| shortfall(&Estimate::of(&vec![2.0; seeds]).unwrap(), 0.1);
        assert_eq!(next(14, alike(14), 100), Some(28));
        assert_eq!(next(15, alike(15), 100), None);
        assert_eq!([80, 100].map(|seeds| next(seeds, 9.0, 100)), [Some(100), None]);
    }
}
