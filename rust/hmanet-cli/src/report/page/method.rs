//! How the figures were made, and how to make them again.

use hmanet_experiment::meter::{METRICS, Metric};
use hmanet_experiment::text::quoted;

use crate::drawing::svg::escape;
use crate::layout::spans;
use crate::report::Report;

pub fn render(report: &Report) -> String {
    let (results, layout) = (report.results, &report.results.layout);
    let shared =
        layout.shared_keys.iter().map(|(path, text)| format!("{path} = {}\n", quoted(text)));
    let (about, keys) = match &layout.scenario {
        Some(scenario) => {
            let command = format!(
                "hmanet run FILE --simulator {} --out DIR",
                escape(&layout.runs[0].simulator)
            );
            (
                format!("This scenario repeats the campaign, with <code>{command}</code>."),
                scenario.clone() + &report.presentation.to_toml(),
            )
        }
        None => (
            "The scenario in a run's folder repeats that run. All have these keys.".into(),
            shared.collect(),
        ),
    };
    let builds: Vec<String> = results.builds().iter().map(|build| build.to_toml()).collect();
    let is_measured =
        |metric: &&Metric| results.rows.iter().any(|row| row.number(metric.name).is_some());
    let definitions = METRICS.iter().filter(is_measured).map(|metric| {
        format!(
            "<dt>{} <code>{}</code></dt><dd>{}</dd>\n",
            escape(&report.names.metric(metric.name)),
            metric.name,
            escape(metric.meaning)
        )
    });
    format!(
        "<p>The seeds are {}. For one seed every protocol has the same movement and traffic. The
figures come from the simulator's own traces, in the same way for every protocol. An interval is the
mean &plusmn; t &middot; s / &radic;n over the n seeds that gave a value, with Student's t for 95%.
One seed gives none. Where only some seeds gave a value, their number stands beside the mean, which
says nothing of the others. A difference that is the same under every seed has no t, and gets the sign test.</p>
<pre>{}</pre>
<p>{about} Keys that are left out have their defaults.</p>
<pre>{}</pre>
<dl>{}</dl>\n",
        spans(&layout.runs.iter().map(|run| run.seed).collect()),
        escape(&builds.join("\n")),
        escape(&keys),
        definitions.collect::<String>(),
    )
}
