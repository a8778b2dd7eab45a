// SPDX-License-Identifier: MIT

// Rules that elect heads: a callback of the user's own, and those from the literature.

#include "hmanet-test-network.h"

#include "ns3/hmanet-scenario.h"
#include "ns3/string.h"

#include <cmath>

namespace ns3::hmanet::test
{

namespace
{

void
ElectsByACallback(Case& t)
{
    for (const std::string protocol : {"chra", "backbone", "cbrp", "bchp", "htvr", "str"})
    {
        // All hear each other, and the one that is farthest east is the fittest.
        Network net({protocol},
                    {{0, 0, 0}, {20, 0, 0}, {60, 0, 0}, {40, 0, 0}},
                    [](HmanetHelper& routing, const NodeContainer&) {
                        routing.SetElectionRule([](const NodeView& node) {
                            return node.position.value_or(std::array<double, 3>{})[0] / 100;
                        });
                    });
        Network::RunUntil(SETTLED);
        EXPECT(protocol + net.Routing(2)->GetRole(), ==, protocol + "head");
        EXPECT(net.Routing(0)->GetHead(), ==, net.Address(2));
    }
}

void
ShowsTheNode(Case& t)
{
    NodeView last{};
    Network net({"chra"},
                {{0, 0, 2}, {10, 0, 2}, {0, 40, 2}},
                [&last](HmanetHelper& routing, const NodeContainer&) {
                    routing.SetElectionRule([&last](const NodeView& node) {
                        const bool isFirst = node.position == std::array<double, 3>{0, 0, 2};
                        last = isFirst ? node : last;
                        return isFirst ? 1.0 : 0.0;
                    });
                });
    Network::RunUntil(SETTLED);
    EXPECT(last.address, ==, net.Address(0).Get());
    EXPECT(last.role, ==, "head");
    EXPECT(last.timeInRole, >, SETTLED / 2);
    EXPECT(last.neighbours.size(), ==, 2);
    const auto signal = [&last](std::size_t i) {
        return last.neighbours.at(i).signal.value_or(NAN);
    };
    // Four times as far, with an exponent of 3.
    EXPECT(std::abs(signal(0) - signal(1) - 30 * std::log10(4)), <, 0.01);
    EXPECT(std::abs(last.neighbours.at(0).signalTrend.value_or(NAN)), <, 1e-6);
    EXPECT(last.neighbours.at(0).age, >, SETTLED - 4);
}

std::string
FiguresOf(const Results& results)
{
    std::ostringstream text;
    for (const auto& [name, value] : results.figures)
    {
        text << name << '=' << value << ' ';
    }
    return text.str();
}

Scenario
Moving()
{
    return Scenario::FromText(R"(format = 1
network = { nodes = 16, area = 600 }
mobility.speed = "5-20"
time = { warm_up = 10, traffic = 20 }
traffic.flows = 4
protocols = ["chra"])");
}

// So looking at a node changes nothing that it does.
void
RepeatsABuiltInRule(Case& t)
{
    for (const std::string profile : {"paper", "tuned"})
    {
        auto scenario =
            Moving().Set("chra.profile", profile).Set("chra.election", "highest-degree");
        ChraHelper own;
        own.Set("Profile", StringValue(profile));
        own.SetElectionRule(
            [](const NodeView& node) { return static_cast<double>(node.neighbours.size()) / 255; });
        EXPECT(FiguresOf(scenario.Run(Routing(own))),
               ==,
               FiguresOf(scenario.Run(scenario.GetRouting(""))));
    }
}

// The first node, which lowest-id elects, swings to and fro, and so has the least steady signals.
void
MobicAndWcaShunAFastNode(Case& t)
{
    for (const std::string rule : {"lowest-id", "mobic", "wca"})
    {
        Network net({"chra"},
                    {{60, 0, 0}, {0, 0, 0}, {5, 0, 0}, {0, 5, 0}},
                    [&rule](HmanetHelper& routing, const NodeContainer&) {
                        routing.Set("Election", StringValue(rule));
                    });
        for (int step = 0; step < 100; ++step)
        {
            net.Move(0, {50 + 30 * std::sin(step / 5.0), 0, 0});
            Network::RunUntil(0.1 * (step + 1));
        }
        EXPECT(rule + net.Routing(0)->GetRole(),
               ==,
               rule + (rule == "lowest-id" ? "head" : "member"));
    }
}

} // namespace

std::vector<SingleCase>
RuleCases()
{
    return {
        {"rules - a callback elects under every protocol", ElectsByACallback},
        {"rules - a callback sees its node", ShowsTheNode},
        {"rules - a callback that repeats highest-degree gives its figures", RepeatsABuiltInRule},
        {"rules - mobic and wca pass over a far and unsteady node", MobicAndWcaShunAFastNode},
    };
}

} // namespace ns3::hmanet::test
