// SPDX-License-Identifier: MIT

#ifndef HMANET_OMNET_DISPLAY_H
#define HMANET_OMNET_DISPLAY_H

#include "Compat.h"
#include "host.h"

#include "inet/networklayer/contract/ipv4/Ipv4Address.h"

namespace hmanet
{

/// Shows a node's role as a shape behind its icon, and its cluster as a colour and a line to the
/// head.
class ClusterMark
{
  public:
    explicit ClusterMark(omnetpp::cModule& node);
    ClusterMark(const ClusterMark&) = delete;
    ClusterMark& operator=(const ClusterMark&) = delete;
    ~ClusterMark();

    void setRole(hmanet_ffi::Role role, inet::Ipv4Address head);
    /// Follows the nodes' movement.
    void refresh() const;

  private:
    omnetpp::cModule& m_node;
    int m_networkId;
    omnetpp::cLineFigure* m_line;
    int m_headId{-1};
    double m_pixels{0};
};

/// Shows an engine's tables in the inspector, a line to an element. It asks only when it is looked
/// at.
class TableWatch : public compat::ListWatch
{
  public:
    explicit TableWatch(hmanet_host::Host& host);

    const char* getElemTypeName() const override;
    int size() const override;
    std::string at(int index) const override;

  private:
    std::vector<std::string> lines() const;

    hmanet_host::Host& m_host;
};

} // namespace hmanet

#endif
