//! STR's messages.

use hmanet::parts::retries::RequestId;
use hmanet::str::wire::*;
use proptest::sample::select;

use crate::*;

#[test]
fn messages_and_data_headers_survive() {
    let beacon = any_of!(Beacon {
        kind: select(&[Kind::Initial, Kind::Tree, Kind::Interconnect, Kind::Root, Kind::StandIn]),
        ancestors: addrs(),
        offspring: any::<u16>(),
        up: maybe(addr()),
        checksum: any::<u16>(),
        missed: addrs(),
        has_spare: any::<bool>(),
        two_way: addrs(),
        heard: addrs(),
        routes: vec(
            any_of!(RootRoute { root: addr(), distance: distance(), via: maybe(addr()) }),
            0..4
        )
    });
    let measure = select(&[
        Measure::Id,
        Measure::Neighbours,
        Measure::Energy,
        Measure::Stability,
        Measure::Manual,
    ]);
    let rule = any_of!(Rule { measure: measure, threshold: any::<u16>() });
    let id = any_of!(RequestId { requester: addr(), number: any::<u16>() });
    let between = any_of!(Between { from: addr(), to: addr() });
    let inquiry =
        any_of!(Inquiry { between: between.clone(), destination: addr(), hops_left: any::<u8>() });
    assert_survives(prop_oneof![
        beacon.clone().prop_map(Message::Stem),
        beacon.prop_map(Message::Hello),
        any_of!(Radrq { id: id, rule: rule }).prop_map(Message::Radrq),
        addrs().prop_map(Message::Tnum),
        Just(Message::Tnrm(())),
        inquiry.clone().prop_map(Message::Rim),
        inquiry.clone().prop_map(Message::Rrm),
        inquiry.prop_map(Message::Miss),
    ]);
    assert_survives(between);
}
