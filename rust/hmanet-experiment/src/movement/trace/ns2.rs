//! ns-2's format: lines that place a node, and lines that send it off at a time. An order
//! interrupts the last. BonnMotion's 3D export gives `setdest` a height before the speed.

use std::collections::BTreeMap;

use super::{Wrong, not_negative, number, too_many_nodes};
use crate::Position;
use crate::movement::Track;
use crate::scenario::MAX_NODES;

/// A line of Tcl that gives one object a command.
pub struct Line<'a> {
    /// When, if it is scheduled.
    pub time: Option<f64>,
    /// The name of the array that the object is in, and its index there.
    array: &'a str,
    pub node: usize,
    pub command: Vec<&'a str>,
}

impl<'a> Line<'a> {
    /// None if it has another form.
    pub fn parse(line: usize, text: &'a str) -> Result<Option<Self>, Wrong> {
        let words: Vec<&str> = text
            .split([' ', '\t', '"', '{', '}', ';', '\u{a0}'])
            .filter(|word| !word.is_empty())
            .collect();
        let (time, rest) = match words[..] {
            [_, "at", time, ref rest @ ..] => (Some(not_negative(line, time)?), rest),
            ref rest => (None, rest),
        };
        let name = rest.first().and_then(|name| name.strip_suffix(')')?.split_once('('));
        match name.and_then(|(array, node)| Some((array, node.parse().ok()?))) {
            Some((_, MAX_NODES..)) => Err(too_many_nodes(line)),
            it => {
                Ok(it.map(|(array, node)| Self { time, array, node, command: rest[1..].to_vec() }))
            }
        }
    }

    /// Refuses it unless its object is in the `first` line's array. Nodes go by their indices alone.
    pub fn keep_to(self, line: usize, first: &mut Option<&'a str>) -> Result<Self, Wrong> {
        match *first.get_or_insert(self.array) {
            first if first == self.array => Ok(self),
            first => {
                let [other, first] =
                    [self.array, first].map(|it| format!("{it:.30}({})", self.node));
                let cause = "give all nodes one name and different numbers, or take this line out";
                Err((line, format!("{other} is another object than {first}; {cause}")))
            }
        }
    }
}

enum Order {
    /// Jump along the axis with this index.
    Set(usize, f64),
    Go {
        x: f64,
        y: f64,
        z: Option<f64>,
        speed: f64,
    },
}

#[derive(Default)]
struct Script {
    first_line: usize,
    start: [Option<f64>; 3],
    orders: Vec<(f64, Order)>,
}

impl Script {
    /// SUMO's export has a vehicle depart with an order to go to where it stands.
    fn departure_in_sumo(&self) -> Option<f64> {
        let (time, first) = self.orders.iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
        let stays = |x, y| self.start[..2] == [Some(x), Some(y)];
        matches!(*first, Order::Go { x, y, .. } if stays(x, y)).then_some(*time)
    }
}

/// Whether a line only serves ns-2's table of distances, which `setdest` writes too.
fn is_for_god(text: &str) -> bool {
    let is_gods = |word: &str| ["$god_", "$god", "god_", "god"].contains(&word);
    text.split([' ', '\t', '"']).any(is_gods) && !text.contains('(')
}

/// The tracks, and whether they look like those of vehicles that depart during the trace.
pub fn read<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
) -> Result<(Vec<Track>, bool), Wrong> {
    let mut scripts: BTreeMap<usize, Script> = BTreeMap::new();
    let mut array = None;
    for (line, text) in lines.filter(|(_, text)| !is_for_god(text)) {
        let unknown = || {
            let expected = "$node_(0) set X_ 5.0, or $ns_ at 1.0 \"$node_(0) setdest 5.0 6.0 2.0\"";
            (line, format!("this is no line of an ns-2 trace, such as {expected}"))
        };
        let parsed = Line::parse(line, text)?.ok_or_else(unknown)?;
        let Line { time, node, command, .. } = parsed.keep_to(line, &mut array)?;
        let script =
            scripts.entry(node).or_insert(Script { first_line: line, ..Script::default() });
        let time = time.unwrap_or(0.0);
        match command[..] {
            ["set", axis, value] => {
                let axis = ["x_", "y_", "z_"].iter().position(|&name| name == axis);
                let (axis, value) = (axis.ok_or_else(unknown)?, number(line, value)?);
                if time > 0.0 {
                    script.orders.push((time, Order::Set(axis, value)));
                } else {
                    script.start[axis] = Some(value);
                }
            }
            ["setdest", x, y, ref z @ .., speed] if z.len() <= 1 => {
                let (x, y) = (number(line, x)?, number(line, y)?);
                let z = z.first().map(|z| number(line, z)).transpose()?;
                script
                    .orders
                    .push((time, Order::Go { x, y, z, speed: not_negative(line, speed)? }));
            }
            ["start" | "stop"] => {
                let cause = "this is a line of an activity file; name that file as activity, \
                             and the file with the positions as trace";
                return Err((line, cause.into()));
            }
            _ => return Err(unknown()),
        }
    }
    let has_late_vehicles =
        scripts.values().any(|script| script.departure_in_sumo().is_some_and(|time| time > 0.0));
    let tracks = scripts.into_iter().enumerate().map(|(i, (node, script))| play(i, node, script));
    Ok((tracks.collect::<Result<_, _>>()?, has_late_vehicles))
}

fn play(index: usize, node: usize, mut script: Script) -> Result<Track, Wrong> {
    if node != index {
        let cause =
            format!("there is a node {node} but no node {index}; number them from 0 without gaps");
        return Err((script.first_line, cause));
    }
    let [Some(x), Some(y), z] = script.start else {
        let cause =
            format!("node {node} has no place to start; add $node_({node}) set X_ and set Y_");
        return Err((script.first_line, cause));
    };
    let mut track = Track::starting_at(Position { x, y, z: z.unwrap_or(0.0) });
    script.orders.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (time, order) in script.orders {
        // Some tools repeat a node's height as it moves, which is no reason to stop it.
        if matches!(order, Order::Set(2, z) if z == track.here().z) {
            continue;
        }
        track.cut(time);
        let here = track.here();
        match order {
            Order::Set(0, x) => track.go(time, Position { x, ..here }),
            Order::Set(1, y) => track.go(time, Position { y, ..here }),
            Order::Set(_, z) => track.go(time, Position { z, ..here }),
            // Slower than this is standing, and would take longer than a number can say.
            Order::Go { speed: ..1e-6, .. } => {}
            Order::Go { x, y, z, speed } => {
                track.travel(Position { x, y, z: z.unwrap_or(here.z) }, speed);
            }
        }
    }
    Ok(track)
}
