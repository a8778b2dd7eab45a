// SPDX-License-Identifier: MIT

// What 802.11 tells of the quality of links: signals, retries, and the length of its queue.

#include "hmanet-links.h"

#include "ns3/simulator.h"

#include <utility>

namespace ns3::hmanet
{

// ns-3 fixes the signatures of its callbacks.
// NOLINTBEGIN(performance-unnecessary-value-param)

void
Links::ObserveWifi(const Ptr<WifiMac>& mac, const Ptr<WifiPhy>& phy)
{
    using Mpdu = Ptr<const WifiMpdu>;
    using Psdu = Ptr<const WifiPsdu>;
    phy->TraceConnectWithoutContext("MonitorSnifferRx", MakeCallback(&Links::OnSniffed, this));
    mac->TraceConnectWithoutContext("AckedMpdu", Callback<void, Mpdu>([this](Mpdu mpdu) {
                                        TellOutcome(mpdu->GetHeader().GetAddr1(), true);
                                    }));
    mac->TraceConnectWithoutContext("NAckedMpdu", Callback<void, Mpdu>([this](Mpdu mpdu) {
                                        CountFailure(mpdu->GetHeader().GetAddr1(), 1);
                                    }));
    const auto onLostFrame = [this](uint8_t, Mpdu mpdu, const WifiTxVector&) {
        CountFailure(mpdu->GetHeader().GetAddr1(), 1);
    };
    mac->TraceConnectWithoutContext(
        "MpduResponseTimeout",
        Callback<void, uint8_t, Mpdu, const WifiTxVector&>(onLostFrame));
    const auto onLostBurst = [this](uint8_t, Psdu psdu, const WifiTxVector&) {
        CountFailure(psdu->GetAddr1(), psdu->GetNMpdus());
    };
    mac->TraceConnectWithoutContext(
        "PsduResponseTimeout",
        Callback<void, uint8_t, Psdu, const WifiTxVector&>(onLostBurst));

    const auto categories =
        mac->GetQosSupported() ? std::vector{AC_BE, AC_BK, AC_VI, AC_VO} : std::vector{AC_BE_NQOS};
    for (const auto category : categories)
    {
        m_queues.push_back(mac->GetTxopQueue(category));
    }
}

void
Links::OnSniffed(Ptr<const Packet>,
                 uint16_t,
                 WifiTxVector,
                 MpduInfo,
                 SignalNoiseDbm levels,
                 uint16_t)
{
    // Whose it is shows when the frame is delivered or taken as an ACK, in this same event.
    if (m_observer.Observes())
    {
        m_reception = {Simulator::Now(), levels};
    }
}

// NOLINTEND(performance-unnecessary-value-param)

void
Links::TellReception(Ipv4Address from, bool isUnicast)
{
    if (const auto last = std::exchange(m_reception, {}); last && last->at == Simulator::Now())
    {
        const auto [signal, noise] = last->levels;
        m_observer.OnFrame(from.Get(), signal, signal - noise, isUnicast);
    }
}

void
Links::TellQueue()
{
    uint32_t frames = 0;
    for (const auto& queue : m_queues)
    {
        frames += queue->GetNPackets();
    }
    // The frame on the air is still in it.
    m_observer.OnQueue(frames > 0 ? frames - 1 : 0);
}

void
Links::CountFailure(Mac48Address receiver, std::size_t frames)
{
    if (const auto station = m_stations.find(receiver); station != m_stations.end())
    {
        station->second.failures += frames;
    }
}

void
Links::TellOutcome(Mac48Address receiver, bool acked)
{
    const auto station = m_stations.find(receiver);
    if (station == m_stations.end())
    {
        return;
    }
    const auto name = station->second.name;
    const auto failures = std::exchange(station->second.failures, 0);
    if (acked)
    {
        TellReception(name, false);
    }
    m_observer.OnUnicast(name.Get(), acked, acked || failures == 0 ? failures : failures - 1);
    TellQueue();
}

} // namespace ns3::hmanet
