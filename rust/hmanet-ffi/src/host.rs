//! A host's decisions, in the bridge's types.

use hmanet::{Addr, DropReason};
use hmanet_host::frame::{Outgoing, Shim, TooBig};
use hmanet_host::losses::{self, Loss};
use hmanet_host::{Arrival, Interface, LocalFate, Route, Situation, Target, Verdict, prefix};

use crate::bridge::{Engine, ffi};

/// What stands between a node's IP layer and its engines.
#[derive(Default)]
pub struct Node(hmanet_host::Node);

pub fn new_node() -> Box<Node> {
    Box::default()
}

pub fn check_gateway(prefixes: &[u8]) -> String {
    Node::default().set_gateway(prefixes)
}

impl Node {
    pub fn set_protocol(&mut self, joins_networks: bool, is_beside: bool) {
        self.0.set_protocol(joins_networks, is_beside);
    }

    pub fn set_interfaces(&mut self, interfaces: &[ffi::Interface]) {
        let convert = |&ffi::Interface { address, prefix, is_radio, is_up }| Interface {
            address: Addr(address),
            prefix,
            is_radio,
            is_up,
        };
        self.0.set_interfaces(interfaces.iter().map(convert).collect());
    }

    pub fn set_gateway(&mut self, prefixes: &[u8]) -> String {
        let parsed = prefix::parse_list(&String::from_utf8_lossy(prefixes));
        parsed.map(|all| self.0.set_gateway(all)).err().unwrap_or_default()
    }

    pub fn on_start(&mut self, name: u32) {
        self.0.on_start(Some(Addr(name)));
    }

    pub fn on_stop(&mut self) {
        self.0.on_start(None);
    }

    pub fn announce(&mut self, engine: &mut Engine, now: u64) {
        self.0.announce(&mut engine.0, now);
    }

    pub fn has_shim(&self, packet: &ffi::Packet, situation: &ffi::Situation) -> bool {
        self.0.has_shim(&packet.under(0), &situation.into())
    }

    pub fn sort(
        &self,
        engine: &mut Engine,
        now: u64,
        packet: &ffi::Packet,
        situation: &ffi::Situation,
        front: &[u8],
    ) -> ffi::Verdict {
        self.0.sort(Some(&mut engine.0), now, &packet.under(0), &situation.into(), front).into()
    }

    pub fn sort_without_engine(
        &self,
        packet: &ffi::Packet,
        situation: &ffi::Situation,
    ) -> ffi::Verdict {
        self.0.sort(None, 0, &packet.under(0), &situation.into(), &[]).into()
    }

    pub fn takes_over(
        &mut self,
        engine: &mut Engine,
        now: u64,
        packet: &ffi::Packet,
        fate: ffi::LocalFate,
    ) -> bool {
        let fate = match fate {
            ffi::LocalFate::Held => LocalFate::Held,
            ffi::LocalFate::Dropped => LocalFate::Dropped,
            _ => LocalFate::Forwarded,
        };
        self.0.takes_over(&mut engine.0, now, packet.under(0).flow, fate)
    }

    pub fn give(
        &self,
        engine: &mut Engine,
        now: u64,
        handle: u64,
        packet: &ffi::Packet,
        situation: &ffi::Situation,
        header: &[u8],
    ) {
        self.0.give(&mut engine.0, now, packet.under(handle), &situation.into(), header);
    }

    pub fn on_forward(&mut self, now: u64, packet: &ffi::Packet, next_hop: u32, header: &[u8]) {
        self.0.on_forward(now, &packet.under(0), Addr(next_hop), header);
    }

    pub fn next_hop(&self, now: u64, destination: u32) -> u32 {
        self.0.next_hop(now, Addr(destination)).map_or(0, |hop| hop.0)
    }

    pub fn changed_hops(&mut self, now: u64, hops: &mut Vec<ffi::LocalRoute>) -> bool {
        let route = |(to, hop): (Addr, Addr)| ffi::LocalRoute {
            destination: to.0,
            next_hop: hop.0,
            hops: 0,
        };
        self.0.changed_hops(now).map(|all| hops.extend(all.into_iter().map(route))).is_some()
    }
}

pub fn parse_shim(bytes: &[u8], protocol: &mut u8, header: &mut Vec<u8>) -> bool {
    Shim::parse(bytes).map(|it| (*protocol, *header) = (it.protocol, it.header.into())).is_some()
}

pub fn frame_shim(protocol: u8, header: &[u8]) -> Vec<u8> {
    Shim { protocol, header }.to_bytes()
}

pub fn split(packet: &ffi::Outgoing) -> ffi::Fragments {
    let ffi::Outgoing { ip_header, shim, payload, dont_fragment, mtu } = *packet;
    match (Outgoing { ip_header, shim, payload, dont_fragment, mtu }).split() {
        Ok(ranges) => {
            let piece = |it: std::ops::Range<usize>| ffi::Piece {
                offset: it.start,
                size: it.len(),
                last: it.end == payload,
            };
            ffi::Fragments { pieces: ranges.into_iter().map(piece).collect(), mtu }
        }
        Err(TooBig(mtu)) => ffi::Fragments { pieces: Vec::new(), mtu },
    }
}

pub fn breaks_link(loss: ffi::Loss) -> bool {
    Loss::from(loss).breaks_link()
}

pub fn deserves_another_try(loss: ffi::Loss) -> bool {
    Loss::from(loss).deserves_another_try()
}

pub fn means_unreachable(reason: ffi::DropReason) -> bool {
    DropReason::ALL.iter().any(|&it| reason == it.into() && losses::means_unreachable(it))
}

impl From<ffi::Loss> for Loss {
    fn from(loss: ffi::Loss) -> Self {
        match loss {
            ffi::Loss::RetryLimit => Self::RetryLimit,
            ffi::Loss::Unacknowledged => Self::Unacknowledged,
            ffi::Loss::Expired => Self::Expired,
            _ => Self::Refused,
        }
    }
}

impl From<&ffi::Situation> for Situation {
    fn from(it: &ffi::Situation) -> Self {
        let (prefix, next_hop) = (it.prefix, Addr(it.next_hop));
        Self {
            arrival: match it.arrival {
                ffi::Arrival::Here => Arrival::Here,
                ffi::Arrival::Radio => Arrival::Radio,
                ffi::Arrival::Mac => Arrival::Mac,
                _ => Arrival::Wire,
            },
            target: match it.target {
                ffi::Target::ThisNode => Target::ThisNode,
                ffi::Target::Many => Target::Many,
                _ => Target::Another,
            },
            route: match it.route {
                ffi::Route::Wire => Route::Wire { prefix },
                ffi::Route::Radio if it.next_hop != 0 => Route::Radio { prefix, next_hop },
                ffi::Route::Pinned => Route::Pinned,
                _ => Route::None,
            },
            port: Some(it.port).filter(|&port| port != 0),
            is_local_message: it.is_local_message,
        }
    }
}

impl From<Verdict> for ffi::Verdict {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Engine => Self::Engine,
            Verdict::Ip => Self::Ip,
            Verdict::Local => Self::Local,
            Verdict::Overhear => Self::Overhear,
            Verdict::Nobody => Self::Nobody,
            Verdict::Copy => Self::Copy,
        }
    }
}
