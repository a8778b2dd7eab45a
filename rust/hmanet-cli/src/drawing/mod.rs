//! A picture of lines, areas and text, which is written alike as SVG and as PDF. Lengths are in
//! points, from the top left corner.

pub mod font;
pub mod pdf;
pub mod svg;

pub type Point = [f64; 2];
/// As `0xrrggbb`.
pub type Colour = u32;

pub const BLACK: Colour = 0x000000;
pub const WHITE: Colour = 0xffffff;

#[derive(Clone, Copy)]
pub struct Pen {
    pub colour: Colour,
    pub width: f64,
    /// The lengths of dashes and gaps in turn. A solid line has none.
    pub dashes: &'static [f64],
}

impl Pen {
    pub const fn solid(colour: Colour, width: f64) -> Self {
        Self { colour, width, dashes: &[] }
    }
}

#[derive(Default)]
pub struct Path {
    /// Each is drawn from point to point. Those of a path with a fill are closed.
    pub lines: Vec<Vec<Point>>,
    pub pen: Option<Pen>,
    pub fill: Option<Colour>,
    /// What it is, for those who restyle the SVG.
    pub class: &'static str,
    /// What a browser shows under the pointer.
    pub tip: String,
}

impl Path {
    pub fn stroked(lines: Vec<Vec<Point>>, pen: Pen, class: &'static str) -> Self {
        Self { lines, pen: Some(pen), class, ..Self::default() }
    }
}

/// Which part of a text stands at its point.
#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

/// One line in the one size of the one font.
pub struct Text {
    /// On its baseline.
    pub at: Point,
    pub anchor: Anchor,
    /// In degrees, anticlockwise.
    pub turn: f64,
    pub text: String,
}

/// The texts lie on top of the paths.
#[derive(Default)]
pub struct Drawing {
    pub width: f64,
    pub height: f64,
    pub title: String,
    pub paths: Vec<Path>,
    pub texts: Vec<Text>,
}

impl Drawing {
    pub fn line(&mut self, points: &[Point], pen: Pen, class: &'static str) {
        self.paths.push(Path::stroked(vec![points.into()], pen, class));
    }

    pub fn text(&mut self, at: Point, anchor: Anchor, turn: f64, text: &str) {
        let text: String = text.chars().filter(|c| !c.is_control()).collect();
        self.texts.extend((!text.is_empty()).then_some(Text { at, anchor, turn, text }));
    }
}

/// `length` to a hundredth of a point.
fn rounded(length: f64) -> f64 {
    (length * 100.0).round() / 100.0 + 0.0
}
