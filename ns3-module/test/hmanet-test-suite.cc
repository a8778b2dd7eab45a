// SPDX-License-Identifier: MIT

#include "hmanet-test-case.h"

#include "ns3/hmanet-routing-protocol.h"

#include <cstdlib>

namespace ns3::hmanet::test
{

namespace
{

/// The shared cases for every protocol in the registry, and the cases of single mechanisms.
/// If HMANET_PROTOCOL names a protocol, only the shared cases for that.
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
        for (const auto& group : {TransportCases(), RoutingCases(), HardshipCases()})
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
                                  StackCases()})
        {
            for (const auto& single : group)
            {
                AddTestCase(new Case(single.name, single.body));
            }
        }
    }

  private:
    void AddAcrossBorders(const SharedCase& shared)
    {
        for (const std::string first : {"aodv", "olsr"})
        {
            for (const std::string second : {"aodv", "olsr"})
            {
                if (shared.crossesBorders)
                {
                    Add(shared,
                        Variant::Joined({first, second}, 2),
                        (first + " to ").append(second).append(" - "));
                }
            }
        }
    }

    void Add(const SharedCase& shared, const Variant& variant, const std::string& prefix)
    {
        AddTestCase(new Case(prefix + shared.name, [=](Case& t) { shared.body(t, variant); }));
    }
};

HmanetTestSuite g_suite;

} // namespace

} // namespace ns3::hmanet::test
