// SPDX-License-Identifier: MIT

#ifndef HMANET_EXAMPLES_COMPARISON_H
#define HMANET_EXAMPLES_COMPARISON_H

#include "ns3/hmanet-scenario.h"

#include <string>
#include <utility>
#include <vector>

/// The body of an example: runs one scenario under several protocols, and prints a table.
class Comparison
{
  public:
    /// `file` names the program in its help. Flags may change `scenario`.
    Comparison(std::string file, ns3::hmanet::Scenario scenario);

    /// Adds a protocol, which runs unless the flag --protocols leaves it out.
    void Add(const std::string& name, ns3::hmanet::Routing routing);

    /// Reads the flags, runs, and prints. Returns the exit code.
    int Main(int argc, char* argv[]);

  private:
    ns3::hmanet::Results Run(const std::string& name, const std::string& label) const;

    std::string m_file;
    ns3::hmanet::Scenario m_scenario;
    std::vector<std::string> m_names;
    std::vector<ns3::hmanet::Routing> m_routings;
};

#endif
