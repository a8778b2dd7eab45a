//! The Wireshark dissector on captures from ns-3.

use std::process::Command;

use hmanet::Addr;
use hmanet::registry::PROTOCOLS;
use hmanet_tshark::{Contents, assert_decodes};

use crate::{Desk, installed, said};

/// A row of nodes that drift along it, with a flow each way. One of them needs fragments.
const ROW: &str = "mobility.speed = '1-3'\ntime = { warm_up = 20, traffic = 5, drain = 1 }
traffic = [{ from = 0, to = 11, size = 64 }, { from = 8, to = 3, size = 2600, interval = 1 }]
[network]\nnodes = 12\narea = '1540 x 1'\nplacement = 'grid'\n";

/// Checks what a node in the middle captures.
fn decoded(keys: &str, protocols: impl Fn(Addr) -> Vec<&'static str>) -> Contents {
    println!("with {keys:?}");
    let desk = Desk::new(&format!("{ROW}{keys}"));
    let done = Command::new(installed("bin/hmanet-scenario"))
        .current_dir(desk.path(""))
        .args(["--scenario=my scenario.toml", "--pcap=node"])
        .output()
        .unwrap();
    assert!(done.status.success(), "{}", said(&done));
    assert_decodes(&desk.path("node-5-0.pcap"), protocols)
}

#[test]
fn tshark_decodes_each_protocol_in_ns3() {
    for entry in PROTOCOLS.iter().filter(|entry| !entry.joins_networks()) {
        for profile in ["paper", "tuned"] {
            let name = entry.name;
            // STR has a header only between roots.
            let roots = if name == "str" { "root_id_step = 4" } else { "" };
            let keys = format!("[[protocol]]\nname = '{name}'\nprofile = '{profile}'\n{roots}");
            let contents = decoded(&keys, |_| vec![name]);
            assert!(contents.messages.len() >= 2, "{contents:?}");
            assert!(contents.headers > 0 || name == "backbone", "{contents:?}");
        }
    }
}

#[test]
fn tshark_decodes_atr_and_its_local_protocols_in_ns3() {
    let cases =
        [("paper", ["cbrp", "chra"]), ("tuned", ["htvr", "str"]), ("paper", ["aodv", "olsr"])];
    for (profile, locals) in cases {
        let keys = format!(
            "networks = 2\n[[protocol]]\nname = 'atr'\nprofile = '{profile}'\nlocal = {locals:?}"
        );
        let network = |node: Addr| usize::from(node.0.to_be_bytes()[1]) - 1;
        let contents = decoded(&keys, |node| vec!["atr", locals[network(node)]]);
        assert!(contents.messages.contains("atr.header.across"), "{contents:?}");
        assert!(contents.reassembled > 0, "{contents:?}");
    }
}
