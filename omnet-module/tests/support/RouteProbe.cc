// SPDX-License-Identifier: MIT

#include "inet/common/scenario/IScriptable.h"
#include "inet/networklayer/common/L3AddressResolver.h"
#include "inet/networklayer/ipv4/IIpv4RoutingTable.h"

#include <iostream>

using namespace inet;

/// Prints the next hop that a host's table has for a destination, as INET's visualizer finds it.
class RouteProbe : public cSimpleModule, public IScriptable
{
    void processCommand(const cXMLElement& command) override
    {
        auto* host = getParentModule()->getModuleByPath(command.getAttribute("host"));
        const auto* route = L3AddressResolver().findIpv4RoutingTableOf(host)->findBestMatchingRoute(
            Ipv4Address(command.getAttribute("destination")));
        std::cout << "next hop " << (route ? route->getGateway() : Ipv4Address()) << '\n';
    }
};

Define_Module(RouteProbe);
