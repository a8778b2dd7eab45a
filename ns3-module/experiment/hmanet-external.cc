// SPDX-License-Identifier: MIT

#include "hmanet-external.h"

#include "ns3/hmanet-scenario.h"
#include "ns3/ipv4-routing-protocol.h"
#include "ns3/node.h"

#include <dlfcn.h>

namespace ns3::hmanet
{

namespace
{

bool
IsProtocol(TypeId type)
{
    return type.IsChildOf(Ipv4RoutingProtocol::GetTypeId()) && type.HasConstructor();
}

} // namespace

void
LoadLibrary(const std::string& library)
{
    if (!dlopen(library.c_str(), RTLD_NOW | RTLD_GLOBAL))
    {
        throw Refusal(std::string("ns-3 cannot load the library: ") + dlerror());
    }
}

ExternalHelper::ExternalHelper(const std::string& typeName)
{
    if (TypeId type; TypeId::LookupByNameFailSafe(typeName, &type) && IsProtocol(type))
    {
        m_factory.SetTypeId(type);
        return;
    }
    std::string known;
    for (uint32_t i = 0; i < TypeId::GetRegisteredN(); ++i)
    {
        if (const auto type = TypeId::GetRegistered(static_cast<uint16_t>(i)); IsProtocol(type))
        {
            known += (known.empty() ? "" : ", ") + type.GetName();
        }
    }
    throw Refusal("ns-3 has no Ipv4RoutingProtocol " + typeName +
                  " with a constructor. It must be registered with "
                  "NS_OBJECT_ENSURE_REGISTERED, in a library that ns3.library names. There are " +
                  known);
}

ExternalHelper*
ExternalHelper::Copy() const
{
    return new ExternalHelper(*this);
}

Ptr<Ipv4RoutingProtocol>
ExternalHelper::Create(Ptr<Node> node) const
{
    auto protocol = m_factory.Create<Ipv4RoutingProtocol>();
    node->AggregateObject(protocol);
    return protocol;
}

} // namespace ns3::hmanet
