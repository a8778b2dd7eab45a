//! Recordings from real simulators: their replay, and their page in a browser.

mod browser;
mod page;

use crate::{Desk, said};

/// Nodes move and one fails, so links break and packets are lost.
const EVENTFUL: &str = "network = { nodes = 12, area = 700, placement = 'connected' }
mobility = { model = 'random-waypoint', speed = '10-20' }
traffic = { flows = 5 }
time = { warm_up = 12, traffic = 15, drain = 2 }
failure = [{ at = 18, node = 'head', duration = 4 }]\n";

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
