//! How a routing header travels: in a *shim* between the IP header and the payload.
//!
//! ```text
//! | payload's protocol: 1 | length: 1 | routing header: length | payload
//! ```
//!
//! Meanwhile the IP header's protocol is [`SHIM_PROTOCOL`](crate::SHIM_PROTOCOL). Each fragment has
//! a shim of its own, which its offset does not count. The last hop has none, so reassembly never
//! meets one.

use std::ops::Range;

/// Fragment offsets are multiples of this.
const OFFSET_UNIT: usize = 8;

/// A shim that has been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shim<'a> {
    /// The IP protocol of the payload.
    pub protocol: u8,
    /// The routing header.
    pub header: &'a [u8],
}

impl<'a> Shim<'a> {
    /// The shim at the front of `bytes`, unless they are too few.
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        let (&[protocol, length], rest) = bytes.split_first_chunk()?;
        Some(Self { protocol, header: rest.get(..length.into())? })
    }

    /// Its bytes, which are none for an empty header.
    pub fn to_bytes(self) -> Vec<u8> {
        match self.header.len() {
            0 => Vec::new(),
            length => [&[self.protocol, length as u8], self.header].concat(),
        }
    }
}

/// A packet on its way to a link. Sizes are in bytes.
#[derive(Clone, Copy, Debug)]
pub struct Outgoing {
    /// The size of its IP header.
    pub ip_header: usize,
    /// That of its shim.
    pub shim: usize,
    /// That of its payload.
    pub payload: usize,
    /// Whether its sender has forbidden fragments.
    pub dont_fragment: bool,
    /// The link's MTU, or 0 for no limit.
    pub mtu: usize,
}

/// A packet does not fit and must not be cut. Its source is told this MTU, which leaves room for
/// the shim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooBig(pub usize);

impl Outgoing {
    /// The ranges of the payload that go out as one IP packet each. IP itself would cut after the
    /// shim is added, and only one fragment would have it.
    pub fn split(self) -> Result<Vec<Range<usize>>, TooBig> {
        let room = match self.mtu {
            0 => self.payload,
            mtu => mtu.saturating_sub(self.ip_header + self.shim),
        };
        if self.payload > room && self.dont_fragment {
            return Err(TooBig(self.mtu.saturating_sub(self.shim)));
        }
        let most = room.max(OFFSET_UNIT);
        let (step, mut offset, mut pieces) = (most - most % OFFSET_UNIT, 0, Vec::new());
        while self.payload - offset > most {
            pieces.push(offset..offset + step);
            offset += step;
        }
        pieces.push(offset..self.payload);
        Ok(pieces)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shim_is_read_as_it_was_written_and_not_when_it_is_cut_short() {
        let shim = Shim { protocol: 17, header: &[7, 8, 9] };
        assert_eq!(shim.to_bytes(), [17, 3, 7, 8, 9]);
        assert_eq!(Shim::parse(&[17, 3, 7, 8, 9, 10]), Some(shim));
        assert!((0..5).all(|length| Shim::parse(&shim.to_bytes()[..length]).is_none()));
        assert!(Shim { protocol: 17, header: &[] }.to_bytes().is_empty());
    }

    #[test]
    fn fragments_fit_with_their_shims_and_cover_the_payload() {
        for (payload, mtu) in (0..200).flat_map(|size| [0, 1, 40, 77].map(|mtu| (size, mtu))) {
            let packet = Outgoing { ip_header: 20, shim: 5, payload, dont_fragment: false, mtu };
            let pieces = packet.split().unwrap();
            assert!(pieces.iter().cloned().flatten().eq(0..payload));
            assert!(
                pieces.iter().all(|it| it.start % 8 == 0 && (mtu < 40 || it.len() + 25 <= mtu))
            );
            assert!(mtu > 0 || pieces.len() == 1);
        }
    }

    #[test]
    fn a_packet_that_must_stay_whole_is_refused_with_the_mtu_that_leaves_room_for_the_shim() {
        let packet =
            Outgoing { ip_header: 20, shim: 5, payload: 1475, dont_fragment: true, mtu: 1500 };
        assert_eq!(packet.split().map(|pieces| pieces.len()), Ok(1));
        assert_eq!(Outgoing { payload: 1476, ..packet }.split(), Err(TooBig(1495)));
    }
}
