//! Every message and header, whole and damaged, is to the dissector what it is to the engines.

use hmanet::Addr;
use hmanet::atr::wire::{Header, Leg};
use hmanet::wire::{Malformed, Wire};
use hmanet_tshark::{DIALECTS, Dialect, Parser, assert_shows};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

use crate::capture::{Capture, control, data, node};
use crate::samples::samples;

const SOURCE: Addr = node(1, 5);

/// What is sent under each value of the preference.
fn families() -> impl Iterator<Item = (String, Vec<&'static Dialect>)> {
    DIALECTS.iter().filter(|it| it.name == it.family && it.name != "atr").map(|first| {
        let spoken = DIALECTS.iter().filter(|it| [first.name, "atr"].contains(&it.family));
        (format!("hmanet.protocol:{}", first.name), spoken.collect())
    })
}

fn samples_of(parser: Parser, rng: &mut Pcg32) -> Vec<Vec<u8>> {
    samples(&(parser.format)(), SOURCE, rng)
}

/// The bytes with one changed, one more, or some less.
fn damaged(mut bytes: Vec<u8>, rng: &mut Pcg32) -> Vec<u8> {
    let place = rng.random_range(0..bytes.len());
    match rng.random_range(0..6) {
        0 => bytes.push(0),
        1 => bytes.truncate(place.max(1)),
        _ => bytes[place] = [0, 1, 2, 0x80, 0xff, rng.random()][rng.random_range(0..6)],
    }
    bytes
}

#[test]
fn every_message_and_header_shows_the_values_that_the_engines_read() {
    let rng = &mut Pcg32::seed_from_u64(1);
    for (preference, spoken) in families() {
        let mut packets = Vec::new();
        for dialect in &spoken {
            packets.extend(samples_of(dialect.control, rng).iter().map(|it| control(SOURCE, it)));
        }
        let (local, atr) = (spoken[0].header.unwrap(), spoken.last().unwrap().header.unwrap());
        packets.extend(samples_of(local, rng).iter().map(|it| data((SOURCE, node(1, 9)), it)));
        // After this, the dissector knows where the networks end.
        packets.push(control(SOURCE, &[128, 24, 0, 0, 0, 0, 0]));
        for bytes in samples_of(atr, rng) {
            let header = match Header::from_bytes(&bytes, SOURCE).unwrap() {
                Header::Leg(Leg { ends, inner }) if !inner.is_empty() => {
                    let inner = samples(&(local.format)(), ends.source, rng).pop().unwrap();
                    Header::Leg(Leg { ends, inner })
                }
                header => header,
            };
            packets.push(data((SOURCE, node(2, 9)), &header.to_bytes(SOURCE)));
        }

        let frames = Capture::of(&packets).frames(&["-o", &preference]);
        assert_eq!(frames.len(), packets.len());
        frames.iter().for_each(|frame| assert_shows(frame, &|_| spoken.clone()));
    }
}

#[test]
fn a_damaged_message_is_refused_if_the_engines_refuse_it_and_for_their_reason() {
    const UNKNOWN: Malformed = Malformed::Field("message type");
    let rng = &mut Pcg32::seed_from_u64(2);
    for (preference, spoken) in families() {
        let whole: Vec<_> = spoken.iter().flat_map(|it| samples_of(it.control, rng)).collect();
        let messages: Vec<_> =
            whole.iter().chain(&whole).map(|it| damaged(it.clone(), rng)).collect();
        let packets: Vec<_> = messages.iter().map(|it| control(SOURCE, it)).collect();
        let frames = Capture::of(&packets).frames(&["-o", &preference]);
        assert_eq!(frames.len(), packets.len());

        for (frame, bytes) in frames.iter().zip(&messages) {
            let mut readings = spoken.iter().map(|it| (it.control.read)(bytes, SOURCE));
            let complaint = frame.field("hmanet.malformed").map(|field| field.label.as_str());
            match readings.find(|reading| *reading != Err(UNKNOWN)) {
                None => assert!(frame.has("hmanet.unknown"), "{bytes:?}"),
                Some(Ok(_)) => assert_shows(frame, &|_| spoken.clone()),
                // The engines see at once that a count is too large. The dissector shows the items.
                Some(Err(Malformed::Truncated)) => assert!(complaint.is_some(), "{bytes:?}"),
                Some(Err(reason)) => {
                    let reason = reason.to_string().to_lowercase();
                    assert!(
                        complaint.is_some_and(|it| it.ends_with(&reason)),
                        "{complaint:?}: {reason}"
                    );
                }
            }
        }
    }
}

#[test]
fn the_info_column_sums_up_a_message_or_says_what_is_wrong() {
    let messages: [&[u8]; 5] =
        [&[5, 1, 0, 9, 3, 0, 2, 6], &[146, 8], &[146], &[146, 8, 0], &[99, 1]];
    let capture = Capture::of(&messages.map(|message| control(SOURCE, message)));
    assert_eq!(
        capture.columns(&["_ws.col.Info", "hmanet.message", "hmanet.addr", "hmanet.unread"], &[]),
        [
            "CHRA RREP requester=10.0.1.4 number=9 path=10.0.1.4>10.0.1.5>10.0.1.8|chra.path_reply|\
             10.0.1.4,10.0.1.4,10.0.1.5,10.0.1.8|",
            "ATR-RERR 10.0.1.9|atr.error|10.0.1.9|",
            "ATR-RERR [malformed]|atr.error||",
            "ATR-RERR 10.0.1.9 [malformed]|atr.error|10.0.1.9|00",
            "Unknown message type 99|||6301",
        ]
    );
}

#[test]
fn a_packet_that_the_capture_cuts_is_not_malformed() {
    let path = [8, 2, 2, 2, 2, 2, 2, 2, 2];
    let packets = [control(SOURCE, &[&[7], &path[..]].concat()), data((SOURCE, node(1, 9)), &path)];
    for most in [28, 30] {
        let frames = Capture::snapped(&packets, most).frames(&[]);
        assert!(frames[1].has("hmanet.cut") && (most == 28 || frames[0].has("hmanet.cut")));
        assert!(!frames.iter().any(|frame| frame.has("hmanet.malformed")));
    }
}

#[test]
fn the_filters_in_the_manual_are_valid() {
    let manual = include_str!("../../../../docs/wireshark.md");
    let (_, filters) = manual.split_once("## Filters").unwrap();
    let rows = filters.split("\n## ").next().unwrap().lines();
    let filters: Vec<_> =
        rows.filter_map(|row| row.strip_prefix("| `")?.split('`').next()).collect();
    let any = format!("({})", filters.join(") or ("));
    let capture = Capture::of(&[control(SOURCE, &[99])]);
    assert_eq!(capture.columns(&["frame.number"], &["-Y", &any]), ["1"]);
}
