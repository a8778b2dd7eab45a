// SPDX-License-Identifier: MIT

#ifndef HMANET_EXAMPLES_COMPARISON_H
#define HMANET_EXAMPLES_COMPARISON_H

#include "ns3/hmanet-scenario.h"

#include <string>
#include <vector>

/// The body of an example: runs one scenario under several protocols, and prints a table.
class Comparison
{
  public:
    /// A column of the table: its two lines of heading, and the name of its figure.
    struct Column
    {
        std::string title;
        std::string unit;
        std::string figure;
    };

    /// `file` names the program in its help. Flags may change `scenario`.
    Comparison(std::string file, ns3::hmanet::Scenario scenario);

    /// Adds a protocol, which runs unless the flag --protocols leaves it out. The table explains
    /// its name if it has a `meaning`.
    void Add(const std::string& name,
             ns3::hmanet::Routing routing,
             const std::string& meaning = "");
    /// Replaces the usual columns.
    void SetColumns(std::vector<Column> columns);

    /// Reads the flags, runs, and prints. Returns the exit code.
    int Main(int argc, char* argv[]);

  private:
    struct Row
    {
        std::string name;
        std::string meaning;
        ns3::hmanet::Routing routing;
        ns3::hmanet::Results results;
    };

    std::string Names(const char* separator) const;
    void Choose(const std::string& names);
    void Run(Row& row, const std::string& label, const std::string& pcapPrefix) const;
    void Print() const;

    std::string m_file;
    ns3::hmanet::Scenario m_scenario;
    std::vector<Row> m_rows;
    std::vector<Column> m_columns;
};

#endif
