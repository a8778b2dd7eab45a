// SPDX-License-Identifier: MIT

#include "hmanet-meter.h"

#include "ns3/energy-source-container.h"
#include "ns3/flow-id-tag.h"
#include "ns3/hmanet-compat.h"
#include "ns3/mobility-model.h"
#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/udp-header.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy-state-helper.h"
#include "ns3/wifi-phy.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ns3::hmanet
{

namespace
{

std::optional<double>
Ratio(double part, std::size_t whole)
{
    return whole > 0 ? std::optional(part / static_cast<double>(whole)) : std::nullopt;
}

/// The bytes of \p packet that came from Meter::NewPayload, which marks them with their number.
uint32_t
PayloadBytes(const Ptr<const Packet>& packet)
{
    uint32_t bytes = 0;
    for (auto tags = packet->GetByteTagIterator(); tags.HasNext();)
    {
        const auto tag = tags.Next();
        bytes += tag.GetTypeId() == FlowIdTag::GetTypeId() ? tag.GetEnd() - tag.GetStart() : 0;
    }
    return bytes;
}

} // namespace

std::optional<double>
Results::DeliveredOfSent() const
{
    return Ratio(static_cast<double>(received), sent);
}

std::optional<double>
Results::DeliveredOfReachable() const
{
    return Ratio(static_cast<double>(delays.size()), reachable);
}

std::optional<double>
Results::OnTime() const
{
    const auto late = std::upper_bound(delays.begin(), delays.end(), MilliSeconds(100));
    return Ratio(static_cast<double>(late - delays.begin()), reachable);
}

std::optional<double>
Results::MeanDelay() const
{
    return Ratio(std::accumulate(delays.begin(), delays.end(), Time()).GetSeconds(), delays.size());
}

std::optional<double>
Results::MedianDelay() const
{
    if (delays.empty())
    {
        return std::nullopt;
    }
    return (delays[(delays.size() - 1) / 2] + delays[delays.size() / 2]).GetSeconds() / 2;
}

std::optional<double>
Results::EnergySpread() const
{
    const auto mean = Ratio(std::accumulate(energy.begin(), energy.end(), 0.0), energy.size());
    if (!mean)
    {
        return std::nullopt;
    }
    double squares = 0;
    for (const double used : energy)
    {
        squares += (used - *mean) * (used - *mean);
    }
    return std::sqrt(squares / static_cast<double>(energy.size()));
}

Meter::Meter(NodeContainer nodes, double range, Time start, Time stop)
    : m_nodes(std::move(nodes)),
      m_range(range),
      m_start(std::move(start)),
      m_stop(std::move(stop))
{
    for (auto node = m_nodes.Begin(); node != m_nodes.End(); ++node)
    {
        (*node)->GetObject<Ipv4>()->TraceConnectWithoutContext("Tx",
                                                               MakeCallback(&Meter::OnIpTx, this));
        for (uint32_t i = 0; i < (*node)->GetNDevices(); ++i)
        {
            if (const auto radio = DynamicCast<WifiNetDevice>((*node)->GetDevice(i)))
            {
                radio->GetPhy()->GetState()->TraceConnectWithoutContext(
                    "State",
                    MakeCallback(&Meter::OnPhyState, this));
            }
        }
    }
    Simulator::Schedule(m_start - Simulator::Now(), [this] { m_energyAtStart = EnergyLeft(); });
    Simulator::Schedule(m_stop - Simulator::Now(), [this] {
        m_results.energy = EnergyLeft();
        for (std::size_t i = 0; i < m_results.energy.size(); ++i)
        {
            m_results.energy[i] = m_energyAtStart.at(i) - m_results.energy[i];
        }
    });
}

Ptr<Packet>
Meter::NewPayload(uint32_t from, uint32_t to, uint32_t size)
{
    auto payload = Create<Packet>(size);
    payload->AddByteTag(FlowIdTag(m_sent.size()));
    m_sent.push_back({Simulator::Now(), IsReachable(from, to), false});
    ++m_results.sent;
    m_results.reachable += m_sent.back().reachable ? 1 : 0;
    return payload;
}

void
Meter::OnReceived(const Ptr<const Packet>& payload)
{
    FlowIdTag number;
    if (!payload->FindFirstMatchingByteTag(number) ||
        std::exchange(m_sent.at(number.GetFlowId()).received, true))
    {
        return;
    }
    ++m_results.received;
    if (const auto& sent = m_sent[number.GetFlowId()]; sent.reachable)
    {
        m_results.delays.push_back(Simulator::Now() - sent.at);
    }
}

Results
Meter::GetResults() const
{
    auto results = m_results;
    std::sort(results.delays.begin(), results.delays.end());
    return results;
}

bool
Meter::IsReachable(uint32_t from, uint32_t to) const
{
    std::vector<Vector> places;
    for (auto node = m_nodes.Begin(); node != m_nodes.End(); ++node)
    {
        places.push_back((*node)->GetObject<MobilityModel>()->GetPosition());
    }
    std::vector<bool> reached(places.size());
    reached[from] = true;
    for (std::vector frontier{from}; !frontier.empty() && !reached[to];)
    {
        const auto here = places[frontier.back()];
        frontier.pop_back();
        for (uint32_t other = 0; other < places.size(); ++other)
        {
            if (!reached[other] &&
                CalculateDistanceSquared(here, places[other]) <= m_range * m_range)
            {
                reached[other] = true;
                frontier.push_back(other);
            }
        }
    }
    return reached[to];
}

bool
Meter::InWindow(const Time& at) const
{
    return m_start <= at && at < m_stop;
}

std::vector<double>
Meter::EnergyLeft() const
{
    std::vector<double> left;
    for (auto node = m_nodes.Begin(); node != m_nodes.End(); ++node)
    {
        if (const auto sources = (*node)->GetObject<compat::energy::EnergySourceContainer>())
        {
            left.push_back(sources->Get(0)->GetRemainingEnergy());
        }
    }
    return left;
}

// ns-3 fixes the signatures of its callbacks.
// NOLINTBEGIN(performance-unnecessary-value-param)

void
Meter::OnIpTx(Ptr<const Packet> packet, Ptr<Ipv4> ipv4, uint32_t interface)
{
    if (!InWindow(Simulator::Now()) || !DynamicCast<WifiNetDevice>(ipv4->GetNetDevice(interface)))
    {
        return;
    }
    uint32_t plain = PayloadBytes(packet);
    if (plain > 0)
    {
        Ipv4Header ip;
        plain += packet->PeekHeader(ip);
        plain += ip.GetFragmentOffset() == 0 ? UdpHeader().GetSerializedSize() : 0;
    }
    m_results.controlBytes += packet->GetSize() - plain;
}

void
Meter::OnPhyState(Time start, Time duration, WifiPhyState state)
{
    if (state == WifiPhyState::TX && InWindow(start))
    {
        m_results.airtime += duration;
    }
}

// NOLINTEND(performance-unnecessary-value-param)

} // namespace ns3::hmanet
