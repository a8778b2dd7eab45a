//! Bytes that several protocols could have sent.

use crate::capture::{Capture, control, data, node};

/// CBRP's first hello, and CHRA's with a weight of zero.
const EITHER: &[u8] = &[1, 0, 0, 0, 0, 0];
const CHRA_HELLO: &[u8] = &[1, 0, 200, 0, 0, 0];
const CBRP_HELLO: &[u8] = &[1, 1, 2, 1, 1, 8, 0, 0, 0];
const STR_RELEASE: &[u8] = &[5];
const MEP: &[u8] = &[128, 24, 0, 0, 0, 0, 0];

fn verdicts(capture: &Capture, options: &[&str]) -> Vec<String> {
    let frames = capture.frames(options);
    let verdicts = frames.iter().map(|frame| {
        let doubt = if frame.has("hmanet.guessed") { "?" } else { "" };
        frame.get::<String>("hmanet.protocol").unwrap() + doubt
    });
    verdicts.collect()
}

#[test]
fn the_senders_other_messages_decide_and_else_those_of_its_network() {
    let capture = Capture::of(&[
        control(node(1, 1), CHRA_HELLO),
        control(node(2, 1), CBRP_HELLO),
        control(node(2, 2), CHRA_HELLO),
        control(node(2, 1), EITHER),
        control(node(2, 3), CBRP_HELLO),
        control(node(1, 7), EITHER),
    ]);
    for passes in [&[][..], &["-2"]] {
        assert_eq!(verdicts(&capture, passes), ["chra", "cbrp", "chra", "cbrp", "cbrp", "chra"]);
    }
}

#[test]
fn a_guess_is_marked_and_a_second_pass_or_the_preference_settles_it() {
    let capture = Capture::of(&[control(node(1, 1), EITHER), control(node(1, 1), CHRA_HELLO)]);
    assert_eq!(verdicts(&capture, &[]), ["cbrp?", "chra"]);
    assert_eq!(verdicts(&capture, &["-2"]), ["chra", "chra"]);
    assert_eq!(verdicts(&capture, &["-o", "hmanet.protocol:chra"]), ["chra", "chra"]);
}

#[test]
fn under_atr_another_networks_protocol_is_no_evidence() {
    let capture = Capture::of(&[
        control(node(1, 1), MEP),
        control(node(1, 1), CBRP_HELLO),
        control(node(2, 1), EITHER),
        control(node(2, 1), CHRA_HELLO),
    ]);
    assert_eq!(verdicts(&capture, &[]), ["atr", "cbrp", "cbrp?", "chra"]);
    assert_eq!(verdicts(&capture, &["-2"]), ["atr", "cbrp", "chra", "chra"]);
}

#[test]
fn a_header_is_atrs_between_networks_and_the_local_protocols_inside_one() {
    let capture = Capture::of(&[
        control(node(1, 1), STR_RELEASE),
        control(node(1, 1), MEP),
        data((node(1, 5), node(1, 9)), &[1, 4]),
        data((node(1, 5), node(2, 9)), &[1, 4]),
    ]);
    assert_eq!(verdicts(&capture, &[]), ["str", "atr", "str", "atr"]);
}
