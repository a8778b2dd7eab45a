// SPDX-License-Identifier: MIT

/*
 * Runs one scenario under one protocol, and prints the figures as two lines of CSV. This is what
 * `hmanet run` starts for each run, and what a campaign of SEM's can start too.
 *
 *   ./ns3 run "hmanet-scenario --scenario=static50.toml --protocol=chra --nodes=80 --RngRun=2"
 */

#include "flags.h"

#include "ns3/hmanet-module.h"
#include "ns3/simulator.h"

#include <dlfcn.h>
#include <iostream>

using namespace ns3;

namespace
{

/// The library that holds `address`.
const char*
LibraryOf(const void* address)
{
    Dl_info info{};
    return dladdr(address, &info) != 0 ? info.dli_fname : "";
}

void
Run(const std::vector<std::string>& arguments)
{
    Flags flags(__FILE__, hmanet::Scenario());
    flags.Add("scenario", "A scenario file, which the other flags change", "");
    flags.Add("protocol",
              "A label from that file, or a protocol's name; if empty, the file's first",
              "");
    flags.Add("mode", "run, or check to stop before the run and name the libraries in use", "run");
    flags.Add("tables", "Write the tidy tables too, in files whose names start with this", "false");
    flags.Add("packets", "Add the table with a row for each packet to those", "false");
    flags.Parse(arguments);

    const auto& file = flags.Get("scenario");
    auto scenario = file.empty() ? hmanet::Scenario() : hmanet::Scenario(file);
    flags.Apply(scenario);
    const auto routing = scenario.GetRouting(flags.Get("protocol"));
    if (flags.Get("mode") == "check")
    {
        std::cout << LibraryOf(reinterpret_cast<void*>(&Simulator::Run)) << '\n'
                  << LibraryOf(reinterpret_cast<void*>(&hmanet::InstallBatteries)) << '\n';
    }
    else if (flags.Get("mode") == "run")
    {
        const auto tables = flags.Prefix("tables");
        const bool withPackets = flags.IsOn("packets");
        const auto results = scenario.Run(routing, flags.PrepareFiles(""));
        if (!tables.empty() || withPackets)
        {
            const bool isFolder = tables.empty() || tables.back() == '/';
            results.WriteTables(isFolder ? tables : tables + "-", withPackets);
        }
        results.WriteCsv(std::cout);
    }
    else
    {
        throw hmanet::Refusal("--mode cannot be '" + flags.Get("mode") +
                              "'; it must be run or check");
    }
}

} // namespace

int
main(int argc, char* argv[])
{
    try
    {
        Run({argv, argv + argc});
        return 0;
    }
    catch (const hmanet::Refusal& refusal)
    {
        std::cerr << refusal.what() << '\n';
        return 1;
    }
}
