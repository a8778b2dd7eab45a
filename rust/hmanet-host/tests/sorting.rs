//! Whose packets are, at a node with a radio in 10.0.0.0/24 and a wire in 192.168.1.0/24.

use hmanet::parts::tunnels;
use hmanet::{Addr, Flow, Input, Output, Packet, Profile, Settings};
use hmanet_host::prefix::parse_list;
use hmanet_host::{Arrival, Interface, Node, Route, SHIM_PROTOCOL, Situation, Target, Verdict};
use hmanet_recording::Guarded;

const NAME: Addr = Addr::new(10, 0, 0, 1);
const MEMBER: Addr = Addr::new(10, 0, 0, 2);
const WIRE: Addr = Addr::new(192, 168, 1, 1);
const FAR: Addr = Addr::new(8, 8, 8, 8);
const DEFAULT_BY_WIRE: Route = Route::Wire { prefix: 0 };

fn interfaces(is_wire_up: bool) -> Vec<Interface> {
    let radio = Interface { address: NAME, prefix: 24, is_radio: true, is_up: true };
    vec![radio, Interface { address: WIRE, is_radio: false, is_up: is_wire_up, ..radio }]
}

fn started(gateway: &str) -> (Node, Guarded) {
    let mut settings = Settings::new("chra").unwrap();
    settings.profile = Profile::Tuned;
    let (mut node, mut engine) = (Node::default(), Guarded::new(settings, 1));
    engine.handle(0, Input::Prefix(24));
    engine.handle(0, Input::Start(NAME));
    node.set_interfaces(interfaces(true));
    node.set_gateway(parse_list(gateway).unwrap());
    node.on_start(Some(NAME));
    node.announce(&mut engine, 0);
    (node, engine)
}

fn packet(destination: Addr, protocol: u8) -> Packet {
    let flow = Flow { source: Addr::new(10, 0, 0, 9), destination };
    Packet {
        handle: 1,
        flow,
        local: false,
        ttl: 9,
        protocol,
        identification: 5,
        fragment_offset: 0,
    }
}

fn heard(route: Route) -> Situation {
    let (arrival, target) = (Arrival::Radio, Target::Another);
    Situation { arrival, target, route, port: None, is_local_message: false }
}

fn verdict(gateway: &str, destination: Addr, route: Route) -> Verdict {
    let (node, mut engine) = started(gateway);
    node.sort(Some(&mut engine), 0, &packet(destination, 17), &heard(route), &[])
}

#[test]
fn a_wired_route_wins_outside_the_subnet_and_inside_only_if_it_is_as_narrow() {
    assert_eq!(verdict("", FAR, DEFAULT_BY_WIRE), Verdict::Ip);
    assert_eq!(verdict("", MEMBER, DEFAULT_BY_WIRE), Verdict::Engine);
    assert_eq!(verdict("", MEMBER, Route::Wire { prefix: 32 }), Verdict::Ip);
    assert_eq!(verdict("", MEMBER, Route::Pinned), Verdict::Ip);
    assert_eq!(verdict("", FAR, Route::Radio { prefix: 0, next_hop: MEMBER }), Verdict::Engine);
}

#[test]
fn a_gateway_leaves_what_it_announces_to_ip_even_without_a_route_that_it_can_see() {
    assert_eq!(verdict("", FAR, Route::None), Verdict::Engine);
    assert_eq!(verdict("default", FAR, Route::None), Verdict::Ip);
    assert_eq!(verdict("default", MEMBER, Route::None), Verdict::Engine);
}

#[test]
fn a_gateway_relays_for_another_and_lets_no_copy_out() {
    let (node, mut engine) = started("default");
    let mut sort = |protocol, front: &[u8]| {
        node.sort(Some(&mut engine), 0, &packet(FAR, protocol), &heard(DEFAULT_BY_WIRE), front)
    };
    assert_eq!(sort(SHIM_PROTOCOL, &[&[17, 5][..], &tunnels::MARK].concat()), Verdict::Engine);
    assert_eq!(sort(SHIM_PROTOCOL, b"an application's own"), Verdict::Ip);
    assert_eq!([sort(17, &[]), sort(17, &[])], [Verdict::Ip, Verdict::Copy]);
}

#[test]
fn a_gateway_whose_wire_is_down_announces_nothing() {
    let (mut node, mut engine) = started("default");
    let offer = |engine: &mut Guarded| engine.ask(|it| it.offer().clone()).unwrap();
    assert_eq!((offer(&mut engine).addresses, offer(&mut engine).gateway.len()), (vec![WIRE], 1));
    node.set_interfaces(interfaces(false));
    node.announce(&mut engine, 0);
    assert_eq!(offer(&mut engine), Default::default());
}

#[test]
fn a_returned_packet_of_an_application_has_a_shim_only_if_it_left_with_one() {
    let (mut node, _) = started("");
    let (packet, returned) =
        (packet(MEMBER, SHIM_PROTOCOL), Situation { arrival: Arrival::Mac, ..heard(Route::None) });
    node.on_forward(0, &packet, MEMBER, &[]);
    assert!(!node.has_shim(&packet, &returned));
    node.on_forward(0, &packet, FAR, &[1]);
    assert!(node.has_shim(&packet, &returned));
    assert!(!node.has_shim(&packet, &Situation { arrival: Arrival::Wire, ..returned }));
}

#[test]
fn a_packet_from_a_wire_loses_a_hop_like_any_other() {
    let (node, mut engine) = started("");
    let wired = Situation { arrival: Arrival::Wire, ..heard(Route::None) };
    node.give(&mut engine, 0, Packet { ttl: 1, ..packet(MEMBER, 17) }, &wired, &[]);
    let expired = Output::Drop(1, hmanet::DropReason::TtlExpired);
    assert!(std::iter::from_fn(|| engine.poll()).any(|output| output == expired));
}

#[test]
fn a_hop_is_in_use_for_five_seconds() {
    const SECOND: u64 = 1_000_000_000;
    let (mut node, _) = started("");
    node.on_forward(SECOND, &packet(FAR, 17), MEMBER, &[]);
    assert_eq!(node.changed_hops(SECOND), Some(vec![(FAR, MEMBER)]));
    node.on_forward(2 * SECOND, &packet(FAR, 17), MEMBER, &[]);
    assert_eq!(
        (node.changed_hops(6 * SECOND), node.next_hop(6 * SECOND, FAR)),
        (None, Some(MEMBER))
    );
    assert_eq!(
        (node.changed_hops(7 * SECOND), node.next_hop(7 * SECOND, FAR)),
        (Some(vec![]), None)
    );
}
