//! Every parser of bytes from the air.

use std::fmt::Debug;

use hmanet::atr::local::{aodv, olsr};
use hmanet::parts::path::Path;
use hmanet::wire::Wire;
use hmanet::{Addr, atr, bchp, cbrp, chra, htvr, str};

const SENDER: Addr = Addr::new(10, 0, 0, 5);

/// Reads `bytes` as each kind of message and header. Returns as how many it could be read.
pub fn messages(bytes: &[u8]) -> usize {
    let read = [
        survives::<atr::wire::Message>(bytes),
        survives::<atr::wire::Header>(bytes),
        survives::<bchp::wire::Message>(bytes),
        survives::<cbrp::wire::Message>(bytes),
        survives::<cbrp::wire::SourceRoute>(bytes),
        survives::<chra::wire::Message>(bytes),
        survives::<htvr::wire::Message>(bytes),
        survives::<str::wire::Message>(bytes),
        survives::<str::wire::Between>(bytes),
        survives::<Path>(bytes),
        aodv::read(bytes).is_ok_and(|heard| heard != aodv::Heard::Other),
        olsr::read(bytes).is_ok(),
    ];
    read.into_iter().filter(|&is_read| is_read).count()
}

/// Whatever is read must be the same once it is written and read again, as a relay does.
fn survives<M: Wire + Debug + PartialEq>(bytes: &[u8]) -> bool {
    let Ok(message) = M::from_bytes(bytes, SENDER) else { return false };
    assert_eq!(M::from_bytes(&message.to_bytes(SENDER), SENDER), Ok(message));
    true
}
