// SPDX-License-Identifier: MIT

// Each of CHRA's mechanisms once on real 802.11. The engine's own tests cover their details.

#include "hmanet-test-network.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/hmanet-radio.h"

namespace ns3::hmanet::test
{

namespace
{

void
PathIsSentOnce(Case& t)
{
    Network net(CHRA, Line(5));
    std::vector<uint32_t> sizes;
    Connect<Ptr<const Packet>, Ptr<Ipv4>, uint32_t>(net.Ip(1),
                                                    "Tx",
                                                    [&](const auto& packet, const auto&, auto) {
                                                        if (packet->GetSize() >= 540)
                                                        {
                                                            sizes.push_back(packet->GetSize());
                                                        }
                                                    });
    Network::RunUntil(SETTLED);
    net.Stream(0, 4, 3);
    EXPECT(net.Count("tx SAM"), >, 0);
    EXPECT(net.Count("discovery found-path"), ==, 1);
    EXPECT(sizes.size(), ==, 3);
    // The shim's two bytes, a count, and five addresses of a byte each.
    EXPECT(sizes.at(0), ==, 540 + 2 + 1 + 5);
    EXPECT(sizes.at(1), ==, 540);

    net.Stream(4, 0, 1);
    EXPECT(net.received.size(), ==, 4);
    EXPECT(net.Count("discovery started"), ==, 1);
}

void
LongDistance(Case& t)
{
    Network net(CHRA, Line(18));
    Network::RunUntil(SETTLED);
    net.Stream(0, 17, 8);
    EXPECT(net.received.size(), ==, 8);
    EXPECT(net.Count("discovery found-next-hop"), ==, 1);

    net.Move(12, FAR_AWAY);
    net.Stream(0, 17, 4);
    EXPECT(net.Count("tx RERR"), >=, 10);
    EXPECT(net.Count("discovery started"), >=, 2);
}

/// Starts a flow along a line of five, brings `detour` into range, and takes node 2 away.
/// Only the packet that finds the break may be lost.
void
BreakTheLine(Case& t, Network& net, const std::vector<Vector>& detour)
{
    Network::RunUntil(SETTLED);
    net.Stream(0, 4, 4);
    for (uint32_t i = 0; i < detour.size(); ++i)
    {
        net.Move(5 + i, detour[i]);
    }
    net.Stream(0, 4, 60);
    net.Move(2, {0, -100 * RANGE, 0});
    net.Stream(0, 4, 40);
    EXPECT(net.received.size(), >=, 4 + 60 + 40 - 1);
}

/// A line of five whose middle node is no head, since its battery is the lowest, and two spares.
struct RepairNetwork : Network
{
    explicit RepairNetwork(bool repair)
        : Network(CHRA, Places(), [=](HmanetHelper& helper, const NodeContainer&) {
              helper.Set("DegreeWeight", DoubleValue(0));
              helper.Set("ConnectivityWeight", DoubleValue(0));
              helper.Set("Repair", BooleanValue(repair));
          })
    {
        InstallBatteries(NetDeviceContainer(radios.Get(0), radios.Get(2)), 100);
    }

    static std::vector<Vector> Places()
    {
        auto places = Line(5);
        places.insert(places.end(), 2, FAR_AWAY);
        return places;
    }
};

void
TwoHopRepair(Case& t)
{
    RepairNetwork net(true);
    BreakTheLine(t, net, {{1.6 * RANGE, 0.5 * RANGE, 0}});
    EXPECT(net.Count("repair two-hop"), ==, 1);
    EXPECT(net.Count("tx RERR"), ==, 0);
    EXPECT(net.Count("discovery started"), ==, 1);
}

const std::vector<Vector> LONG_DETOUR = {{1.15 * RANGE, 0.8 * RANGE, 0},
                                         {2.05 * RANGE, 0.8 * RANGE, 0}};

void
FullRepair(Case& t)
{
    RepairNetwork net(true);
    BreakTheLine(t, net, LONG_DETOUR);
    EXPECT(net.Count("repair full"), ==, 1);
    EXPECT(net.Count("tx RERR"), >, 0);
    EXPECT(net.Count("discovery started"), ==, 1);
    EXPECT_CONTAINS(net.Table(0), "10.1.1.2 > 10.1.1.6 > 10.1.1.7 > 10.1.1.4");
}

void
RouteError(Case& t)
{
    RepairNetwork net(false);
    BreakTheLine(t, net, LONG_DETOUR);
    EXPECT(net.Count("tx RPREQ"), ==, 0);
    EXPECT(net.Count("tx RERR"), >, 0);
    EXPECT(net.Count("discovery started"), ==, 2);
}

void
EnergyDecidesTheElection(Case& t)
{
    for (const uint32_t weak : {0, 1})
    {
        Network net(CHRA, Line(2));
        // It lasts a minute, so it is visibly lower by the time of the election.
        InstallBatteries(NetDeviceContainer(net.radios.Get(weak)), 50);
        Network::RunUntil(SETTLED);
        EXPECT(net.Routing(weak)->GetRole(), ==, "member");
        EXPECT(net.Routing(weak)->GetHead(), ==, net.Address(1 - weak));
    }
}

} // namespace

std::vector<SingleCase>
ChraCases()
{
    return {{"chra - the path is a header on the first packet only", PathIsSentOnce},
            {"chra - far nodes are reached over the backbone", LongDistance},
            {"chra - 2-hop repair", TwoHopRepair},
            {"chra - full repair", FullRepair},
            {"chra - a route error reaches the source", RouteError},
            {"chra - the node's battery counts in the election", EnergyDecidesTheElection}};
}

} // namespace ns3::hmanet::test
