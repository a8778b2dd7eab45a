// SPDX-License-Identifier: MIT

#ifndef HMANET_SERVER_H
#define HMANET_SERVER_H

#include "ns3/ipv4-address.h"
#include "ns3/node-container.h"

#include <optional>

namespace ns3::hmanet
{

/// A scenario's server, as far as the routing of its gateways can reach one.
struct Server
{
    /// Null where the gateways take its packets themselves.
    Ptr<Node> node;
    /// Empty where a packet must name one of the gateways.
    std::optional<Ipv4Address> address;
};

/// Gives \p gateways, which have their IP stacks and radios, their server.
Server InstallServer(const NodeContainer& gateways);

} // namespace ns3::hmanet

#endif
