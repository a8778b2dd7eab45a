// SPDX-License-Identifier: MIT

/*
 * A flow to a wired server that survives the loss of one of two gateways.
 *
 *     gateway 0 ~ 1 ~ source 2 ~ 3 ~ 4 ~ gateway 5
 *         |                                  |
 *         +------------- server -------------+
 *
 *   ./ns3 run "gateway-example --protocol=cbrp --profile=tuned"
 */

#include "ns3/constant-position-mobility-model.h"
#include "ns3/core-module.h"
#include "ns3/hmanet-module.h"
#include "ns3/inet-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-list-routing-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/udp-socket-factory.h"

#include <iomanip>

using namespace ns3;

namespace
{

constexpr uint32_t NODES = 6;
constexpr uint32_t SOURCE = 2;
constexpr double RANGE = 250;
constexpr uint16_t PORT = 9000;
/// In seconds.
constexpr double START = 20;
constexpr double FAILURE = 40;
constexpr double INTERVAL = 0.1;
constexpr int COUNT = 400;

} // namespace

int
main(int argc, char* argv[])
{
    std::string protocol = "chra";
    std::string profile = "paper";
    CommandLine commandLine(__FILE__);
    commandLine.AddValue("protocol", "chra, backbone, cbrp, bchp, htvr, str or atr", protocol);
    commandLine.AddValue("profile", "paper or tuned", profile);
    commandLine.Parse(argc, argv);

    const NodeContainer mesh(NODES);
    for (uint32_t i = 0; i < NODES; ++i)
    {
        const auto place = CreateObject<ConstantPositionMobilityModel>();
        place->SetPosition({0.8 * RANGE * i, 0, 0});
        mesh.Get(i)->AggregateObject(place);
    }
    const NodeContainer gateways(mesh.Get(0), mesh.Get(NODES - 1));
    const auto server = CreateObject<Node>();

    // The other nodes need no route: they learn of the gateways from their announcements.
    HmanetHelper routing(protocol);
    routing.Set("Profile", StringValue(profile));
    routing.SetGateway(gateways.Get(0), "default");
    routing.SetGateway(gateways.Get(1), "default");
    const Ipv4StaticRoutingHelper wired;
    Ipv4ListRoutingHelper both;
    both.Add(routing, 10);
    both.Add(wired, 0);
    InternetStackHelper stack;
    stack.Install(server);
    stack.SetRoutingHelper(both);
    stack.Install(mesh);

    int64_t stream = 0;
    Ipv4AddressHelper("10.0.0.0", "255.255.255.0")
        .Assign(hmanet::InstallRadios(mesh, RANGE, stream));
    SimpleNetDeviceHelper cable;
    cable.SetNetDevicePointToPointMode(true);
    Ipv4AddressHelper subnets("192.168.0.0", "255.255.255.0");
    for (auto gateway = gateways.Begin(); gateway != gateways.End(); ++gateway)
    {
        const auto ends = subnets.Assign(cable.Install({*gateway, server}));
        subnets.NewNetwork();
        wired.GetStaticRouting(ends.Get(0).first)
            ->SetDefaultRoute(ends.GetAddress(1), ends.Get(0).second);
    }

    int received = 0;
    double last = START;
    double gap = 0;
    const auto sink = Socket::CreateSocket(server, UdpSocketFactory::GetTypeId());
    sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
    sink->SetRecvCallback(Callback<void, Ptr<Socket>>([&](const Ptr<Socket>& socket) {
        socket->Recv();
        ++received;
        gap = std::max(gap, Simulator::Now().GetSeconds() - last);
        last = Simulator::Now().GetSeconds();
    }));
    const auto sender = Socket::CreateSocket(mesh.Get(SOURCE), UdpSocketFactory::GetTypeId());
    for (int i = 0; i < COUNT; ++i)
    {
        Simulator::ScheduleWithContext(SOURCE, Seconds(START + i * INTERVAL), [sender] {
            sender->SendTo(Create<Packet>(512), 0, InetSocketAddress("192.168.0.2", PORT));
        });
    }
    Simulator::Schedule(Seconds(FAILURE), [&] { gateways.Get(0)->GetObject<Ipv4>()->SetDown(1); });
    Simulator::Stop(Seconds(START + COUNT * INTERVAL + 1));
    Simulator::Run();
    Simulator::Destroy();

    std::cout << "The nearer gateway failed at " << FAILURE << " s. The server got " << received
              << " of " << COUNT << " packets, the last at " << std::fixed << std::setprecision(1)
              << last << " s.\nThe longest gap between two was " << gap << " s.\n";
    return 0;
}
