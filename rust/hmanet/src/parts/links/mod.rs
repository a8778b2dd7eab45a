//! The link layer: what each link costs, which are worth using, and how full the channel is.
//!
//! The [`Engine`](crate::Engine) feeds it, and a protocol reads it as [`Context::links`]. A protocol
//! takes part by having [`PARAMS`], by sending its hellos with [`Context::broadcast_hello`], and by
//! passing those that it gets through [`Neighbours::sense`]. While `link_quality` is off, every link
//! costs 1 and is admitted.
//!
//! [`Context::links`]: crate::Context::links
//! [`Context::broadcast_hello`]: crate::Context::broadcast_hello
//! [`Neighbours::sense`]: super::neighbours::Neighbours::sense

mod admission;
mod estimate;
mod load;
mod radio;
mod sensing;
pub mod wire;

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

use self::estimate::Estimate;
use self::load::Load;
use self::radio::Radio;
use self::sensing::Probing;
use super::budget::CONTROL_BUDGET;
use super::copies::DROP_COPIES;
use super::neighbours::HELLO_INTERVAL;
use super::pace::Pace;
use crate::params::Param;
use crate::{Addr, Instant, Settings};

/// The switch of link cost estimation.
pub const LINK_QUALITY: Param = Param::improvement(
    "link_quality",
    "Whether links have a measured cost, by which they are admitted, chosen and left.",
);
/// The switch of backing off.
pub const BACK_OFF: Param = Param::improvement(
    "back_off",
    "Whether resends, searches and early hellos become rarer as the channel fills.",
);

/// The parameters of the link layer.
pub const PARAMS: &[Param] = &[LINK_QUALITY, BACK_OFF, DROP_COPIES, CONTROL_BUDGET];

/// Above this cost, a link may cost more than a path of three others.
const POOR: f32 = 3.5;
/// A link below this cost may still carry packets that have no better route.
const BEARABLE: f32 = 8.0;

#[derive(Debug, Default)]
struct Link {
    estimate: Estimate,
    /// The cost by this node's own measurements, which it advertises, and the cost by those of both ends.
    own_cost: f32,
    cost: f32,
    admitted: bool,
    /// The frames in a row on which the MAC has given up, and whether that has counted as a break.
    give_ups: u8,
    broken: bool,
    /// What the neighbour's last hello said: its two-way links in order, with their costs.
    theirs: Vec<(Addr, f32)>,
    aloof: bool,
}

impl Link {
    fn is_two_way(&self, me: Addr) -> bool {
        self.admitted && !self.broken && self.cost_to(me).is_some()
    }

    fn cost_to(&self, node: Addr) -> Option<f32> {
        let at = self.theirs.binary_search_by_key(&node, |&(other, _)| other).ok()?;
        Some(self.theirs[at].1)
    }
}

/// What a node knows of its links and of the channel.
#[derive(Debug, Default)]
pub struct Links {
    me: Addr,
    /// Whether the protocol has the parameters at all, and so knows the section in hellos.
    takes_part: bool,
    measures: bool,
    backs_off: bool,
    interval: Duration,
    speed: f32,
    table: BTreeMap<Addr, Link>,
    radio: Radio,
    load: Load,
    probing: Probing,
    sequence: u8,
    /// The sender of the last section, and its pace.
    announced: (Addr, Pace),
    /// The signal levels last advertised, and the hellos since.
    told: (Option<(u8, u8)>, u8),
    next_review: Instant,
    /// The last neighbour on which the MAC has given up, until it is heard again. It matters only
    /// for a link without an estimate.
    lost: Option<Addr>,
    /// Whether this node relays for nobody, which its hellos then say.
    pub aloof: bool,
    /// Whether a simulator's own protocol shares the channel. Its floods make frames collide for a
    /// moment, on a channel that is far from full, so collisions then do not count as load.
    pub(crate) is_beside_floods: bool,
}

impl Links {
    pub(crate) fn new(settings: &Settings, me: Addr) -> Self {
        Self {
            me,
            takes_part: settings.count_if_any(&LINK_QUALITY).is_some(),
            measures: settings.is_on(&LINK_QUALITY),
            backs_off: settings.is_on(&BACK_OFF),
            interval: settings.duration(&HELLO_INTERVAL),
            ..Self::default()
        }
    }

    /// Whether links have costs.
    pub fn are_measured(&self) -> bool {
        self.measures
    }

    pub(crate) fn takes_part(&self) -> bool {
        self.takes_part
    }

    /// Whether `settings` turn on anything that uses the host's observations.
    pub(crate) fn are_observed_under(settings: &Settings) -> bool {
        settings.is_on(&LINK_QUALITY) || settings.is_on(&BACK_OFF)
    }

    /// The expected transmissions of a unicast to `neighbour`. An unknown link costs 1.
    pub fn cost(&self, neighbour: Addr) -> f32 {
        self.table.get(&neighbour).map_or(1.0, |link| link.cost)
    }

    /// The cost of the link between `a` and `b`, if either is this node or a neighbour that lists
    /// the other.
    pub fn between(&self, a: Addr, b: Addr) -> Option<f32> {
        let told = |a: Addr, b: Addr| self.table.get(&a)?.cost_to(b);
        match (told(a, b), told(b, a)) {
            _ if a == self.me || b == self.me => {
                self.table.get(if a == self.me { &b } else { &a }).map(|link| link.cost)
            }
            (Some(one), Some(other)) => Some((one * other).sqrt()),
            (one, other) => one.or(other),
        }
    }

    /// The links that `neighbour` has last listed, with the costs that it gave them.
    pub fn told_by(&self, neighbour: Addr) -> impl Iterator<Item = (Addr, f32)> {
        self.table.get(&neighbour).into_iter().flat_map(|link| link.theirs.iter().copied())
    }

    /// The cost of the path over `nodes`. An unknown link counts as 1, or as 1.5 under fading.
    pub fn along(&self, nodes: &[Addr]) -> f32 {
        let usual = if self.are_fading() { 1.5 } else { 1.0 };
        nodes.windows(2).map(|ends| self.between(ends[0], ends[1]).unwrap_or(usual)).sum()
    }

    /// Whether the link to `neighbour` is admitted for routing. An unknown one is.
    pub fn admits(&self, neighbour: Addr) -> bool {
        self.table.get(&neighbour).is_none_or(|link| link.admitted)
    }

    /// The neighbours whose links are admitted and not broken.
    pub fn admitted(&self) -> impl Iterator<Item = Addr> {
        self.table.iter().filter(|(_, it)| it.admitted && !it.broken).map(|(&node, _)| node)
    }

    /// Whether the link to `neighbour` is admitted and not broken, and its hello lists this node.
    pub fn is_two_way(&self, neighbour: Addr) -> bool {
        self.table.get(&neighbour).is_some_and(|link| link.is_two_way(self.me))
    }

    /// Whether the link to `neighbour` has broken, or carries nothing, and nothing has come since.
    pub fn is_broken(&self, neighbour: Addr) -> bool {
        let link = self.table.get(&neighbour);
        link.map_or(self.lost == Some(neighbour), |link| {
            link.broken || link.cost >= estimate::USELESS
        })
    }

    /// Whether packets that have no better way may still go to `neighbour`, admitted or not.
    pub fn carries(&self, neighbour: Addr) -> bool {
        self.are_fading()
            && self.table.get(&neighbour).is_some_and(|it| !it.broken && it.cost < BEARABLE)
    }

    /// Whether signals fade, so that links lose frames at random.
    pub fn are_fading(&self) -> bool {
        self.measures && self.radio.fading().is_some()
    }

    /// Whether signals are steady and the radio's limit is known, so that link breaks can be predicted.
    pub fn are_foreseen(&self) -> bool {
        self.radio.has_edge && self.radio.fading().is_none()
    }

    /// The pace that the section has announced, in the hello that has just come from `neighbour`.
    pub fn pace_of(&self, neighbour: Addr) -> Pace {
        if self.announced.0 == neighbour { self.announced.1 } else { Pace::default() }
    }

    /// How full the channel is, from 0 to 1. Without `back_off` it is 0.
    pub fn load(&self) -> f32 {
        if self.backs_off { self.load_level() } else { 0.0 }
    }

    fn load_level(&self) -> f32 {
        if self.is_beside_floods { self.load.level_of_queue() } else { self.load.level() }
    }

    /// The frames that wait in the MAC's queue. Without `back_off` it is 0.
    pub fn backlog(&self) -> u32 {
        if self.backs_off { self.load.queue } else { 0 }
    }

    /// `wait`, made up to four times as long as the channel fills.
    pub fn backed_off(&self, wait: Duration) -> Duration {
        wait + wait * (24.0 * self.load()) as u32 / 8
    }

    /// Writes the costs, if there are any.
    pub(crate) fn describe(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        if !self.measures {
            return Ok(());
        }
        let decibels = |value: Option<f32>| value.map_or("none".into(), |it| format!("{it:.1}"));
        writeln!(
            out,
            "Load: {:.2}, fading in dB: {}, weakest signal in dBm: {}, for data: {}",
            self.load_level(),
            decibels(self.radio.fading()),
            decibels(self.radio.floor()),
            decibels(self.radio.data_floor().or(self.radio.floor())),
        )?;
        writeln!(out, "{:<16}{:<8}{:<10}Admitted", "Link to", "Cost", "Signal")?;
        self.table.iter().try_for_each(|(node, link)| {
            let signal = decibels(link.estimate.level(&self.radio));
            writeln!(out, "{node:<16}{:<8.2}{signal:<10}{}", link.cost, link.admitted)
        })
    }
}
