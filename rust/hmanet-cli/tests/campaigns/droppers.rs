//! Nodes that drop the data that they should forward.

use crate::{number, rows};

/// The only path from node 0 to node 1 leads through the group `relay`, which has these `keys`.
fn through(keys: &str, traffic: &str) -> String {
    format!(
        "seeds = 1\ntime = {{ warm_up = 35, traffic = 20, drain = 2 }}\ntraffic = [{traffic}]
        network.positions = [[0, 0], [400, 0]]\n[[group]]\nname = 'relay'\npositions = [[200, 0]]\n{keys}"
    )
}

fn everyone(simulator: &str) -> String {
    let own = if simulator == "ns3" { "olsr,dsr" } else { "dymo,gpsr" };
    format!("--simulator {simulator} --protocols chra,bchp,htvr,str,atr,aodv,dsdv,ideal,{own}")
}

fn a_relay_drops_from_its_time_on_under_every_protocol(simulator: &str) {
    // The second flow ends at the relay, and the third starts there.
    let flows = "{ from = 0, to = 1 }, { from = 0, to = 2 }, { from = 2, to = 1 }";
    for row in rows(&through("drop = '100 %'\ndrop_from = 45", flows), &everyone(simulator)) {
        let (lost, dropped) = (number(&row, "lost"), number(&row, "lost_misbehaviour"));
        assert_eq!(number(&row, "dropping_nodes"), 1.0);
        // DSR misses the relay's own acknowledgement, and then the route.
        if row["protocol"] == "dsr" {
            assert!(lost >= 20.0 && dropped >= 1.0, "{row:?}");
        } else {
            assert!(dropped == 20.0 && lost <= 21.0, "{row:?}");
        }
    }
}

fn a_share_is_dropped_and_tcp_is_not_spared(simulator: &str) {
    let flags = format!("--simulator {simulator} --protocols chra,ideal");
    let some = rows(&through("drop = 0.25", "{ from = 0, to = 1, interval = 0.02 }"), &flags);
    let share = number(&some[0], "lost_misbehaviour") / number(&some[0], "sent");
    assert!((0.2..0.3).contains(&share), "{share}");
    assert_eq!(some[0]["lost_misbehaviour"], some[1]["lost_misbehaviour"]);
    for (keys, arrives) in [("droppers = 1", false), ("droppers = 0", true)] {
        for row in rows(&through(keys, "{ from = 0, to = 1, kind = 'tcp' }"), &flags) {
            assert_eq!(number(&row, "received") > 0.0, arrives, "{row:?}");
        }
    }
}

crate::in_both_simulators! {
    a_relay_drops_from_its_time_on_under_every_protocol,
    a_share_is_dropped_and_tcp_is_not_spared,
}
