//! The parts that protocols are built from. None of them knows a protocol.

pub mod backbone;
pub mod budget;
pub mod clustering;
pub mod copies;
pub mod detours;
pub mod distance;
pub mod election;
pub mod flood;
pub mod hello;
pub mod hierarchy;
pub mod links;
pub mod loop_guard;
pub mod neighbours;
pub mod pace;
pub mod path;
pub mod rates;
pub mod rescue;
pub mod resends;
pub mod retries;
pub mod search;
pub mod shared;
pub mod table;
pub mod two_hops;
pub(crate) mod unacked;
pub mod waiting;
pub mod weight;
