// SPDX-License-Identifier: MIT

#ifndef HMANET_PROBES_H
#define HMANET_PROBES_H

#include "hmanet-ffi/src/experiment.rs.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/node-container.h"
#include "ns3/wifi-net-device.h"

#include <functional>
#include <map>
#include <optional>

namespace ns3::hmanet
{

/// The time, as a meter takes it.
uint64_t Nanos();

/// A payload of \p size bytes that can be told as that of \p message in any packet or frame.
Ptr<Packet> NumberedPayload(uint32_t message, uint32_t size);
/// The message whose payload, or a part of it, is in \p packet.
std::optional<uint32_t> MessageIn(const Ptr<const Packet>& packet);

/// The 802.11 devices of \p node.
std::vector<Ptr<WifiNetDevice>> RadiosOf(const Ptr<Node>& node);

/// Has \p listener hear a \p trace of \p source, if that is not null. ns-3 fixes its \p Arguments.
template <typename... Arguments, typename Source, typename Listener>
void
Listen(const Ptr<Source>& source, const char* trace, const Listener& listener)
{
    NS_ABORT_MSG_IF(
        source &&
            !source->TraceConnectWithoutContext(trace, Callback<void, Arguments...>(listener)),
        "hmanet: this ns-3 has no trace source " << trace);
}

/// Feeds a meter from the traces of some nodes and of their radios. It must outlive the simulation.
class Probes
{
  public:
    /// Says which message a packet carries.
    using Reader = std::function<std::optional<uint32_t>(const Ptr<const Packet>&)>;

    /// The meter knows \p nodes by their places in the container. They must have their addresses.
    Probes(hmanet_ffi::Meter& meter, const NodeContainer& nodes, Reader messageIn);
    Probes(const Probes&) = delete;
    Probes& operator=(const Probes&) = delete;

    /// The node that has \p address.
    std::optional<uint32_t> NodeWith(Ipv4Address address) const;

  private:
    void ConnectIp(uint32_t node, const Ptr<Ipv4L3Protocol>& ip);
    void ConnectEngine(uint32_t node, const Ptr<Node>& owner);
    void ConnectRadio(uint32_t node, const Ptr<WifiNetDevice>& radio);
    void OnDrop(hmanet_ffi::Cause cause, const Ptr<const Packet>& packet);
    void OnSent(uint32_t node, const Ptr<const Packet>& datagram, Ipv4Mask mask);
    void OnSearch(uint32_t node, const Ptr<const Packet>& datagram, bool isSent);

    hmanet_ffi::Meter& m_meter;
    Reader m_messageIn;
    /// The packet that an engine has last dropped. Beside ATR, IP also drops another protocol's.
    std::optional<uint64_t> m_droppedByEngine;
    std::map<Ipv4Address, uint32_t> m_nodes;
};

} // namespace ns3::hmanet

#endif
