// SPDX-License-Identifier: MIT

#include "inet/common/scenario/IScriptable.h"
#include "inet/networklayer/common/NetworkInterface.h"
#include "inet/networklayer/ipv4/Ipv4InterfaceData.h"

/// Obeys <address module="changer" interface=".host[2].wlan[0]" value="10.0.0.9"/> in a script.
class AddressChanger : public omnetpp::cSimpleModule, public inet::IScriptable
{
    void processCommand(const omnetpp::cXMLElement& command) override
    {
        Enter_Method_Silent();
        auto* interface = getParentModule()->getModuleByPath(command.getAttribute("interface"));
        omnetpp::check_and_cast<inet::NetworkInterface*>(interface)
            ->getProtocolDataForUpdate<inet::Ipv4InterfaceData>()
            ->setIPAddress(inet::Ipv4Address(command.getAttribute("value")));
    }
};

Define_Module(AddressChanger);
