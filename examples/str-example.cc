// SPDX-License-Identifier: MIT

/*
 * The STR paper's comparison with AODV: 50 nodes at 2 to 8 m/s, and flows of 15 kbit/s. The field
 * is 1000 x 1000 m, since on the paper's 2500 x 2500 m hardly any two nodes are connected.
 *
 *   ./ns3 run str-example
 *   ./ns3 run "str-example --flows=30 --ns3::hmanet::Str::RootRule=neighbours"
 */

#include "comparison.h"

#include "ns3/aodv-helper.h"
#include "ns3/hmanet-module.h"

using namespace ns3;

int
main(int argc, char* argv[])
{
    Comparison comparison(__FILE__, hmanet::Scenario::FromText(R"(
        format = 1
        network = { nodes = 50, area = 1000 }
        radio.range = 250
        mobility.speed = "2-8"
        traffic = { flows = 10, interval = 0.273 }
        time = { warm_up = 30, traffic = 60 }
    )"));
    comparison.Add("str", hmanet::Routing(StrHelper()));
    comparison.Add("aodv", hmanet::Routing(AodvHelper()));
    comparison.SetColumns({{"delivered", "% reachable", "delivered_pct"},
                           {"delay, ms", "median", "delay_p50_ms"},
                           {"path", "stretch", "stretch"},
                           {"routing", "load", "routing_load"},
                           {"control", "kB", "control_kb"}});
    return comparison.Main(argc, argv);
}
