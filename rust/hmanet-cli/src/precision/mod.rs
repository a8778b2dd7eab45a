//! `--precision`: adding seeds until the intervals are narrow enough.

mod rule;

use anyhow::{Result, ensure};
use clap::Args;
use hmanet_experiment::meter::METRICS;
use hmanet_experiment::scenario::MAX_RUNS;
use hmanet_experiment::suggest;
use hmanet_experiment::text::fold;
use serde::{Deserialize, Serialize};

use self::rule::LEAST_SEEDS;
use crate::campaign::Campaign;
use crate::comparison::Matches;
use crate::layout::counted;
use crate::lineup::Lineup;
use crate::results::Results;
use crate::statistics::Estimate;

const USUAL_CAP: usize = 100;

#[derive(Args)]
pub struct Precision {
    /// Add seeds until the 95% interval of each paired difference in METRIC is within ± MARGIN, in the
    /// metric's unit, as in delivered_pct=1. It may be repeated
    #[arg(long = "precision", value_name = "METRIC=MARGIN", value_parser = Target::parse)]
    targets: Vec<Target>,
    /// The most seeds that --precision goes to [default: 100]
    #[arg(long, value_name = "N", requires = "targets")]
    max_seeds: Option<usize>,
}

#[derive(Clone)]
struct Target {
    metric: &'static str,
    margin: f64,
}

/// How far the seeds have come towards a target.
#[derive(Clone, Serialize, Deserialize)]
pub struct Outcome {
    pub metric: String,
    pub is_met: bool,
    /// For the terminal and the report.
    pub sentence: String,
}

/// The rounds of a campaign. Each has the seeds of the one before, and more.
pub struct Rounds<'a> {
    targets: &'a [Target],
    pub seeds: usize,
    cap: usize,
}

impl Target {
    fn parse(text: &str) -> Result<Self, String> {
        let (name, margin) =
            text.split_once('=').ok_or("write METRIC=MARGIN, as in delivered_pct=1")?;
        let names = || METRICS.iter().map(|metric| metric.name);
        let metric = names().find(|known| fold(known) == fold(name));
        let metric = metric
            .ok_or_else(|| format!("there is no metric '{name}'; {}", suggest(name, names())))?;
        let margin = margin.trim().parse().ok().filter(|it: &f64| it.is_normal() && *it > 0.0);
        let margin =
            margin.ok_or("the margin must be a bare number above 0, in the metric's unit")?;
        Ok(Self { metric, margin })
    }

    /// The estimates that must be narrow, and what they are: the differences, or without any the means.
    fn estimates(&self, matches: &Matches) -> (Vec<Estimate>, &'static str) {
        let differences = matches.all.iter().filter_map(|it| matches.difference(it, self.metric));
        let differences: Vec<Estimate> = differences.collect();
        if !differences.is_empty() {
            return (differences, "paired difference");
        }
        let Lineup { results, settings, .. } = matches.lineup;
        let all = settings.iter().flat_map(|setting| &setting.contenders);
        (all.filter_map(|it| results.estimate(it.point, it.label, self.metric)).collect(), "mean")
    }

    /// The largest shortfall of its estimates, and what to say if the campaign `ends` for that reason.
    fn judge(&self, matches: &Matches, seeds: usize, ends: &str) -> (f64, Outcome) {
        let (&Self { metric, margin }, (estimates, what)) = (self, self.estimates(matches));
        let shortfalls: Vec<f64> = estimates.iter().map(|it| rule::shortfall(it, margin)).collect();
        let short = shortfalls.iter().filter(|&&it| it > 1.0).count();
        let widest = estimates.iter().filter_map(|it| it.margin).reduce(f64::max);
        let widest = widest.map_or(String::new(), |mean| {
            format!(
                "; the widest interval is \u{b1}{}",
                Estimate { mean, margin: None, samples: 1 }
            )
        });
        let (goal, all) = (format!("the precision of \u{b1}{margin} in {metric}"), estimates.len());
        let (seeds, all) = (counted(seeds, "seed"), counted(all, what));
        let mut sentence = match short {
            _ if estimates.is_empty() => {
                format!("{goal} cannot be judged: none of {seeds} gave that metric a value")
            }
            0 => format!("{goal} was reached with {seeds}, for {all}{widest}"),
            _ => format!(
                "{goal} was not reached with {seeds}, {ends}: it is not assured for {short} of {all}{widest}"
            ),
        };
        if estimates.iter().any(|it| it.samples < LEAST_SEEDS) {
            sentence +=
                &format!(", and an interval needs {LEAST_SEEDS} seeds with a value to count");
        }
        let is_met = short == 0 && !estimates.is_empty();
        (
            shortfalls.into_iter().fold(0.0, f64::max),
            Outcome { metric: metric.into(), is_met, sentence },
        )
    }
}

impl Precision {
    /// None if no precision is asked for.
    pub fn rounds(&self, campaign: &Campaign) -> Result<Option<Rounds<'_>>> {
        if self.targets.is_empty() {
            return Ok(None);
        }
        let swept =
            campaign.sweeps.iter().find(|it| ["seeds", "firstseed"].contains(&&*fold(&it.path)));
        let swept = swept.map_or("", |sweep| &sweep.path);
        ensure!(swept.is_empty(), "--precision chooses the seeds, so {swept} cannot be swept");
        let (own, most) = (campaign.points[0].seeds, MAX_RUNS / campaign.entrants().count());
        let least = own.max(LEAST_SEEDS);
        let cap = self.max_seeds.unwrap_or(USUAL_CAP.max(own).min(most));
        ensure!(
            cap <= most && least <= most,
            "with {} that is more than {MAX_RUNS} runs; use fewer seeds or values",
            counted(cap.max(least), "seed")
        );
        ensure!(
            cap >= least,
            "--max-seeds must be at least {least}: --precision begins with the campaign's seeds, and \
             with no fewer than {LEAST_SEEDS}"
        );
        Ok(Some(Rounds { targets: &self.targets, seeds: least, cap }))
    }
}

impl Rounds<'_> {
    /// Takes the `results` of a round. Returns the outcomes if it was the last, and else sets the seeds of
    /// the next. It goes by nothing else, so an interrupted campaign takes the same rounds again.
    pub fn conclude(&mut self, results: &Results) -> Option<Vec<Outcome>> {
        let (lineup, has_failed) = (Lineup::new(results), results.failures().next().is_some());
        let ends = if has_failed { "since runs failed" } else { "the cap of --max-seeds" };
        let matches = Matches::new(&lineup);
        let (shortfalls, outcomes): (Vec<f64>, Vec<Outcome>) =
            self.targets.iter().map(|it| it.judge(&matches, self.seeds, ends)).unzip();
        let worst = shortfalls.into_iter().fold(0.0, f64::max);
        let Some(seeds) = rule::next(self.seeds, worst, self.cap).filter(|_| !has_failed) else {
            return Some(outcomes);
        };
        eprintln!(
            "{} are too few for the precision; going on to {seeds}",
            counted(self.seeds, "seed")
        );
        self.seeds = seeds;
        None
    }
}
