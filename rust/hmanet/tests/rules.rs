//! What a rule sees of its node, and the rules from the literature, with values worked out by hand.

use std::sync::{Arc, Mutex};

use hmanet::parts::rules::{mobic, wca};
use hmanet::parts::view::NodeView;
use hmanet::{Addr, Engine, Input, Instant, Observation, Output, Readings, Role, Settings};

const SECOND: u64 = 1_000_000_000;
const ADDRESSES: [Addr; 2] = [Addr::new(10, 0, 0, 1), Addr::new(10, 0, 0, 2)];

/// The views of the second of two nodes. Their signal falls from -52 dBm by 2 dB a second. It moves at
/// 4 m/s from 5 s on, and at 8 s sends a unicast that needs three attempts.
fn views(profile: &str) -> Vec<NodeView> {
    let mut settings = Settings::new("chra").unwrap();
    settings.set_text("profile", profile).unwrap();
    assert!(settings.choose_custom_rule());
    let seen = Arc::new(Mutex::new(Vec::new()));
    let mut engines = [0, 1].map(|node| {
        let (mut engine, seen) = (Engine::new(settings.clone(), node), seen.clone());
        engine.set_rule(Arc::new(move |view: &NodeView| {
            seen.lock().unwrap().extend((node == 1).then(|| view.clone()));
            node as f64
        }));
        engine.handle(Instant::ZERO, Input::Start(ADDRESSES[node as usize]));
        engine
    });
    for now in (0..10 * SECOND).step_by(SECOND as usize / 100).map(Instant) {
        let (seconds, own) = (now.0 as f64 / 1e9, &mut engines[1]);
        let speed = if seconds < 5.0 { 0.0 } else { 4.0 };
        own.handle(now, Input::Readings(Readings { energy: 0.5, speed }));
        own.observe(
            now,
            Observation::Motion { position: [1.0, 2.0, 3.0], velocity: [speed, 0.0, 0.0] },
        );
        own.observe(now, Observation::Queue(7));
        if now.0 == 8 * SECOND {
            own.observe(now, Observation::Unicast { to: ADDRESSES[0], acked: true, retries: 2 });
        }
        for (node, from) in ADDRESSES.into_iter().enumerate() {
            engines[node].handle(now, Input::Timer);
            while let Some(output) = engines[node].poll() {
                let Output::Send { bytes, .. } = output else { continue };
                let signal = Some(-52.0 - 2.0 * seconds);
                engines[1 - node]
                    .observe(now, Observation::Frame { from, signal, snr: None, unicast: false });
                engines[1 - node].handle(now, Input::Control { from, bytes: &bytes });
            }
        }
    }
    seen.lock().unwrap().clone()
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-6, "{found}, not {expected}");
}

#[test]
fn a_view_has_what_the_node_has_been_told() {
    let views = views("paper");
    let (first, last) = (&views[0], views.last().unwrap());
    assert_eq!((first.role, first.time_as_head, first.neighbours.len()), (Role::Undecided, 0.0, 0));
    assert_eq!((last.address, last.energy, last.queue), (ADDRESSES[1], 0.5, 7));
    assert_eq!((last.position, last.velocity), (Some([1.0, 2.0, 3.0]), Some([4.0, 0.0, 0.0])));
    assert_near(last.mean_speed, 4.0 * (last.time - 5.0) / last.time);
    assert_eq!((last.role, last.time_in_role), (Role::Head, last.time_as_head));
    assert!((3.0..last.time - 1.0).contains(&last.time_in_role), "{last:?}");

    let [link] = last.neighbours[..] else { panic!("{last:?}") };
    assert_eq!(link.address, ADDRESSES[0]);
    assert!((last.time - 2.5..last.time).contains(&link.age), "{last:?}");
    assert!((0.0..2.5).contains(&(link.signal.unwrap() + 52.0 + 2.0 * last.time)), "{last:?}");
    assert_near(link.signal_trend.unwrap(), -2.0);
    let kept = 5.0 / (5.0 + last.time - 8.0);
    assert_near(link.cost, (3.0 * kept + 1.0) / (kept + 1.0));
}

#[test]
fn under_tuned_the_signal_is_the_same() {
    assert_near(views("tuned").last().unwrap().neighbours[0].signal_trend.unwrap(), -2.0);
}

#[test]
fn mobic_and_wca_follow_their_formulas() {
    let mut node = views("paper").pop().unwrap();
    let mut other = node.neighbours[0];
    (node.neighbours[0].signal, node.neighbours[0].signal_trend) = (Some(-52.0), Some(-1.0));
    (other.signal, other.signal_trend) = (Some(-90.0), Some(7.0));
    node.neighbours.push(other);
    (node.mean_speed, node.time_as_head) = (6.0, 20.0);
    assert_near(mobic(&node), 1.0 / (1.0 + 5.0));
    assert_near(wca(&node, 5.0), 5.0 / (5.0 + 0.7 * 3.0 + 0.2 * 1.1 + 0.05 * 6.0 + 0.05 * 20.0));
    node.neighbours.clear();
    assert_near(mobic(&node), 1.0);
}
