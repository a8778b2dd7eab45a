// SPDX-License-Identifier: MIT

#ifndef HMANET_MONITOR_H
#define HMANET_MONITOR_H

#include "ns3/hmanet-scenario.h"
#include "ns3/node-container.h"
#include "ns3/nstime.h"
#include "ns3/object-factory.h"

#include <memory>

namespace ns3
{

class HmanetMonitorHelper;

namespace hmanet
{

/**
 * \ingroup hmanet
 * Takes the figures of a campaign's run from any program's own nodes, radios and applications,
 * under any routing protocol. It changes nothing that they do. See docs/monitor.md.
 */
class Monitor : public Object
{
  public:
    /// \return the object TypeId
    static TypeId GetTypeId();
    Monitor();
    ~Monitor() override;

    /**
     * Throws a Refusal before Simulator::Run, and after Simulator::Destroy.
     * \return what has been measured so far
     */
    Results GetResults();

  private:
    friend class ns3::HmanetMonitorHelper;
    class Watch;

    void Install(const NodeContainer& nodes);

    Time m_start;
    Time m_stop;
    double m_range{0};
    std::string m_controlPorts;
    std::unique_ptr<Watch> m_watch;
};

} // namespace hmanet

/// \ingroup hmanet
/// Installs a hmanet::Monitor, as FlowMonitorHelper installs a FlowMonitor.
class HmanetMonitorHelper
{
  public:
    HmanetMonitorHelper();

    /**
     * \param name an attribute of ns3::hmanet::Monitor
     * \param value its value
     */
    void SetMonitorAttribute(const std::string& name, const AttributeValue& value);

    /**
     * The nodes must have their devices, addresses and batteries by the time that the simulation
     * starts.
     * \param nodes the nodes to measure, which the tables number in this order
     * \return their monitor
     */
    Ptr<hmanet::Monitor> Install(const NodeContainer& nodes) const;
    /// \return the monitor of all nodes that exist
    Ptr<hmanet::Monitor> InstallAll() const;

  private:
    ObjectFactory m_factory;
};

} // namespace ns3

#endif
