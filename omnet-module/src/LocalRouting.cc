// SPDX-License-Identifier: MIT

#include "LocalRouting.h"

#include "Compat.h"

#include "inet/common/packet/chunk/BytesChunk.h"
#include "inet/routing/aodv/AodvRouteData.h"
#include "inet/transportlayer/udp/UdpHeader_m.h"

using namespace inet;

namespace hmanet
{

LocalRouting::LocalRouting(cModule& module)
{
    // By name, so that this links with an INET that was built without one of them.
    const std::string kind = module.getClassName();
    if (kind == "inet::aodv::Aodv")
    {
        m_port = static_cast<int>(module.par("udpPort").intValue());
    }
    else if (kind != "inet::Dsdv" && kind != "hmanet::MendedDsdv")
    {
        throw cRuntimeError("the local protocol cannot be %s; it must be Aodv, Dsdv or one of "
                            "hmanet's",
                            module.getComponentType()->getName());
    }
}

const char*
LocalRouting::name() const
{
    return m_port ? "aodv" : "dsdv";
}

std::optional<hmanet_host::Bytes>
LocalRouting::messageIn(const Packet& datagram) const
{
    const auto start = m_port ? datagram::udpPayloadFor(datagram, *m_port) : std::nullopt;
    const auto ip = datagram.peekAtFront<Ipv4Header>();
    if (!start && (m_port || ip->getProtocolId() != IP_PROT_MANET))
    {
        return std::nullopt;
    }
    const auto offset = start.value_or(ip->getChunkLength());
    MemoryOutputStream stream;
    Chunk::serialize(stream, datagram.peekDataAt(offset, datagram.getDataLength() - offset));
    return stream.getData();
}

datagram::Owned
LocalRouting::wrap(const hmanet_host::LocalMessage& message, Ipv4Address from) const
{
    const auto bytes = makeShared<BytesChunk>(message.bytes.data(), message.bytes.size());
    auto packet = std::make_unique<Packet>(message.kind.c_str(), bytes);
    if (m_port)
    {
        const auto udp = makeShared<UdpHeader>();
        udp->setSourcePort(*m_port);
        udp->setDestinationPort(*m_port);
        udp->setTotalLengthField(udp->getChunkLength() + packet->getDataLength());
        compat::omitChecksum(*udp);
        packet->insertAtFront(udp);
    }
    const auto ip = makeShared<Ipv4Header>();
    ip->setSrcAddress(from);
    ip->setDestAddress(Ipv4Address(message.to));
    ip->setTimeToLive(message.ttl);
    ip->setProtocolId(m_port ? IP_PROT_UDP : IP_PROT_MANET);
    compat::useRealChecksum(*ip);
    datagram::putHeader(*packet, ip);
    return packet;
}

std::optional<hmanet_host::LocalRoutes>
LocalRouting::routesIn(const IIpv4RoutingTable& table) const
{
    if (m_port)
    {
        return std::nullopt;
    }
    hmanet_host::LocalRoutes routes;
    for (int i = 0; i < table.getNumRoutes(); ++i)
    {
        if (const auto* route = table.getRoute(i);
            route->getSourceType() == IRoute::MANET && compat::isCurrent(*route))
        {
            routes.push_back({route->getDestination().getInt(),
                              route->getGateway().getInt(),
                              static_cast<std::uint32_t>(route->getMetric())});
        }
    }
    return routes;
}

hmanet_ffi::LocalFate
LocalRouting::fateOf(Ipv4Address destination, const IIpv4RoutingTable& table) const
{
    using hmanet_ffi::LocalFate;
    const auto* route = table.findBestMatchingRoute(destination);
    if (!m_port)
    {
        return route ? LocalFate::Forwarded : LocalFate::Dropped;
    }
    // Aodv searches at a relay too. A dynamic cast would not link with an INET that lacks it.
    const bool isActive =
        route && route->getSourceType() == IRoute::AODV &&
        static_cast<const aodv::AodvRouteData*>(route->getProtocolData())->isActive();
    return isActive ? LocalFate::Forwarded : LocalFate::Held;
}

} // namespace hmanet
