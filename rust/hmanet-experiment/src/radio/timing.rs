//! The MAC's timing on long links. 802.11 waits one slot for a frame to travel and its ACK to come
//! back, so beyond a few kilometres every frame would be sent until its retries run out.

use super::Standard;
use crate::Position;
use crate::scenario::Simulator;
use crate::study::{Conditions, Group};

/// In metres for each microsecond.
const LIGHT: f64 = 299.792_458;

/// The slot in microseconds that the longest link under `conditions` needs, if the standard's own is
/// too short. 802.11's coverage classes lengthen it likewise.
pub fn long_slot(conditions: &Conditions, simulator: Simulator) -> Option<u32> {
    let usual = match conditions.radio.standard {
        Standard::A => 9.0,
        Standard::P => 13.0,
        Standard::B | Standard::G | Standard::N => 20.0,
    };
    let [least, most] = Position::bounds(conditions.groups.iter().flat_map(outline));
    let longest = conditions.link(simulator).farthest([least, most].into_iter());
    let needed = 2.0 * longest.min(least.distance(most)) / LIGHT + 0.5;
    (needed > usual).then(|| needed.ceil() as u32)
}

/// Positions whose box holds all that the nodes of `group` can have.
fn outline(group: &Group) -> Vec<Position> {
    match &group.mobility.trace {
        Some(trace) => {
            let waypoints = trace.tracks().iter().flat_map(|track| track.positions());
            Position::bounds(waypoints.map(|(_, place)| place)).into()
        }
        None if group.uses_region() => {
            [&group.positions[..], &[group.region.at([0.0; 3]), group.region.at([1.0; 3])]].concat()
        }
        None => group.positions.clone(),
    }
}
