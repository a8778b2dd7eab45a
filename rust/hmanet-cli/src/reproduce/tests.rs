//! The verdicts on made-up rows, and the papers' files against the scenarios and the docs.

use std::path::{Path, PathBuf};

use hmanet_experiment::meter::METRICS;
use hmanet_testnet::assert_up_to_date;

use super::paper::FILES;
use super::rows::{CPU, Cell, Row};
use super::verdict::Verdict::{self, Contradicted, Reproduced, Undecided};
use super::*;
use crate::campaign::{Campaign, Choices};

fn source(inner: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(inner)
}

/// One with the arms A and B at 0, 1 and 4, and a claim with each of these `keys`.
fn paper(keys: &[&str]) -> Paper {
    let claims = keys.iter().map(|keys| {
        format!("{{ says = 'so', experiments = ['e'], metric = 'y', of = ['A'], {keys} }},")
    });
    let text = format!(
        "title = 'T'\nsimulators = ['ns3']\nfull_seeds = 9\nfigure = []\nclaim = [{}]\n[[experiment]]\n\
         name = 'e'\nabout = ''\nx = [0, 1, 4]\narms = [{{ name = 'A' }}, {{ name = 'B' }}]\nfull = {{}}",
        claims.collect::<String>()
    );
    Paper::parse("t", &text).unwrap()
}

/// Each run takes a second. B is 100 times its seed, and A is more by 3 x and by a noise whose mean
/// is 0 and whose standard deviation over five seeds is 1.58.
fn rows(round: &effort::Round) -> Rows {
    let mut rows = Rows::default();
    for (cell, &seeds) in round {
        for seed in 1..=seeds {
            let more = 3.0 * cell.x() + (seed % 5) as f64 - 2.0;
            let y = 100.0 * seed as f64 + if cell.arm == "A" { more } else { 0.0 };
            let columns = [("y".into(), y), (CPU.into(), 1.0)].into();
            rows.add(cell.clone(), seed, Row { made_by: "a, \"b\"".into(), columns });
        }
    }
    rows
}

fn judged(keys: &str, size: Size) -> Vec<(String, Option<Verdict>)> {
    let paper = paper(&[keys]);
    let rows = rows(&effort::first(&paper, &["ns3"], size));
    let judge = |test: verdict::Test| {
        let estimate = test.estimate(&rows, "ns3");
        (estimate.unwrap().to_string(), test.verdict(estimate))
    };
    verdict::tests(&paper, &rows).into_iter().map(judge).collect()
}

#[test]
fn a_verdict_needs_the_whole_interval_of_the_paired_difference_on_one_side() {
    // With four degrees of freedom, t is 4.604 at 99%.
    for (bounds, verdict) in [
        ("above = 1.7", Some(Reproduced)),
        ("above = 1.8", Some(Undecided)),
        ("above = 8.3", Some(Contradicted)),
        ("below = 8.2", Some(Undecided)),
        ("above = 1, below = 9", Some(Reproduced)),
        ("above = -1, below = 1", Some(Contradicted)),
        ("printed = ['5']", None),
    ] {
        let found = judged(&format!("minus = ['B'], {bounds}"), Size::Usual);
        assert_eq!(found, [("5.00 \u{b1} 3.26".into(), verdict)], "{bounds}");
    }
}

#[test]
fn a_trend_a_percentage_and_single_points_have_their_own_values() {
    let values = |keys| judged(keys, Size::Usual).into_iter().map(|it| it.0).collect::<Vec<_>>();
    assert_eq!(values("trend = true"), ["12.0 \u{b1} 0.0"]);
    assert_eq!(values("minus = ['B'], relative = true, at = [1]"), ["1.00 \u{b1} 1.09"]);
    assert_eq!(
        values("minus = ['B'], each = true, at = [1, 2, 4]"),
        ["3.00 \u{b1} 3.26", "12.0 \u{b1} 3.3"]
    );
}

#[test]
fn a_quick_run_decides_nothing() {
    assert_eq!(judged("above = 0", Size::Quick)[0].1, Some(Undecided));
}

#[test]
fn more_seeds_go_to_the_undecided_claims_that_the_budget_pays_for() {
    let paper = paper(&[
        "minus = ['B'], at = [0, 1], above = 1",
        "minus = ['B'], at = [4], above = 1",
        "at = [0], above = 300",
    ]);
    let mut rows = rows(&effort::first(&paper, &["ns3"], Size::Usual));
    let next = |rows: &Rows, budget| effort::next(&paper, &["ns3"], rows, budget);
    assert_eq!(next(&rows, 34.0), [].into());
    assert_eq!(next(&rows, 49.0), [(Cell::new("e", "ns3", "A", 0.0), 10)].into());
    let round = next(&rows, 50.0);
    assert!(round.len() == 4 && round.iter().all(|(cell, &seeds)| cell.x() < 4.0 && seeds == 10));

    let last = effort::first(&paper, &["ns3"], Size::Usual).into_keys().map(|cell| (cell, 80));
    rows = self::rows(&last.collect());
    assert_eq!(next(&rows, f64::INFINITY), [].into());
}

#[test]
fn rows_come_back_from_their_file() {
    let rows = rows(&effort::first(&paper(&[]), &["ns3"], Size::Usual));
    let text = String::from_utf8(rows.to_csv().unwrap()).unwrap();
    assert_eq!(Rows::from_csv(&text).unwrap(), rows);
    assert!(Rows::from_csv(&text.replace(",100\n", ",NaN\n")).is_err());
}

#[test]
fn each_paper_names_only_what_exists_and_each_of_its_cells_is_one_valid_scenario() {
    for (name, _) in FILES {
        let paper = Paper::named(name).unwrap();
        for claim in &paper.claims {
            for experiment in claim.experiments.iter().map(|it| paper.experiment(it)) {
                claim.of.iter().chain(&claim.minus).for_each(|arm| _ = experiment.arm(arm));
                assert!(claim.at.iter().all(|x| experiment.points(Size::Full).contains(x)));
            }
            assert!(claim.printed.len() <= 1 || claim.printed.len() == claim.at.len());
        }
        for figure in &paper.figures {
            for experiment in figure.experiments.iter().map(|it| paper.experiment(it)) {
                figure.series.iter().for_each(|[_, arm, _]| _ = experiment.arm(arm));
            }
        }
        for size in [Size::Quick, Size::Usual, Size::Full] {
            let simulators: Vec<&str> = paper.simulators.iter().map(String::as_str).collect();
            for cell in effort::first(&paper, &simulators, size).into_keys() {
                let experiment = paper.experiment(&cell.experiment);
                let (Some(scenario), arm) = (&experiment.scenario, experiment.arm(&cell.arm))
                else {
                    continue;
                };
                let campaign = Campaign::open(&Choices {
                    file: source(&format!("examples/scenarios/{scenario}.toml")),
                    simulator: Simulator::parse(&cell.simulator).unwrap(),
                    protocols: vec![arm.protocol.clone()],
                    seeds: None,
                    set: experiment.settings(arm, cell.x(), size),
                });
                assert_eq!(campaign.unwrap().entrants().count(), 1, "{cell:?}");
            }
        }
        let is_metric = |column: &String| METRICS.iter().any(|it| it.name == column);
        assert!(paper.experiments[0].scenario.is_none() || paper.columns().iter().all(is_metric));
    }
}

#[test]
fn the_docs_say_what_their_rows_do() {
    let docs = source("docs");
    for paper in FILES.map(|(name, _)| Paper::named(name).unwrap()) {
        if manual::folder(&docs, &paper).exists() {
            for (path, text) in manual::files(&docs, &paper).unwrap() {
                assert_up_to_date(&path, &text);
            }
        }
    }
}
