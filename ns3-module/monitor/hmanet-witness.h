// SPDX-License-Identifier: MIT

#ifndef HMANET_WITNESS_H
#define HMANET_WITNESS_H

#include "ns3/ipv4-header.h"
#include "ns3/ipv4.h"
#include "ns3/packet.h"

#include <functional>

namespace ns3::hmanet
{

/// Has \p listener told of each packet for which the routing of \p ip gives its socket no route. No
/// trace shows those, so FlowMonitor never counts them as sent.
void WitnessRefusals(const Ptr<Ipv4>& ip,
                     const std::function<void(const Packet&, const Ipv4Header&)>& listener);

} // namespace ns3::hmanet

#endif
