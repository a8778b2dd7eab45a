// SPDX-License-Identifier: MIT

#include "hmanet-dropper.h"

#include "hmanet-messages.h"
#include "hmanet-probes.h"

#include "ns3/hmanet-compat.h"
#include "ns3/traffic-control-layer.h"

namespace ns3::hmanet
{

void
Misbehave(hmanet_ffi::Trial& trial, uint32_t index, const Ptr<NetDevice>& radio)
{
    constexpr uint16_t ARP_ETHERTYPE = 0x0806;
    const auto node = radio->GetNode();
    const auto control = node->GetObject<TrafficControlLayer>();
    const auto drops = [&trial, index, ipv4 = PeekPointer(node->GetObject<Ipv4>())](
                           const Ptr<const Packet>& datagram) {
        Ipv4Header ip;
        datagram->PeekHeader(ip);
        const auto message = MessageIn(datagram);
        const bool isData = message || RoutingHeaderOf(datagram, ip).second == compat::IP_TCP;
        const bool goesOn =
            ipv4->GetInterfaceForAddress(ip.GetDestination()) < 0 || HasHopsLeft(datagram, ip);
        return isData && goesOn &&
               trial.drops(Nanos(),
                           index,
                           message ? int64_t{*message} : -1,
                           ip.GetSource().Get(),
                           ip.GetIdentification());
    };
    // IP has registered this for itself and for ARP, and a node removes one handler at a time.
    const auto usual = MakeCallback(&TrafficControlLayer::Receive, control);
    node->UnregisterProtocolHandler(usual);
    node->UnregisterProtocolHandler(usual);
    const auto filter = [drops, usual](const Ptr<NetDevice>& device,
                                       const Ptr<const Packet>& packet,
                                       uint16_t protocol,
                                       const Address& from,
                                       const Address& to,
                                       NetDevice::PacketType type) {
        if (!drops(packet))
        {
            usual(device, packet, protocol, from, to, type);
        }
    };
    node->RegisterProtocolHandler(Node::ProtocolHandler(filter), compat::IPV4_ETHERTYPE, radio);
    node->RegisterProtocolHandler(usual, ARP_ETHERTYPE, radio);
}

} // namespace ns3::hmanet
