// SPDX-License-Identifier: MIT

#ifndef HMANET_MESSAGES_H
#define HMANET_MESSAGES_H

#include "ns3/ipv4-header.h"
#include "ns3/packet.h"

#include <optional>

// What routing protocols have put into a datagram, which begins with its IP header.

namespace ns3::hmanet
{

/// The first byte of the message in \p datagram if that goes to hmanet's port, and -1 if not.
int16_t ControlMessageType(const Ptr<const Packet>& datagram, const Ipv4Header& ip);

/// The size of the routing header in \p datagram, and the protocol of what follows that.
std::pair<uint32_t, uint8_t> RoutingHeaderOf(const Ptr<const Packet>& datagram,
                                             const Ipv4Header& ip);

/// Whether the source route of DSR in \p datagram leads on from the node that IP has addressed.
bool HasHopsLeft(const Ptr<const Packet>& datagram, const Ipv4Header& ip);

/// A route request of one of ns-3's own protocols, or a reply.
struct Search
{
    bool isRequest;
    /// Who wants the route, and where to.
    Ipv4Address source;
    Ipv4Address destination;
};

/// That of AODV or DSR in \p datagram, if it has one.
std::optional<Search> SearchIn(const Ptr<const Packet>& datagram, const Ipv4Header& ip);

} // namespace ns3::hmanet

#endif
