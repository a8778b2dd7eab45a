//! BCHP, the Backup Cluster Head Protocol of Torres, Mengual and others: [CBRP](crate::cbrp) with
//! wider clusters, an elected head that routes for its members, and a backup that takes its place.

mod metric;
mod synchronisation;
mod takeover;
pub mod wire;

use std::fmt;
use std::time::Duration;

use self::synchronisation::Leading;
use self::takeover::{Probe, Standby};
use self::wire::{FIRST_TYPE, Message, Succession};
use crate::cbrp::wire::Extension;
use crate::cbrp::{self, Cbrp, Duty};
use crate::entry::{Entry, Shape};
use crate::params::{Kind, Param};
use crate::parts::election::{ELECTION, IDEAL_DEGREE};
use crate::parts::pace::MODEST_HELLO_PACE;
use crate::parts::prefixes;
use crate::parts::table::Table;
use crate::parts::weight::Weights;
use crate::parts::{flood, links, retries, waiting};
use crate::parts::{rescue, resends};
use crate::wire::{Malformed, Wire};
use crate::{Addr, Context, Instant, Packet, Protocol, Settings, Structure};

const RADIUS: Param = Param::new(
    "cluster_radius",
    Kind::Count,
    2.0,
    (1.0, 2.0),
    "Most links between a member and its head.",
);
const SYNC_PERIOD: Param = Param::new(
    "sync_period",
    Kind::Real,
    1.0,
    (0.05, 10.0),
    "Hello periods between a head's updates to its backup.",
);
const BACKUP_MARGIN: Param = Param::new(
    "backup_margin",
    Kind::Count,
    12.0,
    (0.0, 255.0),
    "By how much, of 255, a member's metric must exceed the backup's to replace it between elections.",
);
const PROBE_HEAD: Param = Param::flag(
    "probe_head",
    true,
    "Whether a node probes its head before it gives it up. If not, a missed update, a TURN or a TAKEOVER is enough.",
);
const SELFISH: Param = Param::flag(
    "selfish",
    false,
    "Whether the node only sends and receives, and never relays or leads.",
)
.live();

/// BCHP's line in the registry.
pub const BCHP: Entry = Entry {
    name: "bchp",
    summary: "BCHP: heads route for their clusters, and each has a backup that takes over its routes.",
    shape: Shape { radius: Some(2), doubles_back: true, ..Shape::CLUSTERS },
    groups: &[
        &[RADIUS, SYNC_PERIOD, BACKUP_MARGIN, PROBE_HEAD, SELFISH],
        &[ELECTION, metric::SPEED, metric::BATTERY, metric::POSITION, IDEAL_DEGREE],
        cbrp::params::ALL,
        flood::PARAMS,
        retries::PARAMS,
        waiting::PARAMS,
        resends::PARAMS,
        links::PARAMS,
        rescue::PARAMS,
        prefixes::PARAMS,
        &[MODEST_HELLO_PACE],
    ],
    start: |settings, cx| Box::new(Bchp::new(settings, cx)),
};

const MAX_REFUTED: usize = 8;

struct Bchp {
    base: Cbrp,
    weights: Weights,
    sync_interval: Duration,
    backup_margin: u8,
    probes_head: bool,
    leading: Option<Leading>,
    standby: Option<Standby>,
    probe: Option<Probe>,
    /// A takeover of this node's head that it has just heard of or made, and when.
    announced: Option<(Succession, Instant)>,
    /// The backups whose takeover the head has just disproved by answering. Copies of their
    /// TAKEOVER are still on the air.
    refuted: Table<Addr, ()>,
    /// A member's head and backup after the last event, and whether that head was a neighbour.
    cluster: Option<(Succession, bool)>,
}

impl Bchp {
    fn new(settings: &Settings, cx: &mut Context) -> Self {
        let base = Cbrp::new(settings, cx, settings.count(&RADIUS) as u8, Duty::Heads);
        let mut node = Self {
            weights: Weights::new(settings, [metric::SPEED, metric::BATTERY, metric::POSITION]),
            sync_interval: base.hood.neighbours.interval().mul_f64(settings.number(&SYNC_PERIOD)),
            backup_margin: settings.count(&BACKUP_MARGIN) as u8,
            probes_head: settings.flag(&PROBE_HEAD),
            base,
            leading: None,
            standby: None,
            probe: None,
            announced: None,
            refuted: Table::new(MAX_REFUTED),
            cluster: None,
        };
        node.set_selfish(settings.flag(&SELFISH));
        node
    }

    fn set_selfish(&mut self, selfish: bool) {
        self.base.hood.clustering.serves = !selfish;
        self.base.hood.extension = Some(Extension { selfish, ..Extension::default() });
    }

    /// How long an answer may take.
    fn answer_timeout(&self) -> Duration {
        self.base.hood.neighbours.interval() / 8
    }

    /// Acts on whatever the last event has changed.
    fn settle(&mut self, cx: &mut Context) {
        let memory = self.base.hood.neighbours.interval();
        self.announced.take_if(|(_, at)| cx.now - *at > memory);
        if let Some((cluster, was_adjacent)) = self.cluster {
            let hood = &mut self.base.hood;
            hood.clustering.successor = Some((cluster.backup, cx.now + hood.neighbours.hold()));
            hood.clustering.update(cx.now, &hood.neighbours);
            self.follow_succession(cx, cluster, was_adjacent);
        }
        self.base.hood.update(cx);
        let hood = &self.base.hood;
        self.leading = hood.is_head().then(|| {
            self.leading.take().unwrap_or_else(|| Leading::new(cx.now, hood.neighbours.interval()))
        });
        self.lead(cx);
        if let Some(extension) = &mut self.base.hood.extension {
            extension.backup = self.leading.as_ref().and_then(|leading| leading.backup);
        }
        self.base.settle(cx);
        self.check_standby();

        let hood = &self.base.hood;
        let succession = hood.head().zip(hood.backup()).filter(|_| !hood.is_head());
        self.cluster =
            succession.map(|(head, backup)| (Succession { head, backup }, hood.depth() == 1));
    }
}

impl Protocol for Bchp {
    fn on_control(&mut self, cx: &mut Context, from: Addr, bytes: &[u8]) -> Result<(), Malformed> {
        if bytes.first().is_none_or(|&kind| kind < FIRST_TYPE) {
            self.base.take_in(cx, from, bytes)?;
        } else {
            match Message::from_bytes(bytes, from)? {
                Message::Sync(routes) => self.on_sync(cx, from, routes),
                Message::Ack(its_head) => {
                    self.leading.iter_mut().for_each(|leading| leading.on_ack(from));
                    self.on_ack(cx, from, its_head);
                }
                Message::Probe(()) => cx.unicast(from, &Message::Ack(self.base.hood.head())),
                Message::Objection(succession) => self.on_objection(cx, succession),
                Message::Turn(succession) => self.on_turn(cx, succession),
                Message::Takeover(succession) => self.on_takeover(cx, succession),
            }
        }
        self.settle(cx);
        Ok(())
    }

    fn on_data(&mut self, cx: &mut Context, packet: Packet, header: &[u8]) {
        self.base.on_data(cx, packet, header);
    }

    fn on_timer(&mut self, cx: &mut Context) {
        self.base.expire(cx);
        self.watch(cx);
        self.settle(cx);
        let hood = &mut self.base.hood;
        if hood.neighbours.hello_due(cx) {
            let weight = metric::metric(&self.weights, cx, hood);
            let fitness = hood.election.fitness(cx, &hood.neighbours, weight);
            // A selfish node advertises a metric of 0.
            let metric = if hood.clustering.serves { fitness } else { 0 };
            hood.extension = hood.extension.map(|extension| Extension { metric, ..extension });
            hood.say_hello(cx);
        }
    }

    fn on_link_failure(&mut self, cx: &mut Context, neighbour: Addr) {
        if !self.doubts_link_failure(cx, neighbour) {
            self.base.lose_link(cx, neighbour);
            self.settle(cx);
        }
    }

    fn on_settings(&mut self, cx: &mut Context, settings: &Settings) {
        self.set_selfish(settings.flag(&SELFISH));
        // An immediate hello tells the head, and every other neighbour, of the change.
        self.base.hood.neighbours.hello_now(cx);
        self.settle(cx);
    }

    fn on_stop(&mut self, cx: &mut Context) {
        self.base.on_stop(cx);
    }

    fn deadline(&self) -> Option<Instant> {
        let timers = [
            self.base.deadline(),
            self.leading.as_ref().and_then(Leading::deadline),
            self.standby_deadline(),
        ];
        timers.into_iter().flatten().min()
    }

    fn structure(&self, now: Instant) -> Structure {
        self.base.structure(now)
    }

    fn describe(&self, now: Instant, out: &mut dyn fmt::Write) -> fmt::Result {
        self.base.describe(now, out)
    }
}
