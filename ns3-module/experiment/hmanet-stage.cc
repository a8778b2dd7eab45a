// SPDX-License-Identifier: MIT

#include "hmanet-stage.h"

#include "hmanet-probes.h"
#include "hmanet-radio.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/energy-source-container.h"
#include "ns3/hmanet-compat.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/simulator.h"
#include "ns3/waypoint-mobility-model.h"
#include "ns3/wifi-net-device.h"

namespace ns3::hmanet
{

namespace
{

/// ns-3 switches a radio off when a tenth of its battery is left.
constexpr double USABLE_SHARE = 0.9;
constexpr uint32_t RADIO_INTERFACE = 1;

void
InstallMobility(const Ptr<Node>& node, const rust::Vec<hmanet_ffi::Waypoint>& waypoints)
{
    if (waypoints.size() == 1)
    {
        const auto still = CreateObject<ConstantPositionMobilityModel>();
        still->SetPosition({waypoints[0].x, waypoints[0].y, 0});
        node->AggregateObject(still);
        return;
    }
    const auto model = CreateObject<WaypointMobilityModel>();
    for (const auto& waypoint : waypoints)
    {
        model->AddWaypoint({NanoSeconds(waypoint.time), {waypoint.x, waypoint.y, 0}});
    }
    node->AggregateObject(model);
}

auto
BatteryOf(const Ptr<Node>& node)
{
    return node->GetObject<compat::energy::EnergySourceContainer>()->Get(0);
}

Radio
RadioOf(const hmanet_ffi::Setup& setup)
{
    Radio radio(setup.range);
    radio.rate = setup.rate;
    radio.exponent = setup.exponent;
    radio.loss = setup.loss == hmanet_ffi::Loss::TwoRay     ? Radio::Loss::TWO_RAY
                 : setup.loss == hmanet_ffi::Loss::UnitDisk ? Radio::Loss::UNIT_DISK
                                                            : Radio::Loss::LOG_DISTANCE;
    return radio;
}

/// Network k is 10.k.0.0/16, and all nodes as one network are 10.0.0.0/16.
Ipv4InterfaceContainer
InstallIp(const NetDeviceContainer& radios,
          const Routing& routing,
          const hmanet_ffi::Setup& setup,
          int64_t stream)
{
    const auto& networks = routing.GetNetworks();
    Ipv4InterfaceContainer interfaces;
    for (uint32_t k = 0; interfaces.GetN() < radios.GetN(); ++k)
    {
        NodeContainer nodes;
        NetDeviceContainer devices;
        while (nodes.GetN() < (networks.empty() ? setup.nodes : setup.networks[k]))
        {
            const auto radio = radios.Get(interfaces.GetN() + nodes.GetN());
            devices.Add(radio);
            nodes.Add(radio->GetNode());
        }
        stream += (networks.empty() ? routing : networks[k]).Install(nodes, stream);
        const auto subnet = "10." + std::to_string(networks.empty() ? 0 : k + 1) + ".0.0";
        interfaces.Add(Ipv4AddressHelper(subnet.c_str(), "255.255.0.0").Assign(devices));
    }
    return interfaces;
}

} // namespace

Stage::Stage(hmanet_ffi::Trial& trial, const Routing& routing, const std::string& pcapPrefix)
    : m_trial(trial),
      m_nodes(trial.setup().nodes),
      m_failed(m_nodes.GetN())
{
    for (uint32_t i = 0; i < m_nodes.GetN(); ++i)
    {
        InstallMobility(m_nodes.Get(i), trial.waypoints(i));
    }
    int64_t stream = 0;
    const auto radios = InstallRadios(m_nodes, RadioOf(trial.setup()), stream, pcapPrefix);
    InstallBatteries(radios, trial.setup().battery / USABLE_SHARE);
    m_traffic.emplace(trial, m_nodes, InstallIp(radios, routing, trial.setup(), stream));
    for (auto device = radios.Begin(); device != radios.End(); ++device)
    {
        const auto radio = DynamicCast<WifiNetDevice>(*device);
        const auto index = static_cast<uint32_t>(m_phys.size());
        m_phys.push_back(radio->GetPhy());
        ConnectProbes(trial, index, radio);
        const double empty = BatteryOf(radio->GetNode())->GetInitialEnergy() * (1 - USABLE_SHARE);
        BatteryOf(radio->GetNode())
            ->TraceConnectWithoutContext(
                "RemainingEnergy",
                Callback<void, double, double>([&trial, index, empty](double before, double now) {
                    if (before > empty && now <= empty)
                    {
                        trial.on_liveness(Nanos(), index, false);
                    }
                }));
    }
    Simulator::ScheduleNow(&Stage::ActOnCues, this);
}

void
Stage::ActOnCues()
{
    using hmanet_ffi::CueKind;
    for (auto cue = m_trial.poll(Nanos()); cue.kind != CueKind::None; cue = m_trial.poll(Nanos()))
    {
        if (cue.kind == CueKind::ReadBatteries)
        {
            ReadBatteries();
            continue;
        }
        const bool sends = cue.kind == CueKind::Send;
        const auto node = m_nodes.Get(sends ? m_trial.flow(cue.index).from : cue.index);
        Simulator::ScheduleWithContext(node->GetId(), Time(), [this, sends, cue] {
            sends ? Send(cue.index) : SetFailed(cue.index, cue.kind == CueKind::Fail);
        });
    }
    if (uint64_t at = 0; m_trial.deadline(at))
    {
        Simulator::Schedule(NanoSeconds(at) - Simulator::Now(), &Stage::ActOnCues, this);
    }
}

void
Stage::Send(uint32_t flow)
{
    std::vector<hmanet_ffi::Place> places;
    for (uint32_t i = 0; i < m_nodes.GetN(); ++i)
    {
        const auto place = m_phys[i]->GetMobility()->GetPosition();
        places.push_back({place.x, place.y, !m_failed[i] && !m_phys[i]->IsStateOff()});
    }
    const auto ends = m_trial.flow(flow);
    if (places[ends.from].up)
    {
        const auto message = m_trial.on_send(Nanos(), flow, {places.data(), places.size()});
        m_traffic->Send(flow, message, places[ends.to].up);
    }
}

// The radio is made mute and deaf, which unlike switching it off is safe in any state of the MAC.
void
Stage::SetFailed(uint32_t node, bool failed)
{
    constexpr double NO_SIGNAL_DB = -500;
    m_failed[node] = failed;
    m_trial.on_liveness(Nanos(), node, !failed && !m_phys[node]->IsStateOff());
    m_phys[node]->SetTxGain(failed ? NO_SIGNAL_DB : 0);
    m_phys[node]->SetRxGain(failed ? NO_SIGNAL_DB : 0);
    const auto ip = m_nodes.Get(node)->GetObject<Ipv4>();
    if (failed)
    {
        m_traffic->EndConnectionsOf(node);
        ip->SetDown(RADIO_INTERFACE);
    }
    else
    {
        ip->SetUp(RADIO_INTERFACE);
    }
}

void
Stage::ReadBatteries()
{
    std::vector<double> left;
    for (auto node = m_nodes.Begin(); node != m_nodes.End(); ++node)
    {
        left.push_back(BatteryOf(*node)->GetRemainingEnergy());
    }
    m_trial.on_batteries({left.data(), left.size()});
}

} // namespace ns3::hmanet
