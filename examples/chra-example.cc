// SPDX-License-Identifier: MIT

/*
 * The CHRA paper's scenario: 50 nodes with batteries on 200 x 200 m, a range of 35 m, and 30% of
 * the nodes moving at 2 to 10 km/h. It runs CHRA under both profiles, backbone routing, AODV, OLSR,
 * and an ideal router that knows every position.
 *
 *   ./ns3 run chra-example
 *   ./ns3 run "chra-example --protocols=chra,aodv --speed=1-5 --seed=2"
 *   ./ns3 run "chra-example --ns3::hmanet::Chra::SamInterval=6s"
 */

#include "comparison.h"

#include "ns3/aodv-helper.h"
#include "ns3/hmanet-module.h"
#include "ns3/olsr-helper.h"
#include "ns3/string.h"

using namespace ns3;

int
main(int argc, char* argv[])
{
    hmanet::Scenario scenario;
    scenario.Set("network.nodes", "50").Set("network.area", "200x200").Set("radio.range", "35");
    scenario.Set("mobility.share", "0.3").Set("mobility.speed", "0.56-2.78");
    scenario.Set("traffic.flows", "10").Set("traffic.interval", "0.5");
    scenario.Set("time.warm_up", "30").Set("time.traffic", "60");

    // A ChraHelper goes wherever an AodvHelper does: InternetStackHelper::SetRoutingHelper.
    ChraHelper tuned;
    tuned.Set("Profile", StringValue("tuned"));
    Comparison comparison(__FILE__, scenario);
    comparison.Add("chra", hmanet::Routing(ChraHelper()));
    comparison.Add("backbone", hmanet::Routing(BackboneHelper()), "the CHRA paper's baseline");
    comparison.Add("aodv", hmanet::Routing(AodvHelper()));
    comparison.Add("olsr", hmanet::Routing(OlsrHelper()));
    comparison.Add("tuned", hmanet::Routing(tuned), "CHRA with hmanet's own improvements");
    comparison.Add("ideal", hmanet::Routing::Ideal(), "a router that knows every position");
    return comparison.Main(argc, argv);
}
