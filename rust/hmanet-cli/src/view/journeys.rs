//! Follows each data packet from node to node, by its IP fields.

use std::collections::BTreeMap;

use hmanet_recording::format::{self, PacketId};
use serde::Serialize;

/// Seconds of silence after which the same IP fields are another packet's.
const FORGOTTEN: f64 = 120.0;
/// Seconds within which a link's failure is taken for the cause of a packet's loss on it.
const LINK_TIMEOUT: f64 = 2.0;

/// What happened to a packet at one node. The page has words for each.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Step {
    Sent,
    Reached,
    /// To this address.
    Forwarded(u32),
    Returned,
    /// For this reason.
    Dropped(String),
    /// The link to this address failed, and the packet was not seen again.
    Lost(u32),
    Delivered,
}

#[derive(Debug, Serialize)]
pub struct Journey {
    pub source: u32,
    pub destination: u32,
    pub protocol: u8,
    /// Each with its time in seconds and its node.
    pub steps: Vec<(f64, u32, Step)>,
    /// Whether an engine had it. Control messages are sighted too.
    #[serde(skip)]
    is_routed: bool,
}

#[derive(Default)]
pub struct Journeys {
    all: Vec<Journey>,
    latest: BTreeMap<PacketId, usize>,
    /// By node and handle.
    held: BTreeMap<(u32, u64), usize>,
    /// The times at which a node's link to an address failed.
    link_failures: BTreeMap<(u32, u32), Vec<f64>>,
}

impl Journey {
    /// If it was last seen on its way to the `node` with this `address`, which drops data from `start` on,
    /// that has dropped it.
    pub fn blame(&mut self, node: u32, address: u32, start: f64) {
        if let Some(&(time, _, Step::Forwarded(next))) = self.steps.last() {
            let is_to_blame = next == address && next != self.destination && time >= start;
            self.steps
                .extend(is_to_blame.then(|| (time, node, Step::Dropped("misbehaviour".into()))));
        }
    }
}

impl Journeys {
    /// An engine is asked about `packet`. It may have `returned` from the MAC.
    pub fn on_data(&mut self, now: f64, node: u32, packet: &format::Packet, returned: bool) {
        let step = match (returned, packet.local) {
            (true, _) => Step::Returned,
            (false, true) => Step::Sent,
            (false, false) => Step::Reached,
        };
        if let Some(index) = self.follow(now, node, packet.id, step) {
            self.all[index].is_routed = true;
            self.held.insert((node, packet.handle), index);
        }
    }

    /// A packet has reached the node that has `address`.
    pub fn on_sighting(&mut self, now: f64, node: u32, address: Option<u32>, id: PacketId) {
        let is_home = address == Some(id.destination);
        self.follow(now, node, id, if is_home { Step::Delivered } else { Step::Reached });
    }

    pub fn on_decision(&mut self, now: f64, node: u32, handle: u64, step: Step) {
        if let Some(index) = self.held.remove(&(node, handle)) {
            self.all[index].steps.push((now, node, step));
        }
    }

    pub fn on_link_failure(&mut self, now: f64, node: u32, neighbour: u32) {
        self.link_failures.entry((node, neighbour)).or_default().push(now);
    }

    /// A packet in fragments is followed by its first.
    fn follow(&mut self, now: f64, node: u32, id: PacketId, step: Step) -> Option<usize> {
        if id.fragment_offset > 0 {
            return None;
        }
        let is_recent = |&index: &usize| {
            self.all[index].steps.last().is_some_and(|&(time, ..)| now - time < FORGOTTEN)
        };
        let known = self.latest.get(&id).copied().filter(is_recent).filter(|_| step != Step::Sent);
        let index = known.unwrap_or_else(|| {
            let PacketId { source, destination, protocol, .. } = id;
            self.all.push(Journey {
                source,
                destination,
                protocol,
                steps: Vec::new(),
                is_routed: false,
            });
            self.latest.insert(id, self.all.len() - 1);
            self.all.len() - 1
        });
        // The IP layer and the engine may both tell of one arrival.
        let (steps, step) = (&mut self.all[index].steps, (now, node, step));
        if steps.last() != Some(&step) {
            steps.push(step);
        }
        Some(index)
    }

    /// The packets that an engine had, in the order in which they were first seen.
    /// `is_recorded` tells whether a packet's arrival at an address would have been seen.
    pub fn finish(mut self, is_recorded: impl Fn(u32) -> bool) -> Vec<Journey> {
        self.all.retain(|journey| journey.is_routed);
        for Journey { steps, .. } in &mut self.all {
            if let Some(&(sent, node, Step::Forwarded(next))) = steps.last() {
                let failures = self.link_failures.get(&(node, next)).map_or(&[][..], |it| it);
                let failed = failures.get(failures.partition_point(|&at| at <= sent));
                let failed = failed.filter(|&at| is_recorded(next) && at - sent < LINK_TIMEOUT);
                steps.extend(failed.map(|&at| (at, node, Step::Lost(next))));
            }
        }
        self.all
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ID: PacketId = PacketId {
        source: 10,
        destination: 12,
        protocol: 17,
        identification: 7,
        fragment_offset: 0,
    };

    fn packet(local: bool) -> format::Packet {
        format::Packet { id: ID, handle: 1, local, ttl: 64, header: Vec::new() }
    }

    fn steps(journeys: Journeys) -> Vec<Vec<Step>> {
        let all = journeys.finish(|_| true).into_iter();
        all.map(|journey| journey.steps.into_iter().map(|step| step.2).collect()).collect()
    }

    #[test]
    fn a_packet_is_followed_over_a_relay_and_its_fields_may_be_used_again() {
        let mut journeys = Journeys::default();
        journeys.on_data(1.0, 0, &packet(true), false);
        journeys.on_decision(1.0, 0, 1, Step::Forwarded(11));
        journeys.on_sighting(1.1, 1, Some(11), ID);
        journeys.on_data(1.1, 1, &packet(false), false);
        journeys.on_decision(1.1, 1, 1, Step::Forwarded(12));
        journeys.on_sighting(1.2, 2, Some(12), ID);
        journeys.on_sighting(1.3, 2, Some(12), PacketId { identification: 8, ..ID });
        journeys.on_data(2.0, 0, &packet(true), false);
        use Step::*;
        assert_eq!(
            steps(journeys),
            [vec![Sent, Forwarded(11), Reached, Forwarded(12), Delivered], vec![Sent]]
        );
    }

    #[test]
    fn only_a_failure_soon_after_is_blamed_for_a_loss() {
        for (failed, last) in
            [(1.1, Step::Lost(11)), (0.9, Step::Forwarded(11)), (9.0, Step::Forwarded(11))]
        {
            let mut journeys = Journeys::default();
            journeys.on_data(1.0, 0, &packet(true), false);
            journeys.on_decision(1.0, 0, 1, Step::Forwarded(11));
            journeys.on_link_failure(failed, 0, 11);
            assert_eq!(steps(journeys)[0].last(), Some(&last));
        }
    }
}
