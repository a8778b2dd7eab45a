// SPDX-License-Identifier: MIT

#ifndef HMANET_TEST_CASE_H
#define HMANET_TEST_CASE_H

#include "ns3/test.h"

#include <functional>
#include <sstream>
#include <string>
#include <vector>

namespace ns3::hmanet::test
{

/// A test case whose body is a function.
class Case : public TestCase
{
  public:
    using Body = std::function<void(Case&)>;

    Case(const std::string& name, Body body)
        : TestCase(name),
          m_body(std::move(body))
    {
    }

    template <typename Actual, typename Limit>
    void Check(bool holds,
               const char* condition,
               const Actual& actual,
               const Limit& limit,
               const char* file,
               int line)
    {
        if (!holds)
        {
            ReportTestFailure(condition, Text(actual), Text(limit), "", file, line);
        }
    }

  private:
    template <typename Value>
    static std::string Text(const Value& value)
    {
        std::ostringstream text;
        text << value;
        return text.str();
    }

    void DoRun() override
    {
        m_body(*this);
    }

    Body m_body;
};

/// Checks `actual op limit` in the Case called `t`, and shows both sides if it does not hold.
#define EXPECT(actual, op, limit)                                                                  \
    do                                                                                             \
    {                                                                                              \
        const auto left = (actual);                                                                \
        const decltype(left) right = (limit);                                                      \
        t.Check(left op right, #actual " " #op " " #limit, left, right, __FILE__, __LINE__);       \
    } while (false)

#define EXPECT_CONTAINS(text, part)                                                                \
    t.Check((text).find(part) != std::string::npos, "contains", text, part, __FILE__, __LINE__)

/// What a shared case is run with.
struct Variant
{
    std::string protocol;
    /// Whether the protocol sits in an Ipv4ListRouting, beside static routing.
    bool inList{false};
    /// Under ATR, each network's own protocol. Each has `networkSize` nodes, and the last the rest.
    std::vector<std::string> locals{};
    uint32_t networkSize{0};
    std::string profile{"paper"};
    /// Whether the radios are WifiHelper's own, which use block ack. If not, they are 802.11b.
    bool stockRadios{false};

    static Variant Tuned(const std::string& protocol)
    {
        return {protocol, false, {}, 0, "tuned"};
    }

    static Variant Joined(const std::vector<std::string>& locals,
                          uint32_t networkSize,
                          const std::string& profile = "paper")
    {
        return {"atr", false, locals, networkSize, profile};
    }

    /// Whether ATR runs beside ns-3's own AODV or OLSR.
    bool IsBeside() const
    {
        return !locals.empty() && (locals[0] == "aodv" || locals[0] == "olsr");
    }
};

/// A case that every protocol must pass, and ATR with a border after the second node.
struct SharedCase
{
    const char* name;
    void (*body)(Case&, const Variant&);
    /// If not null, why it does not apply to ATR beside ns-3's own protocols.
    const char* notBeside{nullptr};
    /// The same where only the source's network matters, and runs AODV.
    const char* notFromAodv{nullptr};
};

struct SingleCase
{
    const char* name;
    void (*body)(Case&);
};

std::vector<SharedCase> TransportCases();
std::vector<SharedCase> RoutingCases();
std::vector<SharedCase> HardshipCases();
std::vector<SharedCase> GatewayCases();
std::vector<SharedCase> ToolCases();
std::vector<SingleCase> SubnetCases();
std::vector<SingleCase> SingleToolCases();
std::vector<SingleCase> ChraCases();
std::vector<SingleCase> BchpCases();
std::vector<SingleCase> HtvrCases();
std::vector<SingleCase> StrCases();
std::vector<SingleCase> AtrCases();
std::vector<SingleCase> TunedCases();
std::vector<SingleCase> ModuleCases();
std::vector<SingleCase> MonitorCases();
std::vector<SingleCase> RuleCases();
std::vector<SingleCase> StackCases();

} // namespace ns3::hmanet::test

#endif
