//! The figures of throughput, lifetime, clustering and discovery, and a run's tables, in real simulators.

use crate::{Desk, Row, number, rows};

/// Five nodes in a row, each in range of the next alone, and a flow from one end to the other.
const ROW: &str = "seeds = 1\ntime = { warm_up = 30, traffic = 20, drain = 2 }\nradio.range = 250
    traffic = { from = 0, to = 4, interval = 0.1, size = 500 }
    [[group]]\nname = 'row'\npositions = [[0, 0], [200, 0], [400, 0], [600, 0], [800, 0]]\n";

/// The rows of one of the tables of the run in `row`.
fn table(desk: &Desk, row: &Row, file: &str) -> Vec<Row> {
    let path = desk.path(&format!("out/runs/{}/{file}", row["run"]));
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

fn sum(rows: &[Row], column: &str) -> f64 {
    rows.iter().map(|row| number(row, column)).sum()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, share: f64) {
    assert!((found - expected).abs() <= share * expected.abs() + 1e-6, "{found}, not {expected}");
}

fn the_figures_of_a_row_of_nodes_are_as_worked_out(simulator: &str) {
    let desk = Desk::new(ROW);
    desk.run(&format!("--simulator {simulator} --protocols backbone,ideal"));
    let [backbone, ideal] = &desk.rows()[..] else { panic!() };
    for row in [backbone, ideal] {
        assert_near(number(row, "throughput_kbps"), number(row, "received") * 4.0 / 20.0, 0.0);
        assert_eq!(number(row, "fairness"), 1.0);
        let nodes = table(&desk, row, "nodes.csv");
        assert_near(sum(&nodes, "airtime_s"), number(row, "airtime_s"), 1e-6);
        assert_near(sum(&nodes, "control_kb"), number(row, "control_kb"), 1e-6);
        assert_near(sum(&nodes, "energy_j") / 5.0, number(row, "energy_j"), 1e-6);
        for file in ["flows.csv", "nodes.csv", "seconds.csv"] {
            assert_eq!(
                sum(&table(&desk, row, file), "received"),
                number(row, "received"),
                "{file}"
            );
        }
        assert_eq!(sum(&table(&desk, row, "delays.csv"), "packets"), number(row, "received"));
    }

    // One packet is under way at a time, so nothing collides, and a node hears just its neighbours.
    assert_eq!((number(ideal, "mac_retries"), &*ideal["heads"]), (0.0, ""));
    let nodes = table(&desk, ideal, "nodes.csv");
    assert_eq!(sum(&nodes, "forwarded"), 3.0 * number(ideal, "sent"));
    let (own, heard) = (number(&nodes[2], "airtime_s"), sum(&nodes[1..4], "airtime_s"));
    assert_near(number(&nodes[2], "channel_load_pct"), 100.0 * heard / 20.0, 0.03);
    // Beyond idling, sending takes 321 mW and receiving 120 mW. ns-3 idles through each preamble.
    let [least, most] = [0.4, 1.01].map(|share| 0.321 * own + share * 0.12 * (heard - own));
    assert!((least..most).contains(&number(&nodes[2], "active_energy_j")), "{nodes:?}");

    let (roles, nodes) = (table(&desk, backbone, "roles.csv"), table(&desk, backbone, "nodes.csv"));
    let role =
        |node: usize| &roles.iter().rfind(|it| it["node"] == node.to_string()).unwrap()["role"];
    let heads: Vec<usize> = (0..5).filter(|&node| role(node) == "head").collect();
    let relaying = heads.iter().filter(|node| (1..4).contains(*node)).count();
    assert_eq!(number(backbone, "heads"), heads.len() as f64);
    assert_eq!(sum(&nodes, "head_s"), 20.0 * heads.len() as f64);
    assert_near(number(backbone, "cluster_size"), 5.0 / heads.len() as f64, 1e-6);
    assert_near(number(backbone, "head_forwarding_pct"), 100.0 * relaying as f64 / 3.0, 0.02);
    let steady = ["head_lifetime_s", "head_changes", "reaffiliations"];
    assert_eq!(steady.map(|name| number(backbone, name)), [20.0, 0.0, 0.0]);
}

/// The first packet waits for the discovery, and then takes a few milliseconds like the others.
fn a_discovery_takes_as_long_as_the_first_packet_waits(simulator: &str) {
    let own = if simulator == "ns3" { "dsr" } else { "dymo" };
    let desk = Desk::new(&ROW.replace("interval = 0.1", "interval = 30"));
    desk.run(&format!("--simulator {simulator} --protocols backbone,aodv,{own}"));
    for row in desk.rows() {
        let rest = number(&row, "delay_mean_ms") - number(&row, "discovery_mean_ms");
        assert!(number(&row, "sent") == 1.0 && (2.0..60.0).contains(&rest), "{row:?}");
    }
}

fn idle_batteries_last_as_their_joules_say(simulator: &str) {
    let keys = "seeds = 1\nprotocols = ['ideal']\ntime = { warm_up = 5, traffic = 30 }
        network = { nodes = 3, area = 100 }\ntraffic = { from = 0, to = 1, interval = 10 }
        [[group]]\nname = 'first'\nnodes = 1\nbattery.energy = '8.19 J'
        [[group]]\nname = 'next'\nnodes = 3\nbattery.energy = '16.38 J'";
    let row = &rows(keys, &format!("--simulator {simulator}"))[0];
    assert_near(number(row, "first_death_s"), 10.0, 1e-3);
    assert_near(number(row, "half_dead_s"), 20.0, 1e-3);
}

/// The MAC gives up on a frame to a node that has failed after seven attempts.
fn retries_are_counted(simulator: &str) {
    let keys = "seeds = 1\nprotocols = [{ name = 'htvr', hello_interval = 20 }]
        time = { warm_up = 100, traffic = 3 }\nnetwork = { nodes = 2, area = 100 }
        traffic = { from = 0, to = 1, interval = 30 }\nfailure = { at = 100, node = 1 }";
    let row = &rows(keys, &format!("--simulator {simulator}"))[0];
    assert_eq!(number(row, "mac_retries"), 6.0, "{row:?}");
    assert_near(number(row, "mac_retry_pct"), 600.0 / 7.0, 1e-6);
}

fn the_table_of_packets_is_added_to_a_stored_run_on_demand(simulator: &str) {
    let (desk, flags) = (Desk::new(ROW), format!("--simulator {simulator} --protocols ideal"));
    desk.run(&flags);
    let row = &desk.rows()[0];
    assert!(!desk.path(&format!("out/runs/{}/packets.csv", row["run"])).exists());
    assert!(desk.run(&format!("{flags} --packets")).contains("1 to do"));
    let packets = table(&desk, row, "packets.csv");
    assert_near(
        sum(&packets, "delay_ms") / number(row, "sent"),
        number(row, "delay_mean_ms"),
        1e-6,
    );
    assert!(desk.run(&format!("{flags} --packets")).contains("0 to do"));
    assert_eq!(&desk.rows()[0], row);

    // A table that has changed is not trusted.
    std::fs::write(desk.path(&format!("out/runs/{}/nodes.csv", row["run"])), "node\n0\n").unwrap();
    assert!(desk.run(&flags).contains("a table is missing, or has changed"));
}

crate::in_both_simulators! {
    the_table_of_packets_is_added_to_a_stored_run_on_demand,
    the_figures_of_a_row_of_nodes_are_as_worked_out,
    a_discovery_takes_as_long_as_the_first_packet_waits,
    idle_batteries_last_as_their_joules_say,
    retries_are_counted,
}
