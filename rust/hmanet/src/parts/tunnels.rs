//! Tunnels, for a packet whose source or destination is not the main address of a node. The protocol
//! sees it as a packet from the node where it enters the network to the node where it leaves.
//!
//! The packet carries [`MARK`], those two nodes, and then the protocol's own header. On its last hop
//! it has no header at all, so that IP delivers or forwards it like any other.

use std::collections::{BTreeMap, VecDeque};

use crate::contract::Identity;
use crate::wire::{Malformed, Wire, checksum};
use crate::{Addr, DropReason, Flow, Handle, MAX_HEADER, Output, Packet};

/// The first bytes of a tunnel header. No other header begins so: it is a varint with two needless bytes.
pub const MARK: [u8; 3] = [0x81, 0x80, 0];

/// The packets on their last hop that are remembered, in case the MAC gives them back.
const MAX_BARE: usize = 64;

/// If `header`, of a packet from `source`, is a tunnel header: the tunnel's ends, and the inner header.
pub fn read(header: &[u8], source: Addr) -> Option<Result<(Flow, &[u8]), Malformed>> {
    Some(Flow::from_front(header.strip_prefix(&MARK)?, source))
}

#[derive(Debug, Default)]
pub(crate) struct Tunnels {
    /// For each tunnelled packet that the protocol holds, its real identity and the tunnel's ends.
    held: BTreeMap<Handle, (Identity, Flow)>,
    bare: VecDeque<(Identity, Flow)>,
}

impl Tunnels {
    /// Whether `packet` is in a tunnel.
    pub fn holds(&self, packet: &Packet) -> bool {
        self.held.contains_key(&packet.handle)
    }

    /// Puts `packet` into the tunnel between `ends`, and returns it as the protocol sees it. It is
    /// `local` at the tunnel's entry.
    pub fn take(&mut self, packet: Packet, ends: Flow, local: bool) -> Packet {
        self.held.insert(packet.handle, (packet.identity(), ends));
        // Flows that share a tunnel may use the same IP identification, which would look like a loop.
        let offset = checksum(&packet.flow.to_bytes(Addr(0))) as u16;
        let identification = packet.identification.wrapping_add(offset);
        Packet { flow: ends, local, identification, ..packet }
    }

    /// The ends of the tunnel of `packet`, if it has recently left on its last hop.
    pub fn recall(&mut self, packet: &Packet) -> Option<Flow> {
        let at = self.bare.iter().rposition(|(identity, _)| *identity == packet.identity())?;
        self.bare.remove(at).map(|(_, ends)| ends)
    }

    /// `output` for the host, with the tunnel header added if it forwards a tunnelled packet.
    pub fn wrap(&mut self, output: Output) -> Output {
        let (Output::Forward { handle, .. } | Output::Deliver(handle) | Output::Drop(handle, _)) =
            output
        else {
            return output;
        };
        let Some((identity, ends)) = self.held.remove(&handle) else { return output };
        let (Output::Forward { next_hop, header, .. }, real) = (&output, identity.0) else {
            return output;
        };
        let next_hop = *next_hop;
        if next_hop == ends.destination || next_hop == real.destination {
            self.bare.drain(..(self.bare.len() + 1).saturating_sub(MAX_BARE));
            self.bare.push_back((identity, ends));
            return Output::Forward { handle, next_hop, header: Vec::new() };
        }
        match [&MARK[..], &ends.to_bytes(real.source), header].concat() {
            header if header.len() <= MAX_HEADER => Output::Forward { handle, next_hop, header },
            _ => Output::Drop(handle, DropReason::Malformed),
        }
    }
}
