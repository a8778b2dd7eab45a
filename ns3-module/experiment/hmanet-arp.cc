// SPDX-License-Identifier: MIT

#include "hmanet-arp.h"

#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/node.h"

namespace ns3::hmanet
{

Ipv4InterfaceContainer
PermanentArp::Assign(Ipv4AddressHelper& addresses, const NetDeviceContainer& devices)
{
    // AODV takes an interface's table when that comes up, which it does as it gets its address.
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        const auto ip = (*device)->GetNode()->GetObject<Ipv4L3Protocol>();
        NS_ABORT_MSG_IF(!ip || ip->GetInterfaceForDevice(*device) >= 0,
                        "hmanet: PermanentArp needs devices with an IP stack and no address");
        const auto interface = ip->GetInterface(ip->AddInterface(*device));
        if (!m_table)
        {
            m_table = CreateObject<ArpCache>();
        }
        interface->SetArpCache(m_table);
    }
    auto interfaces = addresses.Assign(devices);
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        auto* entry = m_table->Add(interfaces.GetAddress(i));
        entry->SetMacAddress(devices.Get(i)->GetAddress());
        entry->MarkPermanent();
    }
    return interfaces;
}

} // namespace ns3::hmanet
