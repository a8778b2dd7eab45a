//! The C API. Times are nanoseconds, and addresses are IPv4 in host byte order.
//!
//! # Safety
//!
//! In every function, a pointer must be null or valid for its type, and for its length if it has
//! one; text must end in a NUL; and an engine must come from [`hmanet_new`], not yet be freed,
//! and be used by one thread at a time.
#![allow(clippy::missing_safety_doc, reason = "one rule, above, holds for every function")]

mod links;
mod local;
mod node;
mod rule;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::{CStr, CString};

use hmanet::{Addr, Flow, Input, LocalProtocol, Output, Packet, Readings, Settings};
use hmanet_host::Node;
use hmanet_recording::Guarded;
use libc::{c_char, size_t};

pub use self::links::*;
pub use self::local::*;
pub use self::node::*;
pub use self::rule::*;
use crate::bridge::ffi;

/// The result of a call. `hmanet_last_error` says more about any but the first.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HmanetStatus {
    /// It worked.
    Ok,
    /// A pointer that must not be null was null.
    NullPointer,
    /// There is no such protocol, profile or parameter, or the value is not allowed.
    BadSetting,
    /// The engine already holds a packet under that handle.
    HandleInUse,
    /// An invariant broke inside the engine. It can only be freed now.
    Failed,
}

/// A parameter, or `profile`, with its value as text: `{"hello_interval", "500ms"}`. ATR also takes
/// `local`, and after that the parameters of one of hmanet's as `local.profile`.
#[repr(C)]
pub struct HmanetSetting {
    /// The parameter.
    pub name: *const c_char,
    /// Its value.
    pub value: *const c_char,
}

/// A data packet that needs a decision. The payload stays with the caller.
#[repr(C)]
pub struct HmanetPacket {
    /// The caller's name for it. Exactly one forward, deliver or drop will name it.
    pub handle: u64,
    /// The IP source address.
    pub source: u32,
    /// The IP destination address.
    pub destination: u32,
    /// Whether it starts at this node.
    pub local: bool,
    /// The IP time to live, as it arrived.
    pub ttl: u8,
    /// The IP protocol number of its payload.
    pub protocol: u8,
    /// The IP identification field.
    pub identification: u16,
    /// The IP fragment offset, in bytes.
    pub fragment_offset: u16,
}

impl HmanetPacket {
    fn packet(&self) -> Packet {
        let Self { handle, local, ttl, protocol, identification, fragment_offset, .. } = *self;
        let flow = Flow { source: Addr(self.source), destination: Addr(self.destination) };
        Packet { handle, flow, local, ttl, protocol, identification, fragment_offset }
    }
}

/// What an `HmanetOutput` asks for.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HmanetAction {
    /// Nothing is left to do.
    None,
    /// Send `bytes`, a message called `name`, to the neighbour `address`.
    Unicast,
    /// Send `bytes`, a message called `name`, to all neighbours.
    Broadcast,
    /// Send `handle` to the neighbour `address`, with the header `bytes`.
    Forward,
    /// Hand `handle` to the transport layer.
    Deliver,
    /// Discard `handle`, for the reason `name`.
    Drop,
    /// The node has the role `name` and the head `address`, or 0 for none.
    Role,
    /// The discovery of `address` reached the stage `name`.
    Discovery,
    /// The repair of a route to `address` reached the stage `name`.
    Repair,
    /// A message from `address` could not be read.
    Malformed,
}

/// One thing to do. Its pointers are valid until the next `hmanet_poll` or `hmanet_free`.
#[repr(C)]
pub struct HmanetOutput {
    /// What to do.
    pub action: HmanetAction,
    /// A packet.
    pub handle: u64,
    /// A node.
    pub address: u32,
    /// A message or a header.
    pub bytes: *const u8,
    /// The number of `bytes`.
    pub length: size_t,
    /// A name for people to read.
    pub name: *const c_char,
}

/// One node's engine.
pub struct HmanetEngine {
    engine: Guarded,
    node: Node,
    protocol: String,
    held: BTreeMap<u64, Packet>,
    polled: (Vec<u8>, CString),
    local_ttl: u8,
}

impl HmanetEngine {
    /// Notes that the engine is about to hold `given`.
    fn hold(&mut self, given: Option<&HmanetPacket>) -> Result<Packet, Refusal> {
        let given = given.ok_or_else(|| null("packet"))?;
        if self.held.contains_key(&given.handle) {
            let message = format!("the engine still holds packet {}", given.handle);
            return Err((HmanetStatus::HandleInUse, message));
        }
        self.held.insert(given.handle, given.packet());
        Ok(given.packet())
    }
}

type Refusal = (HmanetStatus, String);

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

fn status(result: Result<(), Refusal>) -> HmanetStatus {
    let Err((status, message)) = result else { return HmanetStatus::Ok };
    LAST_ERROR.set(CString::new(message).unwrap_or_default());
    status
}

fn null(what: &str) -> Refusal {
    (HmanetStatus::NullPointer, format!("{what} is a null pointer"))
}

unsafe fn text(pointer: *const c_char, what: &str) -> Result<String, Refusal> {
    if pointer.is_null() {
        return Err(null(what));
    }
    // SAFETY: by the module's rule it ends in a NUL.
    Ok(unsafe { CStr::from_ptr(pointer) }.to_string_lossy().into_owned())
}

unsafe fn slice<'a, T>(pointer: *const T, length: size_t, what: &str) -> Result<&'a [T], Refusal> {
    match (length, pointer.is_null()) {
        (0, _) => Ok(&[]),
        (_, true) => Err(null(what)),
        // SAFETY: by the module's rule it is valid for its length.
        (_, false) => Ok(unsafe { std::slice::from_raw_parts(pointer, length) }),
    }
}

fn with(
    engine: Option<&mut HmanetEngine>,
    action: impl FnOnce(&mut HmanetEngine) -> Result<(), Refusal>,
) -> HmanetStatus {
    status(engine.ok_or_else(|| null("engine")).and_then(|engine| {
        action(engine)?;
        engine.engine.failure().map_or(Ok(()), |why| Err((HmanetStatus::Failed, why.into())))
    }))
}

fn give(engine: Option<&mut HmanetEngine>, now: u64, input: Input<'_>) -> HmanetStatus {
    with(engine, |this| {
        this.engine.handle(now, input);
        Ok(())
    })
}

/// Why the last call on this thread that failed did so. Valid until another fails.
#[unsafe(no_mangle)]
pub extern "C" fn hmanet_last_error() -> *const c_char {
    LAST_ERROR.with_borrow(|message| message.as_ptr())
}

/// Makes a stopped engine for `protocol` with `count` `settings`, and stores it in `engine`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hmanet_new(
    protocol: *const c_char,
    settings: *const HmanetSetting,
    count: size_t,
    seed: u64,
    engine: Option<&mut *mut HmanetEngine>,
) -> HmanetStatus {
    status(engine.ok_or_else(|| null("engine")).and_then(|engine| {
        *engine = std::ptr::null_mut();
        // SAFETY: the module's rule.
        let protocol = unsafe { text(protocol, "protocol") }?;
        // SAFETY: the module's rule.
        let chosen = unsafe { choose(&protocol, settings, count) }?;
        let mut node = Node::default();
        introduce(&mut node, &chosen);
        *engine = Box::into_raw(Box::new(HmanetEngine {
            engine: Guarded::new(chosen, seed),
            node,
            protocol,
            held: BTreeMap::new(),
            polled: Default::default(),
            local_ttl: 0,
        }));
        Ok(())
    }))
}

fn introduce(node: &mut Node, settings: &Settings) {
    let is_beside = !matches!(settings.local, None | Some(LocalProtocol::Embedded(_)));
    node.set_protocol(settings.protocol().joins_networks(), is_beside);
}

unsafe fn choose(
    protocol: &str,
    settings: *const HmanetSetting,
    count: size_t,
) -> Result<Settings, Refusal> {
    let bad = |error: hmanet::SettingsError| (HmanetStatus::BadSetting, error.to_string());
    // SAFETY: the module's rule.
    let settings = unsafe { slice(settings, count, "settings") }?;
    let mut chosen = Settings::new(protocol).map_err(bad)?;
    let joins_networks = chosen.protocol().joins_networks();
    for setting in settings {
        // SAFETY: the module's rule.
        let (name, value) =
            unsafe { (text(setting.name, "a name")?, text(setting.value, "a value")?) };
        match (name.strip_prefix("local."), &mut chosen.local) {
            (Some(name), Some(LocalProtocol::Embedded(own))) => own.set_text(name, &value),
            _ if name == "local" && joins_networks => {
                LocalProtocol::named(&value).map(|local| chosen.local = Some(local))
            }
            _ => chosen.set_text(&name, &value),
        }
        .map_err(bad)?;
    }
    Ok(chosen)
}

/// Replaces all settings of `engine`. It restarts, unless only live parameters have changed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hmanet_configure(
    engine: Option<&mut HmanetEngine>,
    now: u64,
    settings: *const HmanetSetting,
    count: size_t,
) -> HmanetStatus {
    with(engine, |this| {
        // SAFETY: the module's rule.
        let chosen = unsafe { choose(&this.protocol, settings, count) }?;
        introduce(&mut this.node, &chosen);
        this.engine.handle(now, Input::Configure(&chosen));
        Ok(())
    })
}

/// Frees `engine`, which may be null. Stop it first to learn which packets it still held.
#[unsafe(no_mangle)]
pub extern "C" fn hmanet_free(engine: Option<Box<HmanetEngine>>) {
    drop(engine);
}

/// Starts `engine` under `address`, with empty tables.
#[unsafe(no_mangle)]
pub extern "C" fn hmanet_start(
    engine: Option<&mut HmanetEngine>,
    now: u64,
    address: u32,
) -> HmanetStatus {
    with(engine, |this| {
        this.engine.handle(now, Input::Start(Addr(address)));
        this.node.on_start(Some(Addr(address)));
        this.node.announce(&mut this.engine, now);
        Ok(())
    })
}

/// Stops `engine`, which drops every packet that it holds.
#[unsafe(no_mangle)]
pub extern "C" fn hmanet_stop(engine: Option<&mut HmanetEngine>, now: u64) -> HmanetStatus {
    give(engine, now, Input::Stop)
}

/// Tells `engine` that its deadline has come.
#[unsafe(no_mangle)]
pub extern "C" fn hmanet_timer(engine: Option<&mut HmanetEngine>, now: u64) -> HmanetStatus {
    give(engine, now, Input::Timer)
}

/// Tells `engine` that the MAC gave up on a frame to `neighbour`.
#[unsafe(no_mangle)]
pub extern "C" fn hmanet_link_failure(
    engine: Option<&mut HmanetEngine>,
    now: u64,
    neighbour: u32,
) -> HmanetStatus {
    give(engine, now, Input::LinkFailure(Addr(neighbour)))
}

/// Gives `engine` the share of its battery that is left, and its speed in metres per second.
#[unsafe(no_mangle)]
pub extern "C" fn hmanet_readings(
    engine: Option<&mut HmanetEngine>,
    now: u64,
    energy: f64,
    speed: f64,
) -> HmanetStatus {
    give(engine, now, Input::Readings(Readings { energy, speed }))
}

/// Gives `engine` a control message of `length` `bytes` that the neighbour `from` sent.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hmanet_control(
    engine: Option<&mut HmanetEngine>,
    now: u64,
    from: u32,
    bytes: *const u8,
    length: size_t,
) -> HmanetStatus {
    // SAFETY: the module's rule.
    match unsafe { slice(bytes, length, "bytes") } {
        Ok(bytes) => give(engine, now, Input::Control { from: Addr(from), bytes }),
        Err(refusal) => status(Err(refusal)),
    }
}

/// Asks `engine` to decide on `packet`, which came with a routing `header` of `length` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hmanet_data(
    engine: Option<&mut HmanetEngine>,
    now: u64,
    packet: Option<&HmanetPacket>,
    header: *const u8,
    length: size_t,
) -> HmanetStatus {
    // SAFETY: the module's rule.
    unsafe { hold(engine, now, packet, header, length, false) }
}

/// Whether `engine` wants back the packets on which the MAC gives up. A null engine does not.
#[unsafe(no_mangle)]
pub extern "C" fn hmanet_resends(engine: Option<&mut HmanetEngine>) -> bool {
    engine.and_then(|this| this.engine.ask(hmanet::Engine::resends)).unwrap_or(false)
}

/// Gives such a `packet` back, after `hmanet_link_failure`, with the `header` that it left with.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hmanet_returned(
    engine: Option<&mut HmanetEngine>,
    now: u64,
    packet: Option<&HmanetPacket>,
    header: *const u8,
    length: size_t,
) -> HmanetStatus {
    // SAFETY: the module's rule.
    unsafe { hold(engine, now, packet, header, length, true) }
}

unsafe fn hold(
    engine: Option<&mut HmanetEngine>,
    now: u64,
    packet: Option<&HmanetPacket>,
    header: *const u8,
    length: size_t,
    is_returned: bool,
) -> HmanetStatus {
    with(engine, |this| {
        // SAFETY: the module's rule.
        let header = unsafe { slice(header, length, "header") }?;
        let packet = this.hold(packet)?;
        let input = match is_returned {
            true => Input::Returned { packet, header },
            false => Input::Data { packet, header },
        };
        this.engine.handle(now, input);
        Ok(())
    })
}

/// Stores the next thing to do in `output`. After each input, call it until that is nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hmanet_poll(
    engine: Option<&mut HmanetEngine>,
    output: *mut HmanetOutput,
) -> HmanetStatus {
    with(engine, |this| {
        if output.is_null() {
            return Err(null("output"));
        }
        let next = this.engine.poll();
        this.local_ttl = match next {
            Some(Output::SendLocal { ttl, .. }) => ttl,
            _ => 0,
        };
        let next = next.map(ffi::Output::from);
        let (action, handle, address) = next
            .as_ref()
            .map_or((HmanetAction::None, 0, 0), |next| (action(next), next.handle, next.address));
        if matches!(action, HmanetAction::Forward | HmanetAction::Deliver | HmanetAction::Drop) {
            let packet = this.held.remove(&handle).filter(|_| action == HmanetAction::Forward);
            if let Some((packet, next)) = packet.zip(next.as_ref()) {
                // The time matters only for the hops in use, which this API does not show.
                this.node.on_forward(0, &packet, Addr(address), &next.bytes);
            }
        }
        this.polled = next
            .map(|next| (next.bytes, CString::new(next.name).unwrap_or_default()))
            .unwrap_or_default();
        let (bytes, length, name) =
            (this.polled.0.as_ptr(), this.polled.0.len(), this.polled.1.as_ptr());
        // SAFETY: it is not null, so by the module's rule it is valid. It need not be initialised.
        unsafe { output.write(HmanetOutput { action, handle, address, bytes, length, name }) };
        Ok(())
    })
}

fn action(output: &ffi::Output) -> HmanetAction {
    match output.action {
        ffi::Action::SendLocal if output.address == u32::MAX => HmanetAction::Broadcast,
        ffi::Action::Unicast | ffi::Action::SendLocal => HmanetAction::Unicast,
        ffi::Action::Broadcast => HmanetAction::Broadcast,
        ffi::Action::Forward => HmanetAction::Forward,
        ffi::Action::Deliver => HmanetAction::Deliver,
        ffi::Action::Drop => HmanetAction::Drop,
        ffi::Action::Role => HmanetAction::Role,
        ffi::Action::Discovery => HmanetAction::Discovery,
        ffi::Action::Repair => HmanetAction::Repair,
        ffi::Action::Malformed => HmanetAction::Malformed,
        _ => HmanetAction::None,
    }
}

/// When `engine` next needs `hmanet_timer`. It is `UINT64_MAX` for never, and for a null engine.
#[unsafe(no_mangle)]
pub extern "C" fn hmanet_deadline(engine: Option<&mut HmanetEngine>) -> u64 {
    engine.and_then(|this| this.engine.deadline()).unwrap_or(u64::MAX)
}
