// SPDX-License-Identifier: MIT

// The module as ns-3 users meet it: attributes, tables, traces and measurements.

#include "hmanet-test-network.h"

#include "ns3/config.h"
#include "ns3/hmanet-scenario.h"
#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-route.h"
#include "ns3/node-list.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

#include <iostream>

namespace ns3::hmanet::test
{

namespace
{

std::string
Attribute(const Ptr<Object>& object, const std::string& name)
{
    StringValue value;
    object->GetAttribute(name, value);
    return value.Get();
}

void
AttributesReachTheEngine(Case& t)
{
    Config::SetDefault("ns3::hmanet::Chra::SightRadius", UintegerValue(3));
    Network net(CHRA, Line(1), [](HmanetHelper& helper, const NodeContainer&) {
        helper.Set("HelloInterval", StringValue("250ms"));
        helper.Set("Profile", StringValue("tuned"));
    });
    Config::Reset();
    EXPECT(Attribute(net.Routing(0), "SightRadius"), ==, "3");
    EXPECT(Attribute(net.Routing(0), "Profile"), ==, "tuned");
    EXPECT(Attribute(net.Routing(0), "Repair"), ==, "true");
    Network::RunUntil(10);
    EXPECT(net.Count("tx HELLO"), >=, 38);
    EXPECT(net.Count("tx HELLO"), <=, 43);

    Config::Set("/NodeList/*/$ns3::hmanet::Chra/HelloInterval", TimeValue(Seconds(5)));
    Network::RunUntil(20);
    EXPECT(net.Count("tx HELLO"), <=, 43 + 4);
}

void
WrongAttributesAreRefused(Case& t)
{
    const Network net(CHRA, Line(1));
    const auto refusal = [&](const std::string& name, const AttributeValue& value) {
        std::ostringstream message;
        auto* const original = std::cerr.rdbuf(message.rdbuf());
        const bool taken = net.Routing(0)->SetAttributeFailSafe(name, value);
        std::cerr.rdbuf(original);
        return taken ? "taken" : message.str();
    };
    EXPECT_CONTAINS(refusal("HelloInterval", TimeValue(Seconds(0))),
                    "HelloInterval cannot be '0s'; it must be a time from 0.05s to 60s");
    EXPECT_CONTAINS(refusal("HelloInterval", StringValue("soon")), "cannot be 'soon'");
    EXPECT_CONTAINS(refusal("HelloInterval", UintegerValue(1)), "takes an ns3::TimeValue");
    EXPECT_CONTAINS(refusal("SightRadius", StringValue("-1")), "a whole number from 1 to 7");
    EXPECT_CONTAINS(refusal("Profile", StringValue("fast")), "paper, tuned");
    EXPECT_CONTAINS(HmanetHelper::CheckAttributeName(net.Routing(0)->GetInstanceTypeId(), "Helo"),
                    "'Helo'; its attributes are HelloInterval, ");
}

void
RoutingTableIsPrinted(Case& t)
{
    Network net(CHRA, Line(4));
    Network::RunUntil(SETTLED);
    net.Stream(0, 3, 1);
    const auto table = net.Table(0);
    EXPECT_CONTAINS(table, "Node: 0; Time: +20.25s");
    EXPECT_CONTAINS(table, "Role: " + net.Routing(0)->GetRole());
    EXPECT_CONTAINS(table, "10.1.1.1 > 10.1.1.2 > 10.1.1.3 > 10.1.1.4");
    EXPECT(net.Count("role head"), >=, 2);
    EXPECT(net.Count("rx"), >, net.Count("tx HELLO"));
}

void
GarbageIsCountedAndDropped(Case& t)
{
    Network net(CHRA, Line(3));
    Network::RunUntil(SETTLED);
    const auto socket = Socket::CreateSocket(net.nodes.Get(0), UdpSocketFactory::GetTypeId());
    net.On(0, [&] {
        const InetSocketAddress controlPort(net.Address(1), RoutingProtocol::PORT);
        socket->SendTo(Create<Packet>(30), 0, controlPort);
        // A shim whose length is beyond the packet's end, and one with no path in it.
        for (const auto& bytes : {std::vector<uint8_t>{17, 200, 1}, {17, 1, 0xff, 1}})
        {
            const auto packet = Create<Packet>(bytes.data(), bytes.size());
            const auto route = Create<Ipv4Route>();
            route->SetGateway(net.Address(1));
            route->SetOutputDevice(net.radios.Get(0));
            net.Ip(0)->Send(packet, net.Address(0), net.Address(2), 253, route);
        }
    });
    net.Stream(0, 2, 4);
    EXPECT(net.Count("malformed"), ==, 1);
    EXPECT(net.Count("drop malformed"), ==, 2);
    EXPECT(net.received.size(), ==, 4);
}

/// Four nodes in a row, just in range of each other, and one flow of ten packets along it.
Scenario
Row()
{
    Scenario scenario;
    scenario.Set("network.nodes", "4")
        .Set("network.area", "742x1")
        .Set("network.placement", "grid");
    scenario.Set("traffic.from", "0").Set("traffic.to", "3").Set("time.traffic", "5");
    return scenario.Set("time.warm_up", "15");
}

void
MeterAgreesWithTheProtocol(Case& t)
{
    double controlBytes = 0;
    Simulator::Schedule(Seconds(15), [&] {
        for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
        {
            Connect<Ptr<const Packet>, const std::string&, Ipv4Address>(
                (*node)->GetObject<RoutingProtocol>(),
                "ControlTx",
                [&](const auto& message, const auto&, auto) {
                    controlBytes += Simulator::Now() < Seconds(20) ? 28 + message->GetSize() : 0;
                });
        }
    });
    const auto results = Row().Run(Routing(ChraHelper()));
    EXPECT(Figure(results, "delivered_of_sent_pct"), ==, 100);
    EXPECT(Figure(results, "hops"), ==, 3);
    // One packet carries a shim of 7 bytes over two of its three links.
    EXPECT(std::round(1000 * Figure(results, "control_kb")), ==, controlBytes + 7 + 7);
    // A data frame takes 0.6 ms.
    EXPECT(Figure(results, "airtime_s"), >, 3 * 0.0006 * (Figure(results, "sent") - 1));
    EXPECT(Figure(results, "airtime_s"), <, 0.1);
}

void
EveryRadioEndsAtItsRange(Case& t)
{
    for (const auto* loss : {"log-distance", "two-ray", "unit-disk"})
    {
        auto scenario = Row().Set("radio.loss", loss).Set("radio.rate", "5.5");
        EXPECT(Figure(scenario.Run(Routing(ChraHelper())), "delivered_pct"), ==, 100);
        const auto apart = scenario.Set("radio.range", "245").Run(Routing(ChraHelper()));
        EXPECT(Figure(apart, "reachable") + Figure(apart, "received"), ==, 0);
    }
}

void
ProtocolsShareMovementAndTraffic(Case& t)
{
    Scenario scenario;
    scenario.Set("network.nodes", "15").Set("mobility.speed", "5-15");
    scenario.Set("time.warm_up", "10").Set("time.traffic", "20");
    const auto chra = scenario.Run(Routing(ChraHelper()));
    EXPECT(Figure(chra, "reachable"), >, 0);
    EXPECT(Figure(chra, "reachable"), <, Figure(chra, "sent"));
    EXPECT(Figure(chra, "energy_sd_mj"), >, 0);
    for (const auto* other : {"aodv", "olsr", "dsdv"})
    {
        const auto results = scenario.Run(scenario.GetRouting(other));
        EXPECT(Figure(results, "sent"), ==, Figure(chra, "sent"));
        EXPECT(Figure(results, "reachable"), ==, Figure(chra, "reachable"));
    }
    const auto again = scenario.Run(scenario.GetRouting("chra"));
    EXPECT(Figure(again, "delay_mean_ms"), ==, Figure(chra, "delay_mean_ms"));
    EXPECT(Figure(again, "airtime_s"), ==, Figure(chra, "airtime_s"));
}

void
DefaultsHoldForOneRun(Case& t)
{
    auto scenario = Scenario::FromText(
        "format = 1\nnetwork.nodes = 5\ntime.traffic = 5\n"
        "protocol = [{name = 'aodv', label = 'quiet', ns3.EnableHello = false},\n"
        "{name = 'aodv', label = 'wrong', ns3.'ArpCache::DeadTimeot' = '1s'}]");
    const auto control = [&](const char* label) {
        return Figure(scenario.Run(scenario.GetRouting(label)), "control_kb");
    };
    const double usual = control("aodv");
    EXPECT(control("quiet"), !=, usual);
    EXPECT(control("aodv"), ==, usual);

    std::string refusal;
    try
    {
        scenario.GetRouting("wrong");
    }
    catch (const Refusal& error)
    {
        refusal = error.what();
    }
    EXPECT(refusal.find("DeadTimeout"), !=, std::string::npos);
}

} // namespace

std::vector<SingleCase>
ModuleCases()
{
    return {{"attributes reach the engine", AttributesReachTheEngine},
            {"wrong attributes are refused by name", WrongAttributesAreRefused},
            {"the routing table is printed", RoutingTableIsPrinted},
            {"garbage is counted and dropped", GarbageIsCountedAndDropped},
            {"the meter agrees with the protocol", MeterAgreesWithTheProtocol},
            {"a scenario's defaults hold for one run", DefaultsHoldForOneRun},
            {"every radio ends at its range", EveryRadioEndsAtItsRange},
            {"protocols share movement and traffic", ProtocolsShareMovementAndTraffic}};
}

} // namespace ns3::hmanet::test
