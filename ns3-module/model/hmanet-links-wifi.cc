// SPDX-License-Identifier: MIT

// What 802.11 tells of links: their rates, their failures, and the frames that it gives up on.

#include "hmanet-links.h"

#include "ns3/llc-snap-header.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-psdu.h"

namespace ns3::hmanet
{

namespace
{

/// A burst that nobody acknowledges is not retried. The MAC asks for its block ack, without limit,
/// until the burst expires. This many requests with no data between them count as a break: the
/// first, and 802.11's default number of retries. Not every release marks those as retries.
constexpr uint32_t BLOCK_ACK_REQUEST_LIMIT = 8;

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
    const bool isData =
        llc.GetType() == Ipv4L3Protocol::PROT_NUMBER && !Links::ControlSender(datagram);
    return isData ? datagram : nullptr;
}

} // namespace

void
Links::WatchWifi(const Ptr<NetDevice>& device)
{
    if (const auto wifi = DynamicCast<WifiNetDevice>(device))
    {
        wifi->GetMac()->TraceConnectWithoutContext("DroppedMpdu",
                                                   MakeCallback(&Links::OnDroppedMpdu, this));
        wifi->GetPhy()->TraceConnectWithoutContext("PhyTxPsduBegin",
                                                   MakeCallback(&Links::OnTransmission, this));
        ObserveWifi(wifi->GetMac(), wifi->GetPhy());
    }
}

// ns-3 fixes the signatures of its callbacks.
// NOLINTBEGIN(performance-unnecessary-value-param)

void
Links::OnTransmission(WifiConstPsduMap frames, WifiTxVector vector, double)
{
    TellQueue();
    if (frames.size() != 1 || vector.IsMu())
    {
        return;
    }
    const auto& header = frames.begin()->second->GetHeader(0);
    if ((!header.IsData() && !header.IsBlockAckReq()) || header.GetAddr1().IsGroup())
    {
        return;
    }
    const Address receiver = header.GetAddr1();
    for (auto& [neighbour, link] : m_neighbours)
    {
        if (link.mac != receiver)
        {
            continue;
        }
        if (header.IsData())
        {
            link.requests = 0;
            m_observer.OnLinkRate(neighbour.Get(),
                                  static_cast<double>(vector.GetMode().GetDataRate(vector)));
        }
        else if (++link.requests == BLOCK_ACK_REQUEST_LIMIT)
        {
            link.requests = 0;
            m_onFailure(neighbour);
        }
    }
}

void
Links::OnDroppedMpdu(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu)
{
    // A frame that waited too long says nothing about its link, but deserves another try. One
    // that a full queue refused would only be refused again. Under block ack, a frame that nobody
    // acknowledges ends as expired or as old, depending on the release, and may be reported twice.
    const auto& header = mpdu->GetHeader();
    const bool isExpired = reason == WIFI_MAC_DROP_EXPIRED_LIFETIME;
    const bool isStale = isExpired || reason == WIFI_MAC_DROP_QOS_OLD_PACKET;
    const bool isBroken = reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT ||
                          (isStale && header.IsQosData() && header.IsRetry());
    if ((!isBroken && !isStale) || mpdu->GetPacket() == m_lastDropped)
    {
        return;
    }
    m_lastDropped = mpdu->GetPacket();
    if (isBroken)
    {
        TellOutcome(header.GetAddr1(), false);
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
