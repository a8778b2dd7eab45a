//! Local repair and route errors. The node before a break tells the start of the route, and tries
//! once to take the packet round the break by its two-hop table. If the packet gets through, the
//! start learns the repaired route.

use std::time::Duration;

use super::wire::{Change, Message, RouteError, SourceRoute};
use super::{Cbrp, Duty};
use crate::parts::path::Path;
use crate::parts::table::Table;
use crate::{Addr, Context, DropReason, Instant, Packet, Repair, Report};

const MAX_ENTRIES: usize = 1024;
/// How long after a packet the MAC may still give up on it.
const IN_FLIGHT: Duration = Duration::from_secs(1);

/// The routes on which this node has just sent packets, by their ends.
pub struct Relayed(Table<(Addr, Addr), Path>);

impl Default for Relayed {
    fn default() -> Self {
        Self(Table::new(MAX_ENTRIES))
    }
}

impl Relayed {
    pub fn note(&mut self, now: Instant, path: &Path) {
        self.0.insert(now, (path.start(), path.end()), path.clone(), now + IN_FLIGHT);
    }
}

/// Links of neighbours that a route error has named, and that their last hello may still list.
pub struct Doubted(Table<(Addr, Addr), ()>);

impl Default for Doubted {
    fn default() -> Self {
        Self(Table::new(MAX_ENTRIES))
    }
}

impl Doubted {
    /// The neighbours that have lost `node`.
    pub fn at(&self, now: Instant, node: Addr) -> Vec<Addr> {
        self.0
            .iter(now)
            .filter(|((_, lost), _)| *lost == node)
            .map(|(&(from, _), _)| from)
            .collect()
    }
}

impl Cbrp {
    /// The MAC has given up on `lost`, and with it on a packet of some of the routes just used.
    pub(super) fn on_frame_lost(&mut self, cx: &mut Context, lost: Addr) {
        let mut broken = Vec::new();
        self.relayed.0.retain(cx.now, |_, path| {
            let passed = path.position(lost).filter(|_| path.after(cx.me) == Some(lost));
            broken.extend(passed.map(|index| path[..=index].to_vec()));
            passed.is_none()
        });
        broken.iter().for_each(|nodes| self.report_break(cx, nodes));
    }

    /// `packet` has come on a route whose next link is gone.
    pub(super) fn on_break(&mut self, cx: &mut Context, packet: Packet, route: SourceRoute) {
        let (path, destination) = (&route.path, route.path.end());
        let here = path.position(cx.me).unwrap_or_default();
        self.report_break(cx, &path[..path.len().min(here + 2)]);
        if self.repairs && route.change != Change::Repaired {
            // The lost node may be dead, so a way past it is better than a way to it.
            let repaired = [here + 2, here + 1]
                .into_iter()
                .filter(|&there| there < path.len())
                .find_map(|there| {
                    let stand_in = self.hood.relay_to(path[there], path)?;
                    Path::new([&path[..=here], &[stand_in], &path[there..]].concat())
                });
            for stage in
                [Repair::Started, if repaired.is_some() { Repair::TwoHop } else { Repair::Failed }]
            {
                cx.report(Report::Repair { destination, stage, elapsed: Duration::ZERO });
            }
            if let Some(path) = repaired {
                return self.send_along(cx, packet, SourceRoute { change: Change::Repaired, path });
            }
        }
        match self.duty {
            Duty::EverySource if !self.salvages => cx.drop(packet, DropReason::RouteBroken),
            // The packet waits until this node finds a new route, or can hand it to its head.
            Duty::EverySource | Duty::Heads => self.waiting.push(cx, packet),
        }
    }

    /// Tells the first of `nodes` that the link between the last two is broken.
    pub(super) fn report_break(&mut self, cx: &mut Context, nodes: &[Addr]) {
        if let Some(broken) = Path::new(nodes.to_vec()) {
            self.on_error(cx, RouteError { broken });
        }
    }

    pub(super) fn on_error(&mut self, cx: &mut Context, error: RouteError) {
        let (from, to) = (error.broken[error.broken.hops() - 1], error.broken.end());
        self.routes.break_link(cx.now, from, to);
        if self.hood.neighbours.is_two_way(from) {
            self.doubted.0.insert(
                cx.now,
                (from, to),
                (),
                cx.now + self.hood.neighbours.interval() / 2,
            );
        }
        let may_tell = self.hood.clustering.serves || to == cx.me;
        if let Some(back) = error.broken.before(cx.me).filter(|_| may_tell) {
            cx.unicast(back, &Message::Error(error));
        }
    }
}
