// SPDX-License-Identifier: MIT

#ifndef HMANET_OMNET_COMPAT_H
#define HMANET_OMNET_COMPAT_H

#include "inet/networklayer/ipv4/Icmp.h"
#include "inet/networklayer/ipv4/Ipv4Header_m.h"
#include "inet/networklayer/ipv4/Ipv4Route.h"
#include "inet/transportlayer/udp/UdpHeader_m.h"

/// The differences between releases of INET and of OMNeT++.
namespace hmanet::compat
{

/// Brings the checksum of a changed header up to date, if the node computes real ones.
inline void
refreshChecksum(inet::Ipv4Header& header)
{
#if INET_VERSION >= 0x0406
    if (header.getChecksumMode() == inet::CHECKSUM_COMPUTED)
    {
        header.updateChecksum();
    }
#else
    if (header.getCrcMode() == inet::CRC_COMPUTED)
    {
        header.updateCrc();
    }
#endif
}

inline void
useRealChecksum(inet::Ipv4Header& header)
{
#if INET_VERSION >= 0x0406
    header.setChecksumMode(inet::CHECKSUM_COMPUTED);
#else
    header.setCrcMode(inet::CRC_COMPUTED);
#endif
}

inline void
omitChecksum(inet::UdpHeader& header)
{
#if INET_VERSION >= 0x0406
    header.setChecksumMode(inet::CHECKSUM_DISABLED);
    header.setChecksum(0);
#else
    header.setCrcMode(inet::CRC_DISABLED);
    header.setCrc(0);
#endif
}

/// Whether `route`, which is in a routing table, has not expired.
inline bool
isCurrent([[maybe_unused]] const inet::Ipv4Route& route)
{
#if INET_VERSION >= 0x0406
    // Dsdv deletes each route as it expires.
    return true;
#else
    return route.isValid();
#endif
}

/// Tells the source of `datagram` that its TTL has run out. The caller keeps the datagram.
inline void
sendTimeExceeded(inet::Icmp& icmp, inet::Packet& datagram)
{
#if INET_VERSION >= 0x0407
    icmp.sendErrorMessage(&datagram, inet::ICMP_TIME_EXCEEDED, 0);
#else
    constexpr int UNKNOWN_INTERFACE = -1;
    icmp.sendErrorMessage(&datagram, UNKNOWN_INTERFACE, inet::ICMP_TIME_EXCEEDED, 0);
#endif
}

#if OMNETPP_VERSION >= 0x0604
/// A list in the inspector. From 6.4 on, OMNeT++ has other internal classes for watches, so this is
/// a plain object whose text has the elements.
class ListWatch : public omnetpp::cNoncopyableOwnedObject
{
  public:
    explicit ListWatch(const char* name)
        : cNoncopyableOwnedObject(name)
    {
    }

    virtual const char* getElemTypeName() const = 0;
    virtual int size() const = 0;
    virtual std::string at(int index) const = 0;

    std::string str() const override
    {
        std::string text;
        for (int i = 0, count = size(); i < count; ++i)
        {
            text += (i == 0 ? "" : "\n") + at(i);
        }
        return text;
    }
};
#else
/// A list in the inspector.
using ListWatch = omnetpp::cStdVectorWatcherBase;
#endif

} // namespace hmanet::compat

#endif
