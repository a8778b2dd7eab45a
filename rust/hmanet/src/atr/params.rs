//! The parameters that ATR adds to those of the shared parts.

use crate::Settings;
use crate::params::{Kind, Param};
use crate::parts::neighbours::{ALLOWED_HELLO_LOSS, HELLO_INTERVAL};

const MEP_INTERVAL: Param = Param {
    help: "Time between a head's MEPs, which are also ATR's hellos. The timeouts of clusters and gateways derive from it.",
    ..HELLO_INTERVAL.with_default(2.0).when_tuned(1.0)
};
pub const ENABLED: Param = Param::flag(
    "enabled",
    true,
    "Whether the networks are joined. If not, they are only kept apart, and ATR sends nothing.",
);
pub const MIN_CLUSTER_SIZE: Param = Param::new(
    "min_cluster_size",
    Kind::Count,
    10.0,
    (1.0, 100.0),
    "A cluster with fewer nodes merges with a neighbouring one.",
);
pub const MAX_CLUSTER_SIZE: Param = Param::new(
    "max_cluster_size",
    Kind::Count,
    50.0,
    (2.0, 250.0),
    "A cluster with more nodes divides. It counts as at least twice the least size.",
);
pub const REPAIR: Param = Param::flag(
    "repair",
    true,
    "Whether gateways repair routes. If not, they report every break to the source.",
);
pub const REPAIR_TIMEOUT: Param = Param::new(
    "repair_timeout",
    Kind::Seconds,
    2.0,
    (0.1, 60.0),
    "Time for which a gateway tries a repair before it reports the break to the source.",
);
const DETOUR_HEADS: Param = Param::new(
    "detour_heads",
    Kind::Count,
    6.0,
    (1.0, 6.0),
    "Most heads that forward a packet on a detour. With 2 it reaches only a neighbouring cluster.",
);
const OTHER_PEERS: Param = Param::flag(
    "other_peers",
    true,
    "Whether a gateway whose bridge has broken tries its other peers before a detour.",
);
const CROSS_UNASKED: Param = Param::flag(
    "cross_unasked",
    true,
    "Whether a gateway sends its own packets across its bridge without a route request.",
);
const FRESH_LINKS: Param = Param::flag(
    "fresh_links",
    true,
    "Whether peers and detours are preferred whose link has missed no MEP.",
);
const EARLY_MEPS: Param = Param::flag(
    "early_meps",
    true,
    "Whether a failed link, or a node's appointment as a gateway, brings its next MEP forward.",
);
pub const QUICK_START: Param = Param::improvement(
    "quick_start",
    "Whether rounds take half as long for six periods after a node starts.",
);
pub const SPARE_GATEWAY: Param = Param::improvement(
    "spare_gateway",
    "Whether a head names a second gateway, where another member has a bridge too.",
);

pub const ALL: &[Param] = &[
    ENABLED,
    MEP_INTERVAL,
    ALLOWED_HELLO_LOSS,
    MIN_CLUSTER_SIZE,
    MAX_CLUSTER_SIZE,
    REPAIR,
    REPAIR_TIMEOUT,
    DETOUR_HEADS,
    OTHER_PEERS,
    CROSS_UNASKED,
    FRESH_LINKS,
    EARLY_MEPS,
    QUICK_START,
    SPARE_GATEWAY,
];

/// The optimisations that both profiles have by default.
#[derive(Clone, Copy)]
pub struct Departures {
    pub detour_heads: usize,
    pub other_peers: bool,
    pub cross_unasked: bool,
    pub fresh_links: bool,
    pub early_meps: bool,
}

impl Departures {
    pub fn new(settings: &Settings) -> Self {
        Self {
            detour_heads: settings.count(&DETOUR_HEADS) as usize,
            other_peers: settings.flag(&OTHER_PEERS),
            cross_unasked: settings.flag(&CROSS_UNASKED),
            fresh_links: settings.flag(&FRESH_LINKS),
            early_meps: settings.flag(&EARLY_MEPS),
        }
    }
}
