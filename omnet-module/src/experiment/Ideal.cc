// SPDX-License-Identifier: MIT

#include "Driver.h"

#include "inet/common/ModuleAccess.h"
#include "inet/linklayer/common/InterfaceTag_m.h"
#include "inet/networklayer/common/NextHopAddressTag_m.h"
#include "inet/networklayer/contract/IInterfaceTable.h"
#include "inet/networklayer/contract/INetfilter.h"
#include "inet/networklayer/ipv4/Ipv4Header_m.h"

using namespace inet;

namespace hmanet
{

/// Forwards each datagram where the trial's ideal router says. It sends nothing of its own.
class Ideal : public cSimpleModule, private NetfilterBase::HookBase
{
  protected:
    int numInitStages() const override
    {
        return NUM_INIT_STAGES;
    }

    void initialize(int stage) override
    {
        if (stage == INITSTAGE_ROUTING_PROTOCOLS)
        {
            getModuleFromPar<INetfilter>(par("networkProtocolModule"), this)->registerHook(0, this);
            m_interface = getModuleFromPar<IInterfaceTable>(par("interfaceTableModule"), this)
                              ->findInterfaceByName("wlan0");
        }
    }

  private:
    Result datagramLocalOutHook(Packet* datagram) override
    {
        Enter_Method_Silent();
        const auto destination = datagram->peekAtFront<Ipv4Header>()->getDestAddress();
        if (destination == m_interface->getIpv4Address())
        {
            return ACCEPT;
        }
        const auto next =
            Driver::of(*this).idealNextHop(getParentModule()->getIndex(), destination);
        if (!next)
        {
            PacketDropDetails details;
            details.setReason(NO_ROUTE_FOUND);
            emit(packetDroppedSignal, datagram, &details);
            return DROP;
        }
        datagram->addTagIfAbsent<InterfaceReq>()->setInterfaceId(m_interface->getInterfaceId());
        datagram->addTagIfAbsent<NextHopAddressReq>()->setNextHopAddress(*next);
        return ACCEPT;
    }

    Result datagramPreRoutingHook(Packet* datagram) override
    {
        return datagramLocalOutHook(datagram);
    }

    Result datagramForwardHook(Packet*) override
    {
        return ACCEPT;
    }

    Result datagramPostRoutingHook(Packet*) override
    {
        return ACCEPT;
    }

    Result datagramLocalInHook(Packet*) override
    {
        return ACCEPT;
    }

    const NetworkInterface* m_interface{nullptr};
};

Define_Module(Ideal);

} // namespace hmanet
