// SPDX-License-Identifier: MIT

#include "hmanet-local-routing.h"

#include "ns3/aodv-routing-protocol.h"
#include "ns3/ipv4-list-routing.h"
#include "ns3/ipv4-route.h"
#include "ns3/olsr-routing-protocol.h"

namespace ns3::hmanet
{

namespace
{

constexpr uint16_t AODV_PORT = 654;
constexpr uint16_t OLSR_PORT = 698;

std::vector<Ptr<Ipv4RoutingProtocol>>
Members(const Ptr<Ipv4RoutingProtocol>& protocol)
{
    const auto list = DynamicCast<Ipv4ListRouting>(protocol);
    if (!list)
    {
        return {protocol};
    }
    std::vector<Ptr<Ipv4RoutingProtocol>> members;
    for (uint32_t i = 0; i < list->GetNRoutingProtocols(); ++i)
    {
        int16_t priority = 0;
        members.push_back(list->GetRoutingProtocol(i, priority));
    }
    return members;
}

} // namespace

LocalRouting::LocalRouting(const Ptr<Ipv4RoutingProtocol>& protocol)
    : m_outer(protocol)
{
    for (const auto& member : Members(protocol))
    {
        if (!m_protocol && DynamicCast<aodv::RoutingProtocol>(member))
        {
            std::tie(m_protocol, m_name, m_port) = std::tuple(member, "aodv", AODV_PORT);
        }
        else if (!m_protocol && DynamicCast<olsr::RoutingProtocol>(member))
        {
            std::tie(m_protocol, m_name, m_port) = std::tuple(member, "olsr", OLSR_PORT);
        }
        else
        {
            m_others.push_back(member);
        }
    }
    NS_ABORT_MSG_IF(!m_protocol,
                    "hmanet: ATR's local routing cannot be "
                        << protocol->GetInstanceTypeId().GetName()
                        << "; it must be AODV or OLSR, alone or in a list, or one of hmanet's");
}

Ptr<Ipv4RoutingProtocol>
LocalRouting::Get() const
{
    return m_outer;
}

const std::string&
LocalRouting::GetName() const
{
    return m_name;
}

uint16_t
LocalRouting::GetPort() const
{
    return m_port;
}

std::optional<hmanet_host::LocalRoutes>
LocalRouting::ReadRoutes() const
{
    const auto olsr = DynamicCast<olsr::RoutingProtocol>(m_protocol);
    if (!olsr)
    {
        return std::nullopt;
    }
    hmanet_host::LocalRoutes routes;
    for (const auto& entry : olsr->GetRoutingTableEntries())
    {
        routes.push_back({entry.destAddr.Get(), entry.nextAddr.Get(), entry.distance});
    }
    return routes;
}

Ptr<NetDevice>
LocalRouting::OtherWayTo(Ipv4Address destination) const
{
    Ipv4Header header;
    header.SetDestination(destination);
    for (const auto& other : m_others)
    {
        auto error = Socket::ERROR_NOTERROR;
        if (const auto route = other->RouteOutput(nullptr, header, nullptr, error))
        {
            return route->GetOutputDevice();
        }
    }
    return nullptr;
}

int64_t
LocalRouting::AssignStreams(int64_t stream) const
{
    const auto aodv = DynamicCast<aodv::RoutingProtocol>(m_protocol);
    return aodv ? aodv->AssignStreams(stream)
                : DynamicCast<olsr::RoutingProtocol>(m_protocol)->AssignStreams(stream);
}

} // namespace ns3::hmanet
