// SPDX-License-Identifier: MIT

#ifndef HMANET_ARP_H
#define HMANET_ARP_H

#include "ns3/arp-cache.h"
#include "ns3/ipv4-address-helper.h"

namespace ns3::hmanet
{

/**
 * \ingroup hmanet
 * Permanent ARP entries for all nodes of one channel, so that address resolution costs no protocol
 * anything. hmanet's protocols need no ARP, so a fair comparison spares their rivals too.
 *
 * Unlike the entries of NeighborCacheHelper, these keep AODV's link feedback working. The nodes
 * share one table, whose size grows with their number and not with its square.
 */
class PermanentArp
{
  public:
    /**
     * Does what `addresses.Assign(devices)` does, and adds the devices to the table.
     * \param addresses gives the addresses
     * \param devices devices that have no address yet, on nodes that have an IP stack
     * \return their interfaces
     */
    Ipv4InterfaceContainer Assign(Ipv4AddressHelper& addresses, const NetDeviceContainer& devices);

  private:
    Ptr<ArpCache> m_table;
};

} // namespace ns3::hmanet

#endif
