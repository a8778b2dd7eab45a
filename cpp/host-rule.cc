// SPDX-License-Identifier: MIT

// The host's election rule.

#include "host.h"

#include <cmath>
#include <exception>

namespace hmanet_host
{

namespace
{

std::optional<double>
IfKnown(double value)
{
    return std::isnan(value) ? std::nullopt : std::optional(value);
}

std::optional<std::array<double, 3>>
IfKnown(const double* vector)
{
    const std::array all{vector[0], vector[1], vector[2]};
    return std::isnan(all[0]) ? std::nullopt : std::optional(all);
}

NodeView
ViewOf(const HmanetNodeView& node)
{
    NodeView view{node.time,
                  node.address,
                  node.energy,
                  IfKnown(node.position),
                  IfKnown(node.velocity),
                  node.mean_speed,
                  node.queue,
                  node.role,
                  node.time_in_role,
                  node.time_as_head,
                  {}};
    for (std::size_t i = 0; i < node.neighbour_count; ++i)
    {
        const auto& [address, age, cost, signal, trend] = node.neighbours[i];
        view.neighbours.push_back({address, age, cost, IfKnown(signal), IfKnown(trend)});
    }
    return view;
}

} // namespace

void
Host::SetRule(ElectionRule rule)
{
    m_function = std::move(rule);
    const HmanetRule function = m_function ? &AskRule : nullptr;
    m_rule->set_function(reinterpret_cast<std::size_t>(function),
                         reinterpret_cast<std::size_t>(this));
}

std::string
Host::SetRuleByName(std::string_view name)
{
    return std::string(m_rule->set_name(AsBytes(name)));
}

// No exception may pass through the engine, which fails on an answer that is no number.
double
Host::AskRule(const HmanetNodeView* node, void* host) noexcept
{
    auto& self = *static_cast<Host*>(host);
    try
    {
        return self.m_function(ViewOf(*node));
    }
    catch (const std::exception& thrown)
    {
        self.m_thrown = std::string("the election rule has thrown: ") + thrown.what();
    }
    catch (...)
    {
        self.m_thrown = "the election rule has thrown";
    }
    return NAN;
}

void
Host::CheckRule(const hmanet_ffi::Settings& settings)
{
    if (const auto refusal = m_rule->check(settings); !refusal.empty())
    {
        m_platform.Fail(std::string(refusal));
    }
}

} // namespace hmanet_host
