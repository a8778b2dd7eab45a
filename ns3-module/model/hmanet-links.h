// SPDX-License-Identifier: MIT

#ifndef HMANET_LINKS_H
#define HMANET_LINKS_H

#include "hmanet-compat.h"
#include "host.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv4-route.h"
#include "ns3/socket.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-mpdu.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-psdu.h"

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <vector>

namespace ns3::hmanet
{

/**
 * A node's ad hoc interfaces, and which neighbour is on which.
 *
 * A node sends control messages from one address on all its interfaces, so that neighbours know
 * it by one name. Their frames tell the interface and MAC address that go with that name.
 */
class Links
{
  public:
    using ControlHandler = std::function<void(const Ptr<const Packet>&, Ipv4Address from)>;
    using FailureHandler = std::function<void(Ipv4Address neighbour)>;
    /// Gets a datagram, with its IP header, that the MAC of \p interface has given up on.
    using ReturnHandler = std::function<void(const Ptr<Packet>&, uint32_t interface)>;

    static constexpr uint32_t LOOPBACK_INTERFACE = 0;

    /// \p excluded must outlive this object, and so must \p observer, which is given only the
    /// inputs that have no output.
    Links(const Ptr<Ipv4>& ipv4,
          const std::set<uint32_t>& excluded,
          ControlHandler onControl,
          FailureHandler onFailure,
          ReturnHandler onReturn,
          hmanet_host::Host& observer);

    /// Follows a change of interfaces or addresses.
    void Refresh();

    Ptr<Ipv4L3Protocol> GetIpv4() const;
    /// The node's name: the first address of its first ad hoc interface that is up.
    std::optional<Ipv4Address> GetAddress() const;
    /// The prefix length of that address.
    uint8_t GetPrefixLength() const;
    /// Whether \p interface is an ad hoc one that is up.
    bool Uses(int32_t interface) const;
    bool IsLoopback(uint32_t interface) const;

    /**
     * The route for a packet that starts here, if it is the protocol's to route.
     *
     * A unicast goes to the loopback device and comes back through RouteInput, where it is whole:
     * it can be held, and a routing header can be put in front of its transport header.
     */
    Ptr<Ipv4Route> RouteFromHere(Ipv4Address destination, const Ptr<NetDevice>& device) const;
    /// The route to a \p destination in the subnet of an excluded interface, unless the node has
    /// static routing, which then knows it.
    Ptr<Ipv4Route> RouteByWire(Ipv4Address destination, const Ptr<NetDevice>& device) const;
    /// Whom \p destination means, and IP's own best route to it.
    hmanet_host::Situation SituationOf(Ipv4Address destination) const;
    /// Every address but the loopback's.
    std::vector<hmanet_ffi::Interface> GetInterfaces() const;
    /// A route over \p neighbour, for a tool that draws it.
    Ptr<Ipv4Route> RouteToShow(Ipv4Address neighbour, Ipv4Address destination) const;
    /// The route to \p destination over \p neighbour, or null if no interface is up.
    Ptr<Ipv4Route> RouteOver(Ipv4Address neighbour, Ipv4Address destination);
    /// Sends \p message to a neighbour, or to 255.255.255.255 on every interface.
    void SendControl(const Ptr<const Packet>& message, Ipv4Address to);
    /// The same on any port. On another protocol's, a broadcast goes to the subnet.
    void Send(const Ptr<const Packet>& message, Ipv4Address to, uint16_t port, uint8_t ttl);
    /// From now on tells ARP of each neighbour that is heard, for another protocol's packets too.
    void ShareNeighbours();

    /// Whether \p address is that of one node.
    bool IsUnicast(Ipv4Address address) const;
    /// Whether \p payload, which had this \p header, is a control message.
    static bool IsControl(const Ptr<const Packet>& payload, const Ipv4Header& header);
    /// The sender of the IP packet in \p frame, if that is a control message.
    static std::optional<Ipv4Address> ControlSender(const Ptr<const Packet>& frame);

  private:
    struct Link
    {
        uint32_t interface;
        Address mac;
        /// The requests for a block ack since the last data frame.
        uint32_t requests{0};
    };

    /// What is observed of a station, by its MAC address.
    struct Station
    {
        Ipv4Address name;
        /// The attempts that have failed since the MAC was last done with a frame for it.
        uint32_t failures{0};
    };

    /// The signal of the last frame that a PHY has received, until it is told.
    struct Reception
    {
        Time at;
        SignalNoiseDbm levels;
    };

    std::optional<uint32_t> FirstInterface() const;
    /// The excluded interface, and its address, in whose subnet \p destination is.
    std::optional<std::pair<uint32_t, Ipv4InterfaceAddress>> WireTo(Ipv4Address destination) const;
    Ptr<Ipv4Route> MakeRoute(uint32_t interface, Ipv4Address gateway, Ipv4Address to) const;
    void SpareArp(Ipv4Address neighbour, const Link& link) const;

    void WatchWifi(const Ptr<NetDevice>& device);
    void OnSocket(Ptr<Socket> socket);
    void OnFrame(Ptr<NetDevice> device,
                 Ptr<const Packet> frame,
                 uint16_t type,
                 const Address& from,
                 const Address& to,
                 NetDevice::PacketType packetType);
    void OnTransmission(WifiConstPsduMap frames, WifiTxVector vector, double watts);
    void ObserveWifi(const Ptr<WifiMac>& mac, const Ptr<WifiPhy>& phy);
    void OnSniffed(Ptr<const Packet> frame,
                   uint16_t megahertz,
                   WifiTxVector vector,
                   MpduInfo aggregate,
                   SignalNoiseDbm levels,
                   uint16_t station);
    /// Tells of the frame that has just come, if that has not been done.
    void TellReception(Ipv4Address from, bool isUnicast);
    void TellQueue();
    void CountFailure(Mac48Address receiver, std::size_t frames);
    void TellOutcome(Mac48Address receiver, bool acked);
    void OnDroppedMpdu(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu);

    Ptr<Ipv4L3Protocol> m_ipv4;
    const std::set<uint32_t>& m_excluded;
    ControlHandler m_onControl;
    FailureHandler m_onFailure;
    ReturnHandler m_onReturn;
    hmanet_host::Host& m_observer;
    Ptr<Socket> m_socket;
    bool m_sharesNeighbours{false};
    std::set<uint32_t> m_watched;
    std::map<Ipv4Address, Link> m_neighbours;
    Ptr<const Packet> m_lastDropped;
    std::map<Address, Station> m_stations;
    std::optional<Reception> m_reception;
    std::vector<Ptr<WifiMacQueue>> m_queues;
};

} // namespace ns3::hmanet

#endif
