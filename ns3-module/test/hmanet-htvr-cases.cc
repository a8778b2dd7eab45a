// SPDX-License-Identifier: MIT

// HTVR's mechanisms once on real 802.11. The engine's own tests cover their details.

#include "hmanet-test-network.h"

#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-remote-station-manager.h"

namespace ns3::hmanet::test
{

namespace
{

/// The controllers 0 and 1, the forwarders 2 and 3 between them, and a terminal beside each.
struct Diamond : Network
{
    Diamond()
        : Network({"htvr"},
                  {{0, 0, 0}, {160, 0, 0}, {80, 30, 0}, {80, -30, 0}, {-60, 0, 0}, {220, 0, 0}},
                  [](HmanetHelper& helper, const NodeContainer&) {
                      helper.Set("DegreeWeight", DoubleValue(0));
                      helper.Set("ConnectivityWeight", DoubleValue(0));
                  })
    {
    }
};

void
FasterPathCarriesTheData(Case& t)
{
    for (const auto& [slow, fast] : {std::pair(2, 3), std::pair(3, 2)})
    {
        Diamond net;
        DynamicCast<WifiNetDevice>(net.radios.Get(slow))
            ->GetRemoteStationManager()
            ->SetAttribute("DataMode", StringValue("DsssRate2Mbps"));
        uint32_t carried = 0;
        Connect<Ptr<const Packet>, Ptr<Ipv4>, uint32_t>(net.Ip(fast),
                                                        "Tx",
                                                        [&](const auto& packet, const auto&, auto) {
                                                            carried +=
                                                                packet->GetSize() >= 540 ? 1 : 0;
                                                        });
        Network::RunUntil(SETTLED);
        net.Stream(4, 5, 10);
        EXPECT(carried, ==, 10);

        net.Move(fast, FAR_AWAY);
        net.Stream(4, 5, 20);
        EXPECT(net.received.size(), >=, 29);
        EXPECT_CONTAINS(net.Table(0), "3   2Mbit/s");
    }
}

void
Handover(Case& t)
{
    Diamond net;
    Network::RunUntil(SETTLED);
    net.Move(5, {-50, 40, 0});
    net.Stream(1, 5, 40);
    EXPECT(net.Count("repair full"), ==, 1);
    EXPECT(net.received.size(), >=, 39);
}

} // namespace

std::vector<SingleCase>
HtvrCases()
{
    return {{"htvr - of two equal paths the faster carries the data", FasterPathCarriesTheData},
            {"htvr - a flow follows a handover", Handover}};
}

} // namespace ns3::hmanet::test
