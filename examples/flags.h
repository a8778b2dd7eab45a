// SPDX-License-Identifier: MIT

#ifndef HMANET_EXAMPLES_FLAGS_H
#define HMANET_EXAMPLES_FLAGS_H

#include "ns3/command-line.h"
#include "ns3/hmanet-scenario.h"

#include <map>
#include <optional>
#include <string>
#include <vector>

/// The command line of a program that runs a scenario. It is ns-3's own, so ns-3's flags and
/// attribute defaults work too. A wrong flag throws a Refusal that names it and what is allowed.
class Flags
{
  public:
    /// `file` names the program in its help, which shows the values in `defaults`.
    Flags(const std::string& file, const ns3::hmanet::Scenario& defaults);

    /// Adds a flag of the program's own.
    void Add(const std::string& name, const std::string& help, const std::string& initial);
    /// Reads the command line, and sets ns-3's run number.
    void Parse(const std::vector<std::string>& arguments);

    const std::string& Get(const std::string& name) const;
    /// Whether the switch `name` is on.
    bool IsOn(const std::string& name) const;
    /// What the flag `name` has the files' names start with, or nothing if it is off.
    std::string Prefix(const std::string& name) const;
    /// Changes `scenario` as the flags say, and checks it.
    void Apply(ns3::hmanet::Scenario& scenario) const;
    /// Has the next run recorded, if that is wanted, and returns the start of its captures' names,
    /// or nothing if none are wanted. `suffix` tells its files from those of other runs.
    std::string PrepareFiles(const std::string& suffix) const;

  private:
    /// What the flag `name` says, if it is written as a switch.
    std::optional<bool> AsSwitch(const std::string& name) const;
    [[noreturn]] void Refuse(const std::string& name, const std::string& allowed) const;

    ns3::CommandLine m_commandLine;
    std::string m_program;
    std::map<std::string, std::string> m_initial;
    std::map<std::string, std::string> m_values;
};

#endif
