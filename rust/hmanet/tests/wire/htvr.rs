//! HTVR's messages.

use hmanet::htvr::wire::*;
use hmanet::parts::rates::RateGroup;

use crate::*;

#[test]
fn messages_survive() {
    let rates = vec(any_of!(RateGroup { rate: any::<u16>(), nodes: addrs() }), 0..3);
    let renew = vec(any_of!(Renewal { terminal: addr(), after: stamp() }), 0..4);
    let offer = any_of!(Offer { distance: distance(), rate: any::<u16>() });
    let fields = vec(any_of!(Field { terminal: addr(), offer: maybe(offer) }), 0..9);
    let changes = any_of!(Changes {
        fields: fields,
        after: any::<u32>(),
        up_to: any::<u32>(),
        checksum: maybe(any::<u32>())
    });
    assert_survives(prop_oneof![
        any_of!(RatedHello { hello: chra::hello(), rates: rates }).prop_map(Message::Hello),
        any_of!(Request { way: path(), rate: any::<u16>(), since: any::<u32>(), renew: renew })
            .prop_map(Message::Request),
        any_of!(Response { changes: changes, way: path(), rate: any::<u16>() })
            .prop_map(Message::Response),
    ]);
}
