//! The section that goes in front of every protocol's hello.
//!
//! It is the byte [`SECTION`], a [`Section`], and then the protocol's own message. A reader skips a
//! part of a kind that it does not know, so parts can be added.

use std::collections::BTreeMap;

use crate::parts::pace::Pace;
use crate::wire::{Malformed, Wire};
use crate::{Addr, wire_struct};

/// The first byte of a hello that has the section. No protocol's own message begins with it.
pub const SECTION: u8 = 112;

/// The section as it is on the air.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Section {
    /// The hello's number, by which a neighbour counts those that it has missed.
    pub sequence: u8,
    /// What else there is to say.
    pub parts: Vec<Part>,
}
wire_struct!(Section { sequence, parts });

/// One part of a section.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Part {
    /// [`COSTS`], [`LEVELS`], [`PACE`], [`ALOOF`], or one that is yet to be defined.
    pub kind: u8,
    /// Its value, with addresses relative to the sender.
    pub body: Vec<u8>,
}
wire_struct!(Part { kind, body });

/// A list of [`CostGroup`]. The sender's other two-way links cost one transmission.
pub const COSTS: u8 = 1;
/// [`Levels`].
pub const LEVELS: u8 = 2;
/// A [`Pace`], where the protocol's hello has no room for one.
pub const PACE: u8 = 3;
/// A flag with an empty body: the sender relays for nobody.
pub const ALOOF: u8 = 4;

/// Links of the sender that cost about the same, by its own measurements.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CostGroup {
    /// The expected transmissions, in eighths.
    pub eighths: u8,
    /// The neighbours at their other ends.
    pub nodes: Vec<Addr>,
}
wire_struct!(CostGroup { eighths, nodes });

/// The weakest signals that have been of use in the network, in halves of a dB below 0 dBm, or 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Levels {
    /// The weakest signal of any frame that was received.
    pub heard: u8,
    /// The weakest signal of a frame that was received at the data rate.
    pub carried: u8,
    /// How far signals scatter, in eighths of a dB, if they fade.
    pub spread: u8,
}
wire_struct!(Levels { heard, carried, spread });

/// The protocol's own message in `bytes` from `sender`, which may begin with a section.
pub fn without_section(bytes: &[u8], sender: Addr) -> Result<&[u8], Malformed> {
    match bytes {
        [SECTION, rest @ ..] => Section::from_front(rest, sender).map(|(_, rest)| rest),
        _ => Ok(bytes),
    }
}

/// The steps to which a section rounds costs, in eighths. Few steps make few groups.
const STEPS: [u8; 12] = [8, 10, 12, 15, 19, 24, 32, 44, 64, 96, 160, 255];

/// What a section says.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Said {
    pub sequence: u8,
    pub costs: Vec<(Addr, f32)>,
    pub levels: Option<Levels>,
    pub pace: Pace,
    pub aloof: bool,
}

impl Said {
    pub fn to_bytes(&self, sender: Addr) -> Vec<u8> {
        let mut groups = BTreeMap::<u8, Vec<Addr>>::new();
        for &(node, cost) in &self.costs {
            let is_past = |pair: &[u8]| 16.0 * cost > f32::from(pair[0]) + f32::from(pair[1]);
            let step = STEPS.windows(2).filter(|pair| is_past(pair)).count();
            if step > 0 {
                groups.entry(STEPS[step]).or_default().push(node);
            }
        }
        let groups: Vec<CostGroup> =
            groups.into_iter().map(|(eighths, nodes)| CostGroup { eighths, nodes }).collect();
        let bodies = [
            (COSTS, (!groups.is_empty()).then(|| groups.to_bytes(sender))),
            (LEVELS, self.levels.map(|levels| levels.to_bytes(sender))),
            (PACE, (self.pace != Pace::default()).then(|| self.pace.to_bytes(sender))),
            (ALOOF, self.aloof.then(Vec::new)),
        ];
        let parts = bodies.into_iter().filter_map(|(kind, body)| Some(Part { kind, body: body? }));
        let section = Section { sequence: self.sequence, parts: parts.collect() };
        [vec![SECTION], section.to_bytes(sender)].concat()
    }

    /// Reads the section at the front of `bytes`, which follow [`SECTION`]. Returns the rest too.
    pub fn read(bytes: &[u8], sender: Addr) -> Result<(Self, &[u8]), Malformed> {
        let (Section { sequence, parts }, rest) = Section::from_front(bytes, sender)?;
        let mut said = Self { sequence, ..Self::default() };
        for Part { kind, body } in parts {
            match kind {
                COSTS => {
                    for CostGroup { eighths, nodes } in Vec::from_bytes(&body, sender)? {
                        let cost = f32::from(eighths.max(STEPS[0])) / 8.0;
                        said.costs.extend(nodes.into_iter().map(|node| (node, cost)));
                    }
                }
                LEVELS => said.levels = Some(Levels::from_bytes(&body, sender)?),
                PACE => said.pace = Pace::from_bytes(&body, sender)?,
                ALOOF => said.aloof = true,
                _ => {}
            }
        }
        Ok((said, rest))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn perfect_links_take_no_room_and_other_costs_come_back_rounded() {
        let costs = vec![(Addr(2), 1.1), (Addr(3), 2.9), (Addr(4), 1.3), (Addr(5), 99.0)];
        let bytes = [Said { costs, ..Said::default() }.to_bytes(Addr(1)), vec![7]].concat();
        let (said, rest) = Said::read(&bytes[1..], Addr(1)).unwrap();
        assert_eq!(said.costs, [(Addr(4), 1.25), (Addr(3), 3.0), (Addr(5), 31.875)]);
        assert_eq!(rest, [7]);
        assert_eq!(Said::default().to_bytes(Addr(1)), [SECTION, 0, 0]);
    }

    #[test]
    fn a_part_of_an_unknown_kind_is_skipped() {
        let (said, rest) = Said::read(&[9, 2, 200, 2, 1, 1, ALOOF, 0, 7], Addr(1)).unwrap();
        assert_eq!((said, rest), (Said { sequence: 9, aloof: true, ..Said::default() }, &[7][..]));
    }
}
