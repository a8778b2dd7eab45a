//! Which parsers read the bytes of each protocol.

use std::fmt::Debug;

use hmanet::parts::path::Path;
use hmanet::wire::{Format, Malformed, Wire};
use hmanet::{Addr, atr, bchp, cbrp, chra, htvr, str};

/// One of the engines' parsers.
#[derive(Clone, Copy)]
pub struct Parser {
    /// The layout that it declares.
    pub format: fn() -> Format,
    /// What it makes of some bytes and the base of their addresses, as `Debug` writes it.
    pub read: fn(&[u8], Addr) -> Result<String, Malformed>,
}

const fn parser<T: Wire + Debug>() -> Parser {
    Parser {
        format: T::format,
        read: |bytes, base| T::from_bytes(bytes, base).map(|value| format!("{value:?}")),
    }
}

/// The formats that one protocol declares.
pub struct Dialect {
    /// Its name in the dissector's fields.
    pub name: &'static str,
    /// The dialect that it adds to, or its own name.
    pub family: &'static str,
    /// Of its control messages.
    pub control: Parser,
    /// Of its routing header, unless that is its family's.
    pub header: Option<Parser>,
}

const fn dialect<M: Wire + Debug, H: Wire + Debug>(name: &'static str) -> Dialect {
    Dialect { name, family: name, control: parser::<M>(), header: Some(parser::<H>()) }
}

/// All of them, in the order of the dissector's guesses. CBRP is first because the first hello of
/// each of its nodes is also a hello of CHRA's, though only with a weight of zero.
pub static DIALECTS: &[Dialect] = &[
    dialect::<cbrp::wire::Message, cbrp::wire::SourceRoute>("cbrp"),
    dialect::<chra::wire::Message, Path>("chra"),
    Dialect {
        name: "bchp",
        family: "cbrp",
        control: parser::<bchp::wire::Message>(),
        header: None,
    },
    dialect::<htvr::wire::Message, Path>("htvr"),
    dialect::<str::wire::Message, str::wire::Between>("str"),
    dialect::<atr::wire::Message, atr::wire::Header>("atr"),
];

/// Those that a node speaks when it runs `protocol`. A simulator's own protocol has none.
pub fn dialects_of(protocol: &str) -> impl Iterator<Item = &'static Dialect> {
    let name = if protocol == "backbone" { "chra" } else { protocol };
    let own = DIALECTS.iter().find(|dialect| dialect.name.eq_ignore_ascii_case(name));
    DIALECTS
        .iter()
        .filter(move |it| own.is_some_and(|own| [own.name, own.family].contains(&it.name)))
}
