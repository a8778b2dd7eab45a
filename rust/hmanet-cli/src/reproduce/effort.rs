//! Which runs come next: the first seeds of everything, and then more where a verdict is undecided.

use std::collections::BTreeMap;

use super::paper::{Paper, Size};
use super::rows::{Cell, Rows};
use super::verdict::{self, LOOKS, Verdict};

/// The number of seeds that each cell should have.
pub type Round = BTreeMap<Cell, usize>;

pub fn first(paper: &Paper, simulators: &[&str], size: Size) -> Round {
    let seeds = match size {
        Size::Quick => 1,
        Size::Usual => LOOKS[0],
        Size::Full => paper.full_seeds,
    };
    let mut round = Round::new();
    for experiment in &paper.experiments {
        for simulator in simulators {
            for arm in &experiment.arms {
                let cell = |&x| Cell::new(&experiment.name, simulator, &arm.name, x);
                round.extend(experiment.points(size).iter().map(|x| (cell(x), seeds)));
            }
        }
    }
    round
}

/// The CPU time of the runs that `round` adds to `rows`, judging by those that it has.
fn cost(round: &Round, rows: &Rows) -> f64 {
    let more = |(cell, &seeds): (&Cell, &usize)| {
        let have = rows.seeds(cell);
        seeds.saturating_sub(have) as f64 * rows.cpu_of(cell) / have.max(1) as f64
    };
    round.iter().map(more).sum()
}

/// Takes undecided claims to their next look, the cheapest first, as far as a total CPU time of `budget`
/// allows. It is empty when there is no more to do.
pub fn next(paper: &Paper, simulators: &[&str], rows: &Rows, budget: f64) -> Round {
    let mut wishes: Vec<Round> = Vec::new();
    for test in verdict::tests(paper, rows) {
        for simulator in simulators {
            let cells = test.cells(simulator);
            let seeds = cells.iter().map(|cell| rows.seeds(cell)).min().unwrap_or(0);
            let look = LOOKS.into_iter().find(|&look| look > seeds);
            if test.verdict(test.estimate(rows, simulator)) == Some(Verdict::Undecided) {
                wishes.extend(look.map(|look| cells.into_iter().map(|it| (it, look)).collect()));
            }
        }
    }
    wishes.sort_by(|a, b| cost(a, rows).total_cmp(&cost(b, rows)));
    let (mut round, left) = (Round::new(), budget - rows.cpu());
    for mut wish in wishes {
        for (cell, &seeds) in &round {
            wish.entry(cell.clone()).and_modify(|own| *own = seeds.max(*own)).or_insert(seeds);
        }
        if cost(&wish, rows) <= left {
            round = wish;
        }
    }
    round
}
