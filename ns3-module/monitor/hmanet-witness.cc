// SPDX-License-Identifier: MIT

#include "hmanet-witness.h"

#include "ns3/hmanet-routing-protocol.h"
#include "ns3/ipv4-list-routing.h"
#include "ns3/ipv4-route.h"

namespace ns3::hmanet
{

namespace
{

using Listener = std::function<void(const Packet&, const Ipv4Header&)>;

/// Passes everything to a protocol, or with none stands last in a list and routes nothing. It is a
/// list itself only so that ns-3's helpers find the protocol in it.
class Witness : public Ipv4ListRouting
{
    template <typename Callback>
    using Argument = compat::RouteInputArgument<Callback>;

  public:
    Witness(const Ptr<Ipv4RoutingProtocol>& inner, Listener listener)
        : m_inner(inner),
          m_listener(std::move(listener))
    {
        inner ? Ipv4ListRouting::AddRoutingProtocol(inner, 0) : void();
    }

    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> packet,
                               const Ipv4Header& header,
                               Ptr<NetDevice> device,
                               Socket::SocketErrno& error) override
    {
        auto route = m_inner ? m_inner->RouteOutput(packet, header, device, error) : nullptr;
        if (!route && packet)
        {
            m_listener(*packet, header);
        }
        return route;
    }

    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> device,
                    Argument<UnicastForwardCallback> unicast,
                    Argument<MulticastForwardCallback> multicast,
                    Argument<LocalDeliverCallback> local,
                    Argument<ErrorCallback> error) override
    {
        return m_inner &&
               m_inner->RouteInput(packet, header, device, unicast, multicast, local, error);
    }

    void NotifyInterfaceUp(uint32_t interface) override
    {
        m_inner ? m_inner->NotifyInterfaceUp(interface) : void();
    }

    void NotifyInterfaceDown(uint32_t interface) override
    {
        m_inner ? m_inner->NotifyInterfaceDown(interface) : void();
    }

    void NotifyAddAddress(uint32_t interface, Ipv4InterfaceAddress address) override
    {
        m_inner ? m_inner->NotifyAddAddress(interface, address) : void();
    }

    void NotifyRemoveAddress(uint32_t interface, Ipv4InterfaceAddress address) override
    {
        m_inner ? m_inner->NotifyRemoveAddress(interface, address) : void();
    }

    // The protocol has had this, and may take it only once.
    void SetIpv4(Ptr<Ipv4>) override
    {
    }

    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const override
    {
        m_inner ? m_inner->PrintRoutingTable(stream, unit) : void();
    }

  private:
    Ptr<Ipv4RoutingProtocol> m_inner;
    Listener m_listener;
};

} // namespace

void
WitnessRefusals(const Ptr<Ipv4>& ip, const Listener& listener)
{
    const auto routing = ip->GetRoutingProtocol();
    const auto list = DynamicCast<Ipv4ListRouting>(routing);
    if (list && !DynamicCast<Witness>(routing))
    {
        list->AddRoutingProtocol(CreateObject<Witness>(nullptr, listener), INT16_MIN);
    }
    // hmanet's protocols take every packet, and say so if they drop it.
    else if (routing && !DynamicCast<RoutingProtocol>(routing))
    {
        ip->SetRoutingProtocol(CreateObject<Witness>(routing, listener));
    }
}

} // namespace ns3::hmanet
