// SPDX-License-Identifier: MIT

// What ns-3's own tools and raw sockets see of the protocols.

#include "hmanet-test-network.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-flow-classifier.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv4-raw-socket-factory.h"
#include "ns3/ipv4-route.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-net-device.h"

namespace ns3::hmanet::test
{

namespace
{

void
LostOnceAfter(Case& t, const Variant& variant, double timeout)
{
    Network net(variant,
                {Line(2)[0], Line(2)[1], FAR_AWAY},
                [&](HmanetHelper& routing, const NodeContainer&) {
                    routing.Set("QueueTimeout", TimeValue(Seconds(timeout)));
                });
    FlowMonitorHelper helper;
    const auto monitor = helper.Install(net.nodes);
    Network::RunUntil(SETTLED);
    net.Stream(0, 2, 5, 1);
    Network::RunUntil(SETTLED + 45);
    monitor->CheckForLostPackets();
    const auto classifier = DynamicCast<Ipv4FlowClassifier>(helper.GetClassifier());
    uint32_t lost = 0;
    for (const auto& [id, flow] : monitor->GetFlowStats())
    {
        lost += classifier->FindFlow(id).destinationPort == DATA_PORT ? flow.lostPackets : 0;
    }
    EXPECT(lost, ==, 5);
}

void
LostOnce(Case& t, const Variant& variant)
{
    // FlowMonitor itself gives up on a packet after 10 s.
    for (const double timeout : {2, 10, 15})
    {
        LostOnceAfter(t, variant, timeout);
    }
}

/// The next hop that NetAnim is told when it draws the path to `destination`.
Ipv4Address
HopShown(const Network& net, uint32_t node, Ipv4Address destination)
{
    Ipv4Header header;
    header.SetDestination(destination);
    auto error = Socket::ERROR_NOTERROR;
    const auto routing = net.Ip(node)->GetRoutingProtocol();
    return routing->RouteOutput(Create<Packet>(), header, nullptr, error)->GetGateway();
}

void
PathInUse(Case& t, const Variant& variant)
{
    Network net(variant, Line(5));
    Network::RunUntil(SETTLED);
    net.Stream(0, 4, 8);
    for (uint32_t node = 0; node < 4; ++node)
    {
        EXPECT(HopShown(net, node, net.Address(4)), ==, net.Address(node + 1));
    }
    Network::RunUntil(SETTLED + 10);
    EXPECT(HopShown(net, 0, net.Address(4)), ==, Ipv4Address::GetLoopback());
}

Ptr<Socket>
RawSocket(const Ptr<Node>& node, uint8_t protocol)
{
    auto socket = Socket::CreateSocket(node, Ipv4RawSocketFactory::GetTypeId());
    socket->SetAttribute("Protocol", UintegerValue(protocol));
    return socket;
}

void
OwnProtocol253(Case& t, const Variant& variant)
{
    Network net(variant, Line(5));
    const auto sender = RawSocket(net.nodes.Get(0), 253);
    const auto receiver = RawSocket(net.nodes.Get(4), 253);
    // These bytes could be a shim.
    const auto sent = Pattern(0x0311, 100);
    uint32_t intact = 0;
    receiver->SetRecvCallback(Callback<void, Ptr<Socket>>([&](const Ptr<Socket>& socket) {
        const auto packet = socket->Recv();
        Ipv4Header header;
        packet->RemoveHeader(header);
        std::vector<uint8_t> bytes(packet->GetSize());
        packet->CopyData(bytes.data(), bytes.size());
        intact += bytes == sent ? 1 : 0;
    }));
    for (int second = 0; second < 4; ++second)
    {
        Network::RunUntil(SETTLED + second);
        net.On(0, [&] {
            sender->SendTo(sent.data(), sent.size(), 0, InetSocketAddress(net.Address(4)));
        });
    }
    Network::RunUntil(SETTLED + 6);
    EXPECT(intact, ==, 4);
}

void
DontFragment(Case& t)
{
    Network net({"cbrp"}, Line(4));
    const auto icmp = RawSocket(net.nodes.Get(0), 1);
    uint32_t told = 0;
    icmp->SetRecvCallback(Callback<void, Ptr<Socket>>([&](const Ptr<Socket>& socket) {
        std::vector<uint8_t> bytes(28);
        socket->Recv()->CopyData(bytes.data(), bytes.size());
        told = bytes[20] == 3 && bytes[21] == 4 ? bytes[26] << 8 | bytes[27] : 0;
    }));
    Network::RunUntil(SETTLED);
    const uint32_t mtu = net.radios.Get(0)->GetMtu();
    const auto sender = RawSocket(net.nodes.Get(0), 200);
    sender->SetAttribute("IpHeaderInclude", BooleanValue(true));
    net.On(0, [&] {
        Ipv4Header header;
        header.SetSource(net.Address(0));
        header.SetDestination(net.Address(3));
        header.SetProtocol(200);
        header.SetTtl(64);
        header.SetDontFragment();
        header.SetPayloadSize(mtu - header.GetSerializedSize());
        const auto packet = Create<Packet>(header.GetPayloadSize());
        packet->AddHeader(header);
        sender->SendTo(packet, 0, InetSocketAddress(net.Address(3)));
    });
    Network::RunUntil(SETTLED + 2);
    EXPECT(net.Count("drop too-big"), ==, 1);
    EXPECT(told > mtu - 20 && told < mtu, ==, true);
}

void
DefaultsSavedAndLoaded(Case& t)
{
    const auto history = [](const std::string& protocol) {
        Network net(Variant::Tuned(protocol), Line(3));
        Network::RunUntil(5);
        net.Stream(0, 2, 4);
        return net.history;
    };
    for (const auto& protocol : RoutingProtocol::GetProtocolNames())
    {
        const auto before = history(protocol);
        // This is what ConfigStore writes for each default, and what it does with that text.
        const auto type = RoutingProtocol::GetProtocolTypeId(protocol);
        for (std::size_t i = 0; i < type.GetAttributeN(); ++i)
        {
            const auto attribute = type.GetAttribute(i);
            const auto text = attribute.initialValue->SerializeToString(attribute.checker);
            Config::SetDefault(type.GetAttributeFullName(i), StringValue(text));
        }
        EXPECT(history(protocol) == before, ==, true);
    }
}

void
NoIcmpForAFullQueue(Case& t)
{
    Network net({"chra"}, {Line(2)[0], FAR_AWAY});
    uint32_t errors = 0;
    Connect<const Ipv4Header&, Ptr<const Packet>, uint32_t>(
        net.Ip(0),
        "LocalDeliver",
        [&](const Ipv4Header& header, const auto&, auto) { errors += header.GetProtocol() == 1; });
    Network::RunUntil(SETTLED);
    net.Stream(0, 1, 200, 0.001);
    EXPECT(net.Count("drop queue-full"), >, 0);
    EXPECT(errors, ==, 0);
}

/// Like a WaveNetDevice, which few releases have, it is a WifiNetDevice without a MAC of its own.
class WithoutMac : public WifiNetDevice
{
  public:
    bool NeedsArp() const override
    {
        return false;
    }

    bool Send(Ptr<Packet>, const Address&, uint16_t) override
    {
        ++sent;
        return true;
    }

    Address GetAddress() const override
    {
        return Mac48Address("00:00:00:00:00:99");
    }

    uint32_t sent{0};
};

void
DeviceWithoutAMac(Case& t)
{
    Network net({"chra"}, Line(2));
    const auto device = CreateObject<WithoutMac>();
    net.nodes.Get(0)->AddDevice(device);
    const auto interface = net.Ip(0)->AddInterface(device);
    net.Ip(0)->AddAddress(interface, {Ipv4Address("10.1.2.1"), Ipv4Mask("/24")});
    net.Ip(0)->SetUp(interface);
    Network::RunUntil(5);
    EXPECT(device->sent, >=, 4);
}

} // namespace

std::vector<SharedCase>
ToolCases()
{
    return {
        {"FlowMonitor counts a lost packet once",
         LostOnce,
         "the local protocol holds or refuses the packets by its own rules"},
        {"NetAnim is shown the path in use", PathInUse, "the local protocol shows its own routes"},
        {"an application's own protocol 253 arrives", OwnProtocol253}};
}

std::vector<SingleCase>
SingleToolCases()
{
    return {{"a packet that must stay whole is answered with the MTU", DontFragment},
            {"defaults that are saved and loaded give the same run", DefaultsSavedAndLoaded},
            {"a full queue brings no ICMP error", NoIcmpForAFullQueue},
            {"an 802.11 device without a MAC is used", DeviceWithoutAMac}};
}

} // namespace ns3::hmanet::test
