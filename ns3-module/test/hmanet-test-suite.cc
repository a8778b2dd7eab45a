// SPDX-License-Identifier: MIT

#include "hmanet-test-case.h"

#include "ns3/hmanet-routing-protocol.h"

#include <cstdlib>
#include <iostream>
#include <regex>

namespace ns3::hmanet::test
{

namespace
{

/// The shared cases for every protocol in the registry, and the cases of single mechanisms.
/// If HMANET_PROTOCOL names a protocol, only the shared cases for that. If HMANET_CASE is a regular
/// expression, only the cases with a match in their names.
class HmanetTestSuite : public TestSuite
{
  public:
    HmanetTestSuite()
        : TestSuite("hmanet")
    {
        const char* only = std::getenv("HMANET_PROTOCOL");
        const bool all = !only || !*only;
        const auto protocols =
            all ? RoutingProtocol::GetProtocolNames() : std::vector<std::string>{only};
        for (const auto& group :
             {TransportCases(), RoutingCases(), HardshipCases(), GatewayCases(), ToolCases()})
        {
            for (const auto& shared : group)
            {
                for (const auto& protocol : protocols)
                {
                    Add(shared, {protocol, false}, protocol + " - ");
                    Add(shared, {protocol, true}, protocol + " in a list - ");
                    Add(shared, Variant::Tuned(protocol), protocol + " tuned - ");
                }
                if (all)
                {
                    AddAcrossBorders(shared);
                }
            }
        }
        if (!all)
        {
            return;
        }
        for (const auto& group : {ChraCases(),
                                  BchpCases(),
                                  HtvrCases(),
                                  StrCases(),
                                  AtrCases(),
                                  TunedCases(),
                                  ModuleCases(),
                                  StackCases(),
                                  SubnetCases(),
                                  SingleToolCases(),
                                  MonitorCases(),
                                  RuleCases()})
        {
            for (const auto& single : group)
            {
                Add(single.name, single.body);
            }
        }
    }

  private:
    // ns-3 has no status for a case that is left out.
    void DoRun() override
    {
        for (const auto& line : m_skipped)
        {
            std::cout << "SKIP " << line << '\n';
        }
    }

    void AddAcrossBorders(const SharedCase& shared)
    {
        if (!shared.crossesBorders)
        {
            m_skipped.push_back(std::string("across borders - ") + shared.name +
                                ": it is a case of one network");
            return;
        }
        for (const std::string first : {"aodv", "olsr"})
        {
            for (const std::string second : {"aodv", "olsr"})
            {
                auto prefix = (first + " to ").append(second).append(" - ");
                if (first == "aodv" && shared.notFromAodv)
                {
                    m_skipped.push_back(prefix.append(shared.name).append(": ") +
                                        shared.notFromAodv);
                }
                else
                {
                    Add(shared, Variant::Joined({first, second}, 2), prefix);
                }
            }
        }
    }

    void Add(const SharedCase& shared, const Variant& variant, const std::string& prefix)
    {
        Add(prefix + shared.name, [=](Case& t) { shared.body(t, variant); });
    }

    void Add(const std::string& name, const Case::Body& body)
    {
        const char* part = std::getenv("HMANET_CASE");
        if (!part || std::regex_search(name, std::regex(part)))
        {
            AddTestCase(new Case(name, body));
        }
    }

    std::vector<std::string> m_skipped;
};

HmanetTestSuite g_suite;

} // namespace

} // namespace ns3::hmanet::test
