// SPDX-License-Identifier: MIT

// ATR beside ns-3's own AODV and OLSR, on real 802.11.

#include "hmanet-test-network.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

namespace ns3::hmanet::test
{

namespace
{

constexpr const char* LOCALS[] = {"aodv", "olsr"};

Network::Configure
With(const std::string& flag, bool value)
{
    return
        [=](HmanetHelper& helper, const NodeContainer&) { helper.Set(flag, BooleanValue(value)); };
}

/// Two grids of 4 x 3 nodes, each connected, that share half their field.
std::vector<Vector>
MixedGrids()
{
    std::vector<Vector> places;
    for (const double shift : {0.0, 1.5})
    {
        for (const double row : {0.0, 1.0, 2.0})
        {
            for (const double column : {0.0, 1.0, 2.0, 3.0})
            {
                places.emplace_back(0.8 * RANGE * (column + shift),
                                    0.8 * RANGE * (row + shift / 3),
                                    0);
            }
        }
    }
    return places;
}

/// Sends `count` datagrams, and returns how many arrive meanwhile or soon after.
std::size_t
Delivered(Network& net, uint32_t from, uint32_t to, uint32_t count)
{
    net.received.clear();
    net.Stream(from, to, count);
    Network::RunUntil(Simulator::Now().GetSeconds() + 3);
    return net.received.size();
}

void
FourCases(Case& t)
{
    for (const auto* first : LOCALS)
    {
        for (const auto* second : LOCALS)
        {
            std::map<bool, std::size_t> inside;
            for (const bool enabled : {true, false})
            {
                Network net(Variant::Joined({first, second}, 12),
                            MixedGrids(),
                            With("Enabled", enabled));
                Network::RunUntil(30);
                // ATR takes no part in these.
                inside[enabled] = Delivered(net, 0, 11, 50) + Delivered(net, 12, 23, 50);
                EXPECT(net.Count("tx ATR-RREQ") + net.Count("discovery started"), ==, 0);

                // The local protocol's own table comes after ATR's, and has no foreign node.
                const auto table = net.Table(2);
                auto local = table.substr(table.find("Node: ", 1));
                local = local.substr(0, local.find("HNA"));
                EXPECT_CONTAINS(local, ".1.1.2");
                EXPECT(local.find(".1.2."), ==, std::string::npos);

                for (const auto& [from, to] : {std::pair(0, 23), std::pair(15, 8)})
                {
                    const auto crossed = Delivered(net, from, to, enabled ? 100 : 10);
                    EXPECT(enabled ? crossed >= 97 : crossed == 0, ==, true);
                }
            }
            EXPECT(inside[true] + 3, >=, std::max<std::size_t>(inside[false], 95));
        }
    }
}

void
ThreeNetworks(Case& t)
{
    for (const auto& locals : {std::vector<std::string>{"aodv", "chra", "olsr"},
                               std::vector<std::string>{"chra", "aodv", "aodv"},
                               std::vector<std::string>{"aodv", "olsr", "chra"}})
    {
        Network net(Variant::Joined(locals, 3), Line(9));
        Network::RunUntil(30);
        EXPECT(Delivered(net, 0, 8, 20), ==, 20);
        EXPECT(Delivered(net, 8, 0, 20), ==, 20);
        EXPECT(net.Count("drop loop") + net.Count("drop ttl-expired"), ==, 0);
    }
}

/// On the row 0 1 = 4 5 = 2 3 = 6 7, each network is in two parts.
void
NetworksInParts(Case& t)
{
    const auto row = Line(8);
    const std::vector<Vector>
        places{row[0], row[1], row[4], row[5], row[2], row[3], row[6], row[7]};
    for (const auto& locals : {std::vector<std::string>{"chra", "chra"},
                               {"aodv", "aodv"},
                               {"olsr", "aodv"},
                               {"olsr", "olsr"}})
    {
        for (const std::string profile : {"paper", "tuned"})
        {
            Network net(Variant::Joined(locals, 4), places, [&](HmanetHelper& atr, const auto&) {
                atr.Set("Profile", StringValue(profile));
            });
            Network::RunUntil(30);
            // AODV searches only while it holds a packet, so the first is left to it.
            net.Stream(0, 7, locals[0] == "aodv" ? 1 : 0);
            EXPECT(Delivered(net, 0, 7, 20), ==, profile == "tuned" ? 20 : 0);
        }
    }
}

/// The row 0 1 2 = 4 5 6. Nodes 3 and 7 come later, to stand in for node 1 and for node 5.
struct Row : Network
{
    Row(const char* local, bool repair)
        : Network(Variant::Joined({local, local}, 4), Places(), With("Repair", repair))
    {
        RunUntil(30);
        Stream(0, 6, 20);
        Move(3, Places()[1] + Vector(0, 0.3 * RANGE, 0));
        Move(7, Places()[5] + Vector(0, 0.3 * RANGE, 0));
        Stream(0, 6, 60);
        Forget();
    }

    static std::vector<Vector> Places()
    {
        const auto row = Line(6);
        return {row[0], row[1], row[2], FAR_AWAY, row[3], row[4], row[5], FAR_AWAY + FAR_AWAY};
    }

    /// Takes away whichever of two relays carries the flow.
    void BreakAt(uint32_t one, uint32_t other)
    {
        Stream(0, 6, 4);
        const bool isOne = Count("forward " + std::to_string(one)) > 0;
        Move(isOne ? one : other, Vector(0, -100 * RANGE, 0));
        Forget();
    }
};

void
BreakInTheDestinationsNetwork(Case& t)
{
    for (const bool repair : {true, false})
    {
        Row net("aodv", repair);
        net.BreakAt(5, 7);
        EXPECT(Delivered(net, 0, 6, 20), >=, 17);
        // With repair the gateway floods its own network, and the source hears nothing of it.
        EXPECT(net.Count("tx RREQ"), >=, 1);
        EXPECT(net.Count("repair full"), ==, repair ? 1 : 0);
        for (const auto* message : {"tx ATR-RERR", "tx RERR", "tx ATR-RREQ"})
        {
            EXPECT(net.Count(message) > 0, ==, !repair);
        }
    }

    // OLSR takes seconds to notice, and the gateway then has no other route for a while.
    Row net("olsr", true);
    net.BreakAt(5, 7);
    net.Stream(0, 6, 60);
    EXPECT(net.Count("tx ATR-RERR"), >=, 1);
    EXPECT(Delivered(net, 0, 6, 20), ==, 20);
}

void
BreakInTheSourcesNetwork(Case& t)
{
    for (const std::string local : LOCALS)
    {
        Row net(local.c_str(), true);
        net.BreakAt(1, 3);
        net.Stream(0, 6, local == "aodv" ? 8 : 60);
        EXPECT(Delivered(net, 0, 6, 20), ==, 20);
        if (local == "aodv")
        {
            // The source asks again, and the gateway answers from its own route.
            EXPECT(net.Count("tx RREP"), >=, 1);
            EXPECT(net.Count("tx ATR-RREQ") + net.Count("tx ATR-RERR"), ==, 0);
        }
    }
}

/// On the row 0 1 2 3 = 5 6 7 8 9, the node before the break is neither an end nor a gateway.
/// Nodes 4 and 10 come later, to stand in for node 2 and for node 7.
void
TunedLosesNothingAtARelay(Case& t)
{
    auto places = Line(9);
    places.insert(places.begin() + 4, FAR_AWAY);
    places.push_back(FAR_AWAY + FAR_AWAY);
    for (const std::string local : LOCALS)
    {
        for (const auto& [gone, spare] : {std::pair(2U, 4U), std::pair(7U, 10U)})
        {
            Network net(Variant::Joined({local, local}, 5, "tuned"), places);
            Network::RunUntil(30);
            net.Stream(0, 9, 8);
            net.Move(spare, places[gone] + Vector(0, 0.3 * RANGE, 0));
            net.Stream(0, 9, 40);
            net.Forget();
            net.Stream(0, 9, 4);
            const bool isFirst = net.Count("forward " + std::to_string(gone)) > 0;
            net.Move(isFirst ? gone : spare, Vector(0, -100 * RANGE, 0));
            EXPECT(Delivered(net, 0, 9, 40), ==, 40);
        }
    }
}

void
BreakBetweenGateways(Case& t)
{
    // Two clusters in each network, one below the other, which meet only once they have formed.
    //     0 1 = 5 6
    //     2       7
    //     3 4 = 8 9
    const auto at = [](double x, double y) { return Vector(0.8 * RANGE * x, 0.8 * RANGE * y, 0); };
    const std::vector<Vector> places = {at(0, 0),
                                        at(1, 0),
                                        at(0, -1),
                                        at(0, 2),
                                        at(1, 2),
                                        at(2, 0),
                                        at(3, 0),
                                        at(3, -1),
                                        at(2, 2),
                                        at(3, 2)};
    for (const std::string local : LOCALS)
    {
        for (const bool repair : {true, false})
        {
            Network net(Variant::Joined({local, local}, 5),
                        places,
                        [=](HmanetHelper& helper, const NodeContainer&) {
                            helper.Set("MinClusterSize", UintegerValue(1));
                            helper.Set("Repair", BooleanValue(repair));
                        });
            Network::RunUntil(15);
            net.Move(2, at(0, 1));
            net.Move(7, at(3, 1));
            Network::RunUntil(45);
            EXPECT(Delivered(net, 0, 6, 4), ==, 4);
            EXPECT(net.Count("tx NNIP"), >, 0);
            net.Stream(0, 6, 8);

            net.Move(5, at(2.5, -0.5));
            net.Forget();
            net.Stream(0, 6, 7);
            EXPECT(net.Count("repair started") > 0, ==, repair);
            if (repair)
            {
                // Only the packet that found the break is lost.
                EXPECT(net.received.size(), ==, 6);
                EXPECT(net.Count("tx RERR"), ==, 0);
            }
            net.Stream(0, 6, 40);
            EXPECT(net.Count("tx RERR") > 0, ==, local == "aodv");
            EXPECT(Delivered(net, 0, 6, 20), ==, 20);
        }
    }
}

} // namespace

std::vector<SingleCase>
AtrCases()
{
    return {{"atr - the four cases cross, and with ATR off nothing does", FourCases},
            {"atr - three networks in a row", ThreeNetworks},
            {"atr - under tuned a packet crosses a network and comes back", NetworksInParts},
            {"atr - a break in the destination's network", BreakInTheDestinationsNetwork},
            {"atr - a break in the source's network", BreakInTheSourcesNetwork},
            {"atr - under tuned a break at a relay loses nothing", TunedLosesNothingAtARelay},
            {"atr - a break between two gateways", BreakBetweenGateways}};
}

} // namespace ns3::hmanet::test
