//! HTVR with INET's rates.

use hmanet_omnet_tests::{Bench, SETTLED};

#[test]
fn of_two_equal_paths_the_faster_carries_the_data() {
    let places =
        [(0.0, 0.0), (400.0, 0.0), (200.0, 60.0), (200.0, -60.0), (-150.0, 0.0), (550.0, 0.0)];
    for (slow, fast) in [(2, 3), (3, 2)] {
        let run = Bench::new("Htvr", &places)
            .set("**.routingApp.*Weight", 0)
            .set(&format!("*.host[{slow}].wlan[0].bitrate"), "2Mbps")
            .flow(4, 5, SETTLED, 10, 0.25)
            .set("*.host[4].app[1].messageLength", "1400B")
            .run(SETTLED + 4.0);
        let sent = |host| {
            run.scalar(
                &format!("host[{host}].wlan[0].mac"),
                "packetReceivedFromUpper:sum(packetBytes)",
            )
        };
        assert!(sent(fast) > 14_000.0 && sent(slow) < 14_000.0, "{} {}", sent(fast), sent(slow));
        assert_eq!(run.arrivals(5).len(), 10);
    }
}
