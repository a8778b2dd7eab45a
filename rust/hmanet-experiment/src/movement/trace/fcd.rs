//! SUMO's floating car data. It is read as a stream, and only the part that a run needs is kept.
//!
//! A vehicle or person exists from the first time step that has it until the first that does not.
//! Those of the last step stay.

use std::collections::BTreeMap;
use std::io::{self, BufRead, Read};
use std::ops::Range;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::{Trace, Wrong, not_negative, number};
use crate::Position;
use crate::movement::{MAX_WAYPOINTS, Track};
use crate::scenario::MAX_NODES;

/// The most bytes in one element or comment.
const MAX_ELEMENT: usize = 1 << 20;

/// Counts lines, and ends an element that grows past the limit.
struct Input<R> {
    bytes: R,
    line: usize,
    room: usize,
}

impl<R: BufRead> Read for Input<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R: BufRead> BufRead for Input<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        match self.room {
            0 => Err(io::Error::other("an element is longer than the limit of 1 MB")),
            _ => self.bytes.fill_buf(),
        }
    }

    fn consume(&mut self, count: usize) {
        let taken = self.bytes.fill_buf().unwrap_or_default().iter().take(count);
        self.line += taken.filter(|&&byte| byte == b'\n').count();
        self.room = self.room.saturating_sub(count);
        self.bytes.consume(count);
    }
}

/// What has been read so far.
#[derive(Default)]
struct Road {
    /// The times for which positions are kept.
    wanted: Range<f64>,
    /// The number of each vehicle and person, by whether it is a person and by its id.
    numbers: BTreeMap<(bool, Vec<u8>), usize>,
    tracks: Vec<Track>,
    /// The nodes of the time step before, and of this one, with their positions.
    before: BTreeMap<usize, Position>,
    present: BTreeMap<usize, Position>,
    /// The times of the first step and of this one.
    span: Option<[f64; 2]>,
    step_length: f64,
    waypoints: usize,
    /// How far all have moved by their positions, and by their speeds.
    travelled: [f64; 2],
}

pub fn read(bytes: impl BufRead, wanted: &Range<f64>) -> Result<Trace, Wrong> {
    let mut reader = Reader::from_reader(Input { bytes, line: 1, room: MAX_ELEMENT });
    let mut road = Road { wanted: wanted.clone(), ..Road::default() };
    // SUMO may copy its configuration into an element of that name.
    let (mut buffer, mut is_open, mut metadata) = (Vec::new(), false, 0);
    loop {
        buffer.clear();
        reader.get_mut().room = MAX_ELEMENT;
        let event = reader.read_event_into(&mut buffer);
        let line = reader.get_ref().line;
        let event = event.map_err(|error| (line, format!("cannot be read as XML: {error}")))?;
        match &event {
            Event::Start(element) if element.name().as_ref() == b"metadata" => metadata += 1,
            Event::End(element) if element.name().as_ref() == b"metadata" => metadata -= 1,
            Event::Start(element) | Event::Empty(element) => match element.name().as_ref() {
                b"fcd-export" => is_open = matches!(event, Event::Start(_)),
                other if !is_open => {
                    let found = shown(other);
                    let cause =
                        format!("this XML is <{found}>, and SUMO's --fcd-output is <fcd-export>");
                    return Err((line, cause));
                }
                b"timestep" => road.begin_step(line, element)?,
                kind @ (b"vehicle" | b"person") => road.see(line, kind == b"person", element)?,
                // Freight has no radio.
                b"container" | b"param" | b"metadata" => {}
                _ if metadata > 0 => {}
                other => {
                    let found = shown(other);
                    return Err((line, format!("<{found}> is no timestep, vehicle or person")));
                }
            },
            Event::End(element) if element.name().as_ref() == b"fcd-export" => {
                return road.finish();
            }
            Event::Eof if is_open => {
                return Err((line, "the trace is cut short: </fcd-export> is missing".into()));
            }
            Event::Eof => return road.finish(),
            _ => {}
        }
    }
}

fn shown(name: &[u8]) -> String {
    String::from_utf8_lossy(name).chars().take(30).collect()
}

/// The text of each attribute in `names`.
fn attributes<const N: usize>(
    line: usize,
    element: &BytesStart,
    names: [&str; N],
) -> Result<[Option<String>; N], Wrong> {
    let mut found = [const { None }; N];
    for attribute in element.attributes().with_checks(false) {
        let attribute =
            attribute.map_err(|error| (line, format!("cannot be read as XML: {error}")))?;
        if let Some(index) = names.iter().position(|it| it.as_bytes() == attribute.key.as_ref()) {
            // Taken byte by byte, ids stay apart in any encoding.
            found[index] =
                Some(attribute.value.trim_ascii().iter().copied().map(char::from).collect());
        }
    }
    Ok(found)
}

/// Seconds, or what SUMO's --human-readable-time writes: [days:]hours:minutes:seconds.
fn seconds(line: usize, text: &str) -> Result<f64, Wrong> {
    let mut parts = text.rsplitn(4, ':').zip([1.0, 60.0, 3600.0, 86_400.0]);
    parts.try_fold(0.0, |sum, (part, unit)| Ok(sum + unit * not_negative(line, part)?))
}

impl Road {
    fn begin_step(&mut self, line: usize, element: &BytesStart) -> Result<(), Wrong> {
        let [time] = attributes(line, element, ["time"])?;
        let time = seconds(line, &time.ok_or((line, "a timestep needs a time".into()))?)?;
        self.end_step();
        let [first, last] = self.span.unwrap_or([time; 2]);
        if time <= last && self.span.is_some() {
            return Err((line, format!("the time {time} comes after {last}")));
        }
        (self.span, self.step_length) = (Some([first, time]), time - last);
        Ok(())
    }

    /// Those who were in the step before and are not in this one have left.
    fn end_step(&mut self) {
        let Some([_, time]) = self.span else { return };
        let gone = self.before.keys().filter(|node| !self.present.contains_key(node));
        for &node in gone.filter(|_| time - self.step_length < self.wanted.end) {
            let track = &mut self.tracks[node];
            track.go(time, track.here());
            track.lifetimes.last_mut().into_iter().for_each(|lifetime| lifetime.end = time);
        }
        self.before = std::mem::take(&mut self.present);
    }

    fn see(&mut self, line: usize, is_person: bool, element: &BytesStart) -> Result<(), Wrong> {
        let [id, x, y, z, speed] = attributes(line, element, ["id", "x", "y", "z", "speed"])?;
        let (Some([_, time]), Some(id), Some(x), Some(y)) = (self.span, id, x, y) else {
            return Err((line, "a vehicle or person needs id, x and y, inside a timestep".into()));
        };
        let z = z.map_or(Ok(0.0), |z| number(line, &z))?;
        let place = Position { x: number(line, &x)?, y: number(line, &y)?, z };
        let is_past = time - self.step_length >= self.wanted.end;
        let key = (is_person, id.into_bytes());
        let node = match self.numbers.get(&key) {
            Some(&node) => node,
            None if self.tracks.len() < MAX_NODES => {
                self.tracks.push(Track { lifetimes: Vec::new(), ..Track::starting_at(place) });
                *self.numbers.entry(key).or_insert(self.tracks.len() - 1)
            }
            None if is_past => return Ok(()),
            None => {
                let cause = format!(
                    "more than the limit of {MAX_NODES} nodes have appeared by {time} s; \
                     have SUMO write a shorter part with --device.fcd.begin"
                );
                return Err((line, cause));
            }
        };
        if self.present.insert(node, place).is_some() {
            return Err((line, format!("this id stands twice in the timestep at {time} s")));
        }
        let before = self.before.get(&node);
        if let (Some(before), Some(Ok(speed))) = (before, speed.map(|it| number(line, &it))) {
            self.travelled[0] += before.distance(place);
            self.travelled[1] += speed * self.step_length;
        }
        if is_past {
            return Ok(());
        }
        let track = &mut self.tracks[node];
        if time <= self.wanted.start {
            *track = Track::starting_at(place);
        } else if before.is_none() {
            track.lifetimes.push(time..f64::INFINITY);
        }
        track.go(time, place);
        self.waypoints += usize::from(time > self.wanted.start);
        if self.waypoints > MAX_WAYPOINTS {
            let cause = format!("the run has more than the limit of {MAX_WAYPOINTS} waypoints");
            return Err((line, format!("{cause}; use less time, or SUMO's --device.fcd.period")));
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Trace, Wrong> {
        self.end_step();
        if self.travelled[1] > 10.0 && self.travelled[1] > 1000.0 * self.travelled[0] {
            let cause = "x and y are degrees, not metres; write the trace without --fcd-output.geo";
            return Err((0, cause.into()));
        }
        let span = self.span.unwrap_or_default();
        Ok(Trace { tracks: self.tracks, span, lacks_lifetimes: false, is_streamed: true })
    }
}
