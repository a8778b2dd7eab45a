// SPDX-License-Identifier: MIT

#ifndef HMANET_FLOWS_H
#define HMANET_FLOWS_H

#include "../experiment/hmanet-probes.h"

#include "ns3/ip-l4-protocol.h"

#include <set>
#include <tuple>

namespace ns3::hmanet
{

/// Finds the flows of a program's own applications, and tells a meter what they send and what
/// arrives. It looks between transport and IP, where no routing protocol has had a packet yet.
class Flows
{
  public:
    struct Verdict
    {
        /// Whether a packet is within the time of the traffic.
        bool counts{false};
        bool sourceIsUp{false};
        /// The fewest links to its destination, or negative if there is no path.
        int32_t shortest{-1};
    };

    /// Is asked of each packet, with its source, its destination and the size of its payload.
    using Judge = std::function<Verdict(uint32_t, uint32_t, uint32_t)>;

    /// Unicasts to \p controlPorts are a routing protocol's.
    Flows(hmanet_ffi::Meter& meter,
          const NodeContainer& nodes,
          const Probes& probes,
          std::set<uint16_t> controlPorts,
          Judge judge);
    Flows(const Flows&) = delete;
    Flows& operator=(const Flows&) = delete;

    /// The number of the application's datagram that \p packet has all or a part of.
    std::optional<uint32_t> MessageIn(const Ptr<const Packet>& packet) const;

  private:
    /// A source and a destination.
    using Ends = std::pair<uint32_t, uint32_t>;

    void Intercept(uint32_t node, const Ptr<IpL4Protocol>& transport);
    void OnDatagram(uint32_t node, const Packet& packet, Ipv4Address to);
    void OnSegment(uint32_t node, const Packet& packet, Ipv4Address to);
    void OnRefusal(uint32_t node, const Packet& payload, const Ipv4Header& header);
    void OnDelivery(uint32_t node, const Ipv4Header& header, const Ptr<const Packet>& packet);
    /// The meter's number for a datagram, unless its source is down.
    std::optional<uint32_t> Count(uint32_t flow, uint32_t size, const Verdict& verdict);
    uint32_t FlowOf(Ends ends, bool tcp, uint16_t sourcePort, uint16_t port);

    hmanet_ffi::Meter& m_meter;
    const Probes& m_probes;
    std::set<uint16_t> m_controlPorts;
    Judge m_judge;
    /// Tells this one's marks on packets from another monitor's.
    uint32_t m_identity;
    std::map<std::tuple<Ends, bool, uint16_t, uint16_t>, uint32_t> m_flows;
    /// The UDP flow that sent last between two nodes.
    std::map<Ends, uint32_t> m_latest;
    /// Those whose packets have all been refused, so that their ports are not known yet.
    std::map<Ends, uint32_t> m_portless;
    /// Whether a packet is on its way from transport to IP, and so has been seen.
    bool m_passing{false};
};

} // namespace ns3::hmanet

#endif
