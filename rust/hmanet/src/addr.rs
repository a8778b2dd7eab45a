//! The addresses of nodes and of networks.

use std::fmt;
use std::net::Ipv4Addr;

/// A node's identity: the IPv4 address of its first ad hoc interface, in host byte order.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Addr(pub u32);

impl Addr {
    /// An address for a table that people read, or the word for its absence.
    pub fn or_none(address: Option<Self>) -> String {
        address.map_or("none".into(), |address| address.to_string())
    }

    /// The address `a.b.c.d`.
    pub const fn new(a: u8, b: u8, c: u8, d: u8) -> Self {
        Self(u32::from_be_bytes([a, b, c, d]))
    }
}

impl fmt::Display for Addr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Ipv4Addr::from(self.0).fmt(f)
    }
}

impl fmt::Debug for Addr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// An IPv4 subnet.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Subnet {
    address: Addr,
    prefix: u8,
}

impl Subnet {
    /// The subnet of `member` with a prefix of so many bits, or of 32 if that is less.
    pub fn of(member: Addr, prefix: u8) -> Self {
        let whole = Self { address: member, prefix: prefix.min(32) };
        Self { address: Addr(member.0 & whole.mask()), ..whole }
    }

    /// Its own address, which is its lowest.
    pub fn address(self) -> Addr {
        self.address
    }

    /// The bits that its members have in common.
    pub fn prefix(self) -> u8 {
        self.prefix
    }

    /// Its netmask.
    pub fn mask(self) -> u32 {
        u32::MAX.checked_shl(32 - u32::from(self.prefix)).unwrap_or(0)
    }

    /// Whether `address` is in it.
    pub fn contains(self, address: Addr) -> bool {
        address.0 & self.mask() == self.address.0
    }
}

impl fmt::Display for Subnet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.address, self.prefix)
    }
}

impl fmt::Debug for Subnet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
