// SPDX-License-Identifier: MIT

// The interfaces, the control socket and the neighbours. hmanet-links-routes.cc has the routes that
// IP is given, hmanet-links-wifi.cc the frames that 802.11 gives up on, and hmanet-links-quality.cc
// what else it tells.

#include "hmanet-links.h"

#include "ns3/arp-cache.h"
#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-packet-info-tag.h"
#include "ns3/loopback-net-device.h"
#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/udp-l4-protocol.h"
#include "ns3/udp-socket-factory.h"

#include <algorithm>
#include <array>

namespace ns3::hmanet
{

using hmanet_host::CONTROL_PORT;

// Every frame comes by here, so it reads the few bytes that it needs and builds no header.
std::optional<Ipv4Address>
Links::ControlSender(const Ptr<const Packet>& frame)
{
    constexpr std::size_t TTL = 8;
    constexpr std::size_t PROTOCOL = 9;
    constexpr std::size_t SOURCE = 12;
    constexpr std::size_t PORT = 22;
    std::array<uint8_t, PORT + 2> bytes{};
    frame->CopyData(bytes.data(), bytes.size());
    const bool isControl = bytes[TTL] == 1 && bytes[PROTOCOL] == compat::IP_UDP &&
                           (bytes[PORT] << 8 | bytes[PORT + 1]) == CONTROL_PORT;
    return isControl ? std::optional(Ipv4Address::Deserialize(&bytes[SOURCE])) : std::nullopt;
}

bool
Links::IsControl(const Ptr<const Packet>& payload, const Ipv4Header& header)
{
    std::array<uint8_t, 4> ports{};
    payload->CopyData(ports.data(), ports.size());
    return header.GetTtl() == 1 && header.GetProtocol() == compat::IP_UDP &&
           (ports[2] << 8 | ports[3]) == CONTROL_PORT;
}

bool
Links::IsUnicast(Ipv4Address address) const
{
    const auto isSubnet = [&](uint32_t interface) {
        return Uses(static_cast<int32_t>(interface)) &&
               m_ipv4->GetAddress(interface, 0).GetBroadcast() == address;
    };
    return !address.IsBroadcast() && !address.IsMulticast() &&
           std::none_of(m_watched.begin(), m_watched.end(), isSubnet);
}

Links::Links(const Ptr<Ipv4>& ipv4,
             const std::set<uint32_t>& excluded,
             ControlHandler onControl,
             FailureHandler onFailure,
             ReturnHandler onReturn,
             hmanet_host::Host& observer)
    : m_ipv4(ipv4->GetObject<Ipv4L3Protocol>()),
      m_excluded(excluded),
      m_onControl(std::move(onControl)),
      m_onFailure(std::move(onFailure)),
      m_onReturn(std::move(onReturn)),
      m_observer(observer)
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
                                          compat::IPV4_ETHERTYPE,
                                          device);
            WatchWifi(device);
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
    const auto send = [ipv4 = m_ipv4, message, port, ttl](const Ptr<Ipv4Route>& route) {
        auto copy = message->Copy();
        SocketIpTtlTag tag;
        tag.SetTtl(ttl);
        copy->AddPacketTag(tag);
        ipv4->GetObject<UdpL4Protocol>()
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
    Time delay;
    for (const auto interface : m_watched)
    {
        if (Uses(static_cast<int32_t>(interface)))
        {
            // ns-3's own protocols listen to their subnet, and ATR must be heard beyond it.
            const auto subnet = m_ipv4->GetAddress(interface, 0).GetBroadcast();
            const auto route =
                MakeRoute(interface, Ipv4Address::GetAny(), port == CONTROL_PORT ? to : subnet);
            if (delay.IsZero())
            {
                send(route);
            }
            else
            {
                Simulator::Schedule(delay, [send, route] { send(route); });
            }
            delay += MicroSeconds(HMANET_STAGGER_MICROS);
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
            const auto sender = InetSocketAddress::ConvertFrom(from).GetIpv4();
            TellReception(sender, !info.GetAddress().IsBroadcast());
            m_onControl(message, sender);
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
            if (m_observer.Observes())
            {
                m_stations[from].name = *sender;
            }
        }
    }
    else if (const auto station = m_stations.find(from); station != m_stations.end())
    {
        // A handler that is not promiscuous is not told where a frame was going.
        Ipv4Header header;
        frame->PeekHeader(header);
        if (IsUnicast(header.GetDestination()))
        {
            TellReception(station->second.name, true);
        }
    }
}

// NOLINTEND(performance-unnecessary-value-param)

} // namespace ns3::hmanet
