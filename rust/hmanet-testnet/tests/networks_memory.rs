//! ATR does not grow with time where there are gateways. No other test may allocate beside this one.

use hmanet_testnet::networks::Networks;
use hmanet_testnet::shared::memory::{self, Heap};

#[global_allocator]
static HEAP: Heap = memory::heap();

#[test]
fn a_run_ten_times_as_long_takes_no_more_memory() {
    for networks in Networks::variants() {
        let links = networks.random_links(0.5, 1);
        memory::assert_bounded(&HEAP, &networks.title(), &links, || networks.start(&links, 1));
    }
}
