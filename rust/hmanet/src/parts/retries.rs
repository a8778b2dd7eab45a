//! The route discoveries under way at a node, and when each must ask again.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::params::{Kind, Param};
use crate::{Addr, Context, Discovery, Instant, Report, Settings, wire_struct};

/// The first wait.
pub const DISCOVERY_TIMEOUT: Param = Param::new(
    "discovery_timeout",
    Kind::Seconds,
    0.3,
    (0.01, 60.0),
    "Time to wait for the reply to a first route request. It doubles with each retry.",
);
/// The limit of the exponential back-off.
pub const MAX_DOUBLINGS: Param = Param::new(
    "max_discovery_doublings",
    Kind::Count,
    4.0,
    (0.0, 10.0),
    "How often the wait between route requests doubles before it stays the same.",
);
/// The switch of [`Retries::on_new_way`], for the protocols that call it.
pub const EARLY_RETRIES: Param = Param::flag(
    "early_retries",
    true,
    "Whether a route request is repeated before its timeout when hellos show that a route may now exist.",
);

/// The parameters of retrying.
pub const PARAMS: &[Param] = &[DISCOVERY_TIMEOUT, MAX_DOUBLINGS];

/// What tells one route request from all others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct RequestId {
    /// The node that needs the route.
    pub requester: Addr,
    /// That node's number for the request.
    pub number: u16,
}
wire_struct!(RequestId { requester, number });

#[derive(Debug)]
struct Attempts {
    started: Instant,
    made: u32,
    last: Instant,
    next: Instant,
}

#[derive(Debug)]
struct Wait {
    first: Duration,
    max_doublings: u32,
    least: Duration,
}

impl Wait {
    /// Counts a request that is made now.
    fn begin(&self, cx: &mut Context, attempts: &mut Attempts) {
        let wait = self.least.max(self.first * (1 << attempts.made.min(self.max_doublings)));
        let wait = cx.links.backed_off(wait);
        // Sources that began together must not collide again at every retry.
        attempts.next = cx.now + wait + cx.jitter(wait / 8);
        attempts.last = cx.now;
        attempts.made = attempts.made.saturating_add(1);
    }
}

/// The discoveries under way, by destination. Each needs a waiting packet, which bounds their number.
#[derive(Debug)]
pub struct Retries {
    wait: Wait,
    retries_early: bool,
    number: u16,
    pending: BTreeMap<Addr, Attempts>,
}

impl Retries {
    /// No discovery under way.
    pub fn new(settings: &Settings, cx: &mut Context) -> Self {
        Self {
            wait: Wait {
                first: settings.duration(&DISCOVERY_TIMEOUT),
                max_doublings: settings.count(&MAX_DOUBLINGS),
                least: Duration::ZERO,
            },
            retries_early: settings.is_on(&EARLY_RETRIES),
            number: cx.first_sequence_number(),
            pending: BTreeMap::new(),
        }
    }

    /// The id for a new request.
    pub fn next_id(&mut self, cx: &Context) -> RequestId {
        self.number = self.number.wrapping_add(1);
        RequestId { requester: cx.me, number: self.number }
    }

    /// Begins a discovery of `destination`, unless one is under way. Its first request is due now.
    pub fn begin(&mut self, cx: &mut Context, destination: Addr) {
        self.pending.entry(destination).or_insert_with(|| {
            let (stage, elapsed) = (Discovery::Started, Duration::ZERO);
            cx.report(Report::Discovery { destination, stage, elapsed });
            Attempts { started: cx.now, made: 0, last: cx.now, next: cx.now }
        });
    }

    /// Ends the discovery of `destination`, if there is one.
    pub fn end(&mut self, cx: &mut Context, destination: Addr, stage: Discovery) {
        if let Some(attempts) = self.pending.remove(&destination) {
            let elapsed = cx.now - attempts.started;
            cx.report(Report::Discovery { destination, stage, elapsed });
        }
    }

    /// Ends, as failed, each discovery whose destination is no longer `wanted`.
    pub fn abandon_unless(&mut self, cx: &mut Context, wanted: impl Fn(Addr) -> bool) {
        let unwanted: Vec<Addr> = self.pending.keys().copied().filter(|&to| !wanted(to)).collect();
        for destination in unwanted {
            self.end(cx, destination, Discovery::Failed);
        }
    }

    /// The destinations to ask for now, each with whether it was asked for before.
    pub fn take_due(&mut self, cx: &mut Context) -> Vec<(Addr, bool)> {
        let mut due = Vec::new();
        for (&destination, attempts) in &mut self.pending {
            if attempts.next <= cx.now {
                due.push((destination, attempts.made > 0));
                self.wait.begin(cx, attempts);
            }
        }
        due
    }

    /// The wait for the reply to a first request.
    pub fn first_wait(&self) -> Duration {
        self.wait.first.max(self.wait.least)
    }

    /// The wait between requests once it has stopped growing.
    pub fn longest_wait(&self) -> Duration {
        self.wait.first * (1 << self.wait.max_doublings)
    }

    /// Makes every wait at least so long, those under way too.
    pub fn wait_at_least(&mut self, wait: Duration) {
        if wait > self.wait.least {
            self.wait.least = wait;
            self.pending.values_mut().for_each(|it| it.next = it.next.max(it.last + wait));
        }
    }

    /// Applies `times` extra back-off doublings to the request just made for `destination`, and to
    /// those that follow.
    pub fn back_off(&mut self, cx: &mut Context, destination: Addr, times: u32) {
        if let Some(attempts) = self.pending.get_mut(&destination) {
            attempts.made = attempts.made.saturating_add(times) - 1;
            self.wait.begin(cx, attempts);
        }
    }

    /// Makes the requests for the `promising` destinations due by `latest`, because something has
    /// changed. The waits that follow stay as long as they were.
    pub fn hasten(&mut self, latest: Instant, promising: impl Fn(Addr) -> bool) {
        for (_, attempts) in self.pending.iter_mut().filter(|(to, _)| promising(**to)) {
            attempts.next = attempts.next.min(latest);
        }
    }

    /// As [`Self::hasten`], for a change among the neighbours, and only under [`EARLY_RETRIES`].
    pub fn on_new_way(&mut self, latest: Instant, promising: impl Fn(Addr) -> bool) {
        if self.retries_early {
            self.hasten(latest, promising);
        }
    }

    /// When the next request is due.
    pub fn deadline(&self) -> Option<Instant> {
        self.pending.values().map(|attempts| attempts.next).min()
    }
}
