//! Recording engines on a line of three nodes, and replaying them.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;

use hmanet::registry::PROTOCOLS;
use hmanet::{Addr, Flow, Input, Output, Packet, Report, Role, Settings};
use hmanet_recording::format::{Decision, Event};
use hmanet_recording::{Difference, FallibleRule, Fault, Guarded, Reader, Recorder, Replay};

const SECOND: u64 = 1_000_000_000;

/// Runs for `seconds`, with a packet from the first node near the end. Returns all outputs.
fn run(settings: &Settings, file: Option<&Path>, seconds: u64) -> Vec<Output> {
    run_by(None, settings, file, seconds)
}

/// The same, with a host's election `rule`.
fn run_by(
    rule: Option<FallibleRule>,
    settings: &Settings,
    file: Option<&Path>,
    seconds: u64,
) -> Vec<Output> {
    let engine = |node: u64| match file {
        Some(file) => {
            let recorder = Recorder::open(file, &format!("node {node}"), 0).unwrap();
            Guarded::recorded(settings.clone(), node, 0, recorder)
        }
        None => Guarded::new(settings.clone(), node),
    };
    let (mut engines, mut outputs) = ([0, 1, 2].map(engine), Vec::new());
    engines.iter_mut().for_each(|it| rule.clone().into_iter().for_each(|rule| it.set_rule(rule)));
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

#[test]
fn a_hosts_rule_elects_under_every_protocol_and_replays_without_it() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for entry in PROTOCOLS {
        let mut settings = Settings::new(entry.name).unwrap();
        assert!(settings.choose_custom_rule(), "{}", entry.name);
        let [middle, last] = [2, 3].map(|host| Addr::new(10, 0, 0, host));
        let both = [(middle, last), (last, middle)].map(|(fit, unfit)| {
            let rule: FallibleRule =
                Arc::new(move |node| Ok(if node.address == fit { 0.9 } else { 0.1 }));
            let outputs = run_by(Some(rule), &settings, Some(file.path()), 30);
            assert_eq!(replay(file.path(), &[]), Ok(1), "{}", entry.name);
            let leads = |node| {
                outputs
                    .contains(&Output::Report(Report::Role { role: Role::Head, head: Some(node) }))
            };
            // ATR reports its own clusters, and not those of the protocol that it embeds.
            assert!(entry.joins_networks() || (leads(fit) && !leads(unfit)), "{}", entry.name);
            outputs
        });
        assert_ne!(both[0], both[1], "{}", entry.name);
    }
}

#[test]
fn a_rule_that_fails_ends_its_engine_with_the_cause_in_a_replay_too() {
    let mut settings = Settings::new("chra").unwrap();
    settings.choose_custom_rule();
    for (answer, cause) in [(Err("boom".into()), "boom"), (Ok(1.5), "has answered 1.5; it must be")]
    {
        let file = tempfile::NamedTempFile::new().unwrap();
        run_by(Some(Arc::new(move |_| answer.clone())), &settings, Some(file.path()), 3);
        let recorded = String::from_utf8_lossy(&std::fs::read(file.path()).unwrap()).into_owned();
        assert_eq!(recorded.matches(cause).count(), 3 * 2, "an answer and a failure for each node");
        assert_eq!(replay(file.path(), &[]), Ok(0));
    }
}
