//! Every CHRA message survives encoding and decoding, and no bytes make the decoder panic.

use hmanet::chra::wire::*;
use hmanet::parts::flood::{Envelope, Flooded, Reach};
use hmanet::parts::hello::{Group, Hello, Relay};
use hmanet::parts::path::Path;
use hmanet::wire::Wire;
use hmanet::{Addr, Flow, Timestamp};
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

fn relays() -> BoxedStrategy<Vec<Relay>> {
    vec(any_of!(Relay { gateway: addr(), partners: addrs() }), 0..4).boxed()
}

fn flooded<B: std::fmt::Debug + 'static>(body: BoxedStrategy<B>) -> BoxedStrategy<Flooded<B>> {
    let reach =
        prop_oneof![(0..128u8).prop_map(Reach::Links), (0..128u8).prop_map(Reach::Clusters)];
    let envelope = any_of!(Envelope {
        origin: addr(),
        sequence: any::<u16>(),
        reach: reach,
        last_head: addr(),
        relays: relays()
    });
    any_of!(Flooded { envelope: envelope, body: body })
}

fn message() -> impl Strategy<Value = Message> {
    let flow = any_of!(Flow { source: addr(), destination: addr() });
    let id = any_of!(RequestId { requester: addr(), number: any::<u16>() });
    let request =
        any_of!(Request { id: id.clone(), destination: addr(), newer_than: maybe(stamp()) });
    let error = any_of!(RouteError {
        flow: flow.clone(),
        reporter: addr(),
        lost: addr(),
        at: stamp(),
        replacement: maybe(path()),
        notify: addrs()
    });
    let hello = any_of!(Hello {
        head: maybe(addr()),
        weight: any::<u8>(),
        clusters: vec(any_of!(Group { head: maybe(addr()), nodes: addrs() }), 0..4),
        heard: vec(addr(), 0..200),
        gateways: relays()
    });
    let rows = vec(any_of!(Row { node: addr(), neighbours: addrs() }), 0..6);
    prop_oneof![
        hello.prop_map(Message::Hello),
        flooded(any_of!(Sam { radius: any::<u8>(), rows: rows })).prop_map(Message::Sam),
        request.clone().prop_map(Message::Request),
        flooded(request).prop_map(Message::FloodedRequest),
        any_of!(PathReply { id: id.clone(), path: path() }).prop_map(Message::PathReply),
        any_of!(VectorReply { id: id, destination: addr(), hops: any::<u8>(), issued: stamp() })
            .prop_map(Message::VectorReply),
        addrs().prop_map(Message::Unreachable),
        path().prop_map(Message::ReversePath),
        any_of!(RepairRequest { flow: flow.clone(), path: path(), at: stamp() })
            .prop_map(Message::RepairRequest),
        any_of!(RepairReply { flow: flow, full: any::<bool>(), tail: path() })
            .prop_map(Message::RepairReply),
        error.clone().prop_map(Message::ErrorReport),
        flooded(error.clone()).prop_map(Message::FloodedError),
        error.prop_map(Message::ErrorNotice),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_message_survives_and_no_part_of_it_is_one(message in message(), sender in addr()) {
        let bytes = message.to_bytes(sender);
        prop_assert_eq!(Message::from_bytes(&bytes, sender), Ok(message));
        prop_assert!((0..bytes.len()).all(|cut| Message::from_bytes(&bytes[..cut], sender).is_err()));
    }

    #[test]
    fn a_data_header_survives(path in path(), source in addr()) {
        prop_assert_eq!(Path::from_bytes(&path.to_bytes(source), source), Ok(path));
    }

    #[test]
    fn whatever_is_read_can_be_written_again(kind in 0..15u8, rest in vec(0..4u8, 0..24)) {
        if let Ok(message) = Message::from_bytes(&[vec![kind], rest].concat(), Addr(1)) {
            prop_assert_eq!(Message::from_bytes(&message.to_bytes(Addr(1)), Addr(1)), Ok(message));
        }
    }
}

/// The example in docs/chra.md.
#[test]
fn a_request_has_the_documented_bytes() {
    let requester = Addr::new(10, 0, 0, 5);
    let request = Request {
        id: RequestId { requester, number: 0x1234 },
        destination: Addr::new(10, 0, 0, 2),
        newer_than: None,
    };
    assert_eq!(Message::Request(request).to_bytes(requester), [3, 0, 0x12, 0x34, 5, 0]);
}
