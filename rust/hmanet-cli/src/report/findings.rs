//! What was found, in words.

use std::collections::BTreeMap;

use super::Report;
use super::names::name_and_unit;
use super::table::Mean;
use crate::comparison::{Comparison, Match, Verdict};
use crate::layout::counted;

/// The most settings that a sentence names. More are counted.
const MAX_NAMED: usize = 3;

/// What the comparisons of one metric have shown.
pub struct Finding {
    pub title: String,
    /// How many of them are significant, and how many are not.
    pub tally: String,
    /// One for each pair of contenders.
    pub sentences: Vec<String>,
    /// How many of those, which come first, have a significant difference.
    pub decided: usize,
}

type Compared<'a> = (&'a Match<'a>, Comparison);

pub fn all(report: &Report) -> Vec<Finding> {
    report.headline_in_print().into_iter().filter_map(|metric| finding(report, metric)).collect()
}

fn finding(report: &Report, metric: &str) -> Option<Finding> {
    let (mut pairs, mut places): (Vec<Vec<Compared>>, _) = (Vec::new(), BTreeMap::new());
    for (it, comparison) in report.matches.all.iter().zip(report.matches.compare(metric)) {
        let Some(comparison) = comparison else { continue };
        let place = *places.entry(it.pair.map(|own| own.identity())).or_insert(pairs.len());
        pairs.extend((place == pairs.len()).then(Vec::new));
        pairs[place].push((it, comparison));
    }
    let verdicts = || pairs.iter().flatten().map(|(_, comparison)| comparison.verdict);
    let counts = [
        (verdicts().filter(|it| it.is_significant()).count(), "significant"),
        (verdicts().filter(|&it| it == Verdict::Undecided).count(), "undecided"),
        (verdicts().filter(|&it| it == Verdict::Same).count(), "zero under every seed"),
    ];
    let counts = counts.iter().enumerate().filter_map(|(index, (count, what))| match count {
        0 => (index == 0).then(|| format!("none is {what}")),
        _ => Some(format!("{count} {} {what}", if *count == 1 { "is" } else { "are" })),
    });
    let tally =
        format!("of {}, {}", counted(verdicts().count(), "difference"), listed(counts.collect()));

    let significant =
        |own: &Vec<Compared>| own.iter().filter(|it| it.1.verdict.is_significant()).count();
    pairs.sort_by_key(|own| std::cmp::Reverse(significant(own)));
    let decided = pairs.iter().filter(|own| significant(own) > 0).count();
    let sentences = pairs.iter().map(|own| sentence(report, metric, own)).collect();
    (!pairs.is_empty()).then(|| Finding {
        title: report.names.metric(metric),
        tally,
        sentences,
        decided,
    })
}

/// On one pair, in all its settings.
fn sentence(report: &Report, metric: &str, all: &[Compared]) -> String {
    let [first, second] = all[0].0.pair.map(|own| report.names.contender(own));
    let mut clauses = Vec::new();
    for verdict in [Verdict::Higher, Verdict::Lower, Verdict::Same, Verdict::Undecided] {
        let own: Vec<&Compared> = all.iter().filter(|it| it.1.verdict == verdict).collect();
        if own.is_empty() {
            continue;
        }
        let (place, word) = (place(report, &own), verdict.word());
        let partial = own.iter().filter_map(|it| Mean::between(report.results, it.0.pair, metric));
        let remark = match (partial.filter(Mean::is_partial).collect::<Vec<_>>(), own.len()) {
            (partial, _) if partial.is_empty() => String::new(),
            (partial, 1) => format!(" {}", partial[0].remark().unwrap_or_default()),
            _ => " (only some seeds gave a value)".into(),
        };
        let clause = match (verdict, clauses.is_empty()) {
            (Verdict::Same, true) => format!("{first} and {second} are the same under every seed"),
            (Verdict::Same, false) => "they are the same".into(),
            (Verdict::Undecided, true) => {
                format!("The difference between {first} and {second} is undecided")
            }
            (Verdict::Undecided, false) => "the difference is undecided".into(),
            (_, true) => {
                format!("{first} is significantly {word} than {second} by {}", amount(metric, &own))
            }
            (_, false) => format!("it is significantly {word} by {}", amount(metric, &own)),
        };
        clauses.push(clause + &place + &remark);
    }
    clauses.join("; ") + "."
}

/// The size of one difference with its interval, or the least and the most of several.
fn amount(metric: &str, own: &[&Compared]) -> String {
    let mut sizes: Vec<_> = own.iter().map(|it| it.1.difference).collect();
    sizes.iter_mut().for_each(|size| size.mean = size.mean.abs());
    sizes.sort_by(|a, b| a.mean.total_cmp(&b.mean));
    let amount = match &sizes[..] {
        [least, .., most] => {
            let mut ends =
                [least, most].map(|it| format!("{:.*}", it.decimals(), it.mean)).to_vec();
            ends.dedup();
            ends.join(" to ")
        }
        _ => sizes[0].to_string(),
    };
    match name_and_unit(metric).1 {
        "" => amount,
        unit if unit.starts_with('%') => format!("{amount} percentage points"),
        unit => format!("{amount} {unit}"),
    }
}

/// The settings in which `own` hold.
fn place(report: &Report, own: &[&Compared]) -> String {
    let names = own.iter().map(|it| report.names.setting(&it.0.setting.values));
    match own.len() {
        _ if report.lineup.settings.len() == 1 => String::new(),
        2 if report.lineup.settings.len() == 2 => " in both settings".into(),
        count if count == report.lineup.settings.len() => format!(" in all {count} settings"),
        count if count * own[0].0.setting.values.len() <= MAX_NAMED || count == 1 => {
            format!(" {}", listed(names.map(|name| format!("with {name}")).collect()))
        }
        count => format!(" in {count} of {} settings", report.lineup.settings.len()),
    }
}

fn listed(mut items: Vec<String>) -> String {
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}
