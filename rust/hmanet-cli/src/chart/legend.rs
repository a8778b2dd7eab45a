//! The key above a chart.

use super::{MARGIN, WIDTH};
use crate::drawing::font::{self, LEADING, MIDDLE};
use crate::drawing::{Anchor, Drawing, Path, Point};

/// The length of a sample of a line.
pub const SAMPLE: f64 = 20.0;
const AFTER_SAMPLE: f64 = 3.0;
const BETWEEN: f64 = 6.0;

/// Draws `labels` in as many columns as fit. `sample` draws the sample with an index, of this `length`,
/// from the middle of its left end. Returns where the chart may begin.
pub fn draw(
    drawing: &mut Drawing,
    labels: &[&str],
    length: f64,
    sample: impl Fn(usize, Point) -> Vec<Path>,
) -> f64 {
    let (room, indent) = (WIDTH - 2.0 * MARGIN, length + AFTER_SAMPLE);
    let entries: Vec<Vec<String>> =
        labels.iter().map(|label| font::wrapped(label, room - indent)).collect();
    let widths = |columns: usize| -> Vec<f64> {
        let lines = |column| entries.iter().skip(column).step_by(columns).flatten();
        let widest = |column| lines(column).map(|line| font::width(line)).fold(0.0, f64::max);
        (0..columns).map(|column| indent + widest(column) + BETWEEN).collect()
    };
    let total = |widths: &[f64]| widths.iter().sum::<f64>() - BETWEEN;
    let mut choices = (2..=entries.len().min(8)).rev().map(widths);
    let widths = choices.find(|it| total(it) <= room).unwrap_or_else(|| widths(1));

    let (mut top, mut index) = (MARGIN, 0);
    for row in entries.chunks(widths.len()) {
        let mut left = WIDTH - MARGIN - total(&widths) - (room - total(&widths)) / 2.0;
        for (lines, width) in row.iter().zip(&widths) {
            let mut middle = top + LEADING / 2.0;
            drawing.paths.extend(sample(index, [left, middle]));
            for line in lines {
                drawing.text([left + indent, middle + MIDDLE], Anchor::Start, 0.0, line);
                middle += LEADING;
            }
            (left, index) = (left + width, index + 1);
        }
        top += LEADING * row.iter().map(Vec::len).max().unwrap_or(1) as f64;
    }
    top + 7.0
}
