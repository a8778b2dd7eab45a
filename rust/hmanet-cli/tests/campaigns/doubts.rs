//! Figures stay true where nodes die or fail and links are long, and what makes them doubtful is said.

use crate::{Desk, Row, in_both_simulators, number, rows, said};

in_both_simulators! {
    dead_nodes_send_nothing_and_use_just_what_they_had,
    deaths_are_reported_with_the_packets_that_were_never_sent,
    what_a_full_queue_drops_is_no_control_traffic,
    failures_add_up_and_one_that_strikes_nobody_is_reported,
    a_failed_node_draws_nothing_and_a_slow_frame_may_be_long,
    a_link_of_just_the_range_carries_what_is_reachable,
    a_long_link_takes_the_airtime_of_a_short_one,
    a_short_trace_and_a_split_network_are_reported,
}

const CHAIN: &str = "seeds = 1\nnetwork = { nodes = 3, area = '400 x 1', placement = 'grid' }\n";

/// The rows of a campaign in whose terminal and report each of these `words` stands.
fn reported(desk: &Desk, simulator: &str, words: &[&str]) -> Vec<Row> {
    let said = desk.run(&format!("--simulator {simulator}"));
    let page = std::fs::read_to_string(desk.path("out/report.html")).unwrap();
    assert!(words.iter().all(|it| said.contains(it) && page.contains(it)), "{said}");
    desk.rows()
}

fn dead_nodes_send_nothing_and_use_just_what_they_had(simulator: &str) {
    let keys = "protocols = ['chra', 'htvr', 'aodv']\nbattery.energy = 7\ntime.warm_up = 0
        traffic = { from = 0, to = 2, interval = '10 ms' }\nsweep.time.traffic = [10, 40]";
    let rows = rows(&format!("{CHAIN}{keys}"), &format!("--simulator {simulator}"));
    for (short, long) in rows.iter().zip(&rows[3..]) {
        for figure in ["control_kb", "control_hello_kb", "control_packets", "airtime_s", "sent"] {
            assert_eq!(short[figure], long[figure], "{figure} of {}", short["protocol"]);
        }
        assert!(number(short, "control_kb") > 0.0);
        assert_eq!(
            ["energy_j", "energy_sd_mj", "dead_nodes"].map(|it| number(long, it).round()),
            [7.0, 0.0, 3.0]
        );
        assert!(number(long, "energy_j") <= 7.0);
    }
}

fn deaths_are_reported_with_the_packets_that_were_never_sent(simulator: &str) {
    let keys =
        "protocols = ['chra']\ntime = { warm_up = 5, traffic = 10 }\ntraffic = { from = 0, to = 2 }
        sweep.battery.energy = [8, 80]";
    let words = ["in 1 of 2 runs, the batteries of 3 nodes ran empty", "dead sources never sent"];
    let rows = reported(&Desk::new(&format!("{CHAIN}{keys}")), simulator, &words);
    assert_eq!([&rows[0]["doubts"], &rows[1]["doubts"]], ["nodes-died sources-died", "none"]);
    assert!(number(&rows[0], "unsent_dead") > 5.0);
    assert_eq!(
        number(&rows[0], "sent") + number(&rows[0], "unsent_dead"),
        number(&rows[1], "sent")
    );
}

fn what_a_full_queue_drops_is_no_control_traffic(simulator: &str) {
    // Data fills the queues of both nodes, and hellos are among what those drop.
    let keys = "seeds = 1\nprotocols = [{ name = 'chra', hello_interval = 0.05, allowed_hello_loss = 20 }]
        network.positions = [[0, 0], [9, 0]]\nradio.rate = 1\ntime = { warm_up = 3, traffic = 5, drain = 0 }
        traffic = [{ from = 0, to = 1, interval = '1 ms' }, { from = 1, to = 0, interval = '1 ms' }]";
    let row = &rows(keys, &format!("--simulator {simulator}"))[0];
    assert!((1.0..150.0).contains(&number(row, "control_packets")), "of 200 hellos: {row:?}");
    let parts = ["hello", "request", "reply", "repair", "structure", "header"];
    let sum: f64 = parts.iter().map(|part| number(row, &format!("control_{part}_kb"))).sum();
    assert!((sum - number(row, "control_kb")).abs() < 1e-6, "{row:?}");
}

fn failures_add_up_and_one_that_strikes_nobody_is_reported(simulator: &str) {
    let keys = "protocols = ['chra']\ntime = { warm_up = 10, traffic = 20 }\ntraffic = { from = 0, to = 2 }
        failure = [{ at = 0.5, node = 'head' }, { at = 14, node = 1, duration = 4 }, { at = 16, node = 1 },
                   { at = 25, node = 0 }]";
    let row =
        &reported(&Desk::new(&format!("{CHAIN}{keys}")), simulator, &["a failure struck nobody"])
            [0];
    assert_eq!(
        ["failed_nodes", "failures_missed", "unsent_down"].map(|it| number(row, it)),
        [2.0, 1.0, 10.0]
    );
    assert!(
        (4.0..=8.0).contains(&number(row, "received")) && row["received"] == row["reachable"],
        "{row:?}"
    );
    assert_eq!(row["doubts"], "failure-missed");
}

fn a_failed_node_draws_nothing_and_a_slow_frame_may_be_long(simulator: &str) {
    let keys = "seeds = 1\nprotocols = ['ideal']\nradio.rate = 1\ntime = { warm_up = 9, traffic = 3, drain = 1 }
        network.positions = [[0, 0], [400, 0]]\ngroup = { name = 'relay', positions = [200, 0], battery.energy = 6 }
        traffic = { from = 0, to = 1, size = 1400 }\nfailure = { at = 0.5, node = 2, duration = 8 }";
    let row = &rows(keys, &format!("--simulator {simulator}"))[0];
    assert_eq!([&row["dead_nodes"], &row["delivered_of_sent_pct"]], ["0", "100"]);
}

/// Two nodes so many `metres` apart.
fn pair(simulator: &str, radio: &str, metres: &str) -> Vec<Row> {
    let keys = "seeds = 1\nprotocols = ['aodv']\nnetwork = { nodes = 2, placement = 'grid' }
        time = { warm_up = 2, traffic = 6, drain = 1 }\ntraffic = { from = 0, to = 1, interval = 0.1 }";
    let areas: Vec<String> = metres.split(' ').map(|it| format!("{it} x 1")).collect();
    rows(
        &format!("{keys}\nradio = {{ {radio} }}\nsweep.network.area = {areas:?}"),
        &format!("--simulator {simulator}"),
    )
}

fn a_link_of_just_the_range_carries_what_is_reachable(simulator: &str) {
    for radio in
        ["", ", loss = 'two-ray'", ", loss = 'free-space', standard = 'p'", ", loss = 'unit-disk'"]
    {
        let rows = pair(simulator, &format!("range = 333.3{radio}"), "333.3 333.301");
        let shares = |row| ["reachable_pct", "delivered_of_sent_pct"].map(|it| number(row, it));
        assert_eq!([shares(&rows[0]), shares(&rows[1])], [[100.0; 2], [0.0; 2]], "{radio}");
    }
}

fn a_long_link_takes_the_airtime_of_a_short_one(simulator: &str) {
    for radio in ["'b'", "'a'", "'g', rts_cts = true", "'n'", "'p', qos = true"] {
        let rows =
            pair(simulator, &format!("range = '10 km', standard = {radio}"), "500 3500 9500");
        for row in &rows {
            let ratio = number(row, "airtime_s") / number(&rows[0], "airtime_s");
            assert!(
                (0.95..1.05).contains(&ratio) && row["delivered_pct"] == "100",
                "{radio}: {row:?}"
            );
        }
    }
}

fn a_short_trace_and_a_split_network_are_reported(simulator: &str) {
    let keys = "seeds = 1\nprotocols = ['aodv']\nmobility.trace = 'moves'\nnetwork.area = 50
        time = { warm_up = 2, traffic = 6 }\ntraffic = { from = 0, to = 1 }";
    let desk = Desk::new(keys);
    std::fs::write(desk.path("moves"), "0 0 0 3 9 0\n0 900 0").unwrap();
    let words = [
        "covers 0 to 3 s, and the traffic lasts until 8 s",
        "stood still for 5 s",
        "almost nothing was reachable",
        "area has no effect beside a trace",
    ];
    assert_eq!(reported(&desk, simulator, &words)[0]["doubts"], "trace-ended little-reachable");

    desk.write(&format!("{keys}\nsweep.mobility.speed = [1, 20]"));
    let refused = said(&desk.command("").output().unwrap());
    assert!(
        refused.contains("speed has no effect under the model trace, so it cannot be swept"),
        "{refused}"
    );
}
