//! No protocol grows with time.

hmanet_testnet::memory_test!(hmanet_testnet::variants());
