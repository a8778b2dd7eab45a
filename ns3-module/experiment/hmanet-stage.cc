// SPDX-License-Identifier: MIT

#include "hmanet-stage.h"

#include "hmanet-defaults.h"
#include "hmanet-devices.h"
#include "hmanet-dropper.h"
#include "hmanet-ideal.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/dsr-routing.h"
#include "ns3/energy-source-container.h"
#include "ns3/hmanet-arp.h"
#include "ns3/hmanet-compat.h"
#include "ns3/hmanet-routing-protocol.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/simulator.h"
#include "ns3/waypoint-mobility-model.h"
#include "ns3/wifi-net-device.h"

#include <map>
#include <utility>

namespace ns3::hmanet
{

namespace
{

/// ns-3 takes a battery for empty when a tenth of it is left.
constexpr double USABLE_SHARE = 0.9;
constexpr uint32_t RADIO_INTERFACE = 1;

void
InstallMobility(const Ptr<Node>& node, const rust::Vec<hmanet_ffi::Waypoint>& waypoints)
{
    if (waypoints.size() == 1)
    {
        const auto still = CreateObject<ConstantPositionMobilityModel>();
        still->SetPosition({waypoints[0].x, waypoints[0].y, waypoints[0].z});
        node->AggregateObject(still);
        return;
    }
    const auto model = CreateObject<WaypointMobilityModel>();
    for (const auto& waypoint : waypoints)
    {
        model->AddWaypoint({NanoSeconds(waypoint.time), {waypoint.x, waypoint.y, waypoint.z}});
    }
    node->AggregateObject(model);
}

auto
BatteryOf(const Ptr<Node>& node)
{
    return node->GetObject<compat::energy::EnergySourceContainer>()->Get(0);
}

/// Which of the parts with these \p sizes has \p node, and where that part ends.
std::pair<uint32_t, uint32_t>
PartWith(const rust::Vec<uint32_t>& sizes, uint32_t node)
{
    uint32_t part = 0;
    uint32_t end = sizes[0];
    while (end <= node)
    {
        end += sizes[++part];
    }
    return {part, end};
}

} // namespace

Stage::Stage(hmanet_ffi::Trial& trial, const Routing& routing, const std::string& pcapPrefix)
    : m_trial(trial),
      m_nodes(trial.setup().nodes)
{
    for (uint32_t i = 0; i < m_nodes.GetN(); ++i)
    {
        InstallMobility(m_nodes.Get(i), trial.waypoints(i));
    }
    int64_t stream = 0;
    const auto takesPart = [&trial](uint32_t node) { return trial.takes_part(node); };
    const auto radios = InstallRadios(m_nodes, trial.ns3_radio(), stream, pcapPrefix, takesPart);
    for (uint32_t i = 0; i < m_nodes.GetN(); ++i)
    {
        auto battery = trial.ns3_battery(i);
        battery.joules /= USABLE_SHARE;
        const auto onEmpty = [this, i] {
            m_actors[i].dead = true;
            m_trial.meter().on_liveness(Nanos(), i, false);
            Simulator::ScheduleWithContext(m_nodes.Get(i)->GetId(), Time(), &Stage::Die, this, i);
        };
        m_actors.push_back({DynamicCast<WifiNetDevice>(radios.Get(i))->GetPhy(),
                            InstallBattery(radios.Get(i), battery, onEmpty)});
    }
    m_interfaces = InstallIp(radios, routing, stream);
    GuideIdealRouters(m_interfaces);
    for (uint32_t i = 0; i < m_nodes.GetN(); ++i)
    {
        if (trial.misbehaves(i))
        {
            Misbehave(trial, i, radios.Get(i));
        }
    }
    const auto setup = trial.setup();
    NodeContainer gateways;
    for (uint32_t i = 0; i < setup.gateways; ++i)
    {
        gateways.Add(m_nodes.Get(setup.first_gateway + i));
    }
    m_server = InstallServer(gateways);
    m_traffic.emplace(trial,
                      m_server.node ? NodeContainer(m_nodes, m_server.node) : m_nodes,
                      m_interfaces);
    m_probes.emplace(trial.meter(), m_nodes, MessageIn);
    Simulator::ScheduleNow(&Stage::ActOnCues, this);
}

// Network k is 10.k.0.0/16, and all nodes as one network are 10.0.0.0/16.
Ipv4InterfaceContainer
Stage::InstallIp(const NetDeviceContainer& radios, const Routing& routing, int64_t stream) const
{
    const auto setup = m_trial.setup();
    const bool isOneNetwork = routing.GetNetworks().empty();
    const auto networks = isOneNetwork ? rust::Vec<uint32_t>{setup.nodes} : setup.networks;
    std::map<uint32_t, Ipv4AddressHelper> subnets;
    PermanentArp arp;
    Ipv4InterfaceContainer interfaces;
    // Each turn takes the nodes that are in the same network and the same group.
    while (interfaces.GetN() < radios.GetN())
    {
        const auto [network, networkEnd] = PartWith(networks, interfaces.GetN());
        const auto [group, groupEnd] = PartWith(setup.groups, interfaces.GetN());
        NodeContainer nodes;
        NetDeviceContainer devices;
        for (auto i = interfaces.GetN(); i < std::min(networkEnd, groupEnd); ++i)
        {
            nodes.Add(m_nodes.Get(i));
            devices.Add(radios.Get(i));
        }
        const bool knowsGroups = routing.m_groups.size() == setup.groups.size();
        const auto& own = knowsGroups ? routing.m_groups[group] : routing;
        const Defaults defaults(own.m_defaults);
        stream += (isOneNetwork ? own : own.GetNetworks()[network]).Install(nodes, stream);
        const auto subnet = "10." + std::to_string(isOneNetwork ? 0 : network + 1) + ".0.0";
        auto& addresses = subnets.try_emplace(network, subnet.c_str(), "255.255.0.0").first->second;
        interfaces.Add(setup.stock_arp || routing.m_stockArp ? addresses.Assign(devices)
                                                             : arp.Assign(addresses, devices));
    }
    return interfaces;
}

// Under the ideal router the nodes are one network, so their addresses follow their numbers.
void
Stage::GuideIdealRouters(const Ipv4InterfaceContainer& interfaces)
{
    for (uint32_t node = 0; node < m_nodes.GetN(); ++node)
    {
        const auto oracle = [this, node, first = interfaces.GetAddress(0).Get()](Ipv4Address to) {
            const auto next = to.Get() - first < m_nodes.GetN()
                                  ? m_trial.ideal_next_hop(Nanos(), node, to.Get() - first)
                                  : -1;
            return next < 0 ? std::nullopt
                            : std::optional(Ipv4Address(first + static_cast<uint32_t>(next)));
        };
        if (const auto ideal = m_nodes.Get(node)->GetObject<IdealRouting>())
        {
            ideal->Follow(oracle, RADIO_INTERFACE);
        }
    }
}

// As it is disposed, ns-3.37's DSR looks for a trace that 802.11 no longer has, and aborts. It
// looks only at interfaces that have a radio.
void
Stage::Strike()
{
    for (auto node = m_nodes.Begin(); node != m_nodes.End(); ++node)
    {
        if ((*node)->GetObject<dsr::DsrRouting>())
        {
            const auto ip = (*node)->GetObject<Ipv4L3Protocol>();
            ip->GetInterface(RADIO_INTERFACE)->SetDevice(ip->GetNetDevice(0));
        }
    }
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
        Simulator::ScheduleWithContext(node->GetId(), Time(), [this, cue] { Act(cue); });
    }
    if (uint64_t at = 0; m_trial.deadline(at))
    {
        Simulator::Schedule(NanoSeconds(at) - Simulator::Now(), &Stage::ActOnCues, this);
    }
}

void
Stage::Act(const hmanet_ffi::Cue& cue)
{
    using hmanet_ffi::CueKind;
    if (cue.kind == CueKind::Send)
    {
        Send(cue.index);
        return;
    }
    auto& actor = m_actors[cue.index];
    if (cue.kind == CueKind::Fail || cue.kind == CueKind::Recover)
    {
        actor.failed = cue.kind == CueKind::Fail;
    }
    else
    {
        actor.absent = cue.kind == CueKind::Leave;
    }
    // A battery that cannot run out goes on through a failure, as in the first release, so that its
    // figures can be had again.
    actor.setDrawing(!actor.absent &&
                     !(actor.failed && m_trial.ns3_battery(cue.index).may_run_out));
    FollowState(cue.index);
}

void
Stage::Send(uint32_t flow)
{
    std::vector<hmanet_ffi::Place> places;
    for (uint32_t i = 0; i < m_nodes.GetN(); ++i)
    {
        const auto place = m_actors[i].phy->GetMobility()->GetPosition();
        places.push_back({place.x, place.y, place.z, IsUp(i)});
    }
    const auto ends = m_trial.flow(flow);
    if (places[ends.from].up)
    {
        const auto message = m_trial.on_send(Nanos(), flow, {places.data(), places.size()});
        if (!ends.to_server)
        {
            m_traffic->Send(flow, message, places[ends.to].up);
            return;
        }
        const auto nearest = [&] {
            return m_interfaces.GetAddress(
                m_trial.nearest_gateway(flow, {places.data(), places.size()}));
        };
        m_traffic->SendDatagram(flow, message, m_server.address ? *m_server.address : nearest());
    }
    else
    {
        m_trial.meter().on_unsent(flow);
    }
}

bool
Stage::IsUp(uint32_t node) const
{
    const auto& actor = m_actors[node];
    return !actor.failed && !actor.absent && !actor.dead;
}

// The radio is made mute and deaf, which unlike switching it off is safe in any state of the MAC.
void
Stage::FollowState(uint32_t node)
{
    constexpr double NO_SIGNAL_DB = -500;
    auto& actor = m_actors[node];
    const bool isDown = !IsUp(node);
    m_trial.meter().on_liveness(Nanos(), node, !isDown);
    actor.phy->SetTxGain(isDown ? NO_SIGNAL_DB : 0);
    actor.phy->SetRxGain(isDown ? NO_SIGNAL_DB : 0);
    if (isDown)
    {
        m_traffic->EndConnectionsOf(node);
    }
    // ns-3's AODV sends no more hellos once it has been told that its interface is down. So its own
    // protocols are not told of an absence, and take it for a time without neighbours.
    const auto ip = m_nodes.Get(node)->GetObject<Ipv4L3Protocol>();
    const bool isOurs = PeekPointer(ip->GetObject<RoutingProtocol>()) != nullptr;
    if (const bool stops = actor.failed || actor.dead || (actor.absent && isOurs);
        std::exchange(actor.stopped, stops) != stops)
    {
        stops ? ip->SetDown(RADIO_INTERFACE) : ip->SetUp(RADIO_INTERFACE);
    }
    const auto interface = ip->GetInterface(RADIO_INTERFACE);
    isDown ? interface->SetDown() : interface->SetUp();
}

void
Stage::Die(uint32_t node)
{
    m_trial.meter().on_death(Nanos(), node, JoulesLeft(node));
    FollowState(node);
}

double
Stage::JoulesLeft(uint32_t node) const
{
    const auto battery = BatteryOf(m_nodes.Get(node));
    return battery->GetRemainingEnergy() - battery->GetInitialEnergy() * (1 - USABLE_SHARE);
}

void
Stage::ReadBatteries()
{
    std::vector<double> left;
    left.reserve(m_nodes.GetN());
    for (uint32_t node = 0; node < m_nodes.GetN(); ++node)
    {
        left.push_back(JoulesLeft(node));
    }
    m_trial.meter().on_batteries({left.data(), left.size()});
}

} // namespace ns3::hmanet
