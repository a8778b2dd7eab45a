// SPDX-License-Identifier: MIT

#ifndef HMANET_COMPAT_H
#define HMANET_COMPAT_H

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv4-routing-protocol.h"
#include "ns3/wifi-phy-common.h"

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

/// The numbers of protocols, for which ns-3's development branch deprecates PROT_NUMBER.
constexpr uint16_t IPV4_ETHERTYPE = 0x0800;
constexpr uint8_t IP_TCP = 6;
constexpr uint8_t IP_UDP = 17;
constexpr uint8_t IP_DSR = 48;

struct IcmpName
{
    int SendIcmpNoRoute; // NOLINT(readability-identifier-naming)
};

template <typename Ip>
struct WithIcmpName : Ip, IcmpName
{
};

/// Whether IP answers each call of RouteInput's error callback with ICMP. The function that does so
/// is private, and shows only in that its name becomes ambiguous.
template <typename Ip = Ipv4L3Protocol, typename = void>
inline constexpr bool ANSWERS_ROUTE_ERRORS = true;

template <typename Ip>
inline constexpr bool
    ANSWERS_ROUTE_ERRORS<Ip, std::void_t<decltype(&WithIcmpName<Ip>::SendIcmpNoRoute)>> = false;

/// The type of a member function's fourth parameter.
template <typename Class, typename A, typename B, typename C, typename D, typename... Rest>
D FourthParameter(bool (Class::*)(A, B, C, D, Rest...));

/// How RouteInput takes a callback: by const reference from 3.39 on, and by value before.
template <typename Callback>
using RouteInputArgument = std::conditional_t<
    std::is_reference_v<decltype(FourthParameter(&Ipv4RoutingProtocol::RouteInput))>,
    const Callback&,
    Callback>;

/// Whether a PHY takes modulations above a limit for noise.
template <typename Phy, typename = void>
inline constexpr bool LIMITS_MODULATION = false;

template <typename Phy>
inline constexpr bool
    LIMITS_MODULATION<Phy, std::void_t<decltype(&Phy::SetMaxModulationClassSupported)>> = true;

/// Lets an 802.11b PHY receive at 5.5 and 11 Mbit/s. In 3.41 and 3.42 its limit shuts those out.
template <typename Phy>
void
HearAll80211bRates([[maybe_unused]] Phy& phy)
{
    if constexpr (LIMITS_MODULATION<Phy>)
    {
        phy.SetMaxModulationClassSupported(WIFI_MOD_CLASS_HR_DSSS);
    }
}

} // namespace ns3::hmanet::compat

#endif
