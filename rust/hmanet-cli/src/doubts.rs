//! What makes the figures of a run doubtful.

use crate::layout::counted;
use crate::results::{Results, Row};

/// Below this share of reachable packets, in percent, delivery rests on too few to say much.
const FEW_REACHABLE: f64 = 10.0;

struct Doubt {
    /// Its word in the column `doubts`.
    word: &'static str,
    /// The figure that shows it, and the values of that which do.
    figure: &'static str,
    holds: fn(f64) -> bool,
    /// What it means, where `{}` stands for those values.
    meaning: &'static str,
}

const DOUBTS: [Doubt; 6] = [
    Doubt {
        word: "nodes-died",
        figure: "dead_nodes",
        holds: |nodes| nodes > 0.0,
        meaning: "the batteries of {} nodes ran empty",
    },
    Doubt {
        word: "sources-died",
        figure: "unsent_dead",
        holds: |packets| packets > 0.0,
        meaning: "dead sources never sent {} packets, which no share of delivery counts",
    },
    Doubt {
        word: "failure-missed",
        figure: "failures_missed",
        holds: |nodes| nodes > 0.0,
        meaning: "a failure struck nobody, or fewer than it should: it is {} short",
    },
    Doubt {
        word: "trace-ended",
        figure: "beyond_trace_s",
        holds: |seconds| seconds > 0.0,
        meaning: "the trace ended early, and its nodes stood still for {} s of the traffic",
    },
    Doubt {
        word: "little-reachable",
        figure: "reachable_pct",
        holds: |percent| percent < FEW_REACHABLE,
        meaning: "almost nothing was reachable: {}% of the packets",
    },
    Doubt {
        word: "nothing-sent",
        figure: "sent",
        holds: |sent| sent == 0.0,
        meaning: "no packet was sent",
    },
];

impl Doubt {
    fn value_in(&self, row: &Row) -> Option<f64> {
        row.number(self.figure).filter(|&value| (self.holds)(value))
    }
}

fn is_unchecked(row: &Row) -> bool {
    row.finished.is_some() && row.text("dead_nodes").is_empty()
}

/// The cell of `row` in the column `doubts`.
pub fn words(row: &Row) -> String {
    let own = DOUBTS.iter().filter(|doubt| doubt.value_in(row).is_some());
    own.map(|doubt| doubt.word)
        .chain(is_unchecked(row).then_some("unchecked"))
        .collect::<Vec<_>>()
        .join(" ")
}

/// A sentence on each doubt that any run raises.
pub fn sentences(results: &Results) -> Vec<String> {
    let sentence = |doubt: &Doubt| {
        let values: Vec<f64> = results.rows.iter().filter_map(|row| doubt.value_in(row)).collect();
        let end = |pick: fn(f64, f64) -> f64| {
            values.iter().copied().reduce(pick).map(|it: f64| (it * 10.0).round() / 10.0)
        };
        let span = match (end(f64::min)?, end(f64::max)?) {
            (least, most) if least == most => least.to_string(),
            (least, most) => format!("{least} to {most}"),
        };
        let (meaning, all) =
            (doubt.meaning.replace("{}", &span), counted(results.rows.len(), "run"));
        Some(format!("in {} of {all}, {meaning} (column {})", values.len(), doubt.figure))
    };
    let unchecked =
        Some(results.rows.iter().filter(|row| is_unchecked(row)).count()).filter(|&it| it > 0);
    let unchecked = unchecked.map(|count| {
        let cause = "which did not record deaths or missed failures, and counted control packets that never left their node";
        format!("the first release made {} of these, {cause}", counted(count, "run"))
    });
    DOUBTS.iter().filter_map(sentence).chain(unchecked).collect()
}
