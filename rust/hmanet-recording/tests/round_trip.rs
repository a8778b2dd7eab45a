//! Recording engines on a line of three nodes, and replaying them.

use std::collections::VecDeque;
use std::path::Path;

use hmanet::registry::PROTOCOLS;
use hmanet::{Addr, Flow, Input, Output, Packet, Settings};
use hmanet_recording::format::{Decision, Event};
use hmanet_recording::{Difference, Fault, Guarded, Reader, Recorder, Replay};

const SECOND: u64 = 1_000_000_000;

/// Runs for `seconds`, with a packet from the first node near the end. Returns all outputs.
fn run(settings: &Settings, file: Option<&Path>, seconds: u64) -> Vec<Output> {
    let engine = |node: u64| match file {
        Some(file) => {
            let recorder = Recorder::open(file, &format!("node {node}"), 0).unwrap();
            Guarded::recorded(settings.clone(), node, 0, recorder)
        }
        None => Guarded::new(settings.clone(), node),
    };
    let (mut engines, mut outputs) = ([0, 1, 2].map(engine), Vec::new());
    let address = |node: usize| Addr::new(10, 0, 0, node as u8 + 1);
    (0..3).for_each(|node| engines[node].handle(0, Input::Start(address(node))));
    for now in (0..seconds * SECOND).step_by(SECOND as usize / 20) {
        if now == (seconds - 1) * SECOND {
            let flow = Flow { source: address(0), destination: address(2) };
            let (ttl, protocol, identification, fragment_offset) = (64, 17, 1, 0);
            let packet = Packet {
                handle: 1,
                flow,
                local: true,
                ttl,
                protocol,
                identification,
                fragment_offset,
            };
            engines[0].handle(now, Input::Data { packet, header: &[] });
        }
        let mut busy = VecDeque::from([0, 1, 2]);
        engines.iter_mut().for_each(|engine| engine.handle(now, Input::Timer));
        while let Some(node) = busy.pop_front() {
            while let Some(output) = engines[node].poll() {
                if let Output::Send { to, bytes, .. } = &output {
                    let hears = |&other: &usize| {
                        node.abs_diff(other) == 1 && to.is_none_or(|to| to == address(other))
                    };
                    for other in (0..3).filter(hears) {
                        engines[other].handle(now, Input::Control { from: address(node), bytes });
                        busy.push_back(other);
                    }
                }
                outputs.push(output);
            }
        }
    }
    outputs
}

/// The first difference, or else the number of forwarded packets.
fn replay(file: &Path, changes: &[(&str, &str)]) -> Result<usize, Box<Difference>> {
    let mut replay =
        Replay::with(changes.iter().map(|&(name, text)| (name.into(), text.into())).collect());
    let mut forwarded = 0;
    for record in Reader::open(file).unwrap().map(Result::unwrap) {
        replay.compare(Some(&record)).map_or(Ok(()), Err)?;
        let decisions = replay.play(&record).unwrap().iter();
        forwarded += decisions.filter(|it| matches!(it, Decision::Forward { .. })).count();
    }
    replay.compare(None).map_or(Ok(forwarded), |difference| Err(difference.into()))
}

#[test]
fn a_recording_changes_no_output_and_replays_alike() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for entry in PROTOCOLS {
        for profile in ["paper", "tuned"] {
            let mut settings = Settings::new(entry.name).unwrap();
            settings.set_text("profile", profile).unwrap();
            assert_eq!(run(&settings, Some(file.path()), 30), run(&settings, None, 30));
            assert_eq!(replay(file.path(), &[]), Ok(1), "{} {profile}", entry.name);
        }
    }
}

#[test]
fn a_change_shows_where_it_first_matters() {
    let file = tempfile::NamedTempFile::new().unwrap();
    run(&Settings::new("cbrp").unwrap(), Some(file.path()), 30);
    let first = |name, text| replay(file.path(), &[(name, text)]).map_err(|it| (it.node, it.time));
    assert_eq!(first("hello_interval", "9s"), Err((0, 0)));
    assert_eq!(first("queue_length", "7"), Ok(1));
    run(&Settings::new("chra").unwrap(), Some(file.path()), 30);
    assert!(first("profile", "tuned").is_err());
}

#[test]
fn no_cut_and_no_changed_byte_goes_unnoticed() {
    let file = tempfile::NamedTempFile::new().unwrap();
    run(&Settings::new("cbrp").unwrap(), Some(file.path()), 1);
    let whole = std::fs::read(&file).unwrap();
    let read = |bytes: &[u8]| {
        std::fs::write(&file, bytes).unwrap();
        Reader::open(file.path())?.collect::<Result<Vec<_>, _>>()
    };
    assert_eq!(read(&whole).unwrap()[0].event, Event::Node("node 0".into()));
    for at in 1..whole.len() {
        assert!(matches!(read(&whole[..at]), Err(Fault::Cut(_))), "{at}");
        let mut changed = whole.clone();
        changed[at] ^= 0x10;
        assert!(read(&changed).is_err(), "{at}");
    }
    assert!(matches!(read(&whole.repeat(2)), Err(Fault::Damaged(_))));
}

#[test]
fn a_file_that_cannot_be_written_is_named() {
    let refusal = Recorder::open(Path::new("/dev/full"), "node", 0).err().unwrap();
    assert!(refusal.starts_with("cannot write the recording /dev/full: No space"), "{refusal}");
}
