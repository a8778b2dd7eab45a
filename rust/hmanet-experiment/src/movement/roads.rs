//! The mobility models that keep to roads. Vehicles do not hinder each other.

use super::Track;
use super::models::Mover;
use crate::Position;

impl Mover<'_> {
    /// The Manhattan grid: from crossing to crossing, with a new speed for each block.
    pub(super) fn follow_streets(&mut self, track: &mut Track) {
        let (mobility, region) = (&self.dice.group.mobility, self.dice.group.region);
        let (blocks, turn) = (mobility.blocks.map(|count| count as f64), mobility.turn);
        let height = track.here().z;
        // These count blocks from the region's corner.
        let place = |[x, y]: [f64; 2]| Position {
            z: height,
            ..region.at([x / blocks[0], y / blocks[1], 0.0])
        };
        let is_inside = |at: [f64; 2]| (0..2).all(|axis| (0.0..=blocks[axis]).contains(&at[axis]));

        // Every metre of street is as likely a start as any other.
        let lengths = [0, 1].map(|axis| region.size[axis] * (blocks[1 - axis] + 1.0));
        let along = usize::from(self.dice.share() * (lengths[0] + lengths[1]) >= lengths[0]);
        let (mut at, mut heading) = ([0.0; 2], [0.0; 2]);
        at[along] = self.dice.share() * blocks[along];
        at[1 - along] = (self.dice.share() * (blocks[1 - along] + 1.0)).floor();
        *track = Track::starting_at(place(at));
        heading[along] = if self.dice.share() < 0.5 { -1.0 } else { 1.0 };
        at[along] = if heading[along] < 0.0 { at[along].floor() } else { at[along].ceil() };

        while self.goes_on(track) {
            track.travel(place(at), self.dice.speed());
            self.pause(track);
            let [x, y] = heading;
            let (side, other_side) =
                if self.dice.share() < 0.5 { ([-y, x], [y, -x]) } else { ([y, -x], [-y, x]) };
            let wishes = match self.dice.share() < turn {
                true => [side, other_side, heading],
                false => [heading, side, other_side],
            };
            let ahead = |[x, y]: [f64; 2]| [at[0] + x, at[1] + y];
            // Two streets meet at every crossing, so one of the three leads on.
            heading = wishes.into_iter().find(|&wish| is_inside(ahead(wish))).unwrap_or(heading);
            at = ahead(heading);
        }
    }

    /// A straight highway along x, through the middle of the region. A vehicle keeps its lane and
    /// its speed, and at the end it starts again from the beginning.
    pub(super) fn follow_lane(&mut self, track: &mut Track) {
        let (mobility, region) = (&self.dice.group.mobility, self.dice.group.region);
        let lanes = mobility.lanes as f64;
        let lane = (self.dice.share() * 2.0 * lanes).floor() - lanes;
        let y = region.at([0.0, 0.5, 0.0]).y + (lane + 0.5) * mobility.lane_width;
        let z = track.here().z;
        let at = |share: f64| Position { y, z, ..region.at([share, 0.0, 0.0]) };
        let (entry, exit) = if lane < 0.0 { (at(0.0), at(1.0)) } else { (at(1.0), at(0.0)) };
        *track = Track::starting_at(at(self.dice.share()));
        let speed = self.dice.speed();
        while speed > 0.0 && self.goes_on(track) {
            track.travel(exit, speed);
            track.go(track.end(), entry);
        }
    }
}
