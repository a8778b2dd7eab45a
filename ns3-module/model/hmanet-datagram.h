// SPDX-License-Identifier: MIT

#ifndef HMANET_DATAGRAM_H
#define HMANET_DATAGRAM_H

#include "shim.h"

#include "ns3/ipv4-header.h"
#include "ns3/ipv4-routing-protocol.h"
#include "ns3/nstime.h"
#include "ns3/packet.h"

namespace ns3::hmanet
{

class Adapter;

/// What RouteInput is given.
struct Arrival
{
    Ptr<const Packet> payload;
    Ipv4Header header;
    uint32_t interface;
    Ipv4RoutingProtocol::UnicastForwardCallback forward;
    Ipv4RoutingProtocol::LocalDeliverCallback deliver;
    Ipv4RoutingProtocol::ErrorCallback error;
    /// A packet from the MAC has the TTL that it left with, and only the error callback.
    hmanet_host::Origin origin{hmanet_host::Origin::IP};
};

/// What an engine is told of a packet. A `local` one starts at this node.
hmanet_ffi::Packet FieldsOf(const Ipv4Header& ip, bool local);

/// An IP packet while the engine decides on it. Its payload is never rebuilt, so its tags survive.
class Datagram final : public hmanet_host::HeldPacket
{
  public:
    Datagram(Adapter& adapter, Arrival arrival);

    /// Takes off the shim, which it must have. Returns nothing if that is cut short.
    std::optional<hmanet_host::Shim> RemoveShim();
    hmanet_ffi::Packet Fields() const;

    void Forward(hmanet_host::Address nextHop, hmanet_host::ByteView header) override;
    void Deliver() override;
    void Drop(hmanet_ffi::DropReason reason) override;

  private:
    /// Has IP count it as dropped.
    void Discard(bool isUnreachable) const;
    void Send(const Ptr<Ipv4Route>& route, const Ptr<const Packet>& payload, const Ipv4Header& ip);

    Adapter& m_adapter;
    Arrival m_arrival;
    Time m_since;
    bool m_local;
    /// Whether IP has yet to lower its TTL, and to count it as forwarded.
    bool m_needsForwarding;
};

} // namespace ns3::hmanet

#endif
