//! Routes between the roots (section 2.1). The paper leaves them to any flat protocol. This one is a
//! distance vector in the beacons, by which the roots also learn of each other.

use std::collections::BTreeMap;

use super::Str;
use super::wire::{Kind, RootRoute};
use crate::parts::distance::Distance;
use crate::parts::table::Table;
use crate::{Addr, Context, Timestamp};

/// The most roots that a node knows.
const MAX_ROOTS: usize = 256;
/// Hello periods after which a root advertises a new timestamp, so that longer routes may be taken.
const GENERATION: u32 = 2;
/// Hello periods for which the best distance to a lost root is remembered.
const MEMORY: u32 = 30;

pub struct RootRoutes {
    /// The next hop and the distance.
    pub table: BTreeMap<Addr, (Addr, Distance)>,
    /// The best distance that this node has had to each.
    bounds: Table<Addr, Distance>,
    /// The timestamp that this node advertises for itself, while it is a root.
    generated: Option<Timestamp>,
}

impl Default for RootRoutes {
    fn default() -> Self {
        Self { table: BTreeMap::new(), bounds: Table::new(4 * MAX_ROOTS), generated: None }
    }
}

impl RootRoutes {
    pub fn next_hop(&self, root: Addr) -> Option<Addr> {
        self.table.get(&root).map(|&(next_hop, _)| next_hop)
    }

    /// The nearest root, and the next hop to it.
    pub fn nearest(&self) -> Option<(Addr, Addr)> {
        let nearest = self.table.iter().min_by_key(|(_, (_, distance))| distance.hops);
        nearest.map(|(&root, &(next_hop, _))| (root, next_hop))
    }
}

impl Str {
    /// Chooses the routes from the neighbours' beacons. Returns whether a root has come or gone.
    pub(super) fn choose_root_routes(&mut self, cx: &Context) -> bool {
        let soon = (cx.now + self.neighbours.interval()).timestamp();
        let mut best = BTreeMap::new();
        for (addr, neighbour) in self.neighbours.two_way() {
            for route in neighbour.advert.routes.iter().filter(|route| route.root != cx.me) {
                let is_current = self.routes.next_hop(route.root) == Some(addr);
                let is_safe = self
                    .routes
                    .bounds
                    .get(cx.now, &route.root)
                    .is_none_or(|&bound| route.distance.beats(bound));
                let distance = route
                    .distance
                    .plus(1)
                    .filter(|_| is_safe && !route.distance.generated.is_after(soon));
                let Some(distance) =
                    distance.filter(|_| best.len() < MAX_ROOTS || best.contains_key(&route.root))
                else {
                    continue;
                };
                // Among the shortest routes, avoid a high-cost link, then a root as
                // next hop, and then a change.
                let cost = (
                    distance.hops,
                    neighbour.is_dear(),
                    neighbour.advert.kind == Kind::Root,
                    !is_current,
                );
                if best.get(&route.root).is_none_or(|&(least, _)| cost < least) {
                    best.insert(route.root, (cost, (addr, distance)));
                }
            }
        }
        let changed = !best.keys().eq(self.routes.table.keys());
        self.routes.table = best.into_iter().map(|(root, (_, route))| (root, route)).collect();
        changed
    }

    /// Whether traffic between roots reaches `root` through this node.
    pub(super) fn carries_towards(&self, me: Addr, root: Addr) -> bool {
        let mut routes =
            self.neighbours.two_way().flat_map(|(_, neighbour)| &neighbour.advert.routes);
        routes.any(|route| route.root == root && route.via == Some(me))
    }

    /// Whether this node is on the route between any two other roots.
    pub(super) fn interconnects(&self, me: Addr) -> bool {
        let routes = self.neighbours.two_way().flat_map(|(_, neighbour)| &neighbour.advert.routes);
        routes
            .filter(|route| route.via == Some(me))
            .any(|route| self.routes.table.contains_key(&route.root))
    }

    /// The routes for a beacon. Their distances become the bounds that keep later routes free of loops.
    pub(super) fn tell_root_routes(&mut self, cx: &Context) -> Vec<RootRoute> {
        let interval = self.neighbours.interval();
        let current = self
            .routes
            .generated
            .filter(|at| cx.now - at.instant(cx.now) < interval * GENERATION * 7 / 8);
        self.routes.generated = self.kind.is_root().then(|| current.unwrap_or(cx.now.timestamp()));
        let own = self.routes.generated.map(|generated| RootRoute {
            root: cx.me,
            distance: Distance { generated, hops: 0 },
            via: None,
        });

        let mut told = Vec::from_iter(own);
        for (&root, &(next_hop, distance)) in &self.routes.table {
            let bound = self
                .routes
                .bounds
                .get(cx.now, &root)
                .map_or(distance, |bound| bound.best(distance));
            self.routes.bounds.insert(cx.now, root, bound, cx.now + interval * MEMORY);
            let carries = self.kind.is_root() || self.carries_towards(cx.me, root);
            told.push(RootRoute { root, distance, via: carries.then_some(next_hop) });
        }
        told
    }
}
