//! What ATR needs to run beside a protocol of the caller's own.

use hmanet::{Addr, Custody, Flow, Input, LocalRoute};
use libc::size_t;

use super::{HmanetEngine, HmanetStatus, give, slice, status};

/// Who decides on a packet that has no routing header.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HmanetCustody {
    /// The engine.
    Engine,
    /// The caller's own protocol.
    Local,
    /// It is a broadcast of another network, and this node does not hear it.
    Nobody,
}

/// A line of the table of the caller's own protocol.
#[repr(C)]
pub struct HmanetRoute {
    /// Where it leads.
    pub destination: u32,
    /// Its first hop.
    pub next_hop: u32,
    /// Its links.
    pub hops: u8,
}

/// Gives `engine` the prefix length of its subnet, from the next start on. Without this it is 16.
#[unsafe(no_mangle)]
pub extern "C" fn hmanet_prefix(
    engine: Option<&mut HmanetEngine>,
    now: u64,
    bits: u8,
) -> HmanetStatus {
    give(engine, now, Input::Prefix(bits))
}

/// Who decides on a packet from `source` for `destination`. For a null engine that is nobody.
#[unsafe(no_mangle)]
pub extern "C" fn hmanet_custody(
    engine: Option<&mut HmanetEngine>,
    now: u64,
    source: u32,
    destination: u32,
) -> HmanetCustody {
    let flow = Flow { source: Addr(source), destination: Addr(destination) };
    match engine.and_then(|this| this.engine.custody(now, flow)) {
        Some(Custody::Engine) => HmanetCustody::Engine,
        Some(Custody::Local) => HmanetCustody::Local,
        Some(Custody::Nobody) | None => HmanetCustody::Nobody,
    }
}

/// Shows `engine` a message that the neighbour `from` sent to the caller's own protocol. Returns
/// whether that may have it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hmanet_overhear(
    engine: Option<&mut HmanetEngine>,
    now: u64,
    from: u32,
    bytes: *const u8,
    length: size_t,
) -> bool {
    // SAFETY: the module's rule.
    let bytes = unsafe { slice(bytes, length, "bytes") }.ok();
    engine.zip(bytes).is_some_and(|(this, bytes)| this.engine.overhear(now, Addr(from), bytes))
}

/// Gives `engine` the whole table of that protocol, if it is proactive.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hmanet_local_routes(
    engine: Option<&mut HmanetEngine>,
    now: u64,
    routes: *const HmanetRoute,
    count: size_t,
) -> HmanetStatus {
    let route = |it: &HmanetRoute| LocalRoute {
        destination: Addr(it.destination),
        next_hop: Addr(it.next_hop),
        hops: it.hops,
    };
    // SAFETY: the module's rule.
    match unsafe { slice(routes, count, "routes") } {
        Ok(routes) => {
            give(engine, now, Input::LocalRoutes(&routes.iter().map(route).collect::<Vec<_>>()))
        }
        Err(refusal) => status(Err(refusal)),
    }
}

/// If the message that was last polled is one of that protocol, and so goes to its port, its IP time
/// to live. Otherwise 0. Only an engine whose `local` is `aodv`, `olsr` or `dsdv` makes any.
#[unsafe(no_mangle)]
pub extern "C" fn hmanet_local_ttl(engine: Option<&mut HmanetEngine>) -> u8 {
    engine.map_or(0, |this| this.local_ttl)
}
