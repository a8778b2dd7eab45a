// SPDX-License-Identifier: MIT

// What the host needs to know to say whose a packet is: the node's interfaces and routes, and under
// ATR its local protocol.

#include "hmanet-adapter.h"
#include "hmanet-datagram.h"

#include "ns3/channel.h"
#include "ns3/node-list.h"
#include "ns3/node.h"
#include "ns3/udp-header.h"

#include <array>

namespace ns3::hmanet
{

using hmanet_ffi::LocalFate;
using hmanet_ffi::Verdict;

namespace
{

/// The port of a UDP datagram that is whole, or of its first fragment.
std::optional<uint16_t>
DestinationPort(const Ptr<const Packet>& payload, const Ipv4Header& ip)
{
    std::array<uint8_t, 4> ports{};
    const bool hasPorts = ip.GetProtocol() == compat::IP_UDP && ip.GetFragmentOffset() == 0 &&
                          payload->CopyData(ports.data(), ports.size()) == ports.size();
    return hasPorts ? std::optional<uint16_t>(ports[2] << 8 | ports[3]) : std::nullopt;
}

bool
IsCable(const NetDevice& device)
{
    return device.IsPointToPoint() || device.GetInstanceTypeId().GetName() == "ns3::CsmaNetDevice";
}

Ptr<RoutingProtocol>
ProtocolAt(Ipv4Address address)
{
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        const auto ipv4 = (*node)->GetObject<Ipv4>();
        if (ipv4 && ipv4->GetInterfaceForAddress(address) >= 0)
        {
            return (*node)->GetObject<RoutingProtocol>();
        }
    }
    return nullptr;
}

} // namespace

void
Adapter::SetLocalRouting(const Ptr<Ipv4RoutingProtocol>& protocol)
{
    NS_ABORT_MSG_IF(!m_joinsNetworks, "hmanet: only ATR has a local routing protocol");
    NS_ABORT_MSG_IF(m_links, "hmanet: set ATR's local routing before the stack is installed");
    const auto ours = DynamicCast<RoutingProtocol>(protocol);
    const auto refusal = ours ? m_settings->embed_local(Of(*ours).GetSettings())
                              : m_settings->set_local(m_local.emplace(protocol).GetName());
    NS_ABORT_MSG_IF(!refusal.empty(), "hmanet: " << refusal);
}

const LocalRouting*
Adapter::GetLocalRouting() const
{
    return m_local ? &*m_local : nullptr;
}

void
Adapter::SetGateway(std::string prefixes)
{
    m_gateway = std::move(prefixes);
    m_host->SetGateway(m_gateway);
    ScheduleRefresh();
}

const std::string&
Adapter::GetGateway() const
{
    return m_gateway;
}

void
Adapter::TellInterfaces()
{
    NS_ABORT_MSG_IF(m_local && !m_gateway.empty(),
                    "hmanet: ATR beside " << m_local->GetName()
                                          << " cannot be a gateway to a wired network; run one of "
                                             "hmanet's protocols inside it");
    const auto ipv4 = m_links->GetIpv4();
    for (uint32_t i = 0; i < ipv4->GetNInterfaces() && !m_gateway.empty(); ++i)
    {
        if (IsCable(*ipv4->GetNetDevice(i)))
        {
            m_excluded.insert(i);
        }
    }
    m_host->SetInterfaces(m_links->GetInterfaces());
    m_mayHaveChanged = false;
}

void
Adapter::ExcludeSilentCables()
{
    const auto speaks = [](const Ptr<NetDevice>& device) {
        const auto node = device->GetNode();
        const auto protocol = node->GetObject<RoutingProtocol>();
        return protocol && Of(*protocol).m_gateway.empty() &&
               Of(*protocol).m_excluded.count(
                   node->GetObject<Ipv4>()->GetInterfaceForDevice(device)) == 0;
    };
    const auto ipv4 = m_links->GetIpv4();
    // Beside a protocol of ns-3's own, the peer may be that one's neighbour.
    for (uint32_t i = 0; i < ipv4->GetNInterfaces() && !m_local; ++i)
    {
        const auto own = ipv4->GetNetDevice(i);
        const auto channel = IsCable(*own) ? own->GetChannel() : nullptr;
        bool isSilent = channel && channel->GetNDevices() > 1;
        for (std::size_t k = 0; isSilent && k < channel->GetNDevices(); ++k)
        {
            isSilent = channel->GetDevice(k) == own || !speaks(channel->GetDevice(k));
        }
        // Behind a bridge there may be nodes that do.
        for (std::size_t k = 0; isSilent && k < channel->GetNDevices(); ++k)
        {
            const auto ip = channel->GetDevice(k)->GetNode()->GetObject<Ipv4>();
            isSilent = ip && ip->GetInterfaceForDevice(channel->GetDevice(k)) >= 0;
        }
        if (isSilent)
        {
            m_excluded.insert(i);
        }
    }
}

hmanet_host::Situation
Adapter::SituationOf(Ipv4Address destination, uint32_t interface)
{
    using hmanet_ffi::Arrival;
    // A program may connect a socket before the simulation runs.
    if (m_mayHaveChanged)
    {
        TellInterfaces();
    }
    auto situation = m_links->SituationOf(destination);
    const bool isHeard = m_links->Uses(static_cast<int32_t>(interface));
    situation.arrival = isHeard                          ? Arrival::Radio
                        : m_links->IsLoopback(interface) ? Arrival::Here
                                                         : Arrival::Wire;
    const bool hasOthers = m_local && situation.target == hmanet_ffi::Target::Another;
    if (const auto device = hasOthers ? m_local->OtherWayTo(destination) : nullptr;
        device && !m_links->Uses(m_links->GetIpv4()->GetInterfaceForDevice(device)))
    {
        situation.route = hmanet_ffi::Route::Pinned;
    }
    return situation;
}

Verdict
Adapter::SortOutgoing(const Ipv4Header& header, const Ptr<NetDevice>& device)
{
    auto situation = SituationOf(header.GetDestination(), Links::LOOPBACK_INTERFACE);
    if (device && !m_links->Uses(m_links->GetIpv4()->GetInterfaceForDevice(device)))
    {
        situation.route = hmanet_ffi::Route::Pinned;
    }
    auto fields = FieldsOf(header, true);
    fields.source = m_runningAs.value_or(Ipv4Address::GetAny()).Get();
    return m_host->Sort(fields, situation, {});
}

Verdict
Adapter::SortIncoming(const Ptr<const Packet>& payload,
                      const Ipv4Header& header,
                      uint32_t interface)
{
    auto situation = SituationOf(header.GetDestination(), interface);
    situation.port = DestinationPort(payload, header).value_or(0);
    situation.is_local_message = IsLocalMessage(payload, header);
    const auto fields = FieldsOf(header, situation.arrival == hmanet_ffi::Arrival::Here);
    std::array<uint8_t, 8> front{};
    const auto length = payload->CopyData(front.data(), front.size());
    const auto verdict = m_host->Sort(fields, situation, {front.data(), length});
    if (verdict == Verdict::Copy)
    {
        TraceDrop(payload, header, std::string(name_of(hmanet_ffi::DropReason::Loop)));
        return Verdict::Nobody;
    }
    if (verdict != Verdict::Overhear)
    {
        return verdict;
    }
    const auto start = std::min(UdpHeader().GetSerializedSize(), payload->GetSize());
    hmanet_host::Bytes bytes(payload->GetSize());
    payload->CopyData(bytes.data(), bytes.size());
    const hmanet_host::ByteView message(bytes.data() + start, bytes.size() - start);
    return m_host->OnLocalControl(header.GetSource().Get(), message) ? Verdict::Local
                                                                     : Verdict::Nobody;
}

Ptr<Ipv4Route>
Adapter::RouteLocally(const Ptr<Packet>& packet,
                      const Ipv4Header& header,
                      const Ptr<NetDevice>& device,
                      Socket::SocketErrno& error)
{
    auto route = m_local->Get()->RouteOutput(packet, header, device, error);
    if (route && !route->GetGateway().IsLocalhost())
    {
        m_host->TakesOver(FieldsOf(header, true), LocalFate::Forwarded);
    }
    // OLSR has no route for a broadcast.
    if (!route && !m_links->IsUnicast(header.GetDestination()))
    {
        route = m_links->RouteFromHere(header.GetDestination(), device);
        error = route ? Socket::ERROR_NOTERROR : error;
    }
    return route;
}

bool
Adapter::RouteLocally(Arrival arrival, const std::function<bool()>& local)
{
    // The MAC gives back the local protocol's packets too.
    m_error = arrival.error;
    const auto& header = arrival.header;
    const auto situation = SituationOf(header.GetDestination(), arrival.interface);
    if (situation.target == hmanet_ffi::Target::ThisNode &&
        !IsLocalMessage(arrival.payload, header) &&
        !Admits(arrival.payload, header, arrival.interface))
    {
        return true;
    }
    const bool isOwn = situation.arrival == hmanet_ffi::Arrival::Here;
    const auto takesOver = [&](LocalFate fate) {
        return situation.target == hmanet_ffi::Target::Another &&
               situation.arrival != hmanet_ffi::Arrival::Wire &&
               !IsLocalMessage(arrival.payload, header) &&
               m_host->TakesOver(FieldsOf(header, isOwn), fate);
    };
    // AODV sends the packets that it will hold through the loopback device. At a relay it must see
    // one that it cannot forward, to send its error.
    if (!isOwn || !takesOver(LocalFate::Held))
    {
        if (local())
        {
            return true;
        }
        if (!takesOver(LocalFate::Dropped))
        {
            return false;
        }
    }
    Route(std::move(arrival));
    return true;
}

bool
Adapter::IsLocalMessage(const Ptr<const Packet>& payload, const Ipv4Header& header) const
{
    return m_local && DestinationPort(payload, header) == m_local->GetPort();
}

// NetAnim follows the hops by recursion, and would never end in a loop of old ones.
Ptr<Ipv4Route>
Adapter::GetRouteInUse(Ipv4Address destination) const
{
    const auto first = m_host->NextHop(destination.Get());
    std::set<hmanet_host::Address> passed;
    for (auto hop = first; hop;)
    {
        if (!passed.insert(*hop).second)
        {
            return nullptr;
        }
        const auto next = ProtocolAt(Ipv4Address(*hop));
        hop =
            next && Of(*next).m_host ? Of(*next).m_host->NextHop(destination.Get()) : std::nullopt;
    }
    return first ? m_links->RouteToShow(Ipv4Address(*first), destination) : nullptr;
}

} // namespace ns3::hmanet
