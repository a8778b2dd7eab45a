// SPDX-License-Identifier: MIT

#ifndef HMANET_CPP_RESULTS_H
#define HMANET_CPP_RESULTS_H

#include <cmath>
#include <ctime>
#include <fstream>
#include <string>

namespace hmanet_host
{

/// Writes `figures`, each with a name and a value, as two lines of CSV, which is how a simulator
/// hands them to a campaign. The last column is the CPU time that the process has used.
template <typename Figures>
void
WriteFigures(std::ostream& out, const Figures& figures)
{
    for (const auto& figure : figures)
    {
        out << figure.name << ',';
    }
    out << "cpu_s\n";
    out.precision(10);
    for (const auto& figure : figures)
    {
        (std::isnan(figure.value) ? out : out << figure.value) << ',';
    }
    out << static_cast<double>(std::clock()) / CLOCKS_PER_SEC << std::endl;
}

/// Writes `tables`, each with a file's name and a text, under names that start with `prefix`.
/// Returns the name that could not be written, or nothing.
template <typename Tables>
std::string
WriteTables(const std::string& prefix, const Tables& tables)
{
    for (const auto& table : tables)
    {
        auto name = prefix + std::string(table.file);
        std::ofstream file(name);
        file.write(table.text.data(), static_cast<std::streamsize>(table.text.size()));
        if (!file.flush())
        {
            return name;
        }
    }
    return {};
}

} // namespace hmanet_host

#endif
