//! The parameters that count only while another has a certain value.

use crate::Settings;
use crate::params::Param;

/// The end of a parameter's name, the parameter that it depends on, and the value that it needs.
const NEEDS: &[(&str, &str, &str)] = &[
    ("_weight", "election", "weighted"),
    ("ideal_degree", "election", "wca"),
    ("root_id_step", "root_rule", "id"),
    ("root_neighbours", "root_rule", "neighbours"),
    ("root_energy", "root_rule", "energy"),
    ("root_stability", "root_rule", "stability"),
    ("standing_search", "wide_search", "true"),
    ("detours", "link_quality", "true"),
];

impl Settings {
    /// If `param` has no effect under these settings: the parameter and the value that it needs.
    pub fn unmet_need(&self, param: &Param) -> Option<(&'static str, &'static str)> {
        let &(_, name, value) = NEEDS.iter().find(|(end, ..)| param.name.ends_with(end))?;
        let other = self.param(name).ok()?;
        (other.format(self.number(other)) != value).then_some((name, value))
    }
}
