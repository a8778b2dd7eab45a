// SPDX-License-Identifier: MIT

#include "hmanet-datagram.h"

#include "hmanet-adapter.h"

#include "ns3/flow-monitor.h"
#include "ns3/icmpv4-l4-protocol.h"
#include "ns3/simulator.h"

#include <array>

namespace ns3::hmanet
{

using hmanet_host::Shim;

namespace
{

/// A shim as an ns-3 header, which packet printing and checking need.
class ShimHeader final : public Header
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId tid = TypeId("ns3::hmanet::ShimHeader")
                                      .SetParent<Header>()
                                      .SetGroupName("Hmanet")
                                      .AddConstructor<ShimHeader>();
        return tid;
    }

    explicit ShimHeader(hmanet_host::Bytes bytes = {})
        : m_bytes(std::move(bytes))
    {
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return m_bytes.size();
    }

    void Serialize(Buffer::Iterator start) const override
    {
        start.Write(m_bytes.data(), m_bytes.size());
    }

    uint32_t Deserialize(Buffer::Iterator start) override
    {
        auto length = start;
        length.Next();
        m_bytes.resize(Shim::PREFIX_SIZE + length.ReadU8());
        start.Read(m_bytes.data(), m_bytes.size());
        return m_bytes.size();
    }

    void Print(std::ostream& out) const override
    {
        if (const auto shim = Shim::Parse({m_bytes.data(), m_bytes.size()}))
        {
            out << "protocol " << +shim->protocol << " length " << shim->header.size();
        }
    }

  private:
    hmanet_host::Bytes m_bytes;
};

NS_OBJECT_ENSURE_REGISTERED(ShimHeader);

/// FlowMonitor counts a packet as lost when it has not seen it for MaxPerHopDelay, and again when
/// it is dropped. So one that has been \p held for that long loses the tag by which it would be
/// known.
Ptr<const Packet>
HiddenIfOverdue(const Ptr<const Packet>& payload, const Time& held)
{
    for (auto tags = payload->GetByteTagIterator(); tags.HasNext();)
    {
        TypeId::AttributeInformation limit;
        if (tags.Next().GetTypeId().GetName() == "ns3::Ipv4FlowProbeTag" &&
            FlowMonitor::GetTypeId().LookupAttributeByName("MaxPerHopDelay", &limit) &&
            held >= Time(limit.initialValue->SerializeToString(limit.checker)))
        {
            const auto copy = payload->Copy();
            copy->RemoveAllByteTags();
            return copy;
        }
    }
    return payload;
}

} // namespace

hmanet_ffi::Packet
FieldsOf(const Ipv4Header& ip, bool local)
{
    return {ip.GetSource().Get(),
            ip.GetDestination().Get(),
            local,
            ip.GetTtl(),
            ip.GetProtocol(),
            ip.GetIdentification(),
            ip.GetFragmentOffset()};
}

Datagram::Datagram(Adapter& adapter, Arrival arrival)
    : m_adapter(adapter),
      m_arrival(std::move(arrival)),
      m_since(Simulator::Now()),
      m_local(adapter.GetLinks()->IsLoopback(m_arrival.interface)),
      m_needsForwarding(!m_local && m_arrival.origin == hmanet_host::Origin::IP)
{
}

std::optional<Shim>
Datagram::RemoveShim()
{
    std::array<uint8_t, Shim::MAX_SIZE> front{};
    auto shim =
        Shim::Parse({front.data(), m_arrival.payload->CopyData(front.data(), front.size())});
    if (shim)
    {
        auto payload = m_arrival.payload->Copy();
        ShimHeader header;
        payload->RemoveHeader(header);
        m_arrival.payload = payload;
        m_arrival.header.SetProtocol(shim->protocol);
        m_arrival.header.SetPayloadSize(payload->GetSize());
    }
    return shim;
}

hmanet_ffi::Packet
Datagram::Fields() const
{
    auto fields = FieldsOf(m_arrival.header, m_local);
    fields.ttl += m_local || m_needsForwarding ? 0 : 1;
    return fields;
}

void
Datagram::Forward(hmanet_host::Address nextHop, hmanet_host::ByteView header)
{
    const auto& whole = m_arrival.header;
    const auto& payload = m_arrival.payload;
    const auto route =
        m_adapter.GetLinks()->RouteOver(Ipv4Address(nextHop), whole.GetDestination());
    if (!route)
    {
        Drop(hmanet_ffi::DropReason::Stopped);
        return;
    }
    const ShimHeader shim(Shim::Frame(whole.GetProtocol(), header));
    const auto fragments = hmanet_ffi::split({whole.GetSerializedSize(),
                                              shim.GetSerializedSize(),
                                              payload->GetSize(),
                                              whole.IsDontFragment(),
                                              route->GetOutputDevice()->GetMtu()});
    if (fragments.pieces.empty())
    {
        m_adapter.TraceDrop(payload, whole, "too-big");
        Discard(false);
        const auto icmp = m_adapter.GetLinks()->GetIpv4()->GetObject<Icmpv4L4Protocol>();
        icmp->SendDestUnreachFragNeeded(whole, payload, static_cast<uint16_t>(fragments.mtu));
        return;
    }
    if (header.empty())
    {
        // IP cuts it at the same places.
        Send(route, payload, whole);
        return;
    }
    for (const auto& piece : fragments.pieces)
    {
        auto part = payload->CreateFragment(piece.offset, piece.size);
        part->AddHeader(shim);
        auto ip = whole;
        ip.SetProtocol(Shim::PROTOCOL);
        ip.SetPayloadSize(part->GetSize());
        ip.SetFragmentOffset(whole.GetFragmentOffset() + piece.offset);
        if (!piece.last)
        {
            ip.SetMoreFragments();
        }
        Send(route, part, ip);
    }
}

void
Datagram::Send(const Ptr<Ipv4Route>& route, const Ptr<const Packet>& payload, const Ipv4Header& ip)
{
    if (m_needsForwarding)
    {
        m_arrival.forward(route, payload, ip);
    }
    else
    {
        // A turn through the loopback device or the MAC is no hop: not for the TTL, nor for
        // FlowMonitor.
        m_adapter.GetLinks()->GetIpv4()->SendWithHeader(payload->Copy(), ip, route);
    }
}

void
Datagram::Deliver()
{
    if (!m_arrival.deliver.IsNull())
    {
        m_arrival.deliver(m_arrival.payload, m_arrival.header, m_arrival.interface);
    }
}

void
Datagram::Drop(hmanet_ffi::DropReason reason)
{
    m_adapter.TraceDrop(m_arrival.payload,
                        m_arrival.header,
                        std::string(hmanet_ffi::name_of(reason)));
    if (reason == hmanet_ffi::DropReason::TtlExpired && m_needsForwarding)
    {
        // IP's own forwarding drops it too, and sends the ICMP error, now with no shim to quote.
        auto route = Create<Ipv4Route>();
        route->SetOutputDevice(m_adapter.GetLinks()->GetIpv4()->GetNetDevice(m_arrival.interface));
        m_arrival.header.SetTtl(1);
        m_arrival.forward(route, m_arrival.payload, m_arrival.header);
    }
    else
    {
        Discard(means_unreachable(reason));
    }
}

void
Datagram::Discard(bool isUnreachable) const
{
    const auto payload = HiddenIfOverdue(m_arrival.payload, Simulator::Now() - m_since);
    // Nor may an ICMP error or a later fragment be answered, which that IP does not check.
    constexpr uint8_t ICMP = 1;
    constexpr uint8_t ECHO_REQUEST = 8;
    uint8_t type = 0;
    payload->CopyData(&type, 1);
    const bool isError =
        m_arrival.header.GetProtocol() == ICMP && type != 0 && type != ECHO_REQUEST;
    const bool deservesAnswer =
        isUnreachable && !isError && m_arrival.header.GetFragmentOffset() == 0;
    if (compat::ANSWERS_ROUTE_ERRORS<> && !deservesAnswer)
    {
        // With no route, IP traces the drop and says nothing.
        const auto ipv4 = m_adapter.GetLinks()->GetIpv4();
        ipv4->SendWithHeader(payload->Copy(), m_arrival.header, nullptr);
    }
    else
    {
        m_arrival.error(payload, m_arrival.header, Socket::ERROR_NOROUTETOHOST);
    }
}

} // namespace ns3::hmanet
