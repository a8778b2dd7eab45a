// SPDX-License-Identifier: MIT

#include "hmanet-probes.h"

#include "shim.h"

#include "ns3/arp-cache.h"
#include "ns3/arp-l3-protocol.h"
#include "ns3/dsr-fs-header.h"
#include "ns3/dsr-routing.h"
#include "ns3/flow-id-tag.h"
#include "ns3/hmanet-routing-protocol.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/queue-disc.h"
#include "ns3/simulator.h"
#include "ns3/tcp-l4-protocol.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/udp-l4-protocol.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-mpdu.h"
#include "ns3/wifi-phy-state-helper.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-psdu.h"

#include <array>

namespace ns3::hmanet
{

using hmanet_ffi::Cause;
using hmanet_ffi::Trial;
using hmanet_host::Shim;

namespace
{

/// The first byte of the message in \p packet if that goes to hmanet's port, and -1 if not.
int16_t
ControlMessageType(const Ptr<const Packet>& packet, const Ipv4Header& ip)
{
    constexpr std::size_t PORT = 22;
    constexpr std::size_t TYPE = 28;
    std::array<uint8_t, TYPE + 1> bytes{};
    packet->CopyData(bytes.data(), bytes.size());
    const bool isControl = ip.GetProtocol() == compat::IP_UDP && ip.GetFragmentOffset() == 0 &&
                           (bytes[PORT] << 8 | bytes[PORT + 1]) == RoutingProtocol::PORT;
    return isControl ? int16_t{bytes[TYPE]} : int16_t{-1};
}

/// The size of the routing header in \p datagram, and the protocol of what follows that.
std::pair<uint32_t, uint8_t>
RoutingHeaderOf(const Ptr<const Packet>& datagram, const Ipv4Header& ip)
{
    const auto protocol = ip.GetProtocol();
    const bool isDsr = protocol == compat::IP_DSR && ip.GetFragmentOffset() == 0;
    if (protocol != Shim::PROTOCOL && !isDsr)
    {
        return {0, protocol};
    }
    auto payload = datagram->Copy();
    payload->RemoveAtStart(ip.GetSerializedSize());
    if (isDsr)
    {
        constexpr uint8_t DATA = 2;
        dsr::DsrFsHeader header;
        const auto size = payload->PeekHeader(header);
        return header.GetMessageType() == DATA ? std::pair(size, header.GetNextHeader())
                                               : std::pair(0U, protocol);
    }
    std::array<uint8_t, Shim::MAX_SIZE> bytes{};
    const auto shim = Shim::Parse({bytes.data(), payload->CopyData(bytes.data(), bytes.size())});
    return shim ? std::pair(static_cast<uint32_t>(shim->Size()), shim->protocol)
                : std::pair(0U, protocol);
}

// ns-3 fixes the signatures of its callbacks.
// NOLINTBEGIN(performance-unnecessary-value-param)

void
OnDrop(Trial* trial, Cause cause, Ptr<const Packet> packet)
{
    if (const auto message = MessageIn(packet))
    {
        trial->on_drop(*message, cause);
    }
}

void
OnIpTx(Trial* trial, uint32_t node, Ptr<const Packet> packet, Ptr<Ipv4> ipv4, uint32_t interface)
{
    if (!DynamicCast<WifiNetDevice>(ipv4->GetNetDevice(interface)))
    {
        return;
    }
    Ipv4Header ip;
    packet->PeekHeader(ip);
    const auto [routingHeader, protocol] = RoutingHeaderOf(packet, ip);
    const auto message = MessageIn(packet);
    trial->on_transmission(
        Nanos(),
        {node,
         packet->GetSize(),
         routingHeader,
         protocol == compat::IP_TCP,
         message ? int64_t{*message} : -1,
         ip.GetFragmentOffset() > 0,
         !ipv4->GetAddress(interface, 0).GetMask().IsMatch(ip.GetSource(), ip.GetDestination()),
         ControlMessageType(packet, ip),
         packet->GetUid()});
}

void
OnIpDrop(Trial* trial,
         const Ipv4Header&,
         Ptr<const Packet> packet,
         Ipv4L3Protocol::DropReason reason,
         Ptr<Ipv4> ipv4,
         uint32_t)
{
    // hmanet's protocols give a finer reason by themselves, and then hand the packet to IP.
    const bool told = ipv4->GetObject<RoutingProtocol>() != nullptr;
    if (reason == Ipv4L3Protocol::DROP_TTL_EXPIRED)
    {
        OnDrop(trial, Cause::Loop, packet);
    }
    else if (reason == Ipv4L3Protocol::DROP_INTERFACE_DOWN)
    {
        OnDrop(trial, Cause::NodeDown, packet);
    }
    else if (reason == Ipv4L3Protocol::DROP_NO_ROUTE ||
             (reason == Ipv4L3Protocol::DROP_ROUTE_ERROR && !told))
    {
        OnDrop(trial, Cause::NoRoute, packet);
    }
}

void
OnEngineDrop(Trial* trial, Ptr<const Packet> packet, const Ipv4Header&, const std::string& reason)
{
    if (const auto message = MessageIn(packet))
    {
        trial->on_engine_drop(*message, reason);
    }
}

void
OnQueueDrop(Trial* trial, Ptr<const QueueDiscItem> item)
{
    OnDrop(trial, Cause::MacQueue, item->GetPacket());
}

void
OnMacDrop(Trial* trial, WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu)
{
    const bool gaveUp = reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT;
    OnDrop(trial, gaveUp ? Cause::Link : Cause::MacQueue, mpdu->GetPacket());
}

void
OnAir(Trial* trial, uint32_t node, WifiConstPsduMap frames, WifiTxVector, double)
{
    for (const auto& [station, psdu] : frames)
    {
        for (const auto& mpdu : *psdu)
        {
            trial->on_air(node, mpdu->GetPacket()->GetUid());
            for (const auto& [aggregated, header] : *mpdu)
            {
                trial->on_air(node, aggregated->GetUid());
            }
        }
    }
}

void
OnPhyState(Trial* trial, uint32_t node, Time start, Time duration, WifiPhyState state)
{
    if (state == WifiPhyState::TX)
    {
        trial->on_airtime(node, start.GetNanoSeconds(), duration.GetNanoSeconds());
    }
}

void
OnRole(Trial* trial,
       uint32_t node,
       uint32_t firstAddress,
       const std::string& role,
       Ipv4Address head)
{
    trial->on_head(Nanos(), node, int64_t{head.Get()} - firstAddress);
    trial->on_gateway(Nanos(), node, role == "network-gateway");
}

void
OnDiscovery(Trial* trial, Ipv4Address, const std::string& stage, Time)
{
    trial->on_discovery(Nanos(), stage);
}

void
OnControl(Trial* trial,
          uint32_t node,
          Ptr<const Packet> message,
          const std::string& kind,
          Ipv4Address)
{
    trial->on_control(node, kind, message->GetSize());
}

// NOLINTEND(performance-unnecessary-value-param)

template <typename Source>
void
Connect(const Ptr<Source>& source, const char* trace, const CallbackBase& callback)
{
    NS_ABORT_MSG_IF(source && !source->TraceConnectWithoutContext(trace, callback),
                    "hmanet: this ns-3 has no trace source " << trace);
}

} // namespace

uint64_t
Nanos()
{
    return Simulator::Now().GetNanoSeconds();
}

Ptr<Packet>
NumberedPayload(uint32_t message, uint32_t size)
{
    auto payload = Create<Packet>(size);
    payload->AddByteTag(FlowIdTag(message));
    return payload;
}

std::optional<uint32_t>
MessageIn(const Ptr<const Packet>& packet)
{
    FlowIdTag tag;
    return packet->FindFirstMatchingByteTag(tag) ? std::optional(tag.GetFlowId()) : std::nullopt;
}

void
ConnectProbes(Trial& trial, uint32_t index, const Ptr<WifiNetDevice>& radio)
{
    const auto node = radio->GetNode();
    const auto ip = node->GetObject<Ipv4L3Protocol>();
    const auto onArpDrop = MakeBoundCallback(&OnDrop, &trial, Cause::Arp);
    Connect(ip, "Tx", MakeBoundCallback(&OnIpTx, &trial, index));
    Connect(ip, "Drop", MakeBoundCallback(&OnIpDrop, &trial));
    Connect(node->GetObject<RoutingProtocol>(), "Drop", MakeBoundCallback(&OnEngineDrop, &trial));
    const auto interface = ip->GetInterface(ip->GetInterfaceForDevice(radio));
    const auto firstAddress = interface->GetAddress(0).GetLocal().Get() - index;
    Connect(node->GetObject<RoutingProtocol>(),
            "RoleChanged",
            MakeBoundCallback(&OnRole, &trial, index, firstAddress));
    Connect(node->GetObject<RoutingProtocol>(),
            "Discovery",
            MakeBoundCallback(&OnDiscovery, &trial));
    Connect(node->GetObject<RoutingProtocol>(),
            "ControlTx",
            MakeBoundCallback(&OnControl, &trial, index));
    Connect(node->GetObject<ArpL3Protocol>(), "Drop", onArpDrop);
    // Permanent entries are in a table that all share, and that drops nothing.
    if (const auto cache = interface->GetArpCache(); cache->GetDevice())
    {
        Connect(cache, "Drop", onArpDrop);
    }
    Connect(node->GetObject<TrafficControlLayer>()->GetRootQueueDiscOnDevice(radio),
            "Drop",
            MakeBoundCallback(&OnQueueDrop, &trial));
    Connect(radio->GetMac(), "DroppedMpdu", MakeBoundCallback(&OnMacDrop, &trial));
    Connect(radio->GetPhy()->GetState(), "State", MakeBoundCallback(&OnPhyState, &trial, index));
    Connect(radio->GetPhy(), "PhyTxPsduBegin", MakeBoundCallback(&OnAir, &trial, index));
}

} // namespace ns3::hmanet
