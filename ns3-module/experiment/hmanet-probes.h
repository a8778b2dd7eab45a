// SPDX-License-Identifier: MIT

#ifndef HMANET_PROBES_H
#define HMANET_PROBES_H

#include "hmanet-ffi/src/experiment.rs.h"

#include "ns3/wifi-net-device.h"

#include <optional>

namespace ns3::hmanet
{

/// The time, as a trial takes it.
uint64_t Nanos();

/// A payload of \p size bytes that can be told as that of \p message in any packet or frame.
Ptr<Packet> NumberedPayload(uint32_t message, uint32_t size);
/// The message whose payload, or a part of it, is in \p packet.
std::optional<uint32_t> MessageIn(const Ptr<const Packet>& packet);

/// Feeds \p trial's meter from the traces of \p radio and of the rest of the node with that \p
/// index. The nodes' addresses must rise with their indices.
void ConnectProbes(hmanet_ffi::Trial& trial, uint32_t index, const Ptr<WifiNetDevice>& radio);

} // namespace ns3::hmanet

#endif
