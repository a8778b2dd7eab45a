//! The Wireshark dissector on what INET's PcapRecorder writes.

use hmanet::Addr;
use hmanet_omnet_tests::{Bench, FAR_AWAY, SETTLED, SPACING, for_each_protocol};
use hmanet_tshark::{Contents, assert_decodes};

/// A row of eight hosts, and one that will stand in for host 4.
fn places() -> Vec<(f64, f64)> {
    (0..8).map(|i| (f64::from(i) * SPACING, 0.0)).chain([FAR_AWAY]).collect()
}

/// Checks what passes host 3 while a flow each way loses a relay. One of them needs fragments.
fn decoded<'a>(bench: Bench, protocols: impl Fn(Addr) -> Vec<&'a str>) -> Contents {
    let run = bench
        .with_checksums()
        .set("*.host[3].numPcapRecorders", 1)
        .text("**.pcapFile", "host3.pcap")
        // Wireshark cannot join the fragments that INET's MAC makes.
        .set("**.fragmentationThreshold", "2346B")
        // STR has a header only between roots.
        .set("**.rootIdStep", 3)
        .flow(0, 7, SETTLED, 10, 1.0)
        .flow(7, 0, SETTLED + 0.5, 10, 1.0)
        .set("*.host[7].app[1].messageLength", "2000B")
        .jump(SETTLED + 1.2, 8, (4.0 * SPACING, 60.0))
        .jump(SETTLED + 5.2, 4, FAR_AWAY)
        .run(SETTLED + 11.0);
    assert_decodes(&run.folder.path().join("host3.pcap"), protocols)
}

#[test]
fn tshark_decodes_each_protocol() {
    for_each_protocol(|protocol| {
        let name = protocol.split(' ').next().unwrap().to_lowercase();
        // Alone, ATR runs beside CHRA.
        let spoken = if name == "atr" { vec!["atr", "chra"] } else { vec![name.as_str()] };
        let contents = decoded(Bench::new(protocol, &places()), |_| spoken.clone());
        assert!(contents.messages.len() >= 2, "{contents:?}");
        assert!(contents.headers > 0 || name == "backbone", "{contents:?}");
    });
}

#[test]
fn tshark_decodes_atr_and_its_local_protocols() {
    for locals in [["Cbrp", "Chra"], ["Htvr", "Str"], ["Aodv", "Dsdv"]] {
        println!("with {locals:?}");
        let contents = decoded(Bench::joined(&locals, 4, &places()), |node| {
            vec!["atr", locals[usize::from(node.0.to_be_bytes()[2])]]
        });
        assert!(contents.messages.contains("atr.header.across"), "{contents:?}");
        assert!(contents.reassembled > 0, "{contents:?}");
    }
}

#[test]
fn tshark_decodes_announcements_and_the_way_to_a_gateway() {
    for protocol in ["Chra", "Cbrp tuned", "Backbone"] {
        let run = Bench::line(protocol, 5)
            .with_checksums()
            .set("*.wired", true)
            .set("*.configurator.addStaticRoutes", false)
            .text("*.host[4].routingApp.gateway", "default")
            .set("*.host[2].numPcapRecorders", 1)
            .text("**.pcapFile", "host2.pcap")
            .flow_to("host[0]", "server", SETTLED, 4, 0.25)
            .run(SETTLED + 2.0);
        let name = protocol.split(' ').next().unwrap().to_lowercase();
        let contents = assert_decodes(&run.folder.path().join("host2.pcap"), |_| vec![&name]);
        assert!(
            contents.messages.contains("link.announce") && contents.headers >= 8,
            "{contents:?}"
        );
    }
}
