//! Who sends to whom, and when.

use std::collections::BTreeSet;

use hmanet_experiment::scenario::Simulator;
use hmanet_experiment::study::{Action, Realisation, Timetable};
use hmanet_experiment::{Meter, Position};

use crate::meter::figure;
use crate::{assert_refused, run, study_with};

fn actions(run: &Realisation) -> Vec<(f64, Action)> {
    let (mut timetable, meter) = (Timetable::new(run), Meter::of(run, Simulator::Ns3));
    let mut all = Vec::new();
    while let Some(now) = timetable.deadline() {
        all.extend(
            std::iter::from_fn(|| timetable.poll(run, &meter, now))
                .map(|it| (now as f64 / 1e9, it)),
        );
    }
    all
}

/// The times between the messages of one long flow.
fn gaps(keys: &str) -> Vec<f64> {
    let run = run(&format!("time.traffic = 4000\ntraffic = {{ flows = 1, {keys} }}"), 1);
    let sends = actions(&run).into_iter().filter(|(_, it)| matches!(it, Action::Send(_)));
    let times: Vec<f64> = sends.map(|(time, _)| time).collect();
    times.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let values: Vec<f64> = values.collect();
    values.iter().sum::<f64>() / values.len() as f64
}

#[test]
fn a_rate_is_the_payloads_bits_in_a_second() {
    for rate in ["'64 kbps'", "'64 kbit/s'", "0.064"] {
        assert!(
            gaps(&format!("size = 400, rate = {rate}")).iter().all(|gap| (gap - 0.05).abs() < 1e-6)
        );
    }
}

#[test]
fn poisson_gaps_are_exponential() {
    let gaps = gaps("interval = 0.1, arrivals = 'poisson'");
    assert!((mean(gaps.iter().copied()) - 0.1).abs() < 0.002);
    let longer = mean(gaps.iter().map(|&gap| f64::from(gap > 0.2)));
    assert!((longer - (-2f64).exp()).abs() < 0.007, "{longer}");
}

#[test]
fn on_off_sends_at_its_pace_for_its_share_of_the_time() {
    let gaps = gaps("interval = 0.01, on_time = 0.5, off_time = 1.5");
    let silences = || gaps.iter().map(|gap| gap - 0.01).filter(|&rest| rest > 1e-6);
    assert!(gaps.iter().all(|&gap| gap > 0.00999));
    assert!((mean(silences()) - 1.5).abs() < 0.1);
    assert!((mean(gaps.iter().copied()) - 0.04).abs() < 0.003);
}

#[test]
fn many_sources_share_their_sinks() {
    let ends = |keys: &str| {
        let keys = format!(
            "network.nodes = 6\ngroup = {{ name = 'posts', nodes = 3 }}\ntraffic = {{ {keys} }}"
        );
        let flows = run(&keys, 1).flows;
        let sources: Vec<usize> = flows.iter().map(|flow| flow.from).collect();
        (sources, flows.iter().map(|flow| flow.to).collect::<BTreeSet<_>>())
    };
    assert_eq!(ends("flows = 'each', to = 2"), (vec![0, 1, 3, 4, 5, 6, 7, 8], [2].into()));
    let (sources, sinks) = ends("flows = 'each', from = 'main', to = 'posts', sinks = 2");
    assert!(sources == [0, 1, 2, 3, 4, 5] && sinks.len() == 2 && sinks.iter().all(|&it| it >= 6));
    let (sources, sinks) = ends("flows = 40, sinks = 1");
    assert!(sinks.len() == 1 && !sources.iter().any(|it| sinks.contains(it)));
    let (sources, sinks) = ends("flows = 40, from = 'Posts', to = 'posts'");
    assert!(sources.iter().all(|&it| it >= 6) && sinks == [6, 7, 8].into());
}

#[test]
fn a_flow_whose_random_end_leaves_gets_new_ends() {
    let trace = "0 0 0\n".repeat(8);
    let stops = (0..6).map(|node| format!("$ns_ at {} \"$g({node}) stop\"\n", 35 + 8 * node));
    let stops: String = stops.collect();
    let files = [("t", trace.as_bytes()), ("a", stops.as_bytes())];
    let study = study_with(&files, "mobility = { trace = 't', activity = 'a' }").unwrap();
    let run = Realisation::new(&study.conditions, 1).unwrap();
    let sends = actions(&run).into_iter().filter_map(|(time, action)| match action {
        Action::Send(flow) => Some((time, run.flows[flow])),
        _ => None,
    });
    let sends: Vec<_> = sends.collect();
    assert!((1150..1220).contains(&sends.len()), "{}", sends.len());
    for (time, flow) in sends {
        assert!(
            [flow.from, flow.to].iter().all(|&node| run.tracks[node].lifetime_at(time).is_some())
        );
    }
}

#[test]
fn a_bulk_flow_keeps_its_connection_full() {
    let run = run(
        "network.nodes = 2\ntime.traffic = 10\ntraffic = { kind = 'bulk-tcp', from = 0, to = 1, size = 1000 }",
        1,
    );
    let (mut timetable, mut meter) = (Timetable::new(&run), Meter::of(&run, Simulator::Ns3));
    let (places, mut waiting) = ([Some(Position::default()); 2], 0);
    while let Some(now) = timetable.deadline() {
        // The connection carries ten messages in each tick.
        let carried = waiting.min(10);
        meter.on_stream(now, 0, 1000 * carried);
        waiting -= carried;
        while let Some(action) = timetable.poll(&run, &meter, now) {
            if let Action::Send(flow) = action {
                meter.on_message(now, flow, &places);
                waiting += 1;
            }
        }
        assert!(waiting <= 131);
    }
    let flow = run.flows[0];
    assert!((figure(&meter, "received") / (flow.stop - flow.start) - 1000.0).abs() < 5.0);
}

#[test]
fn a_node_is_down_while_any_of_its_failures_lasts() {
    let changes = |second: &str| {
        let keys = format!(
            "traffic.flows = 0\nfailure = [{{ at = 15, node = 1, duration = 5 }}, {{ node = 1, {second} }}]"
        );
        let mut all = actions(&run(&keys, 1));
        all.retain(|(_, action)| *action != Action::ReadBatteries);
        all
    };
    assert_eq!(changes("at = 18"), [(15.0, Action::Fail(1))]);
    assert_eq!(
        changes("at = 18, duration = 4"),
        [(15.0, Action::Fail(1)), (22.0, Action::Recover(1))]
    );
    assert_eq!(
        changes("at = 18, duration = 2"),
        [(15.0, Action::Fail(1)), (20.0, Action::Recover(1))]
    );
}

#[test]
fn copies_after_the_first_are_duplicates() {
    let run = run("network.nodes = 2", 1);
    let mut meter = Meter::of(&run, Simulator::Ns3);
    let [first, second] =
        [0, 1].map(|flow| meter.on_message(0, flow, &[Some(Position::default()); 2]));
    [first, first, second, first].into_iter().for_each(|message| meter.on_arrival(5, message));
    assert_eq!([figure(&meter, "received"), figure(&meter, "duplicates")], [2.0, 2.0]);
}

#[test]
fn wrong_traffic_is_refused() {
    assert_refused(&[
        ("traffic = { rate = 1, interval = 1 }", "rate is an alternative to interval"),
        ("traffic.rate = 64", "a bare number is in Mbit/s"),
        ("traffic.rate = '8 kBps'", "in bits, not bytes"),
        ("traffic = { to = 3, sinks = 2 }", "at most 1"),
        (
            "network.nodes = 4\ngroup = { name = 'posts', nodes = 1 }\ntraffic.to = 'post'",
            "or a group: main, posts",
        ),
        ("time.traffic = 1e5\ntraffic.kind = 'bulk-tcp'", "raise size"),
    ]);
}
