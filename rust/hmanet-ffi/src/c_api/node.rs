//! The decisions that hmanet's own modules leave to Rust: whose a packet is, how it reaches a second
//! address or a gateway, and how it is cut. A host of one interface with no wires needs none of it.

use hmanet::{Addr, Packet};
use hmanet_host::frame::Outgoing;
use hmanet_host::{Arrival, Interface, Route, Situation, Target, Verdict, prefix};
use libc::{c_char, size_t};

use super::{HmanetEngine, HmanetPacket, HmanetStatus, null, slice, text, with};

/// One address of an interface, other than the loopback's.
#[repr(C)]
pub struct HmanetInterface {
    /// The address.
    pub address: u32,
    /// The length of its subnet's prefix.
    pub prefix: u8,
    /// Whether the protocol runs on the interface. Any other is called a wire.
    pub is_radio: bool,
    /// Whether the interface is up.
    pub is_up: bool,
}

/// What the IP layer knows of a packet. All zeros is one for another host that has come by radio,
/// or that starts here if it is `local`, with no route in IP's table.
#[repr(C)]
pub struct HmanetSituation {
    /// It has come by a wire.
    pub by_wire: bool,
    /// The MAC has given it back.
    pub is_returned: bool,
    /// It is for one of this node's addresses.
    pub is_for_node: bool,
    /// It is a broadcast or a multicast.
    pub is_for_many: bool,
    /// IP's best route for it leaves by a wire.
    pub has_wired_route: bool,
    /// The length of the prefix of IP's best route.
    pub prefix: u8,
    /// That route's gateway if it leaves by a radio, or 0.
    pub next_hop: u32,
    /// Its UDP destination port, or 0.
    pub port: u16,
    /// It has the port or the IP protocol of the host's own protocol beside ATR.
    pub is_local_message: bool,
}

impl HmanetSituation {
    fn of(&self, packet: &Packet) -> Situation {
        let Self { prefix, next_hop, port, is_local_message, .. } = *self;
        let arrival = match (self.is_returned, packet.local, self.by_wire) {
            (true, ..) => Arrival::Mac,
            (_, true, _) => Arrival::Here,
            (.., true) => Arrival::Wire,
            _ => Arrival::Radio,
        };
        let target = match (self.is_for_node, self.is_for_many) {
            (true, _) => Target::ThisNode,
            (_, true) => Target::Many,
            _ => Target::Another,
        };
        let route = match (self.has_wired_route, next_hop) {
            (true, _) => Route::Wire { prefix },
            (_, 0) => Route::None,
            _ => Route::Radio { prefix, next_hop: Addr(next_hop) },
        };
        Situation { arrival, target, route, port: (port != 0).then_some(port), is_local_message }
    }
}

/// Whose a packet is.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HmanetVerdict {
    /// The engine's, by `hmanet_route`.
    Engine,
    /// The same, once its shim is taken off.
    EngineWithShim,
    /// IP delivers it, or forwards it by its own routes.
    Ip,
    /// The host's own protocol's, which runs beside ATR.
    Local,
    /// That protocol's too, if `hmanet_overhear` allows it.
    Overhear,
    /// It is dropped: a broadcast of another network, or a copy.
    Nobody,
}

/// Replaces the node's addresses by `count` `interfaces`. The engine announces all but its name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hmanet_interfaces(
    engine: Option<&mut HmanetEngine>,
    now: u64,
    interfaces: *const HmanetInterface,
    count: size_t,
) -> HmanetStatus {
    with(engine, |this| {
        // SAFETY: the module's rule.
        let all = unsafe { slice(interfaces, count, "interfaces") }?;
        let convert = |&HmanetInterface { address, prefix, is_radio, is_up }| Interface {
            address: Addr(address),
            prefix,
            is_radio,
            is_up,
        };
        this.node.set_interfaces(all.iter().map(convert).collect());
        this.node.announce(&mut this.engine, now);
        Ok(())
    })
}

/// Makes the node a gateway to `prefixes`, such as `"192.168.1.0/24 default"`, or with `""` to none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hmanet_gateway(
    engine: Option<&mut HmanetEngine>,
    now: u64,
    prefixes: *const c_char,
) -> HmanetStatus {
    with(engine, |this| {
        // SAFETY: the module's rule.
        let parsed = prefix::parse_list(&unsafe { text(prefixes, "prefixes") }?);
        this.node.set_gateway(parsed.map_err(|why| (HmanetStatus::BadSetting, why))?);
        this.node.announce(&mut this.engine, now);
        Ok(())
    })
}

/// Stores in `verdict` whose `packet` is. `payload` has the first `length` bytes after its IP
/// header, of which 8 are enough. The handle is not used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hmanet_sort(
    engine: Option<&mut HmanetEngine>,
    now: u64,
    packet: Option<&HmanetPacket>,
    situation: Option<&HmanetSituation>,
    payload: *const u8,
    length: size_t,
    verdict: *mut HmanetVerdict,
) -> HmanetStatus {
    with(engine, |this| {
        let packet = packet.ok_or_else(|| null("packet"))?.packet();
        let situation = situation.ok_or_else(|| null("situation"))?.of(&packet);
        // SAFETY: the module's rule.
        let front = unsafe { slice(payload, length, "payload") }?;
        if verdict.is_null() {
            return Err(null("verdict"));
        }
        let whose = match this.node.sort(Some(&mut this.engine), now, &packet, &situation, front) {
            Verdict::Engine if this.node.has_shim(&packet, &situation) => {
                HmanetVerdict::EngineWithShim
            }
            Verdict::Engine => HmanetVerdict::Engine,
            Verdict::Ip => HmanetVerdict::Ip,
            Verdict::Local => HmanetVerdict::Local,
            Verdict::Overhear => HmanetVerdict::Overhear,
            Verdict::Nobody | Verdict::Copy => HmanetVerdict::Nobody,
        };
        // SAFETY: it is not null, so by the module's rule it is valid. It need not be initialised.
        unsafe { verdict.write(whose) };
        Ok(())
    })
}

/// As `hmanet_data` and `hmanet_returned`, for a host that sorts. `packet` has the protocol of its
/// payload, and `header` is what its shim held.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hmanet_route(
    engine: Option<&mut HmanetEngine>,
    now: u64,
    packet: Option<&HmanetPacket>,
    situation: Option<&HmanetSituation>,
    header: *const u8,
    length: size_t,
) -> HmanetStatus {
    with(engine, |this| {
        let situation = situation.ok_or_else(|| null("situation"))?;
        // SAFETY: the module's rule.
        let header = unsafe { slice(header, length, "header") }?;
        let packet = this.hold(packet)?;
        let situation = situation.of(&packet);
        this.node.give(&mut this.engine, now, packet, &situation, header);
        Ok(())
    })
}

/// How many of the `payload` bytes that are left go into the next fragment, behind an IP header and
/// a shim of these sizes. It is `SIZE_MAX` if they do not fit and `dont_fragment` is set.
#[unsafe(no_mangle)]
pub extern "C" fn hmanet_fragment(
    ip_header: u8,
    shim: u16,
    payload: u16,
    mtu: u16,
    dont_fragment: bool,
) -> size_t {
    let (ip_header, shim, payload, mtu) =
        (ip_header.into(), shim.into(), payload.into(), mtu.into());
    let pieces = Outgoing { ip_header, shim, payload, dont_fragment, mtu }.split();
    pieces.map_or(usize::MAX, |pieces| pieces[0].len())
}
