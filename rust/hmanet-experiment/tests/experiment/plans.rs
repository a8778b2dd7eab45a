//! What a seed makes of a scenario.

use hmanet_experiment::{Cue, Director, Meter, Plan};

use crate::{plan, scenario};

fn cues(plan: &Plan) -> Vec<(f64, Cue)> {
    let (mut director, mut cues) = (Director::new(plan), Vec::new());
    let meter = Meter::new(plan);
    while let Some(now) = director.deadline() {
        cues.extend(
            std::iter::from_fn(|| director.poll(plan, &meter, now))
                .map(|cue| (now as f64 / 1e9, cue)),
        );
    }
    cues
}

#[test]
fn every_model_keeps_to_the_area_and_its_speeds() {
    for model in ["random-waypoint", "gauss-markov"] {
        let keys = format!(
            "network.area = '300x100'\nmobility = {{ model = '{model}', speed = '2-8', share = '40%' }}"
        );
        let tracks = plan(&keys, 1).tracks;
        assert_eq!(tracks.iter().filter(|track| track.at(0.0) != track.at(50.0)).count(), 20);
        let legs = tracks.iter().flat_map(|track| track.waypoints().windows(2));
        let speeds: Vec<f64> = legs
            .inspect(|leg| {
                assert!(
                    (0.0..=300.0).contains(&leg[1].place.x)
                        && (0.0..=100.0).contains(&leg[1].place.y)
                )
            })
            .map(|leg| leg[0].place.distance(leg[1].place) / (leg[1].time - leg[0].time))
            .collect();
        assert!(speeds.iter().all(|&speed| speed < 8.001), "{model}");
        let mean = speeds.iter().sum::<f64>() / speeds.len() as f64;
        assert!((4.3..5.9).contains(&mean), "{model}: {mean}");
    }
}

#[test]
fn a_group_stays_near_its_leader() {
    let tracks = plan(
        "mobility = { model = 'group', speed = 9, pause = 3, group_size = 10, group_radius = 40 }",
        1,
    )
    .tracks;
    for time in (0..95).map(f64::from) {
        let apart = |node: usize| tracks[node].at(time).distance(tracks[node / 10 * 10].at(time));
        assert!((0..50).all(|node| apart(node) < 40.001));
    }
    assert!(tracks.iter().all(|track| track.at(0.0) != track.at(90.0)));
}

#[test]
fn a_connected_placement_is_connected_or_refused() {
    let reachable = |placement: &str, seed| {
        let keys = format!(
            "radio.range = 35\nnetwork = {{ area = 200, placement = '{placement}' }}\ntraffic.flows = 300"
        );
        let plan = plan(&keys, seed);
        let places: Vec<_> = plan.tracks.iter().map(|track| Some(track.at(0.0))).collect();
        let mut meter = Meter::new(&plan);
        (0..300).for_each(|flow| _ = meter.on_send(0, flow, &places));
        crate::meter::figure(&meter, "reachable_pct")
    };
    assert!((1..=5).all(|seed| reachable("connected", seed) == 100.0));
    let uniform = (1..=60).map(|seed| reachable("uniform", seed)).sum::<f64>() / 60.0;
    assert!((50.0..68.0).contains(&uniform), "{uniform}");

    let hopeless =
        scenario("radio.range = 1\nnetwork = { nodes = 9, placement = 'connected' }").unwrap();
    assert!(Plan::new(&hopeless.world, 1).unwrap_err().0.contains("a longer range"));
}

#[test]
fn movement_and_traffic_do_not_shift_each_other() {
    let base = plan("mobility.speed = 5", 7);
    let more = plan("mobility.speed = 5\ntraffic.flows = 20\ntime.drain = 500", 7);
    assert_eq!(base.flows, more.flows[..10]);
    assert!(
        base.tracks.iter().zip(&more.tracks).all(|(a, b)| a.at(80.0).distance(b.at(80.0)) < 1e-6)
    );
    assert_eq!(base.flows, plan("mobility.speed = 9", 7).flows);
    assert_ne!(base.flows, plan("mobility.speed = 5", 8).flows);
}

#[test]
fn renewed_flows_change_their_ends_and_keep_their_pace() {
    let plan = plan("traffic = { flows = 1, renew = 5 }", 1);
    assert_eq!(plan.flows.len(), 12);
    assert!(plan.flows.windows(2).any(|pair| pair[0].to != pair[1].to));
    assert!(plan.flows.iter().all(|flow| flow.from != flow.to));
    let sends: Vec<f64> = cues(&plan)
        .into_iter()
        .filter(|(_, cue)| matches!(cue, Cue::Send(_)))
        .map(|(at, _)| at)
        .collect();
    assert!(sends.windows(2).all(|pair| (pair[1] - pair[0] - 0.5).abs() < 1e-6));
    assert!((30.0..32.0).contains(&sends[0]) && (89.5..90.0).contains(&sends[sends.len() - 1]));
}

#[test]
fn nodes_fail_and_recover_on_time() {
    let keys = "traffic.flows = 0\nfailure = [{ at = 40, node = 3, duration = 5 }, { at = 42, count = 49 }]";
    let cues = cues(&plan(keys, 1));
    let of_three: Vec<_> =
        cues.iter().filter(|(_, cue)| matches!(cue, Cue::Fail(3) | Cue::Recover(_))).collect();
    assert_eq!(of_three, [&(40.0, Cue::Fail(3)), &(45.0, Cue::Recover(3))]);
    assert_eq!(cues.iter().filter(|(at, _)| *at == 42.0).count(), 49);
}
