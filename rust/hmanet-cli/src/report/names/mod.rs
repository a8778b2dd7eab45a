//! What a paper calls protocols, metrics, swept keys and their values. What a user has written stays as
//! it is.

mod keys;

use hmanet_experiment::meter::METRICS;
use hmanet_experiment::scenario::{Presentation, Protocol, in_base_units};
use hmanet_experiment::text::fold;

use self::keys::Key;
use crate::chart::numeral;
use crate::layout::Layout;
use crate::lineup::{Contender, Lineup, Value};

/// The metrics whose own titles need a table around them to be understood.
const TITLES: [(&str, &str); 12] = [
    ("delivered_of_sent_pct", "Packet delivery ratio, %"),
    ("delivered_pct", "Delivery of reachable packets, %"),
    ("reachable_pct", "Reachable packets, % of sent"),
    ("control_kb", "Control overhead, kB"),
    ("control_hello_kb", "Control: hellos, kB"),
    ("control_request_kb", "Control: requests, kB"),
    ("control_reply_kb", "Control: replies, kB"),
    ("control_repair_kb", "Control: repairs, kB"),
    ("control_structure_kb", "Control: structure, kB"),
    ("control_header_kb", "Control: headers, kB"),
    ("routing_load", "Normalised routing load"),
    ("outage_s", "Outage after a head's death, s"),
];

pub struct Names<'a> {
    layout: &'a Layout,
    presentation: &'a Presentation,
    /// One for each axis.
    keys: Vec<Key>,
}

pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// `name` as it stands within a sentence.
fn uncapitalised(name: &str) -> String {
    let first = name.split(' ').next().unwrap_or(name);
    match first.chars().skip(1).any(char::is_uppercase) || first == "Nakagami" {
        true => name.into(),
        false => first.to_lowercase() + &name[first.len()..],
    }
}

fn titled(name: &str, unit: &str) -> String {
    if unit.is_empty() { name.into() } else { format!("{name} ({unit})") }
}

/// The name and the unit of the metric in the column `name`.
pub fn name_and_unit(name: &str) -> (&str, &'static str) {
    let own = METRICS.iter().map(|metric| (metric.name, metric.title));
    let title = TITLES.into_iter().chain(own).find(|it| it.0 == name);
    title.map_or((name, ""), |(_, title)| title.rsplit_once(", ").unwrap_or((title, "")))
}

/// What papers call the protocol with this `name`.
pub fn protocol_name(name: &str) -> String {
    match name {
        Protocol::IDEAL | "backbone" => capitalised(name),
        _ if Protocol::names().any(|known| known == name) => name.to_uppercase(),
        _ => name.into(),
    }
}

impl<'a> Names<'a> {
    pub fn new(lineup: &Lineup<'a>, presentation: &'a Presentation) -> Self {
        let layout = &lineup.results.layout;
        let key = |(axis, path): (usize, &String)| Key::at(path, lineup.parameters.contains(&axis));
        let mut keys: Vec<Key> = layout.axes.iter().enumerate().map(key).collect();
        let plain: Vec<String> = keys.iter().map(|key| key.name.clone()).collect();
        for (axis, key) in keys.iter_mut().enumerate().filter(|(_, key)| !key.owner.is_empty()) {
            // A variant has its protocol's name in front anyway.
            let has_twin = plain.iter().filter(|name| **name == key.name).count() > 1;
            if has_twin || !lineup.parameters.contains(&axis) {
                key.name += &format!(" of {}", protocol_name(&key.owner));
            }
        }
        Self { layout, presentation, keys }
    }

    pub fn protocol(&self, label: &str) -> String {
        let is_labelled = || self.layout.runs.iter().any(|it| it.is_labelled && it.label == label);
        match self.presentation.label(label) {
            Some(own) => own.into(),
            None if is_labelled() => label.into(),
            None if self.is_tuned(label) => protocol_name(label) + " tuned",
            None => protocol_name(label),
        }
    }

    /// Whether all runs of `label` have the profile `tuned`, and no swept value says so. The bare name
    /// would then credit the published protocol with hmanet's improvements.
    fn is_tuned(&self, label: &str) -> bool {
        let Layout { axes, points, runs, .. } = self.layout;
        let own = || runs.iter().filter(|run| run.label == label);
        let is_tuned = |profile: &str| fold(profile) == "tuned";
        let says_so = |(axis, path): (usize, &String)| {
            fold(path).ends_with(".profile") && own().all(|run| is_tuned(&points[run.point][axis]))
        };
        let is_swept = axes.iter().enumerate().any(says_so);
        !is_swept && own().next().is_some() && own().all(|run| is_tuned(&run.profile))
    }

    pub fn metric(&self, column: &str) -> String {
        let (name, unit) = name_and_unit(column);
        self.presentation.label(column).map_or_else(|| titled(name, unit), String::from)
    }

    /// The title of `axis`, with the unit in which [`Self::value`] gives its numbers.
    pub fn key(&self, axis: usize) -> String {
        let Key { name, unit, .. } = &self.keys[axis];
        let has_numbers =
            self.layout.points.iter().any(|it| !self.numbers((axis, &it[axis])).is_empty());
        let own = self.presentation.label(&self.layout.axes[axis]);
        own.map_or_else(|| titled(name, if has_numbers { unit } else { "" }), String::from)
    }

    /// Those of a value, in the unit of its axis.
    fn numbers(&self, (axis, text): Value) -> Vec<f64> {
        let numbers = match self.keys[axis].per_base {
            _ if self.presentation.label(text).is_some() => Vec::new(),
            Some(per_base) => in_base_units(&self.layout.axes[axis], text)
                .iter()
                .map(|it| it * per_base)
                .collect(),
            None => Vec::from_iter(text.parse().ok().filter(|it: &f64| it.is_finite())),
        };
        match numbers[..] {
            [least, most] if least == most && !self.layout.has_sides(axis) => vec![least],
            _ => numbers,
        }
    }

    /// Where a value stands on an axis that is to scale, if it is one number.
    pub fn number(&self, value: Value) -> Option<f64> {
        Some(self.numbers(value)).filter(|it| it.len() == 1).map(|it| it[0])
    }

    /// A value as it stands under the title of its axis.
    pub fn value(&self, value: Value) -> String {
        let numerals: Vec<String> = self.numbers(value).into_iter().map(numeral).collect();
        match self.presentation.label(value.1) {
            Some(own) => own.into(),
            None if numerals.is_empty() => value.1.into(),
            None => {
                numerals.join(if self.layout.has_sides(value.0) { " \u{d7} " } else { "\u{2013}" })
            }
        }
    }

    /// A value with all that it takes to understand it alone, such as "speed 5 m/s".
    fn phrase(&self, value: Value) -> String {
        let (Key { name, unit, .. }, shown) = (&self.keys[value.0], self.value(value));
        let own = self.presentation.label(&self.layout.axes[value.0]);
        let name = own.map_or_else(|| uncapitalised(name), String::from);
        match (name.strip_prefix("number of "), &*shown.to_lowercase()) {
            _ if self.presentation.label(value.1).is_some() => shown,
            (_, "true" | "on" | "yes") => format!("{name} on"),
            (_, "false" | "off" | "no") => format!("{name} off"),
            _ if own.is_some() || self.numbers(value).is_empty() => format!("{name} {shown}"),
            (Some(what), _) if shown != "1" => format!("{shown} {what}"),
            _ if ["", "%"].contains(unit) => format!("{name} {shown}{unit}"),
            _ => format!("{name} {shown} {unit}"),
        }
    }

    /// Empty if there are no `values`.
    pub fn setting(&self, values: &[Value]) -> String {
        let phrases = values.iter().filter(|it| !it.1.is_empty()).map(|&value| self.phrase(value));
        phrases.collect::<Vec<_>>().join(", ")
    }

    /// The same as a heading.
    pub fn heading(&self, values: &[Value]) -> String {
        let first = values.iter().find(|it| !it.1.is_empty());
        let is_own = |&(axis, text): &Value| {
            [text, &self.layout.axes[axis]].iter().any(|it| self.presentation.label(it).is_some())
        };
        let setting = self.setting(values);
        if first.is_some_and(is_own) { setting } else { capitalised(&setting) }
    }

    /// Such as "CHRA (lowest-id)" or "CHRA (SAM interval 3 s)".
    pub fn contender(&self, Contender { label, variant, .. }: &Contender) -> String {
        let vague = ["true", "false", "on", "off", "yes", "no", "none", "default"];
        let part = |&value: &Value| {
            let is_name = value.1.starts_with(char::is_alphabetic);
            match is_name && !vague.contains(&&*value.1.to_lowercase()) {
                true => self.value(value),
                false => self.phrase(value),
            }
        };
        let parts: Vec<String> = variant.iter().filter(|it| !it.1.is_empty()).map(part).collect();
        titled(&self.protocol(label), &parts.join(", "))
    }
}
