// SPDX-License-Identifier: MIT

#ifndef HMANET_DROPPER_H
#define HMANET_DROPPER_H

#include "hmanet-ffi/src/experiment.rs.h"

#include "ns3/net-device.h"

namespace ns3::hmanet
{

/// Has the node with that \p index drop what \p trial says of the data that \p radio receives for
/// others. That happens after the MAC's ACK and before IP, so it is the same under every protocol.
void Misbehave(hmanet_ffi::Trial& trial, uint32_t index, const Ptr<NetDevice>& radio);

} // namespace ns3::hmanet

#endif
