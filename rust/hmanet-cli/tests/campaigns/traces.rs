//! Nodes that have a height, and nodes that come and go.

use hmanet_experiment::scenario::Simulator;

use crate::{Desk, Row, in_both_simulators, number, said};

in_both_simulators! {
    heights_count,
    a_vehicle_relays_and_draws_energy_only_while_it_exists,
    the_bundled_scenarios_of_real_radios_run,
}

/// Runs a flow from node 0 to node 1 over a trace. Returns the rows, and what the command said.
fn over(files: &[(&str, &str)], keys: &str, flags: &str) -> (Vec<Row>, String) {
    let desk = Desk::new(&format!(
        "seeds = 1\ntime = {{ warm_up = 5, traffic = 80, drain = 1 }}\ntraffic = {{ from = 0, to = 1 }}
        mobility.trace = 'trace'\n{keys}"
    ));
    files.iter().for_each(|(name, text)| std::fs::write(desk.path(name), text).unwrap());
    let said = desk.run(flags);
    (desk.rows(), said)
}

fn heights_count(simulator: &str) {
    let flags = format!("--simulator {simulator} --protocols aodv");
    let shares = |trace: &str| {
        let row = &over(&[("trace", trace)], "", &flags).0[0];
        ["reachable_pct", "delivered_of_sent_pct"].map(|figure| number(row, figure))
    };
    assert_eq!(shares("#3D\n0 0 0 0\n0 10 0 900\n"), [0.0; 2]);
    // The second sinks into range half-way through the traffic.
    let sinking = "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n$node_(1) set X_ 0\n$node_(1) set Y_ 0
        $node_(1) set Z_ 700\n$ns_ at 0.0 \"$node_(1) setdest 0 0 10 10\"";
    let [reachable, arrived] = shares(sinking);
    assert!((49.0..53.0).contains(&reachable) && (35.0..70.0).contains(&arrived), "{arrived}");
}

fn a_vehicle_relays_and_draws_energy_only_while_it_exists(simulator: &str) {
    // Two cars stand 400 m apart, and a third stands between them from 25 s to 65 s.
    let step = |time: u32| {
        let relay = if (25..65).contains(&time) { "<vehicle id='c' x='200' y='0'/>" } else { "" };
        format!(
            "<timestep time='{time}'><vehicle id='a' x='0' y='0'/><vehicle id='b' x='400' y='0'/>{relay}</timestep>\n"
        )
    };
    let fcd = format!("<fcd-export>{}</fcd-export>", (0..90).map(step).collect::<String>());
    let names =
        [&["ideal", "chra", "htvr"], Simulator::parse(simulator).unwrap().built_in()].concat();
    let flags = format!("--simulator {simulator} --protocols {}", names.join(","));
    let (rows, _) = over(&[("trace", &fcd)], "", &flags);
    for row in &rows {
        assert_eq!(number(row, "reachable"), 80.0, "{row:?}");
        assert!(number(row, "delivered_pct") > 25.0, "{row:?}");
        // An idle radio draws 0.819 W: two for 80 s, and one for 40.
        assert!((number(row, "energy_j") - 0.819 * 200.0 / 3.0).abs() < 0.2, "{row:?}");
    }
    assert_eq!(number(&rows[0], "received"), 80.0);

    let export = "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n$node_(1) set X_ 400\n$node_(1) set Y_ 0
        $node_(2) set X_ 200\n$node_(2) set Y_ 0\n$ns_ at 99.0 \"$node_(2) setdest 200 0 0.00\"";
    let files = [("trace", export), ("activity", "$ns_ at 99.0 \"$g(2) start\"")];
    let flags = format!("--simulator {simulator} --protocols aodv");
    assert!(over(&files, "", &flags).1.contains("needs their lifetimes"));
    let (rows, said) = over(&files, "mobility.activity = 'activity'", &flags);
    assert!(number(&rows[0], "received") == 0.0 && !said.contains("lifetimes"), "{said}");
}

fn the_bundled_scenarios_of_real_radios_run(simulator: &str) {
    for name in ["fading50", "grey50", "drones40", "busy50", "vehicles"] {
        let desk = Desk::new("");
        let flags = format!(
            "--out out --simulator {simulator} --seeds 1 --protocols ideal,chra \
             --set time.warm_up=6 --set time.traffic=3 --set time.drain=1"
        );
        let done = desk.hmanet(&["run", name], &flags).output().unwrap();
        assert!(done.status.success(), "{name}: {}", said(&done));
        let rows = desk.rows();
        assert!(
            number(&rows[0], "delivered_pct") > 70.0 && number(&rows[1], "received") > 0.0,
            "{rows:?}"
        );
    }
}
