//! Every protocol under both profiles, while everything goes wrong at once.

use hmanet_testnet::shared::chaos::{assert_delivers, title};
use hmanet_testnet::{Net, graphs, variants};

hmanet_testnet::chaos_tests!(variants());

#[test]
fn the_numbers_of_requests_and_floods_wrap() {
    // Wherever a node's numbers begin, so many requests take them all the way round.
    for mut settings in variants().filter(|it| ["chra", "cbrp"].contains(&it.protocol().name)) {
        settings.set("queue_timeout", 0.1).unwrap();
        let mut net = Net::new(&settings, 6, &graphs::line(6), 1);
        net.run(60.0);
        net.frames.clear();
        let mut requests = 0;
        for absent in (1000..).take(1 << 16) {
            net.send(0, absent);
            net.run(0.2);
            requests += net.frames.drain(..).filter(|it| it.from == 0 && it.kind == "RREQ").count();
            net.reports.clear();
        }
        assert!(requests >= 1 << 16, "{}: {requests}", title(&settings));
        assert_delivers(&mut net, &title(&settings));
    }
}
