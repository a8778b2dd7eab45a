//! The hello of INET's DSDV.

use crate::{Addr, Subnet};

/// DSDV has only host routes, so a gateway advertises one to the network's own address. With the
/// same sequence `number` from each gateway, a node's route leads to the nearest.
pub fn announcement(gateway: Addr, number: u32, network: Subnet) -> Vec<u8> {
    const HOPS: u32 = 1;
    [network.address().0, number, gateway.0, HOPS].map(u32::to_be_bytes).concat()
}
