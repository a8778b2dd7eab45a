// SPDX-License-Identifier: MIT

#ifndef HMANET_ATTRIBUTES_H
#define HMANET_ATTRIBUTES_H

#include "host.h"

#include "ns3/attribute.h"
#include "ns3/type-id.h"

namespace ns3::hmanet
{

/// The type of \p protocol, with an attribute for each parameter that its engine declares.
TypeId ProtocolTypeId(const hmanet_ffi::Protocol& protocol);

/// Accepts the name of a profile.
Ptr<const AttributeChecker> MakeProfileChecker();
/// The checker of the attribute Gateway.
Ptr<const AttributeChecker> MakeGatewayChecker();

} // namespace ns3::hmanet

#endif
