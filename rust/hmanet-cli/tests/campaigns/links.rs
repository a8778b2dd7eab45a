//! The link layer of `tuned`, on what each simulator's radios tell it.

use crate::{Row, in_both_simulators, number, rows};

in_both_simulators! {
    under_fading_a_flow_takes_two_good_links_and_arrives_once,
    a_link_that_carries_only_hellos_is_not_tried,
    lost_acks_make_duplicates_only_without_the_filter,
}

/// Tuned CHRA and STR, and then CHRA with `off` switched off and no slow hellos, between the ends of these `positions`.
fn three_runs(simulator: &str, radio: &str, positions: &str, off: &str) -> Vec<Row> {
    let keys = format!(
        "seeds = 1\nradio = {{ {radio} }}\nnetwork.positions = {positions}
        time = {{ warm_up = 30, traffic = 40 }}\ntraffic = {{ from = 0, to = 1, interval = 0.1 }}
        protocols = [{{ name = 'chra', profile = 'tuned' }}, {{ name = 'str', profile = 'tuned' }},
            {{ name = 'chra', label = 'off', profile = 'tuned', max_hello_pace = 1, {off} = false }}]"
    );
    rows(&keys, &format!("--simulator {simulator}"))
}

fn under_fading_a_flow_takes_two_good_links_and_arrives_once(simulator: &str) {
    let rows = three_runs(
        simulator,
        "fading = 'rayleigh'",
        "[[0, 0], [250, 0], [125, 10]]",
        "link_quality",
    );
    for row in &rows[..2] {
        assert!(number(row, "on_time_pct") > 99.0 && number(row, "duplicates") == 0.0, "{row:?}");
        assert!(number(row, "hops") > 1.9, "{row:?}");
    }
    assert!(number(&rows[2], "hops") < number(&rows[0], "hops") - 0.02, "{rows:?}");
}

fn a_link_that_carries_only_hellos_is_not_tried(simulator: &str) {
    let rows = three_runs(
        simulator,
        "standard = 'a', rate = 54",
        "[[0, 0], [230, 0], [115, 0]]",
        "link_quality",
    );
    for row in &rows[..2] {
        assert_eq!((number(row, "on_time_pct"), number(row, "hops")), (100.0, 2.0), "{row:?}");
    }
    assert!(number(&rows[2], "hops") > 2.0, "{rows:?}");
}

fn lost_acks_make_duplicates_only_without_the_filter(simulator: &str) {
    let rows = three_runs(simulator, "fading = 'rayleigh'", "[[0, 0], [230, 0]]", "drop_copies");
    let duplicates: Vec<f64> = rows.iter().map(|row| number(row, "duplicates")).collect();
    assert!(duplicates[..2] == [0.0; 2] && duplicates[2] > 5.0, "{duplicates:?}");
    assert!(number(&rows[0], "delivered_pct") > 95.0, "{rows:?}");
}
