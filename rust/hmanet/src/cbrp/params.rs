//! The parameters that CBRP adds to those of the shared parts.

use crate::params::{Kind, Param};
use crate::parts::neighbours::{ALLOWED_HELLO_LOSS, HELLO_INTERVAL};
use crate::parts::path::ROUTE_LIFETIME;
use crate::parts::retries::EARLY_RETRIES;

pub const CONTENTION: Param = Param::new(
    "contention_period",
    Kind::Real,
    0.75,
    (0.0, 100.0),
    "Hello periods for which two heads may be neighbours before the worse steps down.",
);
pub const SHORTENING: Param = Param::flag(
    "route_shortening",
    true,
    "Whether a relay skips the nodes of a route that it can do without.",
);
pub const REPLY_SHORTENING: Param = Param::flag(
    "reply_shortening",
    true,
    "Whether a route reply leaves out the nodes, heads among them, that the route can do without.",
);
pub const FRESH_LINKS: Param = Param::flag(
    "fresh_links",
    true,
    "Whether a route is shortened only over a link whose latest hello is not overdue.",
);
pub const LOCAL_REPAIR: Param = Param::flag(
    "local_repair",
    true,
    "Whether a relay takes a packet round a break, by its two-hop table.",
);

pub const SALVAGE: Param = Param::improvement(
    "salvage",
    "Whether a relay that cannot repair a route keeps the packet, and looks for a route itself.",
);

/// The group of parameters, which BCHP has too.
pub const ALL: &[Param] = &[
    HELLO_INTERVAL.with_default(2.0),
    ALLOWED_HELLO_LOSS,
    CONTENTION,
    ROUTE_LIFETIME,
    SHORTENING,
    REPLY_SHORTENING,
    FRESH_LINKS,
    LOCAL_REPAIR,
    EARLY_RETRIES,
];
