// SPDX-License-Identifier: MIT

#include "LinkQuality.h"

#include "inet/common/Simsignals.h"
#include "inet/linklayer/common/MacAddressTag_m.h"

#ifdef INET_WITH_IEEE80211
#include "inet/linklayer/ieee80211/mac/Ieee80211Frame_m.h"
#endif
#ifdef INET_WITH_PHYSICALLAYERWIRELESSCOMMON
#include "inet/physicallayer/wireless/common/contract/packetlevel/SignalTag_m.h"
#endif

#include <cmath>
#include <utility>

using namespace inet;

namespace hmanet
{

LinkQuality::LinkQuality(cModule& node, hmanet_host::Host& host)
    : m_host(host)
{
    findQueues(node);
    for (const auto signal :
         {packetSentToPeerSignal, packetReceivedFromPeerSignal, linkBrokenSignal})
    {
        node.subscribe(signal, this);
    }
}

// NOLINTNEXTLINE(misc-no-recursion): modules are a shallow tree.
void
LinkQuality::findQueues(cModule& module)
{
    const auto* queue = dynamic_cast<queueing::IPacketCollection*>(&module);
    if (queue && module.isName("pendingQueue"))
    {
        m_queues.push_back(queue);
        return;
    }
    for (cModule::SubmoduleIterator part(&module); !part.end(); ++part)
    {
        findQueues(**part);
    }
}

void
LinkQuality::onControl(const Packet& message, Ipv4Address sender, bool isUnicast)
{
    if (const auto frame = message.findTag<MacAddressInd>(); frame && m_host.Observes())
    {
        m_stations[frame->getSrcAddress()].name = sender;
        tellReception(message, sender, isUnicast);
    }
}

void
LinkQuality::onData(const Packet& datagram)
{
    const auto frame = datagram.findTag<MacAddressInd>();
    const auto station = frame ? m_stations.find(frame->getSrcAddress()) : m_stations.end();
    if (station != m_stations.end())
    {
        tellReception(datagram, station->second.name, true);
    }
}

void
LinkQuality::tellReception([[maybe_unused]] const Packet& frame, Ipv4Address sender, bool isUnicast)
{
    double signal = NAN;
    double snr = NAN;
#ifdef INET_WITH_PHYSICALLAYERWIRELESSCOMMON
    // The power includes the noise, at its least. A unit-disk radio gives 0 W.
    const auto power = frame.findTag<SignalPowerInd>();
    const auto ratio = frame.findTag<SnirInd>();
    if (power && ratio && power->getPower() > W(0))
    {
        signal = 10 * std::log10(mW(power->getPower()).get() / (1 + 1 / ratio->getMaximumSnir()));
        snr = 10 * std::log10(ratio->getMinimumSnir());
    }
#endif
    m_host.OnFrame(sender.getInt(), signal, snr, isUnicast);
}

void
LinkQuality::tellOutcome(bool acked)
{
    auto& station = *std::exchange(m_awaited, nullptr);
    m_host.OnUnicast(station.name.getInt(), acked, std::exchange(station.failures, 0));
}

void
LinkQuality::receiveSignal(cComponent*,
                           [[maybe_unused]] simsignal_t signal,
                           [[maybe_unused]] cObject* object,
                           cObject*)
{
#ifdef INET_WITH_IEEE80211
    using namespace ieee80211;
    const auto* frame = m_host.Observes() ? dynamic_cast<Packet*>(object) : nullptr;
    const auto header =
        frame ? dynamicPtrCast<const Ieee80211MacHeader>(frame->peekAtFront()) : nullptr;
    if (!header)
    {
        return;
    }
    const auto type = header->getType();
    const auto data = dynamicPtrCast<const Ieee80211DataHeader>(header);
    if (signal == packetSentToPeerSignal && (data || type == ST_RTS))
    {
        if (m_awaited)
        {
            ++m_awaited->failures;
        }
        const auto station = m_stations.find(header->getReceiverAddress());
        const bool isAnswered = !data || data->getAckPolicy() == NORMAL_ACK;
        m_awaited = station != m_stations.end() && isAnswered ? &station->second : nullptr;
        std::uint32_t frames = 0;
        for (const auto* queue : m_queues)
        {
            frames += queue->getNumPackets();
        }
        m_host.OnQueue(frames);
    }
    else if (m_awaited && signal == linkBrokenSignal)
    {
        tellOutcome(false);
    }
    else if (m_awaited && signal == packetReceivedFromPeerSignal && type == ST_ACK)
    {
        tellReception(*frame, m_awaited->name, false);
        tellOutcome(true);
    }
    else if (signal == packetReceivedFromPeerSignal && type == ST_CTS)
    {
        m_awaited = nullptr;
    }
#endif
}

} // namespace hmanet
