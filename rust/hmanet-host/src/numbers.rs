//! The numbers that every host shares. The C header has them too.

/// The UDP port of control messages.
pub const CONTROL_PORT: u16 = 7269;
/// The IP protocol of a packet that has a routing header. RFC 3692 sets it aside for experiments.
pub const SHIM_PROTOCOL: u8 = 253;
/// The size of a shim's two fields, the payload's protocol and the length of the routing header.
pub const SHIM_PREFIX_SIZE: usize = 2;
/// A burst that nobody acknowledges is not retried. The MAC asks for its block ack, without limit,
/// until the burst expires. This many requests with no data between them count as a break: the
/// first, and 802.11's default number of retries.
pub const BLOCK_ACK_REQUEST_LIMIT: u32 = 8;
/// The microseconds between the copies of a broadcast on a node's radios. Two on one channel that
/// begin at the same instant do not hear each other, and collide.
pub const STAGGER_MICROS: u32 = 1000;
