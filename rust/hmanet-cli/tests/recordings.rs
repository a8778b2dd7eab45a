//! A stored recording, whole and otherwise, under the commands that read one.
//!
//! `format-1.hmrec` is the second of four nodes in a row under CHRA in ns-3, which relays ten packets.
//! `format-1-tuned.hmrec` is six moving nodes under CHRA's `tuned`, from before it had a link layer.
//! They stand for what users have stored, so they are never made anew.

use std::io::Write;
use std::process::Command;

use flate2::write::GzEncoder;
use hmanet_recording::format::MAGIC;

const STORED: &[u8] = include_bytes!("format-1.hmrec");

/// Whether the command succeeds on a file of `bytes`, what it says, and the page that it leaves.
fn hmanet(arguments: &str, bytes: &[u8]) -> (bool, String, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("my run.hmrec"), bytes).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_hmanet"));
    command.current_dir(&folder).args(arguments.split(' ')).arg("my run.hmrec");
    let done = command.output().unwrap();
    assert!(matches!(done.status.code(), Some(0 | 1)), "{done:?}");
    let said = String::from_utf8([done.stdout, done.stderr].concat()).unwrap();
    let page = std::fs::read_to_string(folder.path().join("view.html")).unwrap_or_default();
    (done.status.success(), said, page)
}

#[test]
fn a_recording_of_format_1_opens_whole_plain_or_gzipped() {
    let mut gzipped = GzEncoder::new(Vec::new(), Default::default());
    gzipped.write_all(STORED).unwrap();
    for bytes in [STORED, &gzipped.finish().unwrap()] {
        let (succeeded, said, page) = hmanet("view", bytes);
        assert!(succeeded && !said.contains("The recording"), "{said}");
        assert_eq!(page.matches(r#"{"forwarded":167772163}"#).count(), 10);
    }
}

#[test]
fn a_parameter_that_a_recording_lacks_is_off() {
    let tuned = include_bytes!("format-1-tuned.hmrec");
    for bytes in [STORED, tuned] {
        let (succeeded, said, _) = hmanet("replay --quiet", bytes);
        assert!(succeeded && said.contains("No difference"), "{said}");
    }
    assert!(!hmanet("replay --quiet --set link_quality=true", tuned).0);
}

#[test]
fn a_replay_stops_at_a_time_and_shows_the_tables() {
    for node in ["10.0.0.2", "1"] {
        let (succeeded, said, _) = hmanet(&format!("replay --until 0.001s --node {node}"), STORED);
        assert!(succeeded && said.contains("10.0.0.2 at 0.001000000 s\nRole: undecided"), "{said}");
    }
}

#[test]
fn a_foreign_or_newer_file_is_named_as_such() {
    let newer = [MAGIC, &[9, 0], &STORED[MAGIC.len() + 2..]].concat();
    for (bytes, words) in [
        (&b""[..], "my run.hmrec is not a recording"),
        (b"\xd4\xc3\xb2\xa1 a capture of some length", "my run.hmrec is not a recording"),
        (&newer, "my run.hmrec has format 9, and this hmanet reads formats up to 3"),
        (&STORED[..5], "my run.hmrec is cut short"),
    ] {
        for command in ["replay", "view"] {
            let (succeeded, said, page) = hmanet(command, bytes);
            assert!(!succeeded && said.contains(words) && page.is_empty(), "{said}");
        }
    }
}

#[test]
fn a_cut_or_damaged_file_is_shown_up_to_there_and_says_so() {
    let mut damaged = STORED.to_vec();
    *damaged.last_mut().unwrap() ^= 1;
    for (bytes, words) in
        [(&STORED[..STORED.len() / 2], "is cut short after "), (&damaged, "is damaged after ")]
    {
        let (succeeded, said, page) = hmanet("view", bytes);
        assert!(succeeded && said.contains(words) && page.contains(words), "{said}");
    }
    let (succeeded, said, _) = hmanet("replay", &STORED[..100]);
    assert!(!succeeded && said.contains("is cut short after 0.000000000 s"), "{said}");
}

#[test]
fn a_wrong_flag_is_refused_with_what_would_be_right() {
    for (arguments, words) in [
        ("replay --node 10.9.9.9", "the first is 'node 1' or 10.0.0.2"),
        ("replay --set helo=1", "its parameters are hello_interval"),
        ("replay --set hello_interval", "write NAME=VALUE"),
        ("view --seed 2", "only --out applies"),
    ] {
        let (succeeded, said, _) = hmanet(arguments, STORED);
        assert!(!succeeded && said.contains(words), "{said}");
    }
}
