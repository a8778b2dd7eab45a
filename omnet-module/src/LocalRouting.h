// SPDX-License-Identifier: MIT

#ifndef HMANET_OMNET_LOCAL_ROUTING_H
#define HMANET_OMNET_LOCAL_ROUTING_H

#include "Datagram.h"

#include "inet/networklayer/ipv4/IIpv4RoutingTable.h"

namespace hmanet
{

/// One of INET's own protocols, which routes inside a node's network while ATR runs beside it.
class LocalRouting
{
  public:
    /// It is an error unless `module` is a protocol that ATR knows.
    explicit LocalRouting(omnetpp::cModule& module);

    /// What the engine calls it.
    const char* name() const;
    /// The protocol's message in `datagram`, if it has one.
    std::optional<hmanet_host::Bytes> messageIn(const inet::Packet& datagram) const;
    /// The datagram in which the protocol itself would send `message`.
    datagram::Owned wrap(const hmanet_host::LocalMessage& message, inet::Ipv4Address from) const;
    /// Its routes in `table`, if it is proactive.
    std::optional<hmanet_host::LocalRoutes> routesIn(const inet::IIpv4RoutingTable& table) const;
    /// What it does with a packet for `destination`, by its routes in `table`.
    hmanet_ffi::LocalFate fateOf(inet::Ipv4Address destination,
                                 const inet::IIpv4RoutingTable& table) const;

  private:
    /// AODV's UDP port. DSDV has none, and an IP protocol number instead.
    std::optional<int> m_port;
};

} // namespace hmanet

#endif
