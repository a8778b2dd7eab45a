//! What `hmanet check` says it has understood.

use anyhow::Result;
use hmanet_experiment::scenario::Simulator;
use hmanet_experiment::study::{Conditions, Group, Model, Overview, Realisation};

use crate::campaign::Campaign;
use crate::layout::arp_in_words;

/// A few lines on the first swept setting under the first seed.
pub fn describe(campaign: &Campaign) -> Result<String> {
    let (point, simulator) = (&campaign.points[0], campaign.simulator);
    let study = point.draft.study()?;
    let (conditions, seed) = (&study.conditions, study.first_seed);
    let arps: Vec<&str> = campaign.entrants().map(|(.., arp)| arp.name()).collect();
    let overview = Overview::of(&Realisation::new(conditions, seed as u64)?, simulator);
    let mut lines = vec![("nodes", nodes(conditions, &overview)), ("extent", extent(&overview))];
    lines.extend(
        conditions.groups.iter().filter_map(|group| Some(("trace", trace(group, conditions)?))),
    );
    lines.extend([
        ("radio", conditions.radio.to_string()),
        ("range", range(conditions, simulator)),
        ("mean degree", format!("{:.1}", overview.degree)),
        ("offered load", load(&overview)),
        ("ARP", arp_in_words(arps.into_iter()).into()),
    ]);
    let swept = campaign.sweeps.iter().zip(&point.values);
    let swept: String = swept.map(|(sweep, value)| format!(", {} = {value}", sweep.path)).collect();
    let lines = lines.iter().map(|(name, text)| format!("  {name:<13} {text}\n"));
    Ok(format!("In {simulator}, with seed {seed}{swept}:\n{}", lines.collect::<String>()))
}

/// `value` with no more decimals than people want.
fn short(value: f64) -> f64 {
    (value * 10.0).round() / 10.0 + 0.0
}

fn nodes(conditions: &Conditions, overview: &Overview) -> String {
    let group = |Group { name, nodes, mobility, .. }: &Group| {
        let model = if mobility.moves() { mobility.model } else { Model::Still }.name();
        match nodes.len() {
            _ if conditions.groups.len() == 1 => model.into(),
            0 => format!("{name}: none"),
            1 => format!("{name}: {}, {model}", nodes.start),
            _ => format!("{name}: {} to {}, {model}", nodes.start, nodes.end - 1),
        }
    };
    let groups: Vec<String> = conditions.groups.iter().map(group).collect();
    let mut text = format!("{} ({})", conditions.network.nodes, groups.join("; "));
    if overview.present < conditions.network.nodes as f64 {
        text += &format!(", of which {:.1} exist at a time during the traffic", overview.present);
    }
    text
}

fn extent(Overview { extent: [least, most], .. }: &Overview) -> String {
    let sides = format!("{} x {} m", short(most.x - least.x), short(most.y - least.y));
    let heights = match [least.z, most.z].map(short) {
        [0.0, 0.0] => "on the ground".into(),
        [least, most] if least == most => format!("at a height of {least} m"),
        [least, most] => format!("at heights of {least} to {most} m"),
    };
    format!("{sides} from ({}, {}), {heights}", short(least.x), short(least.y))
}

fn trace(group: &Group, conditions: &Conditions) -> Option<String> {
    let [first, last] = group.mobility.trace.as_ref()?.span().map(short);
    let (start, end) = (group.mobility.start, group.mobility.start + conditions.time.end());
    let length = short(last - first);
    Some(format!("{length} s long, from {first} to {last} s; the run takes {start} to {end} s"))
}

fn range(conditions: &Conditions, simulator: Simulator) -> String {
    let detected = short(conditions.radio.budget(simulator).range());
    match short(conditions.link(simulator).range()) {
        data if data == detected => format!("{data} m"),
        data => format!("{data} m for data frames, which are detected up to {detected} m"),
    }
}

fn load(overview: &Overview) -> String {
    let [paced, bulk] = overview.flows.map(short);
    let (packets, kilobits) =
        (short(overview.packets_per_second), short(overview.bits_per_second / 1e3));
    let text = format!("{kilobits} kbit/s in {packets} packets/s, from {paced} flows at a time");
    if bulk > 0.0 { format!("{text}; and all that {bulk} bulk TCP flows can send") } else { text }
}
