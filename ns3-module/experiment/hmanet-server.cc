// SPDX-License-Identifier: MIT

#include "hmanet-server.h"

#include "hmanet-ideal.h"

#include "ns3/hmanet-arp.h"
#include "ns3/hmanet-routing-protocol.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/olsr-routing-protocol.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/string.h"

namespace ns3::hmanet
{

namespace
{

constexpr const char* NETWORK = "192.168.0.0";
constexpr const char* NETMASK = "255.255.0.0";
constexpr const char* ADDRESS = "192.168.0.1";

Server
Wire(const NodeContainer& gateways)
{
    const auto server = CreateObject<Node>();
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.Install(server);
    Ipv4AddressHelper addresses(NETWORK, NETMASK);
    const auto ends =
        PermanentArp().Assign(addresses, SimpleNetDeviceHelper().Install({server, gateways}));
    for (uint32_t i = 0; i < gateways.GetN(); ++i)
    {
        const auto routing = gateways.Get(i)->GetObject<RoutingProtocol>();
        routing->ExcludeInterface(ends.Get(i + 1).second);
        routing->SetAttribute("Gateway", StringValue("default"));
    }
    return {server, ends.GetAddress(0)};
}

/// OLSR announces the network by HNA. Alone on a node it cannot forward onto a wire, so each
/// gateway has the server's address itself.
Server
Associate(const NodeContainer& gateways)
{
    for (auto node = gateways.Begin(); node != gateways.End(); ++node)
    {
        (*node)->GetObject<Ipv4>()->AddAddress(0, {ADDRESS, Ipv4Mask::GetOnes()});
        (*node)->GetObject<olsr::RoutingProtocol>()->AddHostNetworkAssociation(NETWORK, NETMASK);
    }
    return {nullptr, Ipv4Address(ADDRESS)};
}

} // namespace

Server
InstallServer(const NodeContainer& gateways)
{
    if (gateways.GetN() == 0)
    {
        return {};
    }
    const auto first = gateways.Get(0);
    if (first->GetObject<RoutingProtocol>())
    {
        return Wire(gateways);
    }
    if (first->GetObject<olsr::RoutingProtocol>())
    {
        return Associate(gateways);
    }
    NS_ABORT_MSG_IF(gateways.GetN() > 1 && !first->GetObject<IdealRouting>(),
                    "hmanet: this routing protocol cannot choose among several gateways");
    return {};
}

} // namespace ns3::hmanet
