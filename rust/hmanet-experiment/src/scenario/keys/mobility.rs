//! The table `[mobility]`, and a group's keys of that name.

use std::path::{Path, PathBuf};

use super::MAX_TIME;
use super::source::{Key, Source, keys};
use crate::movement::{Excerpt, Trace};
use crate::scenario::units::{ANGLE, LENGTH, NUMBER, SHARE, SIDES, SPEED, TIME, choice, count};
use crate::scenario::{Draft, MAX_NODES, Times};
use crate::study::{Mobility, Model};
use crate::{Position, Refusal};

#[derive(Default)]
pub struct Written {
    mobility: Mobility,
    /// The files are read once the other keys are known to be right.
    is_named: bool,
}

pub const MOBILITY: &[Key<Written>] = keys! { text:
    "model" => mobility.model = choice(text, &Model::NAMES)?,
    "share" => mobility.share = SHARE.one(text, 0.0, 1.0)?,
    "speed" => mobility.speed = SPEED.span(text, 0.0, 1000.0)
        .map_err(|each| format!("LEAST-MOST, or one speed: {each}"))?,
    "pause" => mobility.pause = TIME.one(text, 0.0, MAX_TIME)?,
    "memory" => mobility.memory = SHARE.one(text, 0.0, 1.0)?,
    "pitch" => mobility.pitch = ANGLE.one(text, 0.0, 90.0)?,
    "group_size" => mobility.group_size = count(text, 1, MAX_NODES)?,
    "group_radius" => mobility.group_radius = LENGTH.one(text, 0.0, 1e6)?,
    "blocks" => mobility.blocks = NUMBER.two(text, SIDES, 1.0, 1000.0).ok()
        .filter(|both| both.iter().all(|it| it.fract() == 0.0)).map(|both| both.map(|it| it as usize))
        .ok_or("COLUMNSxROWS, or one number for both, each a whole number from 1 to 1000")?,
    "turn" => mobility.turn = SHARE.one(text, 0.0, 1.0)?,
    "lanes" => mobility.lanes = count(text, 1, 20)?,
    "lane_width" => mobility.lane_width = LENGTH.one(text, 0.0, 100.0)?,
    "trace" => is_named = Some(!text.is_empty()).filter(|&it| it).ok_or("a file")?,
    "activity" => is_named = Some(!text.is_empty()).filter(|&it| it).ok_or("a file")?,
    "start" => mobility.start = TIME.one(text, 0.0, 1e9)?,
};

/// The keys that only some models read.
const USES: [(&[&str], &[Model]); 7] = {
    use Model::*;
    [
        (&["speed", "share"], &[RandomWaypoint, GaussMarkov, Group, Manhattan, Highway]),
        (&["pause"], &[RandomWaypoint, Group, Manhattan]),
        (&["memory", "pitch"], &[GaussMarkov]),
        (&["group_size", "group_radius"], &[Group]),
        (&["blocks", "turn"], &[Manhattan]),
        (&["lanes", "lane_width"], &[Highway]),
        (&["trace", "activity", "start"], &[Trace]),
    ]
};

pub fn read(source: Source, draft: &Draft, time: &Times) -> Result<Mobility, Refusal> {
    let mut written = Written::default();
    source.fill(&mut written, MOBILITY)?;
    let mut mobility = written.mobility;
    match (source.has("model").then_some(mobility.model), file(source, "trace")) {
        (None | Some(Model::Trace), Some(trace)) => {
            let (activity, start) = (file(source, "activity").transpose()?, mobility.start);
            // A little more than the run, as for the models.
            let times = start..start + time.end() + 1.0;
            let trace = draft.trace(Excerpt { file: trace?, activity, times })?;
            judge(source, &trace, start, time)?;
            (mobility.model, mobility.trace) = (Model::Trace, Some(trace));
        }
        (Some(Model::Trace), None) => {
            return Err(source.refuse("model", "this model needs a file; add trace = \"FILE\""));
        }
        (Some(model), Some(_)) => {
            let cause = format!(
                "a trace moves the nodes, and so would {}; keep trace or model",
                model.name()
            );
            return Err(source.refuse("trace", cause));
        }
        (Some(Model::Still) | None, _) => {}
        (Some(_), _) if source.has("speed") => {}
        (Some(_), _) => {
            return Err(source.refuse("model", "this model needs a speed; add speed = \"1-5 m/s\""));
        }
    }
    for (keys, models) in USES {
        let why = format!("under the model {}", mobility.model.name());
        source.idle_unless(models.contains(&mobility.model), keys, why);
    }
    let still = "where no node moves";
    source.idle_unless(mobility.moves(), &["pause", "memory", "pitch", "turn"], still);
    source.idle_unless(mobility.share > 0.0, &["speed"], still);
    source.idle_unless(mobility.speed[1] > 0.0, &["share"], still);
    source.idle_unless(mobility.group_size > 1, &["group_radius"], "on groups of one");
    Ok(mobility)
}

/// The file that `key` names, if it is written.
fn file(source: Source, key: &str) -> Option<Result<PathBuf, Refusal>> {
    let entry = source.table.find(key)?;
    let file = source.file.parent().unwrap_or(Path::new("")).join(entry.text.replace('\\', "/"));
    let missing = || source.refuse_value(entry, "a file, named from the scenario's own folder");
    Some(file.is_file().then_some(file).ok_or_else(missing))
}

/// Says what is wrong with `trace` for a run that begins at its time `start`.
fn judge(source: Source, trace: &Trace, start: f64, time: &Times) -> Result<(), Refusal> {
    let [first, last] = trace.span();
    let covers = format!("the trace covers {first} to {} s", (last * 1e3).round() / 1e3);
    let (from, until) = (start + time.warm_up, start + time.stop());
    if trace.tracks().is_empty() {
        return Err(source.refuse("trace", "the trace has no node"));
    }
    source.require(start <= last, "start", || format!("a time of the trace; {covers}"))?;
    if !trace.tracks().iter().any(|track| track.exists_during(&(time.warm_up..time.stop()))) {
        let cause =
            format!("none of its nodes exists during the traffic, from {from} to {until} s");
        return Err(source.refuse("trace", format!("{covers}, and {cause}; choose a start")));
    }
    if trace.lacks(from..until) > 0.0 {
        let cause = format!("{covers}, and the traffic lasts until {until} s");
        source.warn("trace", format!("{cause}; the nodes that are left then stand still"));
    }
    let places = trace.tracks().iter().flat_map(|track| track.positions());
    let [least, most] = Position::bounds(places.map(|(_, place)| Position { z: 0.0, ..place }));
    if least != most && least.distance(most) < 1.0 {
        source.warn(
            "trace",
            "all of this trace lies within one metre; x and y must be metres, not degrees",
        );
    }
    if trace.lacks_lifetimes() {
        source.warn(
            "trace",
            "this trace has vehicles that depart late, as SUMO's have, and needs their lifetimes: \
             without them a vehicle relays before it departs and after it arrives. Name the \
             activity file as activity, or use SUMO's FCD output as the trace",
        );
    }
    Ok(())
}
