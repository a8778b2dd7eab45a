// SPDX-License-Identifier: MIT

#include "hmanet-reach.h"

#include "../experiment/hmanet-probes.h"

#include "ns3/channel.h"
#include "ns3/double.h"
#include "ns3/mobility-model.h"
#include "ns3/pointer.h"
#include "ns3/preamble-detection-model.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-remote-station-manager.h"

#include <cmath>
#include <deque>
#include <iostream>
#include <limits>
#include <set>

namespace ns3::hmanet
{

namespace
{

/// The bytes that UDP, IP, LLC and the MAC add to a payload, and the largest frame.
constexpr uint32_t HEADERS = 64;
constexpr uint32_t LARGEST_FRAME = 2332;
/// Thermal noise in 20 MHz with ns-3's default noise figure, in dBm.
constexpr double USUAL_NOISE = -93.97;

/// The name of a loss model's type, without "ns3::" and "PropagationLossModel".
std::string
KindOf(const Ptr<PropagationLossModel>& model)
{
    const auto name = model->GetInstanceTypeId().GetName();
    const auto start = name.rfind(':') + 1;
    return name.substr(start, name.find("PropagationLossModel") - start);
}

bool
IsSteady(const std::string& kind)
{
    static const std::set<std::string> steady{"Friis",
                                              "TwoRayGround",
                                              "LogDistance",
                                              "ThreeLogDistance",
                                              "Range",
                                              "Matrix",
                                              "FixedRssLossModel",
                                              "Cost231",
                                              "OkumuraHata",
                                              "ItuR1411Los",
                                              "ItuR1411NlosOverRooftop",
                                              "Kun2600Mhz"};
    return steady.count(kind) > 0;
}

/// The mean loss in dB of a random \p model, if that is known.
std::optional<double>
MeanLoss(const Ptr<PropagationLossModel>& model)
{
    if (const auto kind = KindOf(model); kind != "Random")
    {
        return kind == "Nakagami" || kind == "Jakes" ? std::optional(0.0) : std::nullopt;
    }
    PointerValue variable;
    model->GetAttribute("Variable", variable);
    if (const auto normal = variable.Get<NormalRandomVariable>())
    {
        return normal->GetMean();
    }
    const auto constant = variable.Get<ConstantRandomVariable>();
    return constant ? std::optional(constant->GetConstant()) : std::nullopt;
}

/// What \p model alone, without those that are chained to it, leaves of a signal.
double
Through(const Ptr<PropagationLossModel>& model,
        double signal,
        const Ptr<MobilityModel>& a,
        const Ptr<MobilityModel>& b)
{
    const auto next = model->GetNext();
    model->SetNext(nullptr);
    signal = model->CalcRxPower(signal, a, b);
    model->SetNext(next);
    return signal;
}

/// The SNR in dB at which half of the frames with this \p payload get through: at the radio's one
/// rate, or at its slowest if it adapts.
double
NeededSnr(const WifiNetDevice& radio, uint32_t payload)
{
    const auto phy = radio.GetPhy();
    WifiModeValue mode(phy->GetDefaultMode());
    radio.GetRemoteStationManager()->GetAttributeFailSafe("DataMode", mode);
    WifiTxVector vector;
    vector.SetMode(mode.Get());
    vector.SetNss(1);
    vector.SetChannelWidth(phy->GetChannelWidth());
    const auto bits = 8.0 * std::min(payload + HEADERS, LARGEST_FRAME);
    return 10 * std::log10(phy->CalculateSnr(vector, 1 - std::pow(0.5, 1 / bits)));
}

} // namespace

Reach::Reach(const NodeContainer& nodes, double range)
    : m_range(range),
      m_portsOf(nodes.GetN())
{
    std::map<Ptr<Channel>, std::size_t> media;
    for (uint32_t node = 0; node < nodes.GetN(); ++node)
    {
        const auto owner = nodes.Get(node);
        for (uint32_t i = 0; i < owner->GetNDevices(); ++i)
        {
            const auto radio = DynamicCast<WifiNetDevice>(owner->GetDevice(i));
            const auto channel = owner->GetDevice(i)->GetChannel();
            if (!channel || (radio && !radio->GetMac()))
            {
                continue;
            }
            const auto [medium, isNew] = media.try_emplace(channel, m_media.size());
            if (isNew)
            {
                m_media.push_back(radio && range == 0 ? Describe(channel) : Medium());
            }
            Add({node, medium->second, radio});
        }
    }
}

Reach::Medium
Reach::Describe(const Ptr<Channel>& channel)
{
    Medium medium;
    PointerValue first;
    channel->GetAttributeFailSafe("PropagationLossModel", first);
    auto model = first.Get<PropagationLossModel>();
    std::string unknown = model ? "" : channel->GetInstanceTypeId().GetName();
    for (; model; model = model->GetNext())
    {
        if (IsSteady(KindOf(model)))
        {
            medium.losses.push_back(model);
        }
        else if (const auto loss = MeanLoss(model))
        {
            medium.meanLoss += *loss;
        }
        else
        {
            unknown = model->GetInstanceTypeId().GetName();
        }
    }
    if (!unknown.empty())
    {
        m_isKnown = false;
        std::cerr << "hmanet: the monitor does not know the mean signal under " << unknown
                  << ", so it cannot say which packets are reachable. Set its attribute Range.\n";
    }
    return medium;
}

void
Reach::Add(Port port)
{
    if (const auto phy = port.radio ? port.radio->GetPhy() : nullptr)
    {
        PointerValue detection;
        DoubleValue leastSignal(-std::numeric_limits<double>::infinity());
        DoubleValue leastSnr(-std::numeric_limits<double>::infinity());
        phy->GetAttribute("PreambleDetectionModel", detection);
        if (const auto model = detection.Get<PreambleDetectionModel>())
        {
            model->GetAttributeFailSafe("MinimumRssi", leastSignal);
            model->GetAttributeFailSafe("Threshold", leastSnr);
        }
        port.leastSignal = std::max<double>(leastSignal.Get(), phy->GetRxSensitivity());
        port.leastSnr = leastSnr.Get();
        // A PHY does not tell its noise figure, but what it reports of each frame shows the noise.
        Listen<Ptr<const Packet>, uint16_t, WifiTxVector, MpduInfo, SignalNoiseDbm, uint16_t>(
            phy,
            "MonitorSnifferRx",
            [this](const auto&,
                   uint16_t,
                   const auto&,
                   const auto&,
                   const SignalNoiseDbm& seen,
                   uint16_t) {
                m_noise = std::min<double>(m_noise.value_or(INFINITY), seen.noise);
            });
    }
    m_media[port.medium].ports.push_back(m_ports.size());
    m_portsOf[port.node].push_back(m_ports.size());
    m_ports.push_back(std::move(port));
}

bool
Reach::IsKnown() const
{
    return m_isKnown;
}

bool
Reach::Links(Port& sender, const Port& receiver, uint32_t size) const
{
    const auto from = sender.radio->GetPhy();
    const auto to = receiver.radio ? receiver.radio->GetPhy() : nullptr;
    if (!to || from->GetFrequency() != to->GetFrequency() || from->IsStateOff() || to->IsStateOff())
    {
        return false;
    }
    const auto a = from->GetMobility();
    const auto b = to->GetMobility();
    if (m_range > 0)
    {
        return a->GetDistanceFrom(b) <= m_range;
    }
    const auto& medium = m_media[sender.medium];
    double signal = from->GetTxPowerStart() + from->GetTxGain();
    for (const auto& model : medium.losses)
    {
        signal = Through(model, signal, a, b);
    }
    signal += to->GetRxGain() - medium.meanLoss;
    if (signal < receiver.leastSignal)
    {
        return false;
    }
    const auto [needed, isNew] = sender.neededSnr.try_emplace(size);
    needed->second = isNew ? NeededSnr(*sender.radio, size) : needed->second;
    return signal - m_noise.value_or(USUAL_NOISE) >= std::max(needed->second, receiver.leastSnr);
}

// A wire counts as no link, so the nodes behind one are looked at first.
int32_t
Reach::Hops(uint32_t from, uint32_t to, uint32_t size, const std::vector<bool>& up)
{
    if (!m_isKnown)
    {
        return 1;
    }
    std::vector<int32_t> hops(m_portsOf.size(), INT32_MAX);
    hops[from] = 0;
    for (std::deque<uint32_t> frontier{from}; !frontier.empty();)
    {
        const auto node = frontier.front();
        frontier.pop_front();
        if (hops[to] <= hops[node])
        {
            break;
        }
        for (const auto own : m_portsOf[node])
        {
            auto& sender = m_ports[own];
            const auto further = hops[node] + (sender.radio ? 1 : 0);
            for (const auto other : m_media[sender.medium].ports)
            {
                const auto next = m_ports[other].node;
                if (further < hops[next] && up[next] &&
                    (!sender.radio || Links(sender, m_ports[other], size)))
                {
                    hops[next] = further;
                    sender.radio ? frontier.push_back(next) : frontier.push_front(next);
                }
            }
        }
    }
    return hops[to] == INT32_MAX ? -1 : hops[to];
}

} // namespace ns3::hmanet
