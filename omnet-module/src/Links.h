// SPDX-License-Identifier: MIT

#ifndef HMANET_OMNET_LINKS_H
#define HMANET_OMNET_LINKS_H

#include "host.h"

#include "inet/common/packet/Packet.h"
#include "inet/networklayer/contract/IInterfaceTable.h"
#include "inet/networklayer/ipv4/IIpv4RoutingTable.h"

#include <map>
#include <optional>
#include <vector>

namespace hmanet
{

/// The interfaces that the protocol runs on, and the neighbours that have been heard on them.
class Links
{
  public:
    Links(omnetpp::cModule& owner,
          inet::IInterfaceTable& interfaces,
          inet::IIpv4RoutingTable& routes,
          const char* patterns);

    /// Those of the chosen interfaces that are up and have an address.
    std::vector<inet::NetworkInterface*> usable() const;
    /// The address that names this node: that of the first usable interface.
    std::optional<inet::Ipv4Address> address() const;

    /// Every address but the loopback's.
    std::vector<hmanet_ffi::Interface> addresses() const;
    /// How `datagram` has come, whom it is for, and IP's own best route for it.
    hmanet_host::Situation situationOf(const inet::Packet& datagram) const;
    /// Makes `hops` the routes in the node's table that come from hmanet. They are there to be
    /// seen.
    void showRoutes(const hmanet_host::LocalRoutes& hops);
    /// Whether `datagram` has come in on a usable interface.
    bool cameByRadio(const inet::Packet& datagram) const;
    const inet::IIpv4RoutingTable& routingTable() const;

    /// Notes where the sender of the control `message` is. Returns whether that is on a usable
    /// interface. Knowing its MAC address spares ARP, which drops packets without a word.
    bool hear(const inet::Packet& message, inet::Ipv4Address sender);
    /// The neighbours to which the MAC was sending `frame`.
    std::vector<inet::Ipv4Address> receiversOf(const inet::Packet& frame) const;
    /// Whether `frame` is one of 802.11 that carries data.
    static bool isWifiData(const inet::Packet& frame);
    /// Forgets the neighbours whose interface is no longer usable, and returns them.
    std::vector<inet::Ipv4Address> dropUnusable();

    /// The interface on which `neighbour` was heard, or null.
    inet::NetworkInterface* interfaceTo(inet::Ipv4Address neighbour) const;
    /// Tags `datagram` as IP would before handing it to the link to `neighbour`, who is known
    /// on `interface` or is 255.255.255.255.
    void direct(inet::Packet& datagram,
                inet::Ipv4Address neighbour,
                const inet::NetworkInterface* interface) const;

  private:
    struct Link
    {
        int interfaceId;
        inet::MacAddress mac;
    };

    bool isUsable(const inet::NetworkInterface* interface) const;
    /// The best among the routes that are not hmanet's own, or null.
    const inet::Ipv4Route* bestRoute(inet::Ipv4Address destination) const;

    omnetpp::cModule& m_owner;
    inet::IInterfaceTable& m_interfaces;
    inet::IIpv4RoutingTable& m_routes;
    std::vector<int> m_chosen;
    std::map<inet::Ipv4Address, Link> m_neighbours;
};

} // namespace hmanet

#endif
