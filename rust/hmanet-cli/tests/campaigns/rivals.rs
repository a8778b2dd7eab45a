//! The ideal router, the simulators' own protocols, and the terms on which they run.

use hmanet_experiment::scenario::Simulator;

use crate::{Desk, in_both_simulators, number, rows};

in_both_simulators! {
    every_rival_delivers_and_has_its_control_bytes_counted,
    no_protocol_pays_for_arp_unless_the_scenario_says_so,
    a_group_has_its_own_parameters,
    bulk_tcp_fills_the_channel,
    every_rival_outlasts_empty_batteries_and_then_sends_nothing,
    a_loaded_chain_keeps_sending_under_fading,
}

const ROW: &str = "seeds = 1\nnetwork = { nodes = 4, area = '600 x 1', placement = 'grid' }
time = { warm_up = 32, traffic = 16, drain = 2 }\n";

fn every_rival_delivers_and_has_its_control_bytes_counted(simulator: &str) {
    let names = [&["ideal"], Simulator::parse(simulator).unwrap().built_in()].concat();
    let keys = format!("{ROW}protocols = {names:?}\ntraffic = {{ from = 0, to = 3 }}");
    for row in rows(&keys, &format!("--simulator {simulator}")) {
        assert!(number(&row, "delivered_pct") > 90.0, "{row:?}");
        assert_eq!((number(&row, "hops"), number(&row, "duplicates")), (3.0, 0.0), "{row:?}");
        let (control, headers) =
            (number(&row, "control_kb"), row["control_header_kb"].parse().unwrap_or(0.0));
        assert_eq!(control == 0.0, row["protocol"] == "ideal", "{row:?}");
        assert!(control < 20.0, "data is taken for control: {row:?}");
        assert_eq!(headers > 0.0, ["dsr", "gpsr"].contains(&&*row["protocol"]), "{row:?}");
    }
}

fn no_protocol_pays_for_arp_unless_the_scenario_says_so(simulator: &str) {
    let desk = Desk::new(&format!(
        "{ROW}protocols = ['ideal', 'aodv']\ntraffic = {{ from = 0, to = 3 }}
        failure = {{ at = 38, node = 2 }}\nsweep.radio.arp = ['permanent', 'stock']"
    ));
    assert!(desk.run(&format!("--simulator {simulator}")).contains("ARP: stock in some runs"));
    let rows = desk.rows();
    assert_eq!(
        rows.iter().map(|row| &*row["arp"]).collect::<Vec<_>>(),
        ["permanent", "permanent", "stock", "stock"]
    );
    // At 11 Mbit/s a packet and its ACK take 813 us on each hop. All else is ARP's.
    let spare = |row| number(row, "airtime_s") - 3.0 * number(row, "received") * 813e-6;
    assert!(spare(&rows[0]).abs() < 1e-4 && spare(&rows[2]) > 1e-3, "{rows:?}");
    assert_eq!(number(&rows[1], "lost_arp"), 0.0);
}

fn a_group_has_its_own_parameters(simulator: &str) {
    let control = |own: &str| {
        let keys = format!(
            "seeds = 1\nprotocols = ['chra', 'aodv']\ntime = {{ warm_up = 10, traffic = 20 }}
            network.positions = [[0, 0], [50, 0]]\ntraffic = {{ from = 0, to = 'far' }}
            [[group]]\nname = 'far'\npositions = [[0, 200, 9]]\n{own}"
        );
        let rows = rows(&keys, &format!("--simulator {simulator}"));
        assert!(rows.iter().all(|row| number(row, "delivered_pct") == 100.0), "{rows:?}");
        [0, 1].map(|protocol| number(&rows[protocol], "control_packets"))
    };
    let usual = control("");
    let quick = |end: &str| {
        format!(
            "chra.hello_interval = {end}\naodv.ns3.HelloInterval = {end}
            aodv.omnet.useHelloMessages = true\naodv.omnet.helloInterval = {end}"
        )
    };
    let one = control(&quick("'0.1s'"));
    let two = control(&format!(
        "{0}\n[[group]]\nname = 'more'\npositions = [9, 9]\n{0}",
        quick("'0.1s'")
    ));
    // One node of the three sends up to 10 hellos in each of the 20 seconds.
    assert!(
        (150.0..350.0).contains(&(one[0] - usual[0])) && two[0] > one[0] + 150.0,
        "{one:?} {two:?}"
    );
    assert!(one[1] > usual[1] + 10.0 && one[1] < usual[1] + 220.0, "{usual:?} {one:?}");
}

fn bulk_tcp_fills_the_channel(simulator: &str) {
    let keys = "seeds = 1\nprotocols = ['ideal', 'chra']\nnetwork.positions = [[0, 0], [50, 0]]\nradio.rate = 2
        time = { warm_up = 8, traffic = 12 }\ntraffic = { kind = 'bulk-tcp', from = 0, to = 1, size = 1000 }";
    for row in rows(keys, &format!("--simulator {simulator}")) {
        let megabits = number(&row, "received") * 8e-3 / 12.0;
        assert!((0.8..1.6).contains(&megabits) && number(&row, "airtime_s") > 7.0, "{row:?}");
        assert_eq!(number(&row, "delivered_pct"), 100.0);
        let goodput = number(&row, "goodput_kbps") / 1e3;
        assert!(goodput <= megabits && goodput > megabits - 0.1, "{row:?}");
    }
}

fn every_rival_outlasts_empty_batteries_and_then_sends_nothing(simulator: &str) {
    let names = [&["chra"], Simulator::parse(simulator).unwrap().built_in()].concat();
    let keys = format!(
        "{ROW}protocols = {names:?}\ntraffic = {{ from = 0, to = 3 }}
        sweep.battery.energy = ['10', '27-32']"
    );
    let rows = rows(&keys, &format!("--simulator {simulator}"));
    let (dead, dying) = rows.split_at(names.len());
    assert!(dead.iter().all(|row| number(row, "control_packets") == 0.0), "{dead:?}");
    assert!(dying.iter().all(|row| number(row, "sent") > 0.0), "{dying:?}");
}

fn a_loaded_chain_keeps_sending_under_fading(simulator: &str) {
    let keys = "seeds = 6\nprotocols = ['ideal']\nradio.fading = 'rayleigh'
        network = { nodes = 4, area = '450 x 1', placement = 'grid' }
        time = { warm_up = 1, traffic = 15, drain = 2 }\ntraffic = { from = 0, to = 3, interval = 0.02 }";
    for row in rows(keys, &format!("--simulator {simulator}")) {
        assert!(number(&row, "delivered_pct") > 95.0, "{row:?}");
    }
}
