// SPDX-License-Identifier: MIT

/*
 * Two networks on one field and one channel, with flows from the first to the second. Each row
 * names their two protocols. The last has the same nodes as one network under AODV.
 *
 *   ./ns3 run atr-example
 *   ./ns3 run "atr-example --speed=10 --ns3::hmanet::Atr::Repair=false"
 */

#include "comparison.h"

#include "ns3/aodv-helper.h"
#include "ns3/hmanet-module.h"
#include "ns3/olsr-helper.h"

using namespace ns3;

namespace
{

hmanet::Routing
Joined(const Ipv4RoutingHelper& first, const Ipv4RoutingHelper& second)
{
    std::vector<hmanet::Routing> networks;
    for (const auto* local : {&first, &second})
    {
        AtrHelper atr;
        atr.SetLocalRouting(*local);
        networks.emplace_back(atr);
    }
    return hmanet::Routing::OfNetworks(networks);
}

} // namespace

int
main(int argc, char* argv[])
{
    Comparison comparison(__FILE__, hmanet::Scenario::FromText(R"(
        format = 1
        network = { nodes = 50, networks = 2, area = 650 }
        radio.range = 250
        mobility.speed = "1-5"
        traffic = { flows = 5, interval = 0.25, from_network = 1, to_network = 2 }
        time = { warm_up = 30, traffic = 30 }
    )"));
    comparison.Add("aodv+aodv", Joined(AodvHelper(), AodvHelper()));
    comparison.Add("aodv+olsr", Joined(AodvHelper(), OlsrHelper()));
    comparison.Add("olsr+aodv", Joined(OlsrHelper(), AodvHelper()));
    comparison.Add("olsr+olsr", Joined(OlsrHelper(), OlsrHelper()));
    comparison.Add("chra+aodv", Joined(ChraHelper(), AodvHelper()));
    comparison.Add("flat", hmanet::Routing(AodvHelper()));
    comparison.SetColumns({{"delivered", "% reachable", "delivered_pct"},
                           {"delay, ms", "median", "delay_p50_ms"},
                           {"", "bridges", "bridges"},
                           {"control, kB", "first", "control_network1_kb"},
                           {"", "second", "control_network2_kb"},
                           {"", "   ATR", "control_atr_kb"},
                           {"", "clustering", "control_clustering_kb"}});
    return comparison.Main(argc, argv);
}
