// SPDX-License-Identifier: MIT

#ifndef HMANET_STAGE_H
#define HMANET_STAGE_H

#include "hmanet-probes.h"
#include "hmanet-scenario.h"
#include "hmanet-server.h"
#include "hmanet-traffic.h"

#include "ns3/net-device-container.h"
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

    /// Makes the nodes ready for Simulator::Destroy.
    void Strike();

  private:
    struct Actor
    {
        Ptr<WifiPhy> phy;
        std::function<void(bool)> setDrawing;
        bool failed{false};
        bool absent{false};
        bool dead{false};
        /// Whether its routing has been told that its interface is down.
        bool stopped{false};
    };

    Ipv4InterfaceContainer InstallIp(const NetDeviceContainer& radios,
                                     const Routing& routing,
                                     int64_t stream) const;
    void GuideIdealRouters(const Ipv4InterfaceContainer& interfaces);
    void ActOnCues();
    void Act(const hmanet_ffi::Cue& cue);
    void Send(uint32_t flow);
    bool IsUp(uint32_t node) const;
    void FollowState(uint32_t node);
    void Die(uint32_t node);
    double JoulesLeft(uint32_t node) const;
    void ReadBatteries();

    hmanet_ffi::Trial& m_trial;
    NodeContainer m_nodes;
    std::vector<Actor> m_actors;
    Ipv4InterfaceContainer m_interfaces;
    Server m_server;
    std::optional<Traffic> m_traffic;
    std::optional<Probes> m_probes;
};

} // namespace ns3::hmanet

#endif
