//! The random streams of a run.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// What a generator is for. Each use has its own, so that none shifts another.
#[derive(Clone, Copy)]
pub enum Stream {
    Placement,
    Movement,
    Traffic,
    Failure,
    Battery,
    Arrivals,
    Sinks,
    Droppers,
    Drops,
}

pub fn generator(seed: u64, stream: Stream, index: usize) -> Pcg64Mcg {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let (low, high) = (stream as u64 & 3, stream as u64 >> 2);
    Pcg64Mcg::seed_from_u64(seed.wrapping_mul(ODD) ^ (high << 56 | (index as u64) << 2 | low))
}

/// An index into `count` items. It is the same whatever the width of `usize`.
pub fn index(random: &mut impl Rng, count: usize) -> usize {
    random.random_range(0..count as u32) as usize
}

/// From the exponential distribution with this `mean`.
pub fn exponential(random: &mut impl Rng, mean: f64) -> f64 {
    -mean * (1.0 - random.random::<f64>()).ln()
}
