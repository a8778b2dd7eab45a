//! The traces that have been read, so that the settings of a sweep share one reading of each.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use super::{Excerpt, Trace};
use crate::Refusal;
use crate::movement::MAX_WAYPOINTS;

/// A trace and its activity file, by their true paths.
type Files = (PathBuf, Option<PathBuf>);

#[derive(Debug)]
struct Reading {
    files: Files,
    /// The times that it has, by the file's own clock.
    times: Range<f64>,
    trace: Arc<Trace>,
    /// The part of it that was last asked for.
    part: Option<(Range<f64>, Arc<Trace>)>,
}

/// Keeps the latest readings, up to as many waypoints as one run may have.
#[derive(Debug, Default)]
pub struct Shelf {
    /// Whether other times will be asked for, so that even FCD is best read whole.
    pub expects_more: bool,
    readings: Vec<Reading>,
}

impl Shelf {
    /// The part of a trace that `excerpt` names, whose start becomes time 0.
    pub fn get(&mut self, excerpt: &Excerpt) -> Result<Arc<Trace>, Refusal> {
        let resolve = |path: &PathBuf| path.canonicalize().unwrap_or_else(|_| path.clone());
        let (files, times) =
            ((resolve(&excerpt.file), excerpt.activity.as_ref().map(resolve)), &excerpt.times);
        let has_it = |it: &Reading| {
            it.files == files && it.times.start <= times.start && times.end <= it.times.end
        };
        let mut reading = match self.readings.iter().position(has_it) {
            Some(index) => self.readings.remove(index),
            None => self.read(files, excerpt)?,
        };
        let trace = match &reading.part {
            _ if times.start == 0.0 && !reading.trace.is_streamed => reading.trace.clone(),
            Some((last, part)) if last == times => part.clone(),
            _ => {
                reading.part.insert((times.clone(), Arc::new(reading.trace.part(times)))).1.clone()
            }
        };
        let mut held = reading.trace.waypoints();
        self.readings.retain(|older| {
            held += older.trace.waypoints();
            held <= MAX_WAYPOINTS
        });
        self.readings.insert(0, reading);
        Ok(trace)
    }

    fn read(&mut self, files: Files, excerpt: &Excerpt) -> Result<Reading, Refusal> {
        let all = Excerpt { times: 0.0..f64::INFINITY, ..excerpt.clone() };
        // All of it may be past a limit that the part keeps.
        let whole = self.expects_more.then(|| Trace::load(&all).ok()).flatten();
        self.expects_more = whole.is_some();
        let (trace, times) = match whole.map_or_else(|| Trace::load(excerpt), Ok)? {
            trace if trace.is_streamed && !self.expects_more => (trace, excerpt.times.clone()),
            trace => (trace, all.times),
        };
        Ok(Reading { files, times, trace: Arc::new(trace), part: None })
    }
}
