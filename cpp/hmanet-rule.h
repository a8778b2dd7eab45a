// SPDX-License-Identifier: MIT

#ifndef HMANET_RULE_H
#define HMANET_RULE_H

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

// What a rule that elects heads can see, in either simulator. docs/rules.md says more. Times are in
// seconds, lengths in metres, and addresses are IPv4 in host byte order.

namespace hmanet_host
{

/// A link that works both ways.
struct NeighbourView
{
    std::uint32_t address;
    /// For how long it has.
    double age;
    /// The transmissions that a unicast is expected to take.
    double cost;
    /// The strength of the neighbour's last hello, in dBm.
    std::optional<double> signal;
    /// The change from the hello before that, in dB a second.
    std::optional<double> signalTrend;
};

/// One node, as it knows itself.
struct NodeView
{
    double time;
    std::uint32_t address;
    /// The share of its battery that is left, or 1 without a battery.
    double energy;
    std::optional<std::array<double, 3>> position;
    std::optional<std::array<double, 3>> velocity;
    /// Since it started.
    double meanSpeed;
    /// The frames that wait in its MAC's queue.
    std::uint32_t queue;
    /// "undecided", "member", "gateway", "head" or "backup"
    std::string role;
    double timeInRole;
    /// In all, since it started.
    double timeAsHead;
    std::vector<NeighbourView> neighbours;
};

/// Returns a node's fitness as a head, from 0 to 1.
using ElectionRule = std::function<double(const NodeView&)>;

} // namespace hmanet_host

#endif
