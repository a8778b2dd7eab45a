//! The parts that protocols are built from. None of them knows a protocol.

pub mod backbone;
pub mod clustering;
pub mod distance;
pub mod election;
pub mod flood;
pub mod hello;
pub mod hierarchy;
pub mod loop_guard;
pub mod neighbours;
pub mod pace;
pub mod path;
pub mod rates;
pub mod resends;
pub mod retries;
pub mod table;
pub mod two_hops;
pub mod waiting;
pub mod weight;
