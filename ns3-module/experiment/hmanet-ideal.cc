// SPDX-License-Identifier: MIT

#include "hmanet-ideal.h"

#include "ns3/ipv4-route.h"
#include "ns3/node.h"
#include "ns3/output-stream-wrapper.h"

namespace ns3::hmanet
{

TypeId
IdealRouting::GetTypeId()
{
    static const auto type =
        TypeId("ns3::hmanet::IdealRouting").SetParent<Ipv4RoutingProtocol>().SetGroupName("Hmanet");
    return type;
}

void
IdealRouting::Follow(Oracle oracle, uint32_t interface)
{
    m_oracle = std::move(oracle);
    m_interface = interface;
}

Ptr<Ipv4Route>
IdealRouting::RouteTo(Ipv4Address destination) const
{
    const auto nextHop = m_oracle ? m_oracle(destination) : std::nullopt;
    if (!nextHop)
    {
        return nullptr;
    }
    auto route = ns3::Create<Ipv4Route>();
    route->SetDestination(destination);
    route->SetGateway(*nextHop);
    route->SetSource(m_ipv4->GetAddress(m_interface, 0).GetLocal());
    route->SetOutputDevice(m_ipv4->GetNetDevice(m_interface));
    return route;
}

// ns-3 fixes these signatures.
// NOLINTBEGIN(performance-unnecessary-value-param)

Ptr<Ipv4Route>
IdealRouting::RouteOutput(Ptr<Packet>,
                          const Ipv4Header& header,
                          Ptr<NetDevice>,
                          Socket::SocketErrno& error)
{
    auto route = RouteTo(header.GetDestination());
    error = route ? Socket::ERROR_NOTERROR : Socket::ERROR_NOROUTETOHOST;
    return route;
}

bool
IdealRouting::RouteInput(Ptr<const Packet> packet,
                         const Ipv4Header& header,
                         Ptr<const NetDevice> device,
                         compat::RouteInputArgument<UnicastForwardCallback> forward,
                         compat::RouteInputArgument<MulticastForwardCallback>,
                         compat::RouteInputArgument<LocalDeliverCallback> deliver,
                         compat::RouteInputArgument<ErrorCallback>)
{
    const auto interface = m_ipv4->GetInterfaceForDevice(device);
    if (m_ipv4->IsDestinationAddress(header.GetDestination(), interface))
    {
        deliver(packet, header, interface);
        return true;
    }
    const auto route = RouteTo(header.GetDestination());
    if (route)
    {
        forward(route, packet, header);
    }
    return PeekPointer(route) != nullptr;
}

void
IdealRouting::SetIpv4(Ptr<Ipv4> ipv4)
{
    m_ipv4 = ipv4;
}

void
IdealRouting::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit) const
{
    *stream->GetStream() << "The ideal router keeps no table.\n";
}

Ptr<Ipv4RoutingProtocol>
IdealHelper::Create(Ptr<Node> node) const
{
    const auto routing = CreateObject<IdealRouting>();
    node->AggregateObject(routing);
    return routing;
}

// NOLINTEND(performance-unnecessary-value-param)

void
IdealRouting::DoDispose()
{
    m_ipv4 = nullptr;
    m_oracle = nullptr;
    Ipv4RoutingProtocol::DoDispose();
}

IdealHelper*
IdealHelper::Copy() const
{
    return new IdealHelper(*this);
}

} // namespace ns3::hmanet
