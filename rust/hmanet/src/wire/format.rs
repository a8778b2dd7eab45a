//! Wire formats as data, for readers outside Rust. The Wireshark dissector's tables come from here.

use super::Wire;

/// How the values of a type are laid out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Format {
    /// An unsigned integer of so many bytes.
    Integer(usize),
    /// A byte, 0 or 1.
    Flag,
    /// An address, relative to the one before it.
    Address,
    /// An address, and a byte with its prefix length.
    Subnet,
    /// Milliseconds, in four bytes.
    Timestamp,
    /// A list of from two to so many addresses, none of them twice.
    Path(usize),
    /// A byte with a flag in its top bit, and a number in the others.
    Packed {
        /// The flag's name.
        flag: &'static str,
        /// The number's name.
        number: &'static str,
        /// The least that the number may be.
        least: u8,
    },
    /// A byte: a place in this list of names.
    Choice(&'static [&'static str]),
    /// A flag, then the item if it is set.
    Option(Box<Format>),
    /// A varint count, then the items.
    List(Box<Format>),
    /// These fields, one after the other.
    Struct(Vec<(&'static str, Format)>),
    /// A type byte, then the body of that type of message.
    Messages(Vec<Variant>),
}

/// One type of message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variant {
    /// Its type byte.
    pub code: u8,
    /// Its name in Rust.
    pub name: &'static str,
    /// Its name in traces, which several types may share.
    pub kind: &'static str,
    /// What follows the type byte.
    pub body: Format,
}

impl Format {
    /// The format of the field that `_pick` picks, for a macro that knows only the field's name.
    pub fn of_field<S, F: Wire>(_pick: fn(&S) -> &F) -> Self {
        F::format()
    }
}
