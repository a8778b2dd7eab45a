// SPDX-License-Identifier: MIT

// What IP knows of addresses and routes, and the routes that it is shown.

#include "Datagram.h"
#include "Links.h"

#include "inet/linklayer/common/InterfaceTag_m.h"
#include "inet/networklayer/ipv4/Ipv4Route.h"

#include <algorithm>

using namespace inet;

namespace hmanet
{

std::vector<hmanet_ffi::Interface>
Links::addresses() const
{
    std::vector<hmanet_ffi::Interface> all;
    for (int i = 0; i < m_interfaces.getNumInterfaces(); ++i)
    {
        const auto* interface = m_interfaces.getInterface(i);
        if (!interface->isLoopback() && !interface->getIpv4Address().isUnspecified())
        {
            const bool isChosen =
                std::count(m_chosen.begin(), m_chosen.end(), interface->getInterfaceId()) > 0;
            all.push_back({interface->getIpv4Address().getInt(),
                           static_cast<uint8_t>(interface->getIpv4Netmask().getNetmaskLength()),
                           isChosen,
                           interface->isUp() && (isChosen || interface->hasCarrier())});
        }
    }
    return all;
}

const Ipv4Route*
Links::bestRoute(Ipv4Address destination) const
{
    const auto* best = m_routes.findBestMatchingRoute(destination);
    // The table is sorted, with the best first.
    for (int i = 0; best && best->getSource() == &m_owner; ++i)
    {
        if (i == m_routes.getNumRoutes())
        {
            return nullptr;
        }
        const auto* route = m_routes.getRoute(i);
        if (Ipv4Address::maskedAddrAreEqual(destination,
                                            route->getDestination(),
                                            route->getNetmask()))
        {
            best = route;
        }
    }
    return best;
}

hmanet_host::Situation
Links::situationOf(const Packet& datagram) const
{
    using hmanet_ffi::Arrival;
    using hmanet_ffi::Route;
    using hmanet_ffi::Target;
    hmanet_host::Situation situation{};
    if (datagram.hasTag<InterfaceInd>())
    {
        situation.arrival = cameByRadio(datagram) ? Arrival::Radio : Arrival::Wire;
    }
    situation.port = datagram::destinationPort(datagram).value_or(0);

    const auto to = datagram.peekAtFront<Ipv4Header>()->getDestAddress();
    const auto forced = datagram.findTag<InterfaceReq>();
    if (!to.isUnicast() || m_routes.isLocalBroadcastAddress(to))
    {
        situation.target = Target::Many;
    }
    else if (m_routes.isLocalAddress(to))
    {
        situation.target = Target::ThisNode;
    }
    else if (forced && !isUsable(m_interfaces.findInterfaceById(forced->getInterfaceId())))
    {
        situation.route = Route::Pinned;
    }
    else if (const auto* route = bestRoute(to))
    {
        situation.route = isUsable(route->getInterface()) ? Route::Radio : Route::Wire;
        situation.prefix = static_cast<uint8_t>(route->getPrefixLength());
        situation.next_hop = route->getGateway().getInt();
    }
    return situation;
}

// The table deletes routes by itself when an interface or the node goes down, so none is kept here.
void
Links::showRoutes(const hmanet_host::LocalRoutes& hops)
{
    std::map<Ipv4Address, Ipv4Address> missing;
    for (const auto& hop : hops)
    {
        missing.emplace(hop.destination, hop.next_hop);
    }
    for (int i = m_routes.getNumRoutes() - 1; i >= 0; --i)
    {
        auto* route = m_routes.getRoute(i);
        if (route->getSource() != &m_owner)
        {
            continue;
        }
        const auto wanted = missing.find(route->getDestination());
        if (wanted != missing.end() && wanted->second == route->getGateway())
        {
            missing.erase(wanted);
        }
        else
        {
            m_routes.deleteRoute(route);
        }
    }
    for (const auto& [destination, nextHop] : missing)
    {
        if (auto* interface = interfaceTo(nextHop))
        {
            auto* route = new Ipv4Route();
            route->setDestination(destination);
            route->setNetmask(Ipv4Address::ALLONES_ADDRESS);
            route->setGateway(nextHop);
            route->setInterface(interface);
            route->setSourceType(IRoute::MANET);
            route->setSource(&m_owner);
            m_routes.addRoute(route);
        }
    }
}

} // namespace hmanet
