// SPDX-License-Identifier: MIT

// Reaching every address: a node's second one, and those behind gateways and static routes.

#include "hmanet-test-network.h"

#include "ns3/hmanet-radio.h"
#include "ns3/inet-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/node.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/tcp-socket-factory.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-channel.h"
#include "ns3/yans-wifi-helper.h"

namespace ns3::hmanet::test
{

namespace
{

void
Wait(double seconds)
{
    Network::RunUntil(Simulator::Now().GetSeconds() + seconds);
}

/// Sends `count` datagrams, four in a second, and waits a moment for the last.
void
Stream(Network& net, uint32_t from, Ipv4Address to, uint32_t count, uint32_t size = 512)
{
    for (uint32_t i = 0; i < count; ++i)
    {
        net.Send(from, to, size);
        Wait(0.25);
    }
    Wait(1);
}

Ipv4InterfaceContainer
Wire(const Ptr<Node>& near, const Ptr<Node>& far, const std::string& subnet)
{
    SimpleNetDeviceHelper cable;
    cable.SetNetDevicePointToPointMode(true);
    return Ipv4AddressHelper(subnet.c_str(), "255.255.255.0").Assign(cable.Install({near, far}));
}

/// A host with a wire to each of some nodes, and a default route over the first.
struct Server
{
    Server(const Network& net, const std::vector<uint32_t>& neighbours)
        : node(CreateObject<Node>())
    {
        InternetStackHelper().Install(node);
        for (const auto neighbour : neighbours)
        {
            const auto subnet = "192.168." + std::to_string(neighbour) + ".0";
            wires.push_back(Wire(net.nodes.Get(neighbour), node, subnet));
        }
        Ipv4StaticRoutingHelper()
            .GetStaticRouting(node->GetObject<Ipv4>())
            ->SetDefaultRoute(wires[0].GetAddress(0), 1);
        sink = Socket::CreateSocket(node, UdpSocketFactory::GetTypeId());
        sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), DATA_PORT));
        sink->SetRecvCallback(Callback<void, Ptr<Socket>>([this](const Ptr<Socket>& socket) {
            socket->Recv();
            arrivals.push_back(Simulator::Now().GetSeconds());
        }));
    }

    Ipv4Address Address() const
    {
        return wires[0].GetAddress(1);
    }

    Ptr<Node> node;
    Ptr<Socket> sink;
    std::vector<Ipv4InterfaceContainer> wires;
    std::vector<double> arrivals;
};

/// Returns how many of 20,000 bytes a TCP connection carries within 10 s.
uint32_t
Transfer(const Ptr<Node>& from, const Ptr<Node>& to, Ipv4Address address)
{
    const auto arrived = std::make_shared<uint32_t>(0);
    const Callback<void, Ptr<Socket>> read([arrived](const Ptr<Socket>& socket) {
        while (const auto packet = socket->Recv())
        {
            *arrived += packet->GetSize();
        }
    });
    const auto listener = Socket::CreateSocket(to, TcpSocketFactory::GetTypeId());
    listener->Bind(InetSocketAddress(Ipv4Address::GetAny(), 80));
    listener->Listen();
    listener->SetAcceptCallback(
        MakeNullCallback<bool, Ptr<Socket>, const Address&>(),
        Callback<void, Ptr<Socket>, const Address&>(
            [read](const Ptr<Socket>& socket, const Address&) { socket->SetRecvCallback(read); }));
    Simulator::ScheduleWithContext(from->GetId(), Time(), [from, address] {
        const auto socket = Socket::CreateSocket(from, TcpSocketFactory::GetTypeId());
        socket->Connect(InetSocketAddress(address, 80));
        socket->Send(Create<Packet>(20000));
    });
    Wait(10);
    return *arrived;
}

void
SecondAddresses(Case& t, const Variant& variant)
{
    Network net(variant, Line(5));
    const std::vector<Ipv4Address> others{net.InSubnetOf(4, 77).GetLocal(),
                                          Ipv4Address("172.16.0.1")};
    for (const auto address : others)
    {
        net.Ip(4)->AddAddress(1, {address, Ipv4Mask("/24")});
    }
    Network::RunUntil(SETTLED);
    for (const auto address : others)
    {
        Stream(net, 0, address, 4);
    }
    EXPECT(net.received.size(), ==, 8);
    EXPECT(Transfer(net.nodes.Get(0), net.nodes.Get(4), others[1]), ==, 20000);
}

void
AnotherAddressFirst(Case& t, const Variant& variant)
{
    // As where a wire is numbered before the radio, the node's name is in no other node's subnet.
    Network net(variant, Line(4));
    const auto known = net.Ip(3)->GetAddress(1, 0);
    net.Ip(3)->RemoveAddress(1, 0U);
    net.Ip(3)->AddAddress(1, {Ipv4Address("172.16.0.1"), Ipv4Mask("/24")});
    net.Ip(3)->AddAddress(1, known);
    Network::RunUntil(2 * SETTLED);
    Stream(net, 0, known.GetLocal(), 4);
    Stream(net, 3, net.Address(0), 4);
    EXPECT(net.received.size(), ==, 8);
}

void
FirstAddressComesAndGoes(Case& t, const Variant& variant)
{
    Network net(variant, Line(4));
    const Ipv4InterfaceAddress first(Ipv4Address("172.16.0.1"), Ipv4Mask("/24"));
    const auto known = net.Ip(3)->GetAddress(1, 0);
    for (const bool hasFirst : {true, false, true})
    {
        while (net.Ip(3)->GetNAddresses(1) > 0)
        {
            net.Ip(3)->RemoveAddress(1, 0U);
        }
        if (hasFirst)
        {
            net.Ip(3)->AddAddress(1, first);
        }
        net.Ip(3)->AddAddress(1, known);
        Wait(30);
        Stream(net, 0, known.GetLocal(), 4);
    }
    EXPECT(net.received.size(), ==, 12);
}

void
PlainHostOnACable(Case& t)
{
    Network net({"chra"}, Line(3));
    const Server server(net, {2});
    Network::RunUntil(SETTLED);
    Stream(net, 2, server.Address(), 4);
    Stream(net, 0, server.wires[0].GetAddress(0), 4);
    EXPECT(server.arrivals.size(), ==, 4);
    EXPECT(net.received.size(), ==, 4);
}

void
ServerBehindAGateway(Case& t, const Variant& variant)
{
    Network net(variant, Line(5), [](HmanetHelper& helper, const NodeContainer& nodes) {
        helper.SetGateway(nodes.Get(4));
    });
    const Server server(net, {4});
    Network::RunUntil(SETTLED);
    Stream(net, 0, server.Address(), 4);
    Stream(net, 0, server.Address(), 2, 4000);
    EXPECT(server.arrivals.size(), ==, 6);
    EXPECT(Transfer(net.nodes.Get(0), server.node, server.Address()), ==, 20000);
    EXPECT(Transfer(server.node, net.nodes.Get(1), net.Address(1)), ==, 20000);
}

void
GatewayFails(Case& t, const Variant& variant)
{
    auto inList = variant;
    inList.inList = true;
    // The interface that fails is the gateway's radio, and then its wire.
    for (const uint32_t interface : {1, 2})
    {
        Network net(inList, Line(6));
        const Server server(net, {0, 5});
        for (const uint32_t gateway : {0, 5})
        {
            net.Routing(gateway)->SetAttribute("Gateway", StringValue("192.168.0.0/16"));
        }
        Ipv4StaticRoutingHelper().GetStaticRouting(net.Ip(5))->SetDefaultRoute(
            server.wires[1].GetAddress(1),
            2);
        Network::RunUntil(SETTLED);
        Stream(net, 2, server.Address(), 8);
        EXPECT(net.Count("forward 0"), ==, 8);
        net.Ip(0)->SetDown(interface);
        const double failure = Simulator::Now().GetSeconds();
        Stream(net, 2, server.Address(), 40);
        EXPECT(server.arrivals.size(), >=, 8 + (interface == 1 ? 16 : 36));
        EXPECT(server.arrivals.back(), >, failure + 9.7);
    }
}

void
StaticRouteIntoTheNetwork(Case& t, const Variant& variant)
{
    auto inList = variant;
    inList.inList = true;
    Network net(inList, Line(5), [](HmanetHelper& helper, const NodeContainer& nodes) {
        helper.ExcludeInterface(nodes.Get(4), 2);
    });
    const Server server(net, {4});
    Ipv4StaticRoutingHelper().GetStaticRouting(net.Ip(0))->SetDefaultRoute(net.Address(4), 1);
    Network::RunUntil(SETTLED);
    Stream(net, 0, server.Address(), 4);
    Stream(net, 0, net.Address(2), 4);
    EXPECT(server.arrivals.size(), ==, 4);
    EXPECT(net.Count("forward 4"), ==, 4);
    EXPECT(net.received.size(), ==, 4);
}

void
TwoRadiosOnOneChannel(Case& t, const Variant& variant)
{
    Network net(variant, Line(4));
    YansWifiPhyHelper phy;
    phy.SetChannel(DynamicCast<YansWifiChannel>(net.radios.Get(0)->GetChannel()));
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    const StringValue mode("DsssRate11Mbps");
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 mode,
                                 "ControlMode",
                                 mode,
                                 "NonUnicastMode",
                                 mode);
    const auto second = wifi.Install(phy, WifiMacHelper(), net.nodes);
    wifi.AssignStreams(second, 1000);
    for (auto radio = second.Begin(); radio != second.End(); ++radio)
    {
        compat::HearAll80211bRates(*DynamicCast<WifiNetDevice>(*radio)->GetPhy());
    }
    const auto addresses = Ipv4AddressHelper("10.1.9.0", "255.255.255.0").Assign(second);
    Network::RunUntil(SETTLED);
    Stream(net, 0, net.Address(3), 4);
    Stream(net, 3, addresses.GetAddress(0), 4);
    EXPECT(net.received.size(), ==, 8);
}

void
DefaultRouteAmongSubnets(Case& t)
{
    Network net(Variant::Joined({"chra", "cbrp"}, 3), Line(6));
    net.Routing(0)->SetAttribute("Gateway", StringValue("default"));
    const Server server(net, {0});
    Network::RunUntil(2 * SETTLED);
    Stream(net, 1, net.Address(5), 4);
    Stream(net, 5, net.Address(1), 4);
    Stream(net, 5, server.Address(), 4);
    EXPECT(net.received.size(), ==, 8);
    EXPECT(server.arrivals.size(), ==, 4);
}

} // namespace

std::vector<SharedCase>
GatewayCases()
{
    return {
        {"a node is reached at each of its addresses", SecondAddresses, ONE_SUBNET},
        {"a node is reached at an address that is not its first", AnotherAddressFirst, ONE_SUBNET},
        {"a node is reached when its first address comes and goes",
         FirstAddressComesAndGoes,
         ONE_SUBNET},
        {"UDP and TCP reach a server behind a gateway", ServerBehindAGateway, NO_GATEWAY},
        {"a flow survives the loss of one of two gateways", GatewayFails, NO_GATEWAY},
        {"a default route is obeyed over several hops", StaticRouteIntoTheNetwork, NO_GATEWAY},
        {"two radios share a channel", TwoRadiosOnOneChannel, ONE_SUBNET}};
}

std::vector<SingleCase>
SubnetCases()
{
    return {
        {"a default route does not draw the packets for another subnet", DefaultRouteAmongSubnets},
        {"a plain host on a cable is reached without a gateway", PlainHostOnACable}};
}

} // namespace ns3::hmanet::test
