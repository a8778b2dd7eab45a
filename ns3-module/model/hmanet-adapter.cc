// SPDX-License-Identifier: MIT

#include "hmanet-adapter.h"

#include "hmanet-datagram.h"

#include "ns3/energy-source-container.h"
#include "ns3/log.h"
#include "ns3/mobility-model.h"
#include "ns3/node.h"
#include "ns3/simulator.h"

#include <cmath>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("Hmanet");

namespace hmanet
{

namespace
{

/// The levels of both logs, the most talkative first.
constexpr std::pair<HmanetLog, LogLevel> LEVELS[] = {{HMANET_LOG_TRACE, LOG_LOGIC},
                                                     {HMANET_LOG_DEBUG, LOG_DEBUG},
                                                     {HMANET_LOG_INFO, LOG_INFO},
                                                     {HMANET_LOG_WARN, LOG_WARN}};

void
Engine(HmanetLog level, [[maybe_unused]] const char* text, [[maybe_unused]] size_t length)
{
    for (const auto& [theirs, ours] : LEVELS)
    {
        if (theirs == level)
        {
            NS_LOG(ours, std::string_view(text, length));
        }
    }
}

} // namespace

Adapter::Adapter(RoutingProtocol& owner, const hmanet_ffi::Protocol& protocol)
    : m_owner(owner),
      m_joinsNetworks(protocol.joins_networks),
      m_settings(hmanet_ffi::new_settings(protocol)),
      m_random(CreateObject<UniformRandomVariable>()),
      m_host(std::in_place, static_cast<Platform&>(*this))
{
    hmanet_set_log_sink(Engine);
}

Adapter&
Adapter::Of(const RoutingProtocol& protocol)
{
    return *protocol.m_adapter;
}

void
Adapter::Attach(const Ptr<Ipv4>& ipv4)
{
    NS_ABORT_MSG_IF(m_links, "hmanet: one routing protocol object cannot serve two nodes");
    m_links = std::make_unique<Links>(
        ipv4,
        m_excluded,
        [this](const Ptr<const Packet>& message, Ipv4Address from) { OnControl(message, from); },
        // The MAC is in the middle of its work, and must not be handed new frames yet.
        [this](Ipv4Address lost) { Later([this, lost] { m_host->OnLinkFailure(lost.Get()); }); },
        [this](const Ptr<Packet>& datagram, uint32_t interface) {
            if (m_host->Resends())
            {
                Later([this, datagram, interface] { OnReturn(datagram, interface); });
            }
        },
        *m_host);
    if (m_local)
    {
        m_links->ShareNeighbours();
        m_local->Get()->SetIpv4(ipv4);
    }
    m_host->SetProtocol(m_joinsNetworks, m_local.has_value());
    ScheduleRefresh();
}

void
Adapter::Dispose()
{
    m_timer.Cancel();
    m_host.reset();
    m_error.Nullify();
    m_links.reset();
    m_local.reset();
}

const hmanet_ffi::Settings&
Adapter::GetSettings() const
{
    return *m_settings;
}

hmanet_ffi::Settings&
Adapter::ChangeSettings()
{
    ScheduleRefresh();
    return *m_settings;
}

void
Adapter::SetStream(int64_t stream)
{
    m_random->SetStream(stream);
}

void
Adapter::SetRule(ElectionRule rule)
{
    m_rule = std::move(rule);
    m_ruleHasChanged = true;
    ScheduleRefresh();
}

void
Adapter::SetRuleName(std::string name)
{
    m_ruleHasChanged = m_ruleHasChanged || name != m_ruleName;
    m_ruleName = std::move(name);
    ScheduleRefresh();
}

const std::string&
Adapter::GetRuleName() const
{
    return m_ruleName;
}

void
Adapter::TellRule()
{
    if (m_rule)
    {
        m_host->SetRule(m_rule);
    }
    else if (const auto refusal = m_host->SetRuleByName(m_ruleName); !refusal.empty())
    {
        Fail(refusal);
    }
}

void
Adapter::ExcludeInterface(uint32_t interface)
{
    m_excluded.insert(interface);
    ScheduleRefresh();
}

void
Adapter::ScheduleRefresh()
{
    m_mayHaveChanged = true;
    Later([this] { Refresh(); });
}

void
Adapter::Later(std::function<void()> action)
{
    if (const auto node = GetNode())
    {
        const Ptr<RoutingProtocol> owner(&m_owner);
        Simulator::ScheduleWithContext(node->GetId(), Time(), [owner, action = std::move(action)] {
            if (owner->m_adapter->m_links)
            {
                action();
            }
        });
    }
}

void
Adapter::Refresh()
{
    NS_ABORT_MSG_IF(
        m_local && PeekPointer(m_links->GetIpv4()->GetRoutingProtocol()) != &m_owner,
        "hmanet: ATR must see each packet before its local protocol, so it cannot be in "
        "a list. Give the list to AtrHelper::SetLocalRouting instead");
    ExcludeSilentCables();
    TellInterfaces();
    m_links->Refresh();
    const auto address = m_links->GetAddress();
    if (!std::exchange(m_ruleHasChanged, false) && address == m_runningAs)
    {
        m_host->Configure(*m_settings);
        m_host->Announce();
        FilterCopiesInList();
        return;
    }
    m_host->Stop();
    m_runningAs = address;
    if (address)
    {
        BeginRecording();
        TellRule();
        constexpr uint32_t MOST = INT32_MAX;
        const uint64_t high = m_random->GetInteger(0, MOST);
        const auto seed = high * MOST + m_random->GetInteger(0, MOST);
        m_host->Start(*m_settings, seed, address->Get(), m_links->GetPrefixLength());
        FilterCopiesInList();
    }
}

void
Adapter::Route(Arrival arrival)
{
    m_error = arrival.error;
    auto situation = SituationOf(arrival.header.GetDestination(), arrival.interface);
    if (arrival.origin == hmanet_host::Origin::MAC)
    {
        situation.arrival = hmanet_ffi::Arrival::Mac;
    }
    auto datagram = std::make_unique<Datagram>(*this, std::move(arrival));
    const bool hasShim = m_host->HasShim(datagram->Fields(), situation);
    const auto shim = hasShim ? datagram->RemoveShim() : hmanet_host::Shim{};
    if (!shim)
    {
        datagram->Drop(hmanet_ffi::DropReason::Malformed);
        return;
    }
    const auto fields = datagram->Fields();
    m_host->OnData(std::move(datagram), fields, shim->Header(), situation);
}

void
Adapter::OnReturn(const Ptr<Packet>& datagram, uint32_t interface)
{
    Ipv4Header header;
    datagram->RemoveHeader(header);
    // Until IP has asked for a route, this packet can only be that of another protocol in a list.
    // A message of the local protocol was meant for a neighbour, and is no data.
    if (!m_error.IsNull() && !IsLocalMessage(datagram, header))
    {
        const bool isOwn = m_links->GetIpv4()->GetInterfaceForAddress(header.GetSource()) >= 0;
        const auto from = isOwn ? Links::LOOPBACK_INTERFACE : interface;
        Route({datagram, header, from, {}, {}, m_error, hmanet_host::Origin::MAC});
    }
}

void
Adapter::OnControl(const Ptr<const Packet>& message, Ipv4Address from)
{
    m_owner.m_controlRxTrace(message, from);
    hmanet_host::Bytes bytes(message->GetSize());
    message->CopyData(bytes.data(), message->GetSize());
    m_host->OnControl(from.Get(), {bytes.data(), bytes.size()});
}

void
Adapter::TraceDrop(const Ptr<const Packet>& payload,
                   const Ipv4Header& header,
                   const std::string& reason) const
{
    m_owner.m_dropTrace(payload, header, reason);
}

Links*
Adapter::GetLinks() const
{
    return m_links.get();
}

Ptr<Node>
Adapter::GetNode() const
{
    return m_links ? m_links->GetIpv4()->GetObject<Node>() : nullptr;
}

const std::string&
Adapter::GetRole() const
{
    return m_role;
}

Ipv4Address
Adapter::GetHead() const
{
    return m_head;
}

std::string
Adapter::Describe()
{
    return m_host ? m_host->Describe() : "";
}

hmanet_host::Nanoseconds
Adapter::Now() const
{
    return Simulator::Now().GetNanoSeconds();
}

void
Adapter::SetTimer(std::optional<hmanet_host::Nanoseconds> at)
{
    m_timer.Cancel();
    if (at)
    {
        const auto delay = Max(NanoSeconds(*at) - Simulator::Now(), Time());
        m_timer = Simulator::Schedule(delay, [this] { m_host->OnTimer(); });
    }
}

hmanet_ffi::Readings
Adapter::Read()
{
    const auto node = GetNode();
    double left = 0;
    double capacity = 0;
    if (const auto sources = node->GetObject<compat::energy::EnergySourceContainer>())
    {
        for (auto source = sources->Begin(); source != sources->End(); ++source)
        {
            left += (*source)->GetRemainingEnergy();
            capacity += (*source)->GetInitialEnergy();
        }
    }
    else if (const auto source = node->GetObject<compat::energy::EnergySource>())
    {
        left = source->GetRemainingEnergy();
        capacity = source->GetInitialEnergy();
    }
    const auto mobility = node->GetObject<MobilityModel>();
    const auto velocity = mobility ? mobility->GetVelocity() : Vector();
    // Asking can change how a model rounds, so it is asked with or without a recording.
    const auto place = mobility ? mobility->GetPosition() : Vector(NAN, NAN, NAN);
    return {capacity > 0 ? left / capacity : 1.0,
            velocity.GetLength(),
            place.x,
            place.y,
            place.z,
            {velocity.x, velocity.y, velocity.z}};
}

void
Adapter::Send(std::optional<hmanet_host::Address> to,
              hmanet_host::ByteView message,
              const std::string& kind)
{
    const auto packet = Create<Packet>(message.data(), message.size());
    const auto destination = to ? Ipv4Address(*to) : Ipv4Address::GetBroadcast();
    m_owner.m_controlTxTrace(packet, kind, destination);
    m_links->SendControl(packet, destination);
}

void
Adapter::SendLocal(const hmanet_host::LocalMessage& message)
{
    if (m_local)
    {
        const auto packet = Create<Packet>(message.bytes.data(), message.bytes.size());
        m_owner.m_controlTxTrace(packet, message.kind, Ipv4Address(message.to));
        m_links->Send(packet, Ipv4Address(message.to), m_local->GetPort(), message.ttl);
    }
}

std::optional<hmanet_host::LocalRoutes>
Adapter::ReadLocalRoutes()
{
    return m_local ? m_local->ReadRoutes() : std::nullopt;
}

void
Adapter::Report(const hmanet_host::Output& report)
{
    const Ipv4Address address(report.address);
    const std::string name(report.name);
    switch (report.action)
    {
    case hmanet_ffi::Action::Role:
        m_role = name;
        m_head = address;
        m_owner.m_roleTrace(name, address);
        break;
    case hmanet_ffi::Action::Discovery:
        m_owner.m_discoveryTrace(address, name, NanoSeconds(report.elapsed));
        break;
    case hmanet_ffi::Action::Repair:
        m_owner.m_repairTrace(address, name, NanoSeconds(report.elapsed));
        break;
    default:
        m_owner.m_malformedTrace(address);
        break;
    }
}

HmanetLog
Adapter::LogLevel() const
{
    for (const auto& [theirs, ours] : LEVELS)
    {
        if (g_log.IsEnabled(ours))
        {
            return theirs;
        }
    }
    return HMANET_LOG_OFF;
}

void
Adapter::Fail(const std::string& why)
{
    NS_FATAL_ERROR("hmanet: node " << GetNode()->GetId() << " at " << Simulator::Now().As(Time::S)
                                   << ": " << why);
}

} // namespace hmanet
} // namespace ns3
