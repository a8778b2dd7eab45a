//! The ticks and the labels under an x axis.

use std::f64::consts::FRAC_1_SQRT_2;

use super::scale::Scale;
use super::{AXIS, MARGIN, TICK, WIDTH};
use crate::drawing::font::{self, LEADING};
use crate::drawing::{Anchor, Drawing};

const GAP: f64 = 2.0;
/// The most lines of a name that stands level.
const MAX_LINES: usize = 3;
/// The longest line of one that is turned. What finds no room is cut.
const TURNED: f64 = 160.0;

/// How far the last label of numbers may reach beyond the axis.
pub fn overhang(scale: &Scale) -> f64 {
    let past = |(value, label): &(f64, String)| {
        font::width(label) / 2.0 - scale.place(*value, [0.8 * WIDTH, 0.0])
    };
    scale.ticks.last().map_or(0.0, past).max(1.0)
}

/// Draws those of an axis that runs `across` at the height `bottom`. Numbers that would touch are left
/// out, and names are broken or turned. Returns the last baseline.
pub fn draw(
    drawing: &mut Drawing,
    scale: &Scale,
    are_names: bool,
    across: [f64; 2],
    bottom: f64,
) -> f64 {
    let place = |value| scale.place(value, across);
    let major = scale.ticks.iter().map(|&(value, _)| (value, TICK));
    for (value, length) in major.chain(scale.minor_ticks().into_iter().map(|it| (it, TICK / 2.0))) {
        drawing.line(&[[place(value), bottom], [place(value), bottom + length]], AXIS, "tick");
    }
    let labels = scale.ticks.iter().map(|(value, label)| (place(*value), label.as_str()));
    let labels: Vec<(f64, &str)> = labels.collect();
    if are_names {
        return names(drawing, &labels, (across[1] - across[0]) / labels.len() as f64, bottom);
    }
    let (baseline, mut free) = (bottom + TICK + LEADING - 1.0, f64::MIN);
    for (x, label) in labels {
        let half = font::width(label) / 2.0;
        if x - half >= free {
            drawing.text([x, baseline], Anchor::Middle, 0.0, label);
            free = x + half + GAP;
        }
    }
    baseline
}

/// Draws `labels` that each have so much `room`.
fn names(drawing: &mut Drawing, labels: &[(f64, &str)], room: f64, bottom: f64) -> f64 {
    let fits = |&(_, label): &(f64, &str)| {
        label.split(' ').all(|word| font::width(word) <= room - GAP)
            && font::wrapped(label, room - GAP).len() <= MAX_LINES
    };
    let (top, mut last) = (bottom + TICK, bottom);
    if labels.iter().all(fits) {
        for &(x, label) in labels {
            for (line, row) in font::wrapped(label, room - GAP).iter().zip(1..) {
                let baseline = top + f64::from(row) * LEADING - 1.0;
                drawing.text([x, baseline], Anchor::Middle, 0.0, line);
                last = last.max(baseline);
            }
        }
        return last;
    }
    let slants = room >= 1.4 * LEADING
        && labels.iter().all(|&(x, label)| FRAC_1_SQRT_2 * font::width(label) < x - MARGIN - 4.0);
    let (turn, drop) = if slants { (45.0, FRAC_1_SQRT_2) } else { (90.0, 1.0) };
    for &(x, label) in labels.iter().step_by((LEADING / room).ceil() as usize) {
        let mut lines = if slants { vec![label.into()] } else { font::wrapped(label, TURNED) };
        let most = ((room / LEADING) as usize).max(1);
        if lines.len() > most {
            lines.truncate(most);
            lines[most - 1].push('\u{2026}');
        }
        let first = x + font::MIDDLE - (lines.len() as f64 - 1.0) * LEADING / 2.0;
        for (line, column) in lines.iter().zip(0..) {
            let start = top + if slants { 6.0 } else { GAP };
            drawing.text([first + f64::from(column) * LEADING, start], Anchor::End, turn, line);
            last = last.max(start + drop * font::width(line));
        }
    }
    last
}
