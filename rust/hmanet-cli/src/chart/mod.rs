//! Charts as wide as a column of an IEEE paper. What differs in colour also differs in shape, so
//! greyscale loses nothing.

mod bars;
mod labels;
mod legend;
mod lines;
mod scale;
mod style;

pub use self::bars::{Bar, Bars};
pub use self::lines::{Datum, Lines, Look, Series};
pub use self::scale::{Axis, Places, numeral};
use crate::drawing::font::{self, LEADING};
use crate::drawing::{Anchor, BLACK, Drawing, Pen};

/// 3.5 inches.
const WIDTH: f64 = 252.0;
/// Kept free at each edge.
const MARGIN: f64 = 2.0;
const TICK: f64 = 2.5;
const AXIS: Pen = Pen::solid(BLACK, 0.6);
const GRID: Pen = Pen::solid(0xdddddd, 0.4);

fn blank(title: &str) -> Drawing {
    Drawing { width: WIDTH, title: title.into(), ..Drawing::default() }
}

/// Ends `drawing` with the `title` of an x axis that spans `across`, under the baseline `last`.
fn finish(mut drawing: Drawing, title: &str, across: [f64; 2], mut last: f64) -> Drawing {
    for line in font::wrapped(title, WIDTH - 2.0 * MARGIN) {
        last += LEADING + 1.0;
        let half = font::width(&line) / 2.0;
        let middle = ((across[0] + across[1]) / 2.0).min(WIDTH - MARGIN - half);
        drawing.text([middle, last], Anchor::Middle, 0.0, &line);
    }
    Drawing { height: (last + 2.0 + MARGIN).ceil(), ..drawing }
}
