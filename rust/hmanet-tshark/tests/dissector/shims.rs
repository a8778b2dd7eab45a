//! The shim, and the payload behind it.

use hmanet::Addr;
use hmanet_tshark::SHIM_PROTOCOL;

use crate::capture::{Capture, DATA_PORT, data, ip, node, shim, udp};

const ICMP: u8 = 1;
const ENDS: (Addr, Addr) = (node(1, 1), node(1, 4));
/// A source route of CBRP's, and no other header.
const ROUTE: &[u8] = &[0, 3, 0, 2, 4];

#[test]
fn the_payload_is_dissected_after_the_header() {
    let ping = [&[ICMP, 5], ROUTE, &[8, 0, 0xf7, 0xfe, 0, 0, 0, 1]].concat();
    let capture = Capture::of(&[data(ENDS, ROUTE), ip(ENDS, SHIM_PROTOCOL, 0, &ping)]);
    let lines = capture.columns(&["udp.dstport", "icmp.seq", "_ws.col.Info"], &[]);
    let header = "[CBRP header change=None path=10.0.1.1>10.0.1.2>10.0.1.4]";
    assert!(lines[0].starts_with(&format!("{DATA_PORT}||{header} {DATA_PORT}")), "{lines:?}");
    assert!(lines[1].starts_with(&format!("|1|{header} Echo")), "{lines:?}");
}

#[test]
fn a_packet_that_an_icmp_error_quotes_is_read_with_its_own_addresses() {
    let error = |quoted: &[u8]| {
        ip((node(7, 7), ENDS.0), ICMP, 0, &[&[11, 0, 0, 0, 0, 0, 0, 0], quoted].concat())
    };
    let packet = data(ENDS, ROUTE);
    let capture = Capture::of(&[error(&packet), error(&packet[..24])]);
    assert_eq!(
        capture.columns(&["hmanet.addr", "hmanet.malformed"], &[]),
        ["10.0.1.1,10.0.1.2,10.0.1.4|", "|"]
    );
}

#[test]
fn a_bad_shim_or_header_is_malformed() {
    let bare = |payload| ip(ENDS, SHIM_PROTOCOL, 0, payload);
    let leg_with_bad_inner = [3, 0, 2, 1, 0x80];
    let packets = [
        bare(&[17]),
        bare(&[17, 9, 0]),
        data(ENDS, &[0, 3, 0, 2, 1]),
        data(ENDS, &leg_with_bad_inner),
    ];
    let frames = Capture::of(&packets).frames(&[]);
    let seen: Vec<_> =
        frames.iter().map(|it| (it.has("hmanet.malformed"), it.has("udp.length"))).collect();
    assert_eq!(seen, [(true, false), (true, false), (true, true), (true, true)]);
}

#[test]
fn each_fragment_shows_its_header_and_the_last_to_come_the_whole_payload() {
    let payload: Vec<u8> = (0..40).collect();
    let whole = udp(DATA_PORT, &payload);
    let fragment = |from: usize, to: usize| {
        let more = if to < whole.len() { 0x2000 } else { 0 };
        ip(ENDS, SHIM_PROTOCOL, more | (from / 8) as u16, &shim(ROUTE, &whole[from..to]))
    };
    // They come out of order, and one comes twice.
    let capture =
        Capture::of(&[fragment(0, 16), fragment(32, 48), fragment(0, 16), fragment(16, 32)]);
    for option in ["ip.defragment:TRUE", "ip.defragment:FALSE"] {
        let frames = capture.frames(&["-2", "-Y", "hmanet", "-o", option]);
        for frame in &frames {
            assert_eq!(frame.get("hmanet.cbrp.header.path.length"), Some(3));
            assert!(!frame.has("_ws.malformed") && !frame.has("hmanet.malformed"));
        }
        let ends: Vec<_> = frames.iter().map(|it| it.get("hmanet.shim.reassembled_in")).collect();
        assert_eq!(ends, [Some(4), Some(4), Some(4), None]);
        let payloads: Vec<_> = frames.iter().map(|frame| frame.bytes("udp.payload")).collect();
        assert_eq!(payloads, [None, None, None, Some(payload.clone())]);
    }
}
