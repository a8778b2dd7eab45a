// SPDX-License-Identifier: MIT

#include "hmanet-routing-protocol.h"

#include "hmanet-adapter.h"
#include "hmanet-attributes.h"
#include "hmanet-datagram.h"

#include "ns3/ipv4-route.h"
#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

namespace ns3::hmanet
{

using hmanet_ffi::Verdict;

namespace
{

bool
IsElsewhere(const Links& links, Ipv4Address destination)
{
    return links.SituationOf(destination).target == hmanet_ffi::Target::Another;
}

} // namespace

NS_OBJECT_ENSURE_REGISTERED(RoutingProtocol);

const uint16_t RoutingProtocol::PORT = hmanet_host::CONTROL_PORT;

TypeId
RoutingProtocol::GetTypeId()
{
    static const TypeId tid =
        TypeId("ns3::hmanet::RoutingProtocol")
            .SetParent<Ipv4RoutingProtocol>()
            .SetGroupName("Hmanet")
            .AddAttribute(
                "Profile",
                "The defaults of the other attributes: paper, the published protocol, "
                "or tuned. An attribute that is set wins over the profile.",
                StringValue("paper"),
                MakeStringAccessor(&RoutingProtocol::SetProfile, &RoutingProtocol::GetProfile),
                MakeProfileChecker())
            .AddAttribute(
                "Recording",
                "A file in which to record the node, for `hmanet replay` and "
                "`hmanet view`. Nodes may share one. Empty for none.",
                StringValue(""),
                MakeStringAccessor(&RoutingProtocol::SetRecording, &RoutingProtocol::GetRecording),
                MakeStringChecker())
            .AddAttribute(
                "Gateway",
                "The networks that the node announces as lying behind it, such as "
                "192.168.1.0/24 or default, with spaces between them. Empty for none.",
                StringValue(""),
                MakeStringAccessor(&RoutingProtocol::SetGateway, &RoutingProtocol::GetGateway),
                MakeGatewayChecker())
            .AddAttribute(
                "Rule",
                "The name of a rule that elects heads in place of the protocol's own: one "
                "that a Rust crate has registered, or served:NAME. Empty for none.",
                StringValue(""),
                MakeStringAccessor(&RoutingProtocol::SetRule, &RoutingProtocol::GetRule),
                MakeStringChecker())
            .AddTraceSource("RoleChanged",
                            "The node's role or head has changed.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_roleTrace),
                            "ns3::hmanet::RoutingProtocol::RoleCallback")
            .AddTraceSource("ControlTx",
                            "A control message is sent.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_controlTxTrace),
                            "ns3::hmanet::RoutingProtocol::ControlTxCallback")
            .AddTraceSource("ControlRx",
                            "A control message has arrived.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_controlRxTrace),
                            "ns3::hmanet::RoutingProtocol::ControlRxCallback")
            .AddTraceSource("Malformed",
                            "A control message could not be read.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_malformedTrace),
                            "ns3::hmanet::RoutingProtocol::MalformedCallback")
            .AddTraceSource("Discovery",
                            "A route discovery has begun or ended.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_discoveryTrace),
                            "ns3::hmanet::RoutingProtocol::StageCallback")
            .AddTraceSource("Repair",
                            "A route repair has begun or ended.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_repairTrace),
                            "ns3::hmanet::RoutingProtocol::StageCallback")
            .AddTraceSource("Drop",
                            "A data packet is dropped.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_dropTrace),
                            "ns3::hmanet::RoutingProtocol::DropCallback");
    return tid;
}

std::vector<std::string>
RoutingProtocol::GetProtocolNames()
{
    std::vector<std::string> names;
    for (const auto& protocol : hmanet_host::Protocols())
    {
        names.emplace_back(protocol.name);
    }
    return names;
}

TypeId
RoutingProtocol::GetProtocolTypeId(const std::string& name)
{
    const auto* protocol = hmanet_host::FindProtocol(name);
    if (!protocol)
    {
        NS_FATAL_ERROR("hmanet: " << hmanet_ffi::check_protocol(hmanet_host::AsBytes(name)));
    }
    return ProtocolTypeId(*protocol);
}

RoutingProtocol::RoutingProtocol(std::size_t protocol)
    : m_adapter(std::make_unique<Adapter>(*this, hmanet_host::Protocols().at(protocol)))
{
}

RoutingProtocol::~RoutingProtocol() = default;

void
RoutingProtocol::DoDispose()
{
    m_adapter->Dispose();
    Ipv4RoutingProtocol::DoDispose();
}

void
RoutingProtocol::SetElectionRule(const ElectionRule& rule)
{
    m_adapter->SetRule(rule);
}

void
RoutingProtocol::SetRule(std::string name)
{
    m_adapter->SetRuleName(std::move(name));
}

std::string
RoutingProtocol::GetRule() const
{
    return m_adapter->GetRuleName();
}

void
RoutingProtocol::SetProfile(std::string profile) // NOLINT(performance-unnecessary-value-param)
{
    m_adapter->ChangeSettings().set_text("profile", hmanet_host::AsBytes(profile));
}

std::string
RoutingProtocol::GetProfile() const
{
    return std::string(m_adapter->GetSettings().profile());
}

void
RoutingProtocol::SetRecording(std::string file)
{
    m_adapter->SetRecording(std::move(file));
}

std::string
RoutingProtocol::GetRecording() const
{
    return m_adapter->GetRecording();
}

void
RoutingProtocol::SetGateway(std::string prefixes)
{
    m_adapter->SetGateway(std::move(prefixes));
}

std::string
RoutingProtocol::GetGateway() const
{
    return m_adapter->GetGateway();
}

void
RoutingProtocol::ExcludeInterface(uint32_t interface)
{
    m_adapter->ExcludeInterface(interface);
}

void
RoutingProtocol::SetLocalRouting(const Ptr<Ipv4RoutingProtocol>& protocol)
{
    m_adapter->SetLocalRouting(protocol);
}

int64_t
RoutingProtocol::AssignStreams(int64_t stream)
{
    m_adapter->SetStream(stream);
    const auto* local = m_adapter->GetLocalRouting();
    return 1 + (local ? local->AssignStreams(stream + 1) : 0);
}

std::string
RoutingProtocol::GetRole() const
{
    return m_adapter->GetRole();
}

Ipv4Address
RoutingProtocol::GetHead() const
{
    return m_adapter->GetHead();
}

Ptr<Ipv4Route>
RoutingProtocol::RouteOutput(Ptr<Packet> packet,
                             const Ipv4Header& header,
                             Ptr<NetDevice> oif,
                             Socket::SocketErrno& sockerr)
{
    const auto* links = m_adapter->GetLinks();
    if (!links)
    {
        sockerr = Socket::ERROR_NOROUTETOHOST;
        return nullptr;
    }
    const auto destination = header.GetDestination();
    const auto verdict = m_adapter->SortOutgoing(header, oif);
    if (verdict == Verdict::Local)
    {
        return m_adapter->RouteLocally(packet, header, oif, sockerr);
    }
    // NetAnim asks for the route of an empty packet of no protocol, which is never sent.
    const bool isQuery = packet && packet->GetSize() == 0 && header.GetProtocol() == 0;
    auto route = isQuery ? m_adapter->GetRouteInUse(destination) : nullptr;
    if (!route)
    {
        route = verdict == Verdict::Ip && IsElsewhere(*links, destination)
                    ? links->RouteByWire(destination, oif)
                    : links->RouteFromHere(destination, oif);
    }
    sockerr = route ? Socket::ERROR_NOTERROR : Socket::ERROR_NOROUTETOHOST;
    return route;
}

bool
RoutingProtocol::RouteInput(Ptr<const Packet> packet,
                            const Ipv4Header& header,
                            Ptr<const NetDevice> idev,
                            compat::RouteInputArgument<UnicastForwardCallback> ucb,
                            compat::RouteInputArgument<MulticastForwardCallback> mcb,
                            compat::RouteInputArgument<LocalDeliverCallback> lcb,
                            compat::RouteInputArgument<ErrorCallback> ecb)
{
    const auto* links = m_adapter->GetLinks();
    if (!links)
    {
        return false;
    }
    const auto ipv4 = links->GetIpv4();
    const auto interface = static_cast<uint32_t>(ipv4->GetInterfaceForDevice(idev));
    const auto verdict = m_adapter->SortIncoming(packet, header, interface);
    if (verdict == Verdict::Nobody)
    {
        return true;
    }
    if (verdict == Verdict::Local)
    {
        const auto local = m_adapter->GetLocalRouting()->Get();
        return m_adapter->RouteLocally({packet, header, interface, ucb, lcb, ecb}, [&] {
            return local->RouteInput(packet, header, idev, ucb, mcb, lcb, ecb);
        });
    }
    if (ipv4->IsDestinationAddress(header.GetDestination(), interface))
    {
        // Ipv4ListRouting passes no callback when it has delivered the packet itself.
        if (!lcb.IsNull() && m_adapter->Admits(packet, header, interface))
        {
            lcb(packet, header, interface);
        }
        return !lcb.IsNull();
    }
    if (!links->IsLoopback(interface) && !ipv4->IsForwarding(interface))
    {
        return false;
    }
    if (verdict == Verdict::Ip && IsElsewhere(*links, header.GetDestination()))
    {
        const auto route = links->RouteByWire(header.GetDestination(), nullptr);
        if (route)
        {
            ucb(route, packet, header);
        }
        return PeekPointer(route) != nullptr;
    }
    if (!links->GetAddress())
    {
        return false;
    }
    m_adapter->Route({packet, header, interface, ucb, lcb, ecb});
    return true;
}

void
RoutingProtocol::NotifyInterfaceUp(uint32_t interface)
{
    if (const auto* local = m_adapter->GetLocalRouting())
    {
        local->Get()->NotifyInterfaceUp(interface);
    }
    m_adapter->ScheduleRefresh();
}

void
RoutingProtocol::NotifyInterfaceDown(uint32_t interface)
{
    if (const auto* local = m_adapter->GetLocalRouting())
    {
        local->Get()->NotifyInterfaceDown(interface);
    }
    m_adapter->ScheduleRefresh();
}

void
RoutingProtocol::NotifyAddAddress(uint32_t interface, Ipv4InterfaceAddress address)
{
    if (const auto* local = m_adapter->GetLocalRouting())
    {
        local->Get()->NotifyAddAddress(interface, address);
    }
    m_adapter->ScheduleRefresh();
}

void
RoutingProtocol::NotifyRemoveAddress(uint32_t interface, Ipv4InterfaceAddress address)
{
    if (const auto* local = m_adapter->GetLocalRouting())
    {
        local->Get()->NotifyRemoveAddress(interface, address);
    }
    m_adapter->ScheduleRefresh();
}

void
RoutingProtocol::SetIpv4(Ptr<Ipv4> ipv4)
{
    m_adapter->Attach(ipv4);
}

void
RoutingProtocol::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const
{
    auto& out = *stream->GetStream();
    if (const auto node = m_adapter->GetNode())
    {
        out << "Node: " << node->GetId() << "; Time: " << Simulator::Now().As(unit)
            << ", Local time: " << node->GetLocalTime().As(unit) << ", ";
    }
    out << GetInstanceTypeId().GetName() << " routing table\n" << m_adapter->Describe() << '\n';
    if (const auto* local = m_adapter->GetLocalRouting())
    {
        local->Get()->PrintRoutingTable(stream, unit);
    }
}

} // namespace ns3::hmanet
