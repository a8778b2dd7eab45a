//! The rate limit on a node's control messages, so that the losses they cause cannot trigger ever more.

use crate::params::{Kind, Param};
use crate::{Instant, Settings};

/// The budget.
pub const CONTROL_BUDGET: Param = Param::new(
    "control_budget",
    Kind::Count,
    0.0,
    (0.0, 10_000.0),
    "Most control messages in a second that a node sends besides its hellos, or 0 for no limit.",
)
.when_tuned(20.0);

/// The size of the token bucket, in seconds of budget.
pub const SAVINGS: f32 = 4.0;
/// The share of the bucket that is reserved for unicasts. A reply that is not sent wastes a flood.
const RESERVE: f32 = 0.25;
/// The extra tokens that a broadcast costs on a full channel.
const SURCHARGE: f32 = 3.0;

/// A token bucket.
#[derive(Debug, Default)]
pub(crate) struct Budget {
    rate: f32,
    spent: f32,
    at: Instant,
    /// The messages that were not sent.
    pub refused: u64,
}

impl Budget {
    pub fn new(settings: &Settings) -> Self {
        Self { rate: settings.count_if_any(&CONTROL_BUDGET).unwrap_or(0) as f32, ..Self::default() }
    }

    /// Whether a message may be sent at this channel `load`. If so, its tokens are taken.
    pub fn pays(&mut self, now: Instant, is_broadcast: bool, load: f32) -> bool {
        if self.rate == 0.0 {
            return true;
        }
        let earned = self.rate * (now - std::mem::replace(&mut self.at, now)).as_secs_f32();
        self.spent = (self.spent - earned).max(0.0);
        let (price, share) =
            if is_broadcast { (1.0 + SURCHARGE * load, 1.0 - RESERVE) } else { (1.0, 1.0) };
        let pays = self.spent == 0.0 || self.spent + price <= self.rate * SAVINGS * share;
        self.spent += if pays { price } else { 0.0 };
        self.refused += u64::from(!pays);
        pays
    }
}
