//! A head's side of the backup: it names one, sends it its routes, and replaces one that is silent.

use std::cmp::Reverse;
use std::time::Duration;

use super::Bchp;
use super::wire::Message;
use crate::parts::clustering::leads;
use crate::parts::path::Path;
use crate::{Addr, Context, Instant};

/// Hello periods for which a new head, or one that contends, takes any better member as its backup.
const ELECTION: u32 = 4;
/// The most addresses in one SYNC, which keeps it within a frame.
const MAX_ADDRESSES: usize = 256;

/// A head's state.
pub struct Leading {
    pub backup: Option<Addr>,
    electing_until: Instant,
    next_sync: Instant,
    ack_due: Option<Instant>,
}

impl Leading {
    pub fn new(now: Instant, hello_interval: Duration) -> Self {
        Self {
            backup: None,
            electing_until: now + hello_interval * ELECTION,
            next_sync: now,
            ack_due: None,
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.backup.map(|_| self.ack_due.map_or(self.next_sync, |due| due.min(self.next_sync)))
    }

    pub fn on_ack(&mut self, from: Addr) {
        self.ack_due = self.ack_due.filter(|_| self.backup != Some(from));
    }
}

impl Bchp {
    pub(super) fn lead(&mut self, cx: &mut Context) {
        let answer_timeout = self.answer_timeout();
        let (hood, Some(leading)) = (&mut self.base.hood, &mut self.leading) else { return };
        if let Some(silent) =
            leading.backup.filter(|_| leading.ack_due.is_some_and(|due| due <= cx.now))
        {
            log::info!("{}: the backup {silent} does not acknowledge", cx.me);
            hood.neighbours.on_link_failure(cx, silent);
        }
        if hood.neighbours.two_way().any(|(addr, _)| leads(&hood.neighbours, addr)) {
            leading.electing_until = cx.now + hood.neighbours.interval() * ELECTION;
        }

        let margin = if cx.now < leading.electing_until { 0 } else { self.backup_margin };
        let members = hood.relays().filter(|(_, hello)| hello.head() == Some(cx.me));
        let ranks = members.map(|(addr, hello)| {
            let metric = u16::from(hello.extension.map_or(0, |extension| extension.metric));
            (
                metric + u16::from(if Some(addr) == leading.backup { margin } else { 0 }),
                Reverse(addr),
            )
        });
        let best = ranks.max().map(|(_, Reverse(addr))| addr);
        if std::mem::replace(&mut leading.backup, best) != best {
            (leading.next_sync, leading.ack_due) = (cx.now, None);
            hood.neighbours.hasten_hello(cx);
        }

        let Some(backup) = leading.backup.filter(|_| cx.now >= leading.next_sync) else { return };
        leading.next_sync = cx.now + self.sync_interval;
        leading.ack_due.get_or_insert(cx.now + answer_timeout);
        let routes = self.base.routes.all(cx.now).cloned();
        for part in crate::wire::in_parts(routes, MAX_ADDRESSES, |path: &Path| path.len()) {
            cx.unicast(backup, &Message::Sync(part));
        }
    }
}
