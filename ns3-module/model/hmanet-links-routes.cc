// SPDX-License-Identifier: MIT

// The routes that IP is given.

#include "hmanet-links.h"

#include "ns3/ipv4-static-routing-helper.h"

namespace ns3::hmanet
{

Ptr<Ipv4Route>
Links::MakeRoute(uint32_t interface, Ipv4Address gateway, Ipv4Address to) const
{
    auto route = Create<Ipv4Route>();
    route->SetSource(to.IsLocalhost() ? to : GetAddress().value_or(Ipv4Address::GetAny()));
    route->SetDestination(to);
    route->SetGateway(gateway);
    route->SetOutputDevice(m_ipv4->GetNetDevice(interface));
    return route;
}

bool
Links::IsBeyondAnotherLink(Ipv4Address destination) const
{
    const auto table =
        m_excluded.empty() ? nullptr : Ipv4StaticRoutingHelper().GetStaticRouting(m_ipv4);
    if (!table || destination.IsBroadcast() || destination.IsMulticast())
    {
        return false;
    }
    for (uint32_t i = 0; i < m_ipv4->GetNInterfaces(); ++i)
    {
        if (Uses(static_cast<int32_t>(i)))
        {
            const auto own = m_ipv4->GetAddress(i, 0);
            if (own.GetMask().IsMatch(own.GetLocal(), destination))
            {
                return false;
            }
        }
    }
    Ipv4Header header;
    header.SetDestination(destination);
    Socket::SocketErrno error{};
    const auto route = table->RouteOutput(nullptr, header, nullptr, error);
    return route && m_excluded.count(m_ipv4->GetInterfaceForDevice(route->GetOutputDevice())) > 0;
}

Ptr<Ipv4Route>
Links::RouteFromHere(Ipv4Address destination, const Ptr<NetDevice>& device) const
{
    const auto first = FirstInterface();
    const bool foreignDevice = device && !Uses(m_ipv4->GetInterfaceForDevice(device));
    if ((!first && !destination.IsLocalhost()) || foreignDevice || destination.IsMulticast() ||
        IsBeyondAnotherLink(destination))
    {
        return nullptr;
    }
    for (uint32_t i = first.value_or(0); i < m_ipv4->GetNInterfaces(); ++i)
    {
        for (uint32_t j = 0; j < m_ipv4->GetNAddresses(i); ++j)
        {
            const auto address = m_ipv4->GetAddress(i, j);
            if ((destination.IsBroadcast() || destination == address.GetBroadcast()) &&
                (!device || device == m_ipv4->GetNetDevice(i)))
            {
                auto route = MakeRoute(i, Ipv4Address::GetAny(), destination);
                route->SetSource(address.GetLocal());
                return route;
            }
        }
    }
    // Otherwise a list would keep a node that does not forward from sending.
    m_ipv4->SetForwarding(LOOPBACK_INTERFACE, true);
    return MakeRoute(LOOPBACK_INTERFACE, Ipv4Address::GetLoopback(), destination);
}

Ptr<Ipv4Route>
Links::RouteOver(Ipv4Address neighbour, Ipv4Address destination)
{
    if (const auto known = m_neighbours.find(neighbour); known != m_neighbours.end())
    {
        SpareArp(neighbour, known->second);
        return MakeRoute(known->second.interface, neighbour, destination);
    }
    const auto first = FirstInterface();
    return first ? MakeRoute(*first, neighbour, destination) : nullptr;
}

} // namespace ns3::hmanet
