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

/// Under block ack, a frame that nobody acknowledges ends as expired or as old, depending on the
/// release.
hmanet_ffi::Loss
LossOf(WifiMacDropReason reason, const WifiMacHeader& header)
{
    using hmanet_ffi::Loss;
    if (reason == WIFI_MAC_DROP_EXPIRED_LIFETIME || reason == WIFI_MAC_DROP_QOS_OLD_PACKET)
    {
        return header.IsQosData() && header.IsRetry() ? Loss::Unacknowledged : Loss::Expired;
    }
    return reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT ? Loss::RetryLimit : Loss::Refused;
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
    const bool isData = llc.GetType() == compat::IPV4_ETHERTYPE && !Links::ControlSender(datagram);
    return isData ? datagram : nullptr;
}

} // namespace

void
Links::WatchWifi(const Ptr<NetDevice>& device)
{
    // A WaveNetDevice has a MAC for each channel, and none of its own. Hellos find its breaks.
    if (const auto wifi = DynamicCast<WifiNetDevice>(device); wifi && wifi->GetMac())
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
        // Not every release marks the repeated requests as retries.
        else if (++link.requests == HMANET_BLOCK_ACK_REQUEST_LIMIT)
        {
            link.requests = 0;
            m_onFailure(neighbour);
        }
    }
}

void
Links::OnDroppedMpdu(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu)
{
    const auto& header = mpdu->GetHeader();
    const auto loss = LossOf(reason, header);
    const bool isBroken = breaks_link(loss);
    // Under block ack, a frame may be reported twice.
    if (!deserves_another_try(loss) || mpdu->GetPacket() == m_lastDropped)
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
