// SPDX-License-Identifier: MIT

#ifndef HMANET_IDEAL_H
#define HMANET_IDEAL_H

#include "ns3/hmanet-compat.h"
#include "ns3/ipv4-routing-helper.h"

#include <functional>
#include <optional>

namespace ns3::hmanet
{

/// Forwards each packet where a trial's ideal router says. It sends nothing of its own.
class IdealRouting : public Ipv4RoutingProtocol
{
  public:
    /// The next hop from this node to a destination, if there is a path.
    using Oracle = std::function<std::optional<Ipv4Address>(Ipv4Address)>;

    static TypeId GetTypeId();

    /// From now on packets leave by \p interface, to where \p oracle says.
    void Follow(Oracle oracle, uint32_t interface);

    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> packet,
                               const Ipv4Header& header,
                               Ptr<NetDevice> device,
                               Socket::SocketErrno& error) override;
    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> device,
                    compat::RouteInputArgument<UnicastForwardCallback> forward,
                    compat::RouteInputArgument<MulticastForwardCallback> multicast,
                    compat::RouteInputArgument<LocalDeliverCallback> deliver,
                    compat::RouteInputArgument<ErrorCallback> fail) override;
    void SetIpv4(Ptr<Ipv4> ipv4) override;
    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const override;

    void NotifyInterfaceUp(uint32_t) override
    {
    }

    void NotifyInterfaceDown(uint32_t) override
    {
    }

    void NotifyAddAddress(uint32_t, Ipv4InterfaceAddress) override
    {
    }

    void NotifyRemoveAddress(uint32_t, Ipv4InterfaceAddress) override
    {
    }

  private:
    void DoDispose() override;
    Ptr<Ipv4Route> RouteTo(Ipv4Address destination) const;

    Ptr<Ipv4> m_ipv4;
    Oracle m_oracle;
    uint32_t m_interface{0};
};

/// Gives nodes an IdealRouting.
class IdealHelper : public Ipv4RoutingHelper
{
  public:
    IdealHelper* Copy() const override;
    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override;
};

} // namespace ns3::hmanet

#endif
