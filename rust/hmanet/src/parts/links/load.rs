//! How full the channel is around a node, by its MAC queue and by the frames that strong links lose.

use crate::Instant;

/// The seconds over which the queue is averaged.
const QUEUE_MEMORY: f32 = 1.0;
/// The number of frames over which collisions are averaged.
const FRAMES: f32 = 48.0;
/// The mean queue, and the share of frames that collide, of an idle channel and of a full one.
const QUEUE: (f32, f32) = (0.5, 6.0);
const COLLISIONS: (f32, f32) = (0.08, 0.45);

#[derive(Debug, Default)]
pub struct Load {
    /// The frames in the MAC's queue, and since when.
    pub queue: u32,
    since: Instant,
    mean_queue: f32,
    /// The share of frames that are lost for no fault of their link.
    pub collisions: f32,
}

impl Load {
    pub fn on_queue(&mut self, now: Instant, frames: u32) {
        let seconds = (now - self.since).as_secs_f32();
        let held = (self.queue as f32).min(2.0 * QUEUE.1);
        self.mean_queue += (held - self.mean_queue) * seconds / (seconds + QUEUE_MEMORY);
        (self.queue, self.since) = (frames, now);
    }

    /// Counts the frames that were `lost` and that `arrived` on a link strong enough to lose none.
    pub fn on_frames(&mut self, lost: f32, arrived: f32) {
        let frames = lost + arrived;
        self.collisions += (lost - frames * self.collisions) / FRAMES.max(frames);
    }

    /// Whether it is busy enough for collisions to explain a link's losses.
    pub fn has_collisions(&self) -> bool {
        self.level() > 0.1
    }

    /// From 0 for an idle channel to 1 for a full one.
    pub fn level(&self) -> f32 {
        self.level_of_queue().max(share(self.collisions, COLLISIONS))
    }

    /// The load from 0 to 1, by the MAC's queue alone.
    pub fn level_of_queue(&self) -> f32 {
        share(self.mean_queue, QUEUE)
    }
}

fn share(value: f32, (idle, full): (f32, f32)) -> f32 {
    ((value - idle) / (full - idle)).clamp(0.0, 1.0)
}
