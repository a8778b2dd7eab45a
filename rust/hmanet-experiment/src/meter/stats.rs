//! The arithmetic that figures share.

use std::ops::Range;

pub fn millis(nanos: u64) -> f64 {
    nanos as f64 / 1e6
}

pub fn seconds(nanos: u64) -> f64 {
    nanos as f64 / 1e9
}

/// The length of what two spans of time have in common.
pub fn overlap(a: &Range<u64>, b: &Range<u64>) -> u64 {
    a.end.min(b.end).saturating_sub(a.start.max(b.start))
}

pub fn ratio(part: f64, whole: f64) -> Option<f64> {
    (whole > 0.0).then(|| part / whole)
}

pub fn percent(part: f64, whole: f64) -> Option<f64> {
    ratio(100.0 * part, whole)
}

pub fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    ratio(sum, count)
}

/// The value below which `share` of `values` lie, between the two nearest.
pub fn percentile(mut values: Vec<f64>, share: f64) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    let rank = share * values.len().checked_sub(1)? as f64;
    let (below, above) = (values[rank.floor() as usize], values[rank.ceil() as usize]);
    Some(below + (above - below) * rank.fract())
}

/// Jain's index of fairness: 1 if all `values` are equal, and 1/n if one of n has everything.
pub fn jain(values: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    ratio(mean(values.clone())?.powi(2), mean(values.map(|value| value * value))?)
}
