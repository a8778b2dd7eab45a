// SPDX-License-Identifier: MIT

// The mechanisms of CBRP and BCHP once on real 802.11. The engines' own tests cover their details.

#include "hmanet-test-network.h"

#include "ns3/boolean.h"
#include "ns3/simulator.h"

namespace ns3::hmanet::test
{

namespace
{

void
ShorteningAndLocalRepair(Case& t)
{
    auto places = Line(6);
    places.push_back(FAR_AWAY);
    Network net({"cbrp"}, places, [](HmanetHelper& helper, const NodeContainer&) {
        helper.Set("RouteLifetime", TimeValue(Seconds(60)));
    });
    Network::RunUntil(SETTLED);
    net.Stream(0, 5, 4);

    // Node 3 goes while the flow rests, and another takes its place.
    net.Move(6, places[3]);
    net.Move(3, FAR_AWAY);
    Network::RunUntil(SETTLED + 15);
    net.Stream(0, 5, 4);
    EXPECT(net.Count("repair two-hop"), ==, 1);
    EXPECT(net.Count("tx RERR"), ==, 2);

    const auto replies = net.Count("tx RREP");
    net.Move(5, {places[3].x + 0.7 * RANGE, 0.3 * RANGE, 0});
    net.Stream(0, 5, 40);
    EXPECT(net.Count("tx RREP"), ==, replies + 3);
    EXPECT(net.Count("discovery started"), ==, 1);
    EXPECT(net.received.size(), ==, 48);
}

/// Five nodes that all hear each other.
struct Cluster : Network
{
    Cluster()
        : Network({"bchp"}, {{0, 0, 0}, {9, 0, 0}, {0, 9, 0}, {9, 9, 0}, {5, 5, 0}})
    {
        RunUntil(SETTLED);
    }

    uint32_t With(const std::string& role) const
    {
        uint32_t node = 0;
        while (node + 1 < nodes.GetN() && Routing(node)->GetRole() != role)
        {
            ++node;
        }
        return node;
    }
};

void
BackupTakesOver(Case& t)
{
    const Cluster net;
    const auto backup = net.With("backup");
    const auto member = net.With("member");
    net.Move(net.With("head"), FAR_AWAY);
    Network::RunUntil(SETTLED + 3);
    EXPECT(net.Routing(member)->GetHead(), ==, net.Address(backup));
    EXPECT(net.Count("tx TAKEOVER"), >, 0);
}

void
BackupIsReplaced(Case& t)
{
    const Cluster net;
    const auto backup = net.With("backup");
    net.Ip(backup)->SetDown(1);
    Network::RunUntil(SETTLED + 3.5);
    EXPECT(net.Routing(net.With("backup"))->GetRole(), ==, "backup");
    EXPECT(net.Count("tx TAKEOVER"), ==, 0);
}

void
MemberTurnsToTheBackup(Case& t)
{
    Cluster net;
    for (const auto syncs = net.Count("tx SYNC"); net.Count("tx SYNC") == syncs;)
    {
        Network::RunUntil(Simulator::Now().GetSeconds() + 0.05);
    }
    const auto [head, backup] = std::pair(net.With("head"), net.With("backup"));
    net.Move(head, FAR_AWAY);
    net.Stream(net.With("member"), head, 1, 0.5);
    EXPECT(net.Count("tx TURN"), ==, 1);
    EXPECT(net.Routing(backup)->GetRole(), ==, "head");
}

void
SelfishNode(Case& t)
{
    Network net({"bchp"}, Line(3));
    Network::RunUntil(SETTLED);
    net.Routing(1)->SetAttribute("Selfish", BooleanValue(true));
    net.Stream(1, 2, 1);
    net.Stream(0, 1, 1);
    net.Stream(0, 2, 8);
    EXPECT(net.received.size(), ==, 2);
    net.Routing(1)->SetAttribute("Selfish", BooleanValue(false));
    net.Stream(0, 2, 8);
    EXPECT(net.received.size(), ==, 18);
}

} // namespace

std::vector<SingleCase>
BchpCases()
{
    return {{"cbrp - local repair and route shortening", ShorteningAndLocalRepair},
            {"bchp - the backup hears no update and takes over", BackupTakesOver},
            {"bchp - the head gets no acknowledgement", BackupIsReplaced},
            {"bchp - a member turns to the backup", MemberTurnsToTheBackup},
            {"bchp - a selfish node relays nothing until it changes its mind", SelfishNode}};
}

} // namespace ns3::hmanet::test
