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
        const auto joined = [](const char* first, const char* second, const char* profile) {
            return Variant::Joined({first, second}, 2, profile);
        };
        for (const auto& variant : {joined("aodv", "aodv", "paper"),
                                    joined("aodv", "olsr", "paper"),
                                    joined("olsr", "aodv", "paper"),
                                    joined("olsr", "olsr", "paper"),
                                    joined("chra", "chra", "paper"),
                                    joined("aodv", "olsr", "tuned"),
                                    joined("olsr", "aodv", "tuned"),
                                    joined("chra", "chra", "tuned")})
        {
            const auto prefix = variant.locals[0] + " to " + variant.locals[1] +
                                (variant.profile == "tuned" ? " tuned - " : " - ");
            const char* reason = variant.IsBeside() ? shared.notBeside : nullptr;
            reason = !reason && variant.locals[0] == "aodv" ? shared.notFromAodv : reason;
            if (reason)
            {
                m_skipped.push_back(prefix + shared.name + ": " + reason);
            }
            else
            {
                Add(shared, variant, prefix);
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
