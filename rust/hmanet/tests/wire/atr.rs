//! ATR's messages and headers.

use hmanet::atr::wire::*;
use hmanet::{Flow, Subnet};

use crate::*;

fn subnet() -> BoxedStrategy<Subnet> {
    (addr(), 0..=32u8).prop_map(|(member, prefix)| Subnet::of(member, prefix)).boxed()
}

fn exit() -> BoxedStrategy<Exit> {
    any_of!(Exit { network: subnet(), through: vec(subnet(), 0..3), gateway: addr() })
}

fn flow() -> BoxedStrategy<Flow> {
    any_of!(Flow { source: addr(), destination: addr() })
}

#[test]
fn messages_survive() {
    let order = any_of!(Order { head: addr(), members: addrs() });
    let cluster = any_of!(Cluster {
        head: addr(),
        distance: distance(),
        size: any::<u16>(),
        exits: vec(exit(), 0..3),
        order: maybe(order)
    });
    let mep = any_of!(Mep {
        prefix: any::<u8>(),
        proactive: any::<bool>(),
        cluster: maybe(cluster),
        gateway_for: vec(subnet(), 0..3),
        two_way: addrs(),
        heard: addrs()
    });
    let adjacent = any_of!(Adjacent { head: addr(), size: any::<u16>(), via: addr() });
    let border = any_of!(Border {
        network: subnet(),
        neighbours: any::<u8>(),
        serving: any::<bool>(),
        exits: vec(exit(), 0..2)
    });
    let record = any_of!(Record {
        node: addr(),
        parent: addr(),
        clusters: vec(adjacent, 0..2),
        borders: vec(border, 0..2)
    });
    let statuses = vec(any_of!(Status { exit: exit(), hops: any::<u8>(), heads: addrs() }), 0..3);
    assert_survives(prop_oneof![
        mep.prop_map(Message::Mep),
        any_of!(Map { head: addr(), records: vec(record, 0..3) }).prop_map(Message::Map),
        any_of!(Rngp { route: addrs(), networks: vec(subnet(), 0..3) }).prop_map(Message::Rngp),
        any_of!(Nnip { route: addrs(), head: addr(), hops: any::<u8>(), statuses: statuses })
            .prop_map(Message::Nnip),
        any_of!(Request { flow: flow(), id: any::<u32>(), hops: any::<u8>() })
            .prop_map(Message::Request),
        any_of!(Reply { flow: flow(), hops: any::<u8>() }).prop_map(Message::Reply),
        addr().prop_map(Message::Error),
        vec(any_of!(Reach { node: addr(), hops: any::<u8>() }), 0..9).prop_map(Message::Table),
    ]);
}

#[test]
fn headers_survive() {
    assert_survives(prop_oneof![
        addr().prop_map(Header::Across),
        any_of!(Detour { route: addrs(), failed: addr(), heads: addrs() }).prop_map(Header::Detour),
        any_of!(Leg { ends: flow(), inner: vec(any::<u8>(), 0..9) }).prop_map(Header::Leg),
    ]);
}
