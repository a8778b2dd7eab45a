//! Integer simulation time.

use std::ops::{Add, Sub};
use std::time::Duration;

/// A point in simulated time, in nanoseconds since the simulation began.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Instant(pub u64);

impl Instant {
    /// The start of the simulation.
    pub const ZERO: Self = Self(0);

    /// This instant as messages carry it.
    pub fn timestamp(self) -> Timestamp {
        Timestamp((self.0 / 1_000_000) as u32)
    }
}

impl Add<Duration> for Instant {
    type Output = Self;

    fn add(self, span: Duration) -> Self {
        let nanos = u64::try_from(span.as_nanos()).unwrap_or(u64::MAX);
        Self(self.0.saturating_add(nanos))
    }
}

/// The time from one instant to another, or zero if that would be negative.
impl Sub for Instant {
    type Output = Duration;

    fn sub(self, earlier: Self) -> Duration {
        Duration::from_nanos(self.0.saturating_sub(earlier.0))
    }
}

/// A time in a message: milliseconds, wrapping after 49 days.
///
/// Comparing the timestamps of two nodes assumes that their clocks agree, as a simulator's do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timestamp(pub u32);

impl Timestamp {
    /// Whether this is strictly later than `other`, allowing for the wrap.
    pub fn is_after(self, other: Self) -> bool {
        self.0.wrapping_sub(other.0) as i32 > 0
    }

    /// This timestamp as an instant, taken to be no later than `now`.
    pub fn instant(self, now: Instant) -> Instant {
        let age = (now.timestamp().0.wrapping_sub(self.0) as i32).max(0);
        Instant(now.0.saturating_sub(age as u64 * 1_000_000))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn timestamps_compare_across_the_wrap() {
        assert!(Timestamp(3).is_after(Timestamp(u32::MAX)));
        assert!(!Timestamp(u32::MAX).is_after(Timestamp(3)));
        assert!(!Timestamp(3).is_after(Timestamp(3)));
    }

    #[test]
    fn a_timestamp_from_the_future_counts_as_now() {
        let now = Instant(5_000_000_000);
        assert_eq!(Timestamp(4_000).instant(now), Instant(4_000_000_000));
        assert_eq!(Timestamp(9_000).instant(now), now);
    }
}
