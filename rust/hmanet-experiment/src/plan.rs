//! What one seed makes of a scenario.

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use crate::movement::{self, Track};
use crate::scenario::World;
use crate::{Flow, Refusal, traffic};

/// The movement and the traffic of a run. It is the same for every protocol and simulator.
#[derive(Clone, Debug)]
pub struct Plan {
    /// What it was made of.
    pub world: World,
    /// And with which seed.
    pub seed: u64,
    /// One for each node.
    pub tracks: Vec<Track>,
    /// In no order.
    pub flows: Vec<Flow>,
}

impl Plan {
    /// Draws all that is random.
    pub fn new(world: &World, seed: u64) -> Result<Self, Refusal> {
        let (tracks, flows) = (movement::tracks(world, seed)?, traffic::flows(world, seed));
        Ok(Self { world: world.clone(), seed, tracks, flows })
    }
}

/// What a generator is for. Each use has its own, so that none shifts another.
#[derive(Clone, Copy)]
pub(crate) enum Stream {
    Placement,
    Movement,
    Traffic,
    Failure,
}

pub(crate) fn generator(seed: u64, stream: Stream, index: usize) -> Pcg64Mcg {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    Pcg64Mcg::seed_from_u64(seed.wrapping_mul(ODD) ^ ((index as u64) << 2 | stream as u64))
}
