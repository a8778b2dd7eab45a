// SPDX-License-Identifier: MIT

#ifndef HMANET_LOCAL_ROUTING_H
#define HMANET_LOCAL_ROUTING_H

#include "host.h"

#include "ns3/ipv4-routing-protocol.h"

namespace ns3::hmanet
{

/// One of ns-3's own protocols, which routes inside a node's network while ATR runs beside it.
class LocalRouting
{
  public:
    /// It is a fatal error unless \p protocol is one that ATR knows, or a list with one.
    explicit LocalRouting(const Ptr<Ipv4RoutingProtocol>& protocol);

    /// The protocol, or the list that it is in.
    Ptr<Ipv4RoutingProtocol> Get() const;
    /// What the engine calls it.
    const std::string& GetName() const;
    /// The UDP port of its messages.
    uint16_t GetPort() const;
    /// Its table, if it is proactive.
    std::optional<hmanet_host::LocalRoutes> ReadRoutes() const;
    /// The device over which another protocol of its list reaches \p destination, or null.
    Ptr<NetDevice> OtherWayTo(Ipv4Address destination) const;
    int64_t AssignStreams(int64_t stream) const;

  private:
    Ptr<Ipv4RoutingProtocol> m_outer;
    Ptr<Ipv4RoutingProtocol> m_protocol;
    std::vector<Ptr<Ipv4RoutingProtocol>> m_others;
    std::string m_name;
    uint16_t m_port{0};
};

} // namespace ns3::hmanet

#endif
