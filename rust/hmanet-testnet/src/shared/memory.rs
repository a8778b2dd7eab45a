//! Engines do not grow with time. This test counts every allocation, so it has a program to itself.

use std::alloc::System;

use cap::Cap;
use hmanet::Settings;
use hmanet_testnet::{Chaos, Net, graphs, variants};

#[global_allocator]
static HEAP: Cap<System> = Cap::new(System, usize::MAX);

/// The bytes that twelve engines hold after so many `seconds` of faults, restarts aside.
fn held_after(settings: &Settings, seconds: u32) -> usize {
    let links = graphs::random_connected(12, 0.5, 1);
    let mut net = Net::new(settings, 12, &links, 1);
    Chaos::new(&links, 1).without_restarts().rage(&mut net, seconds);
    let engines = net.into_engines();
    let with = HEAP.allocated();
    drop(engines);
    with - HEAP.allocated()
}

#[test]
fn a_run_ten_times_as_long_takes_no_more_memory() {
    for settings in variants() {
        let [short, long] = [100, 1000].map(|seconds| held_after(&settings, seconds));
        // Tables sweep out what has expired when they have doubled, so their size swings.
        assert!(long < short * 3 / 2, "{}: {short}, then {long}", settings.protocol().name);
    }
}
