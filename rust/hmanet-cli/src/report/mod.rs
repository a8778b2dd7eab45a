//! What a campaign leaves for people: a summary, tables, plots and a page.

mod files;
mod findings;
mod latex;
mod names;
mod page;
mod plots;
mod run_table;
mod sheets;
mod table;
mod terminal;

use hmanet_experiment::meter::METRICS;
use hmanet_experiment::scenario::Presentation;

pub use self::files::{RUNS, present};
use self::names::Names;
pub use self::names::protocol_name;
pub use self::page::STYLE;
pub use self::sheets::as_typed;
use crate::comparison::Matches;
use crate::doubts;
use crate::layout::arp_in_words;
use crate::lineup::Lineup;
use crate::results::Results;
use crate::statistics::Estimate;
use crate::store::Build;

/// The figures that the terminal and the first table show.
const HEADLINE: [&str; 7] = [
    "delivered_of_sent_pct",
    "delivered_pct",
    "on_time_pct",
    "delay_p50_ms",
    "control_kb",
    "airtime_s",
    "energy_sd_mj",
];
/// Those that the findings speak of, and that fit across a printed page.
const CHIEF: [&str; 4] = ["delivered_of_sent_pct", "delivered_pct", "delay_p50_ms", "control_kb"];

/// What all parts of a report are made from.
struct Report<'a> {
    results: &'a Results,
    presentation: &'a Presentation,
    lineup: &'a Lineup<'a>,
    matches: Matches<'a>,
    names: Names<'a>,
}

impl<'a> Report<'a> {
    fn new(lineup: &'a Lineup<'a>, presentation: &'a Presentation) -> Self {
        let (matches, names) = (Matches::new(lineup), Names::new(lineup, presentation));
        Self { results: lineup.results, presentation, lineup, matches, names }
    }

    /// The metrics that a precision was asked of, and then those that the scenario chooses or else `usual`.
    fn chosen_or(&self, usual: &[&str]) -> Vec<&'static str> {
        let precise = self.results.layout.precision.iter().map(|it| it.metric.as_str());
        let rest = self.presentation.columns().unwrap_or(usual);
        let mut all = Vec::new();
        for name in precise.filter(|it| !rest.contains(it)).chain(rest.iter().copied()) {
            let known = METRICS.iter().map(|metric| metric.name).find(|&known| known == name);
            all.extend(known.filter(|name| !all.contains(name)));
        }
        all
    }

    /// Whether any run has more than zero of `figure`.
    fn has(&self, figure: &str) -> bool {
        self.results.rows.iter().any(|row| row.number(figure).is_some_and(|it| it > 0.0))
    }

    /// Those that apply of goodput and the network's lifetime.
    fn special(&self) -> Vec<&'static str> {
        let goodput = self.results.layout.has_bulk.then_some("goodput_kbps");
        goodput.into_iter().chain(self.has("first_death_s").then_some("first_death_s")).collect()
    }

    /// The `usual` figures and the special ones, and those that apply of duplicates and the death of
    /// heads and of sources.
    fn with_mishaps(&self, usual: &[&'static str]) -> Vec<&'static str> {
        let any_died = self.results.rows.iter().any(|row| row.number("outage_s").is_some());
        let doubled: &[_] = if self.has("duplicates") { &["duplicates"] } else { &[] };
        let deaths: &[_] = if any_died { &["outage_s", "flow_gap_s"] } else { &[] };
        let unsent: &[_] =
            if self.has("unsent_dead") { &["dead_nodes", "unsent_dead"] } else { &[] };
        [usual, &self.special(), doubled, deaths, unsent].concat()
    }

    fn headline(&self) -> Vec<&'static str> {
        self.chosen_or(&self.with_mishaps(&HEADLINE))
    }

    fn headline_in_print(&self) -> Vec<&'static str> {
        self.chosen_or(&[&CHIEF[..], &self.special()].concat())
    }
}

fn arp(results: &Results) -> &'static str {
    arp_in_words(results.rows.iter().map(|row| row.run.arp.as_str()))
}

/// What a reader must know of the runs, beyond the warnings of their scenario.
fn cautions(results: &Results) -> Vec<String> {
    let builds: Vec<String> = results.builds().iter().map(ToString::to_string).collect();
    let mixed = Build::share_a_simulator(results.builds()).then(|| {
        format!("the runs come from {} builds: {} (column build)", builds.len(), builds.join("; "))
    });
    let unmet = results.layout.precision.iter().filter(|it| !it.is_met);
    unmet.map(|it| it.sentence.clone()).chain(mixed).chain(doubts::sentences(results)).collect()
}

pub fn shown(estimate: Option<Estimate>) -> String {
    estimate.map_or("-".into(), |estimate| estimate.to_string())
}
