// SPDX-License-Identifier: MIT

#ifndef HMANET_COMPAT_H
#define HMANET_COMPAT_H

#include "ns3/ipv4-routing-protocol.h"

#include <type_traits>

namespace ns3::energy
{
}

/// The differences between releases of ns-3. They are detected, as not all have a version macro.
namespace ns3::hmanet::compat
{

/// Finds the energy classes, which are in ns3::energy from 3.42 on and in ns3 before.
namespace energy
{
using namespace ::ns3;
using namespace ::ns3::energy;
} // namespace energy

/// The type of a member function's fourth parameter.
template <typename Class, typename A, typename B, typename C, typename D, typename... Rest>
D FourthParameter(bool (Class::*)(A, B, C, D, Rest...));

/// How RouteInput takes a callback: by const reference from 3.39 on, and by value before.
template <typename Callback>
using RouteInputArgument = std::conditional_t<
    std::is_reference_v<decltype(FourthParameter(&Ipv4RoutingProtocol::RouteInput))>,
    const Callback&,
    Callback>;

} // namespace ns3::hmanet::compat

#endif
