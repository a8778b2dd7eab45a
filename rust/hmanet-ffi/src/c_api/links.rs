//! What a radio and a MAC tell an engine. All of it is optional, and none of it has any output.

use hmanet::{Addr, Engine, Input, Observation};

use super::{HmanetEngine, HmanetPacket, HmanetStatus, give, with};
use crate::bridge::{frame, unicast};

pub(super) fn observe(
    engine: Option<&mut HmanetEngine>,
    now: u64,
    observation: Observation,
) -> HmanetStatus {
    with(engine, |this| {
        this.engine.observe(now, observation);
        Ok(())
    })
}

/// Whether `engine` has any use for `hmanet_frame`, `hmanet_unicast` and `hmanet_queue`.
#[unsafe(no_mangle)]
pub extern "C" fn hmanet_observes(engine: Option<&mut HmanetEngine>) -> bool {
    engine.and_then(|this| this.engine.ask(Engine::observes)).unwrap_or(false)
}

/// Tells `engine` of a broadcast, an ACK or a unicast from the neighbour `from`, before the input
/// that it leads to. `signal` is in dBm and `snr` in dB, and either may be NaN.
#[unsafe(no_mangle)]
pub extern "C" fn hmanet_frame(
    engine: Option<&mut HmanetEngine>,
    now: u64,
    from: u32,
    signal: f64,
    snr: f64,
    is_unicast: bool,
) -> HmanetStatus {
    observe(engine, now, frame(from, signal, snr, is_unicast))
}

/// Tells `engine` that the MAC is done with a frame for `to`, before any `hmanet_link_failure`.
#[unsafe(no_mangle)]
pub extern "C" fn hmanet_unicast(
    engine: Option<&mut HmanetEngine>,
    now: u64,
    to: u32,
    acked: bool,
    retries: u32,
) -> HmanetStatus {
    observe(engine, now, unicast(to, acked, retries))
}

/// Tells `engine` how many `frames` now wait in the MAC's queue.
#[unsafe(no_mangle)]
pub extern "C" fn hmanet_queue(
    engine: Option<&mut HmanetEngine>,
    now: u64,
    frames: u32,
) -> HmanetStatus {
    observe(engine, now, Observation::Queue(frames))
}

/// Tells `engine` the rate at which the MAC has sent a frame to `neighbour`.
#[unsafe(no_mangle)]
pub extern "C" fn hmanet_link_rate(
    engine: Option<&mut HmanetEngine>,
    now: u64,
    neighbour: u32,
    bits_per_second: f64,
) -> HmanetStatus {
    give(engine, now, Input::LinkRate { neighbour: Addr(neighbour), bits_per_second })
}

/// For a caller that delivers packets without `hmanet_data`: whether it may deliver `packet`, which
/// it may not if that is a copy. The handle is not used.
#[unsafe(no_mangle)]
pub extern "C" fn hmanet_admits(
    engine: Option<&mut HmanetEngine>,
    now: u64,
    packet: Option<&HmanetPacket>,
) -> bool {
    engine.zip(packet).is_none_or(|(this, packet)| this.engine.admits(now, &packet.packet()))
}
