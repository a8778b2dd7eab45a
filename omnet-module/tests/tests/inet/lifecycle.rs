//! Nodes stop, crash, run out of energy and come back.

use hmanet_omnet_tests::{Bench, SETTLED, SPACING, for_each_protocol_and_border, top_module};

#[test]
fn stop_crash_and_restart_in_the_middle_of_a_discovery() {
    for_each_protocol_and_border(|protocol| {
        // INET's Dsdv ends the run if it is stopped while it delays a hello, as happens in these.
        if protocol.contains("Dsdv") && protocol.contains("tuned") {
            return;
        }
        for operation in ["shutdown", "crash"] {
            // The source holds packets, and relays wait out their jitter.
            let mut bench = Bench::line(protocol, 5).flow(0, 4, SETTLED, 5, 1e-4);
            if protocol.contains("Aodv") {
                // INET's Aodv does not survive being stopped while it waits out its own jitter.
                bench = bench.set("**.routingApp.maxJitter", "0s");
            }
            for (host, delay) in [(0, 0.001), (1, 0.002), (2, 0.006), (3, 0.012)] {
                bench = bench
                    .at(SETTLED + delay, &format!("<{operation} module='host[{host}]'/>"))
                    .at(SETTLED + 3.0, &format!("<startup module='host[{host}]'/>"));
            }
            let run = bench.flow(0, 4, 2.0 * SETTLED, 10, 0.25).run(2.0 * SETTLED + 5.0);
            assert_eq!(run.arrived(4, 2.0 * SETTLED, f64::MAX), 10);
        }
    });
}

#[test]
fn a_run_may_end_with_packets_still_held() {
    for_each_protocol_and_border(|protocol| {
        let run = Bench::line(protocol, 2).flow_to("host[0]", "10.0.0.99", 0.0, 5, 0.1).run(1.0);
        assert_eq!(run.scalar("host[0].app[1]", "packetSent:count"), 5.0);
        assert_eq!(run.scalar(top_module(protocol), "packetDropped:count"), 0.0);
    });
}

#[test]
fn a_relay_whose_battery_runs_out_falls_silent_is_replaced_and_rejoins() {
    for_each_protocol_and_border(|protocol| {
        // The relay 1 uses a steady 1 W and has 40 J. From 70 s on it is charged with 2 W.
        let places =
            [(0.0, 0.0), (SPACING, 60.0), hmanet_omnet_tests::FAR_AWAY, (2.0 * SPACING, 0.0)];
        let run = Bench::new(protocol, &places)
            .text("*.host[1].energyStorage.typename", "SimpleEpEnergyStorage")
            .set("*.host[1].energyStorage.nominalCapacity", "40J")
            .text("*.host[1].wlan[0].radio.energyConsumer.typename", "StateBasedEpEnergyConsumer")
            .set("**.energyConsumer.*PowerConsumption", "1W")
            .set("**.energyConsumer.offPowerConsumption", "0W")
            .text("*.host[1].energyGenerator.typename", "AlternatingEpEnergyGenerator")
            .text("*.host[1].energyGenerator.energySinkModule", "^.energyStorage")
            .set("*.host[1].energyGenerator.powerGeneration", "simTime() < 1s ? 0W : 2W")
            .set("*.host[1].energyGenerator.sleepInterval", "35s")
            .set("*.host[1].energyGenerator.generationInterval", "simTime() < 1s ? 35s : 999s")
            .text("*.host[1].energyManagement.typename", "SimpleEpEnergyManagement")
            .set("*.host[1].energyManagement.nodeStartCapacity", "10J")
            .flow(0, 3, SETTLED, 400, 0.25)
            .jump(SETTLED + 2.0, 2, (SPACING, -60.0))
            .jump(95.0, 2, hmanet_omnet_tests::FAR_AWAY)
            .run(130.0);
        let roles = run.vector(&format!("host[1].{}", top_module(protocol)), "role:vector");
        let role_at = |time| roles.iter().rfind(|&&(at, _)| at <= time).map(|&(_, role)| role);
        let name = if protocol.contains('+') { Some("atr") } else { protocol.split(' ').next() };
        let entry = name.and_then(hmanet::registry::find).unwrap();
        if entry.shape.radius.is_some() {
            assert_ne!(role_at(39.0), Some(0.0));
            assert_eq!(role_at(41.0), Some(0.0));
        }
        assert!(roles.iter().all(|&(at, role)| role == 0.0 || !(41.0..70.0).contains(&at)));
        assert_eq!(run.arrived(3, 60.0, 70.0), 40, "over the other relay");
        assert_eq!(run.arrived(3, 120.0, 130.0), 40, "over the first again");
    });
}
