//! Control traffic, which counts once it has been on the air.
//!
//! What IP hands to a radio may never leave it: a queue drops it, or its node goes down. So it is first
//! only noted, under a key by which the simulator knows it again when the radio begins to send it.

use std::collections::{BTreeMap, VecDeque};

use hmanet::atr::wire::Owner;

use super::budget::{Purpose, WRAPPING};
use super::{Meter, Transmission};

/// The most messages of one node whose packets have yet to reach its radio.
const MAX_NAMED: usize = 256;
/// A first fragment has at least so many bytes.
const LEAST_MTU: u64 = 576;

/// What a packet adds to the figures.
#[derive(Clone, Copy, Debug)]
struct Charge {
    packet: Transmission,
    is_data: bool,
    purpose: Option<Purpose>,
    /// When IP handed it over.
    at: u64,
}

/// The messages that one node's engines have reported.
#[derive(Debug, Default)]
struct Named {
    /// The size in IP and the purpose of each whose packet is yet to come.
    expected: VecDeque<(u64, Purpose)>,
    /// That of the last that came, which may have more fragments.
    last: Option<Purpose>,
}

impl Named {
    fn purpose_of(&mut self, packet: &Transmission) -> Option<Purpose> {
        if !packet.continues {
            let size = u64::from(packet.size);
            let find = |fits: &dyn Fn(u64) -> bool| self.expected.iter().position(|it| fits(it.0));
            let whole = find(&|named| named == size);
            let found = whole.or_else(|| find(&|named| named > size && size >= LEAST_MTU));
            self.last = found.and_then(|at| self.expected.remove(at)).map(|(_, purpose)| purpose);
        }
        self.last
    }
}

/// What has been handed to radios, and has not been on the air.
#[derive(Debug, Default)]
pub(super) struct Outbox {
    named: BTreeMap<usize, Named>,
    /// By node and key, which the fragments of a datagram may share.
    waiting: BTreeMap<(usize, u64), VecDeque<Charge>>,
    /// The packets that have been handed over, and those of them that have been on the air.
    pub counts: [u64; 2],
}

impl Meter {
    /// IP has handed a packet to a radio, which is taken to send it.
    pub fn on_transmission(&mut self, now: u64, packet: Transmission) {
        let is_data = self.follow(now, &packet);
        if self.can_send(packet.node) {
            self.book(Charge { packet, is_data, purpose: None, at: now });
        }
    }

    /// The same for a packet that counts only after [`Meter::on_air`] with this `key`.
    pub fn on_handover(&mut self, now: u64, mut packet: Transmission, key: u64) {
        // A protocol of the user's own may have a header that the probes do not know.
        let message = packet.message.and_then(|number| self.messages.get(number as usize));
        if let Some(message) = message.filter(|_| packet.routing_header == 0) {
            packet.routing_header = packet.size.saturating_sub(WRAPPING as u32 + message.size);
        }
        let is_data = self.follow(now, &packet);
        let named = self.outbox.named.get_mut(&packet.node).filter(|_| !is_data);
        let purpose = named.and_then(|named| named.purpose_of(&packet));
        if self.can_send(packet.node) {
            let charges = self.outbox.waiting.entry((packet.node, key)).or_default();
            if !packet.continues {
                charges.clear();
            }
            charges.push_back(Charge { packet, is_data, purpose, at: now });
            self.outbox.counts[0] += 1;
        }
    }

    /// The radio of `node` begins to send the packet with this `key`, perhaps not for the first time.
    pub fn on_air(&mut self, node: usize, key: u64) {
        let Some(mut charges) = self.outbox.waiting.remove(&(node, key)) else { return };
        if let Some(charge) = charges.pop_front().filter(|_| self.can_send(node)) {
            self.outbox.counts[1] += 1;
            self.book(charge);
        }
        if !charges.is_empty() {
            self.outbox.waiting.insert((node, key), charges);
        }
    }

    /// An engine reports that it sends a message called `kind`, of so many `bytes`, which is taken to go
    /// on the air.
    pub fn on_control(&mut self, now: u64, kind: &str, bytes: u32) {
        if self.window.contains(&now) {
            self.budget.add(Purpose::of(kind), WRAPPING + u64::from(bytes));
        }
    }

    /// The same for a message of `node` that counts with its packet, which [`Meter::on_handover`] gets.
    pub fn on_named(&mut self, node: usize, kind: &str, bytes: u32) {
        let expected = &mut self.outbox.named.entry(node).or_default().expected;
        if expected.len() == MAX_NAMED {
            expected.pop_front();
        }
        expected.push_back((WRAPPING + u64::from(bytes), Purpose::of(kind)));
    }

    /// Notes the link that a message takes in `packet`. Returns whether that carries data.
    fn follow(&mut self, now: u64, packet: &Transmission) -> bool {
        let message = packet.message.and_then(|number| self.messages.get_mut(number as usize));
        let is_data = packet.tcp || packet.message.is_some();
        if let Some(message) = message.filter(|message| message.delay.is_none()) {
            message.links = message.links.saturating_add(u16::from(!packet.continues));
            let flow = &self.flows[message.flow as usize];
            if packet.node == flow.from {
                self.searches.abandon(flow.from, flow.to);
            } else {
                self.relayed.insert((packet.node, message.flow), now);
                let (tally, whole) = (&mut self.tallies.nodes[packet.node], !packet.continues);
                tally.forwarded += u64::from(whole);
                tally.forwarded_as_head += u64::from(whole && self.heads.is_live_head(packet.node));
            }
        }
        is_data
    }

    fn book(&mut self, Charge { packet, is_data, purpose, at }: Charge) {
        let bytes = u64::from(if is_data { packet.routing_header } else { packet.size });
        self.tallies.second(at).control_bytes += bytes;
        if !self.window.contains(&at) {
            return;
        }
        self.tallies.nodes[packet.node].control_bytes += bytes;
        self.tallies.nodes[packet.node].control_packets += u64::from(!is_data);
        self.budget.add(Purpose::Header, packet.routing_header.into());
        purpose.into_iter().for_each(|purpose| self.budget.add(purpose, bytes));
        let networks = &mut self.networks;
        let own = networks.network.of(packet.node);
        *match packet.message_type.map(Owner::of) {
            Some(Owner::Clustering) => &mut networks.clustering_bytes,
            Some(Owner::Routing) => &mut networks.routing_bytes,
            _ if is_data && packet.between_networks => &mut networks.header_bytes,
            _ => &mut networks.local_bytes[own],
        } += bytes;
    }
}
