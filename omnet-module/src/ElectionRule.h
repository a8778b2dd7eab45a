// SPDX-License-Identifier: MIT

#ifndef HMANET_OMNET_ELECTION_RULE_H
#define HMANET_OMNET_ELECTION_RULE_H

#include "../../cpp/hmanet-rule.h"

#include <omnetpp.h>

namespace hmanet
{

using hmanet_host::NeighbourView;
using hmanet_host::NodeView;

/// A rule that elects heads. Register a subclass with Register_Class, and name it in a routing
/// module's parameter `rule`. Each node gets an object of its own.
class ElectionRule : public omnetpp::cObject
{
  public:
    /// From 0 to 1.
    virtual double fitness(const NodeView& node) = 0;
};

} // namespace hmanet

#endif
