//! What tells series, and the parts of a bar, from each other.

use std::f64::consts::TAU;

use crate::drawing::{BLACK, Colour, Path, Pen, Point, WHITE};

const COLOURS: [Colour; 7] = [BLACK, 0x0072b2, 0xd55e00, 0x00795a, 0xa8508a, 0x8a6100, 0x555555];
const DASHES: [&[f64]; 6] =
    [&[], &[4.5, 2.0], &[1.2, 1.6], &[5.5, 1.6, 1.2, 1.6], &[2.6, 2.6], &[8.0, 2.0]];
/// Regular polygons: the corners, their distance from the middle, and the turn of the first from the top.
const MARKERS: [(u32, f64, f64); 5] =
    [(16, 2.2, 0.0), (4, 2.8, 0.125), (3, 3.0, 0.0), (4, 2.8, 0.0), (3, 3.0, 0.5)];
/// The fills of a bar's parts, each with the slopes of its hatching.
const PARTS: [(Colour, &[f64]); 8] = [
    (0x12344d, &[]),
    (0xf5c77e, &[1.0]),
    (0x2e8b6f, &[]),
    (0xcfe6f5, &[-1.0]),
    (0xe58a4e, &[]),
    (0xf3d9ea, &[1.0, -1.0]),
    (WHITE, &[]),
    (0xcccccc, &[]),
];
const HATCH_GAP: f64 = 3.0;

/// That of a line which only marks what could be reached.
pub const CEILING: Pen = Pen::solid(0xbbbbbb, 2.4);

pub fn pen(style: usize) -> Pen {
    Pen { colour: COLOURS[style % COLOURS.len()], width: 0.9, dashes: DASHES[style % DASHES.len()] }
}

pub fn marker(style: usize, [x, y]: Point, tip: String) -> Path {
    let ((corners, radius, turn), colour) = (MARKERS[style % MARKERS.len()], pen(style).colour);
    let corner = |index| {
        let (sin, cos) = (TAU * (turn + f64::from(index) / f64::from(corners))).sin_cos();
        [x + radius * sin, y - radius * cos]
    };
    Path {
        lines: vec![(0..corners).map(corner).collect()],
        pen: Some(Pen::solid(colour, 0.8)),
        fill: Some(if style % 2 == 0 { colour } else { WHITE }),
        class: "marker",
        tip,
    }
}

/// The part of a bar between two corners.
pub fn part(style: usize, [left, top]: Point, [right, bottom]: Point, tip: String) -> Vec<Path> {
    let (fill, slopes) = PARTS[style % PARTS.len()];
    let mut hatching = Vec::new();
    for slope in slopes {
        let lean = slope * (bottom - top);
        let (first, last) = (left - lean.max(0.0), right - lean.min(0.0));
        for step in (first / HATCH_GAP).floor() as i32 + 1..(last / HATCH_GAP).ceil() as i32 {
            let foot = f64::from(step) * HATCH_GAP;
            let end = |x: f64, y: f64| match x.clamp(left, right) {
                inside if inside == x => [x, y],
                edge => [edge, bottom - (edge - foot) / slope],
            };
            hatching.push(vec![end(foot, bottom), end(foot + lean, top)]);
        }
    }
    let area = Path {
        lines: vec![vec![[left, top], [right, top], [right, bottom], [left, bottom]]],
        pen: Some(Pen::solid(BLACK, 0.4)),
        fill: Some(fill),
        class: "part",
        tip,
    };
    let hatching = (!hatching.is_empty())
        .then(|| Path::stroked(hatching, Pen::solid(0x333333, 0.35), "hatch"));
    [area].into_iter().chain(hatching).collect()
}
