// SPDX-License-Identifier: MIT

// Ten packets over three hops, in a program such as a user writes. It records one node, and
// leaves a trace for NetAnim.

#include "ns3/core-module.h"
#include "ns3/hmanet-module.h"
#include "ns3/internet-module.h"
#include "ns3/mobility-module.h"
#include "ns3/netanim-module.h"

#include <iostream>

using namespace ns3;

int
main()
{
    Packet::EnableChecking();
    const NodeContainer nodes(4);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", DoubleValue(80));
    mobility.Install(nodes);
    int64_t stream = 0;
    const auto radios = hmanet::InstallRadios(nodes, 100, stream);

    const ChraHelper chra;
    InternetStackHelper stack;
    stack.SetRoutingHelper(chra);
    stack.Install(nodes);
    const auto addresses = Ipv4AddressHelper("10.0.0.0", "255.0.0.0").Assign(radios);

    const auto sink = Socket::CreateSocket(nodes.Get(3), UdpSocketFactory::GetTypeId());
    sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), 9));
    const auto source = Socket::CreateSocket(nodes.Get(0), UdpSocketFactory::GetTypeId());
    for (int i = 0; i < 10; ++i)
    {
        Simulator::Schedule(Seconds(15 + i), [&] {
            source->SendTo(Create<Packet>(100), 0, InetSocketAddress(addresses.GetAddress(3), 9));
        });
    }
    Config::Set("/NodeList/1/$ns3::hmanet::RoutingProtocol/Recording", StringValue("relay.hmrec"));
    AnimationInterface animation("three-hops.xml");
    ChraHelper::ShowRoles(animation);
    Simulator::Stop(Seconds(30));
    Simulator::Run();
    const auto received = sink->GetRxAvailable() / 100;
    Simulator::Destroy();

    std::cout << received << " of 10 packets arrived\n";
    return received == 10 ? 0 : 1;
}
