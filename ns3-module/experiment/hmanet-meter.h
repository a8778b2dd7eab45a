// SPDX-License-Identifier: MIT

#ifndef HMANET_METER_H
#define HMANET_METER_H

#include "ns3/ipv4.h"
#include "ns3/node-container.h"
#include "ns3/nstime.h"
#include "ns3/packet.h"
#include "ns3/wifi-phy-state.h"

#include <optional>
#include <vector>

namespace ns3::hmanet
{

/// \ingroup hmanet
/// What a Meter has measured.
struct Results
{
    uint64_t sent{0};     //!< packets that the applications sent
    uint64_t received{0}; //!< those that arrived, each counted once
    /// Those for which a path of in-range links existed when they were sent.
    uint64_t reachable{0};
    /// The delay of each reachable packet that arrived, the shortest first.
    std::vector<Time> delays;
    /// IP bytes sent during the traffic that were not part of a plain data datagram.
    uint64_t controlBytes{0};
    Time airtime;               //!< the time that all radios spent sending during the traffic
    std::vector<double> energy; //!< joules that each node with a battery used during the traffic

    /// \return the share of all packets that arrived, if any were sent
    std::optional<double> DeliveredOfSent() const;
    /// \return the share of reachable packets that arrived, if there were any
    std::optional<double> DeliveredOfReachable() const;
    /// \return the share of reachable packets that arrived within 100 ms, if there were any
    std::optional<double> OnTime() const;
    /// \return the mean of the delays in seconds, if there are any
    std::optional<double> MeanDelay() const;
    /// \return the median of the delays in seconds, if there are any
    std::optional<double> MedianDelay() const;
    /// \return the standard deviation of the nodes' energy use in joules, if they have batteries
    std::optional<double> EnergySpread() const;
};

/**
 * \ingroup hmanet
 * Measures UDP traffic from the simulator's own traces and models. It asks the routing protocol
 * nothing, so it measures every protocol in the same way. It must outlive the simulation's run.
 */
class Meter
{
  public:
    /**
     * \param nodes nodes with mobility, radios and an IP stack
     * \param range the length of the longest link, in metres
     * \param start when the traffic starts
     * \param stop when it stops
     */
    Meter(NodeContainer nodes, double range, Time start, Time stop);
    Meter(const Meter&) = delete;
    Meter& operator=(const Meter&) = delete;

    /**
     * Makes a payload that is about to be sent.
     * \param from the index of its source among the nodes
     * \param to that of its destination
     * \param size its size in bytes
     * \return the payload
     */
    Ptr<Packet> NewPayload(uint32_t from, uint32_t to, uint32_t size);
    /// Counts \p payload as having reached its application.
    void OnReceived(const Ptr<const Packet>& payload);

    /// \return the results so far
    Results GetResults() const;

  private:
    struct Sent
    {
        Time at;
        bool reachable;
        bool received;
    };

    bool IsReachable(uint32_t from, uint32_t to) const;
    bool InWindow(const Time& at) const;
    std::vector<double> EnergyLeft() const;
    void OnIpTx(Ptr<const Packet> packet, Ptr<Ipv4> ipv4, uint32_t interface);
    void OnPhyState(Time start, Time duration, WifiPhyState state);

    NodeContainer m_nodes;
    double m_range;
    Time m_start;
    Time m_stop;
    std::vector<Sent> m_sent;
    std::vector<double> m_energyAtStart;
    Results m_results;
};

} // namespace ns3::hmanet

#endif
