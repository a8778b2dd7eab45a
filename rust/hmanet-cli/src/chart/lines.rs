//! A chart of means with their intervals, or of curves.

use super::scale::{Axis, Places};
use super::{AXIS, GRID, MARGIN, TICK, WIDTH, blank, finish, labels, legend, style};
use crate::drawing::font::{self, LEADING, MIDDLE};
use crate::drawing::{Anchor, Drawing, Path, Pen, Point};

/// That of the area within the axes.
const HEIGHT: f64 = 126.0;
/// Between the markers of a curve.
const MARKER_GAP: f64 = 44.0;
/// Half the width of the ends of a whisker.
const CAP: f64 = 1.6;

pub struct Datum {
    pub x: f64,
    pub y: f64,
    /// Half the width of its interval.
    pub margin: Option<f64>,
    pub tip: String,
}

/// How a series is drawn. The number is that of its style.
#[derive(Clone, Copy)]
pub enum Look {
    /// A marker at each datum, and a line through them if x has an order.
    Means(usize),
    /// A line, with a marker here and there.
    Curve(usize),
    /// A broad grey line behind the others.
    Ceiling,
}

pub struct Series {
    /// Empty if the x axis names it.
    pub label: String,
    pub look: Look,
    /// In the order of x. The line is broken where there is none.
    pub data: Vec<Option<Datum>>,
}

pub struct Lines {
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
}

impl Lines {
    fn shows(&self, datum: &Datum) -> bool {
        self.x.shows(datum.x) && self.y.shows(datum.y)
    }

    fn shown<'a>(&'a self, series: &'a Series) -> impl Iterator<Item = &'a Datum> {
        series.data.iter().flatten().filter(|datum| self.shows(datum))
    }

    /// How many data have no place on a log axis.
    pub fn hidden(&self) -> usize {
        self.series
            .iter()
            .flat_map(|it| it.data.iter().flatten())
            .filter(|it| !self.shows(it))
            .count()
    }

    fn interval(&self, datum: &Datum) -> [f64; 2] {
        [-1.0, 1.0].map(|side| self.y.possible(datum.y + side * datum.margin.unwrap_or(0.0)))
    }

    /// None if it has nothing to show. Series that have nothing are left out.
    pub fn draw(&self) -> Option<Drawing> {
        let series: Vec<&Series> =
            self.series.iter().filter(|it| self.shown(it).next().is_some()).collect();
        let data = || series.iter().flat_map(|it| self.shown(it));
        let x_scale = self.x.scale(data().map(|datum| datum.x))?;
        let y_scale =
            self.y.scale(data().flat_map(|it| [it.y].into_iter().chain(self.interval(it))))?;

        let mut drawing = blank(&self.y.title);
        let named: Vec<&&Series> = series.iter().filter(|it| !it.label.is_empty()).collect();
        let names: Vec<&str> = named.iter().map(|it| it.label.as_str()).collect();
        let top = legend::draw(&mut drawing, &names, legend::SAMPLE, |index, at| {
            sample(named[index].look, at)
        });
        let (bottom, title) = (top + HEIGHT, font::wrapped(&self.y.title, HEIGHT + 12.0));
        for (line, row) in title.iter().zip(1..) {
            let at = [MARGIN + f64::from(row) * LEADING - 3.0, top + HEIGHT / 2.0];
            drawing.text(at, Anchor::Middle, 90.0, line);
        }
        let widest = y_scale.ticks.iter().map(|(_, label)| font::width(label)).fold(0.0, f64::max);
        let left = MARGIN + title.len() as f64 * LEADING + 2.0 + widest + TICK + 1.5;
        let are_names = matches!(self.x.places, Places::Named(_));
        let right = WIDTH - MARGIN - if are_names { 0.0 } else { labels::overhang(&x_scale) };

        let height = |value| y_scale.place(value, [bottom, top]);
        for (value, label) in &y_scale.ticks {
            let y = height(*value);
            drawing.line(&[[left, y], [right, y]], if *value == 0.0 { AXIS } else { GRID }, "grid");
            drawing.line(&[[left - TICK, y], [left, y]], AXIS, "tick");
            drawing.text([left - TICK - 1.5, y + MIDDLE], Anchor::End, 0.0, label);
        }
        for y in y_scale.minor_ticks().into_iter().map(height) {
            drawing.line(&[[left - TICK / 2.0, y], [left, y]], AXIS, "tick");
        }
        drawing.line(&[[left, top], [left, bottom], [right, bottom]], AXIS, "axis");
        let last = labels::draw(&mut drawing, &x_scale, are_names, [left, right], bottom);

        // Side by side, intervals do not hide each other.
        let count = named.iter().filter(|it| matches!(it.look, Look::Means(_))).count() as f64;
        let ticks: Vec<f64> =
            x_scale.ticks.iter().map(|it| x_scale.place(it.0, [left, right])).collect();
        let spread = ticks.windows(2).map(|pair| (pair[1] - pair[0]) / 2.0).fold(14.0, f64::min);
        let (step, mut rank) = ((spread / count).min(2.5), -(count - 1.0) / 2.0);
        let is_ceiling = |it: &&&Series| matches!(it.look, Look::Ceiling);
        for own in
            series.iter().filter(is_ceiling).chain(series.iter().filter(|it| !is_ceiling(it)))
        {
            let is_moved = matches!(own.look, Look::Means(_)) && !own.label.is_empty();
            let aside = if is_moved { step * rank } else { 0.0 };
            rank += f64::from(is_moved);
            let place = |x, y| [x_scale.place(x, [left, right]) + aside, height(y)];
            drawing.paths.extend(self.marks(own, place));
        }
        Some(finish(drawing, &self.x.title, [left, right], last))
    }

    fn marks(&self, series: &Series, place: impl Fn(f64, f64) -> Point) -> Vec<Path> {
        let stretches = series.data.split(|it| !it.as_ref().is_some_and(|it| self.shows(it)));
        let lines = stretches.map(|it| it.iter().flatten().map(|it| place(it.x, it.y)).collect());
        let mut lines: Vec<Vec<Point>> = lines.filter(|line: &Vec<_>| !line.is_empty()).collect();
        let mut marks = Vec::new();
        let (pen, class) = match series.look {
            Look::Ceiling => {
                for line in lines.iter_mut().filter(|line| line.len() == 1) {
                    *line = [-12.0, 12.0].map(|side| [line[0][0] + side, line[0][1]]).into();
                }
                (style::CEILING, "ceiling")
            }
            Look::Curve(style) => {
                // Each style has its markers at other places, since curves often coincide.
                let mut due = MARKER_GAP * (0.1 + 0.37 * style as f64).fract();
                for line in &lines {
                    for (before, &point) in line[..1].iter().chain(line).zip(line) {
                        due -= (point[0] - before[0]).hypot((point[1] - before[1]) / 4.0);
                        if due <= 0.0 || line.len() == 1 {
                            marks.push(style::marker(style, point, series.label.clone()));
                            due = MARKER_GAP;
                        }
                    }
                }
                (style::pen(style), "series")
            }
            Look::Means(style) => {
                for datum in self.shown(series) {
                    let ends = self.interval(datum).map(|y| place(datum.x, y));
                    marks.extend(datum.margin.map(|_| whisker(ends, style)));
                    marks.push(style::marker(style, place(datum.x, datum.y), datum.tip.clone()));
                }
                (style::pen(style), "series")
            }
        };
        lines.retain(|line| line.len() > 1);
        let line = (!lines.is_empty()).then(|| Path::stroked(lines, pen, class));
        line.into_iter().chain(marks).collect()
    }
}

fn whisker(ends: [Point; 2], style: usize) -> Path {
    let caps = ends.map(|[x, y]| vec![[x - CAP, y], [x + CAP, y]]);
    let lines = [ends.into()].into_iter().chain(caps).collect();
    Path::stroked(lines, Pen::solid(style::pen(style).colour, 0.5), "interval")
}

fn sample(look: Look, [x, y]: Point) -> Vec<Path> {
    let line = |pen| Path::stroked(vec![vec![[x, y], [x + legend::SAMPLE, y]]], pen, "sample");
    match look {
        Look::Ceiling => vec![line(style::CEILING)],
        Look::Means(style) | Look::Curve(style) => {
            let middle = [x + legend::SAMPLE / 2.0, y];
            vec![line(style::pen(style)), style::marker(style, middle, String::new())]
        }
    }
}
