// SPDX-License-Identifier: MIT

// ATR's place beside a node's local protocol: it sees each packet first, and asks the engine whose
// that is.

#include "hmanet-adapter.h"
#include "shim.h"

#include "ns3/udp-header.h"
#include "ns3/udp-l4-protocol.h"

namespace ns3::hmanet
{

using hmanet_ffi::Custody;

namespace
{

/// The port of a UDP datagram that is whole, or of its first fragment.
std::optional<uint16_t>
DestinationPort(const Ptr<const Packet>& payload, const Ipv4Header& ip)
{
    std::array<uint8_t, 4> ports{};
    const bool hasPorts = ip.GetProtocol() == UdpL4Protocol::PROT_NUMBER &&
                          ip.GetFragmentOffset() == 0 &&
                          payload->CopyData(ports.data(), ports.size()) == ports.size();
    return hasPorts ? std::optional<uint16_t>(ports[2] << 8 | ports[3]) : std::nullopt;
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

Custody
Adapter::Sort(Ipv4Address source, Ipv4Address destination)
{
    const auto custody = m_host->Sort(source.Get(), destination.Get());
    if (!m_local)
    {
        return custody == Custody::Nobody ? custody : Custody::Engine;
    }
    const auto device = custody == Custody::Engine ? m_local->OtherWayTo(destination) : nullptr;
    const bool leavesByWire =
        device && !m_links->Uses(m_links->GetIpv4()->GetInterfaceForDevice(device));
    return leavesByWire ? Custody::Local : custody;
}

Custody
Adapter::SortOutgoing(Ipv4Address destination)
{
    return m_local ? Sort(m_runningAs.value_or(Ipv4Address::GetAny()), destination)
                   : Custody::Engine;
}

Custody
Adapter::SortIncoming(const Ptr<const Packet>& payload,
                      const Ipv4Header& header,
                      uint32_t interface)
{
    if (!m_joinsNetworks || header.GetProtocol() == hmanet_host::Shim::PROTOCOL)
    {
        return Custody::Engine;
    }
    const auto port = DestinationPort(payload, header);
    if (port == hmanet_host::CONTROL_PORT)
    {
        return Custody::Engine;
    }
    const auto custody = Sort(header.GetSource(), header.GetDestination());
    if (!m_links->Uses(static_cast<int32_t>(interface)))
    {
        const auto otherwise = m_local ? Custody::Local : Custody::Engine;
        return custody == Custody::Nobody ? otherwise : custody;
    }
    if (!m_local || port != m_local->GetPort() || custody == Custody::Nobody)
    {
        return custody;
    }
    const auto start = std::min(UdpHeader().GetSerializedSize(), payload->GetSize());
    hmanet_host::Bytes bytes(payload->GetSize());
    payload->CopyData(bytes.data(), bytes.size());
    const hmanet_host::ByteView message(bytes.data() + start, bytes.size() - start);
    return m_host->OnLocalControl(header.GetSource().Get(), message) ? Custody::Local
                                                                     : Custody::Nobody;
}

} // namespace ns3::hmanet
