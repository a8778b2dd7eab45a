// SPDX-License-Identifier: MIT

#include "hmanet-results.h"

#include "results.h"

namespace ns3::hmanet
{

std::optional<double>
Results::Get(const std::string& name) const
{
    for (const auto& figure : figures)
    {
        if (figure.name == name)
        {
            return std::isnan(figure.value) ? std::nullopt : std::optional(figure.value);
        }
    }
    throw Refusal("there is no figure called '" + name + "'");
}

void
Results::WriteCsv(std::ostream& out) const
{
    hmanet_host::WriteFigures(out, figures);
}

void
Results::WriteTables(const std::string& prefix, bool withPackets) const
{
    const auto all = tables ? tables(withPackets) : std::vector<Table>();
    if (const auto unwritten = hmanet_host::WriteTables(prefix, all); !unwritten.empty())
    {
        throw Refusal("cannot write " + unwritten);
    }
}

Results
ResultsOf(const rust::Vec<hmanet_ffi::Figure>& figures,
          const std::shared_ptr<const hmanet_ffi::Meter>& meter)
{
    Results results;
    for (const auto& figure : figures)
    {
        results.figures.push_back({std::string(figure.name), figure.value});
    }
    results.tables = [meter](bool withPackets) {
        std::vector<Results::Table> tables;
        for (const auto& table : meter->tables(withPackets))
        {
            tables.push_back({std::string(table.file), std::string(table.text)});
        }
        return tables;
    };
    return results;
}

} // namespace ns3::hmanet
