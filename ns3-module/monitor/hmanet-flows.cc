// SPDX-License-Identifier: MIT

#include "hmanet-flows.h"

#include "hmanet-witness.h"

#include "ns3/hmanet-routing-protocol.h"
#include "ns3/ipv4-route.h"
#include "ns3/tcp-header.h"
#include "ns3/tcp-l4-protocol.h"
#include "ns3/udp-header.h"
#include "ns3/udp-l4-protocol.h"

#include <utility>

namespace ns3::hmanet
{

namespace
{

constexpr uint16_t DSDV_PORT = 269;
constexpr uint16_t AODV_PORT = 654;
constexpr uint16_t OLSR_PORT = 698;
/// The number of a datagram that is an application's, and so no control, but that is not measured.
constexpr uint32_t UNCOUNTED = UINT32_MAX;

struct Mark
{
    uint32_t monitor;
    uint32_t destination;
    uint32_t flow;
    /// That of a datagram in the meter, or a segment's sequence number.
    uint32_t number;
    /// The payload of a segment, and 0 for a datagram.
    uint32_t segmentSize;
};

class MarkTag : public Tag
{
  public:
    static TypeId GetTypeId()
    {
        static const auto type = TypeId("ns3::hmanet::MonitorTag")
                                     .SetParent<Tag>()
                                     .SetGroupName("Hmanet")
                                     .AddConstructor<MarkTag>();
        return type;
    }

    MarkTag() = default;

    explicit MarkTag(const Mark& value)
        : mark(value)
    {
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return sizeof(Mark);
    }

    void Serialize(TagBuffer buffer) const override
    {
        buffer.Write(reinterpret_cast<const uint8_t*>(&mark), sizeof(Mark));
    }

    void Deserialize(TagBuffer buffer) override
    {
        buffer.Read(reinterpret_cast<uint8_t*>(&mark), sizeof(Mark));
    }

    void Print(std::ostream& out) const override
    {
        out << "flow=" << mark.flow << " number=" << mark.number;
    }

    Mark mark{};
};

/// The last one counts, since an application may send on a payload that it has received.
std::optional<Mark>
MarkOn(const Packet& packet, uint32_t monitor)
{
    std::optional<Mark> last;
    for (auto tags = packet.GetByteTagIterator(); tags.HasNext();)
    {
        if (const auto item = tags.Next(); item.GetTypeId() == MarkTag::GetTypeId())
        {
            MarkTag tag;
            item.GetTag(tag);
            last = tag.mark.monitor == monitor ? tag.mark : last;
        }
    }
    return last;
}

uint32_t
NewIdentity()
{
    static uint32_t count = 0;
    return ++count;
}

bool
IsForMany(Ipv4Address to, const Ptr<Ipv4>& ip)
{
    bool isBroadcast = to.IsBroadcast() || to.IsMulticast();
    for (uint32_t i = 0; i < ip->GetNInterfaces(); ++i)
    {
        for (uint32_t k = 0; k < ip->GetNAddresses(i); ++k)
        {
            isBroadcast = isBroadcast || to == ip->GetAddress(i, k).GetBroadcast();
        }
    }
    return isBroadcast;
}

} // namespace

Flows::Flows(hmanet_ffi::Meter& meter,
             const NodeContainer& nodes,
             const Probes& probes,
             std::set<uint16_t> controlPorts,
             Judge judge)
    : m_meter(meter),
      m_probes(probes),
      m_controlPorts(std::move(controlPorts)),
      m_judge(std::move(judge)),
      m_identity(NewIdentity())
{
    m_controlPorts.insert({DSDV_PORT, AODV_PORT, OLSR_PORT, uint16_t{RoutingProtocol::PORT}});
    for (uint32_t node = 0; node < nodes.GetN(); ++node)
    {
        const auto ip = nodes.Get(node)->GetObject<Ipv4L3Protocol>();
        if (!ip)
        {
            continue;
        }
        Intercept(node, ip->GetObject<UdpL4Protocol>());
        Intercept(node, ip->GetObject<TcpL4Protocol>());
        WitnessRefusals(ip, [this, node](const Packet& payload, const Ipv4Header& header) {
            OnRefusal(node, payload, header);
        });
        Listen<const Ipv4Header&, Ptr<const Packet>, uint32_t>(
            ip,
            "LocalDeliver",
            [this, node](const auto& header, const auto& packet, uint32_t) {
                OnDelivery(node, header, packet);
            });
    }
}

std::optional<uint32_t>
Flows::MessageIn(const Ptr<const Packet>& packet) const
{
    const auto mark = MarkOn(*packet, m_identity);
    return mark && mark->segmentSize == 0 ? std::optional(mark->number) : std::nullopt;
}

void
Flows::Intercept(uint32_t node, const Ptr<IpL4Protocol>& transport)
{
    if (!transport)
    {
        return;
    }
    const auto pass = [this,
                       node,
                       below = transport->GetDownTarget(),
                       self = PeekPointer(transport)](const Ptr<Packet>& packet,
                                                      Ipv4Address from,
                                                      Ipv4Address to,
                                                      uint8_t protocol,
                                                      const Ptr<Ipv4Route>& route) {
        if (!IsForMany(to, self->GetObject<Ipv4>()))
        {
            protocol == compat::IP_TCP ? OnSegment(node, *packet, to)
                                       : OnDatagram(node, *packet, to);
        }
        const bool wasPassing = std::exchange(m_passing, true);
        below(packet, from, to, protocol, route);
        m_passing = wasPassing;
    };
    transport->SetDownTarget(IpL4Protocol::DownTargetCallback(pass));
}

void
Flows::OnDatagram(uint32_t node, const Packet& packet, Ipv4Address to)
{
    UdpHeader udp;
    const auto size = packet.GetSize() - packet.PeekHeader(udp);
    if (m_controlPorts.count(udp.GetDestinationPort()) > 0)
    {
        return;
    }
    const auto destination = m_probes.NodeWith(to).value_or(node);
    Mark mark{m_identity, destination, 0, UNCOUNTED, 0};
    if (const auto verdict = destination != node ? m_judge(node, destination, size) : Verdict();
        verdict.counts)
    {
        mark.flow =
            FlowOf({node, destination}, false, udp.GetSourcePort(), udp.GetDestinationPort());
        m_latest[{node, destination}] = mark.flow;
        mark.number = Count(mark.flow, size, verdict).value_or(UNCOUNTED);
    }
    packet.AddByteTag(MarkTag(mark));
}

void
Flows::OnSegment(uint32_t node, const Packet& packet, Ipv4Address to)
{
    TcpHeader tcp;
    const auto size = packet.GetSize() - packet.PeekHeader(tcp);
    const auto destination = m_probes.NodeWith(to).value_or(node);
    if (size == 0 || destination == node)
    {
        return;
    }
    const auto verdict = m_judge(node, destination, size);
    const auto key =
        std::tuple(Ends(node, destination), true, tcp.GetSourcePort(), tcp.GetDestinationPort());
    // What was first sent during the traffic may be sent again after it.
    if (verdict.counts || m_flows.count(key) > 0)
    {
        const auto flow =
            FlowOf({node, destination}, true, tcp.GetSourcePort(), tcp.GetDestinationPort());
        const auto number = tcp.GetSequenceNumber().GetValue();
        verdict.counts ? m_meter.on_segment(Nanos(), flow, number, size, verdict.shortest) : void();
        packet.AddByteTag(MarkTag({m_identity, destination, flow, number, size}));
    }
}

// A socket asks for a route before the ports are known, so the packet goes to the flow that last
// sent between the two nodes.
void
Flows::OnRefusal(uint32_t node, const Packet& payload, const Ipv4Header& header)
{
    const Ends ends{node, m_probes.NodeWith(header.GetDestination()).value_or(node)};
    if (m_passing || header.GetProtocol() != compat::IP_UDP || ends.second == node)
    {
        return;
    }
    const auto verdict = m_judge(node, ends.second, payload.GetSize());
    if (!verdict.counts)
    {
        return;
    }
    if (m_latest.count(ends) == 0)
    {
        m_latest[ends] = m_portless[ends] = m_meter.add_flow(node, ends.second, false);
    }
    if (const auto message = Count(m_latest[ends], payload.GetSize(), verdict))
    {
        m_meter.on_drop(*message, hmanet_ffi::Cause::NoRoute);
    }
}

// DSR hands what has arrived to transport by itself.
void
Flows::OnDelivery(uint32_t node, const Ipv4Header& header, const Ptr<const Packet>& packet)
{
    const auto mark = MarkOn(*packet, m_identity);
    if (!mark || mark->destination != node)
    {
        return;
    }
    const bool isSegment = mark->segmentSize > 0;
    const auto protocol = header.GetProtocol();
    if (protocol != compat::IP_DSR && protocol != (isSegment ? compat::IP_TCP : compat::IP_UDP))
    {
        return;
    }
    if (isSegment)
    {
        m_meter.on_segment_arrival(Nanos(), mark->flow, mark->number, mark->segmentSize);
    }
    else if (mark->number != UNCOUNTED)
    {
        m_meter.on_arrival(Nanos(), mark->number);
    }
}

std::optional<uint32_t>
Flows::Count(uint32_t flow, uint32_t size, const Verdict& verdict)
{
    if (!verdict.sourceIsUp)
    {
        m_meter.on_unsent(flow);
        return std::nullopt;
    }
    return m_meter.on_datagram(Nanos(), flow, size, verdict.shortest);
}

uint32_t
Flows::FlowOf(Ends ends, bool tcp, uint16_t sourcePort, uint16_t port)
{
    const auto [known, isNew] = m_flows.try_emplace({ends, tcp, sourcePort, port});
    if (isNew)
    {
        const auto waiting = tcp ? decltype(m_portless)::node_type() : m_portless.extract(ends);
        known->second = waiting ? waiting.mapped() : m_meter.add_flow(ends.first, ends.second, tcp);
    }
    return known->second;
}

} // namespace ns3::hmanet
