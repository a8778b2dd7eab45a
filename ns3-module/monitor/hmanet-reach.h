// SPDX-License-Identifier: MIT

#ifndef HMANET_REACH_H
#define HMANET_REACH_H

#include "ns3/node-container.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/wifi-net-device.h"

#include <map>
#include <optional>
#include <vector>

namespace ns3::hmanet
{

/// Who can reach whom over a program's own radios and wires. As in a campaign, a link carries at
/// least half of the data frames at the mean signal. It draws no random number.
class Reach
{
  public:
    /// With a \p range above 0, the links of radios are all that are no longer.
    Reach(const NodeContainer& nodes, double range);
    Reach(const Reach&) = delete;
    Reach& operator=(const Reach&) = delete;

    /// Whether the mean signal follows from all loss models. If not, every node is one link away.
    bool IsKnown() const;
    /// The fewest links of radios on a path of nodes that are \p up, for a payload of this \p size.
    /// Negative if there is no path.
    int32_t Hops(uint32_t from, uint32_t to, uint32_t size, const std::vector<bool>& up);

  private:
    struct Port
    {
        uint32_t node;
        std::size_t medium;
        /// Null on a wire.
        Ptr<WifiNetDevice> radio;
        /// The SNR in dB that its data frames need, by the size of their payload.
        std::map<uint32_t, double> neededSnr{};
        /// What it takes for a receiver to notice a frame, in dBm and dB.
        double leastSignal{0};
        double leastSnr{0};
    };

    /// A channel.
    struct Medium
    {
        std::vector<std::size_t> ports;
        /// Those of its loss models that are not random, and the mean loss of the others.
        std::vector<Ptr<PropagationLossModel>> losses;
        double meanLoss{0};
    };

    Medium Describe(const Ptr<Channel>& channel);
    void Add(Port port);
    bool Links(Port& sender, const Port& receiver, uint32_t size) const;

    double m_range;
    bool m_isKnown{true};
    /// The least noise that any radio has seen in a frame, in dBm.
    std::optional<double> m_noise;
    std::vector<Port> m_ports;
    std::vector<Medium> m_media;
    std::vector<std::vector<std::size_t>> m_portsOf;
};

} // namespace ns3::hmanet

#endif
