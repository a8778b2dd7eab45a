//! The C++ bridge. Times are nanoseconds, and addresses are IPv4 in host byte order.
//!
//! Nothing here throws. A refusal is a message, which is empty on success, and users' text comes
//! in as bytes, since it need not be UTF-8.

mod engine;

use hmanet::{Addr, Flow, Observation, Output, Report};

pub use self::engine::{Engine, Recording};
use self::engine::{new_engine, new_recording};
use crate::catalogue::{Settings, check_protocol, find_protocol, new_settings, protocols};
use crate::host::{
    Node, breaks_link, check_gateway, deserves_another_try, frame_shim, means_unreachable,
    new_node, parse_shim, split,
};
use crate::rules::{Rule, new_rule};

#[cxx::bridge(namespace = "hmanet_ffi")]
#[allow(missing_docs, reason = "these mirror the documented types of the hmanet crate")]
pub mod ffi {
    enum ParameterKind {
        Seconds,
        Count,
        Real,
        Flag,
        /// Set and read as text.
        Choice,
    }

    struct Parameter {
        attribute_name: String,
        ned_name: String,
        kind: ParameterKind,
        /// The values that it may take, in words.
        allowed: String,
        help: String,
    }

    struct Protocol {
        name: String,
        type_name: String,
        /// Whether it runs beside a local protocol, as ATR does.
        joins_networks: bool,
        parameters: Vec<Parameter>,
    }

    struct Packet {
        source: u32,
        destination: u32,
        local: bool,
        ttl: u8,
        protocol: u8,
        identification: u16,
        fragment_offset: u16,
    }

    struct Readings {
        energy: f64,
        speed: f64,
        /// The place and the velocity are for a recording and a rule alone. They are NaN where the node has none.
        x: f64,
        y: f64,
        z: f64,
        velocity: [f64; 3],
    }

    enum Observed {
        /// A frame from `neighbour` has come with `signal` and `snr`. `flag` says that it is a unicast.
        Frame,
        /// A unicast to `neighbour` has had `count` retries. `flag` says that an ACK came.
        Unicast,
        /// The MAC's queue has `count` frames.
        Queue,
    }

    struct Observation {
        kind: Observed,
        neighbour: u32,
        flag: bool,
        count: u32,
        /// In dBm and dB. Each is NaN where the radio gives none.
        signal: f64,
        snr: f64,
    }

    enum Role {
        Undecided,
        Member,
        Gateway,
        Head,
        Backup,
        NetworkGateway,
    }

    enum Custody {
        Engine,
        Local,
        Nobody,
    }

    /// This and the next eight mirror those of the crate `hmanet-host`.
    struct Interface {
        address: u32,
        prefix: u8,
        is_radio: bool,
        is_up: bool,
    }

    enum Arrival {
        Here,
        Radio,
        Wire,
        Mac,
    }

    enum Target {
        Another,
        ThisNode,
        Many,
    }

    enum Route {
        None,
        Wire,
        Radio,
        Pinned,
    }

    struct Situation {
        arrival: Arrival,
        target: Target,
        route: Route,
        /// Of the route. A next hop of 0 is none.
        prefix: u8,
        next_hop: u32,
        /// 0 for none.
        port: u16,
        is_local_message: bool,
    }

    enum Verdict {
        Engine,
        Ip,
        Local,
        Overhear,
        Nobody,
        Copy,
    }

    enum LocalFate {
        Forwarded,
        Held,
        Dropped,
    }

    enum Loss {
        RetryLimit,
        Unacknowledged,
        Expired,
        Refused,
    }

    struct Outgoing {
        ip_header: usize,
        shim: usize,
        payload: usize,
        dont_fragment: bool,
        mtu: usize,
    }

    struct Fragments {
        /// None if the packet is too big and must not be cut. Its source is then told `mtu`.
        pieces: Vec<Piece>,
        mtu: usize,
    }

    /// A range of a payload that goes out as one IP packet.
    struct Piece {
        offset: usize,
        size: usize,
        last: bool,
    }

    struct LocalRoute {
        destination: u32,
        next_hop: u32,
        hops: u32,
    }

    enum DropReason {
        NoRoute,
        QueueFull,
        RouteBroken,
        TtlExpired,
        Loop,
        Malformed,
        Stopped,
    }

    /// What an `Output` asks for, and which of its fields say more.
    enum Action {
        /// Nothing is left to do.
        None,
        /// Send `bytes`, a message called `name`, to the neighbour `address`.
        Unicast,
        /// Send `bytes`, a message called `name`, to all neighbours.
        Broadcast,
        /// Send `bytes`, a local protocol's message called `name`, to `address` with `ttl`.
        /// The address of all neighbours is 255.255.255.255.
        SendLocal,
        /// Send `handle` to the neighbour `address`, with the header `bytes`.
        Forward,
        /// Hand `handle` to the transport layer.
        Deliver,
        /// Discard `handle` for `reason`, which is called `name`.
        Drop,
        /// The node has `role`, which is called `name`, and the head `address` (or 0).
        Role,
        /// The discovery of `address` reached the stage `name` after `elapsed`.
        Discovery,
        /// The repair of a route to `address` reached the stage `name` after `elapsed`.
        Repair,
        /// A message from `address` could not be read.
        Malformed,
    }

    struct Output {
        action: Action,
        handle: u64,
        address: u32,
        bytes: Vec<u8>,
        name: String,
        role: Role,
        reason: DropReason,
        elapsed: u64,
        ttl: u8,
    }

    extern "Rust" {
        fn name_of(reason: DropReason) -> &'static str;
        fn role_name(role: Role) -> &'static str;
        fn reading_interval() -> u64;
        fn routes_interval() -> u64;
    }

    extern "Rust" {
        type Settings;

        fn protocols() -> Vec<Protocol>;
        /// The place in that list of the one called `name`, or -1.
        fn find_protocol(name: &[u8]) -> isize;
        fn check_protocol(name: &[u8]) -> String;
        fn new_settings(protocol: &Protocol) -> Box<Settings>;
        fn set_number(self: &mut Settings, name: &str, value: f64) -> String;
        /// Also sets the profile, under the name `profile`.
        fn set_text(self: &mut Settings, name: &str, text: &[u8]) -> String;
        /// For ATR: the node's own network runs the simulator's protocol called `name`.
        fn set_local(self: &mut Settings, name: &str) -> String;
        /// For ATR: it runs one of hmanet's.
        fn embed_local(self: &mut Settings, local: &Settings) -> String;
        /// The value in force.
        fn number(self: &Settings, name: &str) -> f64;
        fn text(self: &Settings, name: &str) -> String;
        fn profile(self: &Settings) -> String;
    }

    extern "Rust" {
        /// Where a node's engines are recorded. That is nowhere, until it is opened.
        type Recording;

        fn new_recording() -> Box<Recording>;
        fn open(self: &mut Recording, file: &[u8], node_name: &[u8], now: u64) -> String;
    }

    extern "Rust" {
        /// Returns whether `bytes` begin with a whole shim.
        fn parse_shim(bytes: &[u8], protocol: &mut u8, header: &mut Vec<u8>) -> bool;
        fn frame_shim(protocol: u8, header: &[u8]) -> Vec<u8>;
        fn split(packet: &Outgoing) -> Fragments;
        fn breaks_link(loss: Loss) -> bool;
        fn deserves_another_try(loss: Loss) -> bool;
        fn means_unreachable(reason: DropReason) -> bool;
        fn check_gateway(prefixes: &[u8]) -> String;
    }

    extern "Rust" {
        type Node;

        fn new_node() -> Box<Node>;
        fn set_protocol(self: &mut Node, joins_networks: bool, is_beside: bool);
        fn set_interfaces(self: &mut Node, interfaces: &[Interface]);
        fn set_gateway(self: &mut Node, prefixes: &[u8]) -> String;
        fn on_start(self: &mut Node, name: u32);
        fn on_stop(self: &mut Node);
        fn announce(self: &mut Node, engine: &mut Engine, now: u64);
        fn has_shim(self: &Node, packet: &Packet, situation: &Situation) -> bool;
        fn sort(
            self: &Node,
            engine: &mut Engine,
            now: u64,
            packet: &Packet,
            situation: &Situation,
            front: &[u8],
        ) -> Verdict;
        fn sort_without_engine(self: &Node, packet: &Packet, situation: &Situation) -> Verdict;
        fn takes_over(
            self: &mut Node,
            engine: &mut Engine,
            now: u64,
            packet: &Packet,
            fate: LocalFate,
        ) -> bool;
        fn give(
            self: &Node,
            engine: &mut Engine,
            now: u64,
            handle: u64,
            packet: &Packet,
            situation: &Situation,
            header: &[u8],
        );
        fn on_forward(self: &mut Node, now: u64, packet: &Packet, next_hop: u32, header: &[u8]);
        /// 0 for none.
        fn next_hop(self: &Node, now: u64, destination: u32) -> u32;
        /// Returns whether they have changed, and only then fills in `hops`.
        fn changed_hops(self: &mut Node, now: u64, hops: &mut Vec<LocalRoute>) -> bool;
    }

    extern "Rust" {
        type Rule;

        fn new_rule() -> Box<Rule>;
        /// `function` is an `HmanetRule`, and `context` its pointer. Both must outlast the engines.
        unsafe fn set_function(self: &mut Rule, function: usize, context: usize);
        /// A registered name, `served:NAME`, or nothing. Returns the refusal.
        fn set_name(self: &mut Rule, name: &[u8]) -> String;
        /// Why a node cannot run `settings` with it.
        fn check(self: &Rule, settings: &Settings) -> String;
    }

    extern "Rust" {
        type Engine;

        fn new_engine(
            settings: &Settings,
            seed: u64,
            now: u64,
            recording: &Recording,
            rule: &Rule,
        ) -> Box<Engine>;
        fn start(self: &mut Engine, now: u64, address: u32, prefix: u8);
        fn stop(self: &mut Engine, now: u64);
        fn control(self: &mut Engine, now: u64, from: u32, bytes: &[u8]);
        fn data(self: &mut Engine, now: u64, handle: u64, packet: &Packet, header: &[u8]);
        /// Whether it wants back the packets on which the MAC gives up.
        fn resends(self: &mut Engine) -> bool;
        fn returned(self: &mut Engine, now: u64, handle: u64, packet: &Packet, header: &[u8]);
        fn custody(self: &mut Engine, now: u64, source: u32, destination: u32) -> Custody;
        /// Returns whether the local protocol may have the message.
        fn overhear(self: &mut Engine, now: u64, from: u32, bytes: &[u8]) -> bool;
        fn local_routes(self: &mut Engine, now: u64, routes: &[LocalRoute]);
        fn timer(self: &mut Engine, now: u64);
        fn link_failure(self: &mut Engine, now: u64, neighbour: u32);
        fn link_rate(self: &mut Engine, now: u64, neighbour: u32, bits_per_second: f64);
        fn observes(self: &mut Engine) -> bool;
        fn observe(self: &mut Engine, now: u64, observation: &Observation);
        fn drops_copies(self: &mut Engine) -> bool;
        /// Returns whether a packet that has reached its destination may be delivered.
        fn admits(self: &mut Engine, now: u64, packet: &Packet) -> bool;
        fn readings(self: &mut Engine, now: u64, readings: &Readings);
        fn configure(self: &mut Engine, now: u64, settings: &Settings);
        /// Tells the recording, and not the engine, that a packet has reached the node's IP layer.
        fn sighting(self: &mut Engine, now: u64, packet: &Packet);
        fn poll(self: &mut Engine) -> Output;
        /// Returns whether there is one.
        fn deadline(self: &mut Engine, at: &mut u64) -> bool;
        fn describe(self: &mut Engine, now: u64) -> String;
        /// The broken invariant that ended the engine. Empty while it works.
        fn failure(self: &Engine) -> &str;
    }
}

fn name_of(reason: ffi::DropReason) -> &'static str {
    let mut all = hmanet::DropReason::ALL.iter();
    all.find(|&&known| reason == known.into()).map_or("", |known| known.name())
}

fn role_name(role: ffi::Role) -> &'static str {
    hmanet::Role::ALL.iter().find(|&&known| role == known.into()).map_or("", |known| known.name())
}

fn reading_interval() -> u64 {
    hmanet::READING_INTERVAL.as_nanos() as u64
}

fn routes_interval() -> u64 {
    hmanet::ROUTES_INTERVAL.as_nanos() as u64
}

/// A `signal` or an `snr` that is not finite is none.
pub(crate) fn frame(from: u32, signal: f64, snr: f64, unicast: bool) -> Observation {
    let [signal, snr] = [signal, snr].map(|value| Some(value).filter(|it| it.is_finite()));
    Observation::Frame { from: Addr(from), signal, snr, unicast }
}

pub(crate) fn unicast(to: u32, acked: bool, retries: u32) -> Observation {
    Observation::Unicast { to: Addr(to), acked, retries: retries.try_into().unwrap_or(u8::MAX) }
}

impl ffi::Packet {
    pub(crate) fn under(&self, handle: u64) -> hmanet::Packet {
        let Self { local, ttl, protocol, identification, fragment_offset, .. } = *self;
        let flow = Flow { source: Addr(self.source), destination: Addr(self.destination) };
        hmanet::Packet { handle, flow, local, ttl, protocol, identification, fragment_offset }
    }
}

impl ffi::Output {
    fn new(action: ffi::Action, address: Option<Addr>, name: &str) -> Self {
        Self {
            action,
            handle: 0,
            address: address.map_or(0, |address| address.0),
            bytes: Vec::new(),
            name: name.into(),
            role: ffi::Role::Undecided,
            reason: ffi::DropReason::NoRoute,
            elapsed: 0,
            ttl: 0,
        }
    }
}

impl From<Output> for ffi::Output {
    fn from(output: Output) -> Self {
        use ffi::Action;
        let stage = |action, destination, name, elapsed: std::time::Duration| Self {
            elapsed: elapsed.as_nanos() as u64,
            ..Self::new(action, Some(destination), name)
        };
        match output {
            Output::Send { to, kind, bytes } => {
                let action = if to.is_some() { Action::Unicast } else { Action::Broadcast };
                Self { bytes, ..Self::new(action, to, kind) }
            }
            Output::SendLocal { to, ttl, kind, bytes } => Self {
                bytes,
                ttl,
                ..Self::new(Action::SendLocal, to.or(Some(Addr(u32::MAX))), kind)
            },
            Output::Forward { handle, next_hop, header } => {
                Self { handle, bytes: header, ..Self::new(Action::Forward, Some(next_hop), "") }
            }
            Output::Deliver(handle) => Self { handle, ..Self::new(Action::Deliver, None, "") },
            Output::Drop(handle, reason) => Self {
                handle,
                reason: reason.into(),
                ..Self::new(Action::Drop, None, reason.name())
            },
            Output::Report(Report::Role { role, head }) => {
                Self { role: role.into(), ..Self::new(Action::Role, head, role.name()) }
            }
            Output::Report(Report::Discovery { destination, stage: reached, elapsed }) => {
                stage(Action::Discovery, destination, reached.name(), elapsed)
            }
            Output::Report(Report::Repair { destination, stage: reached, elapsed }) => {
                stage(Action::Repair, destination, reached.name(), elapsed)
            }
            Output::Report(Report::Malformed(from)) => Self::new(Action::Malformed, Some(from), ""),
        }
    }
}

/// Converts between two enums whose variants have the same names. A missing one does not compile.
macro_rules! mirror {
    ($name:ident: $($variant:ident),*) => {
        impl From<hmanet::$name> for ffi::$name {
            fn from(value: hmanet::$name) -> Self {
                match value {
                    $(hmanet::$name::$variant => Self::$variant,)*
                }
            }
        }
    };
}

mirror!(Role: Undecided, Member, Gateway, Head, Backup, NetworkGateway);
mirror!(Custody: Engine, Local, Nobody);
mirror!(DropReason: NoRoute, QueueFull, RouteBroken, TtlExpired, Loop, Malformed, Stopped);
