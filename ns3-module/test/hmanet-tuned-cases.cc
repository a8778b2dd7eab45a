// SPDX-License-Identifier: MIT

// The improvements of the tuned profile, on real 802.11.

#include "hmanet-test-network.h"

#include "ns3/boolean.h"
#include "ns3/error-model.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/ipv4-flow-classifier.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

namespace ns3::hmanet::test
{

namespace
{

const Variant TUNED_CHRA = Variant::Tuned("chra");

/// The break is at the source's own link, and then at a relay's.
void
ResendsWhatTheMacGaveUpOn(Case& t, bool underBlockAck)
{
    Variant variant = TUNED_CHRA;
    variant.stockRadios = underBlockAck;
    for (const uint32_t gone : {1, 2})
    {
        auto places = Line(5);
        places.push_back(FAR_AWAY);
        Network net(variant, places);
        FlowMonitorHelper helper;
        const auto monitor = helper.Install(net.nodes);
        Network::RunUntil(SETTLED);
        net.Stream(0, 4, 4);
        net.Move(5, places[gone] + Vector(0, 0.3 * RANGE, 0));
        net.Stream(0, 4, 60);
        net.Move(gone, FAR_AWAY);
        net.Stream(0, 4, 8);
        EXPECT(net.received.size(), ==, 4 + 60 + 8);
        EXPECT(net.Count("repair two-hop"), ==, 1);
        EXPECT(net.Count("tx RPREQ"), ==, 0);

        const auto classifier = DynamicCast<Ipv4FlowClassifier>(helper.GetClassifier());
        for (const auto& [id, flow] : monitor->GetFlowStats())
        {
            if (classifier->FindFlow(id).destinationPort == DATA_PORT)
            {
                EXPECT(flow.txPackets, ==, net.received.size());
                EXPECT(flow.rxPackets, ==, net.received.size());
                EXPECT(flow.timesForwarded, ==, 3 * flow.rxPackets);
            }
        }
    }
}

void
RelayHoldsDataThroughAPartition(Case& t)
{
    Network net(TUNED_CHRA, Line(5), [](HmanetHelper& helper, const NodeContainer&) {
        helper.Set("QueueTimeout", TimeValue(Seconds(15)));
    });
    Network::RunUntil(SETTLED);
    net.Stream(0, 4, 4);
    net.Move(3, FAR_AWAY);
    net.Stream(0, 4, 20);
    EXPECT(net.received.size(), ==, 4);
    net.Move(3, Line(5)[3]);
    Network::RunUntil(SETTLED + 15);
    EXPECT(net.received.size(), ==, 4 + 20);
    EXPECT(net.Count("discovery failed"), ==, 0);
}

void
LongPathIsShortened(Case& t)
{
    Network net(TUNED_CHRA, Line(18));
    Network::RunUntil(SETTLED);
    net.Stream(0, 17, 8);
    EXPECT(net.Count("discovery found-path"), ==, 1);

    net.Move(17, Line(18)[15] + Vector(0, 0.5 * RANGE, 0));
    net.Stream(0, 17, 60);
    EXPECT(net.received.size(), ==, 8 + 60);
    net.Forget();
    net.Stream(0, 17, 4);
    EXPECT(net.Count("forward 16"), ==, 0);
    EXPECT(net.received.size(), ==, 4);
}

void
StillNodesRest(Case& t)
{
    Network net(TUNED_CHRA, Line(5));
    Network::RunUntil(SETTLED);
    net.Forget();
    Network::RunUntil(SETTLED + 60);
    EXPECT(net.Count("tx HELLO"), <=, 5 * 9);
}

/// Has a radio miss the next few ACKs.
class DeafToAcks : public ErrorModel
{
  public:
    uint32_t left{0};

  private:
    bool DoCorrupt(Ptr<Packet> frame) override
    {
        // Later releases show only the payload, of which an ACK has none.
        constexpr uint32_t ACK_SIZE = 14;
        const bool isLost = left > 0 && frame->GetSize() <= ACK_SIZE;
        left -= isLost ? 1 : 0;
        return isLost;
    }

    void DoReset() override
    {
    }
};

/// Puts a DeafToAcks on the radio of `node`.
Ptr<DeafToAcks>
Deafen(const Network& net, uint32_t node)
{
    const auto errors = CreateObject<DeafToAcks>();
    DynamicCast<WifiNetDevice>(net.radios.Get(node))->GetPhy()->SetPostReceptionErrorModel(errors);
    return errors;
}

/// The ACKs are lost on the first hop, where a relay has the packet, and then on the last.
void
LostAcksMakeNoDuplicate(Case& t, bool inList)
{
    for (const auto& [deaf, drops] : {std::pair{0U, true}, {1U, true}, {1U, false}})
    {
        Variant variant = TUNED_CHRA;
        variant.inList = inList;
        Network net(variant, Line(3), [drops = drops](HmanetHelper& helper, const NodeContainer&) {
            helper.Set("DropCopies", BooleanValue(drops));
        });
        const auto errors = Deafen(net, deaf);
        Network::RunUntil(SETTLED);
        net.Stream(0, 2, 4);
        errors->left = 8;
        net.Stream(0, 2, 16);
        EXPECT(net.received.size(), ==, drops ? 4 + 16 : 4 + 16 + 1);
        EXPECT(net.Count("drop loop"), ==, drops ? 1 : 0);
    }
}

/// On the row 0 1 = 2 3 4, the last hop is the local protocol's.
void
LostAcksBesideAodvMakeNoDuplicate(Case& t)
{
    Network net(Variant::Joined({"aodv", "aodv"}, 2, "tuned"), Line(5));
    const auto errors = Deafen(net, 3);
    Network::RunUntil(SETTLED);
    net.Stream(0, 4, 8);
    errors->left = 8;
    net.Stream(0, 4, 16);
    EXPECT(errors->left, ==, 0);
    EXPECT(net.received.size(), ==, 8 + 16);
    EXPECT(net.Count("drop loop"), ==, 1);
}

} // namespace

std::vector<SingleCase>
TunedCases()
{
    return {
        {"tuned - a packet that the MAC gave up on is sent again",
         [](Case& t) { ResendsWhatTheMacGaveUpOn(t, false); }},
        {"tuned - under block ack it is sent again once",
         [](Case& t) { ResendsWhatTheMacGaveUpOn(t, true); }},
        {"tuned - lost ACKs make no duplicate", [](Case& t) { LostAcksMakeNoDuplicate(t, false); }},
        {"tuned - nor do they in a list", [](Case& t) { LostAcksMakeNoDuplicate(t, true); }},
        {"tuned - nor beside AODV", LostAcksBesideAodvMakeNoDuplicate},
        {"tuned - a relay holds data through a partition", RelayHoldsDataThroughAPartition},
        {"tuned - a long path is gathered, and shortened", LongPathIsShortened},
        {"tuned - still nodes send few hellos", StillNodesRest}};
}

} // namespace ns3::hmanet::test
