// SPDX-License-Identifier: MIT

/*
 * An ordinary ns-3 program that measures itself with hmanet's monitor. Nothing else in it is
 * hmanet's, unless you choose one of its protocols. The defaults are the set-up of ns-3's
 * manet-routing-compare: 50 nodes at up to 20 m/s on 300 x 1500 m, and ten flows from 100 to 200 s.
 *
 *   ./ns3 run "monitor-example --protocol=olsr --tables=olsr-"
 */

#include "ns3/aodv-helper.h"
#include "ns3/core-module.h"
#include "ns3/dsdv-helper.h"
#include "ns3/hmanet-module.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/olsr-helper.h"
#include "ns3/on-off-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/position-allocator.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-helper.h"

#include <algorithm>
#include <iomanip>
#include <iostream>

using namespace ns3;

namespace
{

std::string
Uniform(double most)
{
    return "ns3::UniformRandomVariable[Min=0|Max=" + std::to_string(most) + "]";
}

void
Roam(const NodeContainer& nodes, double speed)
{
    const auto field =
        CreateObjectWithAttributes<RandomRectanglePositionAllocator>("X",
                                                                     StringValue(Uniform(300)),
                                                                     "Y",
                                                                     StringValue(Uniform(1500)));
    MobilityHelper mobility;
    mobility.SetPositionAllocator(field);
    mobility.SetMobilityModel("ns3::RandomWaypointMobilityModel",
                              "Speed",
                              StringValue(Uniform(speed)),
                              "Pause",
                              StringValue("ns3::ConstantRandomVariable[Constant=0]"),
                              "PositionAllocator",
                              PointerValue(field));
    // With streams of their own, the nodes move alike under every protocol.
    const auto used = field->AssignStreams(0);
    mobility.Install(nodes);
    mobility.AssignStreams(nodes, used);
}

NetDeviceContainer
AddRadios(const NodeContainer& nodes, double powerDbm)
{
    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::FriisPropagationLossModel");
    YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());
    phy.Set("TxPowerStart", DoubleValue(powerDbm));
    phy.Set("TxPowerEnd", DoubleValue(powerDbm));
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    const StringValue rate("DsssRate11Mbps");
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 rate,
                                 "ControlMode",
                                 rate,
                                 "NonUnicastMode",
                                 rate);
    auto radios = wifi.Install(phy, mac, nodes);
    for (auto radio = radios.Begin(); radio != radios.End(); ++radio)
    {
        hmanet::compat::HearAll80211bRates(*DynamicCast<WifiNetDevice>(*radio)->GetPhy());
    }
    return radios;
}

hmanet::Routing
RoutingCalled(const std::string& name)
{
    const auto ours = hmanet::RoutingProtocol::GetProtocolNames();
    if (std::find(ours.begin(), ours.end(), name) != ours.end())
    {
        return hmanet::Routing(HmanetHelper(name));
    }
    if (name != "aodv" && name != "olsr" && name != "dsdv")
    {
        throw hmanet::Refusal("--protocol cannot be '" + name +
                              "'; it must be aodv, olsr, dsdv, or one of hmanet's, such as chra");
    }
    return name == "aodv"   ? hmanet::Routing(AodvHelper())
           : name == "olsr" ? hmanet::Routing(OlsrHelper())
                            : hmanet::Routing(DsdvHelper());
}

/// Each of the first nodes gets four packets of 64 bytes a second from one of the next.
void
AddFlows(const NodeContainer& nodes,
         const Ipv4InterfaceContainer& addresses,
         uint32_t flows,
         double start)
{
    const auto offset = CreateObject<UniformRandomVariable>();
    for (uint32_t flow = 0; flow < flows; ++flow)
    {
        const InetSocketAddress sink(addresses.GetAddress(flow), 9);
        PacketSinkHelper("ns3::UdpSocketFactory", sink).Install(nodes.Get(flow));
        OnOffHelper source("ns3::UdpSocketFactory", sink);
        source.SetConstantRate(DataRate(2048), 64);
        source.Install(nodes.Get(flows + flow)).Start(Seconds(start + offset->GetValue()));
    }
}

void
Print(const hmanet::Results& results)
{
    for (const auto& [name, value] : results.figures)
    {
        if (results.Get(name))
        {
            std::cout << std::left << std::setw(26) << name << value << '\n';
        }
    }
}

} // namespace

int
main(int argc, char* argv[])
try
{
    std::string protocol = "aodv";
    std::string tables;
    uint32_t count = 50;
    uint32_t flows = 10;
    double speed = 20;
    double power = 7.5;
    double start = 100;
    double stop = 200;
    CommandLine flags(__FILE__);
    flags.AddValue("protocol", "aodv, olsr, dsdv, or one of hmanet's", protocol);
    flags.AddValue("nodes", "The number of nodes", count);
    flags.AddValue("flows", "The number of flows", flows);
    flags.AddValue("speed", "The top speed in m/s", speed);
    flags.AddValue("power", "The transmit power in dBm", power);
    flags.AddValue("start", "The second at which the flows start", start);
    flags.AddValue("stop", "The second at which the simulation stops", stop);
    flags.AddValue("tables", "Write the tidy tables, in files whose names start with this", tables);
    flags.Parse(argc, argv);
    if (count < 2 || count > 10000 || flows > count / 2 ||
        !(speed > 0 && 0 <= start && start < stop))
    {
        throw hmanet::Refusal("there must be 2 to 10000 nodes, two for each flow, a speed above 0, "
                              "and a start before the stop");
    }

    const NodeContainer nodes(count);
    Roam(nodes, speed);
    const auto radios = AddRadios(nodes, power);
    RoutingCalled(protocol).Install(nodes, 100000);
    AddFlows(nodes, Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(radios), flows, start);

    const HmanetMonitorHelper helper;
    const auto monitor = helper.InstallAll();

    Simulator::Stop(Seconds(stop));
    Simulator::Run();
    const auto results = monitor->GetResults();
    Simulator::Destroy();

    Print(results);
    if (!tables.empty())
    {
        results.WriteTables(tables);
    }
    return 0;
}
catch (const hmanet::Refusal& refusal)
{
    std::cerr << refusal.what() << '\n';
    return 1;
}
