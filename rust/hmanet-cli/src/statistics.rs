//! Means over seeds, their intervals, and tests of paired differences.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt;

use statrs::distribution::{ContinuousCDF, StudentsT};

/// The chance of a false finding that intervals and tests allow.
pub const ALPHA: f64 = 0.05;
/// The most decimals that are shown, in the report and in its files.
const MAX_DECIMALS: usize = 4;

/// A mean, with its 95% interval by Student's t.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub mean: f64,
    /// Half the interval's width. One sample gives none.
    pub margin: Option<f64>,
    pub samples: usize,
}

fn student(samples: usize) -> Option<StudentsT> {
    StudentsT::new(0.0, 1.0, samples as f64 - 1.0).ok()
}

/// The margin of so many `samples`, in standard errors.
fn critical_t(samples: usize) -> Option<f64> {
    // It is found by iteration, and a report asks for the same few many thousand times.
    thread_local!(static KNOWN: RefCell<BTreeMap<usize, Option<f64>>> = RefCell::default());
    let find = || student(samples).map(|student| student.inverse_cdf(1.0 - ALPHA / 2.0));
    KNOWN.with_borrow_mut(|known| *known.entry(samples).or_insert_with(find))
}

impl Estimate {
    pub fn of(values: &[f64]) -> Option<Self> {
        let count = values.len() as f64;
        let mean = values.iter().sum::<f64>() / count;
        let variance =
            values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0);
        let margin = critical_t(values.len()).map(|t| t * (variance / count).sqrt());
        (!values.is_empty()).then_some(Self { mean, margin, samples: values.len() })
    }

    /// The same with an interval that misses the true mean with a chance of `risk`.
    pub fn with_risk(self, risk: f64) -> Self {
        let t = student(self.samples).map(|student| student.inverse_cdf(1.0 - risk / 2.0));
        let margin = || Some(self.margin? * t? / critical_t(self.samples)?);
        Self { margin: margin(), ..self }
    }

    pub fn excludes_zero(&self) -> bool {
        self.margin.is_some_and(|margin| self.mean.abs() > margin) && !self.rounds_to_zero()
    }

    /// Whether the mean is shown as zero.
    pub fn rounds_to_zero(&self) -> bool {
        self.mean.abs() <= 0.5 * 0.1f64.powi(self.decimals() as i32) * (1.0 + 1e-9)
    }

    /// Whether every sample was zero, to the digits that are shown.
    pub fn is_nil(&self) -> bool {
        let spread = self.margin.map(|margin| Self { mean: margin, ..*self });
        self.rounds_to_zero() && spread.is_some_and(|it| it.rounds_to_zero())
    }

    /// The two-sided p-value of a true mean of zero, by the t test. Samples that are all alike have no t,
    /// and get that of the sign test.
    pub fn p_value(&self) -> Option<f64> {
        let error = self.margin? / critical_t(self.samples)?;
        Some(match self.mean.abs() / error {
            _ if self.rounds_to_zero() => 1.0,
            t if t > 1e9 => 0.5f64.powi(self.samples as i32 - 1),
            t => 2.0 * student(self.samples)?.sf(t),
        })
    }

    pub fn decimals(&self) -> usize {
        match self.mean.abs().max(self.margin.unwrap_or(0.0)) {
            size if size > 100.0 => 0,
            size if !(5e-5..10.0).contains(&size) => 1,
            size if size >= 1.0 || (size >= 0.1 && self.margin.is_none_or(|it| it >= 0.05)) => 2,
            size if size >= 0.01 => 3,
            _ => MAX_DECIMALS,
        }
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (decimals, mean) =
            (self.decimals(), if self.rounds_to_zero() { 0.0 } else { self.mean });
        let sign = if f.sign_plus() && mean > 0.0 { "+" } else { "" };
        write!(f, "{sign}{mean:.decimals$}")?;
        self.margin.map_or(Ok(()), |margin| write!(f, " \u{b1} {margin:.decimals$}"))
    }
}

/// The p-values of a family of tests, adjusted by Holm's method.
pub fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut adjusted, mut so_far) = (vec![0.0; order.len()], 0.0f64);
    for (rank, &test) in order.iter().enumerate() {
        so_far = so_far.max((order.len() - rank) as f64 * p_values[test]).min(1.0);
        adjusted[test] = so_far;
    }
    adjusted
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(values: &[f64]) -> Estimate {
        Estimate::of(values).unwrap()
    }

    #[test]
    fn the_interval_is_that_of_students_table() {
        // The standard deviation is 2, and t is 4.303 for two degrees of freedom.
        let estimate = of(&[8.0, 10.0, 12.0]);
        assert!((estimate.margin.unwrap() - 4.303 * 2.0 / 3f64.sqrt()).abs() < 1e-3);
        assert_eq!(format!("{estimate:+}"), "+10.0 \u{b1} 5.0");
        assert_eq!(of(&[3.0]).margin, None);
        assert!(Estimate::of(&[]).is_none());
    }

    #[test]
    fn p_values_are_those_of_the_t_test_or_else_of_the_sign_test() {
        // With two degrees of freedom p is 1 - t / sqrt(2 + t^2), and here t^2 is 75.
        let p = of(&[8.0, 10.0, 12.0]).p_value().unwrap();
        assert!((p - (1.0 - (75.0f64 / 77.0).sqrt())).abs() < 1e-6, "{p}");
        assert_eq!(of(&[0.1; 3]).p_value(), Some(0.25));
        assert_eq!(of(&[3.0]).p_value(), None);
    }

    #[test]
    fn what_is_shown_as_zero_is_no_difference() {
        for tiny in [0.0, 2e-5, -2e-5] {
            let estimate = of(&[tiny; 30]);
            assert!(!estimate.excludes_zero() && estimate.is_nil());
            assert_eq!(estimate.p_value(), Some(1.0));
            assert!(format!("{estimate:+}").starts_with("0.0"), "{estimate:+}");
        }
        assert_eq!(format!("{:+}", of(&[0.0020, 0.0021, 0.0022])), "+0.0021 \u{b1} 0.0002");
    }

    #[test]
    fn holm_multiplies_by_the_tests_that_are_left_and_keeps_the_order() {
        assert_eq!(holm(&[0.25, 0.0625, 0.75, 0.3125]), [0.75, 0.25, 0.75, 0.75]);
    }
}
