//! The parameters that STR adds to those of the shared parts. The paper gives none a value.

use super::wire::{Measure, Rule};
use crate::Settings;
use crate::params::{Kind, Param};
use crate::parts::path::ROUTE_LIFETIME;
use crate::parts::retries::EARLY_RETRIES;

pub const ROOT: Param =
    Param::flag("root", false, "Whether this node is a root, whatever the rule says.").live();
const RULE: Param = Param::choice(
    "root_rule",
    &["id", "neighbours", "energy", "stability", "manual", "custom"],
    "What makes a node a root when a RADRQ calls for them. No node meets the rule manual, and under custom one whose fitness is at least 0.5 does.",
);
const ID_STEP: Param = Param::new(
    "root_id_step",
    Kind::Count,
    16.0,
    (1.0, 65_535.0),
    "Under the rule id, a root's address is a multiple of this.",
);
const NEIGHBOURS: Param = Param::new(
    "root_neighbours",
    Kind::Count,
    12.0,
    (0.0, 255.0),
    "Under the rule neighbours, the fewest that a root has.",
);
const ENERGY: Param = Param::new(
    "root_energy",
    Kind::Real,
    0.9,
    (0.0, 1.0),
    "Under the rule energy, the least share of its battery that a root has left.",
);
const STABILITY: Param = Param::new(
    "root_stability",
    Kind::Real,
    0.9,
    (0.0, 1.0),
    "Under the rule stability, the least share of a root's links that have lasted.",
);
pub const UPGRADE_WAIT: Param = Param::new(
    "upgrade_wait",
    Kind::Real,
    1.0,
    (0.1, 100.0),
    "Hello periods for which a node finds no tree before it asks for a new root: the paper's T.",
);
pub const STEP_DOWN: Param = Param::flag(
    "step_down",
    true,
    "Whether a root that the rule does not call for steps down once it is no longer needed.",
);

pub const ALL: &[Param] = &[
    ROOT,
    RULE,
    ID_STEP,
    NEIGHBOURS,
    ENERGY,
    STABILITY,
    UPGRADE_WAIT,
    STEP_DOWN,
    ROUTE_LIFETIME,
    EARLY_RETRIES,
];

/// The rule that this node would put in a RADRQ.
pub fn rule(settings: &Settings) -> Rule {
    let (measure, threshold) = match settings.count(&RULE) {
        0 => (Measure::Id, settings.number(&ID_STEP)),
        1 => (Measure::Neighbours, settings.number(&NEIGHBOURS)),
        2 => (Measure::Energy, 100.0 * settings.number(&ENERGY)),
        3 => (Measure::Stability, 100.0 * settings.number(&STABILITY)),
        4 => (Measure::Manual, 0.0),
        _ => (Measure::Manual, 50.0),
    };
    Rule { measure, threshold: threshold.round() as u16 }
}
