// SPDX-License-Identifier: MIT

#include "hmanet-scenario.h"

#include "hmanet-radio.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/inet-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/random-variable-stream.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/waypoint-mobility-model.h"

#include <cmath>

namespace ns3::hmanet
{

namespace
{

constexpr int64_t PLACEMENT_STREAM = 0;
constexpr int64_t TRAFFIC_STREAM = 1;
/// Each node's movement has a stream, so that a longer run continues a shorter one.
constexpr int64_t FIRST_MOVEMENT_STREAM = 2;

constexpr uint16_t DATA_PORT = 9000;
constexpr double START_SPREAD = 2;
/// A battery holds this much for each second of the run. ns-3's radio draws at most 1.14 W.
constexpr double BATTERY_WATTS = 2;
constexpr int PROGRESS_STEPS = 100;

Ptr<UniformRandomVariable>
Stream(int64_t index)
{
    auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(index);
    return random;
}

Vector
RandomPlace(const Scenario& scenario, UniformRandomVariable& random)
{
    const double x = random.GetValue(0, scenario.width);
    return {x, random.GetValue(0, scenario.height), 0};
}

// The waypoints are drawn before the run, so they cannot depend on when positions are asked for.
void
InstallMobility(const Scenario& scenario, const NodeContainer& nodes, double end)
{
    const auto placement = Stream(PLACEMENT_STREAM);
    const auto moving =
        scenario.maxSpeed > 0 ? std::lround(scenario.mobileShare * nodes.GetN()) : 0;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        auto place = RandomPlace(scenario, *placement);
        if (i >= moving)
        {
            const auto still = CreateObject<ConstantPositionMobilityModel>();
            still->SetPosition(place);
            nodes.Get(i)->AggregateObject(still);
            continue;
        }
        const auto random = Stream(FIRST_MOVEMENT_STREAM + i);
        const auto model = CreateObject<WaypointMobilityModel>();
        model->AddWaypoint({Time(), place});
        for (double time = 0; time < end;)
        {
            const auto next = RandomPlace(scenario, *random);
            const double speed = random->GetValue(scenario.minSpeed, scenario.maxSpeed);
            const double leg = std::max(CalculateDistance(place, next) / speed, 1e-6);
            // A crawl may outlast ns-3's clock, so the last leg stops soon after the run.
            const double share = std::min(1.0, (end + 1 - time) / leg);
            time += leg * share;
            place = {place.x + (next.x - place.x) * share, place.y + (next.y - place.y) * share, 0};
            model->AddWaypoint({Seconds(time), place});
        }
        nodes.Get(i)->AggregateObject(model);
    }
}

struct Flow
{
    Meter* meter;
    Ptr<Socket> socket;
    InetSocketAddress destination;
    uint32_t from;
    uint32_t to;
    uint32_t payloadSize;
    Time interval;
    Time stop;
};

void
SendNext(const Flow& flow)
{
    if (Simulator::Now() < flow.stop)
    {
        const auto payload = flow.meter->NewPayload(flow.from, flow.to, flow.payloadSize);
        flow.socket->SendTo(payload, 0, flow.destination);
        Simulator::Schedule(flow.interval, &SendNext, flow);
    }
}

void
Receive(Meter* meter, Ptr<Socket> socket) // NOLINT(performance-unnecessary-value-param)
{
    while (const auto payload = socket->Recv())
    {
        meter->OnReceived(payload);
    }
}

void
InstallTraffic(const Scenario& scenario,
               const NodeContainer& nodes,
               const Ipv4InterfaceContainer& addresses,
               Meter& meter)
{
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        const auto sink = Socket::CreateSocket(*node, UdpSocketFactory::GetTypeId());
        sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), DATA_PORT));
        sink->SetRecvCallback(MakeBoundCallback(&Receive, &meter));
    }
    const auto random = Stream(TRAFFIC_STREAM);
    const uint32_t count = nodes.GetN();
    for (uint32_t i = 0; i < scenario.flows; ++i)
    {
        const uint32_t from = random->GetInteger(0, count - 1);
        const uint32_t to = (from + random->GetInteger(1, count - 1)) % count;
        const double start = random->GetValue(0, std::min(START_SPREAD, scenario.traffic));
        const Flow flow{&meter,
                        Socket::CreateSocket(nodes.Get(from), UdpSocketFactory::GetTypeId()),
                        InetSocketAddress(addresses.GetAddress(to), DATA_PORT),
                        from,
                        to,
                        scenario.payloadSize,
                        Seconds(scenario.interval),
                        Seconds(scenario.warmUp + scenario.traffic)};
        Simulator::ScheduleWithContext(nodes.Get(from)->GetId(),
                                       Seconds(scenario.warmUp + start),
                                       &SendNext,
                                       flow);
    }
}

} // namespace

int64_t
Routing::Install(const NodeContainer& nodes, int64_t stream) const
{
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.SetRoutingHelper(*m_helper);
    stack.Install(nodes);
    const auto used = stack.AssignStreams(nodes, stream);
    return used + m_assignStreams(nodes, stream + used);
}

Results
Scenario::Run(const Routing& routing, const std::function<void(double)>& progress) const
{
    const double end = warmUp + traffic + drain;
    const NodeContainer all(nodes);
    InstallMobility(*this, all, end);

    int64_t stream = FIRST_MOVEMENT_STREAM + nodes;
    const auto radios = InstallRadios(all, range, stream, pcapPrefix);
    InstallBatteries(radios, BATTERY_WATTS * end);
    routing.Install(all, stream);
    const auto addresses = Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(radios);

    Meter meter(all, range, Seconds(warmUp), Seconds(warmUp + traffic));
    InstallTraffic(*this, all, addresses, meter);
    for (int step = 0; progress && step < PROGRESS_STEPS; ++step)
    {
        const double share = static_cast<double>(step) / PROGRESS_STEPS;
        Simulator::Schedule(Seconds(end * share), [&progress, share] { progress(share); });
    }

    Simulator::Stop(Seconds(end));
    Simulator::Run();
    auto results = meter.GetResults();
    Simulator::Destroy();
    return results;
}

} // namespace ns3::hmanet
