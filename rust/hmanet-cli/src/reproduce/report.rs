//! What a reproduction says: its set-ups, verdicts and plots, and how far the simulators agree.

use std::collections::{BTreeMap, BTreeSet};

use super::document::{Block, Picture};
use super::paper::{Claim, Paper};
use super::plots;
use super::rows::{Cell, Rows};
use super::verdict::{self, Test, Verdict};
use crate::drawing::Drawing;
use crate::layout::counted;
use crate::report::shown;
use crate::statistics::Estimate;

/// The columns in which the simulators are compared.
pub const COMPARED: [&str; 3] = ["delivered_of_sent_pct", "delay_p50_ms", "control_kb"];

pub struct Report {
    pub blocks: Vec<Block>,
    /// By the stems of their files.
    pub drawings: Vec<(String, Drawing)>,
    /// The count of each verdict, as a sentence.
    pub tally: String,
}

fn simulator_title(name: &str) -> &'static str {
    if name == "omnet" { "INET" } else { "ns-3" }
}

fn texts<const N: usize>(texts: [&str; N]) -> Vec<String> {
    texts.map(String::from).into()
}

impl Report {
    pub fn new(paper: &Paper, rows: &Rows) -> Self {
        let simulators = paper.simulators.iter().map(String::as_str);
        let (ran, missing): (Vec<&str>, Vec<&str>) =
            simulators.partition(|it| rows.has_simulator(it));
        let (claims, tally) = claims(paper, rows, &ran);
        let made_by: BTreeSet<&str> = rows.all().map(|row| row.made_by.as_str()).collect();
        let mut opening = format!(
            "{tally} They rest on {} and {:.1} hours of CPU time, with {}.",
            counted(rows.all().count(), "run"),
            rows.cpu() / 3600.0,
            made_by.into_iter().collect::<Vec<_>>().join(" and "),
        );
        opening.extend(
            missing.iter().map(|it| format!(" Nothing was run in {}.", simulator_title(it))),
        );
        let set_ups = paper.experiments.iter().map(|it| texts([&it.name, it.about.trim()]));
        let set_ups = [texts(["Set-up", "What is run"])].into_iter().chain(set_ups).collect();

        let mut blocks = vec![
            Block::Paragraph(opening),
            Block::Table(set_ups),
            Block::Heading("Claims".into()),
            Block::Paragraph(
                "Each result is a mean over the seeds \u{b1} half its 99% interval, with the number of \
                 seeds in brackets."
                    .into(),
            ),
            Block::Table(claims),
            Block::Heading("Figures".into()),
            Block::Paragraph("Each plot has its number in the paper. The bars are 95% intervals.".into()),
        ];
        let (pictures, drawings) = figures(paper, rows, &ran);
        blocks.push(Block::Pictures(pictures));
        if let [first, second] = ran[..] {
            let [ours, theirs] = [first, second].map(simulator_title);
            blocks.extend([
                Block::Heading("The two simulators".into()),
                Block::Paragraph(format!(
                    "Each cell has the mean in {ours}, and then {theirs}'s less that, taken seed by seed \
                     over all points, with its 95% interval. AODV is each simulator's own."
                )),
                Block::Table(agreement(paper, rows, [first, second])),
            ]);
        }
        Self { blocks, drawings, tally }
    }
}

/// Such as "Mean delay, ms: CHRA − AODV, in %, at 2 to 10".
fn quantity(paper: &Paper, test: &Test) -> String {
    let Claim { metric, of, minus, trend, relative, .. } = test.claim;
    let mut text = format!("{}: {}", paper.metric(metric).title, of.join(" + "));
    text.extend(minus.iter().map(|arm| format!(" \u{2212} {arm}")));
    text += &match (&test.points[..], trend) {
        _ if paper.experiment(test.experiment).x_title.is_empty() => String::new(),
        ([first, .., last], true) => format!(", trend from {first} to {last}"),
        ([first, .., last], false) => format!(", mean over {first} to {last}"),
        (points, _) => format!(", at {}", points[0]),
    };
    text + if *relative { ", in %" } else { "" }
}

fn bounds(claim: &Claim) -> String {
    match (claim.above, claim.below) {
        (Some(above), Some(below)) => format!("{above} to {below}"),
        (Some(above), None) => format!("above {above}"),
        (None, Some(below)) => format!("below {below}"),
        (None, None) => String::new(),
    }
}

/// The table of verdicts, and a sentence that counts them.
fn claims(paper: &Paper, rows: &Rows, simulators: &[&str]) -> (Vec<Vec<String>>, String) {
    let mut table =
        vec![texts(["The paper says", "Set-up", "Quantity", "Paper's number", "Holds if"])];
    table[0].extend(simulators.iter().map(|it| simulator_title(it).into()));
    let (mut verdicts, mut last) = (Vec::new(), "");
    for test in verdict::tests(paper, rows) {
        let says = if test.claim.says == last { "" } else { &test.claim.says };
        last = &test.claim.says;
        let (quantity, printed) = (quantity(paper, &test), test.printed.unwrap_or_default());
        let mut row = texts([says, test.experiment, &quantity, printed, &bounds(test.claim)]);
        for simulator in simulators {
            let estimate = test.estimate(rows, simulator);
            let verdict = test.verdict(estimate);
            let word = verdict.map_or(String::new(), |it| format!("**{}** ", it.word()));
            let seeds = estimate.map_or(0, |it| it.samples);
            row.push(format!("{word}{} ({seeds})", shown(estimate)));
            verdicts.extend(verdict);
        }
        table.push(row);
    }
    let [yes, no, open] =
        [Verdict::Reproduced, Verdict::Contradicted, Verdict::Undecided].map(|kind| {
            format!("{} {}", verdicts.iter().filter(|&&it| it == kind).count(), kind.word())
        });
    (table, format!("Of {} verdicts: {yes}, {no} and {open}.", verdicts.len()))
}

fn figures(
    paper: &Paper,
    rows: &Rows,
    simulators: &[&str],
) -> (Vec<Picture>, Vec<(String, Drawing)>) {
    let mut all = Vec::new();
    for figure in &paper.figures {
        for name in &figure.experiments {
            for simulator in simulators {
                let drawing = plots::draw(paper, rows, figure, paper.experiment(name), simulator);
                let stem = format!("plots/figure-{}-{name}-{simulator}", figure.number);
                let caption =
                    format!("Figure {}: {name}, {}", figure.number, simulator_title(simulator));
                all.extend(drawing.map(|it| (Picture { caption, stem: stem.clone() }, (stem, it))));
            }
        }
    }
    all.into_iter().unzip()
}

fn agreement(paper: &Paper, rows: &Rows, simulators: [&str; 2]) -> Vec<Vec<String>> {
    let mut table = vec![texts(["Set-up", "Arm"])];
    table[0].extend(COMPARED.map(|column| paper.metric(column).title));
    for experiment in &paper.experiments {
        for arm in &experiment.arms {
            let compare = |column| {
                let mut by_seed: BTreeMap<usize, Vec<[f64; 2]>> = BTreeMap::new();
                let points = rows.points(&experiment.name);
                for &x in &points {
                    let [ours, theirs] = simulators.map(|simulator| {
                        let cell = Cell::new(&experiment.name, simulator, &arm.name, x);
                        rows.values(&cell, &paper.metric(column))
                    });
                    for (seed, own) in ours {
                        let pair = theirs.get(&seed).map(|other| [own, other - own]);
                        by_seed.entry(seed).or_default().extend(pair);
                    }
                }
                by_seed.retain(|_, pairs| pairs.len() == points.len());
                let [base, difference] = [0, 1].map(|part| {
                    let sums =
                        by_seed.values().map(|all| all.iter().map(|it| it[part]).sum::<f64>());
                    Estimate::of(&sums.map(|sum| sum / points.len() as f64).collect::<Vec<_>>())
                });
                base.zip(difference).map_or("-".into(), |(base, difference)| {
                    format!("{}; {difference:+}", Estimate { margin: None, ..base })
                })
            };
            table.push(
                [texts([&experiment.name, &arm.name]), COMPARED.map(compare).into()].concat(),
            );
        }
    }
    table
}
