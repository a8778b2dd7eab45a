// SPDX-License-Identifier: MIT

#include "comparison.h"

#include "flags.h"

#include "ns3/rng-seed-manager.h"

#include <algorithm>
#include <iomanip>
#include <iostream>
#include <unistd.h>

using ns3::hmanet::Results;
using ns3::hmanet::Scenario;

namespace
{

constexpr int NAME_WIDTH = 8;

struct Column
{
    const char* title;
    const char* unit;
    double scale;
    std::optional<double> (*value)(const Results&);

    int Width() const
    {
        return 2 + static_cast<int>(std::max(std::string(title).size(), std::string(unit).size()));
    }
};

using Value = std::optional<double>;

const Column COLUMNS[] = {
    {"delivered", "% of sent", 100, [](const Results& r) { return r.DeliveredOfSent(); }},
    {"delivered", "% reachable", 100, [](const Results& r) { return r.DeliveredOfReachable(); }},
    {"on time", "% reachable", 100, [](const Results& r) { return r.OnTime(); }},
    {"delay, ms", "median", 1e3, [](const Results& r) { return r.MedianDelay(); }},
    {"", "  mean", 1e3, [](const Results& r) { return r.MeanDelay(); }},
    {"control", "kB", 1e-3, [](const Results& r) { return Value(r.controlBytes); }},
    {"airtime", "s", 1, [](const Results& r) { return Value(r.airtime.GetSeconds()); }},
    {"energy", "s.d., mJ", 1e3, [](const Results& r) { return r.EnergySpread(); }},
};

void
PrintHeading(const Scenario& scenario, const Results& any)
{
    std::cout << scenario.nodes << " nodes on " << scenario.width << " x " << scenario.height
              << " m, range " << scenario.range << " m, seed " << ns3::RngSeedManager::GetRun()
              << ": " << any.sent << " packets sent, " << any.reachable << " reachable\n\n"
              << std::setw(NAME_WIDTH) << "";
    for (const auto& column : COLUMNS)
    {
        std::cout << std::setw(column.Width()) << column.title;
    }
    std::cout << "\nprotocol";
    for (const auto& column : COLUMNS)
    {
        std::cout << std::setw(column.Width()) << column.unit;
    }
    std::cout << '\n';
}

void
PrintRow(const std::string& name, const Results& results)
{
    std::cout << std::left << std::setw(NAME_WIDTH) << name << std::right << std::fixed
              << std::setprecision(1);
    for (const auto& column : COLUMNS)
    {
        std::cout << ' ' << std::setw(column.Width() - 1);
        if (const auto value = column.value(results))
        {
            std::cout << *value * column.scale;
        }
        else
        {
            std::cout << '-';
        }
    }
    std::cout << '\n';
}

} // namespace

Comparison::Comparison(std::string file, Scenario scenario)
    : m_file(std::move(file)),
      m_scenario(std::move(scenario))
{
}

void
Comparison::Add(const std::string& name, ns3::hmanet::Routing routing)
{
    m_names.push_back(name);
    m_routings.push_back(std::move(routing));
}

int
Comparison::Main(int argc, char* argv[])
{
    auto chosen = m_names;
    try
    {
        ReadFlags(m_file, {argv, argv + argc}, m_scenario, chosen);
    }
    catch (const WrongFlag& wrong)
    {
        std::cerr << wrong.what() << '\n';
        return 1;
    }

    std::vector<Results> results;
    for (const auto& name : chosen)
    {
        const auto place = std::to_string(results.size() + 1) + '/' + std::to_string(chosen.size());
        results.push_back(Run(name, '[' + place + "] " += name));
    }
    PrintHeading(m_scenario, results.front());
    for (std::size_t i = 0; i < chosen.size(); ++i)
    {
        PrintRow(chosen[i], results[i]);
    }
    return 0;
}

Results
Comparison::Run(const std::string& name, const std::string& label) const
{
    auto scenario = m_scenario;
    if (!scenario.pcapPrefix.empty())
    {
        scenario.pcapPrefix += '-' + name;
    }
    const auto& routing =
        m_routings.at(std::find(m_names.begin(), m_names.end(), name) - m_names.begin());
    if (isatty(STDERR_FILENO) == 0)
    {
        std::cerr << label << '\n';
        return scenario.Run(routing);
    }
    auto results = scenario.Run(routing, [&label](double share) {
        std::cerr << '\r' << label << ' ' << static_cast<int>(share * 100) << '%';
    });
    std::cerr << "\r\033[K";
    return results;
}
