//! Addresses that name no node. A test writes such a destination as `node_at(address)`, and a packet
//! for it counts as delivered at the node that announces it.

use hmanet::Addr;
use hmanet::parts::prefixes::Offer;

use super::{Net, Node, address};

impl Net {
    /// Has `node` announce `offer`.
    pub fn announce(&mut self, node: Node, offer: Offer) {
        self.stations[node].engine.announce(self.now, offer);
        self.drain(node);
    }

    /// As [`Net::send`], by a static route whose next hop is `via`.
    pub fn send_by_way_of(&mut self, source: Node, destination: Node, via: Addr) -> usize {
        let number = self.new_journey(vec![source], destination);
        let packet = self.hold(source, number);
        self.stations[source].engine.enter(self.now, packet, Some(via));
        self.drain(source);
        number
    }

    /// Whether the IP layer of `node` would take `packet` for a second address or a wire.
    pub(super) fn leaves_at(&self, node: Node, packet: usize) -> bool {
        let (station, to) = (&self.stations[node], address(self.journeys[packet].destination));
        let is_behind =
            station.engine.reach(self.now, to).is_some_and(|it| it.exit == address(node));
        station.running && (is_behind || station.engine.offer().addresses.contains(&to))
    }
}
