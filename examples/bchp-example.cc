// SPDX-License-Identifier: MIT

/*
 * What the death of a cluster head costs under BCHP, whose heads have backups, and under CBRP,
 * whose heads have none. Three times in mid-flow, a head that relays data is switched off.
 *
 *   ./ns3 run bchp-example
 *   ./ns3 run "bchp-example --seed=2 --ns3::hmanet::Bchp::SyncPeriod=0.25"
 */

#include "comparison.h"

#include "ns3/hmanet-module.h"

using namespace ns3;

int
main(int argc, char* argv[])
{
    auto scenario = hmanet::Scenario::FromText(R"(
        format = 1
        network = { nodes = 50, area = "1000x500", placement = "connected" }
        radio.range = 250
        traffic = { flows = 20, interval = 0.25 }
        time = { warm_up = 30, traffic = 60 }
        failure = [{ at = 40, node = "head" }, { at = 55, node = "head" }, { at = 70, node = "head" }]
    )");

    Comparison comparison(__FILE__, scenario);
    comparison.Add("bchp", hmanet::Routing(BchpHelper()));
    comparison.Add("cbrp", hmanet::Routing(CbrpHelper()));
    comparison.SetColumns({{"delivered", "% reachable", "delivered_pct"},
                           {"lost", "packets", "lost"},
                           {"live head", "% of time", "head_availability_pct"},
                           {"outage", "median, s", "outage_s"},
                           {"gap in flow", "median, s", "flow_gap_s"},
                           {"control", "kB", "control_kb"}});
    return comparison.Main(argc, argv);
}
