//! Whether a frame arrives, and what its two ends are told.

use hmanet::Observation;

use super::{Event, FRAME_TIME, Net, Node, address};
use crate::radio::Kind;

/// The attempts after which 802.11 gives up.
const ATTEMPTS: u8 = 7;

/// How a unicast has ended. One may arrive and have all its ACKs lost.
pub(super) struct Outcome {
    pub arrived: bool,
    pub acked: bool,
}

impl Net {
    /// Whether one frame arrives. If so, its receiver observes it.
    pub(super) fn reaches(&mut self, from: Node, to: Node, kind: Kind) -> bool {
        let Some(radio) = &mut self.radio else { return true };
        let Some(signal) = radio.carry(from, to, kind) else { return false };
        let unicast = kind == Kind::Unicast;
        let frame = Observation::Frame { from: address(from), signal, snr: None, unicast };
        self.schedule(self.now + FRAME_TIME, to, Event::Observation(frame));
        true
    }

    /// Tries a frame until it has an ACK. If it gets none, the sender may be told.
    pub(super) fn unicast(&mut self, from: Node, to: Node) -> Outcome {
        let hears = |net: &Self, from: Node, to| net.stations[from].heard_by.contains(&to);
        let exists = hears(self, from, to) && self.stations[to].running;
        let mut outcome = Outcome { arrived: exists, acked: exists };
        if self.radio.is_some() {
            outcome = Outcome { arrived: false, acked: false };
            let mut attempts = 0;
            while !outcome.acked && attempts < ATTEMPTS {
                attempts += 1;
                let arrived = exists && self.reaches(from, to, Kind::Unicast);
                outcome.arrived |= arrived;
                outcome.acked =
                    arrived && hears(self, to, from) && self.reaches(to, from, Kind::Ack);
            }
            let told = Observation::Unicast {
                to: address(to),
                acked: outcome.acked,
                retries: attempts - 1,
            };
            self.schedule(self.now + FRAME_TIME, from, Event::Observation(told));
        }
        if !outcome.acked && self.link_feedback {
            self.schedule(self.now + FRAME_TIME, from, Event::LinkFailure(to));
        }
        outcome
    }
}
