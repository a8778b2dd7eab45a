//! The fuzzers' own logic, and each input with which they have found a fault.

use hmanet_fuzz::{engines, files, messages, recordings, traces};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

#[test]
fn valid_input_gets_through_to_each_target() {
    assert!(messages(&[0x03, 0x00, 0x12, 0x34, 0x05, 0x00]) > 0);
    assert_eq!(files(b"0 0 0 5 10 10\n0 100 0"), 1);
    assert_eq!(files(include_bytes!("../../../examples/scenarios/fast50.toml")), 1);
    assert_eq!(traces(include_bytes!("../seeds/with-activity.tcl")), 2);
    assert_eq!(traces(include_bytes!("../seeds/sumo.fcd.xml")), 2);
    assert!(recordings(include_bytes!("../../hmanet-cli/tests/format-1.hmrec")) > 10);
    assert_eq!(engines(&[0, 0, 0, 0, 0, 7, 5]), 1);
}

#[test]
fn random_scripts_break_no_engine() {
    let mut random = Pcg32::seed_from_u64(1);
    let script = |_| Vec::from_iter((0..300).map(|_| random.random()));
    assert!((0..300).map(script).map(|bytes| engines(&bytes)).sum::<usize>() > 300);
}
