// SPDX-License-Identifier: MIT

#include "../../src/ElectionRule.h"

/// The farther east a node is, the fitter.
class Eastmost : public hmanet::ElectionRule
{
    double fitness(const hmanet::NodeView& node) override
    {
        return node.position ? std::min(1.0, (*node.position)[0] / 100) : 0;
    }
};

Register_Class(Eastmost);

class Throwing : public hmanet::ElectionRule
{
    double fitness(const hmanet::NodeView&) override
    {
        throw omnetpp::cRuntimeError("no model is loaded");
    }
};

Register_Class(Throwing);
