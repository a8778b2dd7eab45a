// SPDX-License-Identifier: MIT

#include "hmanet-probes.h"

#include "hmanet-messages.h"

#include "ns3/arp-cache.h"
#include "ns3/arp-l3-protocol.h"
#include "ns3/flow-id-tag.h"
#include "ns3/hmanet-routing-protocol.h"
#include "ns3/ipv4-interface.h"
#include "ns3/queue-disc.h"
#include "ns3/simulator.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-mpdu.h"
#include "ns3/wifi-phy-state-helper.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-psdu.h"

namespace ns3::hmanet
{

using hmanet_ffi::Cause;
using Seen = Ptr<const Packet>;

namespace
{

/// hmanet's protocols have \p told a finer reason by themselves before they hand a packet to IP.
std::optional<Cause>
CauseOf(Ipv4L3Protocol::DropReason reason, bool told)
{
    switch (reason)
    {
    case Ipv4L3Protocol::DROP_TTL_EXPIRED:
        return Cause::Loop;
    case Ipv4L3Protocol::DROP_INTERFACE_DOWN:
        return Cause::NodeDown;
    case Ipv4L3Protocol::DROP_NO_ROUTE:
        return Cause::NoRoute;
    case Ipv4L3Protocol::DROP_ROUTE_ERROR:
        return told ? std::nullopt : std::optional(Cause::NoRoute);
    default:
        return std::nullopt;
    }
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
MessageIn(const Seen& packet)
{
    FlowIdTag tag;
    return packet->FindFirstMatchingByteTag(tag) ? std::optional(tag.GetFlowId()) : std::nullopt;
}

std::vector<Ptr<WifiNetDevice>>
RadiosOf(const Ptr<Node>& node)
{
    std::vector<Ptr<WifiNetDevice>> radios;
    for (uint32_t i = 0; i < node->GetNDevices(); ++i)
    {
        // A WaveNetDevice has no MAC of its own.
        if (auto radio = DynamicCast<WifiNetDevice>(node->GetDevice(i)); radio && radio->GetMac())
        {
            radios.push_back(radio);
        }
    }
    return radios;
}

Probes::Probes(hmanet_ffi::Meter& meter, const NodeContainer& nodes, Reader messageIn)
    : m_meter(meter),
      m_messageIn(std::move(messageIn))
{
    for (uint32_t node = 0; node < nodes.GetN(); ++node)
    {
        const auto owner = nodes.Get(node);
        if (const auto ip = owner->GetObject<Ipv4L3Protocol>())
        {
            ConnectIp(node, ip);
            ConnectEngine(node, owner);
        }
        for (const auto& radio : RadiosOf(owner))
        {
            ConnectRadio(node, radio);
        }
    }
}

std::optional<uint32_t>
Probes::NodeWith(Ipv4Address address) const
{
    const auto found = m_nodes.find(address);
    return found == m_nodes.end() ? std::nullopt : std::optional(found->second);
}

void
Probes::ConnectIp(uint32_t node, const Ptr<Ipv4L3Protocol>& ip)
{
    const auto onPacket = [this, node](bool isSent) {
        return
            [this, node, isSent](const Seen& datagram, const Ptr<Ipv4>& ipv4, uint32_t interface) {
                if (!DynamicCast<WifiNetDevice>(ipv4->GetNetDevice(interface)))
                {
                    return;
                }
                if (isSent)
                {
                    OnSent(node, datagram, ipv4->GetAddress(interface, 0).GetMask());
                }
                OnSearch(node, datagram, isSent);
            };
    };
    Listen<Seen, Ptr<Ipv4>, uint32_t>(ip, "Tx", onPacket(true));
    Listen<Seen, Ptr<Ipv4>, uint32_t>(ip, "Rx", onPacket(false));
    Listen<const Ipv4Header&, Seen, Ipv4L3Protocol::DropReason, Ptr<Ipv4>, uint32_t>(
        ip,
        "Drop",
        [this](const auto&, const Seen& packet, auto reason, const auto&, uint32_t) {
            if (const auto cause = CauseOf(reason, packet->GetUid() == m_droppedByEngine))
            {
                OnDrop(*cause, packet);
            }
        });
    const auto onArpDrop = [this](const Seen& packet) { OnDrop(Cause::Arp, packet); };
    Listen<Seen>(ip->GetObject<ArpL3Protocol>(), "Drop", onArpDrop);
    for (uint32_t i = 0; i < ip->GetNInterfaces(); ++i)
    {
        for (uint32_t k = 0; k < ip->GetNAddresses(i); ++k)
        {
            if (const auto address = ip->GetAddress(i, k).GetLocal(); !address.IsLocalhost())
            {
                m_nodes[address] = node;
            }
        }
        // Permanent entries are in a table that all share, and that drops nothing.
        if (const auto cache = ip->GetInterface(i)->GetArpCache(); cache && cache->GetDevice())
        {
            Listen<Seen>(cache, "Drop", onArpDrop);
        }
    }
}

void
Probes::ConnectEngine(uint32_t node, const Ptr<Node>& owner)
{
    using Text = const std::string&;
    const auto routing = owner->GetObject<RoutingProtocol>();
    Listen<Seen, const Ipv4Header&, Text>(routing,
                                          "Drop",
                                          [this](const Seen& packet, const auto&, Text reason) {
                                              m_droppedByEngine = packet->GetUid();
                                              if (const auto message = m_messageIn(packet))
                                              {
                                                  m_meter.on_engine_drop(*message, reason);
                                              }
                                          });
    Listen<Text, Ipv4Address>(routing, "RoleChanged", [this, node](Text role, Ipv4Address address) {
        const auto head = NodeWith(address);
        m_meter.on_role(Nanos(), node, role, head ? int64_t{*head} : -1);
    });
    Listen<Ipv4Address, Text, Time>(
        routing,
        "Discovery",
        [this](Ipv4Address, Text stage, const Time& elapsed) {
            m_meter.on_discovery(Nanos(), stage, elapsed.GetNanoSeconds());
        });
    Listen<Seen, Text, Ipv4Address>(routing,
                                    "ControlTx",
                                    [this, node](const Seen& message, Text kind, Ipv4Address) {
                                        m_meter.on_control(node, kind, message->GetSize());
                                    });
}

void
Probes::ConnectRadio(uint32_t node, const Ptr<WifiNetDevice>& radio)
{
    const auto control = radio->GetNode()->GetObject<TrafficControlLayer>();
    Listen<Ptr<const QueueDiscItem>>(
        control ? control->GetRootQueueDiscOnDevice(radio) : nullptr,
        "Drop",
        [this](const auto& item) { OnDrop(Cause::MacQueue, item->GetPacket()); });
    Listen<WifiMacDropReason, Ptr<const WifiMpdu>>(
        radio->GetMac(),
        "DroppedMpdu",
        [this](auto reason, const auto& mpdu) {
            const bool gaveUp = reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT;
            OnDrop(gaveUp ? Cause::Link : Cause::MacQueue, mpdu->GetPacket());
        });
    const auto onState = [this, node](const Time& start, const Time& duration, WifiPhyState state) {
        if (state == WifiPhyState::TX)
        {
            m_meter.on_sending(node, start.GetNanoSeconds(), duration.GetNanoSeconds());
        }
        else if (state == WifiPhyState::RX || state == WifiPhyState::CCA_BUSY)
        {
            m_meter.on_busy(node, start.GetNanoSeconds(), duration.GetNanoSeconds());
        }
    };
    Listen<Time, Time, WifiPhyState>(radio->GetPhy()->GetState(), "State", onState);
    const auto onAir = [this, node](const WifiConstPsduMap& frames, const WifiTxVector&, double) {
        for (const auto& [station, psdu] : frames)
        {
            for (const auto& mpdu : *psdu)
            {
                if (const auto& mac = mpdu->GetHeader(); mac.HasData() && !mac.GetAddr1().IsGroup())
                {
                    m_meter.on_unicast(Nanos(), node, mac.IsRetry());
                }
                m_meter.on_air(node, mpdu->GetPacket()->GetUid());
                for (const auto& [aggregated, header] : *mpdu)
                {
                    m_meter.on_air(node, aggregated->GetUid());
                }
            }
        }
    };
    Listen<WifiConstPsduMap, WifiTxVector, double>(radio->GetPhy(), "PhyTxPsduBegin", onAir);
}

void
Probes::OnDrop(Cause cause, const Seen& packet)
{
    if (const auto message = m_messageIn(packet))
    {
        m_meter.on_drop(*message, cause);
    }
}

void
Probes::OnSent(uint32_t node, const Seen& datagram, Ipv4Mask mask)
{
    Ipv4Header ip;
    datagram->PeekHeader(ip);
    const auto [routingHeader, protocol] = RoutingHeaderOf(datagram, ip);
    const auto message = m_messageIn(datagram);
    m_meter.on_transmission(Nanos(),
                            {node,
                             datagram->GetSize(),
                             routingHeader,
                             protocol == compat::IP_TCP,
                             message ? int64_t{*message} : -1,
                             ip.GetFragmentOffset() > 0,
                             !mask.IsMatch(ip.GetSource(), ip.GetDestination()),
                             ControlMessageType(datagram, ip),
                             datagram->GetUid()});
}

void
Probes::OnSearch(uint32_t node, const Seen& datagram, bool isSent)
{
    Ipv4Header ip;
    datagram->PeekHeader(ip);
    const auto search = SearchIn(datagram, ip);
    if (!search || search->isRequest != isSent || NodeWith(search->source) != node)
    {
        return;
    }
    if (const auto destination = NodeWith(search->destination); destination && isSent)
    {
        m_meter.on_request(Nanos(), node, *destination, ip.GetTtl());
    }
    else if (destination)
    {
        m_meter.on_reply(Nanos(), node, *destination);
    }
}

} // namespace ns3::hmanet
