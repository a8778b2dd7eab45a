//! Sending a control message again when the MAC has given up on it, and its link has not broken.

use std::collections::VecDeque;
use std::time::Duration;

use crate::{Addr, Instant, Output};

const MAX_MESSAGES: usize = 16;
/// How long after a message the MAC may still give up on it.
const IN_FLIGHT: Duration = Duration::from_millis(150);
const MAX_RESENDS: u8 = 2;
/// The channel load from which no control message is retransmitted.
pub const MOST_LOAD: f32 = 0.3;

#[derive(Debug)]
struct Sent {
    to: Addr,
    until: Instant,
    resends: u8,
    send: Output,
}

/// The unicast messages whose outcome the MAC has yet to report. A report does not say which frame
/// it means, but the MAC keeps their order, and a duplicate message does no harm.
#[derive(Debug, Default)]
pub(crate) struct Unacked(VecDeque<Sent>);

impl Unacked {
    pub fn note(&mut self, now: Instant, to: Addr, send: &Output) {
        self.0.retain(|sent| sent.until > now);
        if self.0.len() < MAX_MESSAGES {
            self.0.push_back(Sent { to, until: now + IN_FLIGHT, resends: 0, send: send.clone() });
        }
    }

    pub fn on_ack(&mut self, now: Instant, from: Addr) {
        self.take(now, from);
    }

    /// The message to send to `neighbour` again, if there is one.
    pub fn on_give_up(&mut self, now: Instant, neighbour: Addr) -> Option<Output> {
        let sent = self.take(now, neighbour).filter(|sent| sent.resends < MAX_RESENDS)?;
        let send = sent.send.clone();
        self.0.push_back(Sent { until: now + IN_FLIGHT, resends: sent.resends + 1, ..sent });
        Some(send)
    }

    fn take(&mut self, now: Instant, neighbour: Addr) -> Option<Sent> {
        self.0.remove(self.0.iter().position(|sent| sent.to == neighbour && sent.until > now)?)
    }
}
