//! Where values stand along an axis, and which of them are labelled.

/// What stands along an axis.
#[derive(Clone, Default)]
pub enum Places {
    /// Amounts, which are seen against nothing and are never negative.
    #[default]
    Amounts,
    /// Percentages, which are seen against the whole.
    Shares,
    /// Amounts of either sign.
    Differences,
    /// Amounts from the first to the last, with no room beyond.
    Span,
    /// The values of a sweep, to scale.
    Swept(Vec<f64>),
    /// Names at equal distances. The first has the value 0.
    Named(Vec<String>),
}

#[derive(Clone, Default)]
pub struct Axis {
    pub title: String,
    pub places: Places,
    pub is_log: bool,
}

pub struct Scale {
    ends: [f64; 2],
    is_log: bool,
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    pub fn new(title: impl Into<String>, places: Places) -> Self {
        Self { title: title.into(), places, is_log: false }
    }

    /// Whether `value` has a place. On a log axis, zero has none.
    pub fn shows(&self, value: f64) -> bool {
        !self.is_log || value > 0.0
    }

    /// The nearest to `value` that its quantity can take.
    pub fn possible(&self, value: f64) -> f64 {
        match self.places {
            Places::Shares => value.clamp(0.0, 100.0),
            Places::Differences => value,
            _ => value.max(0.0),
        }
    }

    /// One that holds `values`, unless there are none to show.
    pub fn scale(&self, values: impl Iterator<Item = f64>) -> Option<Scale> {
        let values = values.filter(|&value| self.shows(value)).map(|value| [value; 2]);
        let [low, high] = values.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])?;
        let ticks = match &self.places {
            Places::Named(names) => {
                let ticks = (0..).map(f64::from).zip(names.iter().cloned()).collect();
                return Some(Scale {
                    ends: [-0.5, names.len() as f64 - 0.5],
                    is_log: false,
                    ticks,
                });
            }
            Places::Swept(values) => return Some(self.around(values)),
            _ if self.is_log => decades(low, high),
            Places::Shares => round_values(low.min(95.0), 100.0),
            Places::Span if low < high => {
                let ticks = round_values(low, high).into_iter();
                let ticks = labelled(ticks.filter(|tick| (low..=high).contains(tick)));
                return Some(Scale { ends: [low, high], is_log: false, ticks });
            }
            _ if low == 0.0 && high == 0.0 => round_values(0.0, 1.0),
            _ => round_values(low.min(0.0), high.max(0.0)),
        };
        let ends = [ticks[0], ticks[ticks.len() - 1]];
        Some(Scale { ends, is_log: self.is_log, ticks: labelled(ticks) })
    }

    /// One with a tick at each of `values`, and some room at both ends.
    fn around(&self, values: &[f64]) -> Scale {
        let mut values: Vec<f64> = values.iter().copied().filter(|&it| self.shows(it)).collect();
        values.sort_by(f64::total_cmp);
        let (low, high) = (values[0], values[values.len() - 1]);
        let ends = if self.is_log {
            let room = if low < high { (high / low).powf(0.07) } else { 2.0 };
            [low / room, high * room]
        } else {
            let room = if low < high { 0.07 * (high - low) } else { 1.0 };
            [low - room, high + room]
        };
        Scale { ends, is_log: self.is_log, ticks: labelled(values) }
    }
}

impl Scale {
    /// Where `value` stands on an axis that runs `from` one place `to` another. One beyond it is at its end.
    pub fn place(&self, value: f64, [from, to]: [f64; 2]) -> f64 {
        let [low, high] = self.ends;
        let even = |value: f64| if self.is_log { value.ln() } else { value };
        from + (to - from) * (even(value.clamp(low, high)) - even(low)) / (even(high) - even(low))
    }

    /// The multiples of each power of ten on a log axis, which show that it is one.
    pub fn minor_ticks(&self) -> Vec<f64> {
        let [low, high] = self.ends;
        if !self.is_log || high / low > 1e8 {
            return Vec::new();
        }
        let powers = low.log10().floor() as i32..=high.log10().floor() as i32;
        let all = powers.flat_map(|power| (1..10).map(move |it| f64::from(it) * 10f64.powi(power)));
        all.filter(|value| (low..=high).contains(value)).collect()
    }
}

/// `value` without the dust of arithmetic, and with a true minus sign.
pub fn numeral(value: f64) -> String {
    let tidy: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    (tidy + 0.0).to_string().replace('-', "\u{2212}")
}

fn labelled(values: impl IntoIterator<Item = f64>) -> Vec<(f64, String)> {
    values.into_iter().map(|value| (value, numeral(value))).collect()
}

/// Round values that span `low` to `high`.
fn round_values(low: f64, high: f64) -> Vec<f64> {
    let rough = (high - low).max(1e-9) / 6.0;
    let power = 10f64.powf(rough.log10().floor());
    let step =
        [1.0, 2.0, 5.0, 10.0].map(|factor| factor * power).into_iter().find(|&step| step >= rough);
    let step = step.unwrap_or(rough);
    let (first, last) = ((low / step + 1e-9).floor() as i64, (high / step - 1e-9).ceil() as i64);
    (first..=last.max(first + 1)).map(|index| index as f64 * step).collect()
}

/// Powers of ten that span `low` to `high`, with 2 and 5 times them where they are few.
fn decades(low: f64, high: f64) -> Vec<f64> {
    let (first, last) = (low.log10().floor() as i32, high.log10().floor() as i32 + 1);
    let factors: &[f64] = if high / low < 50.0 { &[1.0, 2.0, 5.0] } else { &[1.0] };
    let times = |power| factors.iter().map(move |factor| factor * 10f64.powi(power));
    let all: Vec<f64> = (first..=last).flat_map(times).collect();
    let from = all.iter().rposition(|&tick| tick <= low).unwrap_or(0);
    let to = all.iter().position(|&tick| tick >= high).unwrap_or(all.len() - 1);
    all[from..=to.max(from + 1)].into()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ticks(places: Places, is_log: bool, values: &[f64]) -> String {
        let scale = Axis { places, is_log, ..Axis::default() }.scale(values.iter().copied());
        scale.unwrap().ticks.into_iter().map(|(_, label)| label).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_and_span_the_values() {
        assert_eq!(ticks(Places::Amounts, false, &[347.0]), "0 100 200 300 400");
        assert_eq!(ticks(Places::Shares, false, &[99.0]), "95 96 97 98 99 100");
        assert_eq!(ticks(Places::Amounts, false, &[0.35]), "0 0.1 0.2 0.3 0.4");
        assert_eq!(ticks(Places::Differences, false, &[-7.0, -1.0]), "−8 −6 −4 −2 0");
        assert_eq!(ticks(Places::Amounts, true, &[0.0, 0.3, 700.0]), "0.1 1 10 100 1000");
        assert_eq!(ticks(Places::Amounts, true, &[3.0, 12.0]), "2 5 10 20");
        assert_eq!(ticks(Places::Amounts, true, &[10.0]), "10 20");
    }

    #[test]
    fn a_log_axis_gives_each_decade_the_same_length() {
        let axis = Axis { is_log: true, ..Axis::default() };
        let scale = axis.scale([1.0, 1000.0].into_iter()).unwrap();
        let places = [0.0, 10.0, 100.0].map(|value| scale.place(value, [0.0, 300.0]).round());
        assert_eq!(places, [0.0, 100.0, 200.0]);
        assert!(axis.scale([0.0].into_iter()).is_none());
    }
}
