// SPDX-License-Identifier: MIT

#ifndef HMANET_EXTERNAL_H
#define HMANET_EXTERNAL_H

#include "ns3/ipv4-routing-helper.h"
#include "ns3/object-factory.h"

namespace ns3::hmanet
{

/// Loads a shared library for good, so that its types are known. Throws a Refusal if it cannot.
void LoadLibrary(const std::string& library);

/// Adds any Ipv4RoutingProtocol to nodes, as the helpers of ns-3's own protocols do.
class ExternalHelper : public Ipv4RoutingHelper
{
  public:
    /// Throws a Refusal unless \p typeName is that of a routing protocol with a constructor.
    explicit ExternalHelper(const std::string& typeName);

    ExternalHelper* Copy() const override;
    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override;

  private:
    ObjectFactory m_factory;
};

} // namespace ns3::hmanet

#endif
