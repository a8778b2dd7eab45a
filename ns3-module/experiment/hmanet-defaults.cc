// SPDX-License-Identifier: MIT

#include "hmanet-defaults.h"

#include "ns3/config.h"
#include "ns3/hmanet-helper.h"
#include "ns3/hmanet-scenario.h"
#include "ns3/string.h"

namespace ns3::hmanet
{

// Once the other constructor is done, a refusal runs the destructor, which undoes what was set.
Defaults::Defaults(const std::vector<std::pair<std::string, std::string>>& values)
    : Defaults()
{
    for (const auto& [path, value] : values)
    {
        Set(path, value);
    }
}

Defaults::~Defaults()
{
    for (auto saved = m_saved.rbegin(); saved != m_saved.rend(); ++saved)
    {
        saved->type.SetAttributeInitialValue(saved->index, saved->value);
    }
}

void
Defaults::Set(const std::string& path, const std::string& value)
{
    const auto split = path.rfind("::");
    const auto name = path.substr(split + 2);
    TypeId type;
    if (!TypeId::LookupByNameFailSafe(path.substr(0, split), &type))
    {
        throw Refusal("ns-3 has no type " + path.substr(0, split));
    }
    if (const auto refusal = HmanetHelper::CheckAttributeName(type, name); !refusal.empty())
    {
        throw Refusal(refusal);
    }
    for (std::size_t i = 0; i < type.GetAttributeN(); ++i)
    {
        if (const auto attribute = type.GetAttribute(i); attribute.name == name)
        {
            m_saved.push_back({type, i, attribute.initialValue});
        }
    }
    if (!Config::SetDefaultFailSafe(path, StringValue(value)))
    {
        throw Refusal(path + " cannot be '" + value + "'");
    }
}

} // namespace ns3::hmanet
