// SPDX-License-Identifier: MIT

#ifndef HMANET_SCENARIO_H
#define HMANET_SCENARIO_H

#include "hmanet-meter.h"

#include "ns3/ipv4-routing-helper.h"

#include <functional>
#include <memory>
#include <string>

namespace ns3::hmanet
{

/// \ingroup hmanet
/// Any routing helper that has AssignStreams, as hmanet's, AODV's and OLSR's do.
class Routing
{
  public:
    /// \param helper the helper to copy
    template <typename Helper>
    explicit Routing(const Helper& helper)
    {
        auto copy = std::make_shared<Helper>(helper);
        m_helper = copy;
        m_assignStreams = [copy](const NodeContainer& nodes, int64_t stream) {
            return copy->AssignStreams(nodes, stream);
        };
    }

    /**
     * Gives nodes an IP stack with this routing.
     * \param nodes the nodes
     * \param stream the first random stream index to use
     * \return the number of stream indices assigned
     */
    int64_t Install(const NodeContainer& nodes, int64_t stream) const;

  private:
    std::shared_ptr<Ipv4RoutingHelper> m_helper;
    std::function<int64_t(const NodeContainer&, int64_t)> m_assignStreams;
};

/**
 * \ingroup hmanet
 * A network of battery-powered nodes and its UDP traffic. The defaults are the CHRA paper's.
 *
 * Nodes are placed uniformly, and those that move follow random waypoints without pauses. Each flow
 * joins two random nodes, and starts within the first 2 s of the traffic. Movement and traffic have
 * their own random streams, so for one run number they are the same under every protocol.
 */
struct Scenario
{
    uint32_t nodes{50};        //!< the number of nodes
    double width{200};         //!< of the area, in metres
    double height{200};        //!< of the area, in metres
    double range{35};          //!< of a radio, in metres
    double mobileShare{0.3};   //!< the share of nodes that move
    double minSpeed{0.56};     //!< in metres per second
    double maxSpeed{2.78};     //!< in metres per second; at 0 all nodes stand still
    uint32_t flows{10};        //!< the number of flows
    uint32_t payloadSize{512}; //!< in bytes
    double interval{0.5};      //!< seconds between the packets of a flow
    double warmUp{30};         //!< seconds before the traffic
    double traffic{60};        //!< seconds of traffic
    double drain{5};           //!< seconds after the traffic
    std::string pcapPrefix;    //!< if not empty, each node writes a capture

    /**
     * Runs a whole simulation, and destroys it.
     * \param routing the protocol
     * \param progress if given, it is told now and then the share of the time that has passed
     * \return what was measured
     */
    Results Run(const Routing& routing, const std::function<void(double)>& progress = {}) const;
};

} // namespace ns3::hmanet

#endif
