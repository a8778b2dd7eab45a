//! The keys for trying an idea: nodes that drop data, a named rule, and a protocol of the user's own.

use hmanet_experiment::scenario::Simulator;

use crate::{assert_refused, run, study, study_with};

#[test]
fn the_droppers_of_a_smaller_share_are_among_those_of_a_larger() {
    let of = |share: u32, seed| run(&format!("network.droppers = '{share} %'"), seed).droppers;
    assert_eq!([0, 10, 30, 100].map(|share| of(share, 1).len()), [0, 5, 15, 50]);
    assert!(of(10, 1).iter().all(|node| of(30, 1).contains(node)));
    assert_ne!(of(10, 1), of(10, 2));
    let (with, without) = (run("network.droppers = 0.1", 1), run("", 1));
    assert_eq!(with.flows, without.flows);
}

#[test]
fn a_group_does_not_take_the_networks_misbehaviour() {
    let run = run("network = { nodes = 4, drop = 0.5 }\n[[group]]\nname = 'kind'\nnodes = 3", 1);
    assert_eq!(run.droppers, [0, 1, 2, 3]);
}

#[test]
fn wrong_keys_are_refused_by_name() {
    assert_refused(&[
        ("network.drop = 2", "drop cannot be '2'"),
        ("network = { drop = 1, drop_from = 500 }", "before the run ends"),
        ("[[group]]\nname = 'g'\nnodes = 2\ngateway = true\ndrop = 1", "gateways"),
        ("protocols = [{ name = 'aodv', 'ns3.type' = 'ns3::x::Y' }]", "a name of its own"),
        ("protocols = [{ name = 'mine', 'ns3.type' = 'a b' }]", "a TypeId"),
        ("protocols = [{ name = 'a.b', 'ns3.type' = 'X' }]", "a word"),
        ("protocols = [{ name = 'mine', 'ns3.library' = 'x.so' }]", "ns3.type"),
        ("protocols = [{ name = 'aodv', rule = 'mine' }]", "simulator's own"),
    ]);
    let idle = study("network.drop_from = 10").unwrap().warnings.concat();
    assert!(idle.contains("drop_from has no effect"), "{idle}");
}

#[test]
fn a_library_is_found_beside_the_scenario_and_is_no_parameter() {
    let keys = "protocols = [{ name = 'mine', 'omnet.type' = 'a.B', 'omnet.library' = 'libb.so', 'omnet.x' = 1 }]";
    let study = study_with(&[("libb.so", b"")], keys).unwrap();
    let protocol = &study.entrants[0].protocol;
    let external = protocol.external(Simulator::Omnet);
    assert_eq!(external.file().unwrap().parent(), external.ned);
    assert_eq!(protocol.native_settings(Simulator::Omnet).collect::<Vec<_>>(), [("x", "1")]);
}

#[test]
fn a_rule_goes_to_both_simulators() {
    let study = study("protocols = [{ name = 'chra', rule = 'idlest' }]").unwrap();
    let protocol = &study.entrants[0].protocol;
    assert!(protocol.settings.as_ref().unwrap().has_custom_rule());
    assert_eq!(protocol.native_settings(Simulator::Ns3).collect::<Vec<_>>(), [("Rule", "idlest")]);
    assert_eq!(
        protocol.native_settings(Simulator::Omnet).collect::<Vec<_>>(),
        [("rule", "idlest")]
    );
}
