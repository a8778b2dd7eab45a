// SPDX-License-Identifier: MIT

/*
 * HTVR beside ns-3's proactive protocols and AODV, where flows are short and keep changing their
 * ends. That is the traffic which its paper says it suits.
 *
 *   ./ns3 run htvr-example
 *   ./ns3 run "htvr-example --speed=0 --ns3::hmanet::Htvr::UpdatePeriod=3"
 */

#include "comparison.h"

#include "ns3/aodv-helper.h"
#include "ns3/hmanet-module.h"
#include "ns3/olsr-helper.h"

using namespace ns3;

int
main(int argc, char* argv[])
{
    Comparison comparison(__FILE__, hmanet::Scenario::FromText(R"(
        format = 1
        network = { nodes = 50, area = 1000 }
        radio.range = 250
        mobility.speed = "1-2"
        traffic = { flows = 10, interval = 0.5, renew = 5 }
        time = { warm_up = 30, traffic = 60 }
    )"));
    comparison.Add("htvr", hmanet::Routing(HtvrHelper()));
    comparison.Add("olsr", hmanet::Routing(OlsrHelper()));
    comparison.Add("aodv", hmanet::Routing(AodvHelper()));
    return comparison.Main(argc, argv);
}
