//! The shared clustering and backbone.

use hmanet::{Role, Settings};
use hmanet_testnet::{Net, graphs};

use crate::sketch::{Sketch, node};

#[test]
fn the_node_with_the_most_neighbours_leads() {
    let star = [(0, 3), (1, 3), (2, 3), (4, 3), (0, 1)];
    let mut net = Net::new(&Settings::new("chra").unwrap(), 5, &star, 1);
    net.run(10.0);
    assert!((0..5).all(|n| net.head(n) == Some(3)));
}

#[test]
fn a_node_whose_links_last_beats_one_that_has_just_come() {
    let mut settings = Settings::new("chra").unwrap();
    settings.set("degree_weight", 0.0).unwrap();
    // Node 3 leads 1 and 2 until it stops. Node 0 comes just before, and would win a tie.
    let mut net = Net::new(&settings, 4, &[(1, 2), (1, 3), (2, 3)], 1);
    (0..3).for_each(|n| net.set_energy(n, 0.9));
    net.stop(0);
    net.run(20.0);
    assert_eq!(net.head(1), Some(3));
    net.stop(3);
    net.run(1.0);
    net.set_link(0, 1, true);
    net.set_link(0, 2, true);
    net.start(0);
    net.run(10.0);
    assert!(matches!(net.head(0), Some(1 | 2)));
}

#[test]
fn a_head_stays_when_a_better_node_joins_or_a_better_head_passes_by() {
    let mut net = Sketch::new("chra", "ab cd", "ac", &[]);
    net.set_energy(node('a'), 0.1);
    net.run(10.0);
    net.set_links("ac", true);
    net.run(1.5);
    net.set_links("ac", false);
    net.run(10.0);
    assert_eq!(net.head(node('b')), Some(node('a')));
    assert_eq!(net.role(node('a')), Role::Head);
}

#[test]
fn of_two_heads_that_stay_together_the_worse_steps_down() {
    let mut net = Sketch::new("chra", "ab cd", "ac", &[]);
    net.set_energy(node('a'), 0.9);
    net.set_links("ac", true);
    net.run(10.0);
    assert_eq!(net.head(node('a')), Some(node('c')));
    assert_eq!(net.role(node('b')), Role::Head);
}

#[test]
fn heads_three_links_apart_are_joined_by_a_pair_of_gateways() {
    let mut net = Sketch::new("backbone", "eabcdf", "ad", &[]);
    let roles = ['e', 'b', 'c'].map(|letter| net.role(node(letter)));
    assert_eq!(roles, [Role::Member, Role::Gateway, Role::Gateway]);
    assert_eq!(net.trace("ef"), "eabcdf");
}

#[test]
fn one_gateway_serves_where_several_could() {
    let net = Sketch::new("backbone", "abe ace ade", "ae", &[]);
    let gateways = "bcd".chars().filter(|&letter| net.role(node(letter)) == Role::Gateway);
    assert_eq!(gateways.count(), 1);
}

#[test]
fn a_link_that_the_mac_wrongly_gave_up_is_soon_back() {
    let mut net = Net::new(&Settings::new("chra").unwrap(), 3, &graphs::line(3), 1);
    net.run(20.0);
    net.set_link(0, 1, false);
    net.send(0, 1);
    net.set_link(0, 1, true);
    net.run(0.7);
    let packet = net.send(0, 1);
    net.run(0.002);
    assert_eq!(net.journey(packet).nodes, [0, 1]);
}
