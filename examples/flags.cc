// SPDX-License-Identifier: MIT

#include "flags.h"

#include "ns3/command-line.h"
#include "ns3/hmanet-helper.h"
#include "ns3/hmanet-routing-protocol.h"
#include "ns3/rng-seed-manager.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <functional>
#include <sstream>
#include <unistd.h>
#include <utility>

namespace
{

/// Takes a flag's value. Returns whether it is allowed.
using Setter = std::function<bool(const std::string&)>;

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

struct Flag
{
    std::string name;
    std::string meaning;
    std::string allowed;
    std::string initial;
    Setter set;
};

template <typename... Parts>
std::string
Text(const Parts&... parts)
{
    std::ostringstream text;
    text.precision(10);
    (text << ... << parts);
    return text.str();
}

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

template <typename Number>
bool
SetNumber(Number& target, const std::string& text, double min, double max)
{
    char* end = nullptr;
    const double value = std::strtod(text.c_str(), &end);
    const bool ok = end != text.c_str() && *end == '\0' && min <= value && value <= max &&
                    (std::is_floating_point_v<Number> || value == std::floor(value));
    if (ok)
    {
        target = static_cast<Number>(value);
    }
    return ok;
}

template <typename Number>
Flag
NumberFlag(const char* name, const char* meaning, Number& target, double min, double max)
{
    const auto* kind = std::is_floating_point_v<Number> ? "a number" : "a whole number";
    return {name,
            meaning,
            Text(kind, " from ", min, " to ", max),
            Text(target),
            [&target, min, max](const auto& text) { return SetNumber(target, text, min, max); }};
}

/// Sets two numbers from "A<separator>B", or both from "A".
Setter
PairSetter(double& first, double& second, const char* separators, double min, double max)
{
    return [&first, &second, separators, min, max](const std::string& text) {
        const auto at = text.find_first_of(separators, 1);
        return SetNumber(first, text.substr(0, at), min, max) &&
               SetNumber(second, at == std::string::npos ? text : text.substr(at + 1), min, max);
    };
}

bool
ChooseProtocols(std::vector<std::string>& chosen,
                const std::vector<std::string>& known,
                std::string text)
{
    std::transform(text.begin(), text.end(), text.begin(), [](unsigned char letter) {
        return letter == ',' ? ' ' : static_cast<char>(std::tolower(letter));
    });
    chosen.clear();
    std::istringstream names(text);
    for (std::string name; names >> name;)
    {
        if (std::find(known.begin(), known.end(), name) == known.end())
        {
            return false;
        }
        chosen.push_back(name);
    }
    return !chosen.empty();
}

bool
ChoosePcap(std::string& prefix, const std::string& text, const std::string& program)
{
    // A bare --pcap is a switch, as in ns-3's own examples.
    const bool on = text.empty() || text == "true" || text == "1";
    prefix = on ? program : (text == "false" || text == "0") ? "" : text;
    const auto folder = std::filesystem::path(prefix).parent_path();
    return prefix.empty() || access(folder.empty() ? "." : folder.c_str(), W_OK) == 0;
}

std::vector<Flag>
Flags(const std::string& program,
      ns3::hmanet::Scenario& s,
      std::vector<std::string>& protocols,
      uint64_t& seed)
{
    const auto setSpeeds = PairSetter(s.minSpeed, s.maxSpeed, "-", 0, 1000);
    return {
        {"protocols",
         "The protocols to run",
         "one or more of " + Join(protocols, ", ") + ", with commas between",
         Join(protocols, ","),
         [&protocols, known = protocols](const auto& text) {
             return ChooseProtocols(protocols, known, text);
         }},
        NumberFlag("nodes", "The number of nodes", s.nodes, 2, 10000),
        {"area",
         "The area in metres",
         "WIDTHxHEIGHT, or the side of a square, each from 1 to 1000000",
         Text(s.width, 'x', s.height),
         PairSetter(s.width, s.height, "xX", 1, 1e6)},
        NumberFlag("range", "The radio range in metres", s.range, 1, 1e5),
        {"speed",
         "The speed of the moving nodes in m/s",
         "LEAST-MOST, or one speed, from 0 to 1000",
         Text(s.minSpeed, '-', s.maxSpeed),
         [&s, setSpeeds](const auto& text) { return setSpeeds(text) && s.minSpeed <= s.maxSpeed; }},
        NumberFlag("mobile", "The share of nodes that move", s.mobileShare, 0, 1),
        NumberFlag("flows", "The number of UDP flows", s.flows, 1, 10000),
        NumberFlag("interval", "Seconds between a flow's packets", s.interval, 0.001, 3600),
        NumberFlag("time", "Seconds of traffic", s.traffic, 1, 86400),
        NumberFlag("warmup", "Seconds before the traffic", s.warmUp, 0, 86400),
        NumberFlag("seed", "ns-3's run number", seed, 1, UINT32_MAX),
        {"pcap",
         "Write a capture for each node and protocol",
         "true, false, or the start of the files' names in a folder that can be written to",
         "false",
         [&s, program](const auto& text) { return ChoosePcap(s.pcapPrefix, text, program); }},
    };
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
        throw WrongFlag(flag + ": no such type; the types are " + Join(known, ", "));
    }
    const auto name = flag.substr(split + 2);
    const auto refusal = ns3::HmanetHelper::CheckAttributeName(types[type - known.begin()], name);
    throw WrongFlag(flag + ": " +
                    (refusal.empty() ? "set it as --" + known[0] + "::" + name : refusal));
}

} // namespace

void
ReadFlags(const std::string& file,
          const std::vector<std::string>& arguments,
          ns3::hmanet::Scenario& scenario,
          std::vector<std::string>& protocols)
{
    std::for_each(arguments.begin() + 1, arguments.end(), CheckAttribute);

    uint64_t seed = ns3::RngSeedManager::GetRun();
    const auto flags = Flags(std::filesystem::path(file).stem(), scenario, protocols, seed);
    std::vector<std::string> values;
    values.reserve(flags.size());
    ns3::CommandLine commandLine(file);
    for (const auto& flag : flags)
    {
        const auto take = [](std::string* value, FlagText<ns3::CommandLine> text) {
            value->assign(text);
            return true;
        };
        commandLine.AddValue(flag.name,
                             flag.meaning + ": " + flag.allowed,
                             ns3::MakeBoundCallback(+take, &values.emplace_back(flag.initial)),
                             flag.initial);
    }
    commandLine.Parse(arguments);
    if (commandLine.GetNExtraNonOptions() > 0)
    {
        throw WrongFlag('\'' + commandLine.GetExtraNonOption(0) +
                        "' is not a flag; write --name=value, and see --help for the names");
    }

    const auto runBefore = seed;
    for (std::size_t i = 0; i < flags.size(); ++i)
    {
        if (values[i] != flags[i].initial && !flags[i].set(values[i]))
        {
            throw WrongFlag(Text("--",
                                 flags[i].name,
                                 " cannot be '",
                                 values[i],
                                 "'; it must be ",
                                 flags[i].allowed));
        }
    }
    if (seed != runBefore)
    {
        ns3::RngSeedManager::SetRun(seed);
    }
}
