//! The parameters that CHRA adds to those of the shared parts.

use crate::params::{Kind, Param};
pub use crate::parts::path::ROUTE_LIFETIME;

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
);
pub const BAN_TIME: Param = Param::new(
    "ban_time",
    Kind::Seconds,
    10.0,
    (0.0, 600.0),
    "Time for which news of a node that was reported lost is ignored: the paper's T_ban.",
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

/// Those of both protocols.
pub const ROUTES: &[Param] = &[ROUTE_LIFETIME];
/// Those of in-area communication, which the baseline lacks.
pub const IN_AREA: &[Param] = &[SIGHT_RADIUS, SAM_INTERVAL, BAN_TIME, REPAIR, REPAIR_TIMEOUT];
