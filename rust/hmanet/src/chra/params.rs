//! The parameters that CHRA adds to those of the shared parts.

use crate::Settings;
use crate::params::{Kind, Param};
use crate::parts::neighbours::{ALLOWED_HELLO_LOSS, HELLO_INTERVAL};
use crate::parts::pace::MAX_HELLO_PACE;
pub use crate::parts::path::ROUTE_LIFETIME;
use crate::parts::retries::{DISCOVERY_TIMEOUT, EARLY_RETRIES, MAX_DOUBLINGS};
use crate::parts::waiting::{QUEUE_LENGTH, QUEUE_TIMEOUT};

pub const SIGHT_RADIUS: Param = Param::new(
    "sight_radius",
    Kind::Count,
    2.0,
    (1.0, 7.0),
    "Radius of a cluster sight area, in steps from head to head: the paper's n.",
);
pub const SAM_INTERVAL: Param = Param::new(
    "sam_interval",
    Kind::Seconds,
    3.0,
    (0.1, 600.0),
    "Time between sight area messages to adjacent heads: the paper's T_SAM.",
)
.when_tuned(15.0);
pub const BAN_TIME: Param = Param::new(
    "ban_time",
    Kind::Seconds,
    10.0,
    (0.0, 600.0),
    "Time for which SAMs about a node that was reported lost are ignored: the paper's T_ban.",
);
pub const REPAIR: Param = Param::flag(
    "repair",
    true,
    "Whether a broken path is repaired where it broke. If not, a route error goes out at once.",
);
pub const REPAIR_TIMEOUT: Param = Param::new(
    "repair_timeout",
    Kind::Seconds,
    0.25,
    (0.01, 60.0),
    "Time for which a node holds data while it waits for its head to repair a path.",
);

pub const DIRECT_DELIVERY: Param = Param::flag(
    "direct_delivery",
    true,
    "Whether a source sends to a neighbour without asking its head.",
);
pub const RELAY_DISCOVERY: Param = Param::flag(
    "relay_discovery",
    true,
    "Whether a relay without a route holds the packet and asks its own head. If not, it drops the packet.",
);
pub const EARLY_REPAIR: Param = Param::flag(
    "early_repair",
    true,
    "Whether the repair of a path in use begins as soon as its link is lost. If not, the next packet begins it.",
);
pub const FLEXIBLE_REPAIR: Param = Param::flag(
    "flexible_repair",
    true,
    "Whether a 2-hop repair may skip the lost node, or add a node before the destination.",
);
pub const HELLO_LIFTS_BAN: Param = Param::flag(
    "hello_lifts_ban",
    true,
    "Whether a head uses a banned node again once it has heard a new hello from it.",
);
pub const GATEWAYS_READ_ERRORS: Param = Param::flag(
    "gateways_read_errors",
    true,
    "Whether every node that hears a flooded route error acts on it. If not, only heads do.",
);

pub const LOCAL_REPAIR: Param = Param::improvement(
    "local_repair",
    "Whether a node repairs a path from its neighbours' hellos before it asks its head.",
);
pub const QUIET_REPAIR: Param = Param::improvement(
    "quiet_repair",
    "Whether a head's repair may join the path anywhere, and floods no route error. If it fails, the \
     node keeps the data and asks for a route.",
);
pub const SHORTCUTS: Param = Param::improvement(
    "shortcuts",
    "Whether a node skips the nodes of a path that its neighbours' hellos show to be needless.",
);
pub const LONG_PATHS: Param = Param::improvement(
    "long_paths",
    "Whether a reply from beyond the sight area gathers a path. If not, it leaves distance vectors.",
);
pub const WIDE_SEARCH: Param = Param::improvement(
    "wide_search",
    "Whether a request that the backbone did not answer is repeated by every node.",
);
pub const STANDING_SEARCH: Param = Param::improvement(
    "standing_search",
    "With `wide_search`, whether nodes remember such a request, and pass it on to those that they meet later.",
);
pub const PATIENCE: Param = Param::improvement(
    "patience",
    "Whether a node waits longer for a reply once it has heard a request from far away.",
);

/// Neighbour sensing. The tuned hello interval is shorter, because tuned hellos can slow down.
pub const SENSING: &[Param] = &[HELLO_INTERVAL.when_tuned(0.7), ALLOWED_HELLO_LOSS];
/// Retries, which need not be frequent while other nodes cache the search.
pub const RETRIES: &[Param] = &[DISCOVERY_TIMEOUT, MAX_DOUBLINGS.when_tuned(6.0)];
/// The queue. A search finds a way at once if there is one, so older packets would only use airtime.
pub const QUEUE: &[Param] = &[QUEUE_LENGTH, QUEUE_TIMEOUT.when_tuned(2.0)];
/// The parameters of routes, which CHRA and the baseline share.
pub const ROUTES: &[Param] = &[ROUTE_LIFETIME, DIRECT_DELIVERY, RELAY_DISCOVERY, EARLY_RETRIES];
/// The parameters of in-area communication and its improvements, which the baseline lacks. Slow hellos
/// are among them, since only a wide search finds a node that has not yet noticed the loss of its head.
pub const IN_AREA: &[Param] = &[
    SIGHT_RADIUS,
    SAM_INTERVAL,
    BAN_TIME,
    REPAIR,
    REPAIR_TIMEOUT,
    EARLY_REPAIR,
    FLEXIBLE_REPAIR,
    HELLO_LIFTS_BAN,
    GATEWAYS_READ_ERRORS,
    MAX_HELLO_PACE,
    LOCAL_REPAIR,
    QUIET_REPAIR,
    SHORTCUTS,
    LONG_PATHS,
    WIDE_SEARCH,
    STANDING_SEARCH,
    PATIENCE,
];

/// Which improvements on the paper are on. The baseline has none of these.
#[derive(Clone, Copy)]
pub struct Improvements {
    pub local_repair: bool,
    pub quiet_repair: bool,
    pub shortcuts: bool,
    pub long_paths: bool,
    pub wide_search: bool,
    pub standing_search: bool,
    pub patience: bool,
}

impl Improvements {
    pub fn new(settings: &Settings) -> Self {
        let on = |param| settings.is_on(param);
        Self {
            local_repair: on(&LOCAL_REPAIR),
            quiet_repair: on(&QUIET_REPAIR),
            shortcuts: on(&SHORTCUTS),
            long_paths: on(&LONG_PATHS),
            wide_search: on(&WIDE_SEARCH),
            standing_search: on(&WIDE_SEARCH) && on(&STANDING_SEARCH),
            patience: on(&PATIENCE),
        }
    }
}

/// Which of the optimisations that both profiles have by default are on.
#[derive(Clone, Copy)]
pub struct Departures {
    pub direct_delivery: bool,
    pub relay_discovery: bool,
    pub early_repair: bool,
    pub flexible_repair: bool,
    pub gateways_read_errors: bool,
}

impl Departures {
    pub fn new(settings: &Settings) -> Self {
        Self {
            direct_delivery: settings.flag(&DIRECT_DELIVERY),
            relay_discovery: settings.flag(&RELAY_DISCOVERY),
            early_repair: settings.flag(&EARLY_REPAIR),
            flexible_repair: settings.flag(&FLEXIBLE_REPAIR),
            gateways_read_errors: settings.flag(&GATEWAYS_READ_ERRORS),
        }
    }
}
