// SPDX-License-Identifier: MIT

#ifndef HMANET_OMNET_DATAGRAM_H
#define HMANET_OMNET_DATAGRAM_H

#include "shim.h"

#include "inet/common/packet/Packet.h"
#include "inet/networklayer/ipv4/Ipv4Header_m.h"

#include <memory>
#include <vector>

/// Reading and changing IPv4 datagrams, whose IP header is at the front.
namespace hmanet::datagram
{

using Owned = std::unique_ptr<inet::Packet>;

/// Makes a datagram of `payload`, and fills in the length and the checksum of `header`.
void putHeader(inet::Packet& payload, const inet::Ptr<inet::Ipv4Header>& header);
/// Its UDP destination port, if it is a whole UDP datagram.
std::optional<std::uint16_t> destinationPort(const inet::Packet& datagram);
/// Where the payload begins, if it is a whole UDP datagram for `port` and has one.
std::optional<inet::b> udpPayloadFor(const inet::Packet& datagram, int port);

/// Gives the shim's IP protocol number a name. INET has it for its own next-hop forwarding, whose
/// dissector cannot read a shim.
void registerShim();
bool hasShim(const inet::Packet& datagram);
/// Whether it is a control message on its way out.
bool isControl(const inet::Packet& datagram);

/// The shim of a datagram that has one, unless it is cut short.
std::optional<hmanet_host::Shim> peekShim(const inet::Packet& datagram);
/// Takes that shim out, and returns it.
std::optional<hmanet_host::Shim> removeShim(inet::Packet& datagram);

/// A copy of the datagram in a link's `frame`, with no tags, or null if it holds no whole one.
Owned unwrap(const inet::Packet& frame);

/// What an engine is told of a datagram that IP is about to send.
hmanet_ffi::Packet fields(const inet::Packet& datagram);

/// How `datagram` must be cut to fit `mtu` with the routing `header`. An `mtu` of 0 is no limit.
hmanet_ffi::Fragments split(const inet::Packet& datagram, hmanet_host::ByteView header, int mtu);
/// Cuts it so, and puts `header` in a shim on each piece, unless it is empty.
std::vector<Owned> frame(Owned datagram,
                         hmanet_host::ByteView header,
                         const hmanet_ffi::Fragments& fragments);

} // namespace hmanet::datagram

#endif
