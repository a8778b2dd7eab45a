// SPDX-License-Identifier: MIT

// Routes must follow changes of the network and of a node's own interfaces.

#include "hmanet-test-network.h"

#include "ns3/hmanet-radio.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-remote-station-manager.h"

namespace ns3::hmanet::test
{

namespace
{

double
HelloPeriod(const Network& net)
{
    TimeValue period;
    net.Routing(0)->GetAttribute("HelloInterval", period);
    return period.Get().GetSeconds();
}

/// Sends ten packets, and returns how many of those arrive.
uint32_t
Probe(Network& net, uint32_t from, uint32_t to)
{
    // Whatever still waits from before arrives or expires first.
    Network::RunUntil(Simulator::Now().GetSeconds() + 15);
    net.received.clear();
    net.Stream(from, to, 10);
    Network::RunUntil(Simulator::Now().GetSeconds() + 2);
    return net.received.size();
}

/// Node 1 leaves a row of `count` nodes and returns. A border lies before the last node.
void
SecondNodeReturns(Case& t, Variant variant, uint32_t count)
{
    const uint32_t last = count - 1;
    variant.networkSize = last;
    Network net(variant, Line(count));
    Network::RunUntil(SETTLED);
    net.Stream(0, last, 4);
    net.Move(1, FAR_AWAY);
    net.Stream(0, last, 40);
    EXPECT(net.received.size(), ==, 4);

    // A gateway must first be named again, and the local protocol must learn of it.
    const uint32_t periods = variant.locals.empty() ? 3 : 10;
    net.Move(1, Line(count)[1]);
    net.Stream(0, last, 4 * periods, HelloPeriod(net) / 4);
    EXPECT(net.received.back(), ==, 4 + 40 + 4 * periods - 1);
}

void
NeighbourReturns(Case& t, const Variant& variant)
{
    SecondNodeReturns(t, variant, 2);
}

void
RelayReturns(Case& t, const Variant& variant)
{
    SecondNodeReturns(t, variant, 3);
}

void
InterfaceDownAndUp(Case& t, const Variant& variant)
{
    // The source, a relay and the destination in turn.
    for (const uint32_t node : {0, 2, 4})
    {
        Network net(variant, Line(5));
        Network::RunUntil(SETTLED);
        net.Stream(0, 4, 4);
        net.Ip(node)->SetDown(1);
        net.Stream(0, 4, 20);
        EXPECT(net.received.size(), ==, 4);
        EXPECT(net.Routing(node)->GetRole(), ==, "undecided");
        net.Ip(node)->SetUp(1);
        EXPECT(Probe(net, 0, 4), ==, 10);
    }
}

void
AddressLateOrChanged(Case& t, const Variant& variant)
{
    Network net(variant, Line(5));
    net.Ip(2)->RemoveAddress(1, 0U);
    EXPECT(Probe(net, 0, 4), ==, 0);
    net.Ip(2)->AddAddress(1, net.InSubnetOf(3, 33));
    EXPECT(Probe(net, 0, 4), ==, 10);

    for (const auto& [node, host] : {std::pair(2, 44), std::pair(4, 55)})
    {
        net.Ip(node)->RemoveAddress(1, 0U);
        net.Ip(node)->AddAddress(1, net.InSubnetOf(3, host));
        EXPECT(Probe(net, 0, 4), ==, 10);
    }
}

void
UnreachableDestination(Case& t, const Variant& variant)
{
    auto places = Line(5);
    places.push_back(FAR_AWAY);
    Network net(variant, places);
    Network::RunUntil(SETTLED);
    // Where ns-3 answers each drop with ICMP, a burst of those can collide with the source's
    // frames.
    uint32_t collided = 0;
    Connect<Mac48Address>(DynamicCast<WifiNetDevice>(net.radios.Get(0))->GetRemoteStationManager(),
                          "MacTxFinalDataFailed",
                          [&](auto) { ++collided; });
    // The first part overfills a queue however soon its packets expire.
    net.Stream(0, 5, 200, 0.005);
    net.Stream(0, 5, 1000, 0.059);
    Network::RunUntil(SETTLED + 80);
    const auto waited = net.Count("drop queue-full") + net.Count("drop no-route");
    if (variant.locals.empty())
    {
        EXPECT(net.Count("drop queue-full"), >, 0);
        EXPECT(waited, ==, 1200);
    }
    else
    {
        // A gateway gives up after repair_timeout, which may be before its queue is full.
        const auto dropped = waited + net.Count("drop route-broken");
        EXPECT(dropped, <=, 1200);
        EXPECT(dropped + collided, >=, 1200);
    }
    // Each of the five nodes repeats a request at most once, and requests are seconds apart.
    EXPECT(net.Count("tx RREQ"), <, 5 * 30);
}

/// What this leaves behind is for the sanitizers to find.
void
EndsWithPacketsHeld(Case& t, const Variant& variant)
{
    Network net(variant, {Line(2)[0], Line(2)[1], FAR_AWAY});
    Network::RunUntil(SETTLED);
    net.Stream(0, 2, 10, 0.001);
    // These are still in the MAC's queue.
    net.Stream(0, 1, 50, 0.0001);
    EXPECT(net.received.size(), <, 50);
    EXPECT(net.Count("drop no-route") + net.Count("drop stopped"), ==, 0);
}

void
RelayWithTwoRadios(Case& t, const Variant& variant)
{
    // Nodes 3 and 4 use only a second channel, which node 2 is on too.
    Network net(variant, Line(5), [](HmanetHelper& helper, const NodeContainer& nodes) {
        helper.ExcludeInterface(nodes.Get(3), 1);
        helper.ExcludeInterface(nodes.Get(4), 1);
    });
    net.Ip(3)->SetDown(1);
    net.Ip(4)->SetDown(1);
    int64_t stream = 1000;
    const NodeContainer second(net.nodes.Get(2), net.nodes.Get(3), net.nodes.Get(4));
    const auto addresses =
        Ipv4AddressHelper("10.1.9.0", "255.255.255.0").Assign(InstallRadios(second, RANGE, stream));
    Network::RunUntil(SETTLED);
    net.Send(0, addresses.GetAddress(2));
    Network::RunUntil(SETTLED + 2);
    net.Send(4, net.Address(0));
    Network::RunUntil(SETTLED + 4);
    EXPECT(net.received.size(), ==, 2);
}

void
SameSeedTwice(Case& t, const Variant& variant)
{
    const auto history = [&](uint64_t run) {
        const auto before = RngSeedManager::GetRun();
        RngSeedManager::SetRun(run);
        auto places = Line(6);
        places.emplace_back(1.6 * RANGE, 0.3 * RANGE, 0);
        Network net(variant, places);
        Network::RunUntil(SETTLED);
        net.Stream(0, 5, 60);
        net.Move(2, FAR_AWAY);
        net.Stream(5, 0, 60);
        RngSeedManager::SetRun(before);
        // Across a border the node that leaves is both a head and a gateway, which takes longer.
        EXPECT(net.received.size(), >, variant.locals.empty() ? 100 : 70);
        return net.history;
    };
    const auto first = history(1);
    EXPECT(history(2) == first, ==, false);
    EXPECT(history(1) == first, ==, true);
}

} // namespace

std::vector<SharedCase>
RoutingCases()
{
    return {{"a neighbour that returns is soon used again", NeighbourReturns},
            {"a relay that returns is soon used again", RelayReturns},
            {"an interface goes down and up", InterfaceDownAndUp},
            {"an address is added late or changed",
             AddressLateOrChanged,
             "AODV and OLSR do not follow a change of address"},
            {"requests for an unreachable node back off",
             UnreachableDestination,
             nullptr,
             "AODV holds the packets, and drops them by its own rules"},
            {"a run ends with packets still held", EndsWithPacketsHeld},
            {"traffic crosses a relay with two radios", RelayWithTwoRadios, ONE_SUBNET},
            {"the same seed gives the same run", SameSeedTwice}};
}

} // namespace ns3::hmanet::test
