//! The page in a browser. The cases are the functions of the scripts in this folder.

use hmanet::{DropReason, Repair, Role};
use serde_json::json;

use super::EVENTFUL;
use super::browser::Browser;
use crate::{Desk, LABEL, NAME, number};

/// Each starts from a page that has just been opened.
const CASES: &[&str] = &[
    "namesStayText()",
    "itPlaysAndSeeks()",
    "spacePlaysAfterAClickOnAnyControl()",
    "aTimeCanBeTyped()",
    "theZoomFollowsTheWheelAndIsReset()",
    "anEditedAddressIsFollowed()",
    "aWrongAddressGivesANotice()",
    "aNodesTablesComeIntoSight()",
    "aPathShowsItsPacket()",
    "aStepBringsTheMapThere()",
    "otherPacketsFade()",
    "aDropIsChosenWhileItPlays()",
    "aWaitingPacketIsNoNode()",
    "aFailedNodeIsDown()",
];

fn a_campaigns_run_is_explored(simulator: &str) {
    let protocol = format!("{{ name = 'chra', label = {LABEL:?} }}");
    let desk =
        Desk::new(&format!("name = {NAME:?}\nseeds = 1\nprotocols = [{protocol}]\n{EVENTFUL}"));
    desk.run(&format!("--simulator {simulator}"));
    let row = &desk.rows()[0];
    let words = desk.succeed(&["view", &format!("out/runs/{}", row["run"])], "");
    assert!(!words.contains("hmanet:"), "{words}");

    let (mut browser, page) = (Browser::start(), desk.path("view.html"));
    assert_eq!(browser.open(&page, "").evaluate("document.title"), NAME);
    // The meter counts the same run without a recording, and from the applications.
    let [sent, arrived] = ["sent", "received"].map(|figure| number(row, figure) as u64);
    assert!(0 < arrived && arrived < sent, "{row:?}");
    assert_eq!(browser.evaluate("talliesAtTheEnd()"), json!([arrived, sent]));

    for case in CASES {
        browser.open(&page, "").evaluate(case);
    }

    for visit in browser.open(&page, "").evaluate("visitANodeAFlowAndAPacket()").as_array().unwrap()
    {
        let elsewhere = browser.open(&page, visit["address"].as_str().unwrap());
        assert_eq!(elsewhere.evaluate("whatIsShown()"), *visit);
    }
}

fn vehicles_come_and_go_and_a_drone_has_a_height(simulator: &str) {
    let desk = Desk::new(
        "protocols = ['chra']\ntime = { warm_up = 2, traffic = 10, drain = 1 }
        mobility = { trace = 'cars', activity = 'activity' }\ngroup = { name = 'drone', mobility.trace = 'drone' }",
    );
    for (name, text) in [
        ("cars", "0 0 0\n0 50 0\n0 90 0"),
        (
            "activity",
            "$ns_ at 4 \"$g(1) start\"\n$ns_ at 9 \"$g(1) stop\"\n$ns_ at 9 \"$g(2) stop\"",
        ),
        ("drone", "#3D\n0 0 0 0 20 0 0 200"),
    ] {
        std::fs::write(desk.path(name), text).unwrap();
    }
    desk.succeed(&["view", "my scenario.toml"], &format!("--simulator {simulator}"));
    let mut browser = Browser::start();
    browser.open(&desk.path("view.html"), "#time=6&node=10.0.0.4");
    let height = browser.evaluate("[text('#role').split(', ').at(-1), isInSight(byId('heights'))]");
    assert_eq!(height, json!(["at a height of 60 m", true]));
    let counts = browser.evaluate("[1, 6, 11].map((time) => (seek(time), drawn.nodes.length))");
    assert_eq!(counts, json!([3, 4, 2]));
}

crate::in_both_simulators! {
    a_campaigns_run_is_explored,
    vehicles_come_and_go_and_a_drone_has_a_height,
}

#[test]
fn a_node_that_drops_data_is_marked_and_blamed_as_by_the_meter() {
    let desk = Desk::new(
        "seeds = 1\nprotocols = ['chra']\ntime = { warm_up = 10, traffic = 10, drain = 1 }
        traffic = { from = 0, to = 1 }\nnetwork.positions = [[0, 0], [400, 0]]
        group = { name = 'relay', positions = [[200, 50]], drop = 1, drop_from = 15 }",
    );
    desk.run("");
    desk.succeed(&["view", "my scenario.toml"], "");
    let blamed = Browser::start()
        .open(&desk.path("view.html"), "")
        .evaluate("aDropperIsMarkedFromItsTimeOn()");
    assert_eq!((blamed, number(&desk.rows()[0], "lost_misbehaviour")), (json!(10), 10.0));
}

#[test]
fn many_flows_are_told_apart_and_long_ones_are_whole() {
    let desk = Desk::new(
        "protocols = ['chra']\ntime = { warm_up = 10, traffic = 14, drain = 1 }
        network = { nodes = 16, area = 480, placement = 'grid' }
        traffic = [{ from = 0, to = 1, size = 32, interval = 0.02 },
            { from = 15, to = 14, size = 32, interval = 0.01 }, { flows = 12, interval = 1 }]",
    );
    desk.succeed(&["view", "my scenario.toml"], "");
    let mut browser = Browser::start();
    for case in ["flowsAreToldApart()", "everyPacketOfAFlowIsThere()"] {
        browser.open(&desk.path("view.html"), "").evaluate(case);
    }
}

#[test]
fn each_protocols_tables_have_titles_and_fit() {
    let (desk, mut browser) = (Desk::new(""), Browser::start());
    for protocol in hmanet::registry::PROTOCOLS {
        desk.write(&format!(
            "protocols = ['{}']\ntime = {{ warm_up = 12, traffic = 4, drain = 0 }}
            network = {{ nodes = 10, networks = 2, area = 600, placement = 'connected' }}",
            protocol.name
        ));
        desk.succeed(&["view", "my scenario.toml"], "");
        browser.open(&desk.path("view.html"), "").evaluate("tablesHaveTitlesAndFit()");
    }
}

#[test]
fn a_recording_of_format_1_opens_with_a_whole_key() {
    let desk = Desk::new("");
    std::fs::write(desk.path("old.hmrec"), include_bytes!("../../format-1.hmrec")).unwrap();
    desk.succeed(&["view", "old.hmrec"], "");
    let mut browser = Browser::start();
    browser.open(&desk.path("view.html"), "#flow=1&packet=10");
    assert_eq!(browser.evaluate("text('#journey .fate')"), "Its next hop is not recorded.");

    let names: Vec<_> = (Role::ALL.iter().map(|it| it.name()))
        .chain(DropReason::ALL.iter().map(|it| it.name()))
        .chain(Repair::ALL.iter().map(|it| it.name()))
        .collect();
    browser.evaluate(&format!("theKeyExplainsEverything({names:?})"));
}
