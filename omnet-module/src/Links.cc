// SPDX-License-Identifier: MIT

// The interfaces and the neighbours. LinksRoutes.cc has what concerns IP's routing table.

#include "Links.h"

#include "inet/common/ProtocolTag_m.h"
#include "inet/common/ProtocolUtils.h"
#include "inet/common/socket/SocketTag_m.h"
#include "inet/linklayer/common/InterfaceTag_m.h"
#include "inet/linklayer/common/MacAddressTag_m.h"
#include "inet/networklayer/common/NextHopAddressTag_m.h"

#ifdef INET_WITH_IEEE80211
#include "inet/linklayer/ieee80211/mac/Ieee80211Frame_m.h"
#endif

#include <algorithm>

using namespace inet;

namespace hmanet
{

namespace
{

std::optional<MacAddress>
receiverOf(const Packet& frame)
{
#ifdef INET_WITH_IEEE80211
    if (const auto header =
            dynamicPtrCast<const ieee80211::Ieee80211MacHeader>(frame.peekAtFront()))
    {
        return header->getReceiverAddress();
    }
#endif
    const auto request = frame.findTag<MacAddressReq>();
    return request ? std::optional(request->getDestAddress()) : std::nullopt;
}

} // namespace

Links::Links(cModule& owner,
             IInterfaceTable& interfaces,
             IIpv4RoutingTable& routes,
             const char* patterns)
    : m_owner(owner),
      m_interfaces(interfaces),
      m_routes(routes)
{
    const auto wanted = cStringTokenizer(patterns, " ,").asVector();
    std::string names;
    for (int i = 0; i < interfaces.getNumInterfaces(); ++i)
    {
        const auto* interface = interfaces.getInterface(i);
        const auto matches = [interface](const std::string& pattern) {
            return cPatternMatcher(pattern.c_str(), false, true, true)
                .matches(interface->getInterfaceName());
        };
        if (!interface->isLoopback())
        {
            (names += ' ') += interface->getInterfaceName();
            if (std::any_of(wanted.begin(), wanted.end(), matches))
            {
                m_chosen.push_back(interface->getInterfaceId());
            }
        }
    }
    if (m_chosen.empty())
    {
        throw cRuntimeError("interfaces cannot be '%s'; it must match one of the node's:%s",
                            patterns,
                            names.c_str());
    }
}

bool
Links::isUsable(const NetworkInterface* interface) const
{
    return interface && interface->isUp() && !interface->getIpv4Address().isUnspecified() &&
           std::count(m_chosen.begin(), m_chosen.end(), interface->getInterfaceId()) > 0;
}

std::vector<NetworkInterface*>
Links::usable() const
{
    std::vector<NetworkInterface*> found;
    for (const int id : m_chosen)
    {
        if (auto* interface = m_interfaces.findInterfaceById(id); isUsable(interface))
        {
            found.push_back(interface);
        }
    }
    return found;
}

std::optional<Ipv4Address>
Links::address() const
{
    const auto all = usable();
    return all.empty() ? std::nullopt : std::optional(all.front()->getIpv4Address());
}

bool
Links::cameByRadio(const Packet& datagram) const
{
    const auto arrival = datagram.findTag<InterfaceInd>();
    return arrival && isUsable(m_interfaces.findInterfaceById(arrival->getInterfaceId()));
}

const IIpv4RoutingTable&
Links::routingTable() const
{
    return m_routes;
}

bool
Links::hear(const Packet& message, Ipv4Address sender)
{
    if (!cameByRadio(message))
    {
        return false;
    }
    const int id = message.getTag<InterfaceInd>()->getInterfaceId();
    const auto frame = message.findTag<MacAddressInd>();
    m_neighbours[sender] = {id, frame ? frame->getSrcAddress() : MacAddress::BROADCAST_ADDRESS};
    return true;
}

std::vector<Ipv4Address>
Links::receiversOf(const Packet& frame) const
{
    const auto receiver = receiverOf(frame);
    std::vector<Ipv4Address> found;
    for (const auto& [neighbour, link] : m_neighbours)
    {
        if (link.mac == receiver)
        {
            found.push_back(neighbour);
        }
    }
    return found;
}

bool
Links::isWifiData([[maybe_unused]] const Packet& frame)
{
#ifdef INET_WITH_IEEE80211
    return dynamicPtrCast<const ieee80211::Ieee80211DataHeader>(frame.peekAtFront()) != nullptr;
#else
    return false;
#endif
}

std::vector<Ipv4Address>
Links::dropUnusable()
{
    std::vector<Ipv4Address> gone;
    for (const auto& entry : m_neighbours)
    {
        if (!interfaceTo(entry.first))
        {
            gone.push_back(entry.first);
        }
    }
    for (const auto& neighbour : gone)
    {
        m_neighbours.erase(neighbour);
    }
    return gone;
}

NetworkInterface*
Links::interfaceTo(Ipv4Address neighbour) const
{
    const auto known = m_neighbours.find(neighbour);
    auto* interface = known == m_neighbours.end()
                          ? nullptr
                          : m_interfaces.findInterfaceById(known->second.interfaceId);
    return isUsable(interface) ? interface : nullptr;
}

void
Links::direct(Packet& datagram, Ipv4Address neighbour, const NetworkInterface* interface) const
{
    const auto mac = neighbour.isLimitedBroadcastAddress() ? MacAddress::BROADCAST_ADDRESS
                                                           : m_neighbours.at(neighbour).mac;
    datagram.removeTagIfPresent<NextHopAddressReq>();
    datagram.removeTagIfPresent<SocketInd>();
    datagram.removeTagIfPresent<SocketReq>();
    datagram.addTagIfAbsent<InterfaceReq>()->setInterfaceId(interface->getInterfaceId());
    datagram.addTagIfAbsent<MacAddressReq>()->setDestAddress(mac);
    datagram.addTagIfAbsent<PacketProtocolTag>()->setProtocol(&Protocol::ipv4);
    datagram.addTagIfAbsent<DispatchProtocolInd>()->setProtocol(&Protocol::ipv4);
    if (const auto* framing = interface->getProtocol())
    {
        ensureEncapsulationProtocolReq(&datagram, framing, true, false);
    }
    setDispatchProtocol(&datagram);
}

} // namespace hmanet
