// SPDX-License-Identifier: MIT

#include "hmanet-links.h"

#include "host.h"

#include "ns3/arp-cache.h"
#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-packet-info-tag.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/llc-snap-header.h"
#include "ns3/loopback-net-device.h"
#include "ns3/node.h"
#include "ns3/udp-l4-protocol.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-psdu.h"

#include <array>

namespace ns3::hmanet
{

using hmanet_host::CONTROL_PORT;

namespace
{

/// The sender of the IP packet in \p frame, if that is a control message. Every frame comes by
/// here, so it reads the few bytes that it needs and builds no header.
std::optional<Ipv4Address>
ControlSender(const Ptr<const Packet>& frame)
{
    constexpr std::size_t TTL = 8;
    constexpr std::size_t PROTOCOL = 9;
    constexpr std::size_t SOURCE = 12;
    constexpr std::size_t PORT = 22;
    std::array<uint8_t, PORT + 2> bytes{};
    frame->CopyData(bytes.data(), bytes.size());
    const bool isControl = bytes[TTL] == 1 && bytes[PROTOCOL] == UdpL4Protocol::PROT_NUMBER &&
                           (bytes[PORT] << 8 | bytes[PORT + 1]) == CONTROL_PORT;
    return isControl ? std::optional(Ipv4Address::Deserialize(&bytes[SOURCE])) : std::nullopt;
}

/// The data packet in \p mpdu, or null if that holds a control message, several packets or a part.
Ptr<Packet>
DatagramIn(const WifiMpdu& mpdu)
{
    const auto& header = mpdu.GetHeader();
    if (!header.HasData() || header.IsMoreFragments() || header.GetFragmentNumber() > 0 ||
        (header.IsQosData() && header.IsQosAmsdu()))
    {
        return nullptr;
    }
    auto datagram = mpdu.GetPacket()->Copy();
    LlcSnapHeader llc;
    datagram->RemoveHeader(llc);
    const bool isData = llc.GetType() == Ipv4L3Protocol::PROT_NUMBER && !ControlSender(datagram);
    return isData ? datagram : nullptr;
}

} // namespace

Links::Links(const Ptr<Ipv4>& ipv4,
             const std::set<uint32_t>& excluded,
             ControlHandler onControl,
             FailureHandler onFailure,
             ReturnHandler onReturn,
             RateHandler onRate)
    : m_ipv4(ipv4->GetObject<Ipv4L3Protocol>()),
      m_excluded(excluded),
      m_onControl(std::move(onControl)),
      m_onFailure(std::move(onFailure)),
      m_onReturn(std::move(onReturn)),
      m_onRate(std::move(onRate))
{
}

void
Links::Refresh()
{
    const auto node = m_ipv4->GetObject<Node>();
    if (!m_socket)
    {
        m_socket = Socket::CreateSocket(node, UdpSocketFactory::GetTypeId());
        NS_ABORT_MSG_IF(m_socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), CONTROL_PORT)) != 0,
                        "hmanet: UDP port " << CONTROL_PORT << " of node " << node->GetId()
                                            << " is already in use");
        m_socket->SetRecvPktInfo(true);
        m_socket->SetRecvCallback(MakeCallback(&Links::OnSocket, this));
    }
    for (uint32_t i = 0; i < m_ipv4->GetNInterfaces(); ++i)
    {
        if (Uses(static_cast<int32_t>(i)) && m_watched.insert(i).second)
        {
            const auto device = m_ipv4->GetNetDevice(i);
            node->RegisterProtocolHandler(MakeCallback(&Links::OnFrame, this),
                                          Ipv4L3Protocol::PROT_NUMBER,
                                          device);
            if (const auto wifi = DynamicCast<WifiNetDevice>(device))
            {
                wifi->GetMac()->TraceConnectWithoutContext(
                    "DroppedMpdu",
                    MakeCallback(&Links::OnDroppedMpdu, this));
                wifi->GetPhy()->TraceConnectWithoutContext(
                    "PhyTxPsduBegin",
                    MakeCallback(&Links::OnTransmission, this));
            }
        }
    }
    for (auto entry = m_neighbours.begin(); entry != m_neighbours.end();)
    {
        if (Uses(static_cast<int32_t>(entry->second.interface)))
        {
            ++entry;
            continue;
        }
        m_onFailure(entry->first);
        entry = m_neighbours.erase(entry);
    }
}

Ptr<Ipv4L3Protocol>
Links::GetIpv4() const
{
    return m_ipv4;
}

std::optional<Ipv4Address>
Links::GetAddress() const
{
    const auto first = FirstInterface();
    return first ? std::optional(m_ipv4->GetAddress(*first, 0).GetLocal()) : std::nullopt;
}

uint8_t
Links::GetPrefixLength() const
{
    const auto first = FirstInterface();
    return first ? m_ipv4->GetAddress(*first, 0).GetMask().GetPrefixLength() : 0;
}

bool
Links::IsLoopback(uint32_t interface) const
{
    return PeekPointer(DynamicCast<LoopbackNetDevice>(m_ipv4->GetNetDevice(interface))) != nullptr;
}

bool
Links::Uses(int32_t interface) const
{
    return interface >= 0 && m_excluded.count(interface) == 0 && m_ipv4->IsUp(interface) &&
           m_ipv4->GetNAddresses(interface) > 0 && !IsLoopback(interface);
}

std::optional<uint32_t>
Links::FirstInterface() const
{
    for (uint32_t i = 0; i < m_ipv4->GetNInterfaces(); ++i)
    {
        if (Uses(static_cast<int32_t>(i)))
        {
            return i;
        }
    }
    return std::nullopt;
}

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

// ARP holds three packets while it asks, and after one failure drops all for 100 s without a word.
// There is no need to ask for an address that came with the neighbour's own frames.
void
Links::SpareArp(Ipv4Address neighbour, const Link& link) const
{
    const auto interface = m_ipv4->GetInterface(link.interface);
    const auto cache = interface->GetArpCache();
    if (!cache)
    {
        return;
    }
    auto* entry = cache->Lookup(neighbour);
    if (entry && entry->IsDead())
    {
        cache->Remove(entry);
        entry = nullptr;
    }
    if (!entry)
    {
        entry = cache->Add(neighbour);
    }
    if (entry->IsAlive())
    {
        entry->SetMacAddress(link.mac);
        entry->UpdateSeen();
    }
    else if (entry->IsWaitReply())
    {
        entry->MarkAlive(link.mac);
        for (auto held = entry->DequeuePending(); held.first; held = entry->DequeuePending())
        {
            interface->Send(held.first, held.second, neighbour);
        }
    }
}

void
Links::SendControl(const Ptr<const Packet>& message, Ipv4Address to)
{
    Send(message, to, CONTROL_PORT, 1);
}

void
Links::ShareNeighbours()
{
    m_sharesNeighbours = true;
}

void
Links::Send(const Ptr<const Packet>& message, Ipv4Address to, uint16_t port, uint8_t ttl)
{
    const auto send = [&](const Ptr<Ipv4Route>& route) {
        auto copy = message->Copy();
        SocketIpTtlTag tag;
        tag.SetTtl(ttl);
        copy->AddPacketTag(tag);
        m_ipv4->GetObject<UdpL4Protocol>()
            ->Send(copy, route->GetSource(), route->GetDestination(), port, port, route);
    };
    if (!to.IsBroadcast())
    {
        if (const auto route = RouteOver(to, to))
        {
            send(route);
        }
        return;
    }
    for (const auto interface : m_watched)
    {
        if (Uses(static_cast<int32_t>(interface)))
        {
            // ns-3's own protocols listen to their subnet, and ATR must be heard beyond it.
            const auto subnet = m_ipv4->GetAddress(interface, 0).GetBroadcast();
            send(MakeRoute(interface, Ipv4Address::GetAny(), port == CONTROL_PORT ? to : subnet));
        }
    }
}

// ns-3 fixes the signatures of its callbacks.
// NOLINTBEGIN(performance-unnecessary-value-param)

void
Links::OnSocket(Ptr<Socket> socket)
{
    Address from;
    while (const auto message = socket->RecvFrom(from))
    {
        Ipv4PacketInfoTag info;
        message->RemovePacketTag(info);
        const auto device = socket->GetNode()->GetDevice(info.GetRecvIf());
        if (Uses(m_ipv4->GetInterfaceForDevice(device)))
        {
            m_onControl(message, InetSocketAddress::ConvertFrom(from).GetIpv4());
        }
    }
}

void
Links::OnFrame(Ptr<NetDevice> device,
               Ptr<const Packet> frame,
               uint16_t,
               const Address& from,
               const Address&,
               NetDevice::PacketType)
{
    if (const auto sender = ControlSender(frame))
    {
        if (const auto interface = m_ipv4->GetInterfaceForDevice(device); Uses(interface))
        {
            m_neighbours[*sender] = {static_cast<uint32_t>(interface), from};
            if (m_sharesNeighbours)
            {
                SpareArp(*sender, m_neighbours[*sender]);
            }
        }
    }
}

void
Links::OnTransmission(WifiConstPsduMap frames, WifiTxVector vector, double)
{
    if (frames.size() != 1 || vector.IsMu())
    {
        return;
    }
    const auto& header = frames.begin()->second->GetHeader(0);
    if (!header.IsData() || header.GetAddr1().IsGroup())
    {
        return;
    }
    const Address receiver = header.GetAddr1();
    for (const auto& [neighbour, link] : m_neighbours)
    {
        if (link.mac == receiver)
        {
            m_onRate(neighbour, static_cast<double>(vector.GetMode().GetDataRate(vector)));
        }
    }
}

void
Links::OnDroppedMpdu(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu)
{
    // A frame that waited too long says nothing about its link, but deserves another try. One
    // that a full queue refused would only be refused again. Under block ack there is no retry
    // limit, and a frame that nobody acknowledges is tried until it expires.
    const auto& header = mpdu->GetHeader();
    const bool isExpired = reason == WIFI_MAC_DROP_EXPIRED_LIFETIME;
    const bool isBroken = reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT ||
                          (isExpired && header.IsQosData() && header.IsRetry());
    if (!isBroken && !isExpired)
    {
        return;
    }
    const Address receiver = header.GetAddr1();
    std::optional<uint32_t> interface;
    for (const auto& [neighbour, link] : m_neighbours)
    {
        if (link.mac == receiver)
        {
            interface = link.interface;
            if (isBroken)
            {
                m_onFailure(neighbour);
            }
        }
    }
    if (const auto datagram = DatagramIn(*mpdu); datagram && interface)
    {
        m_onReturn(datagram, *interface);
    }
}

// NOLINTEND(performance-unnecessary-value-param)

} // namespace ns3::hmanet
