// SPDX-License-Identifier: MIT

// What runs on top of IP must not notice the routing protocol.

#include "hmanet-test-network.h"

#include "ns3/boolean.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/global-value.h"
#include "ns3/icmpv4.h"
#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-flow-classifier.h"
#include "ns3/ipv4-raw-socket-factory.h"
#include "ns3/tcp-socket-factory.h"
#include "ns3/udp-header.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3::hmanet::test
{

namespace
{

constexpr uint8_t ICMP = 1;
constexpr uint8_t UDP = 17;
constexpr uint32_t IP_AND_UDP = 28;

void
FlowMonitorCounts(Case& t, const Variant& variant)
{
    // The longer line is beyond any sight area.
    for (const uint32_t hops : {4, 15})
    {
        Network net(variant, Line(hops + 1));
        FlowMonitorHelper helper;
        const auto monitor = helper.Install(net.nodes);
        Network::RunUntil(SETTLED);
        net.Stream(0, hops, 40);
        EXPECT(net.received.size(), ==, 40);

        const auto classifier = DynamicCast<Ipv4FlowClassifier>(helper.GetClassifier());
        int dataFlows = 0;
        for (const auto& [id, flow] : monitor->GetFlowStats())
        {
            if (classifier->FindFlow(id).destinationPort == DATA_PORT)
            {
                ++dataFlows;
                EXPECT(flow.txPackets, ==, 40);
                EXPECT(flow.rxPackets, ==, 40);
                EXPECT(flow.rxBytes, ==, flow.txBytes);
                // Each packet that ns-3's AODV holds at the source counts once more.
                EXPECT(flow.timesForwarded - 40 * (hops - 1), <=, variant.locals.empty() ? 0 : 8);
            }
        }
        EXPECT(dataFlows, ==, 1);
    }
}

void
TcpBeforeAnyRoute(Case& t, const Variant& variant)
{
    GlobalValue::Bind("ChecksumEnabled", BooleanValue(true));
    const auto sent = Pattern(7, 100000);
    std::vector<uint8_t> arrived;
    {
        Network net(variant, Line(5));
        const auto server = Socket::CreateSocket(net.nodes.Get(4), TcpSocketFactory::GetTypeId());
        server->Bind(InetSocketAddress(Ipv4Address::GetAny(), 80));
        server->Listen();
        const Callback<void, Ptr<Socket>> read([&](const Ptr<Socket>& socket) {
            while (const auto packet = socket->Recv())
            {
                arrived.resize(arrived.size() + packet->GetSize());
                packet->CopyData(&*(arrived.end() - packet->GetSize()), packet->GetSize());
            }
        });
        server->SetAcceptCallback(
            MakeNullCallback<bool, Ptr<Socket>, const Address&>(),
            Callback<void, Ptr<Socket>, const Address&>(
                [&](const Ptr<Socket>& socket, const Address&) { socket->SetRecvCallback(read); }));

        const auto client = Socket::CreateSocket(net.nodes.Get(0), TcpSocketFactory::GetTypeId());
        client->SetAttribute("SegmentSize", UintegerValue(1400));
        Network::RunUntil(Earliest(variant));
        net.On(0, [&] {
            client->Connect(InetSocketAddress(net.Address(4), 80));
            client->Send(sent.data(), sent.size(), 0);
        });
        Network::RunUntil(60);
    }
    GlobalValue::Bind("ChecksumEnabled", BooleanValue(false));
    EXPECT(arrived.size(), ==, sent.size());
    EXPECT(arrived == sent, ==, true);
}

void
Ping(Case& t, const Variant& variant)
{
    Network net(variant, Line(5));
    const auto socket = Socket::CreateSocket(net.nodes.Get(0), Ipv4RawSocketFactory::GetTypeId());
    socket->SetAttribute("Protocol", UintegerValue(ICMP));
    int replies = 0;
    socket->SetRecvCallback(Callback<void, Ptr<Socket>>([&](const Ptr<Socket>& ready) {
        const auto packet = ready->Recv();
        Ipv4Header ip;
        Icmpv4Header icmp;
        packet->RemoveHeader(ip);
        packet->RemoveHeader(icmp);
        if (icmp.GetType() == Icmpv4Header::ICMPV4_ECHO_REPLY)
        {
            ++replies;
            EXPECT(ip.GetSource(), ==, net.Address(4));
            EXPECT(+ip.GetTtl(), ==, 64 - 3);
        }
    }));
    for (int i = 0; i < 3; ++i)
    {
        Network::RunUntil(SETTLED + i);
        net.On(0, [&] {
            const auto packet = Create<Packet>();
            Icmpv4Header icmp;
            icmp.SetType(Icmpv4Header::ICMPV4_ECHO);
            icmp.SetCode(0);
            packet->AddHeader(Icmpv4Echo());
            packet->AddHeader(icmp);
            socket->SendTo(packet, 0, InetSocketAddress(net.Address(4), 0));
        });
    }
    Network::RunUntil(SETTLED + 4);
    EXPECT(replies, ==, 3);
}

void
TtlRunsOut(Case& t, const Variant& variant)
{
    Network net(variant, Line(5));
    const auto socket = Socket::CreateSocket(net.nodes.Get(0), UdpSocketFactory::GetTypeId());
    socket->SetIpTtl(2);
    // UDP hears of an error only if that quotes the datagram as it was sent.
    int errors = 0;
    const Callback<void, Ipv4Address, uint8_t, uint8_t, uint8_t, uint32_t> onIcmp(
        [&](Ipv4Address from, uint8_t, uint8_t type, uint8_t, uint32_t) {
            ++errors;
            EXPECT(from, ==, net.Address(2));
            EXPECT(+type, ==, Icmpv4Header::ICMPV4_TIME_EXCEEDED);
        });
    socket->SetAttribute("IcmpCallback", CallbackValue(onIcmp));
    Network::RunUntil(SETTLED);
    net.On(0, [&] {
        socket->Connect(InetSocketAddress(net.Address(4), DATA_PORT));
        socket->Send(Create<Packet>(100));
    });
    Network::RunUntil(SETTLED + 2);
    EXPECT(errors, ==, 1);
    EXPECT(net.Count("drop ttl-expired"), ==, 1);
}

void
UndeliverableIcmpError(Case& t, const Variant& variant)
{
    Network net(variant, Line(5));
    int errorsMade = 0;
    for (uint32_t i = 0; i < 5; ++i)
    {
        Connect<const Ipv4Header&, Ptr<const Packet>, uint32_t>(
            net.Ip(i),
            "SendOutgoing",
            [&](const Ipv4Header& ip, const auto&, auto) {
                errorsMade += ip.GetProtocol() == ICMP ? 1 : 0;
            });
    }
    Network::RunUntil(SETTLED);
    net.On(0, [&] {
        const auto packet = Create<Packet>(100);
        packet->AddHeader(UdpHeader());
        SocketIpTtlTag ttl;
        ttl.SetTtl(2);
        packet->AddPacketTag(ttl);
        net.Ip(0)->Send(packet, Ipv4Address("10.1.1.99"), net.Address(4), UDP, nullptr);
    });
    Network::RunUntil(SETTLED + 60);
    EXPECT(errorsMade, ==, 1);
    EXPECT(net.Count("drop no-route") + net.Count("drop route-broken"), ==, 1);
}

void
LargeDatagrams(Case& t, const Variant& variant)
{
    for (const uint32_t mtus : {1, 3})
    {
        Network net(variant, Line(5));
        const uint32_t size = mtus * net.radios.Get(0)->GetMtu() - IP_AND_UDP;
        // The first packet of a flow may carry a routing header, and the second none.
        for (int i = 0; i < 2; ++i)
        {
            Network::RunUntil(SETTLED + i);
            net.Send(0, net.Address(4), size);
        }
        Network::RunUntil(SETTLED + 3);
        EXPECT(net.Count("received " + std::to_string(size)), ==, 2);
    }
}

void
BurstWithColdArp(Case& t, const Variant& variant)
{
    // Once before the network has formed, and once after.
    for (const double start : {Earliest(variant), SETTLED})
    {
        Network net(variant, Line(5));
        Network::RunUntil(start);
        for (int i = 0; i < 20; ++i)
        {
            net.Send(0, net.Address(4));
        }
        Network::RunUntil(start + 15);
        EXPECT(net.received.size(), ==, 20);
        EXPECT(std::is_sorted(net.received.begin(), net.received.end()), ==, true);
    }
}

void
BroadcastAndSelf(Case& t, const Variant& variant)
{
    Network net(variant, Line(4));
    Network::RunUntil(SETTLED);
    // A broadcast is not heard in another network.
    const uint32_t neighbours = variant.locals.empty() ? 2 : 1;
    const std::pair<Ipv4Address, uint32_t> receivers[] = {
        {Ipv4Address("255.255.255.255"), neighbours},
        {Ipv4Address("10.1.1.255"), neighbours},
        {Ipv4Address("127.0.0.1"), 1},
        {net.Address(1), 1}};
    double time = SETTLED;
    for (const auto& [address, count] : receivers)
    {
        net.received.clear();
        net.Send(1, address);
        Network::RunUntil(++time);
        EXPECT(net.received.size(), ==, count);
    }
    EXPECT(net.Count("discovery started"), ==, 0);
}

} // namespace

std::vector<SharedCase>
TransportCases()
{
    return {{"FlowMonitor counts what the applications do", FlowMonitorCounts},
            {"TCP connects before any route exists", TcpBeforeAnyRoute},
            {"ping is answered", Ping},
            {"a TTL that runs out brings an ICMP error", TtlRunsOut},
            {"an undeliverable ICMP error causes no loop",
             UndeliverableIcmpError,
             nullptr,
             "AODV puts its own address in place of the absent sender's"},
            {"datagrams of one and of three MTUs arrive", LargeDatagrams},
            {"20 waiting packets arrive in order", BurstWithColdArp},
            {"broadcasts and packets to oneself need no route", BroadcastAndSelf}};
}

} // namespace ns3::hmanet::test
