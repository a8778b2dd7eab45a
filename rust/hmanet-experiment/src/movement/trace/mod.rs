//! Movement traces: SUMO's FCD output, and the formats of ns-2 and of BonnMotion.

mod activity;
mod bonnmotion;
mod fcd;
mod ns2;
mod shelf;

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

pub(crate) use self::shelf::Shelf;
use super::Track;
use crate::scenario::MAX_NODES;
use crate::{Refusal, text};

/// The largest trace that is read whole, in megabytes after unpacking.
const MAX_MB: u64 = 200;

/// The movement of every node, from a file. It displays as a BonnMotion trace.
#[derive(PartialEq)]
pub struct Trace {
    tracks: Vec<Track>,
    span: [f64; 2],
    lacks_lifetimes: bool,
    /// Whether it is FCD, of which a reading may keep only some times.
    is_streamed: bool,
}

/// The part of a trace that a run needs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Excerpt {
    /// The trace.
    pub file: PathBuf,
    /// An ns-2 activity file, which says when each node exists.
    pub activity: Option<PathBuf>,
    /// The times of the trace at which the run starts and ends.
    pub times: Range<f64>,
}

impl Excerpt {
    /// All of `file`.
    pub fn whole(file: &Path) -> Self {
        Self { file: file.into(), activity: None, times: 0.0..f64::INFINITY }
    }
}

/// A line's number and what is wrong with it.
type Wrong = (usize, String);

impl Trace {
    /// Reads a trace, whose format shows from its first line.
    pub fn open(file: &Path) -> Result<Self, Refusal> {
        Self::read(&Excerpt::whole(file))?.with_two_nodes(file)
    }

    fn with_two_nodes(self, file: &Path) -> Result<Self, Refusal> {
        let enough = self.tracks.len() >= 2;
        enough.then_some(self).ok_or_else(|| Refusal::at(file, 0, "a trace needs at least 2 nodes"))
    }

    /// Reads a part of a trace. The start of the part becomes time 0.
    pub fn read(excerpt: &Excerpt) -> Result<Self, Refusal> {
        let trace = Self::load(excerpt)?;
        Ok(if excerpt.times == (0.0..f64::INFINITY) { trace } else { trace.part(&excerpt.times) })
    }

    fn part(&self, times: &Range<f64>) -> Self {
        Self { tracks: self.tracks.iter().map(|track| track.part(times)).collect(), ..*self }
    }

    fn waypoints(&self) -> usize {
        self.tracks.iter().map(|track| track.waypoints().len()).sum()
    }

    /// Reads at least the `times` of a trace, by its own clock.
    fn load(Excerpt { file, activity, times }: &Excerpt) -> Result<Self, Refusal> {
        let trace = match text::stream_if_xml(file)? {
            Some(xml) => fcd::read(xml, times),
            None => match text::read(file, MAX_MB)? {
                xml if xml.trim_start().starts_with('<') => fcd::read(xml.as_bytes(), times),
                lines => Self::of_lines(&lines.to_lowercase()),
            },
        };
        let mut trace = trace.map_err(|(line, cause)| Refusal::at(file, line, cause))?;
        if let Some(file) = activity {
            let refuse = |(line, cause): Wrong| Refusal::at(file, line, cause);
            if trace.is_streamed {
                let cause = "an FCD trace says itself when a vehicle exists; leave activity out";
                return Err(refuse((0, cause.into())));
            }
            let source = text::read(file, MAX_MB)?.to_lowercase();
            activity::apply(lines(&source), &mut trace.tracks).map_err(refuse)?;
            trace.lacks_lifetimes = false;
        }
        Ok(trace)
    }

    fn of_lines(source: &str) -> Result<Self, Wrong> {
        let (tracks, lacks_lifetimes) =
            if lines(source).next().is_some_and(|(_, line)| line.starts_with(['$', 's'])) {
                ns2::read(lines(source))?
            } else {
                let has_heights = source.lines().any(|line| text::fold(line.trim()) == "#3d");
                (bonnmotion::read(lines(source), has_heights)?, false)
            };
        let end = tracks.iter().map(Track::end).fold(0.0, f64::max);
        Ok(Self { tracks, span: [0.0, end], lacks_lifetimes, is_streamed: false })
    }

    /// One for each node.
    pub fn tracks(&self) -> &[Track] {
        &self.tracks
    }

    /// The first and the last time in the whole file, by its own clock.
    pub fn span(&self) -> [f64; 2] {
        self.span
    }

    /// How much of `times`, by its own clock, comes after its end. Nodes that never move need no more.
    pub fn lacks(&self, times: Range<f64>) -> f64 {
        let [first, last] = self.span;
        if first < last { (times.end - last.max(times.start)).max(0.0) } else { 0.0 }
    }

    /// Whether it is SUMO's export for ns-2, has vehicles that depart late, and has no activity file.
    pub fn lacks_lifetimes(&self) -> bool {
        self.lacks_lifetimes
    }

    /// When its nodes exist, as an ns-2 activity file. There is none if all of them always do.
    pub fn activity(&self) -> Option<String> {
        (!self.tracks.iter().all(Track::is_permanent)).then(|| activity::write(&self.tracks))
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        bonnmotion::write(f, &self.tracks)
    }
}

impl fmt::Debug for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a trace of {} nodes", self.tracks.len())
    }
}

/// The lines that are not blank, with their numbers and without their comments.
fn lines(source: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = source.lines().map(|line| line.split('#').next().unwrap_or_default().trim());
    (1..).zip(lines).filter(|(_, line)| !line.is_empty())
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
