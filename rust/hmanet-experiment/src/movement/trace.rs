//! Movement traces in the formats of ns-2 and of BonnMotion. Heights are ignored.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use super::Track;
use crate::scenario::MAX_NODES;
use crate::{Point, Refusal, text};

/// The largest trace, in megabytes after unpacking.
const MAX_MB: u64 = 200;

/// The movement of every node, from a file. It displays as a BonnMotion trace.
#[derive(PartialEq)]
pub struct Trace(Vec<Track>);

/// A line's number and what is wrong with it.
type Wrong = (usize, String);

impl Trace {
    /// Reads a trace, whose format shows from its first line.
    pub fn open(file: &Path) -> Result<Self, Refusal> {
        let source = text::read(file, MAX_MB)?.to_lowercase();
        let lines = source
            .lines()
            .enumerate()
            .map(|(index, line)| (index + 1, line.split('#').next().unwrap_or_default().trim()));
        let mut lines = lines.filter(|(_, line)| !line.is_empty()).peekable();
        let tracks = if lines.peek().is_some_and(|(_, line)| line.starts_with(['$', 's'])) {
            ns2(lines)
        } else {
            let has_heights = source.lines().any(|line| line.trim() == "#3d");
            bonnmotion(lines, if has_heights { 4 } else { 3 })
        };
        let tracks = tracks.map_err(|(line, cause)| Refusal::at(file, line, cause))?;
        if tracks.len() < 2 {
            return Err(Refusal::at(file, 0, "a trace needs at least 2 nodes"));
        }
        Ok(Self(tracks))
    }

    /// One for each node.
    pub fn tracks(&self) -> &[Track] {
        &self.0
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for track in &self.0 {
            for waypoint in track.waypoints() {
                write!(f, "{} {} {} ", waypoint.time, waypoint.place.x, waypoint.place.y)?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

impl fmt::Debug for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a trace of {} nodes", self.0.len())
    }
}

fn number(line: usize, word: &str) -> Result<f64, Wrong> {
    word.parse().ok().filter(|value: &f64| value.abs() < 1e15).ok_or_else(|| {
        let word: String = word.chars().take(30).collect();
        (
            line,
            format!(
                "'{word}' is not a number; write numbers with a decimal point and spaces between"
            ),
        )
    })
}

fn not_negative(line: usize, word: &str) -> Result<f64, Wrong> {
    let value = number(line, word)?;
    if value < 0.0 { Err((line, format!("a time or a speed cannot be {word}"))) } else { Ok(value) }
}

fn too_many_nodes(line: usize) -> Wrong {
    (line, format!("the trace has more than the limit of {MAX_NODES} nodes"))
}

/// A line for each node, of waypoints that are `width` numbers each.
fn bonnmotion<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
    width: usize,
) -> Result<Vec<Track>, Wrong> {
    let mut tracks = Vec::new();
    for (line, text) in lines {
        if tracks.len() == MAX_NODES {
            return Err(too_many_nodes(line));
        }
        let words: Vec<&str> = text.split_whitespace().collect();
        let mut track: Option<Track> = None;
        let mut latest = 0.0;
        for waypoint in words.chunks(width) {
            let time = not_negative(line, waypoint[0])?;
            if waypoint.len() < width {
                let cause =
                    "a waypoint is cut short; each is time, x and y, and z too after a line #3D";
                return Err((line, cause.into()));
            }
            if time < latest {
                let cause = format!(
                    "the time {time} comes after {latest}; if there are heights, begin with #3D"
                );
                return Err((line, cause));
            }
            latest = time;
            let place = Point { x: number(line, waypoint[1])?, y: number(line, waypoint[2])? };
            track.get_or_insert_with(|| Track::starting_at(place)).go(time, place);
        }
        tracks.extend(track);
    }
    Ok(tracks)
}

enum Order {
    X(f64),
    Y(f64),
    Go(Point, f64),
}

#[derive(Default)]
struct Script {
    first_line: usize,
    start: [Option<f64>; 2],
    orders: Vec<(f64, Order)>,
}

/// Lines that place a node, and lines that send it off at a time. An order interrupts the last.
fn ns2<'a>(lines: impl Iterator<Item = (usize, &'a str)>) -> Result<Vec<Track>, Wrong> {
    let mut scripts: BTreeMap<usize, Script> = BTreeMap::new();
    for (line, text) in lines.filter(|(_, text)| !text.contains("god")) {
        let unknown = || {
            let expected = "$node_(0) set X_ 5.0, or $ns_ at 1.0 \"$node_(0) setdest 5.0 6.0 2.0\"";
            (line, format!("this is no line of an ns-2 trace, such as {expected}"))
        };
        let words: Vec<&str> =
            text.split([' ', '\t', '"', ';', '\u{a0}']).filter(|word| !word.is_empty()).collect();
        let (time, command) = match words[..] {
            [_, "at", time, ref command @ ..] => (Some(not_negative(line, time)?), command),
            ref command => (None, command),
        };
        let name = command.first().and_then(|name| name.strip_suffix(')')?.split_once('('));
        let node: usize = name.and_then(|(_, node)| node.parse().ok()).ok_or_else(unknown)?;
        if node >= MAX_NODES {
            return Err(too_many_nodes(line));
        }
        let script =
            scripts.entry(node).or_insert(Script { first_line: line, ..Script::default() });
        match (&command[1..], time.filter(|&time| time > 0.0)) {
            (["set", "z_", _], _) => {}
            (["set", "x_", x], None) => script.start[0] = Some(number(line, x)?),
            (["set", "y_", y], None) => script.start[1] = Some(number(line, y)?),
            (["set", "x_", x], Some(time)) => {
                script.orders.push((time, Order::X(number(line, x)?)))
            }
            (["set", "y_", y], Some(time)) => {
                script.orders.push((time, Order::Y(number(line, y)?)))
            }
            (["setdest", x, y, speed], time) => {
                let place = Point { x: number(line, x)?, y: number(line, y)? };
                script
                    .orders
                    .push((time.unwrap_or(0.0), Order::Go(place, not_negative(line, speed)?)));
            }
            _ => return Err(unknown()),
        }
    }
    scripts
        .into_iter()
        .enumerate()
        .map(|(index, (node, script))| play(index, node, script))
        .collect()
}

fn play(index: usize, node: usize, mut script: Script) -> Result<Track, Wrong> {
    if node != index {
        let cause =
            format!("there is a node {node} but no node {index}; number them from 0 without gaps");
        return Err((script.first_line, cause));
    }
    let [Some(x), Some(y)] = script.start else {
        let cause =
            format!("node {node} has no place to start; add $node_({node}) set X_ and set Y_");
        return Err((script.first_line, cause));
    };
    let mut track = Track::starting_at(Point { x, y });
    script.orders.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (time, order) in script.orders {
        track.cut(time);
        let here = track.last().place;
        match order {
            Order::X(x) => track.go(time, Point { x, ..here }),
            Order::Y(y) => track.go(time, Point { y, ..here }),
            // Slower than this is standing, and would take longer than a number can say.
            Order::Go(place, speed) => track.travel(place, if speed < 1e-6 { 0.0 } else { speed }),
        }
    }
    Ok(track)
}
