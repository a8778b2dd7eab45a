// SPDX-License-Identifier: MIT

// Keeping the copies of a packet from its application.

#include "hmanet-adapter.h"
#include "hmanet-datagram.h"

#include "ns3/ip-l4-protocol.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv6-interface.h"
#include "ns3/udp-l4-protocol.h"

namespace ns3::hmanet
{

namespace
{

/// Stands in for UDP on one interface, and passes on what it \p admits. Ipv4ListRouting delivers a
/// packet before it asks any protocol, so in a list this is the only place to stop one.
class UdpFilter : public IpL4Protocol
{
  public:
    using Test = std::function<bool(const Ptr<const Packet>&, const Ipv4Header&)>;

    UdpFilter(const Ptr<IpL4Protocol>& udp, Test admits)
        : m_udp(udp),
          m_admits(std::move(admits))
    {
    }

    int GetProtocolNumber() const override
    {
        return compat::IP_UDP;
    }

    RxStatus Receive(Ptr<Packet> packet, const Ipv4Header& ip, Ptr<Ipv4Interface> from) override
    {
        return m_admits(packet, ip) ? m_udp->Receive(packet, ip, from) : RX_OK;
    }

    RxStatus Receive(Ptr<Packet> packet, const Ipv6Header& ip, Ptr<Ipv6Interface> from) override
    {
        return m_udp->Receive(packet, ip, from);
    }

    // It sends nothing.
    void SetDownTarget(DownTargetCallback) override
    {
    }

    void SetDownTarget6(DownTargetCallback6) override
    {
    }

    DownTargetCallback GetDownTarget() const override
    {
        return {};
    }

    DownTargetCallback6 GetDownTarget6() const override
    {
        return {};
    }

  private:
    Ptr<IpL4Protocol> m_udp;
    Test m_admits;
};

} // namespace

bool
Adapter::Admits(const Ptr<const Packet>& payload, const Ipv4Header& header, uint32_t interface)
{
    const bool mayBeCopy =
        m_host && m_host->DropsCopies() && m_links->Uses(static_cast<int32_t>(interface)) &&
        m_links->IsUnicast(header.GetDestination()) && !Links::IsControl(payload, header);
    if (!mayBeCopy || m_host->Admits(FieldsOf(header, false)))
    {
        return true;
    }
    TraceDrop(payload, header, std::string(name_of(hmanet_ffi::DropReason::Loop)));
    return false;
}

void
Adapter::FilterCopiesInList()
{
    const auto ipv4 = m_links->GetIpv4();
    if (!m_host->DropsCopies() || PeekPointer(ipv4->GetRoutingProtocol()) == &m_owner)
    {
        return;
    }
    const auto udp = ipv4->GetProtocol(compat::IP_UDP);
    for (uint32_t i = 0; i < ipv4->GetNInterfaces(); ++i)
    {
        const auto index = static_cast<int32_t>(i);
        if (m_links->Uses(index) && ipv4->GetProtocol(compat::IP_UDP, index) == udp)
        {
            const auto admits = [this, i](const Ptr<const Packet>& payload, const Ipv4Header& ip) {
                return Admits(payload, ip, i);
            };
            ipv4->Insert(CreateObject<UdpFilter>(udp, admits), i);
        }
    }
}

} // namespace ns3::hmanet
