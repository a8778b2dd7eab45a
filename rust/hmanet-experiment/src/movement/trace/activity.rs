//! ns-2's activity files, whose lines are `$ns_ at 1.0 "$g(0) start"` and the same with `stop`.

use std::ops::Range;

use super::Wrong;
use super::ns2::Line;
use crate::movement::Track;

/// Gives `tracks` their lifetimes. A node that the file does not name always exists.
pub fn apply<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
    tracks: &mut [Track],
) -> Result<(), Wrong> {
    let mut changes: Vec<Vec<(f64, bool)>> = vec![Vec::new(); tracks.len()];
    let mut array = None;
    for (line, text) in lines {
        let parsed = Line::parse(line, text)?.map(|it| it.keep_to(line, &mut array)).transpose()?;
        let change = parsed.and_then(|it| match it.command[..] {
            [word @ ("start" | "stop")] => Some((it.node, it.time?, word == "start")),
            _ => None,
        });
        let Some((node, time, starts)) = change else {
            let expected = "$ns_ at 1.0 \"$g(0) start\"";
            return Err((line, format!("this is no line of an activity file, such as {expected}")));
        };
        let beyond = || (line, format!("the trace has no node {node}; is this its activity file?"));
        changes.get_mut(node).ok_or_else(beyond)?.push((time, starts));
    }
    if changes.iter().all(Vec::is_empty) {
        return Err((0, "it starts and stops no node".into()));
    }
    for (track, changes) in tracks.iter_mut().zip(changes).filter(|(_, it)| !it.is_empty()) {
        track.lifetimes = lifetimes(changes);
    }
    Ok(())
}

/// From the times at which a node starts or stops. One that first stops was there from the start.
fn lifetimes(mut changes: Vec<(f64, bool)>) -> Vec<Range<f64>> {
    changes.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut since, mut lifetimes) = ((!changes[0].1).then_some(0.0), Vec::new());
    for (time, starts) in changes {
        if starts {
            since.get_or_insert(time);
        } else {
            lifetimes.extend(since.take().filter(|&start| start < time).map(|start| start..time));
        }
    }
    lifetimes.extend(since.map(|start| start..f64::INFINITY));
    lifetimes
}

pub fn write(tracks: &[Track]) -> String {
    let mut text = String::new();
    for (node, track) in tracks.iter().enumerate() {
        let changes = track.lifetimes.iter().flat_map(|it| [(it.start, "start"), (it.end, "stop")]);
        let never = track.lifetimes.is_empty().then_some((0.0, "stop"));
        for (time, word) in changes.chain(never).filter(|(time, _)| time.is_finite()) {
            text += &format!("$ns_ at {time} \"$g({node}) {word}\"\n");
        }
    }
    text
}
