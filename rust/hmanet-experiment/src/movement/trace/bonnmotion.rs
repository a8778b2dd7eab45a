//! BonnMotion's format: a line for each node, of waypoints that are `time x y`, or `time x y z`
//! after a line `#3D`.

use std::fmt;

use super::{Wrong, not_negative, number, too_many_nodes};
use crate::Position;
use crate::movement::Track;
use crate::scenario::MAX_NODES;

pub fn read<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
    has_heights: bool,
) -> Result<Vec<Track>, Wrong> {
    let width = if has_heights { 4 } else { 3 };
    // The line and the time of each node that has one waypoint.
    let (mut tracks, mut single) = (Vec::new(), Vec::new());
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
            let (x, y) = (number(line, waypoint[1])?, number(line, waypoint[2])?);
            let z = waypoint.get(3).map_or(Ok(0.0), |z| number(line, z))?;
            let place = Position { x, y, z };
            track.get_or_insert_with(|| Track::starting_at(place)).go(time, place);
        }
        single.extend((words.len() == width).then_some((line, latest)));
        tracks.extend(track);
    }
    let later = single.windows(2).find(|pair| pair[0].1 != pair[1].1);
    if let Some(pair) = later.filter(|_| single.len() == tracks.len()) {
        let cause = "each line has one waypoint, and their times differ, as in a table with a row for \
                     each time; BonnMotion's format has all waypoints of a node on one line";
        return Err((pair[1].0, cause.into()));
    }
    Ok(tracks)
}

pub fn write(f: &mut fmt::Formatter<'_>, tracks: &[Track]) -> fmt::Result {
    let has_heights = tracks.iter().flat_map(Track::positions).any(|(_, place)| place.z != 0.0);
    if has_heights {
        writeln!(f, "#3D")?;
    }
    for track in tracks {
        for (time, Position { x, y, z }) in track.positions() {
            write!(f, "{time} {x} {y} ")?;
            if has_heights {
                write!(f, "{z} ")?;
            }
        }
        writeln!(f)?;
    }
    Ok(())
}
