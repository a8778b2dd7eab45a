//! What must hold for every protocol under both profiles.

hmanet_testnet::property_tests!(hmanet_testnet::variants());
