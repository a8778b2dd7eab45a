//! A chart of level bars, each stacked from parts.

use super::scale::{Axis, Places, numeral};
use super::{AXIS, GRID, MARGIN, WIDTH, blank, finish, labels, legend, style};
use crate::drawing::font::{self, LEADING, MIDDLE};
use crate::drawing::{Anchor, Drawing};

const THICKNESS: f64 = 8.0;
const GAP: f64 = 1.5;
const SWATCH: f64 = 11.0;
const LONGEST_LABEL: f64 = 110.0;

pub struct Bar {
    /// The heading that it shares with its neighbours, if any.
    pub group: String,
    pub label: String,
    /// One for each part.
    pub values: Vec<f64>,
}

pub struct Bars {
    pub title: String,
    pub parts: Vec<String>,
    pub bars: Vec<Bar>,
}

impl Bars {
    /// None if all bars are empty. Parts that no bar has are left out.
    pub fn draw(&self) -> Option<Drawing> {
        let has = |part: &usize| self.bars.iter().any(|bar| bar.values[*part] > 0.0);
        let parts: Vec<usize> = (0..self.parts.len()).filter(has).collect();
        let totals = self.bars.iter().map(|bar| bar.values.iter().sum());
        let scale = Axis::new("", Places::Amounts).scale(totals).filter(|_| !parts.is_empty())?;

        let mut drawing = blank(&self.title);
        let names: Vec<&str> = parts.iter().map(|&part| self.parts[part].as_str()).collect();
        let top = legend::draw(&mut drawing, &names, SWATCH, |index, [x, y]| {
            style::part(parts[index], [x, y - 3.5], [x + SWATCH, y + 3.5], String::new())
        });
        let widest = self.bars.iter().map(|bar| font::width(&bar.label)).fold(0.0, f64::max);
        let left = MARGIN + widest.min(LONGEST_LABEL) + 4.0;
        let across = [left, WIDTH - MARGIN - labels::overhang(&scale)];

        let mut y = top - GAP;
        for group in self.bars.chunk_by(|a, b| a.group == b.group) {
            for line in font::wrapped(&group[0].group, across[1] - left) {
                y += LEADING + GAP;
                drawing.text([left, y - 2.5], Anchor::Start, 0.0, &line);
            }
            let (first, mut areas) = (y, Vec::new());
            for bar in group {
                let lines = font::wrapped(&bar.label, LONGEST_LABEL);
                let middle = y + (LEADING * lines.len() as f64 + GAP) / 2.0;
                for line in &lines {
                    y += LEADING;
                    let baseline = y + (GAP - LEADING) / 2.0 + MIDDLE;
                    drawing.text([left - 4.0, baseline], Anchor::End, 0.0, line);
                }
                y += GAP;
                let mut sum = 0.0;
                for (part, &value) in bar.values.iter().enumerate().filter(|it| *it.1 > 0.0) {
                    let [from, to] = [sum, sum + value].map(|it| scale.place(it, across));
                    let [upper, lower] = [-0.5, 0.5].map(|side| middle + side * THICKNESS);
                    let tip = format!("{}: {}", self.parts[part], numeral(value));
                    areas.extend(style::part(part, [from, upper], [to, lower], tip));
                    sum += value;
                }
            }
            for x in scale.ticks.iter().map(|&(value, _)| scale.place(value, across)) {
                drawing.line(&[[x, first], [x, y]], if x == left { AXIS } else { GRID }, "grid");
            }
            drawing.paths.extend(areas);
        }
        drawing.line(&across.map(|x| [x, y]), AXIS, "axis");
        let last = labels::draw(&mut drawing, &scale, false, across, y);
        Some(finish(drawing, &self.title, across, last))
    }
}
