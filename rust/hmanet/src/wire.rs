//! The primitives that every wire format is made of. Reading never panics.
//!
//! Integers are big-endian. A *varint* has seven bits in each byte, lowest first, and the top bit
//! set in all but its last byte. An address is the zigzag varint of its difference from the
//! address before it in the message, so one from the same subnet takes a byte or two. The first
//! address is relative to a *base* that the IP header supplies. A list is a varint count, then
//! its items. A subnet is its address and a byte with its prefix length.
//! An option is a byte, 0 or 1, then the item if there is one.

mod format;

use std::fmt::Debug;

pub use self::format::{Format, Variant};
use crate::{Addr, Flow, Subnet, Timestamp};

/// Why bytes could not be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Malformed {
    /// They end too early.
    #[error("is cut short")]
    Truncated,
    /// More follow the end of the message.
    #[error("has bytes after its end")]
    Trailing,
    /// The named field has a value that it cannot have.
    #[error("has an impossible {0}")]
    Field(&'static str),
}

/// A value with a wire format.
pub trait Wire: Sized {
    /// The layout that [`Wire::write`] and [`Wire::read`] follow.
    fn format() -> Format;

    /// Appends the value.
    fn write(&self, w: &mut Writer);

    /// Takes a value from the front.
    fn read(r: &mut Reader<'_>) -> Result<Self, Malformed>;

    /// The value alone, with its addresses relative to `base`.
    fn to_bytes(&self, base: Addr) -> Vec<u8> {
        let mut w = Writer { bytes: Vec::with_capacity(64), last: base };
        self.write(&mut w);
        w.bytes
    }

    /// Reads a value that fills `bytes` exactly.
    fn from_bytes(bytes: &[u8], base: Addr) -> Result<Self, Malformed> {
        let (value, rest) = Self::from_front(bytes, base)?;
        if rest.is_empty() { Ok(value) } else { Err(Malformed::Trailing) }
    }

    /// Reads a value from the front of `bytes`. Returns the rest too.
    fn from_front(bytes: &[u8], base: Addr) -> Result<(Self, &[u8]), Malformed> {
        let mut r = Reader { bytes, last: base };
        Ok((Self::read(&mut r)?, r.bytes))
    }
}

/// A whole control message. The base of its addresses is the node that sends it.
pub trait Message: Wire + Debug {
    /// Its name, for traces.
    fn kind(&self) -> &'static str;
}

/// Bytes being written.
pub struct Writer {
    bytes: Vec<u8>,
    last: Addr,
}

impl Writer {
    /// Appends `value`.
    pub fn put(&mut self, value: &impl Wire) -> &mut Self {
        value.write(self);
        self
    }

    fn varint(&mut self, mut value: u32) {
        while value >= 0x80 {
            self.bytes.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.bytes.push(value as u8);
    }
}

/// Bytes being read.
pub struct Reader<'a> {
    bytes: &'a [u8],
    last: Addr,
}

impl Reader<'_> {
    /// Takes a value from the front.
    pub fn get<T: Wire>(&mut self) -> Result<T, Malformed> {
        T::read(self)
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], Malformed> {
        let (front, rest) = self.bytes.split_first_chunk().ok_or(Malformed::Truncated)?;
        self.bytes = rest;
        Ok(*front)
    }

    fn varint(&mut self) -> Result<u32, Malformed> {
        let mut value = 0u64;
        for shift in (0..35).step_by(7) {
            let [byte] = self.array()?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return u32::try_from(value).map_err(|_| Malformed::Field("varint"));
            }
        }
        Err(Malformed::Field("varint"))
    }
}

/// Gives a struct the wire format of the listed fields, one after the other.
#[macro_export]
macro_rules! wire_struct {
    ($name:ty { $($field:ident),* $(,)? }) => {
        impl $crate::wire::Wire for $name {
            fn format() -> $crate::wire::Format {
                $crate::wire::Format::Struct(vec![$(
                    (stringify!($field), $crate::wire::Format::of_field(|it: &Self| &it.$field)),
                )*])
            }

            fn write(&self, w: &mut $crate::wire::Writer) {
                $(w.put(&self.$field);)*
            }

            fn read(r: &mut $crate::wire::Reader<'_>) -> Result<Self, $crate::wire::Malformed> {
                Ok(Self { $($field: r.get()?,)* })
            }
        }
    };
}

/// Gives an enum without fields the wire format of one byte: the variant's place in the list.
#[macro_export]
macro_rules! wire_enum {
    ($name:ident { $($variant:ident),* $(,)? }) => {
        impl $crate::wire::Wire for $name {
            fn format() -> $crate::wire::Format {
                $crate::wire::Format::Choice(&[$(stringify!($variant)),*])
            }

            fn write(&self, w: &mut $crate::wire::Writer) {
                w.put(&(*self as u8));
            }

            fn read(r: &mut $crate::wire::Reader<'_>) -> Result<Self, $crate::wire::Malformed> {
                let variant = [$(Self::$variant),*].get(usize::from(r.get::<u8>()?)).copied();
                variant.ok_or($crate::wire::Malformed::Field(stringify!($name)))
            }
        }
    };
}

/// The FNV-1a hash of `bytes`, by which two nodes can tell whether they hold the same.
pub fn checksum(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0x811c_9dc5, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

/// Cuts `items` into lists for several messages, each of at most `room` by the measure of `size`.
/// There is always one list, which may be empty.
pub fn in_parts<T>(
    items: impl Iterator<Item = T>,
    room: usize,
    size: impl Fn(&T) -> usize,
) -> Vec<Vec<T>> {
    let mut parts = vec![Vec::new()];
    let mut used = 0;
    for item in items {
        if used > 0 && used + size(&item) > room {
            parts.push(Vec::new());
            used = 0;
        }
        used += size(&item);
        parts.last_mut().expect("there is always one").push(item);
    }
    parts
}

/// Declares a protocol's messages: an enum whose wire format is a type byte and then the body.
/// Each line is `Variant(Body) = type byte, "name in traces";`.
#[macro_export]
macro_rules! wire_messages {
    ($(#[$doc:meta])* $name:ident {
        $($(#[$vdoc:meta])* $variant:ident($body:ty) = $code:literal, $kind:literal;)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub enum $name {
            $($(#[$vdoc])* $variant($body),)*
        }

        impl $crate::wire::Wire for $name {
            fn format() -> $crate::wire::Format {
                $crate::wire::Format::Messages(vec![$($crate::wire::Variant {
                    code: $code,
                    name: stringify!($variant),
                    kind: $kind,
                    body: <$body as $crate::wire::Wire>::format(),
                },)*])
            }

            fn write(&self, w: &mut $crate::wire::Writer) {
                match self {
                    $(Self::$variant(body) => w.put(&u8::to_be($code)).put(body),)*
                };
            }

            fn read(r: &mut $crate::wire::Reader<'_>) -> Result<Self, $crate::wire::Malformed> {
                match r.get::<u8>()? {
                    $($code => Ok(Self::$variant(r.get()?)),)*
                    _ => Err($crate::wire::Malformed::Field("message type")),
                }
            }
        }

        impl $crate::wire::Message for $name {
            fn kind(&self) -> &'static str {
                match self {
                    $(Self::$variant(_) => $kind,)*
                }
            }
        }
    };
}

macro_rules! wire_integers {
    ($($int:ty),*) => {$(
        impl Wire for $int {
            fn format() -> Format {
                Format::Integer(size_of::<Self>())
            }

            fn write(&self, w: &mut Writer) {
                w.bytes.extend(self.to_be_bytes());
            }

            fn read(r: &mut Reader<'_>) -> Result<Self, Malformed> {
                r.array().map(Self::from_be_bytes)
            }
        }
    )*};
}

wire_integers!(u8, u16, u32);
wire_struct!(Flow { source, destination });

impl Wire for () {
    fn format() -> Format {
        Format::Struct(Vec::new())
    }

    fn write(&self, _: &mut Writer) {}

    fn read(_: &mut Reader<'_>) -> Result<Self, Malformed> {
        Ok(())
    }
}

impl Wire for bool {
    fn format() -> Format {
        Format::Flag
    }

    fn write(&self, w: &mut Writer) {
        w.put(&u8::from(*self));
    }

    fn read(r: &mut Reader<'_>) -> Result<Self, Malformed> {
        match r.get::<u8>()? {
            byte @ (0 | 1) => Ok(byte == 1),
            _ => Err(Malformed::Field("flag")),
        }
    }
}

impl Wire for Addr {
    fn format() -> Format {
        Format::Address
    }

    fn write(&self, w: &mut Writer) {
        let step = self.0.wrapping_sub(w.last.0) as i32;
        w.varint(((step << 1) ^ (step >> 31)) as u32);
        w.last = *self;
    }

    fn read(r: &mut Reader<'_>) -> Result<Self, Malformed> {
        let zigzag = r.varint()?;
        r.last = Addr(r.last.0.wrapping_add((zigzag >> 1) ^ (zigzag & 1).wrapping_neg()));
        Ok(r.last)
    }
}

impl Wire for Subnet {
    fn format() -> Format {
        Format::Subnet
    }

    fn write(&self, w: &mut Writer) {
        w.put(&self.address()).put(&self.prefix());
    }

    fn read(r: &mut Reader<'_>) -> Result<Self, Malformed> {
        let (address, prefix) = (r.get()?, r.get()?);
        let subnet = Self::of(address, prefix);
        let is_exact = (subnet.address(), subnet.prefix()) == (address, prefix);
        is_exact.then_some(subnet).ok_or(Malformed::Field("subnet"))
    }
}

impl Wire for Timestamp {
    fn format() -> Format {
        Format::Timestamp
    }

    fn write(&self, w: &mut Writer) {
        w.put(&self.0);
    }

    fn read(r: &mut Reader<'_>) -> Result<Self, Malformed> {
        r.get().map(Self)
    }
}

impl<T: Wire> Wire for Option<T> {
    fn format() -> Format {
        Format::Option(T::format().into())
    }

    fn write(&self, w: &mut Writer) {
        w.put(&self.is_some());
        if let Some(value) = self {
            w.put(value);
        }
    }

    fn read(r: &mut Reader<'_>) -> Result<Self, Malformed> {
        r.get::<bool>()?.then(|| r.get()).transpose()
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn format() -> Format {
        Format::List(T::format().into())
    }

    fn write(&self, w: &mut Writer) {
        w.varint(self.len() as u32);
        self.iter().for_each(|item| item.write(w));
    }

    fn read(r: &mut Reader<'_>) -> Result<Self, Malformed> {
        let count = r.varint()? as usize;
        // Every item takes at least a byte, so a false count cannot make a large allocation.
        if count > r.bytes.len() {
            return Err(Malformed::Truncated);
        }
        let mut items = Vec::with_capacity(count);
        for _ in 0..count {
            items.push(r.get()?);
        }
        Ok(items)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BASE: Addr = Addr::new(10, 0, 0, 5);

    #[test]
    fn nearby_addresses_take_one_byte_each() {
        let list = vec![Addr::new(10, 0, 0, 4), Addr::new(10, 0, 0, 7), Addr::new(10, 0, 0, 71)];
        assert_eq!(list.to_bytes(BASE), [3, 1, 6, 0x80, 1]);
    }

    #[test]
    fn bad_bytes_are_named() {
        let read = |bytes| Vec::<Addr>::from_bytes(bytes, BASE);
        assert_eq!(read(&[0xff, 0xff, 0xff, 0xff, 0x0f]), Err(Malformed::Truncated));
        assert_eq!(read(&[0xff, 0xff, 0xff, 0xff, 0x1f]), Err(Malformed::Field("varint")));
        assert_eq!(read(&[1, 2, 3]), Err(Malformed::Trailing));
    }
}
