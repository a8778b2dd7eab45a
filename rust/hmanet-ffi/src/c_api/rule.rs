//! An election rule of the caller's own.

use std::ffi::{CString, c_void};

use hmanet::Observation;
use hmanet::parts::view::NodeView;
use libc::{c_char, size_t};

use super::links::observe;
use super::{HmanetEngine, HmanetStatus, null, status, with};
use crate::rules::Rule;

/// A two-way link of an `HmanetNodeView`.
#[repr(C)]
pub struct HmanetNeighbourView {
    /// The node at the other end.
    pub address: u32,
    /// The seconds for which the link has worked both ways.
    pub age: f64,
    /// The transmissions that a unicast is expected to take.
    pub cost: f64,
    /// The strength of the neighbour's last hello in dBm, or NaN.
    pub signal: f64,
    /// The change from the hello before that in dB a second, or NaN.
    pub signal_trend: f64,
}

/// What a node knows of itself, in seconds and metres. Its pointers are valid during one call of a rule.
#[repr(C)]
pub struct HmanetNodeView {
    /// Its clock.
    pub time: f64,
    /// Its address.
    pub address: u32,
    /// The share of its battery that is left.
    pub energy: f64,
    /// As last given to `hmanet_motion`, or NaN.
    pub position: [f64; 3],
    /// The same.
    pub velocity: [f64; 3],
    /// Its mean speed since it started.
    pub mean_speed: f64,
    /// The frames that wait in its MAC's queue.
    pub queue: u32,
    /// The name of its role.
    pub role: *const c_char,
    /// For how long it has had that.
    pub time_in_role: f64,
    /// For how long it has been a head, in all.
    pub time_as_head: f64,
    /// Its two-way neighbours.
    pub neighbours: *const HmanetNeighbourView,
    /// How many they are.
    pub neighbour_count: size_t,
}

/// Returns a node's fitness as a head, from 0 to 1. Any other answer fails the engine. It must not call
/// the engine.
pub type HmanetRule =
    Option<unsafe extern "C" fn(node: *const HmanetNodeView, context: *mut c_void) -> f64>;

pub(crate) fn with_c_view<T>(node: &NodeView, action: impl FnOnce(&HmanetNodeView) -> T) -> T {
    let neighbours = node.neighbours.iter().map(|it| HmanetNeighbourView {
        address: it.address.0,
        age: it.age,
        cost: it.cost,
        signal: it.signal.unwrap_or(f64::NAN),
        signal_trend: it.signal_trend.unwrap_or(f64::NAN),
    });
    let neighbours: Vec<_> = neighbours.collect();
    let role = CString::new(node.role.name()).unwrap_or_default();
    action(&HmanetNodeView {
        time: node.time,
        address: node.address.0,
        energy: node.energy,
        position: node.position.unwrap_or([f64::NAN; 3]),
        velocity: node.velocity.unwrap_or([f64::NAN; 3]),
        mean_speed: node.mean_speed,
        queue: node.queue,
        role: role.as_ptr(),
        time_in_role: node.time_in_role,
        time_as_head: node.time_as_head,
        neighbours: neighbours.as_ptr(),
        neighbour_count: neighbours.len(),
    })
}

/// Gives the engine the rule that counts under the setting `election` = `custom`. Call it before
/// `hmanet_start`. `context` is passed on to `rule`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hmanet_set_rule(
    engine: Option<&mut HmanetEngine>,
    rule: HmanetRule,
    context: *mut c_void,
) -> HmanetStatus {
    // SAFETY: the caller keeps `rule` and `context` valid for as long as the engine lives.
    let Rule(Some(rule)) = (unsafe { Rule::calling(rule, context) }) else {
        return status(Err(null("rule")));
    };
    with(engine, |this| {
        this.engine.set_rule(rule);
        Ok(())
    })
}

/// Tells the engine the node's position and velocity, three numbers each, which only a rule sees.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hmanet_motion(
    engine: Option<&mut HmanetEngine>,
    now: u64,
    position: *const f64,
    velocity: *const f64,
) -> HmanetStatus {
    let [Some(&position), Some(&velocity)] =
        // SAFETY: each is null, or points to three numbers.
        [position, velocity].map(|it| unsafe { it.cast::<[f64; 3]>().as_ref() })
    else {
        return status(Err(null("position or velocity")));
    };
    observe(engine, now, Observation::Motion { position, velocity })
}
