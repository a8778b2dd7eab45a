//! The messages of CBRP and of BCHP.

use hmanet::bchp::wire::{Message as Added, Succession};
use hmanet::cbrp::wire::*;
use hmanet::parts::retries::RequestId;

use crate::*;

#[test]
fn cbrp_messages_and_data_headers_survive() {
    let way = any_of!(Way { head: addr(), hops: any::<u8>() });
    let extension =
        any_of!(Extension { metric: any::<u8>(), selfish: any::<bool>(), backup: maybe(addr()) });
    let id = any_of!(RequestId { requester: addr(), number: any::<u16>() });
    let errands = vec(any_of!(Errand { gateway: addr(), targets: addrs() }), 0..4);
    assert_survives(prop_oneof![
        any_of!(Hello {
            cluster: maybe(way.clone()),
            two_way: addrs(),
            heard: addrs(),
            adjacent: vec(way, 0..5),
            extension: maybe(extension)
        })
        .prop_map(Message::Hello),
        any_of!(Request {
            id: id,
            destination: addr(),
            passed: addrs(),
            told: addrs(),
            errands: errands
        })
        .prop_map(Message::Request),
        any_of!(Reply { back: path(), found: addrs() }).prop_map(Message::Reply),
        path().prop_map(Message::Improved),
        any_of!(RouteError { broken: path() }).prop_map(Message::Error),
    ]);
    let change = prop::sample::select(&[Change::None, Change::Shortened, Change::Repaired]);
    assert_survives(any_of!(SourceRoute { change: change, path: path() }));
}

#[test]
fn bchp_messages_survive() {
    let succession = any_of!(Succession { head: addr(), backup: addr() });
    assert_survives(prop_oneof![
        vec(path(), 0..4).prop_map(Added::Sync),
        maybe(addr()).prop_map(Added::Ack),
        Just(Added::Probe(())),
        succession.clone().prop_map(Added::Turn),
        succession.clone().prop_map(Added::Objection),
        succession.prop_map(Added::Takeover),
    ]);
}
