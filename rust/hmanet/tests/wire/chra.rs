//! CHRA's messages.

use hmanet::chra::wire::*;
use hmanet::parts::flood::{Envelope, Flooded, Reach};
use hmanet::parts::hello::{Group, Hello, Relay};
use hmanet::parts::pace::Pace;
use hmanet::wire::Wire;
use hmanet::{Addr, Flow};

use crate::*;

pub fn hello() -> BoxedStrategy<Hello> {
    any_of!(Hello {
        head: maybe(addr()),
        weight: any::<u8>(),
        clusters: vec(any_of!(Group { head: maybe(addr()), nodes: addrs() }), 0..4),
        heard: vec(addr(), 0..200),
        gateways: relays()
    })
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
    let rows = vec(any_of!(Row { node: addr(), neighbours: addrs() }), 0..6);
    let sam = flooded(any_of!(Sam { radius: any::<u8>(), rows: rows }));
    let pace = any_of!(Pace { periods: 1..128u8, moving: any::<bool>() });
    let search = any_of!(Search { id: id.clone(), destination: addr(), issued: stamp() });
    prop_oneof![
        hello().prop_map(Message::Hello),
        sam.clone().prop_map(Message::Sam),
        any_of!(PacedHello { pace: pace.clone(), searches: any::<u8>(), hello: hello() })
            .prop_map(Message::PacedHello),
        any_of!(PacedSam { pace: pace, sam: sam }).prop_map(Message::PacedSam),
        vec(search, 0..4).prop_map(Message::Search),
        any_of!(Changed { source: addr(), path: path() }).prop_map(Message::Changed),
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

#[test]
fn messages_and_data_headers_survive() {
    assert_survives(message());
    assert_survives(path());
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
