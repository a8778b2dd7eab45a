//! Draws a chart. Series differ in marker and dash as well as in colour, so greyscale loses nothing.

use crate::results::Estimate;

/// Marks a file as one of these.
pub const SIGNATURE: &str = "class=\"hmanet-plot\"";

const WIDTH: f64 = 440.0;
const LEFT: f64 = 62.0;
const RIGHT: f64 = WIDTH - 14.0;
const PLOT_HEIGHT: f64 = 220.0;
const LINE: f64 = 17.0;
/// A generous width of one letter.
const LETTER: f64 = 7.0;
const LONGEST_LABEL: usize = 40;

const COLOURS: [&str; 7] =
    ["#000000", "#0072b2", "#d55e00", "#00795a", "#a8508a", "#8a6100", "#555555"];
const DASHES: [&str; 5] = ["none", "7 3", "2 3", "9 3 2 3", "4 4"];
const MARKERS: [&str; 5] = [
    "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "m-3.7-3.7h7.4v7.4h-7.4z",
    "m0-5 4.7 8.3h-9.4z",
    "m0-5.2 5 5.2-5 5.2-5-5.2z",
    "m0 5 4.7-8.3h-9.4z",
];
const CEILING_STYLE: &str =
    "fill=\"none\" stroke=\"#999\" stroke-width=\"4\" stroke-opacity=\"0.6\"";

/// `text` as it must stand in HTML or SVG.
pub fn escape(text: &str) -> String {
    let printable: String = text.chars().filter(|&c| !c.is_control() || c == '\n').collect();
    printable.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub struct Series {
    pub label: String,
    /// One for each place on the x axis, or fewer.
    pub estimates: Vec<Option<Estimate>>,
}

#[derive(Default)]
pub struct Chart {
    /// Empty if the x axis only names the series.
    pub x_title: String,
    pub x_labels: Vec<String>,
    pub y_title: String,
    /// What no value can pass.
    pub most: f64,
    pub series: Vec<Series>,
    /// The reachable share at each place, or nothing.
    pub ceiling: Vec<Option<f64>>,
}

fn shortened(label: &str) -> String {
    let cut = label.chars().count() > LONGEST_LABEL;
    label.chars().take(LONGEST_LABEL).chain(cut.then_some('\u{2026}')).collect()
}

fn width_of(label: &str) -> f64 {
    LETTER * shortened(label).chars().count() as f64
}

fn text(x: f64, y: f64, anchor: &str, turn: i32, label: &str) -> String {
    let label = escape(&shortened(label));
    format!(
        "<text transform=\"translate({x:.1} {y:.1}) rotate({turn})\" text-anchor=\"{anchor}\">{label}</text>\n"
    )
}

fn path(data: &str, style: &str) -> String {
    format!("<path d=\"{data}\" {style}/>\n")
}

fn through(points: impl Iterator<Item = (f64, f64)>) -> String {
    "M".to_owned() + &points.map(|(x, y)| format!("{x:.1} {y:.1}")).collect::<Vec<_>>().join("L")
}

fn line_style(series: usize) -> String {
    let (colour, dash) = (COLOURS[series % COLOURS.len()], DASHES[series % DASHES.len()]);
    format!("fill=\"none\" stroke=\"{colour}\" stroke-width=\"1.5\" stroke-dasharray=\"{dash}\"")
}

fn marker(series: usize, x: f64, y: f64) -> String {
    let colour = COLOURS[series % COLOURS.len()];
    let fill = if series % 2 == 0 { colour } else { "#fff" };
    let style = format!("fill=\"{fill}\" stroke=\"{colour}\" stroke-width=\"1.5\"");
    path(&format!("M{x:.1} {y:.1}{}", MARKERS[series % MARKERS.len()]), &style)
}

/// Round values that span `low` to `high`.
fn ticks(low: f64, high: f64) -> Vec<f64> {
    let rough = (high - low).max(1e-9) / 5.0;
    let power = 10f64.powf(rough.log10().floor());
    let step =
        [1.0, 2.0, 5.0, 10.0].map(|factor| factor * power).into_iter().find(|&step| step >= rough);
    let step = step.unwrap_or(rough);
    let (first, last) = ((low / step + 1e-9).floor() as i64, (high / step - 1e-9).ceil() as i64);
    (first..=last.max(first + 1)).map(|index| (index as f64 * step * 1e9).round() / 1e9).collect()
}

impl Chart {
    fn interval(&self, estimate: &Estimate) -> [f64; 2] {
        [-1.0, 1.0].map(|side| {
            (estimate.mean + side * estimate.margin.unwrap_or(0.0)).clamp(0.0, self.most)
        })
    }

    /// Where each label stands: to scale if all are rising numbers in one unit, and else evenly.
    fn places(&self) -> Vec<f64> {
        let unit = |label: &str| {
            label.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.').to_owned()
        };
        let number =
            |label: &String| label.strip_suffix(&unit(&self.x_labels[0]))?.parse::<f64>().ok();
        let numbers: Option<Vec<f64>> = self.x_labels.iter().map(number).collect();
        let count = self.x_labels.len();
        let shares = match numbers
            .filter(|all| !self.x_title.is_empty() && count > 1 && all.is_sorted_by(|a, b| a < b))
        {
            Some(all) => {
                all.iter().map(|x| 0.07 + 0.86 * (x - all[0]) / (all[count - 1] - all[0])).collect()
            }
            None => (0..count).map(|index| (index as f64 + 0.5) / count as f64).collect::<Vec<_>>(),
        };
        shares.into_iter().map(|share| LEFT + share * (RIGHT - LEFT)).collect()
    }

    /// The legend, and its height.
    fn legend(&self) -> (String, f64) {
        let series = self.series.iter().enumerate().filter(|_| !self.x_title.is_empty());
        let entries = series.map(|(index, series)| (Some(index), series.label.as_str()));
        let (mut out, mut x, mut y) = (String::new(), LEFT, LINE - 4.0);
        for (series, label) in
            entries.chain((!self.ceiling.is_empty()).then_some((None, "reachable")))
        {
            let width = 46.0 + width_of(label);
            if x > LEFT && x + width > WIDTH {
                (x, y) = (LEFT, y + LINE);
            }
            out += &path(&format!("M{x} {y}h30"), &series.map_or(CEILING_STYLE.into(), line_style));
            out.extend(series.map(|series| marker(series, x + 15.0, y)));
            out += &text(x + 35.0, y + 4.0, "start", 0, label);
            x += width;
        }
        (out, y + LINE)
    }

    /// The labels under the axis at `bottom`, and their height.
    fn x_axis(&self, places: &[f64], bottom: f64) -> (String, f64) {
        let widest = self.x_labels.iter().map(|label| width_of(label)).fold(0.0, f64::max);
        let gap = places.windows(2).map(|pair| pair[1] - pair[0]).fold(WIDTH, f64::min);
        let (anchor, turn, height) =
            if widest > gap { ("end", -60, LINE + 0.87 * widest) } else { ("middle", 0, LINE) };
        let mut out = String::new();
        let mut last = f64::MIN;
        for (label, &x) in self.x_labels.iter().zip(places) {
            out += &path(&format!("M{x:.1} {bottom}v4"), "stroke=\"#000\"");
            if x - last >= 13.0 {
                out += &text(x, bottom + LINE, anchor, turn, label);
                last = x;
            }
        }
        out +=
            &text((LEFT + RIGHT) / 2.0, bottom + height + LINE + 2.0, "middle", 0, &self.x_title);
        (out, height + LINE + 10.0)
    }

    fn marks(&self, places: &[f64], y: impl Fn(f64) -> f64) -> String {
        let mut out = String::new();
        let ceiling: Vec<(f64, f64)> = places
            .iter()
            .zip(&self.ceiling)
            .filter_map(|(&x, &value)| Some((x, y(value?))))
            .collect();
        if let (Some(&(first, left)), Some(&(last, right))) = (ceiling.first(), ceiling.last()) {
            let points = [(first - 20.0, left)]
                .into_iter()
                .chain(ceiling.iter().copied())
                .chain([(last + 20.0, right)]);
            out += &path(&through(points), &format!("class=\"ceiling\" {CEILING_STYLE}"));
        }
        for (index, series) in self.series.iter().enumerate() {
            // Side by side, intervals do not hide each other.
            let aside = if self.x_title.is_empty() {
                0.0
            } else {
                4.0 * index as f64 - 2.0 * (self.series.len() - 1) as f64
            };
            let points = || {
                places
                    .iter()
                    .zip(&series.estimates)
                    .filter_map(|(&x, estimate)| Some((x + aside, (*estimate)?)))
            };
            if points().count() > 1 {
                out += &path(
                    &through(points().map(|(x, estimate)| (x, y(estimate.mean)))),
                    &line_style(index),
                );
            }
            for (x, estimate) in points() {
                let [low, high] = self.interval(&estimate).map(&y);
                let whisker = format!("M{:.1} {low:.1}h6m-3 0V{high:.1}m-3 0h6", x - 3.0);
                let style = format!(
                    "class=\"interval\" fill=\"none\" stroke=\"{}\"",
                    COLOURS[index % COLOURS.len()]
                );
                let title = escape(&format!("{}: {estimate}", series.label));
                let whisker = estimate.margin.map_or(String::new(), |_| path(&whisker, &style));
                out += &format!(
                    "<g><title>{title}</title>{whisker}{}</g>\n",
                    marker(index, x, y(estimate.mean))
                );
            }
        }
        out
    }

    /// The chart as SVG, unless it has no values.
    pub fn render(&self) -> Option<String> {
        let estimates = self.series.iter().flat_map(|series| series.estimates.iter().flatten());
        let values = || {
            estimates
                .clone()
                .flat_map(|estimate| self.interval(estimate))
                .chain(self.ceiling.iter().flatten().copied())
        };
        let (low, high) = (values().reduce(f64::min)?, values().reduce(f64::max)?);
        // Shares are seen against the whole, and amounts against nothing.
        let ticks = match self.most {
            f64::MAX => ticks(0.0, if high > 0.0 { high } else { 1.0 }),
            most => ticks(low.min(most - 5.0), most),
        };
        let (mut body, top) = self.legend();
        let bottom = top + PLOT_HEIGHT;
        let y = |value: f64| {
            bottom - PLOT_HEIGHT * (value - ticks[0]) / (ticks[ticks.len() - 1] - ticks[0])
        };
        for &tick in &ticks {
            body += &path(&format!("M{LEFT} {:.1}H{RIGHT}", y(tick)), "stroke=\"#ddd\"");
            body += &text(LEFT - 6.0, y(tick) + 4.0, "end", 0, &tick.to_string());
        }
        body += &path(&format!("M{LEFT} {top}V{bottom}H{RIGHT}"), "fill=\"none\" stroke=\"#000\"");
        body += &text(14.0, (top + bottom) / 2.0, "middle", -90, &self.y_title);
        let places = self.places();
        let (axis, below) = self.x_axis(&places, bottom);
        let (height, title, marks) =
            ((bottom + below).ceil(), escape(&self.y_title), self.marks(&places, y));
        Some(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" {SIGNATURE} role=\"img\" width=\"{WIDTH}\" height=\"{height}\" \
             viewBox=\"0 0 {WIDTH} {height}\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"12\">\n\
             <title>{title}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{body}{axis}{marks}</svg>\n"
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_span_the_values() {
        assert_eq!(ticks(0.0, 347.0), [0.0, 100.0, 200.0, 300.0, 400.0]);
        assert_eq!(ticks(95.0, 100.0), [95.0, 96.0, 97.0, 98.0, 99.0, 100.0]);
        assert_eq!(ticks(0.0, 0.3), [0.0, 0.1, 0.2, 0.3]);
    }
}
