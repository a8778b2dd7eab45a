// SPDX-License-Identifier: MIT

#ifndef HMANET_EXAMPLES_FLAGS_H
#define HMANET_EXAMPLES_FLAGS_H

#include "ns3/hmanet-scenario.h"

#include <stdexcept>
#include <string>
#include <vector>

/// Its message names the flag and says what is allowed.
class WrongFlag : public std::runtime_error
{
  public:
    using std::runtime_error::runtime_error;
};

/// Changes `scenario`, and narrows `protocols`, as the command line `arguments` say. They go
/// through ns-3's CommandLine, so its own flags and attribute defaults work too.
void ReadFlags(const std::string& file,
               const std::vector<std::string>& arguments,
               ns3::hmanet::Scenario& scenario,
               std::vector<std::string>& protocols);

#endif
