// SPDX-License-Identifier: MIT

// Collisions, batteries, restarts and links that say nothing must not stop a protocol for good.

#include "hmanet-test-network.h"

#include "ns3/double.h"
#include "ns3/energy-source-container.h"
#include "ns3/hmanet-compat.h"
#include "ns3/hmanet-radio.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/simple-channel.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/simple-net-device.h"
#include "ns3/simulator.h"

#include <set>

namespace ns3::hmanet::test
{

namespace
{

/// Time for the slowest protocol to notice a change by hellos, and to settle again.
constexpr double RECOVERY = 40;

/// Lets a protocol recover, sends ten packets, and returns how many of those arrive.
uint32_t
Probe(Network& net, uint32_t from, Ipv4Address to)
{
    Network::RunUntil(Simulator::Now().GetSeconds() + RECOVERY);
    net.Forget();
    for (int i = 0; i < 10; ++i)
    {
        net.Send(from, to);
        Network::RunUntil(Simulator::Now().GetSeconds() + 0.25);
    }
    Network::RunUntil(Simulator::Now().GetSeconds() + 2);
    return net.received.size();
}

void
DiamondStartsAtOnce(Case& t, const Variant& variant)
{
    // Nodes 2 and 5 are hidden from each other.
    auto places = Line(5);
    places[2].y = 0.55 * RANGE;
    places.emplace_back(places[2].x, -places[2].y, 0);
    Network net(variant, places);
    Network::RunUntil(Earliest(variant));
    net.Send(0, net.Address(4));
    Network::RunUntil(Earliest(variant) + SETTLED);
    EXPECT(net.received.size(), ==, 1);
    EXPECT(Probe(net, 4, net.Address(0)), ==, 10);
}

void
ManySourcesAtOnce(Case& t, const Variant& variant)
{
    constexpr uint32_t SOURCES = 11;
    std::vector<Vector> places;
    for (const double row : {0, 1, 2})
    {
        for (const auto& place : Line(4))
        {
            places.emplace_back(place.x, 0.8 * RANGE * row, 0);
        }
    }
    Network net(variant, places);
    for (int round = 0; round < 4; ++round)
    {
        Network::RunUntil(SETTLED + round);
        for (uint32_t source = 0; source < SOURCES; ++source)
        {
            net.Send(source, net.Address(SOURCES));
        }
    }
    Network::RunUntil(SETTLED + 8);
    std::set<uint32_t> served;
    for (const auto number : net.received)
    {
        served.insert(number % SOURCES);
    }
    EXPECT(served.size(), ==, SOURCES);
}

void
WiredLinkBeside(Case& t, const Variant& variant)
{
    // The server, node 4, has only its wire to node 3.
    auto inList = variant;
    inList.inList = true;
    auto places = Line(4);
    places.push_back(FAR_AWAY);
    Network net(inList, places, [](HmanetHelper& helper, const NodeContainer& nodes) {
        helper.ExcludeInterface(nodes.Get(3), 2);
        helper.ExcludeInterface(nodes.Get(4), 1);
        helper.ExcludeInterface(nodes.Get(4), 2);
    });
    net.Ip(4)->SetDown(1);
    const auto wire = SimpleNetDeviceHelper().Install({net.nodes.Get(3), net.nodes.Get(4)});
    const auto ends = Ipv4AddressHelper("10.2.0.0", "255.255.255.0").Assign(wire);
    Ipv4StaticRoutingHelper().GetStaticRouting(net.Ip(4))->SetDefaultRoute(ends.GetAddress(0), 2);
    EXPECT(Probe(net, 3, ends.GetAddress(1)), ==, 10);
    EXPECT(Probe(net, 4, net.Address(0)), ==, 10);
}

void
BatteryRunsOutAndIsRecharged(Case& t, const Variant& variant)
{
    // The relay 1 has power for about 35 s. Node 3 can stand in for it.
    auto places = Line(3);
    places.push_back(FAR_AWAY);
    Network net(variant, places);
    InstallBatteries(NetDeviceContainer(net.radios.Get(1)), 32);
    Network::RunUntil(SETTLED);
    net.Stream(0, 2, 4);
    net.Move(3, places[1] + Vector(0, 0.3 * RANGE, 0));
    net.Stream(0, 2, 80);
    EXPECT(Probe(net, 0, net.Address(2)), ==, 10);
    EXPECT(net.Count("forward 3"), >=, 10);

    net.Move(3, FAR_AWAY);
    EXPECT(Probe(net, 0, net.Address(2)), ==, 0);
    const auto batteries = net.nodes.Get(1)->GetObject<compat::energy::EnergySourceContainer>();
    batteries->Get(0)->SetAttribute("BasicEnergySourceInitialEnergyJ", DoubleValue(1000));
    EXPECT(Probe(net, 0, net.Address(2)), ==, 10);
}

void
RestartDuringDiscovery(Case& t, const Variant& variant)
{
    // The source holds packets, and relays wait out their jitter.
    Network net(variant, Line(5));
    Network::RunUntil(SETTLED);
    net.Stream(0, 4, 5, 1e-4);
    for (uint32_t node = 0; node < 4; ++node)
    {
        Network::RunUntil(SETTLED + 0.001 + 0.004 * node);
        net.Ip(node)->SetDown(1);
    }
    Network::RunUntil(SETTLED + 0.5);
    for (uint32_t node = 0; node < 4; ++node)
    {
        net.Ip(node)->SetUp(1);
    }
    EXPECT(Probe(net, 0, net.Address(4)), ==, 10);
}

void
SilentMacAndOneWayLink(Case& t, const Variant& variant)
{
    // A ring of five on a medium that acknowledges nothing.
    constexpr uint32_t COUNT = 5;
    Network net(variant, Line(COUNT), [](HmanetHelper& helper, const NodeContainer& nodes) {
        for (uint32_t i = 0; i < COUNT; ++i)
        {
            helper.ExcludeInterface(nodes.Get(i), 1);
        }
    });
    const auto medium = CreateObject<SimpleChannel>();
    const auto devices = SimpleNetDeviceHelper().Install(net.nodes, medium);
    Ipv4AddressHelper subnet("10.2.0.0", "255.255.255.0");
    Ipv4InterfaceContainer addresses;
    for (uint32_t i = 0; i < COUNT; ++i)
    {
        if (!variant.locals.empty() && i == variant.networkSize)
        {
            subnet.NewNetwork();
        }
        addresses.Add(subnet.Assign(devices.Get(i)));
    }
    const auto block = [&](uint32_t from, uint32_t to) {
        medium->BlackList(DynamicCast<SimpleNetDevice>(devices.Get(from % COUNT)),
                          DynamicCast<SimpleNetDevice>(devices.Get(to % COUNT)));
    };
    for (uint32_t i = 0; i < COUNT; ++i)
    {
        block(i, i + 2);
        block(i, i + 3);
    }
    EXPECT(Probe(net, 0, addresses.GetAddress(2)), ==, 10);
    block(1, 2);
    EXPECT(Probe(net, 0, addresses.GetAddress(2)), ==, 10);
    EXPECT(Probe(net, 2, addresses.GetAddress(1)), ==, 10);
    EXPECT(net.Count("forward 4"), >=, 10);
}

void
OtherHelloPeriods(Case& t, const Variant& variant)
{
    for (const double period : {0.25, 5.0})
    {
        Network net(variant, Line(6), [=](HmanetHelper& helper, const NodeContainer&) {
            helper.Set("HelloInterval", TimeValue(Seconds(period)));
        });
        // The local protocols keep their own periods.
        Network::RunUntil(std::max(SETTLED * period, Earliest(variant)));
        net.Stream(0, 5, 10);
        EXPECT(net.received.size(), ==, 10);
    }
}

} // namespace

std::vector<SharedCase>
HardshipCases()
{
    return {{"a diamond whose nodes start at once", DiamondStartsAtOnce},
            {"many sources start towards one sink", ManySourcesAtOnce},
            {"a wired link with static routes", WiredLinkBeside, NO_GATEWAY},
            {"a battery runs out and is recharged", BatteryRunsOutAndIsRecharged},
            {"nodes restart during a discovery", RestartDuringDiscovery},
            {"a silent MAC and a one-way link", SilentMacAndOneWayLink, ONE_SUBNET},
            {"timeouts follow the hello period", OtherHelloPeriods}};
}

} // namespace ns3::hmanet::test
