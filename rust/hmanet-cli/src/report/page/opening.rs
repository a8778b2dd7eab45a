//! What the page says first: what was found, and what to beware of.

use hmanet_experiment::scenario::Protocol;

use super::Links;
use crate::drawing::svg::escape;
use crate::layout::counted;
use crate::report::findings::{self, Finding};
use crate::report::names::capitalised;
use crate::report::{Report, arp, cautions};
use crate::results::Results;
use crate::store::Store;

/// How many failures show the end of their log, and how many lines of it.
const LOGS_SHOWN: usize = 20;
const LOG_LINES: usize = 8;
/// How many sentences on a metric stand open.
const SENTENCES_SHOWN: usize = 4;

pub fn findings(report: &Report) -> String {
    let met = report.results.layout.precision.iter().filter(|it| it.is_met);
    let mut out: String =
        met.map(|it| format!("<p>{}.</p>\n", escape(&capitalised(&it.sentence)))).collect();
    let findings = findings::all(report);
    if findings.is_empty() {
        return out
            + "<p>No two protocols have values in the same setting, so nothing is compared.</p>\n";
    }
    if report.matches.all.iter().all(|it| report.matches.seeds(it) < 2) {
        return out
            + "<p>One seed gives no interval, so every difference is undecided. Run more with \
            <code>--seeds</code> or <code>--precision</code>.</p>\n";
    }
    let items = |all: &[String]| {
        format!(
            "<ul>{}</ul>",
            all.iter().map(|it| format!("<li>{}</li>\n", escape(it))).collect::<String>()
        )
    };
    for Finding { title, tally, sentences, decided } in findings {
        let shown = if sentences.len() <= SENTENCES_SHOWN {
            sentences.len()
        } else {
            decided.min(SENTENCES_SHOWN)
        };
        let (open, rest) = sentences.split_at(shown);
        let folded = if shown < decided { "" } else { " with no significant difference" };
        let folded = counted(rest.len(), if shown > 0 { "more pair" } else { "pair" }) + folded;
        out += &format!(
            "<p class=\"finding\"><b>{}</b>: {tally}.</p>{}\n",
            escape(&title),
            items(open)
        );
        out.extend(
            (!rest.is_empty()).then(|| {
                format!("<details><summary>{folded}</summary>{}</details>\n", items(rest))
            }),
        );
    }
    out + "<p>A difference is significant if a paired t test over the seeds gives p &lt; 0.05 after Holm's \
        correction for all comparisons of that metric in this report. There is no correction across \
        metrics. Undecided does not mean equal: more seeds may decide it.</p>\n"
}

/// What the terms of the comparison are, and what to beware of beside these `warnings`.
pub fn notes(results: &Results, warnings: &[String]) -> String {
    let mut out = format!("<p>ARP: {}.</p>\n", escape(arp(results)));
    if results.rows.iter().any(|row| row.run.protocol == Protocol::IDEAL) {
        out += "<p>The router <code>ideal</code> knows every position, sends no control packet, and takes
the path with the fewest expected transmissions. It does not know the load and resends nothing, so it is a
mark to aim at and not a strict bound.</p>\n";
    }
    let warnings = [&results.layout.warnings[..], &cautions(results), warnings].concat();
    out.extend(
        warnings.iter().map(|it| format!("<p><strong>Warning:</strong> {}</p>\n", escape(it))),
    );
    out.extend(results.layout.left_out.iter().map(|it| format!("<p>Note: {}.</p>\n", escape(it))));
    out
}

pub fn failures(results: &Results, links: &Links, store: &Store) -> String {
    let count = results.failures().count();
    if count == 0 {
        return String::new();
    }
    let mut out = format!(
        "<section class=\"failed\"><h2>{count} of {} runs failed</h2>
<p>They are missing from every figure below, which may bias it. The same command tries them again.</p>\n",
        results.rows.len()
    );
    for (index, row) in results.failures().enumerate() {
        out += &format!(
            "<p>{}: <a href=\"{}{log}\">{log}</a></p>\n",
            escape(&results.layout.title(&row.run)),
            links.store,
            log = row.log
        );
        if index < LOGS_SHOWN {
            let log = std::fs::read(store.path(&row.log)).unwrap_or_default();
            let log = String::from_utf8_lossy(&log);
            let lines: Vec<&str> = log.lines().collect();
            out += &format!(
                "<pre>{}</pre>\n",
                escape(&lines[lines.len().saturating_sub(LOG_LINES)..].join("\n"))
            );
        }
    }
    out + "</section>\n"
}
