// SPDX-License-Identifier: MIT

#include "hmanet-scenario.h"

#include "hmanet-defaults.h"
#include "hmanet-external.h"
#include "hmanet-ideal.h"
#include "hmanet-results.h"
#include "hmanet-stage.h"
#include "host.h"

#include "ns3/aodv-helper.h"
#include "ns3/dsdv-helper.h"
#include "ns3/dsr-helper.h"
#include "ns3/dsr-main-helper.h"
#include "ns3/hmanet-helper.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/olsr-helper.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

namespace ns3::hmanet
{

using hmanet_host::AsBytes;

namespace
{

constexpr int PROGRESS_STEPS = 100;

template <typename Action>
auto
Refusing(const Action& action)
{
    try
    {
        return action();
    }
    catch (const rust::Error& error)
    {
        throw Refusal(error.what());
    }
}

/// What \p use makes of the helper of ns-3's own protocol called \p name.
template <typename Use>
auto
WithBuiltIn(const std::string& name, const Use& use)
{
    if (name == "aodv")
    {
        return use(AodvHelper());
    }
    if (name == "olsr")
    {
        return use(OlsrHelper());
    }
    if (name == "dsdv")
    {
        return use(DsdvHelper());
    }
    throw Refusal("ns-3 has no helper for '" + name + "'");
}

/// ATR beside the protocol called \p name.
Routing
Beside(AtrHelper atr, const std::string& name, const std::string& profile)
{
    if (hmanet_host::FindProtocol(name))
    {
        HmanetHelper ours(name);
        ours.Set("Profile", StringValue(profile));
        atr.SetLocalRouting(ours);
    }
    else
    {
        WithBuiltIn(name, [&atr](const auto& helper) { atr.SetLocalRouting(helper); });
    }
    return Routing(atr);
}

/// The protocol of \p choice with \p attributes. Those that no helper takes go to \p defaults.
Routing
WithAttributes(const hmanet_ffi::Choice& choice,
               const rust::Vec<hmanet_ffi::Setting>& attributes,
               std::vector<std::pair<std::string, std::string>>& defaults)
{
    const std::string protocol(choice.name);
    const std::string external(choice.type_name);
    const auto builtIn =
        protocol == "dsr" ? "ns3::dsr::DsrRouting" : "ns3::" + protocol + "::RoutingProtocol";
    const auto type = (external.empty() ? builtIn : external) + "::";
    std::optional<HmanetHelper> ours;
    if (hmanet_host::FindProtocol(protocol))
    {
        ours.emplace(protocol);
    }
    AtrHelper atr;
    std::string profile;
    for (const auto& attribute : attributes)
    {
        const std::string name(attribute.name);
        const std::string value(attribute.value);
        if (name.find("::") != std::string::npos)
        {
            defaults.emplace_back(name.rfind("ns3::", 0) == 0 ? name : "ns3::" + name, value);
        }
        else if (ours)
        {
            (choice.local.empty() ? *ours : atr).Set(name, StringValue(value));
            profile = name == "Profile" ? value : profile;
        }
        else
        {
            defaults.emplace_back(type + name, value);
        }
    }
    std::vector<Routing> networks;
    for (const auto& local : choice.local)
    {
        networks.push_back(Beside(atr, std::string(local), profile));
    }
    if (ours)
    {
        return networks.empty() ? Routing(*ours) : Routing::OfNetworks(networks);
    }
    if (!external.empty())
    {
        return Routing(ExternalHelper(external));
    }
    if (protocol == "ideal" || protocol == "dsr")
    {
        return protocol == "dsr" ? Routing(DsrHelper()) : Routing::Ideal();
    }
    return WithBuiltIn(protocol, [](const auto& helper) { return Routing(helper); });
}

} // namespace

Routing::Routing(const DsrHelper& helper)
    : m_helper(std::make_shared<Ipv4StaticRoutingHelper>()),
      m_finish([copy = std::shared_ptr<DsrHelper>(helper.Copy())](const NodeContainer& nodes,
                                                                  int64_t stream) {
          DsrMainHelper().Install(*copy, nodes);
          int64_t used = 0;
          for (auto node = nodes.Begin(); node != nodes.End(); ++node)
          {
              used += (*node)->GetObject<dsr::DsrRouting>()->AssignStreams(stream + used);
          }
          return used;
      })
{
}

Routing
Routing::Ideal()
{
    return Routing(IdealHelper());
}

Routing
Routing::OfNetworks(const std::vector<Routing>& networks)
{
    auto whole = networks.at(0);
    whole.m_networks = networks;
    return whole;
}

const std::vector<Routing>&
Routing::GetNetworks() const
{
    return m_networks;
}

int64_t
Routing::Install(const NodeContainer& nodes, int64_t stream) const
{
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.SetRoutingHelper(*m_helper);
    stack.Install(nodes);
    const auto used = stack.AssignStreams(nodes, stream);
    return used + m_finish(nodes, stream + used);
}

struct Scenario::Draft
{
    rust::Box<hmanet_ffi::Draft> box;
};

Scenario::Scenario()
    : m_draft(new Draft{hmanet_ffi::new_draft()})
{
}

Scenario::Scenario(const std::string& file)
    : m_draft(new Draft{Refusing([&] { return hmanet_ffi::open_draft(AsBytes(file)); })})
{
}

Scenario
Scenario::FromText(const std::string& toml)
{
    Scenario scenario;
    auto draft = Refusing([&] { return hmanet_ffi::parse_draft(AsBytes(toml)); });
    scenario.m_draft = std::make_shared<Draft>(Draft{std::move(draft)});
    return scenario;
}

Scenario&
Scenario::Set(const std::string& path, const std::string& text)
{
    auto changed = m_draft->box->copy();
    Refusing([&] { changed->set(AsBytes(path), AsBytes(text)); });
    m_draft = std::make_shared<Draft>(Draft{std::move(changed)});
    return *this;
}

std::string
Scenario::Get(const std::string& path) const
{
    return std::string(m_draft->box->get(AsBytes(path)));
}

std::string
Scenario::Describe() const
{
    return std::string(Refusing([&] { return m_draft->box->setup(); }).description);
}

bool
Scenario::HasStockArp() const
{
    return Refusing([&] { return m_draft->box->setup(); }).stock_arp;
}

Routing
Scenario::GetRouting(const std::string& label) const
{
    const auto choice = Refusing([&] { return m_draft->box->choose_for_ns3(AsBytes(label)); });
    if (!choice.library.empty())
    {
        LoadLibrary(std::string(choice.library));
    }
    const auto make = [&choice](const hmanet_ffi::Ns3Object& settings) {
        Routing::Attributes defaults;
        auto routing = WithAttributes(choice, settings.attributes, defaults);
        const Defaults rehearsal(defaults);
        routing.m_defaults = defaults;
        return routing;
    };
    auto routing = make(choice.whole);
    routing.m_stockArp = choice.stock_arp;
    for (const auto& group : choice.groups)
    {
        routing.m_groups.push_back(make(group));
    }
    return routing;
}

Results
Scenario::Run(const Routing& routing,
              const std::string& pcapPrefix,
              const std::function<void(double)>& progress) const
{
    const auto seed = RngSeedManager::GetRun() + (uint64_t{RngSeedManager::GetSeed() - 1} << 32U);
    const auto trial = Shared(Refusing(
        [&] { return hmanet_ffi::new_trial(*m_draft->box, seed, hmanet_ffi::Simulator::Ns3); }));
    if (const auto given = routing.GetNetworks().size(), needed = trial->setup().networks.size();
        given > 0 && given != needed)
    {
        throw Refusal("the routing is for " + std::to_string(given) +
                      " networks, and the scenario has " + std::to_string(needed));
    }
    const Defaults defaults(routing.m_defaults);
    Stage stage(*trial, routing, pcapPrefix);

    const auto end = NanoSeconds(trial->setup().end);
    for (int step = 0; progress && step < PROGRESS_STEPS; ++step)
    {
        const double share = static_cast<double>(step) / PROGRESS_STEPS;
        Simulator::Schedule(end * share, [&progress, share] { progress(share); });
    }
    Simulator::Stop(end + TimeStep(1));
    Simulator::Run();

    stage.Strike();
    Results results;
    try
    {
        results = ResultsOf(trial->results(), {trial, &trial->meter()});
    }
    catch (const rust::Error& fault)
    {
        Simulator::Destroy();
        throw Refusal(fault.what());
    }
    Simulator::Destroy();
    return results;
}

} // namespace ns3::hmanet
