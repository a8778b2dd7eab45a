//! The checks that the dissector shows what the engines read.

use std::collections::BTreeSet;
use std::net::Ipv4Addr;
use std::path::Path;

use hmanet::Addr;
use hmanet::atr::wire::Header;
use hmanet::parts::detours::MARK;
use hmanet::parts::links::wire::{SECTION, Section};
use hmanet::parts::{shared, tunnels};
use hmanet::wire::{Format, Wire};

use crate::debug::{Values, values};
use crate::{CONTROL_PORT, DIALECTS, Dialect, Field, Frame, SHIM_PROTOCOL, dialects_of, dissect};

/// Reads a control message, or a routing header, as the first of `dialects` that can.
fn read(dialects: &[&Dialect], is_header: bool, bytes: &[u8], base: Addr) -> Option<Values> {
    let then = |front: String, name, rest: &[u8]| {
        let rest =
            if rest.is_empty() { Vec::new() } else { read_own(dialects, is_header, rest, base)? };
        Some([values(&front, name, false), rest].concat())
    };
    if let Some(tunnel) = tunnels::read(bytes, base).filter(|_| is_header) {
        let (ends, rest) = tunnel.ok()?;
        let rest =
            if rest.is_empty() { Vec::new() } else { read(dialects, true, rest, ends.source)? };
        return Some([values(&format!("{ends:?}"), "hmanet.link.tunnel", false), rest].concat());
    }
    match shared::out_of_envelope(bytes).filter(|_| !is_header).unwrap_or(bytes) {
        [a, b, rest @ ..] if is_header && [*a, *b] == MARK => {
            let (way, rest) = Vec::<Addr>::from_front(rest, base).ok()?;
            then(format!("{way:?}"), "hmanet.link.way", rest)
        }
        [SECTION, rest @ ..] if !is_header => {
            let (section, rest) = Section::from_front(rest, base).ok()?;
            then(format!("{section:?}"), "hmanet.link.section", rest)
        }
        bytes @ [shared::FIRST_TYPE..128, ..] if !is_header => {
            let message = shared::Message::from_bytes(bytes, base).ok()?;
            Some(values(&format!("{message:?}"), "hmanet.link", true))
        }
        _ => read_own(dialects, is_header, bytes, base),
    }
}

/// The same, for what is no shared part's.
fn read_own(dialects: &[&Dialect], is_header: bool, bytes: &[u8], base: Addr) -> Option<Values> {
    dialects.iter().find_map(|dialect| {
        let parser = if is_header { dialect.header? } else { dialect.control };
        let root = format!("hmanet.{}{}", dialect.name, if is_header { ".header" } else { "" });
        let is_message = matches!((parser.format)(), Format::Messages(_));
        Some(values(&(parser.read)(bytes, base).ok()?, &root, is_message))
    })
}

/// A field of a wire format as Rust would write it. One that only holds others has no value.
fn shown(field: &Field) -> Option<(String, String)> {
    let dialect = field.name.strip_prefix("hmanet.")?.split_once('.')?.0;
    DIALECTS.iter().map(|it| it.name).chain(["link"]).find(|&name| name == dialect)?;
    if let Some(name) = field.name.strip_suffix(".none") {
        return Some((name.into(), "None".into()));
    }
    let text = field.label.rsplit(": ").next()?;
    let value = match text.strip_suffix(&format!(" ({})", field.value)) {
        _ if field.value.is_empty() => return None,
        Some(choice) => choice.into(),
        None if ["True", "False"].contains(&text) => text.to_lowercase(),
        None => field.value.clone(),
    };
    Some((field.name.clone(), value))
}

/// Panics unless `frame` shows exactly what the engines read in its message or its header, and finds
/// no fault. `dialects` says what each address speaks.
pub fn assert_shows(frame: &Frame, dialects: &dyn Fn(Addr) -> Vec<&'static Dialect>) {
    let address = |name| Addr(frame.get::<Ipv4Addr>(name).expect("an IP header").into());
    let source = address("ip.src");
    let expected = if frame.get("ip.proto") == Some(SHIM_PROTOCOL) {
        let bytes = frame.bytes("hmanet.shim.header").unwrap_or_default();
        let mut spoken = dialects(source);
        // The same bytes may be a header of ATR's between networks, and another's inside one.
        let crosses = source.0 >> 8 != address("ip.dst").0 >> 8;
        spoken.sort_by_key(|dialect| (dialect.name == "atr") != crosses);
        read(&spoken, true, &bytes, source).and_then(|mut outer| {
            match Header::from_bytes(&bytes, source) {
                Ok(Header::Leg(leg)) if outer[0].0.contains(".leg.") && !leg.inner.is_empty() => {
                    let mut local = dialects(leg.ends.source);
                    local.retain(|dialect| dialect.name != "atr");
                    outer.extend(read(&local, true, &leg.inner, leg.ends.source)?);
                }
                _ => {}
            }
            Some(outer)
        })
    } else {
        read(&dialects(source), false, &frame.bytes("udp.payload").unwrap_or_default(), source)
    };
    let lines = || frame.0.iter().map(|field| field.label.as_str()).collect::<Vec<_>>().join("\n");
    assert_eq!(Some(frame.0.iter().filter_map(shown).collect()), expected, "{}", lines());
    let faults =
        ["hmanet.malformed", "hmanet.unknown", "hmanet.cut", "hmanet.guessed", "_ws.malformed"];
    assert!(frame.has("hmanet.protocol") && !faults.iter().any(|it| frame.has(it)), "{}", lines());
}

/// What a capture has of hmanet's.
#[derive(Debug, Default)]
pub struct Contents {
    /// The types of message and of ATR's header, as `hmanet.message` has them.
    pub messages: BTreeSet<String>,
    /// The frames with a routing header.
    pub headers: usize,
    /// Those of them that complete a datagram in fragments.
    pub reassembled: usize,
}

/// The same for all of hmanet's frames in a simulator's capture, where `protocols` says what each
/// address runs. Data must be UDP, and networks must differ in the first three bytes of addresses.
pub fn assert_decodes<'a>(capture: &Path, protocols: impl Fn(Addr) -> Vec<&'a str>) -> Contents {
    let ours = format!("!icmp && (udp.port == {CONTROL_PORT} || ip.proto == {SHIM_PROTOCOL})");
    let mut contents = Contents::default();
    for frame in dissect(capture, &["-2", "-Y", &ours, "-o", "udp.check_checksum:TRUE"]) {
        assert_shows(&frame, &|node| protocols(node).into_iter().flat_map(dialects_of).collect());
        contents.messages.extend(frame.get("hmanet.message"));
        let Some(length) = frame.get::<usize>("hmanet.shim.length") else { continue };
        let rest = frame.get::<usize>("ip.len").expect("an IP header") - 20 - 2 - length;
        contents.headers += 1;
        if let Some(piece) = frame.bytes("hmanet.shim.fragment") {
            assert_eq!(piece.len(), rest);
            contents.reassembled += usize::from(frame.has("udp.length"));
        } else {
            assert_eq!(frame.get("udp.length"), Some(rest));
        }
        assert!(!frame.has("udp.checksum.bad"), "{frame:?}");
    }
    contents
}
