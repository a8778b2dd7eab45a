// SPDX-License-Identifier: MIT

#ifndef HMANET_STAGE_H
#define HMANET_STAGE_H

#include "hmanet-scenario.h"
#include "hmanet-traffic.h"

#include "ns3/wifi-phy.h"

namespace ns3::hmanet
{

/// The network of one trial, which acts on the trial's cues. It must outlive the simulation.
class Stage
{
  public:
    Stage(hmanet_ffi::Trial& trial, const Routing& routing, const std::string& pcapPrefix);
    Stage(const Stage&) = delete;
    Stage& operator=(const Stage&) = delete;

  private:
    void ActOnCues();
    void Send(uint32_t flow);
    void SetFailed(uint32_t node, bool failed);
    void ReadBatteries();

    hmanet_ffi::Trial& m_trial;
    NodeContainer m_nodes;
    std::vector<Ptr<WifiPhy>> m_phys;
    std::vector<bool> m_failed;
    std::optional<Traffic> m_traffic;
};

} // namespace ns3::hmanet

#endif
