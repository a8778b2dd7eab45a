// SPDX-License-Identifier: MIT

#include "flags.h"

#include "ns3/config.h"
#include "ns3/hmanet-helper.h"
#include "ns3/hmanet-routing-protocol.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/string.h"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <sstream>
#include <unistd.h>
#include <utility>

using ns3::hmanet::Refusal;
using ns3::hmanet::Scenario;

namespace
{

/// A flag that stands for a key of the scenario.
struct KeyFlag
{
    const char* name;
    const char* path;
    const char* help;
};

const KeyFlag KEY_FLAGS[] = {
    {"nodes", "network.nodes", "The number of nodes"},
    {"area", "network.area", "The area in metres, as WIDTHxHEIGHT or the side of a square"},
    {"range", "radio.range", "The radio range in metres"},
    {"speed", "mobility.speed", "The speed of the moving nodes in m/s, as LEAST-MOST or one speed"},
    {"mobile", "mobility.share", "The share of nodes that move"},
    {"flows", "traffic.flows", "The number of flows"},
    {"interval", "traffic.interval", "Seconds between a flow's packets"},
    {"time", "time.traffic", "Seconds of traffic"},
    {"warmup", "time.warm_up", "Seconds before the traffic"},
};

template <typename Line>
std::string ValueParameter(long);
template <typename Line>
auto ValueParameter(int)
    -> decltype(std::declval<Line>().AddValue("",
                                              "",
                                              ns3::Callback<bool, const std::string&>(),
                                              ""),
                std::as_const(std::declval<std::string&>()));

/// How CommandLine hands a value to a callback, which differs between releases of ns-3.
template <typename Line>
using FlagText = decltype(ValueParameter<Line>(0));

std::string
Join(const std::vector<std::string>& names, const char* separator)
{
    std::string joined;
    for (const auto& name : names)
    {
        joined += (joined.empty() ? "" : separator) + name;
    }
    return joined;
}

/// ns-3 refuses a wrong attribute of ours too, but does not say which there are.
void
CheckAttribute(const std::string& argument)
{
    const auto flag = argument.substr(0, argument.find('='));
    const auto start = flag.find("ns3::hmanet::");
    if (start == std::string::npos)
    {
        return;
    }
    const auto split = flag.rfind("::");
    const auto typeName = flag.substr(start, split - start);
    std::vector<ns3::TypeId> types{ns3::hmanet::RoutingProtocol::GetTypeId()};
    for (const auto& protocol : ns3::hmanet::RoutingProtocol::GetProtocolNames())
    {
        types.push_back(ns3::hmanet::RoutingProtocol::GetProtocolTypeId(protocol));
    }
    std::vector<std::string> known;
    for (const auto& type : types)
    {
        for (std::size_t i = 0; i < type.GetAttributeN(); ++i)
        {
            if (type.GetName() == typeName && type.GetAttribute(i).name == flag.substr(split + 2))
            {
                return;
            }
        }
        known.push_back(type.GetName());
    }
    const auto type = std::find(known.begin(), known.end(), typeName);
    if (type == known.end())
    {
        throw Refusal(flag + ": no such type; the types are " + Join(known, ", "));
    }
    const auto name = flag.substr(split + 2);
    const auto refusal = ns3::HmanetHelper::CheckAttributeName(types[type - known.begin()], name);
    throw Refusal(flag + ": " +
                  (refusal.empty() ? "set it as --" + known[0] + "::" + name : refusal));
}

} // namespace

Flags::Flags(const std::string& file, const Scenario& defaults)
    : m_commandLine(file),
      m_program(std::filesystem::path(file).stem())
{
    for (const auto& flag : KEY_FLAGS)
    {
        Add(flag.name, flag.help, defaults.Get(flag.path));
    }
    Add("set", "Any keys of the scenario, as TABLE.KEY=VALUE with semicolons between", "");
    Add("seed", "ns-3's run number", "");
    Add("pcap", "Write a capture for each node, under names that start with this", "false");
    Add("record", "Record hmanet's protocols, in files whose names start with this", "false");
}

void
Flags::Add(const std::string& name, const std::string& help, const std::string& initial)
{
    const auto take = [](std::string* value, FlagText<ns3::CommandLine> text) {
        // SEM passes every flag, and this for one that has neither a value nor a default.
        if (text != "None")
        {
            value->assign(text);
        }
        return true;
    };
    m_initial[name] = initial;
    m_commandLine.AddValue(name,
                           help,
                           ns3::MakeBoundCallback(+take, &(m_values[name] = initial)),
                           initial);
}

void
Flags::Parse(const std::vector<std::string>& arguments)
{
    std::for_each(arguments.begin() + 1, arguments.end(), CheckAttribute);
    m_commandLine.Parse(arguments);
    if (m_commandLine.GetNExtraNonOptions() > 0)
    {
        throw Refusal('\'' + m_commandLine.GetExtraNonOption(0) +
                      "' is not a flag; write --name=value, and see --help for the names");
    }
    if (const auto& text = Get("seed"); !text.empty())
    {
        char* end = nullptr;
        const auto seed = std::strtoull(text.c_str(), &end, 10);
        if (*end != '\0' || seed < 1 || seed > UINT32_MAX)
        {
            Refuse("seed", "a whole number from 1 to " + std::to_string(UINT32_MAX));
        }
        ns3::RngSeedManager::SetRun(seed);
    }
}

const std::string&
Flags::Get(const std::string& name) const
{
    return m_values.at(name);
}

void
Flags::Apply(Scenario& scenario) const
{
    for (const auto& flag : KEY_FLAGS)
    {
        if (Get(flag.name) == m_initial.at(flag.name))
        {
            continue;
        }
        scenario.Set(flag.path, Get(flag.name));
        try
        {
            // Alone, a key can only be wrong in itself, and the flag is to blame.
            Scenario().Set(flag.path, Get(flag.name)).Describe();
        }
        catch (const Refusal& refusal)
        {
            const std::string message = refusal.what();
            if (const auto at = message.find(" cannot be "); at != std::string::npos)
            {
                throw Refusal("--" + (flag.name + message.substr(at)));
            }
        }
    }
    std::istringstream pairs(Get("set"));
    for (std::string pair; std::getline(pairs, pair, ';');)
    {
        const auto at = pair.find('=');
        if (at == std::string::npos)
        {
            Refuse("set", "TABLE.KEY=VALUE, such as network.placement=connected");
        }
        scenario.Set(pair.substr(0, at), pair.substr(at + 1));
    }
    scenario.Describe();
}

std::optional<bool>
Flags::AsSwitch(const std::string& name) const
{
    // A bare flag is a switch, as in ns-3's own examples.
    const auto& text = Get(name);
    const bool on = text.empty() || text == "true" || text == "True" || text == "1";
    const bool off = text == "false" || text == "False" || text == "0";
    return on || off ? std::optional(on) : std::nullopt;
}

bool
Flags::IsOn(const std::string& name) const
{
    const auto on = AsSwitch(name);
    if (!on)
    {
        Refuse(name, "true or false");
    }
    return *on;
}

std::string
Flags::Prefix(const std::string& name) const
{
    const auto on = AsSwitch(name);
    auto prefix = !on ? Get(name) : *on ? m_program : "";
    const auto folder = std::filesystem::path(prefix).parent_path();
    if (!prefix.empty() && access(folder.empty() ? "." : folder.c_str(), W_OK) != 0)
    {
        Refuse(name,
               "true, false, or the start of the files' names in a folder that can be written to");
    }
    return prefix;
}

std::string
Flags::PrepareFiles(const std::string& suffix) const
{
    if (const auto prefix = Prefix("record"); !prefix.empty())
    {
        ns3::Config::SetDefault("ns3::hmanet::RoutingProtocol::Recording",
                                ns3::StringValue(prefix + suffix + ".hmrec"));
    }
    const auto prefix = Prefix("pcap");
    return prefix.empty() ? "" : prefix + suffix;
}

void
Flags::Refuse(const std::string& name, const std::string& allowed) const
{
    throw Refusal("--" + name + " cannot be '" + Get(name) + "'; it must be " + allowed);
}
