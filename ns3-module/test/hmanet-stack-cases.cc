// SPDX-License-Identifier: MIT

// The parts of ns-3 around the protocol, set up in other ways than the usual ones.

#include "hmanet-test-network.h"

#include "ns3/arp-cache.h"
#include "ns3/basic-energy-source.h"
#include "ns3/boolean.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"

namespace ns3::hmanet::test
{

namespace
{

void
BreakUnderBlockAck(Case& t, uint32_t burst)
{
    Variant variant{"chra"};
    variant.stockRadios = true;
    Network net(variant, Line(3), [](HmanetHelper& helper, const NodeContainer&) {
        helper.Set("HelloInterval", TimeValue(Seconds(5)));
    });
    const auto sendBursts = [&] {
        for (int i = 0; i < 8; ++i)
        {
            net.Stream(0, 2, burst - 1, 0);
            net.Stream(0, 2, 1);
        }
    };
    Network::RunUntil(5 * SETTLED);
    sendBursts();
    EXPECT(net.received.size(), ==, 8 * size_t{burst});
    EXPECT(net.Count("repair started"), ==, 0);
    net.Move(2, FAR_AWAY);
    // Hellos would take at least ten seconds.
    sendBursts();
    EXPECT(net.Count("repair started"), >, 0);
}

void
NodeThatDoesNotForward(Case& t)
{
    Network net({"chra", true}, Line(3));
    net.Ip(0)->SetAttribute("IpForward", BooleanValue(false));
    Network::RunUntil(SETTLED);
    net.Stream(0, 2, 4);
    EXPECT(net.received.size(), ==, 4);
}

void
ArpStillWaits(Case& t)
{
    Network net({"chra"}, Line(2));
    Network::RunUntil(SETTLED);
    const auto cache = net.Ip(0)->GetObject<Ipv4L3Protocol>()->GetInterface(1)->GetArpCache();
    cache->Flush();
    cache->Add(net.Address(1))->MarkWaitReply({Create<Packet>(), Ipv4Header()});
    net.Stream(0, 1, 20, 0.01);
    EXPECT(net.received.size(), ==, 20);
}

class NearlyEmpty : public compat::energy::BasicEnergySource
{
  public:
    double GetRemainingEnergy() override
    {
        return GetInitialEnergy() / 10;
    }
};

void
BatteryWithoutAContainer(Case& t)
{
    for (const uint32_t weak : {0, 1})
    {
        Network net({"chra"}, Line(2));
        const auto battery = CreateObject<NearlyEmpty>();
        battery->SetNode(net.nodes.Get(weak));
        net.nodes.Get(weak)->AggregateObject(battery);
        Network::RunUntil(SETTLED);
        EXPECT(net.Routing(1 - weak)->GetRole(), ==, "head");
    }
}

} // namespace

std::vector<SingleCase>
StackCases()
{
    return {
        {"a break is found under block ack", [](Case& t) { BreakUnderBlockAck(t, 1); }},
        {"a break is found when frames are aggregated", [](Case& t) { BreakUnderBlockAck(t, 4); }},
        {"a node that does not forward sends through a list", NodeThatDoesNotForward},
        {"packets do not wait for an ARP request", ArpStillWaits},
        {"a battery is read without a container", BatteryWithoutAContainer}};
}

} // namespace ns3::hmanet::test
