// SPDX-License-Identifier: MIT

// The routes that IP is given.

#include "hmanet-links.h"

#include "ns3/ipv4-routing-table-entry.h"
#include "ns3/ipv4-static-routing-helper.h"

// ns-3's development branch has renamed it.
#if __has_include("ns3/global-routing.h")
#include "ns3/global-routing.h"
#else
#include "ns3/ipv4-global-routing.h"
#endif

#include <tuple>

namespace ns3::hmanet
{

namespace
{

/// The entry with the longest prefix, then the lowest metric, and then one that is not \p wired.
/// RouteOutput would not tell the prefix.
std::optional<Ipv4RoutingTableEntry>
BestRoute(Ipv4StaticRouting& table, Ipv4Address destination, const std::set<uint32_t>& wired)
{
    std::optional<Ipv4RoutingTableEntry> best;
    std::tuple<int, uint32_t, std::size_t> least;
    for (uint32_t i = 0, count = table.GetNRoutes(); i < count; ++i)
    {
        const auto entry = table.GetRoute(i);
        const auto mask = entry.GetDestNetworkMask();
        if (mask.IsMatch(entry.GetDestNetwork(), destination))
        {
            const std::tuple<int, uint32_t, std::size_t> rank(-mask.GetPrefixLength(),
                                                              table.GetMetric(i),
                                                              wired.count(entry.GetInterface()));
            if (!best || rank < least)
            {
                best.emplace(entry);
                least = rank;
            }
        }
    }
    return best;
}

/// The device by which global routing, if that is in \p routing, would send to \p destination.
Ptr<NetDevice>
GlobalWayTo(const Ptr<Ipv4RoutingProtocol>& routing, Ipv4Address destination)
{
    const auto global = Ipv4RoutingHelper::GetRouting<Ipv4GlobalRouting>(routing);
    Ipv4Header header;
    header.SetDestination(destination);
    auto error = Socket::ERROR_NOTERROR;
    const auto route = global ? global->RouteOutput(nullptr, header, nullptr, error) : nullptr;
    return route ? route->GetOutputDevice() : nullptr;
}

} // namespace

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

std::vector<hmanet_ffi::Interface>
Links::GetInterfaces() const
{
    std::vector<hmanet_ffi::Interface> all;
    for (uint32_t i = 0; i < m_ipv4->GetNInterfaces(); ++i)
    {
        for (uint32_t j = 0; j < m_ipv4->GetNAddresses(i) && !IsLoopback(i); ++j)
        {
            const auto address = m_ipv4->GetAddress(i, j);
            all.push_back({address.GetLocal().Get(),
                           static_cast<uint8_t>(address.GetMask().GetPrefixLength()),
                           m_excluded.count(i) == 0,
                           m_ipv4->IsUp(i)});
        }
    }
    return all;
}

std::optional<std::pair<uint32_t, Ipv4InterfaceAddress>>
Links::WireTo(Ipv4Address destination) const
{
    for (const auto i : m_excluded)
    {
        const bool isUp = i < m_ipv4->GetNInterfaces() && m_ipv4->IsUp(i);
        for (uint32_t j = 0; isUp && j < m_ipv4->GetNAddresses(i); ++j)
        {
            const auto address = m_ipv4->GetAddress(i, j);
            if (address.GetMask().IsMatch(address.GetLocal(), destination))
            {
                return std::pair(i, address);
            }
        }
    }
    return std::nullopt;
}

Ptr<Ipv4Route>
Links::RouteByWire(Ipv4Address destination, const Ptr<NetDevice>& device) const
{
    const auto wire = WireTo(destination);
    if (!wire || Ipv4StaticRoutingHelper().GetStaticRouting(m_ipv4) ||
        (device && device != m_ipv4->GetNetDevice(wire->first)))
    {
        return nullptr;
    }
    auto route = MakeRoute(wire->first, Ipv4Address::GetAny(), destination);
    route->SetSource(wire->second.GetLocal());
    return route;
}

hmanet_host::Situation
Links::SituationOf(Ipv4Address destination) const
{
    using hmanet_ffi::Route;
    using hmanet_ffi::Target;
    hmanet_host::Situation situation{};
    if (!IsUnicast(destination))
    {
        situation.target = Target::Many;
    }
    else if (destination.IsLocalhost() || m_ipv4->GetInterfaceForAddress(destination) >= 0)
    {
        situation.target = Target::ThisNode;
    }
    else if (const auto table = Ipv4StaticRoutingHelper().GetStaticRouting(m_ipv4))
    {
        if (const auto best = BestRoute(*table, destination, m_excluded))
        {
            const bool isWired = m_excluded.count(best->GetInterface()) > 0;
            situation.route = isWired ? Route::Wire : Route::Radio;
            situation.prefix = static_cast<uint8_t>(best->GetDestNetworkMask().GetPrefixLength());
            situation.next_hop = best->GetGateway().Get();
        }
    }
    else if (const auto wire = WireTo(destination))
    {
        situation.route = Route::Wire;
        situation.prefix = static_cast<uint8_t>(wire->second.GetMask().GetPrefixLength());
    }
    // Global routing does not tell its prefix, so its route counts as a default one.
    if (situation.target == Target::Another && situation.route == Route::None &&
        !m_excluded.empty())
    {
        const auto device = GlobalWayTo(m_ipv4->GetRoutingProtocol(), destination);
        if (device && m_excluded.count(m_ipv4->GetInterfaceForDevice(device)) > 0)
        {
            situation.route = Route::Wire;
        }
    }
    return situation;
}

Ptr<Ipv4Route>
Links::RouteToShow(Ipv4Address neighbour, Ipv4Address destination) const
{
    const auto known = m_neighbours.find(neighbour);
    return known == m_neighbours.end() ? nullptr
                                       : MakeRoute(known->second.interface, neighbour, destination);
}

Ptr<Ipv4Route>
Links::RouteFromHere(Ipv4Address destination, const Ptr<NetDevice>& device) const
{
    const auto first = FirstInterface();
    const bool foreignDevice = device && !Uses(m_ipv4->GetInterfaceForDevice(device));
    if ((!first && !destination.IsLocalhost()) || foreignDevice || destination.IsMulticast())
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
