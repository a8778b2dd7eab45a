//! The protocols that a network may run, and how ATR speaks with each.

pub mod aodv;
mod dsdv;
pub(super) mod embedded;
pub mod olsr;
mod proactive;

use self::embedded::Embedded;
use self::proactive::{Dialect, Proactive};
use crate::{Context, LocalProtocol, Settings};

/// The local protocol of a running node.
pub(super) enum Local {
    Reactive,
    Proactive(Proactive),
    Embedded(Embedded),
}

impl Local {
    pub fn new(settings: &Settings, cx: &mut Context) -> Self {
        match &settings.local {
            Some(LocalProtocol::Aodv) => Self::Reactive,
            Some(LocalProtocol::Olsr) => Self::Proactive(Proactive::new(cx, Dialect::Olsr)),
            Some(LocalProtocol::Dsdv) => Self::Proactive(Proactive::new(cx, Dialect::Dsdv)),
            Some(LocalProtocol::Embedded(own)) => Self::Embedded(Embedded::new(cx, own)),
            None => Self::Embedded(Embedded::new(cx, &settings.default_local())),
        }
    }
}

/// A sequence number for an address in another network. The owner's real number is not known here,
/// so it comes from the clock, which gives all gateways the same one, higher than any before.
fn sequence_number(cx: &Context, tick: std::time::Duration) -> u32 {
    // Nodes add one to a number at each break, which must not reach the next tick's.
    const STEP: u64 = 16;
    ((cx.now.0 / tick.as_nanos() as u64 + 1) * STEP) as u32
}
