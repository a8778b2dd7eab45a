//! Engines do not grow with time.

use std::alloc::System;

use cap::Cap;
use hmanet::Settings;

use crate::{Chaos, Net, Node, graphs};

/// An allocator that counts.
pub type Heap = Cap<System>;

/// The value of a program's `#[global_allocator]`.
pub const fn heap() -> Heap {
    Cap::new(System, usize::MAX)
}

/// Panics if the engines of a network from `start` hold more after 1000 s of faults on its `links` than
/// after 100 s. `heap` is the global allocator, and no other thread may allocate meanwhile.
pub fn assert_bounded(heap: &Heap, title: &str, links: &[(Node, Node)], start: impl Fn() -> Net) {
    let [short, long] = [100, 1000].map(|seconds| {
        let mut net = start();
        Chaos::new(links, 1).without_restarts().rage(&mut net, seconds);
        let engines = net.into_engines();
        let with = heap.allocated();
        drop(engines);
        with - heap.allocated()
    });
    // Tables sweep out what has expired when they have doubled, so their size swings.
    assert!(long < short * 3 / 2, "{title}: {short}, then {long}");
}

/// The same for twelve nodes under each of `variants`.
pub fn a_run_ten_times_as_long_takes_no_more_memory(heap: &Heap, variants: &[Settings]) {
    let links = graphs::random_connected(12, 0.5, 1);
    for settings in variants {
        assert_bounded(heap, settings.protocol().name, &links, || {
            Net::new(settings, 12, &links, 1)
        });
    }
}
