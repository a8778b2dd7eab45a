//! A node's fitness to be a head, from its speed, its battery and its position in the cluster.

use std::collections::BTreeSet;

use crate::Context;
use crate::cbrp::neighbourhood::Neighbourhood;
use crate::params::Param;
use crate::parts::weight::{ENERGY, Weights, share};

pub const SPEED: Param =
    share("speed_weight", 0.4, "How much a node's slowness counts in the election of heads.");
pub const BATTERY: Param = ENERGY;
pub const POSITION: Param = share(
    "position_weight",
    0.3,
    "How much a node's central position counts in the election of heads.",
);

/// The speed that scores one half, in metres per second.
const MIDDLE_SPEED: f64 = 2.0;

/// A node has no map, so its position is the share of the nodes within two links that are within one.
pub fn metric(weights: &Weights, cx: &Context, hood: &Neighbourhood) -> u8 {
    let near = || hood.neighbours.two_way();
    let mut around: BTreeSet<_> =
        near().flat_map(|(addr, n)| n.advert.two_way.iter().copied().chain([addr])).collect();
    around.remove(&cx.me);
    weights.mix([
        MIDDLE_SPEED / (MIDDLE_SPEED + cx.readings.speed.abs()),
        cx.readings.energy,
        near().count() as f64 / around.len().max(1) as f64,
    ])
}
