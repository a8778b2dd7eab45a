//! Rules that elect heads by a [`NodeView`]: two from the literature, and any of a host's own.
//!
//! A rule gives a node a fitness from 0 to 1. `docs/rules.md` says how each language supplies one.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::election::{CUSTOM, ELECTION, RULES};
use super::neighbours::Neighbours;
use super::view::{Lookout, NodeView};
use crate::{Context, LocalProtocol, Settings};

/// A host's own rule, for [`Engine::set_rule`](crate::Engine::set_rule).
pub type CustomRule = Arc<dyn Fn(&NodeView) -> f64 + Send + Sync>;

static NAMED: Mutex<BTreeMap<String, CustomRule>> = Mutex::new(BTreeMap::new());

/// Makes `rule` known to both simulators and to scenarios, as a value of their parameter `rule`. It
/// replaces any of that `name`.
pub fn register(name: &str, rule: impl Fn(&NodeView) -> f64 + Send + Sync + 'static) {
    NAMED.lock().unwrap_or_else(PoisonError::into_inner).insert(name.into(), Arc::new(rule));
}

/// The rule that has been registered as `name`.
pub fn find(name: &str) -> Option<CustomRule> {
    NAMED.lock().unwrap_or_else(PoisonError::into_inner).get(name).cloned()
}

/// After MOBIC: the less the signals of its neighbours change, the fitter a node.
pub fn mobic(node: &NodeView) -> f64 {
    let trends = || node.neighbours.iter().filter_map(|it| it.signal_trend);
    let variance = trends().map(|it| it * it).sum::<f64>() / trends().count().max(1) as f64;
    1.0 / (1.0 + variance.sqrt())
}

/// After WCA: a fit node has nearly `ideal_degree` neighbours, is near them, moves slowly, and has
/// seldom been a head.
pub fn wca(node: &NodeView, ideal_degree: f64) -> f64 {
    /// The combined weight that halves the fitness.
    const MIDDLE: f64 = 5.0;
    // Estimate the distance as a share of the range, assuming a path loss exponent of 3 and -82 dBm
    // at the edge of the range.
    let distance = |signal: f64| ((-82.0 - signal) / 30.0 * 10f64.ln()).exp().min(1.0);
    let distances: f64 = node.neighbours.iter().map(|it| it.signal.map_or(1.0, distance)).sum();
    let difference = (node.neighbours.len() as f64 - ideal_degree).abs();
    let weight = 0.7 * difference + 0.2 * distances + 0.05 * (node.mean_speed + node.time_as_head);
    MIDDLE / (MIDDLE + weight)
}

/// The parameters by which protocols choose a rule. STR calls its heads roots.
const CHOOSERS: [&str; 2] = [ELECTION.name, "root_rule"];

impl Settings {
    /// Has the protocol, or the one that ATR embeds, elect by its host's rule. Returns whether it can.
    pub fn choose_custom_rule(&mut self) -> bool {
        if self.protocol().joins_networks() {
            let default = LocalProtocol::Embedded(self.default_local().into());
            let LocalProtocol::Embedded(own) = self.local.get_or_insert(default) else {
                return false;
            };
            return own.choose_custom_rule();
        }
        CHOOSERS.iter().any(|name| self.set_text(name, CUSTOM).is_ok())
    }

    /// Whether it elects by a host's rule.
    pub fn has_custom_rule(&self) -> bool {
        let is_custom = |name: &&str| {
            self.param(name).is_ok_and(|param| param.format(self.number(param)) == CUSTOM)
        };
        CHOOSERS.iter().any(is_custom) || self.embedded().is_some_and(Self::has_custom_rule)
    }

    /// Whether its rule looks at a [`NodeView`].
    pub(crate) fn needs_view(&self) -> bool {
        let looks = |place: u32| place as usize >= RULES.len();
        self.count_if_any(&ELECTION).is_some_and(looks)
            || self.has_custom_rule()
            || self.embedded().is_some_and(Self::needs_view)
    }

    fn embedded(&self) -> Option<&Self> {
        if let Some(LocalProtocol::Embedded(own)) = &self.local { Some(own) } else { None }
    }
}

impl Context {
    /// What this node knows of itself and of its `neighbours`. Signals, the queue and its position are
    /// kept track of only under a rule that looks at them.
    pub fn view<A>(&self, neighbours: &Neighbours<A>) -> NodeView {
        match &self.lookout {
            Some(lookout) => lookout.view(self, neighbours),
            None => Lookout::new(self.now).view(self, neighbours),
        }
    }

    /// What the host's rule says of this node, from 0 to 1. Without a rule all nodes are equal.
    ///
    /// # Panics
    ///
    /// If the rule answers anything else.
    pub fn custom_fitness<A>(&self, neighbours: &Neighbours<A>) -> f64 {
        let fitness = self.rule.as_ref().map_or(0.0, |rule| rule(&self.view(neighbours)));
        assert!((0.0..=1.0).contains(&fitness), "{}", wrong_answer(fitness));
        fitness
    }
}

/// What to say of a rule that has answered `fitness`, which is not from 0 to 1.
pub fn wrong_answer(fitness: f64) -> String {
    format!("the election rule has answered {fitness}; it must be a number from 0 to 1")
}
