// SPDX-License-Identifier: MIT

#ifndef HMANET_OMNET_DRIVER_H
#define HMANET_OMNET_DRIVER_H

#include "Dropper.h"
#include "Probes.h"

#include "inet/common/lifecycle/LifecycleController.h"
#include "inet/mobility/contract/IMobility.h"
#include "inet/networklayer/common/L3Address.h"
#include "inet/power/contract/IEpEnergyStorage.h"

#include <list>
#include <map>
#include <optional>

namespace hmanet
{

class FlowApp;

/// Acts on the cues of one trial. See Experiment.ned.
class Driver : public omnetpp::cSimpleModule, private inet::LifecycleController
{
  public:
    Driver() = default;
    ~Driver() override;

    /// The driver of the network that `module` is in.
    static Driver& of(const omnetpp::cModule& module);

    hmanet_ffi::Trial& trial();
    /// Ends the TCP connection of `flow` at both ends. Its next message opens another.
    void endConnection(std::uint32_t flow);
    /// The host with that `index` has gone down, perhaps because its battery is empty.
    void onDown(std::uint32_t index);
    /// Where the ideal router sends a datagram from the host with that `index`, if there is a path.
    std::optional<inet::L3Address> idealNextHop(std::uint32_t index, const inet::L3Address& to);
    /// How far INET's positions, which are those of antennas, are above the scenario's.
    double antennaHeight();

  protected:
    int numInitStages() const override;
    void initialize(int stage) override;
    void handleMessage(omnetpp::cMessage* timer) override;
    void finish() override;

  private:
    struct Node
    {
        omnetpp::cModule* module;
        FlowApp* app;
        inet::IMobility* mobility;
        inet::power::IEpEnergyStorage* battery;
        inet::L3Address address;
        bool failed{false};
        bool absent{false};
    };

    void checkParameters() const;
    void act(const hmanet_ffi::Cue& cue);
    void followState(const hmanet_ffi::Cue& cue);
    void sendMessage(std::uint32_t flow);
    void operate(inet::LifecycleOperation* operation, const Node& node);

    std::optional<rust::Box<hmanet_ffi::Trial>> m_trial;
    std::optional<Probes> m_probes;
    std::list<Dropper> m_droppers;
    double m_antennaHeight{0};
    std::vector<Node> m_nodes;
    /// Empty where the gateways take its packets themselves.
    std::optional<inet::L3Address> m_server;
    std::map<inet::L3Address, std::uint32_t> m_indices;
    omnetpp::cMessage* m_timer{nullptr};
};

} // namespace hmanet

#endif
