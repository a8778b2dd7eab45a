// SPDX-License-Identifier: MIT

// ATR's place beside a node's local protocol: it sees each datagram first, and keeps its own
// from that protocol's hooks.

#include "ElectionRule.h"
#include "Parameters.h"
#include "Routing.h"
#include "Signals.h"

#include "inet/common/ModuleAccess.h"
#include "inet/common/packet/chunk/BytesChunk.h"

using namespace inet;

namespace hmanet
{

/// The hooks that come before the local protocol's.
class Routing::Gate : public NetfilterBase::HookBase
{
  public:
    explicit Gate(Routing& owner)
        : m_owner(owner)
    {
    }

    Result datagramPreRoutingHook(Packet* datagram) override
    {
        return m_owner.sort(*datagram);
    }

    Result datagramLocalOutHook(Packet* datagram) override
    {
        return m_owner.sort(*datagram);
    }

    Result datagramForwardHook(Packet* datagram) override
    {
        return m_owner.keepFromLocal(*datagram);
    }

    Result datagramPostRoutingHook(Packet*) override
    {
        return ACCEPT;
    }

    Result datagramLocalInHook(Packet*) override
    {
        return ACCEPT;
    }

  private:
    Routing& m_owner;
};

bool
Routing::joinsNetworks() const
{
    const auto* protocol = hmanet_host::FindProtocol(par("protocol").stringValue());
    return protocol && protocol->joins_networks;
}

Routing*
Routing::findAtr() const
{
    for (SubmoduleIterator part(getContainingNode(this)); !part.end(); ++part)
    {
        if (auto* other = dynamic_cast<Routing*>(*part);
            other && other != this && other->joinsNetworks())
        {
            return other;
        }
    }
    return nullptr;
}

void
Routing::chooseRule()
{
    auto name = par("rule").stdstringValue();
    for (SubmoduleIterator part(getContainingNode(this)); joinsNetworks() && !part.end(); ++part)
    {
        name = name.empty() && dynamic_cast<Routing*>(*part) ? (*part)->par("rule").stdstringValue()
                                                             : name;
    }
    if (auto* object =
            name.empty() ? nullptr : cObjectFactory::createOneIfClassIsKnown(name.c_str()))
    {
        const std::shared_ptr<cObject> owner(object);
        m_host.SetRule([owner, rule = check_and_cast<ElectionRule*>(object)](const NodeView& node) {
            return rule->fitness(node);
        });
    }
    else
    {
        check(m_host.SetRuleByName(name));
    }
}

void
Routing::configure()
{
    m_settings = readSettings(*this);
    for (const auto* slot : {"routingApp", "routing"})
    {
        auto* local = getContainingNode(this)->getSubmodule(slot);
        if (!local || local == this || !joinsNetworks())
        {
            continue;
        }
        check(dynamic_cast<Routing*>(local)
                  ? (*m_settings)->embed_local(*readSettings(*local))
                  : (*m_settings)->set_local(m_local.emplace(*local).name()));
        break;
    }
    m_host.SetProtocol(joinsNetworks(), m_local.has_value());

    // Under ATR, either module may have the parameter.
    auto gateway = par("gateway").stdstringValue();
    for (SubmoduleIterator part(getContainingNode(this)); joinsNetworks() && !part.end(); ++part)
    {
        if (*part != this && dynamic_cast<Routing*>(*part))
        {
            (gateway += ' ') += (*part)->par("gateway").stdstringValue();
        }
    }
    check(m_host.SetGateway(gateway));
    if (m_local && !gateway.empty())
    {
        throw cRuntimeError("ATR beside %s cannot be a gateway to a wired network; run one of "
                            "hmanet's protocols inside it",
                            m_local->name());
    }
}

void
Routing::installGate()
{
    constexpr int BEFORE_THE_LOCAL_PROTOCOL = -1;
    m_gate = std::make_unique<Gate>(*this);
    m_netfilter->registerHook(BEFORE_THE_LOCAL_PROTOCOL, m_gate.get());
}

bool
Routing::isTakenOver(const Packet& datagram,
                     const hmanet_ffi::Packet& fields,
                     const hmanet_host::Situation& situation)
{
    using hmanet_ffi::Route;
    const bool isWired = situation.arrival == hmanet_ffi::Arrival::Wire ||
                         situation.route == Route::Wire || situation.route == Route::Pinned;
    return m_local && situation.target == hmanet_ffi::Target::Another && !isWired &&
           m_host.TakesOver(
               fields,
               m_local->fateOf(Ipv4Address(fields.destination), m_links->routingTable())) &&
           !m_local->messageIn(datagram);
}

// IP goes on with a datagram that is handed back as if the later hooks had accepted it.
INetfilter::IHook::Result
Routing::keepFromLocal(Packet& datagram)
{
    if (!m_local || !isClaimed(datagram))
    {
        return ACCEPT;
    }
    Enter_Method_Silent();
    m_bypassing.push_back(&datagram);
    scheduleCatchUp();
    return QUEUE;
}

void
Routing::SendLocal(const hmanet_host::LocalMessage& message)
{
    const Ipv4Address to(message.to);
    for (const auto* interface : m_links->usable())
    {
        if (m_local && m_runningAs &&
            (to.isLimitedBroadcastAddress() || interface == m_links->interfaceTo(to)))
        {
            const Packet bare(message.kind.c_str(),
                              makeShared<BytesChunk>(message.bytes.data(), message.bytes.size()));
            emit(controlSentSignal, &bare);
            auto datagram = m_local->wrap(message, *m_runningAs);
            m_links->direct(*datagram, to, interface);
            m_outbox.push_back(std::move(datagram));
            scheduleCatchUp();
        }
    }
}

std::optional<hmanet_host::LocalRoutes>
Routing::ReadLocalRoutes()
{
    return m_local ? m_local->routesIn(m_links->routingTable()) : std::nullopt;
}

} // namespace hmanet
