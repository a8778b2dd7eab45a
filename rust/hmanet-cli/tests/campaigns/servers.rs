//! Scenarios with a wired server behind gateways.

use crate::{Desk, number, rows, said};

/// Four nodes in a row, between `gateways`. The second of them sends.
fn row(gateways: &str, protocols: &str) -> String {
    format!(
        "seeds = 1\nprotocols = {protocols}\ntime = {{ warm_up = 30, traffic = 40 }}\nradio.range = 250
        traffic = {{ from = 1, to = 'server', interval = 0.25 }}
        [[group]]\nname = 'cars'\npositions = [[200, 0], [400, 0], [600, 0], [800, 0]]
        [[group]]\nname = 'units'\ngateway = true\npositions = {gateways}\n"
    )
}

fn every_protocol_reaches_a_server_behind_one_gateway(simulator: &str) {
    let keys = row("[[1000, 0]]", "['chra', 'str', 'atr', 'aodv', 'ideal']");
    for row in rows(&keys, &format!("--simulator {simulator}")) {
        assert!(number(&row, "delivered_pct") >= 99.0 && number(&row, "sent") > 150.0, "{row:?}");
        assert_eq!((number(&row, "reachable"), number(&row, "hops")), (number(&row, "sent"), 3.0));
    }
}

fn a_flow_to_the_server_survives_one_of_two_gateways(simulator: &str) {
    let protocols = "['chra', 'ideal', { name = 'olsr', only = 'ns3' }]";
    let keys = row("[[0, 0], [1000, 0]]", protocols) + "[[failure]]\nat = 40\nnode = 4";
    for row in rows(&keys, &format!("--simulator {simulator}")) {
        let least = if row["protocol"] == "olsr" { 55.0 } else { 85.0 };
        assert!(number(&row, "delivered_pct") >= least, "{row:?}");
        assert_eq!(number(&row, "reachable"), number(&row, "sent"));
        assert!((2.3..3.0).contains(&number(&row, "hops")), "{row:?}");
    }
}

crate::in_both_simulators! {
    every_protocol_reaches_a_server_behind_one_gateway,
    a_flow_to_the_server_survives_one_of_two_gateways,
}

#[test]
fn what_cannot_reach_the_server_is_refused_by_name() {
    let two = row("[[0, 0], [1000, 0]]", "['chra']");
    for (keys, cause) in [
        (two.replace("'chra'", "'aodv'"), "cannot choose among several gateways"),
        (two.replace("gateway = true", ""), "needs a group of nodes with gateway = true"),
        (two.replace("from = 1,", ""), "that is none of them"),
        (two.replace("from = 1,", "from = 1, kind = 'tcp',"), "udp, towards the server"),
    ] {
        let refused = Desk::new(&keys).command("").output().unwrap();
        assert!(!refused.status.success() && said(&refused).contains(cause), "{refused:?}");
    }
}
