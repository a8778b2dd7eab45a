// SPDX-License-Identifier: MIT

#include "ns3/hmanet-monitor.h"

#include "../experiment/hmanet-results.h"
#include "hmanet-flows.h"
#include "hmanet-reach.h"

#include "ns3/double.h"
#include "ns3/energy-source-container.h"
#include "ns3/hmanet-compat.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-radio-energy-model.h"

#include <algorithm>
#include <cmath>
#include <sstream>

namespace ns3::hmanet
{

NS_OBJECT_ENSURE_REGISTERED(Monitor);

namespace
{

using Battery = Ptr<compat::energy::EnergySource>;

std::vector<Battery>
BatteriesOf(const Ptr<Node>& node)
{
    const auto all = node->GetObject<compat::energy::EnergySourceContainer>();
    return all ? std::vector<Battery>(all->Begin(), all->End()) : std::vector<Battery>();
}

/// The joules at which \p battery changes its state by the attribute \p name, if it has that.
double
Threshold(const Battery& battery, const char* name)
{
    DoubleValue share(0);
    battery->GetAttributeFailSafe(name, share);
    return share.Get() * battery->GetInitialEnergy();
}

std::set<uint16_t>
Ports(std::string text)
{
    std::replace(text.begin(), text.end(), ',', ' ');
    std::istringstream words(text);
    std::set<uint16_t> ports;
    for (std::string word; words >> word;)
    {
        const bool isNumber =
            word.size() <= 5 && word.find_first_not_of("0123456789") == std::string::npos;
        if (!isNumber || std::stoi(word) > UINT16_MAX)
        {
            throw Refusal("ControlPorts cannot have '" + word +
                          "'; write ports such as \"4000 4001\"");
        }
        ports.insert(static_cast<uint16_t>(std::stoi(word)));
    }
    return ports;
}

} // namespace

/// All that a monitor has while the simulation runs.
class Monitor::Watch
{
  public:
    Watch(const Monitor& settings, const NodeContainer& nodes, std::set<uint16_t> controlPorts)
        : m_nodes(nodes),
          m_meter(Shared(hmanet_ffi::open_meter(nodes.GetN()))),
          m_reach(nodes, settings.m_range),
          m_probes(*m_meter,
                   nodes,
                   [this](const auto& packet) { return m_flows.MessageIn(packet); }),
          m_flows(*m_meter,
                  nodes,
                  m_probes,
                  std::move(controlPorts),
                  [this](uint32_t from, uint32_t to, uint32_t size) {
                      return OnPacket(from, to, size);
                  }),
          m_up(nodes.GetN(), true),
          m_empty(nodes.GetN(), false),
          m_startsByItself(settings.m_start.IsStrictlyNegative())
    {
        if (!m_reach.IsKnown())
        {
            m_meter->without_links();
        }
        for (uint32_t node = 0; node < nodes.GetN(); ++node)
        {
            m_radios.push_back(RadiosOf(nodes.Get(node)));
            m_radios.back().empty() ? m_meter->set_wired(node) : WatchBatteries(node);
        }
        const auto now = Simulator::Now();
        if (!m_startsByItself)
        {
            const auto start = Max(settings.m_start, now);
            m_start = start.GetNanoSeconds();
            Simulator::Schedule(start - now, &Watch::ReadBatteries, this);
        }
        if (!settings.m_stop.IsStrictlyNegative())
        {
            const auto stop = Max(settings.m_stop, now);
            m_stop = stop.GetNanoSeconds();
            Simulator::Schedule(stop - now, &Watch::ReadBatteries, this);
        }
        SetTimes(NEVER);
    }

    Results GetResults()
    {
        if (m_start <= Nanos() && Nanos() <= m_stop)
        {
            ReadBatteries();
        }
        FollowLiveness();
        SetTimes(Nanos());
        auto results = ResultsOf(m_meter->figures(), m_meter);
        // The simulation may go on, and with it the traffic, so the tables are made at once.
        results.tables = [all = results.tables(true)](bool withPackets) {
            return std::vector(all.begin(), all.end() - (withPackets ? 0 : 1));
        };
        SetTimes(NEVER);
        return results;
    }

  private:
    static constexpr uint64_t NEVER = UINT64_MAX;

    void SetTimes(uint64_t end)
    {
        const auto stop = std::min(m_stop, end);
        m_meter->set_times(std::min(m_start, stop), stop, end);
    }

    Flows::Verdict OnPacket(uint32_t from, uint32_t to, uint32_t size)
    {
        if (m_startsByItself && m_start == NEVER && Nanos() < m_stop)
        {
            m_start = Nanos();
            SetTimes(NEVER);
            ReadBatteries();
        }
        if (Nanos() < m_start || Nanos() >= m_stop)
        {
            return {};
        }
        FollowLiveness();
        return {true, m_up[from], m_up[from] ? m_reach.Hops(from, to, size, m_up) : -1};
    }

    bool IsUp(uint32_t node) const
    {
        const auto ip = m_nodes.Get(node)->GetObject<Ipv4>();
        const auto works = [&ip](const Ptr<WifiNetDevice>& radio) {
            const auto interface = ip ? ip->GetInterfaceForDevice(radio) : -1;
            return !radio->GetPhy()->IsStateOff() && (interface < 0 || ip->IsUp(interface));
        };
        const auto& radios = m_radios[node];
        return radios.empty() ||
               (!m_empty[node] && std::any_of(radios.begin(), radios.end(), works));
    }

    // ns-3 has no trace for an interface that goes down, so this is looked at with each packet.
    void FollowLiveness()
    {
        for (uint32_t node = 0; node < m_nodes.GetN(); ++node)
        {
            if (const bool up = IsUp(node); up != m_up[node])
            {
                m_up[node] = up;
                m_meter->on_liveness(Nanos(), node, up);
            }
        }
    }

    void WatchBatteries(uint32_t node)
    {
        double idleWatts = 0;
        for (const auto& battery : BatteriesOf(m_nodes.Get(node)))
        {
            const auto models = battery->FindDeviceEnergyModels(WifiRadioEnergyModel::GetTypeId());
            for (auto model = models.Begin(); model != models.End(); ++model)
            {
                const auto amperes = DynamicCast<WifiRadioEnergyModel>(*model)->GetIdleCurrentA();
                idleWatts += amperes * battery->GetSupplyVoltage();
            }
            const auto low = Threshold(battery, "BasicEnergyLowBatteryThreshold");
            const auto high = Threshold(battery, "BasicEnergyHighBatteryThreshold");
            battery->TraceConnectWithoutContext(
                "RemainingEnergy",
                Callback<void, double, double>([this, node, low, high](double, double left) {
                    OnCharge(node, m_empty[node] ? left <= high : left <= low);
                }));
        }
        m_meter->set_idle_power(node, idleWatts);
    }

    void OnCharge(uint32_t node, bool isEmpty)
    {
        if (isEmpty != m_empty[node])
        {
            m_empty[node] = isEmpty;
            isEmpty ? m_meter->on_death(Nanos(), node, 0) : void();
            FollowLiveness();
        }
    }

    void ReadBatteries()
    {
        std::vector<double> left(m_nodes.GetN(), NAN);
        for (uint32_t node = 0; node < m_nodes.GetN(); ++node)
        {
            for (const auto& battery : BatteriesOf(m_nodes.Get(node)))
            {
                left[node] =
                    (std::isnan(left[node]) ? 0 : left[node]) + battery->GetRemainingEnergy();
            }
        }
        m_meter->on_batteries({left.data(), left.size()});
    }

    NodeContainer m_nodes;
    std::shared_ptr<hmanet_ffi::Meter> m_meter;
    Reach m_reach;
    Probes m_probes;
    Flows m_flows;
    std::vector<std::vector<Ptr<WifiNetDevice>>> m_radios;
    std::vector<bool> m_up;
    std::vector<bool> m_empty;
    bool m_startsByItself;
    /// Of the traffic.
    uint64_t m_start{NEVER};
    uint64_t m_stop{NEVER};
};

TypeId
Monitor::GetTypeId()
{
    static const auto type =
        TypeId("ns3::hmanet::Monitor")
            .SetParent<Object>()
            .SetGroupName("Hmanet")
            .AddConstructor<Monitor>()
            .AddAttribute(
                "StartTime",
                "When the traffic starts. If negative, with an application's first packet.",
                TimeValue(Seconds(-1)),
                MakeTimeAccessor(&Monitor::m_start),
                MakeTimeChecker())
            .AddAttribute(
                "StopTime",
                "When the traffic stops. Packets that were sent before may still arrive. If "
                "negative, when the results are asked for.",
                TimeValue(Seconds(-1)),
                MakeTimeAccessor(&Monitor::m_stop),
                MakeTimeChecker())
            .AddAttribute(
                "Range",
                "The longest link in metres, which says what is reachable. If 0, links follow "
                "from the radios and the loss models of their channel.",
                DoubleValue(0),
                MakeDoubleAccessor(&Monitor::m_range),
                MakeDoubleChecker<double>(0))
            .AddAttribute(
                "ControlPorts",
                "The UDP ports to which a routing protocol of your own sends unicasts, with "
                "spaces between. Those of AODV, OLSR, DSDV and hmanet are known.",
                StringValue(""),
                MakeStringAccessor(&Monitor::m_controlPorts),
                MakeStringChecker());
    return type;
}

Monitor::Monitor() = default;
Monitor::~Monitor() = default;

void
Monitor::Install(const NodeContainer& nodes)
{
    if (!m_stop.IsStrictlyNegative() && m_stop <= m_start)
    {
        throw Refusal("the monitor's StopTime must be after its StartTime");
    }
    const auto watch = [this, nodes, ports = Ports(m_controlPorts)] {
        m_watch = std::make_unique<Watch>(*this, nodes, ports);
    };
    Simulator::ScheduleNow(watch);
    // The nodes' traces point into the watch, so the simulator keeps it for as long as them.
    Simulator::ScheduleDestroy([self = Ptr<Monitor>(this)] { self->m_watch.reset(); });
}

Results
Monitor::GetResults()
{
    if (!m_watch)
    {
        throw Refusal("a monitor has results only between Simulator::Run and Simulator::Destroy");
    }
    return m_watch->GetResults();
}

} // namespace ns3::hmanet

namespace ns3
{

HmanetMonitorHelper::HmanetMonitorHelper()
{
    m_factory.SetTypeId(hmanet::Monitor::GetTypeId());
}

void
HmanetMonitorHelper::SetMonitorAttribute(const std::string& name, const AttributeValue& value)
{
    m_factory.Set(name, value);
}

Ptr<hmanet::Monitor>
HmanetMonitorHelper::Install(const NodeContainer& nodes) const
{
    auto monitor = m_factory.Create<hmanet::Monitor>();
    monitor->Install(nodes);
    return monitor;
}

Ptr<hmanet::Monitor>
HmanetMonitorHelper::InstallAll() const
{
    return Install(NodeContainer::GetGlobal());
}

} // namespace ns3
