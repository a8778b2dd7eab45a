// SPDX-License-Identifier: MIT

#include "hmanet-helper.h"

#include "ns3/abort.h"
#include "ns3/hmanet-routing-protocol.h"
#include "ns3/node-list.h"
#include "ns3/node.h"
#include "ns3/string.h"

#include <array>

namespace ns3
{

HmanetHelper::HmanetHelper(const std::string& protocol)
    : m_gateways(std::make_shared<std::map<uint32_t, std::string>>())
{
    m_factory.SetTypeId(hmanet::RoutingProtocol::GetProtocolTypeId(protocol));
}

HmanetHelper*
HmanetHelper::Copy() const
{
    return new HmanetHelper(*this);
}

Ptr<Ipv4RoutingProtocol>
HmanetHelper::Create(Ptr<Node> node) const
{
    NS_ABORT_MSG_IF(node->GetObject<hmanet::RoutingProtocol>(),
                    "hmanet: node " << node->GetId() << " already has an hmanet protocol");
    auto protocol = m_factory.Create<hmanet::RoutingProtocol>();
    if (const auto excluded = m_excluded.find(node->GetId()); excluded != m_excluded.end())
    {
        for (const auto interface : excluded->second)
        {
            protocol->ExcludeInterface(interface);
        }
    }
    if (const auto gateway = m_gateways->extract(node->GetId()))
    {
        protocol->SetAttribute("Gateway", StringValue(gateway.mapped()));
    }
    if (m_rule)
    {
        protocol->SetElectionRule(m_rule);
    }
    node->AggregateObject(protocol);
    return protocol;
}

void
HmanetHelper::Set(const std::string& name, const AttributeValue& value)
{
    if (const auto refusal = CheckAttributeName(m_factory.GetTypeId(), name); !refusal.empty())
    {
        NS_FATAL_ERROR("hmanet: " << refusal);
    }
    m_factory.Set(name, value);
}

void
HmanetHelper::SetElectionRule(const hmanet::ElectionRule& rule)
{
    m_rule = rule;
}

void
HmanetHelper::ExcludeInterface(const Ptr<Node>& node, uint32_t interface)
{
    m_excluded[node->GetId()].insert(interface);
}

void
HmanetHelper::SetGateway(const Ptr<Node>& node, const std::string& prefixes)
{
    if (const auto protocol = node->GetObject<hmanet::RoutingProtocol>())
    {
        protocol->SetAttribute("Gateway", StringValue(prefixes));
    }
    else
    {
        (*m_gateways)[node->GetId()] = prefixes;
    }
}

int64_t
HmanetHelper::AssignStreams(const NodeContainer& nodes, int64_t stream) const
{
    int64_t used = 0;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        const auto protocol = (*node)->GetObject<hmanet::RoutingProtocol>();
        if (protocol && protocol->GetInstanceTypeId() == m_factory.GetTypeId())
        {
            used += protocol->AssignStreams(stream + used);
        }
    }
    return used;
}

std::string
HmanetHelper::CheckAttributeName(TypeId type, const std::string& name)
{
    std::string known;
    // The root of all types is its own parent.
    for (auto owner = type; owner != owner.GetParent(); owner = owner.GetParent())
    {
        for (std::size_t i = 0; i < owner.GetAttributeN(); ++i)
        {
            if (owner.GetAttribute(i).name == name)
            {
                return {};
            }
            known += (known.empty() ? "" : ", ") + owner.GetAttribute(i).name;
        }
    }
    return type.GetName() + " has no attribute '" + name + "'; its attributes are " + known;
}

void
HmanetHelper::PaintRoles(const std::function<void(uint32_t, uint8_t, uint8_t, uint8_t)>& paint)
{
    static const std::map<std::string, std::array<uint8_t, 3>> colours{
        {"undecided", {160, 160, 160}},
        {"member", {86, 180, 233}},
        {"gateway", {0, 158, 115}},
        {"head", {213, 94, 0}},
        {"backup", {240, 228, 66}},
        {"network-gateway", {204, 121, 167}}};
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        if (const auto protocol = (*node)->GetObject<hmanet::RoutingProtocol>())
        {
            const auto show = [paint, id = (*node)->GetId()](const std::string& role, Ipv4Address) {
                const auto& [red, green, blue] = colours.at(role);
                paint(id, red, green, blue);
            };
            show(protocol->GetRole(), protocol->GetHead());
            protocol->TraceConnectWithoutContext(
                "RoleChanged",
                Callback<void, const std::string&, Ipv4Address>(show));
        }
    }
}

AtrHelper*
AtrHelper::Copy() const
{
    return new AtrHelper(*this);
}

Ptr<Ipv4RoutingProtocol>
AtrHelper::Create(Ptr<Node> node) const
{
    auto atr = DynamicCast<hmanet::RoutingProtocol>(HmanetHelper::Create(node));
    if (const auto* ours = dynamic_cast<const HmanetHelper*>(m_local.get()))
    {
        // It runs inside ATR's engine, which needs only its settings.
        const auto local = ours->m_factory.Create<hmanet::RoutingProtocol>();
        atr->SetLocalRouting(local);
        if (ours->m_rule)
        {
            atr->SetElectionRule(ours->m_rule);
        }
        StringValue rule;
        local->GetAttribute("Rule", rule);
        if (!rule.Get().empty())
        {
            atr->SetAttribute("Rule", rule);
        }
    }
    else if (m_local)
    {
        atr->SetLocalRouting(m_local->Create(node));
    }
    return atr;
}

void
AtrHelper::SetLocalRouting(const Ipv4RoutingHelper& local)
{
    m_local.reset(local.Copy());
}

} // namespace ns3
