//! The changes that a node makes to a path by itself, from its neighbours' hellos: local repair,
//! shortcuts, and the accumulation of a long path in a route reply.

use std::time::Duration;

use super::Chra;
use super::wire::{Changed, Message};
use crate::parts::path::Path;
use crate::parts::two_hops::bypass;
use crate::{Addr, Context, Flow, Repair};

impl Chra {
    /// Takes the path of `flow` round a next hop that is gone, or past needless nodes.
    pub(super) fn mend(&mut self, cx: &mut Context, flow: Flow) {
        let neighbours = self.hierarchy.neighbours();
        let path = self.paths.get(cx.now, flow).filter(|_| !self.repairs.is_pending(flow));
        let Some((path, next_hop)) = path.and_then(|path| Some((path, path.after(cx.me)?))) else {
            return;
        };
        let is_broken = !neighbours.is_two_way(next_hop);
        let is_doubtful = !neighbours.is_fresh(cx.now, next_hop);
        // Ignore hellos that are older than the path: the node that computed it had newer information.
        let (saving, since) = match self.paths.learned(cx.now, flow).filter(|_| !is_broken) {
            _ if is_doubtful && !self.improvements.local_repair => return,
            learned if is_doubtful => (-1, learned),
            learned if self.improvements.shortcuts => (1, learned),
            _ => return,
        };
        if let Some(path) = bypass(cx, neighbours, path, saving, since) {
            for stage in [Repair::Started, Repair::TwoHop].into_iter().filter(|_| is_broken) {
                self.repairs.report(cx, flow, stage, Duration::ZERO);
            }
            self.change_path(cx, flow, path);
        }
    }

    /// Adopts `path`, and sends it upstream, where the nodes need it to find their own shortcuts.
    pub(super) fn change_path(&mut self, cx: &mut Context, flow: Flow, path: Path) {
        self.paths.learn(cx, flow, &path);
        let back = path.before(cx.me).filter(|&back| self.hierarchy.neighbours().is_two_way(back));
        if let Some(back) = back.filter(|_| self.improvements.shortcuts) {
            cx.unicast(back, &Message::Changed(Changed { source: flow.source, path }));
        }
    }

    pub(super) fn on_changed(&mut self, cx: &mut Context, from: Addr, changed: Changed) {
        let flow = Flow { source: changed.source, destination: changed.path.end() };
        let own = self.paths.get(cx.now, flow).filter(|own| own.after(cx.me) == Some(from));
        let whole =
            own.zip(changed.path.onward_from(from)).and_then(|(own, tail)| own.joined_to(&tail));
        if let Some(whole) = whole.filter(|whole| whole.after(cx.me) == Some(from)) {
            self.change_path(cx, flow, whole);
            self.paths.trust_onward(cx.now, flow);
        }
    }

    /// `path`, extended or cut to start at this node, with any shortcut that it knows. None if too long.
    pub(super) fn gather(&self, cx: &Context, path: &Path) -> Option<Path> {
        if path.end() == cx.me {
            return Some(path.clone());
        }
        let path = path.onward_from(cx.me).or_else(|| Path::new([&[cx.me], &path[..]].concat()))?;
        let shorter = bypass(cx, self.hierarchy.neighbours(), &path, 1, None);
        Some(shorter.filter(|_| self.improvements.shortcuts).unwrap_or(path))
    }
}
