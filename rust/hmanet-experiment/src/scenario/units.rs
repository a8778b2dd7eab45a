//! Values with units. A refusal here says what the value must be.

use crate::suggest;
use crate::text::fold;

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
pub const RATE: Quantity =
    Quantity { what: "a rate", units: &[("Mbit/s", 1.0), ("Mbps", 1.0), ("kbit/s", 1e-3)] };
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
    fn a_refusal_names_the_cause() {
        assert!(LENGTH.one("250 s", 1.0, 1e3).unwrap_err().ends_with("units m, km"));
        assert!(TIME.one("0,5 s", 0.0, 9.0).unwrap_err().contains("decimal point"));
        assert_eq!(TIME.one("nan", 0.0, 9.0).unwrap_err(), "a time from 0 to 9 s");
    }
}
