//! Recordings from real simulators: their replay, and their page in a browser.

use crate::{Desk, LABEL, NAME, in_chromium, number, said};

/// Nodes move and one fails, so links break and packets are lost.
const EVENTFUL: &str = "network = { nodes = 12, area = 700, placement = 'connected' }
mobility = { model = 'random-waypoint', speed = '10-20' }
traffic = { flows = 5 }
time = { warm_up = 12, traffic = 15, drain = 2 }
failure = [{ at = 18, node = 'head', duration = 4 }]\n";

/// Added to a copy of the page. It does what a user would, and writes down what the page shows.
const PROBE: &str = include_str!("viewing.js");

impl Desk {
    fn succeed(&self, arguments: &[&str], flags: &str) -> String {
        let done = self.hmanet(arguments, flags).output().unwrap();
        assert!(done.status.success(), "{arguments:?} {flags}: {}", said(&done));
        said(&done)
    }

    fn refuse(&self, arguments: &[&str], flags: &str) -> String {
        let done = self.hmanet(arguments, flags).output().unwrap();
        assert_eq!(done.status.code(), Some(1), "{arguments:?} {flags}: {}", said(&done));
        String::from_utf8_lossy(&done.stderr).into()
    }
}

fn a_campaigns_run_plays_in_chromium(simulator: &str) {
    let protocol = format!("{{ name = 'chra', label = {LABEL:?} }}");
    let desk =
        Desk::new(&format!("name = {NAME:?}\nseeds = 1\nprotocols = [{protocol}]\n{EVENTFUL}"));
    desk.run(&format!("--simulator {simulator}"));
    let row = &desk.rows()[0];
    let words = desk.succeed(&["view", &format!("out/runs/{}", row["run"])], "");
    assert!(!words.contains("hmanet:"), "{words}");

    let page = std::fs::read_to_string(desk.path("view.html")).unwrap();
    let page = in_chromium("view.html", &(page + "<script>" + PROBE + "</script>"));
    let seen = page.split_once("SEEN ").expect(&page).1.split('<').next().unwrap().trim();
    // The meter counts the same run without a recording, and from the applications.
    let sent = number(row, "sent");
    let arrived = number(row, "received");
    assert!(0.0 < arrived && arrived < sent, "{row:?}");
    let name = NAME.replace('<', "&lt;").replace('>', "&gt;");
    assert_eq!(seen, format!("{name}|{sent} sent|{arrived} arrived|no fault"));
}

#[test]
fn a_run_from_ns3_plays_in_chromium() {
    a_campaigns_run_plays_in_chromium("ns3");
}

#[test]
fn a_run_from_omnet_plays_in_chromium() {
    a_campaigns_run_plays_in_chromium("omnet");
}

/// Writes down how many nodes are on the map at some times, and what a click on the last one says.
const CENSUS: &str = "<script>
const counts = [1, 6, 11].map((time) => (show({ time }), drawn.nodes.length));
show({ time: 6, node: film.nodes.at(-1) });
const [panel, key] = [byId('chosen').querySelector('.role').textContent, byId('heights').parentElement.hidden];
document.body.textContent = 'SEE' + `N ${counts}|${panel.split(', ').at(-1)}|${key}`;
</script>";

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
    let page = std::fs::read_to_string(desk.path("view.html")).unwrap();
    let page = in_chromium("view.html", &(page + CENSUS));
    assert!(page.contains("SEEN 3,4,2|at a height of 60 m|false"), "{page}");
}

crate::in_both_simulators! {
    vehicles_come_and_go_and_a_drone_has_a_height,
}

fn recordings_replay(simulator: &str, proactive: &str) {
    let ours = hmanet::registry::PROTOCOLS.iter();
    let mut tables: Vec<String> =
        ours.map(|it| format!("name = '{}', profile = 'tuned'", it.name)).collect();
    tables.push(format!("name = 'atr', local = ['aodv', '{proactive}']"));
    tables.push("name = 'chra', hello_interval = '0.7s'".into());
    let desk = Desk::new("");
    for table in tables {
        let networks = if table.contains("atr") { 2 } else { 1 };
        let world = EVENTFUL.replace("area =", &format!("networks = {networks}, area ="));
        desk.write(&format!("protocols = [{{ {table} }}]\n{world}"));
        let flags = format!("--simulator {simulator} --record r.hmrec");
        assert!(
            !desk.succeed(&["view", "my scenario.toml"], &flags).contains("hmanet:"),
            "{table}"
        );
        let played = desk.succeed(&["replay", "r.hmrec"], "");
        assert!(
            played.contains("    forward packet ") && played.contains("    role member"),
            "{table}"
        );
        assert!(played.lines().last().unwrap().starts_with("No difference in "), "{table}");
    }

    desk.succeed(&["replay", "r.hmrec"], "--set hello_interval=700ms");
    let differs = desk.refuse(&["replay", "r.hmrec"], "--node 10.0.0.3 --set hello_interval=2s");
    assert!(differs.contains("first difference is at 0.000000000 s, on 10.0.0.3"), "{differs}");
    assert!(
        differs.contains("recorded: wake at 0.") && differs.contains("replayed: wake at "),
        "{differs}"
    );
    // This one changes nothing until a packet waits.
    let differs = desk.refuse(&["replay", "r.hmrec"], "--set discovery_timeout=0.05s");
    let time: f64 =
        differs.split(' ').skip_while(|&word| word != "at").nth(1).unwrap().parse().unwrap();
    assert!(time >= 12.0, "{differs}");
}

#[test]
fn recordings_from_ns3_replay_alike_until_a_parameter_changes() {
    recordings_replay("ns3", "olsr");
}

#[test]
fn recordings_from_omnet_replay_alike_until_a_parameter_changes() {
    recordings_replay("omnet", "dsdv");
}

#[test]
fn a_folder_does_not_hide_a_scenario_and_a_missing_one_is_made() {
    let desk = Desk::new("");
    std::fs::create_dir(desk.path("sparse50")).unwrap();
    let flags = "--set network.nodes=8 --set time.traffic=1 --record a/r.hmrec --out b/v.html";
    desk.succeed(&["view", "sparse50"], flags);
    assert!(desk.path("a/r.hmrec").exists() && desk.path("b/v.html").exists());
    assert!(desk.refuse(&["view", "spars50"], "").contains("sparse50, static50"));
    assert!(desk.refuse(&["replay", "a"], "").contains("a is a folder"));
}

#[test]
fn what_cannot_be_viewed_is_refused_by_name() {
    let desk = Desk::new("protocols = ['chra']\nnetwork = { nodes = 4, area = 100 }");
    let view = |flags| desk.refuse(&["view", "my scenario.toml"], flags);
    assert!(view("--protocol aodv").contains("'aodv' is the simulator's own"));
    assert!(view("--set network.nodes=1001").contains("at most 1000 nodes"));
    assert!(desk.refuse(&["view", "."], "").contains("is not one run"));
}
