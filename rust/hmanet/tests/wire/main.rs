//! Every message survives encoding and decoding, and no bytes make a decoder panic.

use std::fmt::Debug;

use hmanet::parts::distance::Distance;
use hmanet::parts::path::Path;
use hmanet::wire::Wire;
use hmanet::{Addr, Timestamp};
use proptest::collection::vec;
use proptest::option::of as maybe;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// A strategy for a struct, from one for each field.
macro_rules! any_of {
    ($name:ident { $($field:ident: $strategy:expr),* }) => {
        ($($strategy,)*).prop_map(|($($field,)*)| $name { $($field),* }).boxed()
    };
}

mod atr;
mod cbrp;
mod chra;
mod htvr;
mod str;

fn addr() -> BoxedStrategy<Addr> {
    prop_oneof![any::<u32>(), 0x0a00_0000..0x0a00_0200u32].prop_map(Addr).boxed()
}

fn addrs() -> BoxedStrategy<Vec<Addr>> {
    vec(addr(), 0..12).boxed()
}

fn path() -> BoxedStrategy<Path> {
    addrs().prop_filter_map("not a path", Path::new).boxed()
}

fn stamp() -> BoxedStrategy<Timestamp> {
    any::<u32>().prop_map(Timestamp).boxed()
}

fn distance() -> BoxedStrategy<Distance> {
    any_of!(Distance { generated: stamp(), hops: any::<u8>() })
}

fn assert_survives<M: Wire + Debug + PartialEq>(messages: impl Strategy<Value = M>) {
    let config = ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    };
    proptest!(config, |(message in messages, sender in addr(), kind in prop_oneof![0..24u8, 128..150u8], rest in vec(0..4u8, 0..24))| {
        let bytes = message.to_bytes(sender);
        prop_assert_eq!(M::from_bytes(&bytes, sender), Ok(message));
        prop_assert!((0..bytes.len()).all(|cut| M::from_bytes(&bytes[..cut], sender).is_err()));

        // Whatever is read can be written again.
        if let Ok(message) = M::from_bytes(&[vec![kind], rest].concat(), sender) {
            prop_assert_eq!(M::from_bytes(&message.to_bytes(sender), sender), Ok(message));
        }
    });
}
