// SPDX-License-Identifier: MIT

#include "comparison.h"

#include "flags.h"

#include "ns3/rng-seed-manager.h"

#include <algorithm>
#include <iomanip>
#include <iostream>
#include <sstream>
#include <unistd.h>

using ns3::hmanet::Refusal;

namespace
{

constexpr int NAME_WIDTH = 9;

int
Width(const Comparison::Column& column)
{
    return 2 + static_cast<int>(std::max(column.title.size(), column.unit.size()));
}

} // namespace

Comparison::Comparison(std::string file, ns3::hmanet::Scenario scenario)
    : m_file(std::move(file)),
      m_scenario(std::move(scenario)),
      m_columns{{"delivered", "% of sent", "delivered_of_sent_pct"},
                {"delivered", "% reachable", "delivered_pct"},
                {"on time", "% reachable", "on_time_pct"},
                {"delay, ms", "median", "delay_p50_ms"},
                {"", "  mean", "delay_mean_ms"},
                {"control", "kB", "control_kb"},
                {"airtime", "s", "airtime_s"},
                {"energy", "s.d., mJ", "energy_sd_mj"}}
{
}

void
Comparison::Add(const std::string& name, ns3::hmanet::Routing routing, const std::string& meaning)
{
    m_rows.push_back({name, meaning, std::move(routing), {}});
}

void
Comparison::SetColumns(std::vector<Column> columns)
{
    m_columns = std::move(columns);
}

int
Comparison::Main(int argc, char* argv[])
{
    try
    {
        Flags flags(m_file, m_scenario);
        flags.Add("protocols", "The protocols to run, with commas between", Names(","));
        flags.Parse({argv, argv + argc});
        flags.Apply(m_scenario);
        Choose(flags.Get("protocols"));
        for (std::size_t i = 0; i < m_rows.size(); ++i)
        {
            std::ostringstream label;
            label << '[' << i + 1 << '/' << m_rows.size() << "] " << m_rows[i].name;
            Run(m_rows[i], label.str(), flags.PrepareFiles('-' + m_rows[i].name));
        }
        Print();
        return 0;
    }
    catch (const Refusal& refusal)
    {
        std::cerr << refusal.what() << '\n';
        return 1;
    }
}

std::string
Comparison::Names(const char* separator) const
{
    std::string names;
    for (const auto& row : m_rows)
    {
        names += (names.empty() ? "" : separator) + row.name;
    }
    return names;
}

void
Comparison::Choose(const std::string& names)
{
    auto words = names;
    std::transform(words.begin(), words.end(), words.begin(), [](unsigned char letter) {
        return letter == ',' ? ' ' : static_cast<char>(std::tolower(letter));
    });
    std::vector<Row> chosen;
    bool allKnown = true;
    std::istringstream stream(words);
    for (std::string name; stream >> name;)
    {
        const auto before = chosen.size();
        std::copy_if(m_rows.begin(), m_rows.end(), std::back_inserter(chosen), [&](const Row& row) {
            return row.name == name;
        });
        allKnown = allKnown && chosen.size() > before;
    }
    if (chosen.empty() || !allKnown)
    {
        throw Refusal("--protocols cannot be '" + names + "'; it must be one or more of " +
                      Names(", ") + ", with commas between");
    }
    m_rows = chosen;
}

void
Comparison::Run(Row& row, const std::string& label, const std::string& pcapPrefix) const
{
    if (isatty(STDERR_FILENO) == 0)
    {
        std::cerr << label << '\n';
        row.results = m_scenario.Run(row.routing, pcapPrefix);
        return;
    }
    row.results = m_scenario.Run(row.routing, pcapPrefix, [&label](double share) {
        std::cerr << '\r' << label << ' ' << static_cast<int>(share * 100) << '%';
    });
    std::cerr << "\r\033[K";
}

void
Comparison::Print() const
{
    const auto& first = m_rows.front().results;
    std::cout << m_scenario.Describe() << ", seed " << ns3::RngSeedManager::GetRun() << ": "
              << std::fixed << std::setprecision(0) << first.Get("sent").value_or(0)
              << " packets sent, " << first.Get("reachable").value_or(0) << " reachable\n"
              << (m_scenario.HasStockArp() ? "ARP is ns-3's own, which only its protocols pay for"
                                           : "ARP entries are permanent, for every protocol")
              << "\nA packet is reachable if a path to its destination existed when it was sent\n"
              << "Others may be held until a path appears, and count only in the share of sent\n"
              << "A packet is on time if it arrives within 100 ms\n";
    for (const auto& row : m_rows)
    {
        std::cout << (row.meaning.empty() ? "" : '"' + row.name + "\" is " + row.meaning + '\n');
    }
    std::cout << '\n' << std::setw(NAME_WIDTH) << "" << std::setprecision(1);
    for (const auto& column : m_columns)
    {
        std::cout << std::setw(Width(column)) << column.title;
    }
    std::cout << '\n' << std::left << std::setw(NAME_WIDTH) << "protocol" << std::right;
    for (const auto& column : m_columns)
    {
        std::cout << std::setw(Width(column)) << column.unit;
    }
    for (const auto& row : m_rows)
    {
        std::cout << '\n' << std::left << std::setw(NAME_WIDTH) << row.name << std::right;
        for (const auto& column : m_columns)
        {
            std::cout << ' ' << std::setw(Width(column) - 1);
            const auto value = row.results.Get(column.figure);
            value ? std::cout << *value : std::cout << '-';
        }
    }
    std::cout << '\n';
}
