//! Values with units. A refusal here says what the value must be.

use crate::text::fold;
use crate::{Position, suggest};

/// What a value measures. A bare number is in the first unit.
pub struct Quantity {
    what: &'static str,
    units: &'static [(&'static str, f64)],
}

pub const NUMBER: Quantity = Quantity { what: "a number", units: &[("", 1.0)] };
pub const SHARE: Quantity = Quantity { what: "a share", units: &[("", 1.0), ("%", 0.01)] };
pub const LENGTH: Quantity = Quantity { what: "a length", units: &[("m", 1.0), ("km", 1e3)] };
pub const TIME: Quantity = Quantity {
    what: "a time",
    units: &[("s", 1.0), ("ms", 1e-3), ("us", 1e-6), ("min", 60.0), ("h", 3600.0)],
};
pub const SPEED: Quantity = Quantity {
    what: "a speed",
    units: &[("m/s", 1.0), ("km/h", 1.0 / 3.6), ("mps", 1.0), ("kmph", 1.0 / 3.6)],
};
pub const ENERGY: Quantity =
    Quantity { what: "an energy", units: &[("J", 1.0), ("kJ", 1e3), ("Wh", 3600.0)] };
pub const RATE: Quantity = Quantity {
    what: "a rate",
    units: &[
        ("Mbit/s", 1.0),
        ("Mbps", 1.0),
        ("kbit/s", 1e-3),
        ("kbps", 1e-3),
        ("bit/s", 1e-6),
        ("bps", 1e-6),
    ],
};
pub const GAIN: Quantity = Quantity { what: "a ratio", units: &[("dB", 1.0)] };
pub const ANGLE: Quantity = Quantity {
    what: "an angle",
    units: &[
        ("deg", 1.0),
        ("degrees", 1.0),
        ("\u{b0}", 1.0),
        ("rad", 180.0 / std::f64::consts::PI),
    ],
};
pub const VOLTAGE: Quantity = Quantity { what: "a voltage", units: &[("V", 1.0), ("mV", 1e-3)] };
pub const CURRENT: Quantity = Quantity {
    what: "a current",
    units: &[("A", 1.0), ("mA", 1e-3), ("uA", 1e-6), ("\u{b5}A", 1e-6)],
};
const DBM: Quantity = Quantity { what: "a level", units: &[("dBm", 1.0)] };
const MILLIWATTS: Quantity = Quantity { what: "a power", units: &[("mW", 1.0), ("W", 1e3)] };

/// What may stand between the sides of an area.
pub const SIDES: &[&str] = &["x", "\u{d7}", "*"];
pub const SIZE: Quantity =
    Quantity { what: "a size", units: &[("B", 1.0), ("bytes", 1.0), ("kB", 1e3), ("KiB", 1024.0)] };

/// A number, and the unit after it.
fn split(text: &str) -> Option<(f64, &str)> {
    let text = text.trim();
    let digits = text.trim_end_matches(|c: char| !c.is_ascii_digit() && c != '.');
    Some((digits.parse().ok()?, text[digits.len()..].trim()))
}

impl Quantity {
    fn scale(&self, unit: &str) -> Option<f64> {
        let known = self.units.iter().find(|(name, _)| name.eq_ignore_ascii_case(unit));
        known.map(|&(_, scale)| scale).or(unit.is_empty().then_some(1.0))
    }

    fn allowed(&self, text: &str, min: f64, max: f64) -> String {
        let base = self.units[0].0;
        let mut allowed = format!("{} from {min} to {max} {base}", self.what).trim_end().to_owned();
        if text.contains(',') {
            allowed += ", written with a decimal point and no commas";
        } else if !base.is_empty()
            && split(text).is_some_and(|(_, unit)| self.scale(unit).is_none())
        {
            let names: Vec<&str> = self.units.iter().map(|&(name, _)| name).collect();
            allowed += &format!(", in one of the units {}", names.join(", "));
        }
        allowed
    }

    /// One value from `min` to `max`.
    pub fn one(&self, text: &str, min: f64, max: f64) -> Result<f64, String> {
        // Twelve digits make 500 ms and 0.5 s the very same number.
        let tidy = |value: f64| format!("{value:.11e}").parse().ok();
        split(text)
            .and_then(|(number, unit)| tidy(number * self.scale(unit)?))
            .filter(|value| (min..=max).contains(value))
            .ok_or_else(|| self.allowed(text, min, max))
    }

    /// Two values with one of the `separators` between, or one for both. They may share a unit.
    pub fn two(
        &self,
        text: &str,
        separators: &[&str],
        min: f64,
        max: f64,
    ) -> Result<[f64; 2], String> {
        if let Ok(both) = self.one(text, min, max) {
            return Ok([both; 2]);
        }
        let lower = text.to_lowercase();
        let parts = separators.iter().find_map(|separator| lower.split_once(separator));
        let (first, second) = parts.ok_or_else(|| self.allowed(text, min, max))?;
        let shared = split(second).filter(|_| split(first).is_some_and(|(_, own)| own.is_empty()));
        let first = format!("{first}{}", shared.map_or("", |(_, unit)| unit));
        Ok([self.one(&first, min, max)?, self.one(second, min, max)?])
    }

    /// The least and the most of a range of values, or one value for both.
    pub fn span(&self, text: &str, min: f64, max: f64) -> Result<[f64; 2], String> {
        let [least, most] = self.two(text, &["-", "\u{2013}", "to", ".."], min, max)?;
        if least <= most { Ok([least, most]) } else { Err("in that order".into()) }
    }
}

/// The sides of a square, a rectangle or a box. The height of the first two is 0.
pub fn area(text: &str) -> Result<[f64; 3], String> {
    let lower = SIDES.iter().fold(text.to_lowercase(), |text, sign| text.replace(sign, "x"));
    let sides = match lower.split('x').collect::<Vec<_>>()[..] {
        [width, length, height] => {
            // As with two, the last one's unit holds for those that have none.
            let with_height = |side| LENGTH.two(&format!("{side}x{height}"), SIDES, 0.0, 1e6);
            with_height(width)
                .and_then(|[width, height]| Ok([width, with_height(length)?[0], height]))
        }
        _ => LENGTH.two(text, SIDES, 1.0, 1e6).map(|[width, length]| [width, length, 0.0]),
    };
    sides
        .and_then(|sides| LENGTH.one(&sides[0].min(sides[1]).to_string(), 1.0, 1e6).map(|_| sides))
        .map_err(|side| {
            format!(
                "WIDTHxHEIGHT on the map, XxYxZ for a box, or the side of a square, each {side}"
            )
        })
}

/// Positions with semicolons between, each of two or three lengths with commas or spaces between.
pub fn positions(text: &str) -> Result<Vec<Position>, String> {
    let one = |text: &str| {
        let words: Vec<&str> = match text.contains(',') {
            true => text.split(',').collect(),
            false => text.split_whitespace().collect(),
        };
        let lengths = words.into_iter().map(|word| LENGTH.one(word, -1e8, 1e8).ok());
        match lengths.collect::<Option<Vec<f64>>>()?[..] {
            [x, y] => Some(Position { x, y, z: 0.0 }),
            [x, y, z] => Some(Position { x, y, z }),
            _ => None,
        }
    };
    let all = text.trim().trim_end_matches(';').split(';').map(one).collect::<Option<_>>();
    all.ok_or_else(|| "a list of [x, y] or [x, y, z] in metres, as in [[0, 0], [250, 0, 6]]".into())
}

/// A level in dBm from `min` to `max`, which may be written as a power.
pub fn level(text: &str, min: f64, max: f64) -> Result<f64, String> {
    let text = text.replace(['\u{2212}', '\u{2013}'], "-");
    let is_power = split(&text).is_some_and(|(_, unit)| !unit.is_empty());
    let power = MILLIWATTS.one(&text, f64::MIN_POSITIVE, f64::MAX).ok().filter(|_| is_power);
    let dbm = power.map_or(text, |milliwatts| (10.0 * milliwatts.log10()).to_string());
    DBM.one(&dbm, min, max).map_err(|allowed| allowed + ", or the same in mW or W")
}

/// The rate of a flow, in bit/s.
pub fn bit_rate(text: &str) -> Result<f64, String> {
    if text.contains("Bps") || text.contains("B/s") {
        return Err("in bits, not bytes, as in \"64 kbit/s\"".into());
    }
    RATE.one(text, 1e-6, 1e4).map(|megabits| megabits * 1e6)
}

/// The numbers in `text`, a valid value of the key at `path`: one, the two ends of a range, or the sides
/// of an area. They are in metres, seconds, joules, bytes, amperes, bit/s and dBm, and a share is a
/// fraction. A word has none.
pub fn in_base_units(path: &str, text: &str) -> Vec<f64> {
    const ANY: (f64, f64) = (f64::MIN, f64::MAX);
    let key = fold(path);
    // These take names, which may look like numbers with units, as 802.11a does.
    if ["standard", "name", "label", "trace", "activity"].iter().any(|it| key.ends_with(it)) {
        return Vec::new();
    }
    if key.ends_with("area") {
        let sides = area(text).into_iter().flatten();
        return sides.filter(|&side| side > 0.0).collect();
    }
    let one = match () {
        () if key.ends_with("rate") => {
            RATE.one(text, ANY.0, ANY.1).map(|megabits| (megabits * 1e9).round() / 1e3)
        }
        () if key.starts_with("radio") && !key.ends_with("range") => level(text, ANY.0, ANY.1),
        () => Err(String::new()),
    };
    let all = [SHARE, LENGTH, TIME, SPEED, ENERGY, SIZE, GAIN, ANGLE, VOLTAGE, CURRENT];
    let single = || all.iter().find_map(|it| it.one(text, ANY.0, ANY.1).ok());
    let pair = || {
        let span = all.iter().find_map(|it| it.span(text, ANY.0, ANY.1).ok());
        span.or_else(|| NUMBER.two(text, SIDES, ANY.0, ANY.1).ok()).map(Vec::from)
    };
    one.ok().or_else(single).map(|value| vec![value]).or_else(pair).unwrap_or_default()
}

/// A length of time that a flag gives.
pub fn in_seconds(text: &str) -> Result<f64, String> {
    TIME.one(text, 0.1, 1e9).map_err(|allowed| format!("it must be {allowed}"))
}

/// Yes or no.
pub fn switch(text: &str) -> Result<bool, String> {
    let words = [
        ("true", true),
        ("false", false),
        ("on", true),
        ("off", false),
        ("yes", true),
        ("no", false),
    ];
    choice(text, &words).map_err(|_| "true or false".into())
}

/// A whole number from `min` to `max`.
pub fn count(text: &str, min: usize, max: usize) -> Result<usize, String> {
    let value = NUMBER.one(text, min as f64, max as f64).ok().filter(|value| value.fract() == 0.0);
    value.map(|value| value as usize).ok_or_else(|| format!("a whole number from {min} to {max}"))
}

/// One of the named `choices`.
pub fn choice<T: Copy>(text: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let found = choices.iter().find(|(name, _)| fold(name) == fold(text));
    let names = choices.iter().map(|&(name, _)| name);
    found.map(|&(_, value)| value).ok_or_else(|| format!("a known name: {}", suggest(text, names)))
}

/// A name to show to people.
pub fn label(text: &str) -> Result<String, String> {
    let fits = (1..=100).contains(&text.trim().chars().count()) && !text.contains(char::is_control);
    fits.then(|| text.trim().to_owned()).ok_or_else(|| "one line of 1 to 100 characters".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pairs_are_read_as_people_write_them() {
        for text in ["1500x300", "1500 X 300 m", "1.5 km x 300", "1.5 x 0.3km"] {
            let expected = [1500.0, 300.0];
            assert_eq!(LENGTH.two(text, &["x"], 1.0, 1e6), Ok(expected), "{text}");
        }
        assert_eq!(SPEED.two("18-36 KM/H", &["-"], 0.0, 99.0), Ok([5.0, 10.0]));
        assert_eq!(SPEED.two("1e-1", &["-"], 0.0, 99.0), Ok([0.1, 0.1]));
    }

    #[test]
    fn values_come_in_base_units() {
        for (path, text, numbers) in [
            ("traffic.interval", "250 ms", &[0.25][..]),
            ("traffic.rate", "64 kbps", &[64e3]),
            ("radio.rate", "5.5", &[5.5e6]),
            ("radio.power", "100 mW", &[20.0]),
            ("radio.shadowing", "4 dB", &[4.0]),
            ("mobility.speed", "18-36 km/h", &[5.0, 10.0]),
            ("mobility.share", "50 %", &[0.5]),
            ("network.area", "1.5 km", &[1500.0, 1500.0]),
            ("radio.standard", "802.11a", &[]),
            ("chra.election", "lowest-id", &[]),
        ] {
            assert_eq!(in_base_units(path, text), numbers, "{text}");
        }
    }

    #[test]
    fn a_refusal_names_the_cause() {
        assert!(LENGTH.one("250 s", 1.0, 1e3).unwrap_err().ends_with("units m, km"));
        assert!(TIME.one("0,5 s", 0.0, 9.0).unwrap_err().contains("decimal point"));
        assert_eq!(TIME.one("nan", 0.0, 9.0).unwrap_err(), "a time from 0 to 9 s");
    }
}
