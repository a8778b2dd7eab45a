//! Neighbour sensing: which nodes are in range, which links work both ways, and when to say hello.

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

use super::pace::Pace;
use crate::params::{Kind, Param};
use crate::{Addr, Context, Instant, Settings};

/// The most neighbours that a node keeps. Further ones are ignored until there is room.
pub const MAX_NEIGHBOURS: usize = 255;

/// A link counts as high-cost once its ETX exceeds the second value, and until it falls to the first.
const DEAR: (f32, f32) = (1.8, 2.8);

/// The period of hellos.
pub const HELLO_INTERVAL: Param = Param::new(
    "hello_interval",
    Kind::Seconds,
    1.0,
    (0.05, 60.0),
    "Time between hellos. The timeouts of links and of clustering derive from it.",
);
/// How many hellos in a row may be missed.
pub const ALLOWED_HELLO_LOSS: Param = Param::new(
    "allowed_hello_loss",
    Kind::Count,
    2.0,
    (1.0, 20.0),
    "Hellos in a row that may be missed before a neighbour counts as gone.",
);

/// The parameters of neighbour sensing.
pub const PARAMS: &[Param] = &[HELLO_INTERVAL, ALLOWED_HELLO_LOSS];

/// What a neighbour's hello says of its link to this node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mention {
    /// It does not hear this node.
    None,
    /// It hears this node, and does not know that it is heard.
    Heard,
    /// It holds the link to work both ways.
    TwoWay,
}

impl Mention {
    /// From whether a hello lists this node as a two-way neighbour, and as one that is only heard.
    pub fn of(two_way: bool, heard: bool) -> Self {
        match (two_way, heard) {
            (true, _) => Self::TwoWay,
            (false, true) => Self::Heard,
            (false, false) => Self::None,
        }
    }
}

/// A node in range, and `A`, what it last advertised.
#[derive(Debug)]
pub struct Neighbour<A> {
    /// What its last hello said.
    pub advert: A,
    /// When that hello arrived.
    pub heard_at: Instant,
    /// Since when the link has worked both ways, if it does.
    pub two_way_since: Option<Instant>,
    /// The most hello periods until its next hello.
    pub pace: Pace,
    mention: Mention,
    /// How many hellos in a row its link may lose while the neighbour is still in range.
    forgiven: u8,
    /// Whether the link to it is high-cost, and the nodes to which its own links are high-cost.
    dear: (bool, Vec<Addr>),
}

impl<A> Neighbour<A> {
    /// When its entry times out. `hold` is the timeout of a link without losses.
    fn expiry(&self, interval: Duration, hold: Duration) -> Instant {
        let lossy = interval * self.forgiven.into() + interval * 5 / 4;
        self.heard_at + self.pace.stretch(hold.max(lossy))
    }

    /// Whether the link to it has so high a cost that clusters and routes should avoid it if they
    /// can. This has hysteresis, and changes only with a hello.
    pub fn is_dear(&self) -> bool {
        self.dear.0
    }

    /// Whether the neighbour's own link to `node` is high-cost.
    pub fn finds_dear(&self, node: Addr) -> bool {
        self.dear.1.contains(&node)
    }

    /// Whether the MAC has given up on it since its latest hello.
    pub fn has_failed(&self) -> bool {
        self.two_way_since.is_none() && self.mention != Mention::None
    }
}

/// The neighbour table and the schedule of hellos.
#[derive(Debug)]
pub struct Neighbours<A> {
    interval: Duration,
    hold: Duration,
    table: BTreeMap<Addr, Neighbour<A>>,
    lost: Vec<Addr>,
    next_hello: Instant,
    quiet_until: Instant,
    /// Whether a failed link brings the next hello forward.
    pub(crate) announces_failures: bool,
    /// Whether hellos have slowed down, so that any change of a link must bring the next one forward.
    resting: bool,
}

impl<A> Neighbours<A> {
    /// An empty table. The first hello is due at a random time within one period.
    pub fn new(settings: &Settings, cx: &mut Context) -> Self {
        let interval = settings.duration(&HELLO_INTERVAL);
        Self {
            interval,
            hold: interval * settings.count(&ALLOWED_HELLO_LOSS) + interval * 5 / 4,
            table: BTreeMap::new(),
            lost: Vec::new(),
            next_hello: cx.now + cx.jitter(interval),
            announces_failures: true,
            quiet_until: cx.now,
            resting: false,
        }
    }

    /// The period of hellos.
    pub fn interval(&self) -> Duration {
        self.interval
    }

    /// How long a neighbour stays in the table after its last hello, at the normal pace
    /// and without losses.
    pub fn hold(&self) -> Duration {
        self.hold
    }

    /// Tells the [link layer](super::links) of a hello from `from`, which lists these `two_way`
    /// neighbours and keeps this `pace`. Returns whether the link is admitted. If not, the neighbour is
    /// forgotten, and its hello must not be taken in.
    pub fn sense(
        &mut self,
        cx: &mut Context,
        from: Addr,
        pace: Pace,
        two_way: impl Iterator<Item = Addr>,
    ) -> bool {
        cx.links.on_listed(cx.now, from, pace, two_way);
        self.keep_if_admitted(cx, from)
    }

    fn keep_if_admitted(&mut self, cx: &Context, node: Addr) -> bool {
        let admitted = cx.links.admits(node);
        if !admitted && self.table.remove(&node).is_some_and(|it| it.two_way_since.is_some()) {
            note_loss(&mut self.lost, node);
        }
        admitted
    }

    /// Takes in a hello.
    pub fn on_hello(&mut self, cx: &mut Context, from: Addr, mention: Mention, advert: A) {
        cx.lookout.iter_mut().for_each(|lookout| lookout.on_hello(cx.now, from));
        let old = self.table.get(&from).map(|old| (old.two_way_since, old.mention));
        if old.is_none() && self.table.len() >= MAX_NEIGHBOURS {
            return;
        }
        let (was_two_way, old_mention) = old.unwrap_or((None, Mention::None));
        let two_way_since = (mention != Mention::None).then(|| was_two_way.unwrap_or(cx.now));
        if was_two_way.is_some() && two_way_since.is_none() {
            note_loss(&mut self.lost, from);
        }
        // Its MAC gave up on this node, which still hears it: most likely collisions. An early
        // hello shows it that the link works.
        let doubted = old_mention == Mention::TwoWay && mention == Mention::Heard;
        // A node that was cut off has nothing to lose by making itself known at once.
        let news = old.is_none() || two_way_since.is_some();
        let wakes =
            self.resting && (old.is_none() || was_two_way.is_some() != two_way_since.is_some());
        if doubted || wakes || (news && self.two_way().next().is_none()) {
            self.hasten_hello(cx);
        }
        let (heard_at, pace) = (cx.now, cx.links.pace_of(from));
        let forgiven = cx.links.forgiven(cx.now, from);
        let last = self.table.get(&from);
        let is_dear = |cost: f32, was: bool| cost > if was { DEAR.0 } else { DEAR.1 };
        let theirs = cx
            .links
            .told_by(from)
            .filter(|&(node, cost)| is_dear(cost, last.is_some_and(|it| it.finds_dear(node))));
        let own = is_dear(cx.links.cost(from), last.is_some_and(Neighbour::is_dear));
        let dear = (own, theirs.map(|(node, _)| node).collect());
        self.table.insert(
            from,
            Neighbour { advert, heard_at, two_way_since, pace, mention, forgiven, dear },
        );
    }

    /// Notes the pace that the hello just taken in from `neighbour` has announced.
    pub fn on_pace(&mut self, neighbour: Addr, pace: Pace) {
        self.table.entry(neighbour).and_modify(|known| known.pace = pace);
    }

    /// Schedules the next hello at `pace`, which the hello that is due now announces.
    pub fn keep_pace(&mut self, cx: &mut Context, pace: Pace) {
        let period = pace.stretch(self.interval);
        self.next_hello = cx.now + period * 7 / 8 + cx.jitter(period / 4);
    }

    /// Schedules the next hello at `pace`, but brings it forward if a link comes or goes.
    pub fn rest(&mut self, cx: &mut Context, pace: Pace) {
        self.keep_pace(cx, pace);
        self.resting = true;
    }

    /// Counts the link to `neighbour`, if that is heard, as two-way until its next hello. Returns
    /// whether the link was one-way before.
    pub fn confirm(&mut self, now: Instant, neighbour: Addr) -> bool {
        let one_way = self.table.get_mut(&neighbour).filter(|it| it.two_way_since.is_none());
        one_way.map(|it| it.two_way_since = Some(now)).is_some()
    }

    /// Takes the link to `neighbour` out of use until its next hello.
    pub fn on_link_failure(&mut self, cx: &mut Context, neighbour: Addr) {
        self.keep_if_admitted(cx, neighbour);
        if self.table.get_mut(&neighbour).and_then(|known| known.two_way_since.take()).is_some() {
            note_loss(&mut self.lost, neighbour);
            if self.announces_failures {
                self.hasten_hello(cx);
            }
        }
    }

    /// Forgets the neighbours that have been silent for too long.
    pub fn expire(&mut self, now: Instant) {
        self.table.retain(|&addr, neighbour| {
            let alive = now < neighbour.expiry(self.interval, self.hold);
            if !alive && neighbour.two_way_since.is_some() {
                note_loss(&mut self.lost, addr);
                self.next_hello = if self.resting { now } else { self.next_hello };
            }
            alive
        });
    }

    /// The neighbours whose two-way link has ended since the last call.
    pub fn take_lost(&mut self) -> Vec<Addr> {
        std::mem::take(&mut self.lost)
    }

    /// Whether a hello must be sent now. If so, the next one is scheduled.
    pub fn hello_due(&mut self, cx: &mut Context) -> bool {
        let due = cx.now >= self.next_hello;
        if due {
            self.resting = false;
            self.next_hello = cx.now + self.interval * 7 / 8 + cx.jitter(self.interval / 4);
            self.quiet_until = cx.now + cx.links.backed_off(self.interval / 4);
        }
        due
    }

    /// Brings the next hello forward, but no nearer to the last than a quarter of the period.
    pub fn hasten_hello(&mut self, cx: &mut Context) {
        let soon = cx.now.max(self.quiet_until) + cx.jitter(self.interval / 20);
        self.next_hello = self.next_hello.min(soon);
    }

    /// Makes the next hello due at once, for a change that cannot wait.
    pub fn hello_now(&mut self, cx: &Context) {
        self.next_hello = cx.now;
    }

    /// Puts the next hello off until `time`, where something else is expected to call for it first.
    pub fn postpone_hello(&mut self, time: Instant) {
        self.next_hello = time;
    }

    /// When the next hello is due or the next neighbour expires.
    pub fn deadline(&self) -> Instant {
        let expiries = self.table.values().map(|n| n.expiry(self.interval, self.hold));
        expiries.fold(self.next_hello, Instant::min)
    }

    /// The neighbour `addr`, if the link to it works both ways.
    pub fn get(&self, addr: Addr) -> Option<&Neighbour<A>> {
        self.table.get(&addr).filter(|neighbour| neighbour.two_way_since.is_some())
    }

    /// The neighbour `addr`, even if it is only heard.
    pub fn heard(&self, addr: Addr) -> Option<&Neighbour<A>> {
        self.table.get(&addr)
    }

    /// Whether the link to `addr` works both ways.
    pub fn is_two_way(&self, addr: Addr) -> bool {
        self.get(addr).is_some()
    }

    /// Whether the link to `addr` works both ways, and has missed no more hellos than is usual for it.
    pub fn is_fresh(&self, now: Instant, addr: Addr) -> bool {
        self.get(addr).is_some_and(|n| {
            let periods = 1 + u32::from(n.forgiven) / 2;
            now - n.heard_at <= n.pace.stretch(self.interval) * periods * 9 / 8
        })
    }

    /// For a hello: the two-way neighbours, and the nodes that are only heard.
    pub fn lists(&self) -> (Vec<Addr>, Vec<Addr>) {
        self.table.keys().partition(|&&addr| self.is_two_way(addr))
    }

    /// The share of the nodes that are heard whose link has worked both ways for longer than [`Self::hold`].
    pub fn lasting_share(&self, now: Instant) -> f64 {
        let lasting = self
            .table
            .values()
            .filter_map(|n| n.two_way_since)
            .filter(|&since| now - since >= self.hold);
        lasting.count() as f64 / self.table.len().max(1) as f64
    }

    /// Writes the table, with a column under `heading` for what each neighbour has `said`.
    pub fn describe(
        &self,
        out: &mut dyn fmt::Write,
        heading: &str,
        said: impl Fn(&A) -> String,
    ) -> fmt::Result {
        writeln!(out, "{:<16}{:<9}{heading}", "Neighbour", "Link")?;
        self.all().try_for_each(|(addr, neighbour)| {
            let link = if neighbour.two_way_since.is_some() { "two-way" } else { "heard" };
            writeln!(out, "{addr:<16}{link:<9}{}", said(&neighbour.advert))
        })
    }

    /// The neighbours whose links work both ways, by address.
    pub fn two_way(&self) -> impl Iterator<Item = (Addr, &Neighbour<A>)> {
        self.all().filter(|(_, neighbour)| neighbour.two_way_since.is_some())
    }

    /// Every node that is heard, by address.
    pub fn all(&self) -> impl Iterator<Item = (Addr, &Neighbour<A>)> {
        self.table.iter().map(|(&addr, neighbour)| (addr, neighbour))
    }
}

/// The list stays small under a protocol that never takes it.
fn note_loss(lost: &mut Vec<Addr>, neighbour: Addr) {
    if lost.len() < MAX_NEIGHBOURS && !lost.contains(&neighbour) {
        lost.push(neighbour);
    }
}
