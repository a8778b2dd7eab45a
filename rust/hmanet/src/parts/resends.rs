//! Sending a packet again, by another way, after the MAC has given up on it.

use std::time::Duration;

use super::table::Table;
use crate::contract::Identity;
use crate::params::{Kind, Param};
use crate::{Context, Instant, Packet, Settings};

const MAX_RESENDS: Param = Param::new(
    "max_resends",
    Kind::Count,
    0.0,
    (0.0, 20.0),
    "How often a node routes a packet again after the MAC has given up on it.",
)
.when_tuned(5.0);

/// The parameters of resending.
pub const PARAMS: &[Param] = &[MAX_RESENDS];

/// The length of the MAC's queue from which a resent packet would only displace a newer one.
const LONG_QUEUE: u32 = 8;
/// Above this load most frames that fail have collided, and sending them again makes more collide.
const BUSY: f32 = 0.25;
const MAX_PACKETS: usize = 1024;
const MEMORY: Duration = Duration::from_secs(2);

/// How often each packet has been resent.
#[derive(Debug)]
pub struct Resends {
    most: u32,
    made: Table<Identity, u32>,
}

impl Resends {
    /// A protocol without the parameter never resends.
    pub fn new(settings: &Settings) -> Self {
        Self {
            most: settings.count_if_any(&MAX_RESENDS).unwrap_or(0),
            made: Table::new(MAX_PACKETS),
        }
    }

    /// Whether any packet is sent again.
    pub fn is_on(&self) -> bool {
        self.most > 0
    }

    /// Counts a return of `packet`. Returns whether it may have another try.
    pub fn admits(&mut self, now: Instant, packet: &Packet) -> bool {
        let key = packet.identity();
        let made = self.made.get(now, &key).copied().unwrap_or(0);
        if made < self.most {
            self.made.insert(now, key, made + 1, now + MEMORY);
        }
        made < self.most
    }

    /// Counts a return of `packet`, and returns whether it may be resent. It may not on a busy
    /// channel or behind a long queue.
    pub fn admits_under(&mut self, cx: &Context, packet: &Packet) -> bool {
        cx.links.load() <= BUSY && cx.links.backlog() < LONG_QUEUE && self.admits(cx.now, packet)
    }
}
