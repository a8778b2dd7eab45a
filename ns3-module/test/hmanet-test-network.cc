// SPDX-License-Identifier: MIT

#include "hmanet-test-network.h"

#include "ns3/aodv-helper.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/hmanet-radio.h"
#include "ns3/inet-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-list-routing-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/olsr-helper.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/yans-wifi-helper.h"

#include <cstring>

namespace ns3::hmanet::test
{

namespace
{

NetDeviceContainer
InstallStockRadios(const NodeContainer& nodes, int64_t& stream)
{
    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(RANGE));
    YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());
    WifiHelper wifi;
    auto radios = wifi.Install(phy, WifiMacHelper(), nodes);
    stream += wifi.AssignStreams(radios, stream);
    return radios;
}

/// Installs the IP stack with `helper`, and returns how many random streams that has taken.
int64_t
Install(HmanetHelper& helper, bool inList, const NodeContainer& nodes, int64_t stream)
{
    Ipv4ListRoutingHelper list;
    list.Add(Ipv4StaticRoutingHelper(), 0);
    list.Add(helper, 10);
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.SetRoutingHelper(inList ? static_cast<Ipv4RoutingHelper&>(list) : helper);
    stack.Install(nodes);
    const auto used = stack.AssignStreams(nodes, stream);
    return used + helper.AssignStreams(nodes, stream + used);
}

} // namespace

std::vector<Vector>
Line(uint32_t count)
{
    std::vector<Vector> places;
    for (uint32_t i = 0; i < count; ++i)
    {
        places.emplace_back(0.8 * RANGE * i, 0, 0);
    }
    return places;
}

std::vector<uint8_t>
Pattern(uint32_t number, uint32_t size)
{
    std::vector<uint8_t> bytes(size);
    for (uint32_t i = 0; i < size; ++i)
    {
        bytes[i] = (number + i) % 251;
    }
    std::memcpy(bytes.data(), &number, std::min<std::size_t>(size, sizeof(number)));
    return bytes;
}

Network::Network(const Variant& variant,
                 const std::vector<Vector>& places,
                 const Configure& configure)
    : nodes(static_cast<uint32_t>(places.size()))
{
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        nodes.Get(i)->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
        Move(i, places[i]);
    }
    int64_t stream = 0;
    radios = variant.stockRadios ? InstallStockRadios(nodes, stream)
                                 : InstallRadios(nodes, RANGE, stream);

    if (!variant.locals.empty())
    {
        Join(variant, configure, stream);
        return;
    }
    HmanetHelper helper(variant.protocol);
    helper.Set("Profile", StringValue(variant.profile));
    if (configure)
    {
        configure(helper, nodes);
    }
    Install(helper, variant.inList, nodes, stream);
    Ipv4AddressHelper("10.1.1.0", "255.255.255.0").Assign(radios);

    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        Watch(i);
    }
}

void
Network::Join(const Variant& variant, const Configure& configure, int64_t stream)
{
    for (uint32_t k = 0; k < variant.locals.size(); ++k)
    {
        const auto& local = variant.locals[k];
        const auto end =
            k + 1 < variant.locals.size() ? (k + 1) * variant.networkSize : nodes.GetN();
        NodeContainer members;
        NetDeviceContainer devices;
        for (uint32_t i = k * variant.networkSize; i < end; ++i)
        {
            members.Add(nodes.Get(i));
            devices.Add(radios.Get(i));
        }
        AtrHelper atr;
        atr.Set("Profile", StringValue(variant.profile));
        if (local == "aodv" || local == "olsr")
        {
            local == "aodv" ? atr.SetLocalRouting(AodvHelper()) : atr.SetLocalRouting(OlsrHelper());
        }
        else
        {
            HmanetHelper own(local);
            own.Set("Profile", StringValue(variant.profile));
            atr.SetLocalRouting(own);
        }
        if (configure)
        {
            configure(atr, nodes);
        }
        stream += Install(atr, variant.inList, members, stream);
        const auto subnet = "10.1." + std::to_string(k + 1) + ".0";
        Ipv4AddressHelper(subnet.c_str(), "255.255.255.0").Assign(devices);
    }
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        Watch(i);
    }
}

Network::~Network()
{
    Simulator::Destroy();
}

void
Network::Watch(uint32_t node)
{
    const auto socket = Socket::CreateSocket(nodes.Get(node), UdpSocketFactory::GetTypeId());
    socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), DATA_PORT));
    socket->SetAllowBroadcast(true);
    socket->SetRecvCallback(Callback<void, Ptr<Socket>>([this, node](const Ptr<Socket>& ready) {
        const auto packet = ready->Recv();
        std::vector<uint8_t> bytes(packet->GetSize());
        packet->CopyData(bytes.data(), bytes.size());
        uint32_t number = 0;
        std::memcpy(&number, bytes.data(), sizeof(number));
        if (bytes == Pattern(number, bytes.size()))
        {
            received.push_back(number);
            Note(node, "received " + std::to_string(bytes.size()));
        }
    }));
    m_sockets.push_back(socket);

    using Name = const std::string&;
    using Payload = Ptr<const Packet>;
    const auto note = [this, node](const std::string& event) { Note(node, event); };
    const auto routing = Routing(node);
    Connect<Name, Ipv4Address>(routing, "RoleChanged", [=](Name role, auto) {
        note("role " + role);
    });
    Connect<Payload, Name, Ipv4Address>(routing, "ControlTx", [=](const auto&, Name kind, auto) {
        note("tx " + kind);
    });
    Connect<Payload, Ipv4Address>(routing, "ControlRx", [=](const auto&, auto) { note("rx"); });
    Connect<Ipv4Address>(routing, "Malformed", [=](auto) { note("malformed"); });
    Connect<Ipv4Address, Name, Time>(routing, "Discovery", [=](auto, Name stage, const auto&) {
        note("discovery " + stage);
    });
    Connect<Ipv4Address, Name, Time>(routing, "Repair", [=](auto, Name stage, const auto&) {
        note("repair " + stage);
    });
    Connect<Payload, const Ipv4Header&, Name>(
        routing,
        "Drop",
        [=](const auto&, const auto&, Name reason) { note("drop " + reason); });
    Connect<const Ipv4Header&, Payload, uint32_t>(
        Ip(node),
        "UnicastForward",
        [=](const auto&, const auto&, auto) { note("forward " + std::to_string(node)); });
}

void
Network::Note(uint32_t node, const std::string& event)
{
    ++m_counts[event];
    history += std::to_string(Simulator::Now().GetNanoSeconds()) + ' ' + std::to_string(node) +
               ' ' + event + '\n';
}

void
Network::Forget()
{
    m_counts.clear();
    received.clear();
}

void
Network::RunUntil(double seconds)
{
    Simulator::Stop(Seconds(seconds) - Simulator::Now());
    Simulator::Run();
}

void
Network::On(uint32_t node, const std::function<void()>& action) const
{
    Simulator::ScheduleWithContext(nodes.Get(node)->GetId(), Time(), [action] { action(); });
}

void
Network::Send(uint32_t from, Ipv4Address to, uint32_t size)
{
    On(from, [this, from, to, bytes = Pattern(m_sent++, size)] {
        m_sockets[from]->SendTo(bytes.data(), bytes.size(), 0, InetSocketAddress(to, DATA_PORT));
    });
}

void
Network::Stream(uint32_t from, uint32_t to, uint32_t count, double interval)
{
    for (uint32_t i = 0; i < count; ++i)
    {
        Send(from, Address(to));
        RunUntil(Simulator::Now().GetSeconds() + interval);
    }
}

void
Network::Move(uint32_t node, const Vector& place) const
{
    nodes.Get(node)->GetObject<MobilityModel>()->SetPosition(place);
}

Ipv4Address
Network::Address(uint32_t node) const
{
    return Ip(node)->GetAddress(1, 0).GetLocal();
}

Ipv4InterfaceAddress
Network::InSubnetOf(uint32_t node, uint8_t host) const
{
    const Ipv4Mask mask("/24");
    return {Ipv4Address(Address(node).CombineMask(mask).Get() | host), mask};
}

Ptr<Ipv4>
Network::Ip(uint32_t node) const
{
    return nodes.Get(node)->GetObject<Ipv4>();
}

Ptr<RoutingProtocol>
Network::Routing(uint32_t node) const
{
    return nodes.Get(node)->GetObject<RoutingProtocol>();
}

std::string
Network::Table(uint32_t node) const
{
    std::ostringstream text;
    Routing(node)->PrintRoutingTable(Create<OutputStreamWrapper>(&text));
    return text.str();
}

uint32_t
Network::Count(const std::string& event) const
{
    const auto found = m_counts.find(event);
    return found == m_counts.end() ? 0 : found->second;
}

} // namespace ns3::hmanet::test
