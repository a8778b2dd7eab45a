//! Engines do not grow with time.

use std::alloc::System;

use cap::Cap;
use hmanet::Settings;

use crate::{Chaos, Net, graphs};

/// An allocator that counts.
pub type Heap = Cap<System>;

/// The value of a program's `#[global_allocator]`.
pub const fn heap() -> Heap {
    Cap::new(System, usize::MAX)
}

/// The bytes that twelve engines hold after so many `seconds` of faults, restarts aside.
fn held_after(heap: &Heap, settings: &Settings, seconds: u32) -> usize {
    let links = graphs::random_connected(12, 0.5, 1);
    let mut net = Net::new(settings, 12, &links, 1);
    Chaos::new(&links, 1).without_restarts().rage(&mut net, seconds);
    let engines = net.into_engines();
    let with = heap.allocated();
    drop(engines);
    with - heap.allocated()
}

/// `heap` is the global allocator, and no other thread may allocate meanwhile.
pub fn a_run_ten_times_as_long_takes_no_more_memory(heap: &Heap, variants: &[Settings]) {
    for settings in variants {
        let [short, long] = [100, 1000].map(|seconds| held_after(heap, settings, seconds));
        // Tables sweep out what has expired when they have doubled, so their size swings.
        assert!(long < short * 3 / 2, "{}: {short}, then {long}", settings.protocol().name);
    }
}
