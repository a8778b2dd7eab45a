// SPDX-License-Identifier: MIT

// The module as ns-3 users meet it: attributes, tables, traces and measurements.

#include "hmanet-test-network.h"

#include "ns3/aodv-helper.h"
#include "ns3/config.h"
#include "ns3/hmanet-meter.h"
#include "ns3/hmanet-scenario.h"
#include "ns3/inet-socket-address.h"
#include "ns3/olsr-helper.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

#include <iostream>

namespace ns3::hmanet::test
{

namespace
{

const Variant CHRA{"chra"};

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
            net.Ip(0)->Send(packet, net.Address(0), net.Address(2), 253, nullptr);
        }
    });
    net.Stream(0, 2, 4);
    EXPECT(net.Count("malformed"), ==, 1);
    EXPECT(net.Count("drop malformed"), ==, 2);
    EXPECT(net.received.size(), ==, 4);
}

void
MeterAgreesWithTheProtocol(Case& t)
{
    // Node 3 is just in range of node 2, and node 4 just out of range of node 3.
    auto places = Line(3);
    places.emplace_back(places.back().x + 0.99 * RANGE, 0, 0);
    places.emplace_back(places.back().x + 1.01 * RANGE, 0, 0);
    Network net(CHRA, places);
    Meter meter(net.nodes, RANGE, Seconds(SETTLED), Seconds(SETTLED + 5));
    Network::RunUntil(SETTLED);

    uint64_t controlBytes = 0;
    for (uint32_t i = 0; i < net.nodes.GetN(); ++i)
    {
        Connect<Ptr<const Packet>, const std::string&, Ipv4Address>(
            net.Routing(i),
            "ControlTx",
            [&](const auto& message, const auto&, auto) {
                controlBytes += 28 + message->GetSize();
            });
        const auto sink = Socket::CreateSocket(net.nodes.Get(i), UdpSocketFactory::GetTypeId());
        sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), 1));
        sink->SetRecvCallback(Callback<void, Ptr<Socket>>(
            [&](const Ptr<Socket>& ready) { meter.OnReceived(ready->Recv()); }));
    }
    const auto socket = Socket::CreateSocket(net.nodes.Get(0), UdpSocketFactory::GetTypeId());
    net.On(0, [&] {
        for (const uint32_t to : {3, 3, 3, 4})
        {
            socket->SendTo(meter.NewPayload(0, to, 512), 0, InetSocketAddress(net.Address(to), 1));
        }
    });
    Network::RunUntil(SETTLED + 5);

    const auto results = meter.GetResults();
    EXPECT(results.DeliveredOfSent().value_or(0), ==, 0.75);
    EXPECT(results.DeliveredOfReachable().value_or(0), ==, 1);
    // One packet carries a shim of 7 bytes over two of its three links.
    EXPECT(results.controlBytes, ==, controlBytes + 7 + 7);
    // Nine data frames take 0.6 ms each.
    EXPECT(results.airtime, >, MicroSeconds(5400));
    EXPECT(results.airtime, <, MilliSeconds(100));
}

void
ProtocolsShareMovementAndTraffic(Case& t)
{
    Scenario scenario;
    scenario.nodes = 15;
    scenario.range = 55;
    scenario.mobileShare = 1;
    scenario.warmUp = 10;
    scenario.traffic = 20;
    const auto chra = scenario.Run(Routing(ChraHelper()));
    EXPECT(chra.reachable, >, 0);
    EXPECT(chra.reachable, <, chra.sent);
    EXPECT(chra.EnergySpread().value_or(0), >, 0);
    for (const auto& other : {Routing(AodvHelper()), Routing(OlsrHelper())})
    {
        const auto results = scenario.Run(other);
        EXPECT(results.sent, ==, chra.sent);
        EXPECT(results.reachable, ==, chra.reachable);
    }
    const auto again = scenario.Run(Routing(ChraHelper()));
    EXPECT(again.delays == chra.delays, ==, true);
    EXPECT(again.airtime, ==, chra.airtime);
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
            {"protocols share movement and traffic", ProtocolsShareMovementAndTraffic}};
}

} // namespace ns3::hmanet::test
