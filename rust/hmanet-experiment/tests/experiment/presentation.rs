//! The tables that choose plots and labels.

use hmanet_experiment::Draft;
use hmanet_experiment::scenario::{Contents, Subject};

use crate::assert_refused;

const CHOSEN: &str = "[labels]\nmobility.speed = 'v'\n\"a, b\" = 'A'
[[plot]]\nY = 'Delivered-Pct'\nx = 'mobility.speed'\nprotocols = ['a, b', 'aodv']\nseries = []\nLogX = true
[[plot]]\ny = 'sent'\nminus = 'aodv'
[summary]\ncolumns = ['sent', 'lost']\n";

fn draft(keys: &str) -> Draft {
    Draft::parse(&format!("format = 1\n{keys}"), "s.toml".as_ref()).unwrap()
}

#[test]
fn they_are_read_and_written_again_and_are_no_part_of_a_run() {
    let written = draft(CHOSEN);
    assert_eq!((written.to_toml(), written.keys()), (draft("").to_toml(), Vec::new()));
    let again = draft(&written.presentation.to_toml()).presentation;
    let plot = &again.plots()[0];
    assert_eq!((plot.y, plot.log_x), (Subject::Metric("delivered_pct"), Some(true)));
    assert_eq!(plot.protocols, Some(vec!["a, b".into(), "aodv".into()]));
    assert_eq!(plot.series, Some(Vec::new()));
    assert_eq!(
        (again.label("Mobility.Speed"), again.columns()),
        (Some("v"), Some(&["sent", "lost"][..]))
    );
}

#[test]
fn what_a_campaign_lacks_is_named_with_its_line_and_taken_out() {
    let mut chosen = draft(CHOSEN).presentation;
    let sweeps = vec![("mobility.pause".into(), Vec::new())];
    let refusals = chosen.fit(&Contents { sweeps, labels: vec!["a, b".into()] });
    let causes: Vec<&str> = refusals.iter().filter_map(|it| it.0.split(';').next()).collect();
    let expected = [
        "s.toml:3: 'mobility.speed' is no protocol, metric, swept key or swept value",
        "s.toml:7: 'mobility.speed' is not swept",
        "s.toml:8: 'aodv' is no protocol's label",
        "s.toml:13: 'aodv' is no protocol's label",
    ];
    assert_eq!(causes, expected);
    let [plot] = chosen.plots() else { panic!("{chosen:?}") };
    assert_eq!((&plot.x, &plot.protocols), (&None, &Some(vec!["a, b".into()])));
}

#[test]
fn mistakes_are_refused_with_their_line_and_cause() {
    assert_refused(&[
        ("[[plot]]\nx = 'a'", "s.toml:2: a plot needs a y"),
        ("[[plot]]\ny = 'delivered_pc'", "s.toml:3: y cannot be 'delivered_pc'"),
        ("[[plot]]\ny = 'delay_cfd'", "did you mean 'delay_cdf'?"),
        ("[[plot]]\ny = ['sent', 'lost']", "s.toml:3: y takes one value"),
        ("[[plot]]\ny = 'sent'\nserie = []", "s.toml:4: [[plot]] has no key 'serie'"),
        ("[[plot]]\ny = 'sent'\nx_lable = 'a'", "s.toml:4: [[plot]] has no key 'x_lable'; did you"),
        ("[[plot]]\ny = 'sent'\nlog_y = 10", "s.toml:4: log_y cannot be '10'; it must be true or"),
        ("[[plot]]\ny = 'sent'\nname = '../a'", "s.toml:4: name cannot be '../a'"),
        ("[[plot]]\ny = 'sent'\nprotocols = []", "a list of at least one"),
        ("[[plot]]\ny = 'sent'\nx = 'a.b'\nseries = 'a.b'", "s.toml:5: a.b is the x axis"),
        (
            "[[plot]]\ny = 'sent'\nminus = 'a'\nlog_y = true",
            "s.toml:5: differences may be negative",
        ),
        ("[[plot]]\ny = 'losses'\nlog_x = true", "s.toml:4: a plot of losses takes no log_x"),
        (
            "[[plot]]\ny = 'sent'\n[[plot]]\ny = 'sent'",
            "s.toml:4: this plot's files would be those",
        ),
        (
            "[[plot]]\ny = 'sent'\n[[plot]]\ny = 'lost'\nname = 'sent-2'",
            "s.toml:6: this plot's files",
        ),
        ("plot = 'sent'", "s.toml:2: plot is a table; write [[plot]]"),
        ("[labels]\nchra = ''", "s.toml:3: chra cannot be ''"),
        ("[summary]\ncolumns = ['sent', 'jiter_ms']", "did you mean 'jitter_ms'?"),
        ("[summary]\ncolumn = 'sent'", "s.toml:3: [summary] has no key 'column'"),
        ("[[plott]]\ny = 'sent'", "there is no table [plott]; did you mean 'plot'?"),
    ]);
}
