// SPDX-License-Identifier: MIT

// STR's mechanisms once on real 802.11. The engine's own tests cover their details.

#include "hmanet-test-network.h"

#include "ns3/boolean.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

namespace ns3::hmanet::test
{

namespace
{

void
RootsByRuleAndUpgrade(Case& t)
{
    // The addresses of nodes 2 and 5 are multiples of three. Node 7 hears node 3 alone.
    auto places = Line(7);
    places.emplace_back(places[3].x, 0.9 * RANGE, 0);
    Network net({"str"}, places, [](HmanetHelper& helper, const NodeContainer&) {
        helper.Set("RootRule", StringValue("id"));
        helper.Set("RootIdStep", UintegerValue(3));
    });
    Network::RunUntil(SETTLED);
    EXPECT(net.Count("tx RADRQ"), >=, 8);
    EXPECT(net.Routing(4)->GetRole(), ==, "gateway");
    EXPECT(net.Routing(7)->GetHead(), ==, net.Address(3));
    EXPECT_CONTAINS(net.Table(0), "depth: 2");

    net.Stream(0, 1, 2);
    EXPECT(net.Count("tx RIM"), ==, 0);
    net.Stream(0, 6, 2);
    EXPECT(net.Count("tx RRM"), ==, 3);
    EXPECT(net.received.size(), ==, 4);
}

void
RootByHandDies(Case& t)
{
    Network net({"str"}, Line(4), [](HmanetHelper& helper, const NodeContainer&) {
        helper.Set("RootRule", StringValue("manual"));
    });
    net.Routing(0)->SetAttribute("Root", BooleanValue(true));
    Network::RunUntil(SETTLED);
    EXPECT(net.Routing(3)->GetHead(), ==, net.Address(0));

    net.Move(0, FAR_AWAY);
    Network::RunUntil(2 * SETTLED);
    EXPECT(net.Count("tx TNRM"), >=, 2);
    net.Stream(3, 1, 4);
    EXPECT(net.received.size(), ==, 4);
}

} // namespace

std::vector<SingleCase>
StrCases()
{
    return {{"str - roots by rule, an upgrade, and an inquiry", RootsByRuleAndUpgrade},
            {"str - a root that was set by hand dies", RootByHandDies}};
}

} // namespace ns3::hmanet::test
