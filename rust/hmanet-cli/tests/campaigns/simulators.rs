//! Each simulator does what the scenario says, and both do the same.

use crate::{Desk, SMALL, number, rows, said};

const ROW: &str = "seeds = 1\nnetwork = { nodes = 4, area = '735 x 1', placement = 'grid' }
time = { warm_up = 20, traffic = 30, drain = 2 }\n";

fn does_what_the_scenario_says(simulator: &str) {
    let flags = format!("--simulator {simulator} --protocols chra");
    let along =
        |more: &str| rows(&format!("{ROW}traffic = {{ from = 0, to = 3 }}\n{more}"), &flags);

    let radios = along(
        "[sweep]\nradio.loss = ['log-distance', 'two-ray', 'unit-disk']\nradio.range = [250, 240]",
    );
    for pair in radios.chunks(2) {
        assert_eq!(
            (number(&pair[0], "delivered_pct"), number(&pair[0], "hops")),
            (100.0, 3.0),
            "{pair:?}"
        );
        assert_eq!(number(&pair[1], "received"), 0.0, "{pair:?}");
    }
    let slow = along("radio.rate = 1");
    assert!(number(&slow[0], "airtime_s") > 4.0 * number(&radios[0], "airtime_s"));

    let failure = "failure = { at = 30, node = 2, duration = 10 }";
    let failed = &along(failure)[0];
    assert_eq!(number(failed, "sent") - number(failed, "reachable"), 20.0);
    assert!(number(failed, "delivered_pct") > 90.0, "{failed:?}");

    // An idle radio draws 0.82 W.
    let drained = &along("battery.energy = '33 J'")[0];
    assert!((35.0..43.0).contains(&number(drained, "sent")), "{drained:?}");

    let tcp = format!("{ROW}traffic = {{ kind = 'tcp', from = 0, to = 3, size = 3000 }}\n");
    let whole = &rows(&tcp, &flags)[0];
    assert_eq!(number(whole, "delivered_pct"), 100.0);
    assert!(number(whole, "control_kb") < 1.2 * number(&radios[0], "control_kb"), "{whole:?}");
    let broken = &rows(&(tcp.clone() + &failure.replace("node = 2", "node = 3")), &flags)[0];
    assert!(number(broken, "delivered_pct") > 90.0, "{broken:?}");
    // The relay is away until TCP has given up.
    let long = format!("{flags} --set time.traffic=2600 --set traffic.interval=10");
    let timed_out = &rows(&(tcp + &failure.replace("10", "2200")), &long)[0];
    assert!(number(timed_out, "received") > 10.0, "{timed_out:?}");

    let flooded = format!("{ROW}traffic = {{ from = 0, to = 3, size = 4000, interval = '2 ms' }}");
    let flooded = &rows(&flooded, &format!("{flags} --set time.traffic=3"))[0];
    assert!(number(flooded, "lost_mac_queue") > 100.0, "{flooded:?}");
}

#[test]
fn ns3_does_what_the_scenario_says() {
    does_what_the_scenario_says("ns3");
}

#[test]
fn omnet_does_what_the_scenario_says() {
    does_what_the_scenario_says("omnet");
}

fn takes_native_settings(simulator: &str, setting: &str) {
    let keys = |setting: &str| {
        format!(
            "seeds = 1\n{SMALL}protocols = ['dsdv', 'aodv', {{ name = 'aodv', label = 'other', {simulator}.{setting} }}]"
        )
    };
    let flags = format!("--simulator {simulator}");
    let rows = rows(&keys(setting), &flags);
    assert!(rows.iter().all(|row| number(row, "received") > 0.0));
    assert_ne!(rows[1]["control_kb"], rows[2]["control_kb"]);

    let desk = Desk::new(&keys("helo = 1"));
    let refused = desk.command(&flags).output().unwrap();
    let said = said(&refused).to_lowercase();
    assert!(
        !refused.status.success()
            && said.contains(".toml:5: in 'other'")
            && said.contains("hellointerval"),
        "{said}"
    );
    assert!(!desk.path("out").exists());
}

#[test]
fn ns3_takes_or_refuses_its_own_settings() {
    takes_native_settings("ns3", "EnableHello = false");
}

#[test]
fn omnet_takes_or_refuses_its_own_settings() {
    takes_native_settings("omnet", "useHelloMessages = true");
}

#[test]
fn ns3_and_omnet_have_the_same_movement_and_traffic() {
    let keys = format!(
        "seeds = 1\nprotocols = ['chra']\n{SMALL}mobility.speed = '20-40'\nfailure = {{ at = 15 }}
        [sweep]\nmobility.model = ['random-waypoint', 'gauss-markov', 'group']"
    );
    let seen = |flags| {
        let rows = rows(&keys, flags).into_iter();
        rows.map(|row| (number(&row, "sent"), number(&row, "reachable"))).collect::<Vec<_>>()
    };
    let in_ns3 = seen("--simulator ns3");
    assert!(in_ns3.iter().all(|(sent, reachable)| reachable < sent));
    assert_eq!(in_ns3, seen("--simulator omnet"));
}

#[test]
fn ns3_and_omnet_agree_on_a_still_connected_network() {
    let names: Vec<&str> = hmanet::registry::PROTOCOLS.iter().map(|entry| entry.name).collect();
    let keys = format!(
        "seeds = 1\nprotocols = {names:?}\ntime.traffic = 30\nnetwork = {{ nodes = 20, area = 750, placement = 'connected' }}"
    );
    for (ns3, omnet) in rows(&keys, "--simulator ns3").iter().zip(&rows(&keys, "--simulator omnet"))
    {
        assert!(
            number(ns3, "delivered_pct") >= 99.0 && number(omnet, "delivered_pct") >= 99.0,
            "{ns3:?} {omnet:?}"
        );
        let ratio = number(omnet, "control_kb") / number(ns3, "control_kb");
        assert!((0.85..1.15).contains(&ratio), "{}: {ratio}", ns3["protocol"]);
    }
}

fn joins_networks(simulator: &str, proactive: &str) {
    let keys = format!(
        "seeds = 1\ntime.traffic = 10\nnetwork = {{ nodes = 18, networks = 3, area = 350 }}
        traffic = {{ flows = 3, from_network = 1, to_network = 3 }}
        protocol = {{ name = 'atr', local = ['aodv', 'chra', '{proactive}'] }}"
    );
    let row = &rows(&keys, &format!("--simulator {simulator}"))[0];
    assert!(number(row, "delivered_pct") >= 97.0 && number(row, "bridges") >= 2.0, "{row:?}");
    let parts = ["network1", "network2", "network3", "atr", "clustering", "crossing"];
    let parts = parts.map(|part| number(row, &format!("control_{part}_kb")));
    assert!(parts.iter().all(|&part| part > 0.0), "{row:?}");
    assert!((parts.iter().sum::<f64>() - number(row, "control_kb")).abs() < 1e-6);
}

#[test]
fn ns3_joins_networks() {
    joins_networks("ns3", "olsr");
}

#[test]
fn omnet_joins_networks() {
    joins_networks("omnet", "dsdv");
}

#[test]
fn omnet_lets_nodes_fail_in_a_network_that_runs_dsdv_under_atr() {
    let keys = "seeds = 1\ntime.traffic = 10\nnetwork = { nodes = 12, networks = 2, area = 300 }
        failure = { at = 11, count = 4, duration = 3 }
        protocol = { name = 'atr', local = ['dsdv', 'dsdv'] }";
    assert!(number(&rows(keys, "--simulator omnet")[0], "received") > 0.0);
}
